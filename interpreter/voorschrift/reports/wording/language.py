"""The words and numbers of a report, in English or Dutch."""

import re
import tomllib
from collections.abc import Mapping
from dataclasses import dataclass
from functools import cache
from pathlib import Path

from voorschrift.reports.wording.numbers import number_text, unity_text
from voorschrift_dsl.models import model_folders
from voorschrift_dsl.text.diagnostics import VoorschriftError
from voorschrift_dsl.text.phrases import translated
from voorschrift_dsl.tree import syntax as s

DIGITS = 4
ALL_DIGITS = 12  # for what a user gave: all that was typed, and none of the noise of converting units
_NUMBER = re.compile(r"-?(\d+(\.\d+)?(e[+-]?\d+)?|inf)")
_RAISED = str.maketrans("0123456789-", "⁰¹²³⁴⁵⁶⁷⁸⁹⁻")


@cache
def dutch_phrases(name: str = "dutch") -> dict[str, str]:
    """The core's own, and those that each model and the workbench keep in a file of the same name."""
    phrases: dict[str, str] = {}
    for folder in [*model_folders(), Path(__file__).parents[2] / "workbench", Path(__file__).parent]:
        if (path := folder / f"{name}.toml").is_file():
            try:
                phrases |= tomllib.loads(path.read_text(encoding="utf-8"))
            except ValueError as error:
                raise VoorschriftError(f"{path}: {error}") from None
    return phrases


@dataclass(frozen=True)
class Language:
    code: str

    def __post_init__(self) -> None:
        if self.code not in ("en", "nl"):
            raise VoorschriftError(f"there is no report in `{self.code}`; the languages are en and nl")

    def say(self, phrase: str, **parts: object) -> str:
        return (dutch_phrases().get(phrase, phrase) if self.code == "nl" else phrase).format(**parts)

    def word(self, word: str) -> str:
        """A common word that a ruleset uses as a field, a member or an index, and does not label."""
        return dutch_phrases("dutch_words").get(word, word) if self.code == "nl" else word

    def message(self, text: str, own: Mapping[str, str] | None = None) -> str:
        """A message of the program, by its template. `own` are the texts of a ruleset."""

        def look_up(template: str) -> str:
            if _NUMBER.fullmatch(template):
                mantissa, exponent = scientific(template)
                return self.decimal(mantissa) + (f"·10{raised(exponent)}" if exponent else "")
            return (own or {}).get(template) or dutch_phrases("dutch_messages").get(template, template)

        return translated(text, look_up) if self.code == "nl" else text

    def yes_or_no(self, answer: bool) -> str:
        return self.say("yes") if answer else self.say("no")

    def unit(self, unit: str) -> str:
        shown = "" if unit == "1" else unit_text(unit)
        return re.sub(r"\b(yr|day)\b", lambda found: self.word(found[0]), shown)

    def day(self, iso: str) -> str:
        return "-".join(reversed(iso.split("-"))) if self.code == "nl" else iso

    def wording(self, wording: s.Wording | None) -> str:
        return wording.text(self.code) if wording else ""

    def verdict(self, verdict: str) -> str:
        return {
            "pass": self.say("Pass"),
            "fail": self.say("Fail"),
            "out_of_scope": self.say("Out of scope"),
            "error": self.say("Error"),
            "not_applicable": self.say("Does not apply"),
            "computed": self.say("Computed"),
        }[verdict]

    @property
    def separator(self) -> str:
        """Between arguments and items: a comma would read as a decimal one in Dutch."""
        return ";" if self.code == "nl" else ","

    def decimal(self, text: str) -> str:
        return (text.replace(".", ",") if self.code == "nl" else text).replace("-", "−")

    def number(self, number: float, digits: int = DIGITS) -> str:
        mantissa, exponent = scientific(number_text(number, digits))
        return self.decimal(mantissa) + (f"·10{raised(exponent)}" if exponent else "")

    def unity(self, unity: float | None) -> str:
        if unity is None:
            return "–"
        return self.number(unity) if abs(unity) >= 1e6 else self.decimal(unity_text(unity))

    def count(self, count: int) -> str:
        return f"{count:,}".replace(",", "." if self.code == "nl" else ",")


def scientific(text: str) -> tuple[str, str]:
    """`1.5e-05` as `1.5` and `-5`."""
    mantissa, _, exponent = text.lower().partition("e")
    return mantissa.replace("inf", "∞"), str(int(exponent)) if exponent else ""


def raised(digits: str) -> str:
    return digits.translate(_RAISED)


def unit_text(unit: str) -> str:
    """`kN/m2` as `kN/m²`."""
    text = re.sub(r"(?<=[^\W\d])\^?(-?\d+)(?![\d.])", lambda power: raised(power[1]), unit)
    return re.sub(r"\bum\b", "µm", re.sub(r"\bdeg\b", "°", text)).replace("*", "·")


def with_unit(title: str, unit: str) -> str:
    return f"{title} [{unit_text(unit)}]" if unit else title
