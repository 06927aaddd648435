import json

import pytest

HEAD = 'ruleset a@1\nsource S "Made up"\ninput x\n  range 0 .. 10\ninput y\n  range 1 .. 10\n'


@pytest.mark.parametrize(
    ("claim", "passed", "proved"),
    [
        ("x * y >= x", True, True),
        ("x <= 4\n  draw x in 0 .. 4", True, True),
        ("x * y <= 20\n  given y = 2", True, True),
        ("sin(x) <= x + 0 * y", True, False),
        ("x + y != 7.123456", False, False),
        ("x > y\n  when x > 11", False, False),
    ],
)
def test_a_property_is_proved_tried_or_refuted(cli, write, claim, passed, proved):
    path = write("a.vrs", f'{HEAD}property "p": {claim}')
    (entry,) = json.loads(cli("test", path, "--draws", "50", "--format", "json").out)["properties"]
    assert (entry["passed"], entry["proved"]) == (passed, proved)


def test_the_text_says_which_is_which(cli, write):
    path = write("a.vrs", f'{HEAD}property "p": x <= x * y\nproperty "q": sin(x) <= x')
    text = cli("test", path, "--draws", "50").out
    assert '"p" (proved)' in text
    assert '"q" (only tried, on 50 designs)' in text


@pytest.mark.parametrize(
    ("rule", "warnings"),
    [
        ("check c: x <= y", []),
        ("check c: x <= 10 * y", ["check `c` can never fail"]),
        ("require r: x < y\ncheck c: x / y <= 1", ["check `c` can never fail"]),
        ("check c: x <= y\n  when x > 5 and x * y < 5", ["check `c` never applies"]),
        ("check c: x * y < 100", []),
    ],
)
def test_lint_finds_a_check_that_does_nothing(cli, write, rule, warnings):
    found = json.loads(cli("lint", write("a.vrs", f"{HEAD}{rule}\n  ref S"), "--format", "json").out)
    assert [each["text"] for each in found["diagnostics"]] == warnings
