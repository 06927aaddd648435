"""Finds the file that holds a ruleset."""

import re
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from datetime import date
from pathlib import Path

from voorschrift_dsl.text.diagnostics import VoorschriftError
from voorschrift_dsl.text.spelling import listing, suggestion
from voorschrift_dsl.text.textfile import read_text

# Marks a folder whose own folders hold rulesets too: `a/b` those named `b` or `a_b`.
SUBJECT_FILE = "subject.toml"
_HEADER = re.compile(r"^ruleset\s+([\w-]+)@([\w.-]+)(.*(?:\n(?:[\s#].*)?$)*)", re.MULTILINE)
_DAY = r"([0-9]{4}-(?:0[1-9]|1[0-2])-[0-3][0-9])"
_VALID = re.compile(
    rf"\bvalid(?=\s+(?:from|until))(?:\s+from\s+{_DAY})?(?:\s+until\s+{_DAY})?(?!\s+(?:from|until))"
)
_STANDING = re.compile(r"\bstanding\s+(\w+)")
_NOT_IN_FORCE = ("proposal", "study")
_TEXT_OR_COMMENT = re.compile(r'"(?:\\.|[^"\\\n])*"|#.*')


@dataclass(frozen=True)
class Edition:
    name: str
    version: str
    valid_from: str | None  # as year-month-day, which sorts as it reads
    path: Path
    misdated: bool = False  # it gives a date that cannot be read
    valid_until: str | None = None
    standing: str | None = None

    def is_valid(self, day: date) -> bool:
        """Without a first day, it is not known to be."""
        return bool(
            self.valid_from and self.valid_from <= day.isoformat() <= (self.valid_until or "9999-12-31")
        )

    @property
    def period(self) -> str:
        dates = (("from", self.valid_from), ("until", self.valid_until))
        return " ".join(f"{word} {day}" for word, day in dates if day)

    def __str__(self) -> str:
        return f"{self.name}@{self.version}"

    @property
    def age(self) -> list[tuple[int, str]]:
        """Sorts version 9 before version 10."""
        return [
            (len(part), part) if part.isdigit() else (0, part) for part in re.split(r"(\d+)", self.version)
        ]


def is_path(reference: str) -> bool:
    return reference.lower().endswith(".vrs") or "/" in reference or "\\" in reference


def _files(folder: Path, pattern: str = "*.vrs") -> list[Path]:
    try:
        return sorted(path for path in folder.glob(pattern) if not path.name.startswith("."))
    except (OSError, ValueError):
        return []


def _nested(folder: Path, name: str | None) -> list[Path]:
    subjects = [marker.parent for marker in _files(folder, f"*/{SUBJECT_FILE}")]
    if not name or is_path(name):
        return _files(folder, "*/*.vrs") + [path for x in subjects for path in _files(x, "*/*.vrs")]
    homes = dict.fromkeys([folder / name, *(x / name.removeprefix(f"{x.name}_") for x in subjects)])
    return [path for home in homes for path in _files(home)]


def subject_folder(path: Path) -> Path | None:
    """The subject that a file lies in, or lies in a folder of."""
    return next((x for x in path.resolve().parents[:2] if (x / SUBJECT_FILE).is_file()), None)


