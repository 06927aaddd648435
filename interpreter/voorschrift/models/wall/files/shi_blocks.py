"""The layout of a D-Sheet Piling file: nested `[NAME]` blocks of counted lines and `Key=value` pairs."""

import math
import re
from dataclasses import dataclass, field
from pathlib import Path
from typing import TypeVar

from voorschrift.extension import Phrase
from voorschrift.extension.files import VoorschriftError, read_text

T = TypeVar("T")

_FREE_TEXT = ("RUN IDENTIFICATION", "CPT LIST")
_MARK = re.compile(r"\[(END OF )?([^\[\]]+)\]")
_NUMBER = re.compile(r"[-+]?([0-9]+[.,]?[0-9]*|[.,][0-9]+)([eE][-+]?[0-9]+)?")


@dataclass(frozen=True)
class Line:
    path: Path
    position: int
    text: str

    def error(self, cause: str) -> VoorschriftError:
        return VoorschriftError(Phrase("{0}:{1}: {2}", self.path, self.position, cause))

    def holds(self, caption: str) -> bool:
        return caption.lower() in " ".join(self.text.lower().split())

    def row(self, count: int) -> tuple[list[float], str]:
        """The numbers with which the line starts, and the rest of it."""
        words = self.text.split(None, count)
        if len(words) < count or not all(_NUMBER.fullmatch(word) for word in words[:count]):
            wanted = "a number" if count == 1 else Phrase("{0} numbers", count)
            raise self.error(Phrase("expected {0}, not `{1}`", wanted, self.text))
        # The format has no thousands separator, so a comma can only be a decimal mark.
        numbers = [float(word.replace(",", ".")) for word in words[:count]]
        if not all(map(math.isfinite, numbers)):
            raise self.error(Phrase("a number in `{0}` is too large", self.text))
        return numbers, "".join(words[count:])

    @property
    def number(self) -> float:
        return self.row(1)[0][0]

    @property
    def value(self) -> float:
        """A number that stands alone."""
        (number,), rest = self.row(1)
        if rest:
            raise self.error(Phrase("expected a number, not `{0}`", self.text))
        return number

    def meaning(self, code: float, meanings: dict[int, T], what: str) -> T:
        if code not in meanings:
            raise self.error(Phrase("{0} is no known code for {1}", f"{code:g}", what))
        return meanings[int(code)]

    def named(self, name: str, known: dict[str, T], what: str) -> T:
        if name not in known:
            raise self.error(Phrase("there is no {0} `{1}`", what, name))
        return known[name]


@dataclass
class Block:
    start: Line
    name: str
    lines: list[Line] = field(default_factory=list)  # without the empty ones
    blocks: list["Block"] = field(default_factory=list)
    taken: int = 0

    def all(self, name: str) -> list["Block"]:
        return [block for block in self.blocks if block.name == name]

    def one(self, name: str) -> "Block":
        found = self.all(name)
        if len(found) != 1:
            raise self.start.error(
                Phrase("[{0}] needs one block [{1}], and has {2}", self.name, name, len(found))
            )
        return found[0]

    def counted(self, name: str, count: Line) -> list["Block"]:
        found = self.all(name)
        if len(found) != count.number:
            raise count.error(
                Phrase(
                    "{0} blocks [{1}] are announced, but {2} follow", f"{count.number:g}", name, len(found)
                )
            )
        return found

    def next(self, holding: str = "") -> Line:
        """The next line. D-Sheet Piling's caption on it shows that the reading is still in step."""
        if self.taken == len(self.lines):
            raise (self.lines or [self.start])[-1].error(Phrase("[{0}] ends too early", self.name))
        line = self.lines[self.taken]
        self.taken += 1
        if not line.holds(holding):
            raise line.error(Phrase("expected the line with `{0}`, not `{1}`", holding, line.text))
        return line

    def next_holds(self, caption: str) -> bool:
        """For lines that only some versions have."""
        return self.taken < len(self.lines) and self.lines[self.taken].holds(caption)

    def count(self, holding: str = "") -> range:
        line = self.next(holding)
        if line.number < 0 or not line.number.is_integer():
            raise line.error(Phrase("expected a count, not `{0}`", line.text))
        return range(int(line.number))

    def finish(self) -> None:
        if self.taken < len(self.lines):
            line = self.lines[self.taken]
            raise line.error(Phrase("[{0}] holds more than it announces: `{1}`", self.name, line.text))

    def find(self, key: str) -> Line | None:
        """What follows `key=`."""
        pairs = ((line, *line.text.partition("=")) for line in self.lines)
        found = [
            Line(line.path, line.position, value.strip())
            for line, name, _, value in pairs
            if name.strip().lower() == key.lower()
        ]
        if len(found) > 1:
            raise found[1].error(Phrase("`{0}` is given twice", key))
        return found[0] if found else None

    def setting(self, key: str) -> Line:
        if not (line := self.find(key)):
            raise self.start.error(Phrase("[{0}] lacks `{1}`", self.name, key))
        return line

    def __getitem__(self, key: str) -> float:
        return self.setting(key).value

    def meaning(self, key: str, meanings: dict[int, T]) -> T:
        return self.setting(key).meaning(self[key], meanings, f"`{key}`")


def read_blocks(path: Path) -> Block:
    """The block [INPUT DATA]. Version 19.1 has none: it runs from [VERSION] to [END OF INPUT FILE]."""
    lines = [Line(path, at, text.strip()) for at, text in enumerate(read_text(path).split("\n"), 1)]
    marks = [_MARK.fullmatch(line.text) for line in lines]
    closed = {mark[2] for mark in marks if mark and mark[1]} | {"INPUT DATA"}
    open_blocks: list[Block] = []
    is_bare = "INPUT FILE" in closed and all(line.text != "[INPUT DATA]" for line in lines)
    for line, mark in zip(lines, marks, strict=True):
        if is_bare and not open_blocks and line.text == "[VERSION]":
            open_blocks.append(Block(line, "INPUT FILE"))
        if not open_blocks:
            if line.text == "[INPUT DATA]":
                open_blocks.append(Block(line, "INPUT DATA"))
        elif open_blocks[-1].name in _FREE_TEXT and line.text != f"[END OF {open_blocks[-1].name}]":
            continue
        elif mark and mark[1]:
            block = open_blocks.pop()
            if block.name != mark[2] and (open_blocks or mark[2] != "INPUT FILE"):
                raise line.error(Phrase("expected [END OF {0}], not {1}", block.name, line.text))
            if not open_blocks:
                return block
        elif mark and mark[2] in closed:
            open_blocks[-1].blocks.append(block := Block(line, mark[2]))
            open_blocks.append(block)
        elif line.text:
            open_blocks[-1].lines.append(line)
    if open_blocks:
        raise lines[-1].error(Phrase("the file ends before [END OF {0}]", open_blocks[-1].name))
    raise VoorschriftError(Phrase("{0}: not a D-Sheet Piling input file: it has no block [INPUT DATA]", path))
