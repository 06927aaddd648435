"""A loaded ruleset, and what a program can ask of it."""

import os
from collections.abc import Collection, Iterable, Mapping, Sequence
from datetime import date
from functools import cached_property
from pathlib import Path
from typing import Any, TypedDict, Unpack

import numpy as np

from voorschrift.columns.designs import Designs, joined
from voorschrift.engine.doubt import run_checks
from voorschrift.engine.frame import Progress, Settings
from voorschrift.engine.results import Results
from voorschrift.library import library
from voorschrift.readers.cells import DesignTable, Reading
from voorschrift.readers.sources import design_tables
from voorschrift.readers.to_values.binding import bind
from voorschrift.sweeps import Sweep, swept
from voorschrift_dsl.loading import loader
from voorschrift_dsl.meaning.forms import digest
from voorschrift_dsl.stack import deep
from voorschrift_dsl.text.diagnostics import VoorschriftError
from voorschrift_dsl.text.spelling import listing, suggestion
from voorschrift_dsl.tree import syntax as s
from voorschrift_dsl.tree.program import Program, Symbol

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


def load_all(names: str, *, rulesets: Folders = (), on: date | str | None = None) -> list["Ruleset"]:
    """Load several: `a@1,b@2`, with `name@all` for every edition from old to new."""
    folders, references = list(rulesets), []
    for name in [names] if os.path.isfile(names) else names.split(","):  # noqa: PTH113
        family, _, version = name.strip().partition("@")
        editions = library(folders).editions(family) if version == "all" else []
        references += [str(edition) for edition in editions] or [name.strip()]
    return [load(reference, rulesets=folders, on=on) for reference in dict.fromkeys(references)]


def loads(text: str, *, rulesets: Folders = (), on: date | str | None = None) -> "Ruleset":
    """Load a ruleset from its text."""
    return Ruleset(loader.load(loader.text_source(text), library(rulesets, on)))


class Options(TypedDict, total=False):
    set: Mapping[str, Any] | None  # values that hold for every design
    sweep: Sweep | None  # for some inputs a list of values; each design is run for every combination
    seed: int
    jobs: int  # processes, for rules that run a model or an analysis; 0 is all cores, if the work is long
    progress: Progress | None
    beside: Sequence["Ruleset"]  # others that read the same designs: their inputs are no unknown keys
    columns: Mapping[str, str] | None  # a table's own headers, with the inputs that they stand for
    only: Collection[str] | None  # the ids of the designs to run
    sheet: str | None  # of a workbook: its name or number
    decimal_mark: str | None  # `point` or `comma`: settles a number such as 1.250 in a table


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

    def check(self, designs: Any = None, **options: Unpack[Options]) -> Results:
        """Run all checks and scopes.

        `designs` is a path, a mapping of values or of numpy columns, a polars or pandas frame, or a list of
        paths or mappings.
        """
        return self._run(None, designs, options)

    def eval(self, names: str | Sequence[str], designs: Any = None, **options: Unpack[Options]) -> Results:
        """Compute only `names`, from only the inputs that they depend on."""
        symbols = {name: self.symbol(name) for name in ([names] if isinstance(names, str) else names)}
        if not symbols:
            raise VoorschriftError("name at least one value to compute")
        return self._run(symbols, designs, options)

    def size(
        self, designs: Any = None, *, vary: Mapping[str, Any] | str, **options: Unpack[Options]
    ) -> Results:
        """Check each design at the least value, or the first member, of each input in `vary` that passes.

        An input has its range, as `"5..50"` or `(5, 50)`, a list of values, or None for all that it admits.
        """
        from voorschrift.sizing import Sizer

        asked = {vary: None} if isinstance(vary, str) else vary
        fixed = options.get("set") or {}
        if options.get("sweep") or options.get("only"):
            raise VoorschriftError("`sweep` and `only` do not go with sizing")
        if both := asked.keys() & fixed.keys():
            raise VoorschriftError(f"`{min(both)}` cannot be both set and varied")
        sizer = Sizer(
            self.program,
            asked,
            lambda tables: self.check(tables, **options | Options(set=None, columns=None)),
        )
        tables = [table.with_settings(fixed) for table in self._tables(designs, options)]
        return sizer.sized(tables, [[*map(self.read(x).units_at, range(x.size))] for x in tables])

    @deep
    def _run(self, names: dict[str, Symbol] | None, source: Any, options: Options) -> Results:
        if unknown := options.keys() - Options.__annotations__.keys():
            raise TypeError(f"unexpected keyword argument {min(unknown)!r}")
        asked, fixed = list((names or {}).values()), options.get("set") or {}
        others = [rules.program for rules in options.get("beside", ()) if rules is not self]
        known = [key for program in others for key in [*program.design_inputs, *program.unit_parameters]]
        renamed = {old: new for program in others for old, new in program.former_keys.items()}
        known += [*renamed, *self.program.former_keys]

        def read(source: Any, **values: Any) -> Designs:
            every = self.read(source, asked=asked, also_known=known, renamed=renamed, **values)
            return _only(every, options["only"] or ()) if options.get("only") else every

        if not isinstance(source, Designs):
            source = self._tables(source, options)
        labels: dict[str, list[str]] = {}
        if sweep := options.get("sweep"):
            inputs = [*self.program.design_inputs, *self.program.inputs_for(asked), *known]
            designs, labels = swept(sweep, inputs, lambda values: read(source, set=fixed, sweep=values))
        else:
            designs = read(source, set=fixed)
        settings = Settings(options.get("seed", 0), options.get("progress"))
        if (jobs := options.get("jobs", 1)) != 1:
            from voorschrift.engine.parallel import run_in_parallel

            results = run_in_parallel(self.program, designs, settings, names, jobs)
        else:
            results = run_checks(self.program, designs, settings, names)
        results.sweep = labels
        return results

    def _tables(self, source: Any, options: Options) -> list[DesignTable]:
        programs = [self.program, *(x.program for x in options.get("beside", ()) if x is not self)]
        sheet, mark, columns = options.get("sheet"), options.get("decimal_mark"), options.get("columns") or {}
        return design_tables(source, Reading(sheet, mark, programs, columns))

    def read(
        self,
        designs: Any = None,
        *,
        set: Mapping[str, Any] | None = None,
        sweep: Mapping[str, Any] | None = None,
        asked: Collection[Symbol] = (),
        also_known: Collection[str] = (),
        renamed: Mapping[str, str] | None = None,
    ) -> Designs:
        """Validate designs against this ruleset's inputs."""
        if isinstance(designs, Designs):
            return designs
        tables = design_tables(designs, Reading(programs=[self.program]))
        tables = [table.with_settings(set or {}).with_settings(sweep or {}, "--sweep") for table in tables]
        return joined([bind(table, self.program, asked, also_known, renamed) for table in tables])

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


def _only(designs: Designs, wanted: Collection[str]) -> Designs:
    ids, asked = (
        [*map(designs.id_at, range(designs.size))],
        {wanted} if isinstance(wanted, str) else {*wanted},
    )
    if lacking := asked.difference(ids):
        hint = suggestion(min(lacking), ids[:10_000]) or f"there are {listing(ids[:100], most=5)}"
        raise VoorschriftError(f"no design has the id `{min(lacking)}`; {hint}")
    return designs.take(np.flatnonzero([id_ in asked for id_ in ids]))
