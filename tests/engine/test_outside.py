"""An `outside` notice leaves values sound, and keeps the design from passing."""

from dataclasses import replace

import numpy as np
import pytest

import voorschrift
from support import GATE, GATE_DESIGN, messages
from voorschrift.columns.flags import Notice, flag
from voorschrift.reports.formats import Request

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


@pytest.mark.parametrize("format_", ["text", "json", "html", "csv"])
@pytest.mark.parametrize("rows", [[0], [0, 1, 2]])
def test_its_text_is_in_every_format(format_, rows):
    designs = run(on_the_design).designs.take(np.array(rows))
    content = Request(format_).render([voorschrift.loads(GATE).check(designs)])
    text = content if isinstance(content, str) else b"".join(content).decode()
    assert "outside scope: a slope is not modelled" in text
