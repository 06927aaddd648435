"""A pass must not rest on the luck of a sample."""

from collections.abc import Iterator, Mapping
from dataclasses import replace

import numpy as np

from voorschrift.columns.data import Column
from voorschrift.columns.designs import Designs
from voorschrift.columns.flags import NO_ROW, Array, Notice, either, flag, merged
from voorschrift.engine.conditions import judge
from voorschrift.engine.evaluator import start
from voorschrift.engine.extrapolation import doubt_extrapolations
from voorschrift.engine.frame import Run, Settings
from voorschrift.engine.results import Results
from voorschrift_dsl.checker.analyses import is_analysis
from voorschrift_dsl.checker.dependencies import formulas
from voorschrift_dsl.tree import syntax as s
from voorschrift_dsl.tree.program import Program, Symbol

_STANDARD_ERRORS = 3.0
_MORE_EFFORT = 16.0
_WITHIN_ERROR = "the limit lies within the sampling error, so another seed may give another verdict"


def run_checks(
    program: Program,
    designs: Designs,
    settings: Settings,
    names: dict[str, Symbol] | None = None,
    known: Mapping[Symbol, Column] | None = None,
) -> Results:
    """`known` are values that need not be computed again. None of them may come from a model or a sample."""
    frame = start(program, designs, settings)
    frame.known.update((known or {}).items())
    results = _sampled_enough(Results(frame, names))
    doubt_extrapolations(results)
    return results


def _sampled_enough(results: Results) -> Results:
    """Where the sampling error straddles a limit, sample on; if it still does, the design does not pass."""
    if not (doubtful := _straddled(results)):
        return results
    # More samples cannot save a design that clearly fails another check.
    fails = either(*[x.broken & ~doubtful.get(results.symbols[n], NO_ROW) for n, x in results.checks.items()])
    effort: dict[s.Expr, Array] = {}
    for symbol, rows in doubtful.items():
        for call in analyses_behind(symbol) if (rows & ~fails).any() else ():
            effort[call] = np.where(rows & ~fails, _MORE_EFFORT, effort.get(call, 1.0))
    if effort:
        run = results.frame.run
        frame = start(run.program, run.designs, replace(run.settings, effort=effort))
        frame.run.earlier = run.sampled | run.searched
        results = Results(frame, results.names)
        doubtful = _straddled(results)
    doubts = [
        flag(Notice("outside", _WITHIN_ERROR, x.declaration.name.span), rows) for x, rows in doubtful.items()
    ]
    results.add_doubts(merged(*doubts))
    return results


def _straddled(results: Results) -> dict[Symbol, Array]:
    run = results.frame.run
    nudged = [
        replace(run.settings, nudge=nudge, against=against)
        for against in (_opposed(run) if run.sampled else ())
        for nudge in (-_STANDARD_ERRORS, _STANDARD_ERRORS)
    ]
    return _turned(results, nudged)


def _opposed(run: Run) -> Iterator[frozenset[s.Expr]]:
    """Sets of analyses to move against the others, such that no two errors in a check can always cancel."""
    yield frozenset()
    sampled = {key[0] for key in run.sampled}
    if len(sampled) < 2:
        return
    # The sets follow from the ruleset alone, so that a design does not depend on the others in its run.
    groups = [analyses_behind(symbol) for symbol in run.program.root.of_kind(s.Check, s.Scope)]
    for group in dict.fromkeys(groups):
        places = {call: at for at, call in enumerate(group) if call in sampled}
        for bit in range(len(group).bit_length()):
            against = frozenset(call for call, at in places.items() if at >> bit & 1)
            if 0 < len(against) < len(places):
                yield against


def analyses_behind(symbol: Symbol) -> tuple[s.Expr, ...]:
    rules = sorted((read for read in symbol.reads if read.costly), key=lambda read: read.name)
    nodes = [node for rule in rules for expr in formulas(rule.declaration) for node in s.walk(expr)]
    return tuple(node for node in nodes if isinstance(node, s.Call) and is_analysis(node))


def _turned(results: Results, trials: list[Settings]) -> dict[Symbol, Array]:
    """For each check and scope, the designs for which it turns under any of these settings."""
    if not trials:
        return {}
    run = results.frame.run
    conditions = {results.symbols[name]: each for name, each in (results.checks | results.scopes).items()}
    turned = {symbol: np.zeros(len(results), dtype=bool) for symbol in conditions if symbol.costly}
    for settings in trials if turned else ():
        frame = start(run.program, run.designs, replace(settings, progress=None))
        frame.run.sampled = run.sampled | run.searched
        for symbol, rows in turned.items():
            before, after = conditions[symbol], judge(symbol, frame)
            rows |= (before.broken != after.broken) & ~before.faulty
    return {symbol: rows for symbol, rows in turned.items() if rows.any()}
