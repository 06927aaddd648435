"""Units as they stand in users' files, which is more loosely than in a ruleset."""

import re
from collections.abc import Collection

from voorschrift_dsl.text.phrases import Phrase
from voorschrift_dsl.tree.units import KNOWN_UNITS, Unit, UnitError, parse_unit

_REWORDED = [
    (re.compile(r"^in "), ""),
    (re.compile(r" ?\bper "), "/"),
    (re.compile(r"(?<=m)(?: ?\+ ?| ?t\.?o\.?v\.? ?| boven | ?)\(?N\.?A\.?P\.?\)?$"), "+NAP"),
    (re.compile(r"\b(?:jaren|j|yrs)\b"), "yr"),
    (re.compile(r"\b(?:dagen|days)\b"), "day"),
]
_OTHER_WORDS = "Nm Nmm kNm MNm NAP per in tov boven jaar jaren jr year years dag dagen days uur ton graden"
_BY_LOWER_CASE = {word.lower(): word for word in (*KNOWN_UNITS, *_OTHER_WORDS.split())}
_LONGEST = 60


def written_unit(text: str, parameters: Collection[str] = ()) -> Unit:
    """Also as in `in kN`, `per jaar` and `mNAP`."""
    if len(text := " ".join(text.split())) > _LONGEST:
        raise UnitError(Phrase("cannot read the unit `{0}...`", text[:_LONGEST]))
    for pattern, wording in _REWORDED if text else ():
        text = pattern.sub(wording, text)
    return parse_unit(text, parameters)


def is_unit(text: str) -> bool:
    try:
        return bool(written_unit(text).terms)
    except UnitError:
        return False


def recased(text: str) -> str:
    """`KNM` in a header as `kNm`. In `mN` and `mPa` the small letter may be meant, so those stay unknown."""

    def word(match: re.Match[str]) -> str:
        return match[0] if re.match("m[A-Z]", match[0]) else _BY_LOWER_CASE.get(match[0].lower(), match[0])

    guess = re.sub("[A-Za-z]+", word, text)
    return guess if not is_unit(text) and is_unit(guess) else text
