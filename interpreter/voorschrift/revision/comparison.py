"""All that there is to tell about two versions of a ruleset."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any, TypedDict, Unpack

from voorschrift.engine.frame import Progress
from voorschrift.readers.cells import Reading
from voorschrift.readers.sources import design_tables
from voorschrift.revision.impact import Impact, impact
from voorschrift.revision.portfolio import Runner
from voorschrift.ruleset import Ruleset
from voorschrift_dsl.meaning import diff as meaning
from voorschrift_dsl.stack import deep
from voorschrift_dsl.tree import syntax as s

if TYPE_CHECKING:
    from voorschrift.revision.witnesses import Witnesses


@dataclass(frozen=True)
class Comparison:
    old: Ruleset
    new: Ruleset
    diff: meaning.Diff
    impact: Impact | None = None  # with designs
    witnesses: Witnesses | None = None  # without, where the meaning differs and there is a verdict to differ


class CompareOptions(TypedDict, total=False):
    """As for `Ruleset.check`."""

    set: Mapping[str, Any] | None
    seed: int
    jobs: int
    progress: Progress | None
    sheet: str | None
    decimal_mark: str | None


@deep
def compare(
    old: Ruleset, new: Ruleset, designs: Any = None, *, search: bool = True, **options: Unpack[CompareOptions]
) -> Comparison:
    """The changes in meaning, with their impact on `designs`; without any, `search` looks for witnesses."""
    if unknown := options.keys() - CompareOptions.__annotations__.keys():
        raise TypeError(f"unexpected keyword argument {min(unknown)!r}")
    diff = meaning.compare(old.program, new.program)
    runner = Runner(diff, options.get("seed", 0), options.get("jobs", 1), options.get("progress"))
    settings = options.get("set") or {}
    if designs is not None or settings:
        reading = Reading(options.get("sheet"), options.get("decimal_mark"), [old.program, new.program])
        tables = [table.with_settings(settings) for table in design_tables(designs, reading)]
        return Comparison(old, new, diff, impact(runner, tables))
    roots = (old.program.root, new.program.root)
    judges = any(root.of_kind(s.Condition) for root in roots) and all(root.symbols for root in roots)
    if not (search and diff.changes and judges):
        return Comparison(old, new, diff)
    from voorschrift.revision.witnesses import witnesses  # hypothesis is slow to import

    return Comparison(old, new, diff, None, witnesses(runner))
