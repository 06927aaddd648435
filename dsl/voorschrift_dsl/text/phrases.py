"""Messages that remember their template, so that a report can put them in another language."""

import re
from collections.abc import Callable, Iterable
from typing import Self

_PLACE = re.compile(r"\{(\d+)\}")


class Phrase(str):
    """The English text of `template`, with `{0}`, `{1}` ... filled in. A `{}` waits for a row's detail."""

    template: str
    parts: tuple[str, ...]
    detail: str | None

    def __new__(cls, template: str, *parts: object, detail: str | None = None) -> Self:
        texts = tuple(map(str, parts))
        phrase = super().__new__(cls, _filled(template, texts, detail))
        phrase.template, phrase.parts, phrase.detail = template, texts, detail
        return phrase

    def __str__(self) -> str:
        return self

    def __add__(self, other: str) -> "Phrase":
        return Phrase("{0}{1}", self, other) if other else self

    def __radd__(self, other: str) -> "Phrase":
        return Phrase("{0}{1}", other, self) if other else self

    def strip(self, chars: str | None = None, /) -> "Phrase":
        stripped = str.__new__(Phrase, super().strip(chars))
        vars(stripped).update(vars(self))
        return stripped

    def __reduce__(self) -> tuple[Callable[..., "Phrase"], tuple[object, ...], object]:
        return str.__new__, (Phrase, super().__str__()), vars(self)


def _filled(template: str, parts: tuple[str, ...], detail: str | None) -> str:
    text = _PLACE.sub(lambda place: parts[int(place[1])], template) if parts else template
    return text if detail is None else text.replace("{}", detail)


def strung(between: str, parts: Iterable[str]) -> Phrase:
    """As `between.join(parts)`."""
    own = list(parts)
    return Phrase(between.join(f"{{{at}}}" for at in range(len(own))), *own)


def translated(text: str, look_up: Callable[[str], str]) -> str:
    """`look_up` gets each template, and each part that has none."""
    if not isinstance(text, Phrase):
        return look_up(text)
    # What stands between backticks is a name, or what a user wrote.
    parts = tuple(
        x if f"`{{{at}}}" in text.template else translated(x, look_up) for at, x in enumerate(text.parts)
    )
    detail = None if text.detail is None else translated(text.detail, look_up)
    return _filled(look_up(text.template), parts, detail)
