"""One kind of message for every fault in a ruleset, for the terminal and the editor alike."""

from collections.abc import Iterable
from dataclasses import dataclass
from typing import Literal

from voorschrift_dsl.text.source import Span, printable

_WIDEST_EXCERPT = 240


class VoorschriftError(Exception):
    """A fault in what the user gave. Its text names the file, the place and the cause."""


@dataclass(frozen=True)
class Label:
    span: Span
    text: str = ""


@dataclass(frozen=True)
class Diagnostic:
    span: Span
    message: str
    labels: tuple[Label, ...] = ()
    hint: str | None = None
    level: Literal["error", "warning"] = "error"

    def __str__(self) -> str:
        lines = [f"{self.span}: {self.level}: {self.message}"]
        by_line: dict[tuple[int, int], list[tuple[Label, str]]] = {}
        for label, sign in [(Label(self.span), "^"), *((label, "-") for label in self.labels)]:
            source = label.span.source
            by_line.setdefault((id(source), source.position(label.span.start)[0]), []).append((label, sign))
        for (_, number), marks in sorted(by_line.items(), key=self._reading_order):
            span = marks[0][0].span
            if span.source is not self.span.source:
                lines.append(f"  in {span}:")
            lines += _excerpt(number, marks)
        if self.hint:
            lines.append(f"      = {self.hint}")
        return "\n".join(map(printable, lines))

    def _reading_order(self, entry: tuple[tuple[int, int], object]) -> tuple[bool, int]:
        source, line = entry[0]
        return source != id(self.span.source), line


def _excerpt(number: int, marks: list[tuple[Label, str]]) -> list[str]:
    source = marks[0][0].span.source
    text = "".join(c if c.isprintable() else " " for c in source.line(number))
    columns = [source.position(label.span.start)[1] - 1 for label, _ in marks]
    skipped = max(0, columns[0] - _WIDEST_EXCERPT // 2) if len(text) > _WIDEST_EXCERPT else 0
    text = text[skipped : skipped + _WIDEST_EXCERPT]
    underline = [" "] * (len(text) + 1)
    captions: list[tuple[int, str]] = []
    # The caret comes first in `marks` and is drawn last, so that it lies on top.
    for (label, sign), column in reversed(list(zip(marks, columns, strict=True))):
        start = min(max(column - skipped, 0), len(text))
        end = max(start + 1, min(start + label.span.end - label.span.start, len(text)))
        underline[start:end] = sign * (end - start)
        if label.text:
            captions.append((start, label.text))
    captions.sort()
    first = "".join(underline).rstrip()
    if captions and " " not in first[captions[-1][0] :]:
        first += " " + captions.pop()[1]
    below = [" " * start + caption for start, caption in reversed(captions)]
    return [f"{number:5} | {text}".rstrip(), *(f"      | {line}" for line in [first, *below])]


class Diagnostics(list[Diagnostic]):
    def error(self, span: Span, message: str, *labels: Label, hint: str | None = None) -> None:
        self.append(Diagnostic(span, message, labels, hint))

    def warning(self, span: Span, message: str, *labels: Label, hint: str | None = None) -> None:
        self.append(Diagnostic(span, message, labels, hint, "warning"))

    @property
    def errors(self) -> list[Diagnostic]:
        return [diagnostic for diagnostic in self if diagnostic.level == "error"]

    def in_reading_order(self) -> "Diagnostics":
        unique = {(d.span.source.name, d.span.start, d.message): d for d in self}
        return Diagnostics(unique[key] for key in sorted(unique))


class RulesetError(VoorschriftError):
    """A ruleset that does not load, with all that is wrong in it."""

    def __init__(self, diagnostics: Iterable[Diagnostic]) -> None:
        self.diagnostics = list(diagnostics)
        super().__init__("\n\n".join(map(str, self.diagnostics)))
