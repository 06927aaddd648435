"""Where a formula is computed: a number of rows, with the values that hold there."""

from __future__ import annotations

from collections.abc import Callable, Hashable, Mapping
from dataclasses import dataclass, field
from typing import Any

from voorschrift.columns.data import Column
from voorschrift.columns.designs import Designs
from voorschrift.columns.flags import Array
from voorschrift.engine.budget import Budget
from voorschrift_dsl.stack import deep
from voorschrift_dsl.tree.program import Program, Symbol
from voorschrift_dsl.tree.syntax import Expr

Progress = Callable[[str, int, int], None]  # what is being done, how much of it is done, and the total


@dataclass(frozen=True)
class Settings:
    seed: int = 0
    progress: Progress | None = None
    trace: bool = False  # flag each rule and table row as `reached`
    effort: Mapping[Expr, Array] | None = None  # by analysis and design, a factor on the samples it takes
    nudge: float = 0.0  # moves each sampled result by this many standard errors, to see if a verdict turns
    steepness: float = 1.0  # likewise, a factor on the slope along which a model extrapolates
    against: frozenset[Expr] = frozenset()  # the analyses that are nudged the other way


@dataclass(eq=False)
class Run:
    """One ruleset on one set of designs."""

    program: Program
    designs: Designs
    settings: Settings
    # Passed in, so that the modules for single forms of the language need not import the evaluator.
    evaluate: Callable[[Expr, Frame], Column]
    compute: Callable[[Symbol, Frame], Column]
    sampling_budget: Budget
    extrapolations: set[str] = field(default_factory=set)  # the texts of the warnings that tell of one
    # The results of analyses, by their call and what else tells them apart.
    sampled: dict[tuple[Hashable, ...], Any] = field(default_factory=dict)  # those with a sampling error
    searched: dict[tuple[Hashable, ...], Any] = field(default_factory=dict)  # of a costly model, without
    earlier: dict[tuple[Hashable, ...], Any] = field(default_factory=dict)  # of a run with less effort
    applied: set[Symbol] = field(default_factory=set)  # the rules that any row, item or sample has used


@dataclass(frozen=True, slots=True)
class Steady:
    """Where a frame of samples gets what is not random, so that it is computed once and not for each."""

    frame: Frame
    rows: Array


@dataclass(eq=False, slots=True)
class Frame:
    """The outermost frame has a row for each design. `with`, `solve`, loops and calls make inner ones.

    An inner frame computes only what depends on the names that it replaces, and takes the rest from its
    parent. Its `rows` say which of the parent's rows each of its own stands for: some, or each many times.
    """

    run: Run
    size: int
    budget: Budget
    parent: Frame | None = None
    rows: Array | None = None
    replaced: Mapping[Symbol, Column] = field(default_factory=dict)
    all_replaced: frozenset[Symbol] = frozenset()
    known: dict[Symbol | str | Expr, Column] = field(default_factory=dict)
    steady: Steady | None = None
    steady_withs: dict[Expr, Frame] = field(default_factory=dict)
    # Of samples with correlated variables: redraws those in an inner frame that has fixed one of them.
    follow: Callable[[Frame], Frame] | None = None

    def sampling(self, rows: Array, size: int, draws: Mapping[str, Column]) -> Frame:
        """A frame with a row for each sample. `rows` has no dimension where all are of one row of ours."""
        frame = Frame(
            self.run,
            size,
            self.run.sampling_budget,
            self,
            rows,
            {},
            self.all_replaced,
            steady=Steady(self, rows),
        )
        frame.known.update(draws.items())
        return frame

    def inner(
        self,
        rows: Array | None = None,
        *,
        replaced: Mapping[Symbol, Column] | None = None,
        local: Mapping[str, Column] | None = None,
    ) -> Frame:
        size = self.size if rows is None else len(rows)
        frame = Frame(
            self.run, size, self.budget, self, rows, replaced or {}, self.all_replaced.union(replaced or ())
        )
        frame.known.update(frame.replaced.items())
        frame.known.update((local or {}).items())
        return frame

    @deep
    def evaluate(self, expr: Expr) -> Column:
        return self.run.evaluate(expr, self)

    def value(self, symbol: Symbol) -> Column:
        if symbol not in self.known:
            if self.steady and not symbol.varies:
                self.known[symbol] = self.steady.frame.value(symbol).take(self.steady.rows)
            elif self.parent and self.inherits(symbol):
                self.known[symbol] = self._inherited(self.parent.value(symbol))
            else:
                self.known[symbol] = self.run.compute(symbol, self)
        return self.known[symbol]

    def inherits(self, symbol: Symbol) -> bool:
        """Whether the symbol is here what it is in the parent."""
        if symbol in self.all_replaced:
            # What an outer `with` replaced stays replaced, even where its formula reads one of ours.
            return symbol not in self.replaced
        draws_samples = self.steady is not None and self.steady.frame is self.parent
        return not symbol.varies if draws_samples else symbol.reads.isdisjoint(self.replaced)

    def local(self, name: str) -> Column:
        if name not in self.known:
            assert self.parent
            self.known[name] = self._inherited(self.parent.local(name))
        return self.known[name]

    def from_designs(self, column: Column) -> Column:
        """A column with a row for each design, as seen from here."""
        return self._inherited(self.parent.from_designs(column)) if self.parent else column

    def _inherited(self, column: Column) -> Column:
        return column if self.rows is None else column.take(self.rows)
