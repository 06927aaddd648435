"""JARKUS .jrk files: for each survey a header of seven integers, then its points as pairs."""

import re
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass
from functools import lru_cache
from pathlib import Path

import numpy as np

from voorschrift.extension import Phrase
from voorschrift.extension.files import VoorschriftError, files_read, limits, listing, read_text
from voorschrift.models.dunes.profile import Floats, Profile, ProfileError

_PADDING = "99999"
_HEADER = re.compile(r"[0-9]{1,9}( -?[0-9]{1,9}){5} [0-9]{1,9}")
# OpenEarthTools writes x with two decimals. With three, the mark could stand between thousands.
_DISTANCE = re.compile(r"[-+]?[0-9]{1,9}([.,]([0-9]{0,2}|[0-9]{4,18}))?")
_HEIGHT = re.compile(r"[-+]?[0-9]{1,18}")
_NINES = re.compile(r"9+([.,]0*9*)?")
_Lines = Iterator[tuple[int, list[str]]]


@dataclass(frozen=True, eq=False)
class Survey:
    section: int
    year: int
    transect: int
    x: Floats
    z: Floats
    place: str

    def __str__(self) -> str:
        return f"{self.section}-{self.transect}@{self.year}"

    def profile(self) -> Profile:
        """The dry and the wet part are measured apart, and may overlap."""
        try:
            return Profile.through(self.x, self.z, str(self), overlapping=True)
        except ProfileError as error:
            raise VoorschriftError(Phrase("transect {0}: {1}", self, error)) from None


def read_surveys(path: Path) -> list[Survey]:
    numbered = enumerate(read_text(path, limits.TABLE_BYTES).split("\n"), 1)
    lines = ((number, words) for number, line in numbered if (words := line.split()))
    surveys = [_survey(header, lines, path, number) for number, header in lines]
    if not surveys:
        raise VoorschriftError(Phrase("{0}: is empty: it holds no profiles", path))
    return surveys


def _survey(header: list[str], lines: _Lines, path: Path, start: int) -> Survey:
    place = Phrase("{0}, line {1}", path, start)
    if not _HEADER.fullmatch(" ".join(header)):
        raise VoorschriftError(
            Phrase(
                "{0}: expected the seven integers that head a JARKUS profile (section, year, "
                "transect, type, two dates, number of points)",
                place,
            )
            + ("; is the number of points of the one before right?" if start > 1 else "")
        )
    section, year, transect, *_, count = map(int, header)
    words: list[str] = []
    number, paired = start, True
    while paired and len(words) < 2 * count and (line := next(lines, None)):
        number, more = line
        words += more
        paired = len(more) % 2 == 0
    words, rest = words[: 2 * count], words[2 * count :]
    if words and (touching := re.fullmatch(rf"(.{{0,18}}?){_PADDING}9*([.,]0*)?", words[-1])):
        # The padding may touch the last height, which ends in its origin digit, and that is never a 9.
        words[-1] = touching[1]
    if len(words) < 2 * count or not all(map(_NINES.fullmatch, rest)) or (words and not words[-1]):
        raise VoorschriftError(
            Phrase(
                "{0}, line {1}: the points do not agree with the {2} that line {3} announces",
                path,
                number,
                count,
                start,
            )
        )
    x, z = (
        _numbers(words[::2], _DISTANCE, "an x in m", place),
        _numbers(words[1::2], _HEIGHT, "an integer", place),
    )
    return Survey(section, year, transect, x, np.trunc(z / 10) / 100, place)


def _numbers(words: list[str], form: re.Pattern[str], what: str, place: str) -> Floats:
    with suppress(ValueError, OverflowError):
        return np.array(words, dtype=np.int64).astype(float)
    if odd := next((word for word in words if not form.fullmatch(word)), None):
        raise VoorschriftError(
            Phrase("{0}: this profile holds `{1}`, where {2} must be", place, odd[:30], what)
        )
    return np.array([word.replace(",", ".") for word in words], dtype=float)


def pick_survey(path: Path, name: str | None) -> Survey:
    """`name` is as in `7-3775@2006`. Parts may be left out, as long as one survey remains."""
    # A table may name one large file in each of its rows.
    if path.absolute() not in files_read():
        _by_name.cache_clear()
    known = _by_name(path, path.stat().st_mtime_ns if path.is_file() else 0)
    found = known.get((name or "").strip(), [])
    if len(found) == 1:
        return found[0]
    options = listing([str(each) for each in found or known[""]], most=5)
    cause = (
        Phrase("holds the profiles {0}", options)
        if found
        else Phrase("has no profile `{0}`, but {1}", name, options)
    )
    raise VoorschriftError(
        Phrase("{0}: {1}; name one, as in {2}#{3}", path, cause, path.name, (found or known[""])[0])
    )


@lru_cache(maxsize=4)
def _by_name(path: Path, changed: int) -> dict[str, list[Survey]]:
    known: dict[str, list[Survey]] = {}
    for survey in read_surveys(path):
        transect, full = survey.transect, f"{survey.section}-{survey.transect}"
        for name in ("", f"{transect}", f"{transect}@{survey.year}", full, str(survey)):
            known.setdefault(name, []).append(survey)
    return known
