import pytest

import voorschrift
from support import rules


@pytest.fixture
def top(write, tmp_path):
    write("base.vrs", "ruleset base@1\ninput x\nlet double = 2 * x")
    for name in "ab":
        write(f"{name}.vrs", f"ruleset {name}@1\nuse base@1 as base\ninput x\nlet y = x + base.double")
    return lambda text: rules(f"use a@1 as a\nuse b@1 as b\n{text}", rulesets=[tmp_path])


@pytest.mark.parametrize("text", ["let z = b.y with (b.x = 10)", "let x = 1\nlet z = b.y + x"])
def test_one_calculation_never_reads_two_values_of_an_input(top, text):
    with pytest.raises(voorschrift.RulesetError, match=r"`b.x` does not reach `a.base.x`"):
        top(text)


@pytest.mark.parametrize(
    ("text", "expected"),
    [("let z = b.y", 3), ("input x\nlet z = b.y with (x = 10)", 30), ("let z = a.y with (a.x = 10)", 30)],
)
def test_one_value_reaches_both_paths(top, text, expected):
    assert top(text).eval("z", {"x": 1})[0].values["z"].value == expected
