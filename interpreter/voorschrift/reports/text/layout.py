"""Plain text for a terminal: aligned columns, wrapped items and colour."""

import re
import textwrap
from collections.abc import Collection, Sequence

from voorschrift_dsl.text.source import printable

WIDTH = 110
_COLOURS = {"pass": 32, "fail": 31, "error": 31, "out_of_scope": 33}
_STYLE = re.compile(r"(\x1b\[(?:[01]|(?:[01];)?3[1239])m)")


def bold(text: str) -> str:
    """The command line takes the styles out again where the output is no terminal."""
    return f"\x1b[1m{printable(text)}\x1b[0m"


def verdict_text(verdict: str, *, loud: bool = False) -> str:
    words = verdict.replace("_", " ")
    return f"\x1b[{int(loud)};{_COLOURS.get(verdict, 39)}m{words.upper() if loud else words}\x1b[0m"


def unstyled(text: str) -> str:
    return _STYLE.sub("", text)


def one_line(text: str) -> str:
    """As `printable`, but with the styles that are given here."""
    return "".join(part if at % 2 else printable(part) for at, part in enumerate(_STYLE.split(text)))


def aligned(rows: Sequence[Sequence[str]], right: Collection[int] = (), indent: str = "  ") -> list[str]:
    rows = [[one_line(cell) for cell in row] for row in rows]
    lengths = [[len(unstyled(cell)) for cell in row] for row in rows]
    widths = [max(column) for column in zip(*lengths, strict=True)]
    lines = []
    for row, own in zip(rows, lengths, strict=True):
        gaps = [" " * (width - length) for width, length in zip(widths, own, strict=True)]
        cells = [
            gaps[at] + cell if at in right else cell + gaps[at] for at, cell in enumerate(row) if widths[at]
        ]
        lines.append((indent + "  ".join(cells)).rstrip())
    return lines


def bullets(texts: Sequence[str]) -> list[str]:
    wrap = textwrap.TextWrapper(WIDTH, "  - ", "    ", break_long_words=False, break_on_hyphens=False).wrap
    return [line for text in texts for line in wrap(printable(text))]


def section(title: str, lines: Sequence[str]) -> list[str]:
    return ["", bold(title), *lines] if lines else []


def plural(count: int, noun: str) -> str:
    return f"{count:,} {noun}{'' if count == 1 else 's'}"
