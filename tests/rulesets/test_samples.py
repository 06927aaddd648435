"""Three norms outside the built-in subjects, which hold the language to saying them as they are printed."""

from pathlib import Path

import pytest

import voorschrift
from piles import cone_test, koppejan

SAMPLES = Path(__file__).with_name("samples")


def test_the_examples_hold_and_the_text_is_formatted(cli):
    assert cli("test", SAMPLES).status == 0
    assert cli("fmt", "--check", SAMPLES).status == 0


def test_the_pile_agrees_with_plain_loops():
    cpt, tips = cone_test(300), [9.0, 14.5, 21.0]
    designs = [{"cpt": cpt, "z_tip": tip, "D": 0.4} for tip in tips]
    results = voorschrift.load(SAMPLES / "pile.vrs").eval("q_b", designs)
    assert [x.values["q_b"].value for x in results] == pytest.approx(
        [koppejan(cpt, tip, 0.4) for tip in tips]
    )
