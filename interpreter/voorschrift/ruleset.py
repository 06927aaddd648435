"""A loaded ruleset, and what a program can ask of it."""

import os
from collections.abc import Collection, Iterable, Mapping, Sequence
from datetime import date
from functools import cached_property
from pathlib import Path
from typing import Any

from voorschrift.columns.designs import Designs, joined
from voorschrift.engine.doubt import run_checks
from voorschrift.engine.frame import Progress, Settings
from voorschrift.engine.results import Results
from voorschrift.library import library
from voorschrift.readers.binding import bind
from voorschrift.readers.sources import design_tables
from voorschrift_dsl import loader
from voorschrift_dsl import syntax as s
from voorschrift_dsl.diagnostics import VoorschriftError
from voorschrift_dsl.meaning import digest
from voorschrift_dsl.program import Program, Symbol
from voorschrift_dsl.spelling import suggestion

Folders = Iterable[str | os.PathLike[str]]
_VALUE_KINDS = (s.Input, s.Let, s.Condition, s.Table)


def load(
    ruleset: str | os.PathLike[str], *, rulesets: Folders = (), on: date | str | None = None
) -> "Ruleset":
    """Load `name@version`, `name` (the newest, or the one valid `on` a date) or a path.

    Names are looked up in the folders `rulesets`, then among the built-in ones.
    """
    places = library(rulesets, on)
    path = loader.locate(ruleset if isinstance(ruleset, str) else Path(ruleset), places)
    return Ruleset(loader.load(loader.read_source(path), places))


def loads(text: str, *, rulesets: Folders = (), on: date | str | None = None) -> "Ruleset":
    """Load a ruleset from its text."""
    return Ruleset(loader.load(loader.text_source(text), library(rulesets, on)))


class Ruleset:
    def __init__(self, program: Program) -> None:
        self.program = program

    @property
    def name(self) -> str:
        return self.program.name

    @cached_property
    def digest(self) -> str:
        return digest(self.program)

    def __repr__(self) -> str:
        return f"<Ruleset {self.name}>"

    def check(
        self,
        designs: Any = None,
        *,
        set: Mapping[str, Any] | None = None,
        seed: int = 0,
        progress: Progress | None = None,
    ) -> Results:
        """Run all checks and scopes.

        `designs` is a path, a mapping of values or of numpy columns, a polars or pandas frame, or a list of
        paths or mappings. `set` gives values that hold for every design.
        """
        return run_checks(self.program, self.read(designs, set=set), Settings(seed, progress))

    def eval(
        self,
        names: str | Sequence[str],
        designs: Any = None,
        *,
        set: Mapping[str, Any] | None = None,
        seed: int = 0,
        progress: Progress | None = None,
    ) -> Results:
        """Compute only `names`, from only the inputs that they depend on."""
        symbols = {name: self.symbol(name) for name in ([names] if isinstance(names, str) else names)}
        if not symbols:
            raise VoorschriftError("name at least one value to compute")
        return run_checks(
            self.program,
            self.read(designs, set=set, asked=symbols.values()),
            Settings(seed, progress),
            symbols,
        )

    def read(
        self,
        designs: Any = None,
        *,
        set: Mapping[str, Any] | None = None,
        asked: Collection[Symbol] = (),
        also_known: Collection[str] = (),
    ) -> Designs:
        """Validate designs against this ruleset's inputs."""
        if isinstance(designs, Designs):
            return designs
        tables = [table.with_settings(set or {}) for table in design_tables(designs)]
        return joined([bind(table, self.program, asked, also_known) for table in tables])

    def symbol(self, name: str) -> Symbol:
        symbol = self.program.root.find(name) or self.program.inputs.get(name)
        if symbol and symbol.varies and not isinstance(symbol.declaration, s.Function):
            raise VoorschriftError(
                f"`{name}` is random, so it has no one value; ask for its `mean` or a `quantile` in a `let`"
            )
        if symbol and isinstance(symbol.declaration, _VALUE_KINDS):
            return symbol
        if symbol:
            raise VoorschriftError(
                f"`{name}` is declared with `{symbol.declaration.keyword}`, and has no value"
            )
        modules = [module for module in self.program.modules if not module.is_prelude]
        hint = suggestion(name, [x.name for module in modules for x in module.of_kind(*_VALUE_KINDS)])
        raise VoorschriftError(f"{self.name} has no `{name}`" + (f"; {hint}" if hint else ""))
