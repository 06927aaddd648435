"""A pass must not rest on how a line goes on beyond its last point."""

from dataclasses import replace

import numpy as np

from voorschrift.columns.flags import Notice, either, flag, merged
from voorschrift.engine.evaluator import start
from voorschrift.engine.results import VERDICTS, Results

# The decimation height of a real frequency line can double from one decade to the next.
_STEEPNESSES = (2.0, 0.5)
_TEXT = (
    "the pass is lost if the extrapolated part is twice or half as steep; give a line that reaches further"
)
_PASS = VERDICTS.index("pass")


def doubt_extrapolations(results: Results) -> None:
    """Judges each design that passes on an extrapolation again, along a steeper and a flatter one."""
    run = results.frame.run
    if not run.extrapolations or not (results.checks or results.scopes):
        return
    marks = [mark.rows for notice, mark in results.flags.items() if notice.text in run.extrapolations]
    doubtful = either(*marks) & (results.verdict_codes == _PASS)
    turned = np.zeros(len(results), dtype=bool)
    for steepness in _STEEPNESSES:
        if (rows := np.flatnonzero(doubtful & ~turned)).size:
            settings = replace(run.settings, steepness=steepness, effort=None, progress=None)
            again = Results(start(run.program, run.designs.take(rows), settings), results.names)
            turned[rows] = again.verdict_codes != _PASS
    results.add_doubts(merged(results.doubts, flag(Notice("outside", _TEXT), turned)))
