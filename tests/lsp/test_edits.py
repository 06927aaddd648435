"""A check after an edit keeps the rulesets that the file uses, and finds what a check afresh finds."""

import pytest

from voorschrift.library import library
from voorschrift_dsl.loading.edits import EditedFile
from voorschrift_dsl.loading.loader import analyse, read_source, text_source

USED = """ruleset used@1
input x [m]
random R ~ normal(mean = 1, sd = 0.1)
random S ~ normal(mean = 1, sd = 0.1)
let angle = 30 [deg]
let y [m] = 2 * x
"""
EDITS = [
    "input x [m]\nlet z = u.y",
    "let z [kN] = u.y",
    "input x [m]\n  default u.y",
    "let z = u.y + unknown",
    "correlate u.R, u.S: copula 0.5",
    "correlate u.R, u.S: copula 0.6",
    "check c: u.angle <= 40",
    "let z = u.R\n  result",
    "let z = level_at({mode = u.y, decimation = 1 [m]}, 0.1) * pi",
    "let z = (",
    "let z = u.y",
]


@pytest.fixture
def root(tmp_path):
    (tmp_path / "used.vrs").write_text(USED, "utf-8")
    return lambda text: text_source(f"ruleset a@1\nuse used@1 as u\n{text}\n", "a.vrs", tmp_path / "a.vrs")


def told(program):
    return [(str(each.span), each.message) for each in program.diagnostics]


def test_each_edit_gets_the_diagnostics_of_a_check_afresh(root):
    edited, used = EditedFile(), set()
    for text in EDITS:
        program = edited.analyse(root(text), library(), read_source)
        assert told(program) == told(analyse(root(text), library())), text
        used.add(program.root.uses["u"])
    assert len(used) <= 2


def test_a_used_file_that_changes_is_read_again(root, tmp_path):
    edited = EditedFile()
    assert told(edited.analyse(root("let z [m] = u.y"), library(), read_source)) == []
    (tmp_path / "used.vrs").write_text(USED.replace("[m]", "[kN]"), "utf-8")
    assert len(told(edited.analyse(root("let z [m] = u.y"), library(), read_source))) == 1
