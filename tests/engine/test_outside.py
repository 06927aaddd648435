"""An `outside` notice leaves values sound, and keeps the design from passing."""

from dataclasses import replace

import numpy as np
import pytest

import voorschrift
from support import GATE, GATE_DESIGN, messages
from voorschrift.columns.flags import Notice, flag

NOTICE = flag(Notice("outside", "a slope is not modelled"), np.array([True, True, False]))


def on_the_design(designs):
    return replace(designs, flags=NOTICE)


def on_an_input(designs):
    supplied = designs.inputs["G_k"]
    marked = replace(supplied, stored=supplied.stored.flagged(NOTICE))
    return replace(designs, inputs=designs.inputs | {"G_k": marked})


def run(mark):
    rules = voorschrift.loads(GATE)
    return rules.check(mark(rules.read(GATE_DESIGN | {"R_d": np.array([150.0, 100.0, 150.0])})))


@pytest.mark.parametrize("mark", [on_the_design, on_an_input])
def test_a_design_that_it_reaches_cannot_pass_but_can_fail(mark):
    results = run(mark)
    assert list(results.verdicts) == ["out_of_scope", "fail", "pass"]
    assert results[0].unity == pytest.approx(147 / 150)
    assert messages(results[0], "warning") == ["outside scope: a slope is not modelled"]
