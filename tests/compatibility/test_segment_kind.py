"""In 0.1.0 `segment` of waterwet@2017 was of the choice `Segment`; it is a text that also takes "14-1"."""

import pytest

import voorschrift

STORED = """ruleset stored@1
use waterwet@2017 as law

record Site
  kind: law.Segment

table factors(kind: law.Segment)
  | kind            | k |
  | dikes           | 1 |
  | dikes_and_dunes | 2 |
  | sandy_coast     | 3 |

fn factor(kind: law.Segment) = factors(kind).k
fn total(kinds: list of law.Segment) = sum([factor(kind) for kind in kinds])
fn of_site(site: Site) = factor(site.kind)

let declared: law.Segment = law.segment
let named = law.segment
let listed = [law.segment, law.segment]
let site = {kind = law.segment}
let x = FORMULA
  result
check positive: x > 0
"""


def checked(tmp_path, formula, *segments):
    path = tmp_path / "stored.vrs"
    path.write_text(STORED.replace("FORMULA", formula), "utf-8")
    return voorschrift.load(path).check([{"segment": x} if x else {} for x in segments])


@pytest.mark.parametrize(
    "formula",
    [
        "factors(law.segment).k",
        "factor(law.segment)",
        "factor(declared)",
        "factor(named)",
        "total(listed) / 2",
        "total([law.segment, law.dikes]) - 1",
        "of_site(site)",
        "of_site({kind = law.segment})",
        "factor(if pi > 3 then law.segment else law.dikes)",
        "if declared == law.segment then factor(law.segment) else 0",
    ],
)
def test_a_stored_ruleset_takes_it_as_the_choice(tmp_path, formula):
    results = checked(tmp_path, formula, None, "dikes_and_dunes", "Sandy coast", "14-1")
    assert [results[row].values["x"].value for row in range(3)] == [1, 2, 3]
    assert results[3].verdict == "error"
    assert any("`14-1` is no member of `Segment`" in message.text for message in results[3].messages)


@pytest.mark.parametrize("condition", ["law.segment in [law.sandy_coast]", "law.segment == coast"])
def test_a_named_segment_is_unlike_any_kind(tmp_path, condition):
    formula = f"if {condition} then 1 else 2 where (coast = law.sandy_coast)"
    results = checked(tmp_path, formula, "sandy_coast", "dikes", "14-1")
    assert [result.values["x"].value for result in results] == [1, 2, 2]
