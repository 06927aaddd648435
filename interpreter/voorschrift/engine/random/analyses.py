"""`reliability`, `mean` and `quantile`: from a call in a ruleset to an analysis, and back to a value."""

from collections.abc import Callable, Hashable, Iterator
from dataclasses import dataclass, field
from functools import cached_property, partial
from typing import TypeVar

import numpy as np
from scipy.special import ndtr

from voorschrift.columns.data import Coded, Column, Lists, concatenate, placeholder
from voorschrift.columns.flags import (
    FAULTS,
    Array,
    Flags,
    Notice,
    flag,
    merged,
    notices_at,
    pick,
    rows_with,
    with_fault,
    without,
)
from voorschrift.engine.frame import Frame
from voorschrift.engine.messages import notice_message
from voorschrift.engine.random.copula import bystanders
from voorschrift.engine.random.events import Event, EventMargins
from voorschrift.engine.random.space import NormalSpace
from voorschrift.engine.random.variables import as_column, variable_counts
from voorschrift.probability import Analysis, Below, Estimate, Problem, analyse, expectation, quantile
from voorschrift_dsl import limits
from voorschrift_dsl.checker.analyses import subjects, variables
from voorschrift_dsl.checker.dependencies import reads
from voorschrift_dsl.text.phrases import Phrase
from voorschrift_dsl.tree import syntax as s
from voorschrift_dsl.tree.program import Symbol
from voorschrift_dsl.tree.types import ListOf

Outcome = TypeVar("Outcome", Analysis, Estimate)


def analyse_call(call: s.Call, frame: Frame) -> Column:
    """Rows that need the same dimensions and the same number of samples are analysed together."""
    if not frame.size:
        return Column(placeholder(call.type))
    symbols = [symbol for symbol in variables(call).values() if symbol not in frame.all_replaced]
    counts = [variable_counts(symbol, frame) for symbol in [*symbols, *bystanders(symbols)]]
    samples, flags = _samples(call, frame)
    text = Phrase("an analysis takes at most {0} random variables", limits.RANDOM_VARIABLES)
    flags = with_fault(flags, np.asarray(sum(counts)) > limits.RANDOM_VARIABLES, text, call.span)
    effort = (frame.run.settings.effort or {}).get(call)
    efforts = np.asarray(1.0) if effort is None else frame.from_designs(Column(effort)).array
    traits = np.array([np.broadcast_to(x, frame.size) for x in (rows_with(flags), samples, efforts, *counts)])
    kinds, groups = _distinct(traits)

    def run(kind: Array, part: Frame) -> Column:
        if kind[0]:
            return Column(placeholder(call.type))
        space = NormalSpace.of(part, dict(zip(symbols, kind[3:].astype(int).tolist(), strict=False)))
        return _Study(call, space, int(kind[1]) or None, float(kind[2])).result()

    if len(groups) == 1:
        return run(kinds[0], frame).flagged(flags)
    parts = [run(kind, frame.inner(rows)) for kind, rows in zip(kinds, groups, strict=True)]
    return _put_back(parts, groups).flagged(flags)


def _distinct(traits: Array) -> tuple[Array, list[Array]]:
    if (traits == traits[:, :1]).all():
        return traits[:, :1].T, [np.arange(traits.shape[1])]
    kinds, group = np.unique(traits.T, axis=0, return_inverse=True)
    return kinds, [np.flatnonzero(group.ravel() == at) for at in range(len(kinds))]


def _put_back(parts: list[Column], groups: list[Array]) -> Column:
    return concatenate(parts, [rows.size for rows in groups]).take(np.argsort(np.concatenate(groups)))


def _samples(call: s.Call, frame: Frame) -> tuple[Array, Flags]:
    """The number of samples that is asked for, or 0."""
    written = call.option("samples")
    if not written:
        return np.asarray(0.0), {}
    asked = frame.evaluate(written)
    sound = (asked.array >= 2) & (asked.array <= limits.SAMPLES)
    text = Phrase("`samples` must lie between 2 and the limit of {0}, not {}", f"{limits.SAMPLES:,}")
    return np.where(sound, asked.array, 0), with_fault(asked.flags, ~sound, text, written.span, asked.array)


