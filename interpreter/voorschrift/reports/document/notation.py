"""Names and numbers as an engineer writes them: `gamma_G` is a Greek letter with a subscript."""

import re

from voorschrift.reports.document import boxes as b
from voorschrift.reports.document.boxes import Box
from voorschrift.reports.wording.language import Language, scientific

_GREEK_NAMES = (
    "alpha beta gamma delta epsilon zeta eta theta iota kappa lambda mu nu xi omicron pi rho sigma tau "
    "upsilon phi chi psi omega"
)
GREEK = dict(zip(_GREEK_NAMES.split(), "αβγδεζηθικλμνξοπρστυφχψω", strict=True))
GREEK |= {name.capitalize(): letter.upper() for name, letter in GREEK.items()}
_INDEXED = re.compile(r"([^\W\d_]+)(\d+)|([A-Z])([a-z])")
_SCRIPT = re.compile(r"([_^])(?:\{([^{}]*)\}|([^_^{}]+))")


def letter_and_index(name: str, language: Language | None = None) -> tuple[str, str] | None:
    """`E_d_first` gives `E` and `d,first`; `Hs` and `D50` split too, but no word does."""
    head, *indices = name.split("_")
    if head not in GREEK and (parts := _INDEXED.fullmatch(head)):
        head, index = filter(None, parts.groups())
        indices.insert(0, index)
    letter = GREEK.get(head, head)
    if not (len(letter) == 1 or (len(letter) <= 3 and letter.isupper())) or not all(indices):
        return None
    return letter, ",".join(GREEK.get(x) or (language.word(x) if language else x) for x in indices)


def name_box(name: str, language: Language | None = None) -> Box:
    """With a language, the words of an index are in it."""
    if "." in name:
        path, _, last = name.rpartition(".")
        return b.glued(name_box(path), b.sign(".", 0, 0), name_box(last))
    if not (parts := letter_and_index(name, language)):
        return b.upright(name)
    letter, index = parts
    return b.scripted("sub", _letter(letter), b.upright(index)) if index else _letter(letter)


def symbol_box(written: str, language: Language) -> Box:
    """From a ruleset's `symbol`, such as `M_{c,Rd}` or `gamma_{phi'}`."""

    def spelt(text: str) -> str:
        return re.sub(r"\\?([A-Za-z]+)", lambda x: GREEK.get(x[1], x[1]), text).replace("'", "′")

    head = re.split(r"[_^]", written)[0]
    if not head.strip():
        return b.upright(written)
    box, end = _letter(spelt(head)), len(head)
    while found := _SCRIPT.match(written, end):
        index = re.sub(r"[A-Za-z]+", lambda x: language.word(x[0]), spelt(found[2] or found[3] or " "))
        box, end = b.scripted("sub" if found[1] == "_" else "sup", box, b.upright(index)), found.end()
    return b.glued(box, b.upright(spelt(written[end:]))) if written[end:] else box


def _letter(text: str) -> Box:
    letters = text.rstrip("′*")
    is_upright = len(letters) > 2 or (letters.isupper() and not letters.isascii())
    return b.token("name" if is_upright else "variable", text)


def number_box(text: str, unit: str, language: Language) -> Box:
    """From a number as Python or a ruleset writes it."""
    mantissa, exponent = scientific(text)
    box = b.token("number", language.decimal(mantissa))
    if exponent:
        power = b.scripted("sup", b.token("number", "10"), b.token("number", language.decimal(exponent)))
        box = b.glued(box, b.sign("·", 0.1, 0.1), power)
    shown = language.unit(unit)
    return b.glued(box, b.token("unit", ("\u00a0" if shown != "°" else "") + shown)) if shown else box
