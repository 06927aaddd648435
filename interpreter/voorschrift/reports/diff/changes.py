"""The changes between two rulesets, for a terminal."""

import re
import textwrap
from collections import Counter
from itertools import groupby, zip_longest

from voorschrift.reports.text.layout import WIDTH, aligned, bold, bullets, plural, section, unstyled
from voorschrift_dsl.meaning.diff import Cell, Change, Detail, Diff, Piece, Rewording

KINDS = ("changed", "renamed", "moved", "added", "removed")
_MOST_IN_BRIEF = 12
_MOST_CELLS = 200
_RED, _GREEN = 31, 32
_LEAD = 14  # the columns before a detail
_COLUMN = (WIDTH - _LEAD - 3) // 2


def tally(diff: Diff) -> str:
    counts = Counter[str](change.kind for change in diff.changes)
    kinds = ", ".join(f"{counts[kind]} {kind}" for kind in KINDS if counts[kind])
    return f"{plural(len(diff.changes), 'change')} in meaning ({kinds})" if kinds else "the same meaning"


def change_lines(diff: Diff, *, briefly: bool) -> list[str]:
    """In brief, a long list of what is added and removed gives only the names."""
    whole = [change for change in diff.changes if change.kind in ("added", "removed")]
    named_only = (
        [change for change in whole if not change.why] if briefly and len(whole) > _MOST_IN_BRIEF else []
    )
    lines = []
    for kind in KINDS:
        own = [change for change in diff.changes if change.kind == kind]
        blocks = [line for change in own if change not in named_only for line in ["", *_block(change)]]
        names: dict[str, list[str]] = {}
        for change in (change for change in own if change in named_only):
            names.setdefault(change.keyword, []).append(change.name)
        listed = bullets([f"{keyword}: {', '.join(each)}" for keyword, each in names.items()])
        lines += section(kind.capitalize(), blocks[1:] + listed)
    return lines


def _block(change: Change) -> list[str]:
    name = f"{change.old_name} -> {change.name}" if change.old_name else change.name
    about = [change.symbol.label(), change.used_ruleset and f"in {change.used_ruleset}"]
    label = textwrap.shorten(
        "; ".join(filter(None, about)), max(20, WIDTH - 12 - len(name)), placeholder=" ..."
    )
    lines = [f"  {change.keyword} {bold(name.removeprefix(change.keyword + ' '))}  {label}".rstrip()]
    for detail in change.details:
        lines += (
            _side_by_side(detail)
            if change.old and change.new
            else _item(detail.aspect, "".join(detail.texts))
        )
    lines += _cell_lines(change.cells) if change.old and change.new else _grid_lines(change.cells)
    for why in change.why:
        lines += _item("why", why.en)
    if change.symbol.citations and (change.details or change.cells):
        lines += _item("ref", "; ".join(change.symbol.citations))
    return lines + _item("reaches", ", ".join(change.reaches) or "no check")


def _lead(title: str) -> str:
    return f"    {title} ".ljust(_LEAD)


def _item(title: str, text: str) -> list[str]:
    return textwrap.wrap(
        text,
        WIDTH,
        initial_indent=_lead(title),
        subsequent_indent=" " * _LEAD,
        break_long_words=False,
        break_on_hyphens=False,
    )


def _side_by_side(detail: Detail) -> list[str]:
    """Old on the left and new on the right. Carets mark what differs, since colour is lost in a file."""
    left, right = _column(detail.old, _RED), _column(detail.new, _GREEN)
    width = max(len(unstyled(text)) for text, _ in left)
    title = _lead(detail.aspect)
    lines = [title.rstrip()] if len(title) > _LEAD else []
    for at, (old, new) in enumerate(zip_longest(left, right, fillvalue=("", ""))):
        lead = title if at == 0 and not lines else " " * _LEAD
        padding = " " * (width - len(unstyled(old[0])))
        lines.append(f"{lead}{old[0]}{padding} {'->' if at == 0 else ' |'} {new[0]}".rstrip())
        if marks := f"{old[1]:{width}}    {new[1]}".rstrip():
            lines.append(" " * _LEAD + marks)
    return lines


def _column(pieces: list[Piece], colour: int) -> list[tuple[str, str]]:
    """Each line of the wrapped text, with its marks."""
    text = "".join(piece.text for piece in pieces)
    marked = [piece.differs for piece in pieces for _ in piece.text]
    lines = []
    for line in re.finditer(rf"\S.{{0,{_COLUMN - 2}}}(?= |$)|\S+", text):
        own = marked[line.start() : line.end()]
        runs = groupby(zip(line[0], own, strict=True), key=lambda sign: sign[1])
        parts = [(differs, "".join(sign for sign, _ in run)) for differs, run in runs]
        shown = "".join(f"\x1b[{colour}m{part}\x1b[0m" if differs else part for differs, part in parts)
        lines.append((shown, "".join("^" if differs else " " for differs in own).rstrip()))
    return lines or [("(none)", "")]


def _cell_lines(cells: list[Cell]) -> list[str]:
    rows = [[x.row, x.column, x.old or "(none)", "->", x.new or "(none)"] for x in cells[:_MOST_CELLS]]
    return _cut_short(aligned(rows, indent="    ") if rows else [], len(cells) - len(rows), "cell")


def _grid_lines(cells: list[Cell]) -> list[str]:
    rows = [[row, *(x.new or x.old or "" for x in own)] for row, own in groupby(cells, key=lambda x: x.row)]
    shown = rows[:_MOST_IN_BRIEF]
    return _cut_short(aligned(shown, indent=" " * _LEAD) if shown else [], len(rows) - len(shown), "row")


def _cut_short(lines: list[str], left_out: int, noun: str) -> list[str]:
    return lines + (
        [f"    ... and {plural(left_out, f'more {noun}')}; --format json has them all"]
        if left_out > 0
        else []
    )


def rewording_lines(diff: Diff, *, briefly: bool) -> list[str]:
    title = "Wording, citations and tests (no change in meaning)"
    if briefly and len(diff.rewordings) > _MOST_IN_BRIEF:
        return section(
            title, [f"  {plural(len(diff.rewordings), 'change')}; without --designs they are listed"]
        )
    return section(title, bullets([rewording_text(rewording) for rewording in diff.rewordings]))


def rewording_text(rewording: Rewording) -> str:
    name, aspect, old, new = rewording.name, rewording.aspect, rewording.old, rewording.new
    if old and new:
        return f'{name}, {aspect}: "{old}" -> "{new}"'
    verb = "added" if new else "removed"
    return (
        f"{name}: {verb}" if aspect in ("example", "property") else f'{name}, {aspect} {verb}: "{old or new}"'
    )
