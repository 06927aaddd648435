import subprocess
import sys

import pytest

import voorschrift
from support import RULESETS, errors, rules
from voorschrift.readers import limits

LOCK = rules("""
    record Part
      size [m]
    input x
      default 7
    input owner: text
      default "nobody"
    input closed: boolean
      default false
    input sizes: list of [m]
      default []
    input part: Part
      optional
""")


def values(path, name="x"):
    results = LOCK.eval(name, path)
    return [errors(x)[0] if x.verdict == "error" else x.values[name].value for x in results]


@pytest.mark.parametrize(
    ("name", "written", "expected"),
    [
        ("x", "1:30", 1 / 30),
        ("x", "010", 10),
        ("x", "1e-4", 1e-4),
        ("x", "2,35", 2.35),
        ("x", "1.250", 1.25),
        ("x", "", 7),
        ("owner", "no", "no"),
        ("owner", "1.10", "1.10"),
        ("closed", "ja", True),
        ("sizes", "[1.5, 50 cm]", [1.5, 0.5]),
        ("part", "{size: 2}", {"size": 2}),
    ],
)
def test_yaml_is_read_by_the_type_of_the_input(write, name, written, expected):
    assert values(write("a.yaml", f"{name}: {written}\n"), name) == [expected]


@pytest.mark.parametrize(
    "content", ["- &a {id: 007, x: 1}\n- {<<: *a, id: 14-1}\n", "id: 007\nx: 1\n---\nid: 14-1\nx: 1\n---\n"]
)
def test_yaml_holds_several_designs(write, content):
    assert [(x.id, x.values["x"].value) for x in LOCK.eval("x", write("a.yml", content))] == [
        ("007", 1),
        ("14-1", 1),
    ]


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "cp1252"])
@pytest.mark.parametrize(
    ("name", "content"),
    [("a.toml", 'owner = "Één"\r\n'), ("a.json", '{"owner": "Één"}\r\n'), ("a.yaml", "owner: Één\r\n")],
)
def test_each_encoding(write, name, content, encoding):
    assert values(write(name, content.encode(encoding)), "owner") == ["Één"]


def _laughs(first):
    return f"a0: &a0 {first}\n" + "".join(f"a{n}: &a{n} [{f'*a{n - 1}, ' * 9}]\n" for n in range(1, 30))


REFUSED = {
    "tag": ("a.yaml", "x: !!python/object/apply:os.getcwd []", "line 1: the tag"),
    "key twice": ("a.yaml", "x: 1\nx: 2", "line 2: `x` is given twice"),
    "comma in a record": ("a.yaml", "part: {size: 2,5}", "write decimals with a point"),
    "comma in a list": ("a.yaml", "sizes: [1,5, 2,5]", "write decimals with a point"),
    "error as a comment": ("a.yaml", "x: #N/A\n", "`#N/A` is no value"),
    "tabs": ("a.yaml", "part:\n\tsize: 1", "line 2.*spaces, not tabs"),
    "alias of itself": ("a.yaml", "x: &a [*a]", "refers to nothing"),
    "alias bomb": ("a.yaml", _laughs("[1]"), "more than 1,000,000 values"),
    "alias bomb of text": ("a.yaml", _laughs("x" * 100_000), "line 4.*more than 1,000,000 values"),
    "deep yaml": ("a.yaml", "x: " + "[" * 60 + "]" * 60, "nested more than 50"),
    "deep json": ("a.json", '{"x": ' + "[" * 100_000, "nested more than 50"),
    "deep toml": ("a.toml", "x = " + "[" * 100_000, "nested more than 50"),
    "deep key": ("a.toml", "x" + ".a" * 100_000 + " = 1", "nested more than 50"),
    "many keys": ("a.toml", "".join(f"k{n} = 1\n" for n in range(2001)), "more than 2,000 different keys"),
    "windows path": ("a.toml", 'owner = "C:\\Users"', "single quotes"),
    "id": ("a.json", '{"id": [1]}', "`id` must be a text"),
    "long line": ("a.csv", "x" * 2_500_000, "a line of more than"),
    "wide": ("a.csv", "x" + ",k" * 2001 + "\n1", "more than 2,000 columns"),
}


@pytest.mark.parametrize("case", REFUSED)
def test_a_file_that_is_refused(write, case):
    name, content, cause = REFUSED[case]
    with pytest.raises(voorschrift.VoorschriftError, match=f"{name}.*{cause}"):
        values(write(name, content))


def test_brackets_in_text_are_no_nesting(write):
    assert values(write("a.toml", f'# {"[" * 99}\nowner = "{"[" * 99}"'), "owner") == ["[" * 99]


@pytest.mark.parametrize(
    ("design", "cause"),
    [
        ({"sizes": [1] * (limits.LIST_LENGTH + 1)}, "more than 100,000 items"),
        ({"sizes": "[" * 100_000}, "nested more than 50"),
        ({"sizes": "[1,5, 2,5]"}, "write decimals with a point"),
        ({"part [cm]": {"size": 1}}, "give each its own unit"),
    ],
)
def test_a_value_that_is_refused(design, cause):
    assert cause in values([design])[0]


def test_a_small_design_needs_no_polars(write, tmp_path):
    designs = [RULESETS / "kunstwerken/examples/sluice.toml", write("a.csv", "id;G_k\na;1,5\n")]
    arguments = ["check", "kunstwerken@2017", *map(str, designs), "--output", str(tmp_path / "out.csv")]
    script = (
        "import atexit, sys\n"
        "slow = {'polars', 'pandas', 'yaml', 'xlsxwriter'}\n"
        "atexit.register(lambda: print(sorted(slow & set(sys.modules))))\n"
        f"from voorschrift.cli import main; main({arguments})"
    )
    assert subprocess.run([sys.executable, "-c", script], capture_output=True, text=True).stdout == "[]\n"
    assert len((tmp_path / "out.csv").read_text().splitlines()) == 3