@dataclass
class _Study:
    call: s.Call
    space: NormalSpace
    samples: int | None
    effort: float
    events: list[Event] = field(default_factory=list)
    undefined: dict[int, str] = field(default_factory=dict)  # by row, why a margin had no value somewhere

    def result(self) -> Column:
        frame, name = self.space.frame, self.call.function.text
        self.margins = EventMargins(frame)
        if name == "reliability":
            failure, *given = subjects(self.call)
            self.events = [self.margins.event(failure), *filter(None, map(self.margins.observation, given))]
        median = self.space.at(np.zeros((self.space.dimensions, frame.size)), np.arange(frame.size))
        flags = merged(self.space.copula.flags, self._flags_at(median))
        probability = (
            frame.evaluate(self.call.arguments[1]) if name == "quantile" else Column(np.asarray(0.5))
        )
        inside = (probability.array > 0) & (probability.array < 1)
        text = "`quantile` needs a probability between 0 and 1, not {}"
        flags = with_fault(merged(flags, probability.flags), ~inside, text, self.call.span, probability.array)
        # A design that is in fault at the median has its cause already, and is not analysed.
        faulty = np.broadcast_to(rows_with(flags), frame.size)
        rows = np.flatnonzero(~faulty)
        if not rows.size:
            return Column(placeholder(self.call.type), flags)
        if name == "reliability":
            column, flags = self._reliability(rows), without(flags, ("warning",))
        else:
            column = self._statistic(rows, np.broadcast_to(pick(probability.array, rows), rows.shape))
        if faulty.any():
            column = _put_back([column, Column(placeholder(self.call.type))], [rows, np.flatnonzero(faulty)])
        return column.flagged(flags)

    def _flags_at(self, frame: Frame) -> Flags:
        return merged(*[frame.evaluate(subject).flags for subject in subjects(self.call)])

    def _margins(self, rows: Array, u: Array, design: Array) -> Array:
        own = np.asarray(rows[design])
        frame = self.space.at(u, own)
        columns = (
            self.margins.at(frame, self.events) if self.events else [frame.evaluate(self.call.arguments[0])]
        )
        margins = []
        for column in columns:
            margin = column.array
            if (faulty := rows_with(column.flags)).any():
                margin = np.where(faulty, np.nan, margin)
                point = int(np.argmax(faulty))
                cause = next(notice for notice in notices_at(column.flags, point) if notice.kind in FAULTS)
                self.undefined.setdefault(
                    int(pick(own, point)), notice_message(cause, frame.run.program).text
                )
            margins.append(np.broadcast_to(margin, frame.size))
        return margins[0][None] if len(margins) == 1 else np.stack(margins)

    def _problem(self, rows: Array) -> Problem:
        failure, observed = [*(self.events or [Below(0)]), None][:2]
        assert failure is not None
        return Problem(
            rows.size,
            self.space.dimensions,
            partial(self._margins, rows),
            failure,
            observed,
            self._runs_a_model,
            self.margins.measured,
        )

    @cached_property
    def _runs_a_model(self) -> bool:
        return any(x.attributes.costly for subject in subjects(self.call) for x in reads(subject))

    @property
    def _method(self) -> str:
        method = self.call.option("method")
        return method.text if isinstance(method, s.Name) else "auto"

    def _once(self, rows: Array, compute: Callable[[], Outcome], *more: Array) -> Outcome:
        """A run that only nudges the sampled results takes them from the run before it."""
        run = self.space.frame.run

        def key() -> tuple[Hashable, ...]:
            point = np.sin(np.arange(1.0, self.space.dimensions + 1))[:, None].repeat(rows.size, axis=1)
            margins: Array = self._margins(rows, point, np.arange(rows.size))
            # A yes-or-no margin is the same at one point for many different problems.
            arrays: list[Array] = [
                rows,
                margins,
                self.space.copula.factor,
                self.space.copula.shift,
                *more,
                *_given_around(self.call, self.space.frame),
            ]
            return (self.call, self.effort, self.samples, *(array.tobytes() for array in arrays))

        before = run.sampled if run.settings.nudge else run.earlier if self._runs_a_model else {}
        outcome: Outcome = (before.get(key()) if before else None) or compute()
        if run.settings.nudge:
            return outcome
        if (outcome.error > 0).any():
            run.sampled[key()] = outcome
        elif self._runs_a_model:
            run.searched[key()] = outcome
        return outcome

    def _faults(self, causes: Array, rows: Array) -> Flags:
        failed = np.asarray(causes != "")
        texts = np.array(causes, dtype=object)
        for at in np.flatnonzero(failed):
            if "undefined" in texts[at] and (cause := self.undefined.get(rows[at])):
                texts[at] += f" ({cause})"
        return flag(Notice("error", "{}", self.call.span), failed, texts)

    def _statistic(self, rows: Array, probability: Array) -> Column:
        settings, problem = self.space.frame.run.settings, self._problem(rows)
        if self.call.function.text == "mean":
            found = self._once(rows, lambda: expectation(problem, settings.seed, self.samples, self.effort))
        else:
            compute = partial(
                quantile, problem, probability, self._method, settings.seed, self.samples, self.effort
            )
            found = self._once(rows, compute, probability)
        flags = merged(self._faults(found.fault, rows), self._warnings(found.warning))
        return Column(found.value + self._nudge * np.nan_to_num(found.error), flags)

    @property
    def _nudge(self) -> float:
        settings = self.space.frame.run.settings
        return -settings.nudge if self.call in settings.against else settings.nudge

    def _warnings(self, texts: Array) -> Flags:
        return flag(Notice("warning", "{}", self.call.span), np.asarray(texts != ""), texts)

    def _reliability(self, rows: Array) -> Column:
        space, settings = self.space, self.space.frame.run.settings
        rule = space.frame.run.program.rule_at(self.call.span)
        progress = settings.progress and partial(settings.progress, rule.name if rule else "reliability")
        run = partial(
            analyse, seed=settings.seed, samples=self.samples, effort=self.effort, progress=progress
        )

        def compute() -> Analysis:
            first = run(self._problem(rows), self._method)
            fallback, failed = self.call.option("fallback"), np.flatnonzero(first.fault != "")
            if isinstance(fallback, s.Name) and failed.size:
                first.replace_designs(failed, run(self._problem(rows[failed]), fallback.text))
            return first

        found = self._once(rows, compute)
        u = np.nan_to_num(found.u, posinf=0, neginf=0)
        point = space.at(u, rows)
        beta = found.beta + self._nudge * np.nan_to_num(found.error)
        alpha = list(space.copula.influence(np.nan_to_num(found.alpha), rows))
        named = variables(self.call)
        fields = {
            **{"beta": Column(beta), "pf": Column(np.asarray(ndtr(-beta))), "error": Column(found.error)},
            "method": Column(Coded.of(found.method.tolist())),
            "alpha": Column({key: _influence(space, alpha, x, rows.size) for key, x in named.items()}),
            "design_point": Column({key: point.value(symbol) for key, symbol in named.items()}),
        }
        warnings = self._warnings(found.warning)
        return Column(
            fields, merged(self._faults(found.fault, rows), warnings, without(self._flags_at(point), FAULTS))
        )


def _given_around(call: s.Call, frame: Frame) -> Iterator[Array]:
    """The numbers that the `with`s, loops and calls round an analysis give it."""
    names = {node.text for node in s.walk(call) if isinstance(node, s.Name) and node.kind == "local"}
    around: Frame | None = frame
    while around:
        columns = [*around.replaced.values(), *(around.known[x] for x in sorted(names) if x in around.known)]
        names -= around.known.keys()
        while columns:
            match columns.pop().data:
                case dict(fields):
                    columns += fields.values()
                case Lists(items=items):
                    columns.append(items)
                case Coded(codes):
                    yield codes
                case array if array is not None:
                    yield array
        around = around.parent


def _influence(space: NormalSpace, alpha: list[Array], symbol: Symbol, size: int) -> Column:
    """A variable that `with` has fixed has none."""
    if symbol in space.places:
        return as_column(alpha[space.places[symbol]], symbol, size)
    return as_column([] if isinstance(symbol.type, ListOf) else [np.zeros(size)], symbol, size)
