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

if TYPE_CHECKING:
    from voorschrift.revision.outlook import Outlook
    from voorschrift.revision.witnesses import Witnesses

TIME_LIMIT = 30.0  # seconds
_OUTLOOK_SHARE = 0.25


@dataclass(frozen=True)
class Comparison:
    old: Ruleset
    new: Ruleset
    diff: meaning.Diff
    impact: Impact | None = None  # with designs
    witnesses: Witnesses | None = None  # without, where the meaning differs
    outlook: Outlook | None = None  # likewise: how far the results move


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
    old: Ruleset,
    new: Ruleset,
    designs: Any = None,
    *,
    search: bool = True,
    time_limit: float = TIME_LIMIT,
    **options: Unpack[CompareOptions],
) -> Comparison:
    """The changes in meaning, with their impact on `designs`; without any, `search` seeks a proof."""
    if unknown := options.keys() - CompareOptions.__annotations__.keys():
        raise TypeError(f"unexpected keyword argument {min(unknown)!r}")
    diff = meaning.compare(old.program, new.program)
    runner = Runner(diff, options.get("seed", 0), options.get("jobs", 1), options.get("progress"))
    settings = options.get("set") or {}
    if designs is not None or settings:
        reading = Reading(options.get("sheet"), options.get("decimal_mark"), [old.program, new.program])
        tables = [table.with_settings(settings) for table in design_tables(designs, reading)]
        return Comparison(old, new, diff, impact(runner, tables))
    if not (search and diff.changes and old.program.root.symbols and new.program.root.symbols):
        return Comparison(old, new, diff)
    from voorschrift.revision.outlook import outlook
    from voorschrift.revision.proof.solver import Deadline
    from voorschrift.revision.witnesses import witnesses  # not needed with designs

    deadline = Deadline(time_limit)
    ranges = outlook(runner, time_limit * _OUTLOOK_SHARE)
    return Comparison(old, new, diff, None, witnesses(runner, deadline), ranges)
