"""What a misspelt name was probably meant to be."""

from collections.abc import Iterable, Sequence
from difflib import get_close_matches

from voorschrift_dsl.text.phrases import Phrase


def suggestion(word: str, known: Iterable[str]) -> str | None:
    candidates = sorted(set(known) - {word})
    close = [name for name in candidates if nearly_spells(word, name) or name.endswith(f".{word}")]
    matches = get_close_matches(word, close or candidates, n=1, cutoff=0 if close else 0.7)
    return Phrase("did you mean `{0}`?", matches[0]) if matches else None


def nearly_spells(word: str, name: str) -> bool:
    """Whether `word` is `name` but for letter case, separators and a slip of the finger."""
    typed, meant = _letters(word), _letters(name)
    slips = 0 if len(name) < 3 else 1 if len(meant) < 8 else 2
    return abs(len(typed) - len(meant)) <= slips and _within(typed, meant, slips)


def _letters(word: str) -> str:
    return "".join(c for c in word.casefold() if c.isalnum())


def _within(a: str, b: str, slips: int) -> bool:
    if a == b or slips == 0:
        return a == b
    same = next((i for i, (x, y) in enumerate(zip(a, b, strict=False)) if x != y), min(len(a), len(b)))
    a, b = a[same:], b[same:]
    mended = [(a[1:], b[1:]), (a[1:], b), (a, b[1:]), (a[:2][::-1] + a[2:], b)]
    return any(_within(x, y, slips - 1) for x, y in mended)


def listing(words: Sequence[str], last: str = "and", most: int = 12) -> str:
    """`a, b and c`, cut short where the list is long."""
    if len(words) > most:
        return Phrase("{0} {1} {2} more", ", ".join(words[:most]), last, len(words) - most)
    return Phrase("{0} {1} {2}", ", ".join(words[:-1]), last, words[-1]) if len(words) > 1 else "".join(words)
