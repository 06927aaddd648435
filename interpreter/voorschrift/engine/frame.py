"""Where a formula is computed: a number of rows, with the values that hold there."""

from __future__ import annotations

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field

from voorschrift.columns.data import Column
from voorschrift.columns.designs import Designs
from voorschrift.columns.flags import Array
from voorschrift_dsl.program import Program, Symbol
from voorschrift_dsl.syntax import Expr

Progress = Callable[[str, int, int], None]  # what is being done, how much of it is done, and the total


@dataclass(frozen=True)
class Settings:
    seed: int = 0
    progress: Progress | None = None
    trace: bool = False  # flag each rule and table row as `reached`


@dataclass(eq=False)
class Run:
    """One ruleset on one set of designs."""

    program: Program
    designs: Designs
    settings: Settings
    # Passed in, so that the modules for single forms of the language need not import the evaluator.
    evaluate: Callable[[Expr, Frame], Column]
    compute: Callable[[Symbol, Frame], Column]


@dataclass(eq=False, slots=True)
class Frame:
    """The outermost frame has a row for each design. `with`, `solve`, loops and calls make inner ones.

    An inner frame computes only what depends on the names that it replaces, and takes the rest from its
    parent. Its `rows` say which of the parent's rows each of its own stands for: some, or each many times.
    """

    run: Run
    size: int
    parent: Frame | None = None
    rows: Array | None = None
    replaced: Mapping[Symbol, Column] = field(default_factory=dict)
    all_replaced: frozenset[Symbol] = frozenset()
    known: dict[Symbol | str | Expr, Column] = field(default_factory=dict)

    def inner(
        self,
        rows: Array | None = None,
        *,
        replaced: Mapping[Symbol, Column] | None = None,
        local: Mapping[str, Column] | None = None,
    ) -> Frame:
        size = self.size if rows is None else len(rows)
        frame = Frame(self.run, size, self, rows, replaced or {}, self.all_replaced.union(replaced or ()))
        frame.known.update(frame.replaced.items())
        frame.known.update((local or {}).items())
        return frame

    def evaluate(self, expr: Expr) -> Column:
        return self.run.evaluate(expr, self)

    def value(self, symbol: Symbol) -> Column:
        if symbol not in self.known:
            # What an outer `with` replaced stays replaced, even where its formula reads one of ours.
            if self.parent and (symbol in self.all_replaced or symbol.reads.isdisjoint(self.replaced)):
                self.known[symbol] = self._inherited(self.parent.value(symbol))
            else:
                self.known[symbol] = self.run.compute(symbol, self)
        return self.known[symbol]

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
