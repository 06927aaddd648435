import subprocess
import sys

import pytest

import voorschrift
from support import GATE, errors
from voorschrift_dsl.tree.printer import expression_text

PART = """ruleset part@1
input load [kN]
  range 0 .. 100
input factor
  default 2
let E [kN] = factor * load
"""


def test_the_language_needs_no_numpy():
    code = "import sys, voorschrift_dsl.loading.loader; sys.exit('numpy' in sys.modules)"
    assert subprocess.run([sys.executable, "-c", code], check=False).returncode == 0


def test_a_used_ruleset_is_found_beside_its_user_and_reads_the_same_design(write):
    write("any name.vrs", PART)
    rules = voorschrift.load(write("whole.vrs", "ruleset whole@1\nuse part@1 as p\nlet x = p.E"))
    assert rules.eval("x", {"load": 3})[0].values["x"].value == 6


def test_an_input_of_the_user_supplies_the_one_it_uses_whose_range_still_holds(write):
    write("part/1.vrs", PART)
    text = "ruleset whole@1\nuse part@1 as p\ninput load [N]\nlet x = p.E with (load = 2 * load)"
    results = voorschrift.load(write("whole/1.vrs", text)).eval("x", [{"load": 3000}, {"load": 60000}])
    assert results[0].values["x"].value == 12
    assert errors(results[1]) == ["`p.load`: 120 lies outside the range 0 .. 100 kN"]


def test_an_input_that_is_always_replaced_is_no_input_of_the_design(write):
    write("part.vrs", PART)
    rules = voorschrift.load(
        write("w.vrs", "ruleset w@1\nuse part@1 as p\nlet x = p.E with (p.load = 1 [kN])")
    )
    assert list(rules.program.design_inputs) == ["factor"]


def test_a_name_gives_the_newest_edition_or_the_one_valid_on_a_date(write, tmp_path):
    for version, day in [("9", "2009-01-01"), ("10", "2010-01-01")]:
        write(f"gate/{version}.vrs", f"ruleset gate@{version}\n  valid from {day}\n")
    assert voorschrift.load("gate", rulesets=[tmp_path]).name == "gate@10"
    assert voorschrift.load("gate", rulesets=[tmp_path], on="2009-12-31").name == "gate@9"
    with pytest.raises(voorschrift.VoorschriftError, match="no edition of `gate` is valid on 2008-01-01"):
        voorschrift.load("gate", rulesets=[tmp_path], on="2008-01-01")


def test_two_files_with_one_name_are_a_conflict(write, tmp_path):
    write("a.vrs", PART)
    write("b.vrs", PART)
    with pytest.raises(voorschrift.VoorschriftError, match="more than one file"):
        voorschrift.load("part@1", rulesets=[tmp_path])


def test_the_digest_covers_meaning_and_not_layout():
    digest = voorschrift.loads(GATE).digest
    assert voorschrift.loads(GATE.replace("= 1.35", "=   (1.350) # note")).digest == digest
    assert voorschrift.loads(GATE.replace("= 1.35", "= 1.36")).digest != digest


@pytest.mark.parametrize(
    "formula",
    [
        "-a^2",
        "(-a)^2",
        "a^-a",
        "(a^a)^a",
        "a - (a - a)",
        "a / (a * a)",
        "(if a < 1 or not a > 2 then a else 1) + a",
    ],
)
def test_printing_keeps_the_brackets_that_matter(formula):
    program = voorschrift.loads(f"ruleset a@1\ninput a\nlet x = (({formula}))").program
    assert expression_text(program.root.symbols["x"].declaration.body) == formula


def test_a_replaced_use_holds_in_all_that_is_used_and_not_beside_it(write):
    write("old.vrs", "ruleset factors@1\nlet k = 1")
    write("new.vrs", "ruleset factors@2\nlet k = 10")
    write("part.vrs", "ruleset part@1\nuse factors@1 as f\nlet y = f.k")
    write("one.vrs", "ruleset whole@1\nuse factors@1 as f\nuse part@1 as p\nlet x = f.k + p.y")
    write("two.vrs", "ruleset whole@2 amends whole@1\nreplace use factors@2 as f")
    both = write("both.vrs", "ruleset both@1\nuse whole@1 as a\nuse whole@2 as b\nlet x = [a.x, b.x]")
    assert voorschrift.load(both).eval("x")[0].values["x"].value == [2, 20]
