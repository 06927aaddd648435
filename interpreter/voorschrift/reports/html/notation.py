"""Names and numbers as an engineer writes them: `gamma_G` is a Greek letter with a subscript."""

import re

from voorschrift.reports.html import boxes as b
from voorschrift.reports.html.boxes import Box
from voorschrift.reports.wording.language import Language, scientific, unit_text

_GREEK_NAMES = (
    "alpha beta gamma delta epsilon zeta eta theta iota kappa lambda mu nu xi omicron pi rho sigma tau "
    "upsilon phi chi psi omega"
)
_GREEK = dict(zip(_GREEK_NAMES.split(), "αβγδεζηθικλμνξοπρστυφχψω", strict=True))
_GREEK |= {name.capitalize(): letter.upper() for name, letter in _GREEK.items()}
_INDEXED = re.compile(r"([^\W\d_]+)(\d+)|([A-Z])([a-z])")


def letter_and_index(name: str) -> tuple[str, str] | None:
    """`E_d_first` gives `E` and `d,first`; `Hs` and `D50` split too, but no word does."""
    head, *indices = name.split("_")
    if head not in _GREEK and (parts := _INDEXED.fullmatch(head)):
        head, index = filter(None, parts.groups())
        indices.insert(0, index)
    letter = _GREEK.get(head, head)
    if len(letter) != 1 or not all(indices):
        return None
    return letter, ",".join(_GREEK.get(index, index) for index in indices)


def name_box(name: str) -> Box:
    if "." in name:
        path, _, last = name.rpartition(".")
        return b.glued(name_box(path), b.sign(".", 0, 0), name_box(last))
    if not (parts := letter_and_index(name)):
        return b.upright(name)
    letter, index = parts
    base = b.upright(letter) if letter.isupper() and not letter.isascii() else b.token("mi", letter)
    return b.scripted("msub", base, b.upright(index)) if index else base


def number_box(text: str, unit: str, language: Language) -> Box:
    """From a number as Python or a ruleset writes it."""
    mantissa, exponent = scientific(text)
    box = b.token("mn", language.decimal(mantissa))
    if exponent:
        power = b.scripted("msup", b.token("mn", "10"), b.token("mn", language.decimal(exponent)))
        box = b.glued(box, b.sign("·", 0.1, 0.1), power)
    shown = unit_text(unit)
    return (
        b.glued(box, b.token("mtext", ("\u00a0" if shown != "°" else "") + shown, 'class="unit"'))
        if unit
        else box
    )
