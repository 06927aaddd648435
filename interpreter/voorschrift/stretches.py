"""A stretch of numbers as the command line writes it: `5..50`, `5..50:5`, `200..600 kNm`."""

import re
from dataclasses import dataclass
from decimal import Decimal

from voorschrift_dsl import limits
from voorschrift_dsl.text.diagnostics import VoorschriftError

_PART = re.compile(
    r"\s*([-+]?(?:\d+(?:\.\d+)?|\.\d+)(?:[eE][-+]?\d{1,2})?)\s*\[?((?:[^\d\s.,:;/\]][^\]]*?)?)\]?\s*"
)


@dataclass(frozen=True)
class WrittenStretch:
    first: Decimal
    last: Decimal
    step: Decimal | None = None
    unit: str = ""

    def steps(self) -> list[Decimal]:
        assert self.step
        if (count := int(abs(self.last - self.first) / self.step) + 1) > limits.SWEEP_COMBINATIONS:
            raise VoorschriftError(f"{self} has {count:,} values; the limit is {limits.SWEEP_COMBINATIONS:,}")
        return [self.first + n * self.step.copy_sign(self.last - self.first) for n in range(count)]

    def written(self, number: Decimal) -> str:
        return f"{number.normalize():f} {self.unit}".strip()

    def __str__(self) -> str:
        return f"{self.first.normalize():f}..{self.written(self.last)}"


def is_stretch(text: str) -> bool:
    """A path has two dots as well, but no number before them."""
    return bool(
        re.match(r"\s*[-+]?\.?\d[^/\\]*?\.\.|\s*[-+]?\.?\d[\d.]* *[\[a-zA-Z][^\\]*?\.\. *[-+]?\.?\d", text)
    )


def parse_stretch(text: str) -> WrittenStretch:
    ends, colon, step = text.partition(":")
    parts = [_PART.fullmatch(part) for part in [*ends.split(".."), *([step] if colon else [])]]
    found = [part for part in parts if part]
    if len(found) < len(parts) or ends.count("..") != 1 or "..." in ends:
        raise VoorschriftError(f"`{text}` is no range; write 5..50 or 5..50:2.5, with a decimal point")
    if len(units := {part[2] for part in found} - {""}) > 1:
        raise VoorschriftError(f"`{text}`: give the whole range in one unit")
    first, last, *steps = (Decimal(part[1]) for part in found)
    if steps and steps[0] <= 0:
        raise VoorschriftError(f"`{text}`: the step must be above 0")
    return WrittenStretch(first, last, steps[0] if steps else None, units.pop() if units else "")