class Library:
    """Looks beside the file that asks, then in each of `folders`."""

    def __init__(self, folders: Iterable[Path] = (), on: date | None = None) -> None:
        self.folders = list(folders)
        self.on = on
        self._headers: dict[Path, Edition | None] = {}

    def editions(self, name: str | None = None, beside: Path | None = None) -> list[Edition]:
        """Each ruleset once, from the first place that has it, by name and then from old to new."""
        found: dict[str, Edition] = {}
        for place in self._places(name, beside):
            for edition in place:
                found.setdefault(str(edition), edition)
        return sorted(found.values(), key=lambda edition: (edition.name, edition.age))

    def find(self, reference: str, beside: Path | None = None) -> Path:
        name, _, version = reference.partition("@")
        wanted = reference if version else str(self._current(name, beside))
        for place in self._places(name, beside):
            paths = [edition.path for edition in place if str(edition) == wanted]
            if len(paths) > 1:
                raise VoorschriftError(
                    f"{wanted} stands in more than one file: {listing([*map(str, paths)])}"
                )
            if paths:
                return paths[0]
        self._require_headers(name, beside)
        raise self._unknown(reference, beside)

    def _require_headers(self, name: str, beside: Path | None) -> None:
        """A slip in the first line of the newest edition must not put an older one in its place."""
        for folder in self._folders(beside):
            for path in _nested(folder, name):
                if not self._header(path):
                    raise VoorschriftError(
                        f"{path}: names no edition; it must start with `ruleset {name}@VERSION`"
                    )

    def _current(self, name: str, beside: Path | None) -> Edition:
        self._require_headers(name, beside)
        editions = [
            e for e in self.editions(name, beside) if not beside or e.path.resolve() != beside.resolve()
        ]
        if not editions:
            raise self._unknown(name, beside)
        if self.on is None:
            return editions[-1]
        if misdated := next((e for e in editions if e.misdated), None):
            raise VoorschriftError(f"{misdated.path}: cannot read its date; write `valid from 2017-07-01`")
        valid = [e for e in editions if e.is_valid(self.on)]
        if not valid:
            dates = [f"{e} {e.period or 'gives no date'}" for e in editions]
            raise VoorschriftError(f"no edition of `{name}` is valid on {self.on}: {listing(dates)}")
        return max(valid, key=lambda e: (_was_in_force(e, editions), e.valid_from, e.age))

    def _unknown(self, reference: str, beside: Path | None) -> VoorschriftError:
        name = reference.partition("@")[0]
        if versions := self.editions(name, beside):
            return VoorschriftError(f"there is no `{reference}`, only {listing([*map(str, versions)])}")
        hint = suggestion(name, [edition.name for edition in self.editions(None, beside)])
        return VoorschriftError(
            f"unknown ruleset `{reference}`; {hint or '`voorschrift list` shows them all'}"
        )

    def _places(self, name: str | None, beside: Path | None) -> list[Sequence[Edition]]:
        return [self._in_folder(folder, name) for folder in self._folders(beside)]

    def _folders(self, beside: Path | None) -> list[Path]:
        folders = list(self.folders)
        if beside:
            own = self._header(beside)
            in_own_folder = own is not None and beside.resolve().parent.name == own.name
            home = subject_folder(beside) or (beside.resolve().parent if in_own_folder else None)
            folders[:0] = [beside.parent, home.parent] if home else [beside.parent]
        return folders

    def _in_folder(self, folder: Path, name: str | None) -> Sequence[Edition]:
        editions = map(self._header, sorted([*_files(folder), *_nested(folder, name)]))
        return [edition for edition in editions if edition and name in (None, edition.name)]

    def _header(self, path: Path) -> Edition | None:
        if path not in self._headers:
            try:
                header = _HEADER.search(read_text(path))
            except VoorschriftError:
                header = None
            self._headers[path] = header and _edition(header, path)
        return self._headers[path]


def _was_in_force(edition: Edition, family: list[Edition]) -> bool:
    """On a day when it is valid. A former rule that names no end and has no successor may long be gone."""
    if edition.standing != "former" or edition.valid_until:
        return edition.standing not in _NOT_IN_FORCE
    rules = (other for other in family if other.standing not in _NOT_IN_FORCE)
    return any((other.valid_from or "") > (edition.valid_from or "") for other in rules)


def _edition(header: re.Match[str], path: Path) -> Edition:
    attributes = _TEXT_OR_COMMENT.sub("", header[3])
    valid, standing = _VALID.search(attributes), _STANDING.search(attributes)
    start, end = valid.groups() if valid else (None, None)
    misdated = not valid and "valid" in attributes.split()
    return Edition(header[1], header[2], start, path, misdated, end, standing[1] if standing else None)
