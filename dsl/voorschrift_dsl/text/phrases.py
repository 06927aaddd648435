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

    def __reduce__(self) -> tuple[Callable[..., "Phrase"], tuple[object, ...]]:
        return _rebuilt, (self.template, self.parts, self.detail)


def _rebuilt(template: str, parts: tuple[str, ...], detail: str | None) -> Phrase:
    return Phrase(template, *parts, detail=detail)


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
    parts = tuple(translated(part, look_up) for part in text.parts)
    detail = None if text.detail is None else translated(text.detail, look_up)
    return _filled(look_up(text.template), parts, detail)
