"""What holds for every ruleset that comes with the program."""

import tomllib
from pathlib import Path

import pytest

from voorschrift.library import library
from voorschrift.revision import properties

EDITIONS = [str(edition) for edition in library().editions()]


@pytest.mark.parametrize("name", EDITIONS)
def test_it_is_clean_and_its_own_tests_pass(cli, name, monkeypatch):
    """With fewer designs for each property than `make test-rulesets` draws."""
    monkeypatch.setattr(properties, "DRAWS", 200)
    monkeypatch.setattr(properties, "COSTLY_DRAWS", 5)
    assert cli("lint", name).out == "1 file: 0 errors, 0 warnings\n"
    tested = cli("test", name)
    assert tested.status == 0, tested.out + tested.err
    assert "pass  example" in tested.out


# The verification takes no design, and its verdict is on the factors.
@pytest.mark.parametrize("name", [name for name in EDITIONS if name != "damwanden_verificatie@2024"])
def test_a_new_design_runs_as_it_is(cli, name):
    checked = cli("check", name, cli("new", name, "work").out.strip())
    assert checked.status == 0, checked.out + checked.err


@pytest.mark.parametrize("name", ["duinen@2017", "duinen_probabilistisch@2017"])
def test_a_new_dune_keeps_the_allowance_on_the_level(cli, name):
    design = tomllib.loads(Path(cli("new", name, "work").out.strip()).read_text("utf-8"))
    assert "level_allowance" not in design
    assert design["norm"] in ("1/35000", 1e-4)
