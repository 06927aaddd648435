"""Faults, warnings and assumptions travel with a value, row by row.

So a fault in a branch that is not taken is dropped with that branch, and one design never spoils another.
"""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any, Literal, TypeAlias

import numpy as np
from numpy.typing import NDArray

from voorschrift_dsl.text.phrases import Phrase
from voorschrift_dsl.text.source import Span

# One entry for each row, or no dimensions at all for what is the same in every row.
Array: TypeAlias = NDArray[Any]

Rows: TypeAlias = Array | slice

EVERY_ROW = np.asarray(True)
NO_ROW = np.asarray(False)

# `missing` is a required input that the design lacks, `absent` something optional that is not there.
# `outside` leaves a value sound, but puts a design whose verdict rests on it out of scope.
# `reached` marks the rules and table rows behind a value, when a run asks for that.
Kind: TypeAlias = Literal["error", "missing", "absent", "outside", "warning", "assumption", "reached"]
FAULTS: tuple[Kind, ...] = ("error", "missing", "absent")
LACKS: tuple[Kind, ...] = ("missing", "absent")


@dataclass(frozen=True, slots=True)
class Notice:
    kind: Kind
    text: str  # `{}` stands for the row's detail
    span: Span | None = None
    serial: int = 0  # keeps apart notices that differ only in their details


@dataclass(frozen=True, slots=True)
class Mark:
    rows: Array
    detail: Array | None = None


Flags: TypeAlias = Mapping[Notice, Mark]
NO_FLAGS: Flags = {}


def pick(array: Array, rows: Rows | int) -> Array:
    return array[rows] if array.ndim else array


def item_at(array: Array, row: int) -> object:
    """As a plain Python value. A `Phrase` stays one."""
    return np.asarray(pick(array, row), dtype=object).item()


# numpy is many times slower on a mask with a single boolean than on two masks.


def both(a: Array, b: Array) -> Array:
    if a.ndim and b.ndim:
        return np.asarray(a & b)
    single, other = (b, a) if a.ndim else (a, b)
    return other if single else NO_ROW


def either(*masks: Array) -> Array:
    rows = NO_ROW
    for mask in masks:
        if rows.ndim and mask.ndim:
            rows = rows | mask
        elif mask.ndim or mask:
            rows = mask if rows.ndim or not rows else rows
    return rows


def flag(notice: Notice, rows: Array = EVERY_ROW, detail: Array | None = None) -> Flags:
    return {notice: Mark(rows, detail)} if rows.any() else NO_FLAGS


def merged(*groups: Flags) -> Flags:
    filled = [group for group in groups if group]
    if len(filled) <= 1:
        return filled[0] if filled else NO_FLAGS
    result = dict(filled[0])
    for group in filled[1:]:
        for notice, mark in group.items():
            if (present := result.setdefault(notice, mark)) is not mark:
                detail = present.detail
                if detail is not None and mark.detail is not None and detail is not mark.detail:
                    detail = np.where(present.rows, detail, mark.detail)
                result[notice] = Mark(either(present.rows, mark.rows), detail)
    return result


def only_in(rows: Array, flags: Flags) -> Flags:
    marks = ((notice, Mark(both(mark.rows, rows), mark.detail)) for notice, mark in flags.items())
    return {notice: mark for notice, mark in marks if mark.rows.any()}


def taken(flags: Flags, rows: Rows) -> Flags:
    if not flags:
        return NO_FLAGS
    result = {}
    for notice, mark in flags.items():
        if (kept := pick(mark.rows, rows)).any():
            detail = None if mark.detail is None else np.asarray(pick(mark.detail, rows), mark.detail.dtype)
            result[notice] = Mark(kept, detail)
    return result


def lifted(flags: Flags, owners: Array, size: int) -> Flags:
    """Flags on items as flags on the `size` rows that own them; the first item gives the detail."""
    result = {}
    for notice, mark in flags.items():
        hit = np.flatnonzero(np.broadcast_to(mark.rows, owners.shape))[::-1]
        if hit.size:
            rows = np.zeros(size, dtype=bool)
            rows[owners[hit]] = True
            detail = mark.detail
            if detail is not None and detail.ndim:
                detail = np.zeros(size, dtype=detail.dtype)
                detail[owners[hit]] = np.asarray(mark.detail)[hit]
            result[notice] = Mark(rows, detail)
    return result


def rows_with(flags: Flags, kinds: tuple[Kind, ...] = FAULTS) -> Array:
    return either(*[mark.rows for notice, mark in flags.items() if notice.kind in kinds]) if flags else NO_ROW


def only(flags: Flags, kinds: tuple[Kind, ...]) -> Flags:
    return {notice: mark for notice, mark in flags.items() if notice.kind in kinds}


def without(flags: Flags, kinds: tuple[Kind, ...]) -> Flags:
    return {notice: mark for notice, mark in flags.items() if notice.kind not in kinds}


def with_fault(flags: Flags, rows: Array, text: str, span: Span | None, detail: Array | None = None) -> Flags:
    """Add a fault, but not where it only follows from an earlier one."""
    if not rows.any():
        return flags
    return merged(flags, flag(Notice("error", text, span), both(rows, ~rows_with(flags)), detail))


def detail_text(detail: object) -> str:
    """3.0000001 is not shown as 3, which may be the very bound that it passes."""
    if not isinstance(detail, float):
        return str(detail)
    short = f"{detail:.6g}"
    return f"{detail:.12g}" if float(short) == float(f"{detail:.4g}") else short


def notices_at(flags: Flags, row: int) -> list[Notice]:
    """The notices of one row, with their details filled in."""
    found = []
    for notice, mark in flags.items():
        if pick(mark.rows, row):
            if mark.detail is not None:
                detail = item_at(mark.detail, row)
                notice = Notice(
                    notice.kind, Phrase("{0}", notice.text, detail=detail_text(detail)), notice.span
                )
            found.append(notice)
    return found
