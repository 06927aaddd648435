"""Text with places where a line may break, laid out within a width. After Wadler's "prettier printer"."""

from __future__ import annotations

from dataclasses import dataclass, field
from typing import TypeAlias

from voorschrift_dsl.stack import deep
from voorschrift_dsl.tree.printer import quoted

WIDTH = 120
_DEEPEST_INDENT = 80  # or a deep formula would grow past the limit on a file
_NEVER_FITS = 10**6


@dataclass(frozen=True)
class Gap:
    """`flat` if its group fits on the line. If not, a new line, between `before` and `after`."""

    flat: str | None = " "  # None: always a new line
    before: str = ""
    after: str = ""
    remark: str = ""  # the comment that ends the line
    comments: tuple[str, ...] = ()  # those on lines of their own


@dataclass(frozen=True)
class Prose:
    """A text in quotes, which goes on in further strings where it is too long."""

    text: str


@dataclass(frozen=True)
class Indent:
    columns: int
    inside: Part


@dataclass
class Group:
    """Either all of its own gaps break, or none."""

    inside: Part
    widest: int = WIDTH  # beyond this it breaks, though the line has room
    # No cached_property: in Python 3.11 that holds a lock, and a deep formula goes on in another thread.
    _width: int | None = field(default=None, init=False, compare=False, repr=False)

    @property
    def width(self) -> int:
        if self._width is None:
            self._width = _flat_width(self.inside)
        return self._width if self._width <= self.widest else _NEVER_FITS


Part: TypeAlias = "str | Gap | Prose | Indent | Group | list[Part]"
_Task: TypeAlias = tuple[Part, int, bool]  # with its indent, and whether its gaps break


@deep
def _flat_width(part: Part) -> int:
    match part:
        case str():
            return len(part)
        case Gap():
            return _NEVER_FITS if part.flat is None or part.remark or part.comments else len(part.flat)
        case Prose():
            return len(quoted(part.text))
        case Indent():
            return _flat_width(part.inside)
        case Group():
            return part.width
    return sum(map(_flat_width, part))


def _tail_width(waiting: list[_Task]) -> int:
    """Of what must follow on the same line."""
    width = 0
    for task, _, broken in reversed(waiting):
        parts = [task]
        while parts:
            match part := parts.pop():
                case Gap() if broken:
                    return width + len(part.before)
                case list():
                    parts += reversed(part)
                case Indent() | Group():
                    parts.append(part.inside)
                case _:
                    width += _flat_width(part)
        if width > WIDTH:
            break
    return width


def laid_out(whole: Part) -> str:
    lines = [""]
    waiting: list[_Task] = [(whole, 0, True)]
    while waiting:
        part, indent, broken = waiting.pop()
        match part:
            case str():
                lines[-1] += part
            case list():
                waiting += [(each, indent, broken) for each in reversed(part)]
            case Indent():
                waiting.append((part.inside, min(indent + part.columns, _DEEPEST_INDENT), broken))
            case Group():
                breaks = broken and len(lines[-1]) + part.width + _tail_width(waiting) > WIDTH
                waiting.append((part.inside, indent, breaks))
            case Gap() if broken:
                lines[-1] += part.before + (f"  {part.remark}" if part.remark else "")
                lines += [" " * indent + text for text in (*part.comments, part.after)]
            case Gap():
                lines[-1] += part.flat or ""
            case Prose():
                _write_prose(part.text, lines, indent, _tail_width(waiting))
    return "\n".join(line.rstrip(" ") for line in lines)


def _write_prose(text: str, lines: list[str], indent: int, tail: int) -> None:
    first, *others = text.split(" ")
    piece = first
    for at, word in enumerate(others, 1):
        reserved = min(tail, WIDTH // 4) if at == len(others) else 0
        if piece and len(lines[-1]) + len(quoted(f"{piece} {word}")) + reserved > WIDTH:
            lines[-1] += quoted(piece)
            lines.append(" " * indent)
            piece = word
        else:
            piece += f" {word}"
    lines[-1] += quoted(piece)
