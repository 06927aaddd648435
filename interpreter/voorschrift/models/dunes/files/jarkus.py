"""JARKUS .jrk files: for each survey a header of seven integers, then its points as pairs."""

import re
from collections.abc import Iterator
from dataclasses import dataclass
from functools import lru_cache
from pathlib import Path

import numpy as np

from voorschrift.extension.files import VoorschriftError, files_read, limits, listing, read_text
from voorschrift.models.dunes.profile import Floats, Profile, ProfileError

_PADDING = "99999"
_HEADER = re.compile(r"[0-9]{1,9}( -?[0-9]{1,9}){5} [0-9]{1,9}")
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
            raise VoorschriftError(f"transect {self}: {error}") from None


def read_surveys(path: Path) -> list[Survey]:
    numbered = enumerate(read_text(path, limits.TABLE_BYTES).split("\n"), 1)
    lines = ((number, words) for number, line in numbered if (words := line.split()))
    surveys = [_survey(header, lines, path, number) for number, header in lines]
    if not surveys:
        raise VoorschriftError(f"{path}: is empty: it holds no profiles")
    return surveys


def _survey(header: list[str], lines: _Lines, path: Path, start: int) -> Survey:
    place = f"{path}, line {start}"
    if not _HEADER.fullmatch(" ".join(header)):
        raise VoorschriftError(
            f"{place}: expected the seven integers that head a JARKUS profile (section, year, transect, "
            "type, two dates, number of points)"
            + "; is the number of points of the one before right?"
            * (start > 1)
        )
    section, year, transect, *_, count = map(int, header)
    words: list[str] = []
    number, paired = start, True
    while paired and len(words) < 2 * count and (line := next(lines, None)):
        number, more = line
        words += more
        paired = len(more) % 2 == 0
    words, rest = words[: 2 * count], words[2 * count :]
    if words and words[-1].endswith(_PADDING):
        # The padding may touch the last height, which ends in its origin digit, and that is never a 9.
        words[-1] = words[-1].rstrip("9")
    if len(words) < 2 * count or "".join(rest).strip("9") or (words and not words[-1]):
        raise VoorschriftError(
            f"{path}, line {number}: the points do not agree with the {count} that line {start} announces"
        )
    try:
        pairs = np.array(words, dtype=np.int64).reshape(-1, 2)
    except (ValueError, OverflowError):
        odd = next(word for word in words if not re.fullmatch(r"[-+]?[0-9]{1,18}", word))
        raise VoorschriftError(
            f"{place}: this profile holds `{odd[:30]}`, where an integer must be"
        ) from None
    return Survey(section, year, transect, pairs[:, 0].astype(float), np.trunc(pairs[:, 1] / 10) / 100, place)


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
    cause = f"holds the profiles {options}" if found else f"has no profile `{name}`, but {options}"
    raise VoorschriftError(f"{path}: {cause}; name one, as in {path.name}#{(found or known[''])[0]}")


@lru_cache(maxsize=4)
def _by_name(path: Path, changed: int) -> dict[str, list[Survey]]:
    known: dict[str, list[Survey]] = {}
    for survey in read_surveys(path):
        transect, full = survey.transect, f"{survey.section}-{survey.transect}"
        for name in ("", f"{transect}", f"{transect}@{survey.year}", full, str(survey)):
            known.setdefault(name, []).append(survey)
    return known
