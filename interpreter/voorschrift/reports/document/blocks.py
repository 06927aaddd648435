"""What a document is made of. A text in it is only ever text: the writers escape all of it."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, field
from typing import Literal, TypeAlias

from voorschrift.reports.document.boxes import Box, text_of
from voorschrift.reports.pictures.canvas import Picture
from voorschrift.reports.wording.language import Language


@dataclass(frozen=True)
class Styled:
    style: Literal["bold", "soft", "code", "tag", "old", "new", "below"]  # `below` starts a line of its own
    text: Line


@dataclass(frozen=True)
class Badge:
    tone: str  # a verdict, or `moot` for what holds and proves nothing
    text: str


@dataclass(frozen=True)
class Maths:
    box: Box


Inline: TypeAlias = str | Styled | Badge | Maths
Line: TypeAlias = Inline | list["Line"]


@dataclass
class Title:
    kind: str
    text: str
    subject: Line = ""


@dataclass
class Heading:
    level: int
    text: Line
    number: str = ""


@dataclass
class Paragraph:
    text: Line
    style: Literal["body", "aside", "caption", "caution", "code"] = "body"


@dataclass
class Bullets:
    items: Sequence[Line]


@dataclass
class Grid:
    """`values` take the width that they need, the others all. `pairs` and `form` are headed at the left."""

    head: Sequence[Line]
    rows: Sequence[Sequence[Line]]
    style: Literal["list", "values", "pairs", "form"] = "list"
    numeric: Sequence[int] = ()  # the columns that stand to the right
    shares: Sequence[float] = ()  # of the width, for each column
    fold: int = 0  # after this many columns the rows go on alongside


@dataclass
class Banner:
    tone: str
    word: str
    lines: list[Line]
    unity: str = ""


@dataclass
class Totals:
    counts: list[tuple[str, str, str]]  # tone, number and word


@dataclass
class Equality:
    """Each side follows its sign; the first has none."""

    sides: list[tuple[str, Box]]
    has_result: bool = False  # its last side
    badge: Badge | None = None


@dataclass
class Derivation:
    """One value or rule: what it is, its formulas, and where it comes from."""

    title: Line
    source: str = ""
    equations: list[Equality] = field(default_factory=list)
    remarks: list[Line] = field(default_factory=list)
    blocks: list[Block] = field(default_factory=list)
    is_wide: bool = False  # the title stands above the formulas, and not beside them
    stays_with_next: bool = False  # on one page


@dataclass(frozen=True)
class Series:
    """One column of designs: what each row shows, and by what it sorts."""

    heading: Line
    kind: Literal["id", "verdict", "unity", "name", "text", "number", "remark"]
    texts: list[str]
    keys: Sequence[float | None] | None = None  # without them, by the text
    group: str = ""  # the ruleset, where there are several

    @property
    def is_numeric(self) -> bool:
        return self.kind in ("unity", "number")

    @property
    def head(self) -> Line:
        return [Styled("soft", self.group), Styled("below", self.heading)] if self.group else self.heading


@dataclass
class DesignSheet:
    """A row for each design. On a screen it sorts and filters."""

    columns: list[Series]

    @property
    def size(self) -> int:
        return len(self.columns[0].texts)

    def first_rows(self, most: int, language: Language) -> tuple[Grid, str]:
        """With the words that say which rows those are."""
        shown = min(most, self.size)
        rows = [
            [
                Badge(x.texts[at], language.verdict(x.texts[at])) if x.kind == "verdict" else x.texts[at]
                for x in self.columns
            ]
            for at in range(shown)
        ]
        numeric = [at for at, column in enumerate(self.columns) if column.is_numeric]
        last, size = language.count(shown), language.count(self.size)
        status = language.say("Rows {first} to {last} of {n}", first=min(shown, 1), last=last, n=size)
        return Grid([column.head for column in self.columns], rows, numeric=numeric), status


@dataclass
class Contents:
    title: str


@dataclass
class Folded:
    """Closed on a screen until the reader opens it."""

    title: str
    blocks: list[Block]
    is_printed: bool = True


@dataclass
class NewPage:
    pass


Block: TypeAlias = (
    Title
    | Heading
    | Paragraph
    | Bullets
    | Grid
    | Banner
    | Totals
    | Derivation
    | Picture
    | DesignSheet
    | Contents
    | Folded
    | NewPage
)
MOST_PRINTED_DESIGNS = 2000


@dataclass
class Document:
    title: str
    running: str  # at the foot of each page
    language: Language
    blocks: list[Block]

    @property
    def chapters(self) -> list[Heading]:
        return [block for block in self.blocks if isinstance(block, Heading) and block.level == 1]


def section(title: Line, blocks: Iterable[Block], level: int = 1) -> list[Block]:
    """Nothing at all, where there is nothing under the title."""
    own = list(blocks)
    return [Heading(level, title), *own] if own else []


def numbered(blocks: list[Block]) -> list[Block]:
    chapters = [x for x in blocks if isinstance(x, Heading) and x.level == 1 and not x.number]
    for at, heading in enumerate(chapters, 1):
        heading.number = str(at)
    return blocks


def joined(lines: Iterable[Line], between: str = "; ") -> list[Line]:
    return [part for line in lines for part in (between, line)][1:]


def inlines(line: Line) -> Iterator[Inline]:
    if isinstance(line, list):
        for part in line:
            yield from inlines(part)
    elif line:
        yield line


def plain(line: Line) -> str:
    return "".join(map(_plain, inlines(line)))


def _plain(part: Inline) -> str:
    if isinstance(part, Styled):
        return (" " if part.style == "below" else "") + plain(part.text)
    return part if isinstance(part, str) else part.text if isinstance(part, Badge) else text_of(part.box)
