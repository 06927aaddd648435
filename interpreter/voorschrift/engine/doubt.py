"""A verdict must not rest on the luck of a sample."""

from dataclasses import replace

import numpy as np

from voorschrift.columns.designs import Designs
from voorschrift.columns.flags import Array, Notice, flag, merged
from voorschrift.engine.conditions import judge
from voorschrift.engine.evaluator import start
from voorschrift.engine.extrapolation import doubt_extrapolations
from voorschrift.engine.frame import Settings
from voorschrift.engine.results import Results
from voorschrift_dsl.tree.program import Program, Symbol

_STANDARD_ERRORS = 2.0
_MORE_EFFORT = 16.0
_TEXT = "the limit lies within the sampling error, so another seed may give another verdict"


def run_checks(
    program: Program, designs: Designs, settings: Settings, names: dict[str, Symbol] | None = None
) -> Results:
    results = _sampled_enough(program, designs, settings, names)
    doubt_extrapolations(results)
    return results


def _sampled_enough(
    program: Program, designs: Designs, settings: Settings, names: dict[str, Symbol] | None
) -> Results:
    """Where the sampling error straddles a limit, sample on; if it still does, say so."""
    results = Results(start(program, designs, settings), names)
    if not (doubtful := _straddled(results)):
        return results
    effort = np.where(np.logical_or.reduce(list(doubtful.values())), _MORE_EFFORT, 1.0)
    results = Results(start(program, designs, replace(settings, effort=effort)), names)
    doubts = [
        flag(Notice("warning", _TEXT, x.declaration.name.span), rows)
        for x, rows in _straddled(results).items()
    ]
    results.add_doubts(merged(*doubts))
    return results


def _straddled(results: Results) -> dict[Symbol, Array]:
    run = results.frame.run
    if not run.sampled:
        return {}
    conditions = {results.symbols[name]: each for name, each in (results.checks | results.scopes).items()}
    turned = {symbol: np.zeros(len(results), dtype=bool) for symbol in conditions if symbol.costly}
    for nudge in (-_STANDARD_ERRORS, _STANDARD_ERRORS) if turned else ():
        frame = start(run.program, run.designs, replace(run.settings, nudge=nudge, progress=None))
        frame.run.sampled = run.sampled | run.searched
        for symbol, rows in turned.items():
            before, after = conditions[symbol], judge(symbol, frame)
            rows |= (before.broken != after.broken) & ~before.faulty
    return {symbol: rows for symbol, rows in turned.items() if rows.any()}
