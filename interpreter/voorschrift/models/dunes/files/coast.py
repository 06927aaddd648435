"""A coast as designs: the profiles of JARKUS .jrk files, joined with the loads of MorphAn .bnd files."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, fields, replace
from pathlib import Path
from typing import Any

from voorschrift.extension import Phrase
from voorschrift.extension.files import (
    Cells,
    DecimalMark,
    DesignTable,
    Row,
    Stated,
    Unreadable,
    VoorschriftError,
    design_files,
    listing,
    quantity_validator,
    read_rows,
    split_header,
    with_units,
)
from voorschrift.models.dunes.files.jarkus import Survey, read_surveys

_SECTION, _TRANSECT = "Kv", "Nr"
_UNUSED = "Tm-1,0"
# By MorphAn's header: the input, and the unit that the format prescribes. Any other column keeps its name.
_LOADS = {"Rp": ("h_R", "m"), "Hs": ("Hs", "m"), "Tp": ("Tp", "s"), "D50": ("D50", "m")}
_SPELLINGS = {name.casefold(): name for name in (_SECTION, _TRANSECT, _UNUSED, *_LOADS)}
_MISSING = ("*", "")

# Riskeer adds the probability that the loads belong to, as `_BOI2023_Waarde`, and may add labels for it.
_PROBABILITY = "f_loads"
_PROBABILITY_HEADER = re.compile(r"_?[a-z]+_?[0-9]{4}[_ ]waarde|p_?f[_;,]?dsn|f_loads", re.IGNORECASE)
_LABEL_HEADER = re.compile(r"_?[a-z]+_?[0-9]{4}[_ ](id|categorie)", re.IGNORECASE)
_PER_YEAR = re.compile(r"(1 ?/|/|per) ?(jaar|jr|j|year|yr|y)", re.IGNORECASE)
_NORM, _LOAD_SETS = "norm", "load_sets"
_NORM_KEYS = {_NORM, "segment"}
_OF_A_STORM = (_PROBABILITY, "h_R", "Hs", "Tp")

_Key = tuple[int, float]


@dataclass(frozen=True)
class _Loads:
    place: str
    values: dict[str, Any]


@dataclass(frozen=True)
class _Transect:
    name: str
    survey: Survey | None
    loads: list[_Loads]  # one for each probability


@dataclass(frozen=True)
class _Undecided(DesignTable):
    """A design for each probability, until a norm is set. Then the ruleset picks among a transect's loads."""

    gathered: DesignTable | None = None

    def with_settings(self, settings: Mapping[str, Any], option: str = "--set") -> DesignTable:
        assert self.gathered
        gathered = self.gathered.with_settings(settings, option)
        if _NORM_KEYS.intersection(gathered.set_keys):
            return gathered
        return replace(super().with_settings(settings, option), gathered=gathered)  # type: ignore[call-arg]


@design_files(".jrk", ".bnd")
def read_coast(paths: Sequence[Path]) -> DesignTable:
    """A design for each transect and year; without a .jrk, for each row of loads."""
    load_files = [path for path in paths if path.suffix.lower() == ".bnd"]
    surveys = [survey for path in paths if path not in load_files for survey in read_surveys(path)]
    loads = _read_all_loads(load_files)
    transects = [
        _Transect(str(x), x, loads.get((x.section, x.transect)) or [_lacking(x, load_files)]) for x in surveys
    ] or [_Transect(_code(key), None, rows) for key, rows in loads.items()]
    surveyed = {(survey.section, survey.transect) for survey in surveys}
    unmatched = [f"{_code(key)} ({rows[0].place})" for key, rows in loads.items() if key not in surveyed]
    warning = Phrase("not checked, since they have loads but no profile: {0}", listing(unmatched))
    empty = DesignTable(", ".join(map(str, paths)), 0, warnings=[warning] if surveys and unmatched else [])
    folder = (load_files or paths)[0].parent
    table = _filled(empty, [each for transect in transects for each in _apart(transect)], folder)
    if table.size == len(transects):
        return table
    parts = {field.name: getattr(table, field.name) for field in fields(table)}
    return _Undecided(**parts, gathered=_filled(empty, list(map(_gathered, transects)), folder))


def _code(key: _Key) -> str:
    return f"{key[0]}-{key[1]:.12g}"


def _named(key: _Key) -> str:
    return Phrase("section {0}, transect {1}", key[0], f"{key[1]:.12g}")


def _lacking(survey: Survey, files: list[Path]) -> _Loads:
    cause = Phrase(
        "{0} has no loads for {1}", " or ".join(map(str, files)), _named((survey.section, survey.transect))
    )
    return _Loads(survey.place, {"h_R": Unreadable(cause)} if files else {})


def _apart(transect: _Transect) -> list[_Transect]:
    if len(transect.loads) == 1 or any(_NORM_KEYS.intersection(row.values) for row in transect.loads):
        return [_gathered(transect)]
    return [
        _Transect(f"{transect.name} p={row.values.get(_PROBABILITY, '?')}", transect.survey, [row])
        for row in transect.loads
    ]


def _gathered(transect: _Transect) -> _Transect:
    """With its storms as one list, and what its rows have in common beside that."""
    rows = transect.loads
    if len(rows) == 1:
        return transect
    values = {key: value for row in rows for key, value in row.values.items() if key not in _OF_A_STORM}
    for key, value in values.items():
        if other := next((row for row in rows if row.values.get(key, value) != value), None):
            values[key] = Unreadable(
                Phrase("differs between the rows of this transect; see {0}", other.place)
            )
    values[_LOAD_SETS] = [{key: row.values[key] for key in _OF_A_STORM if key in row.values} for row in rows]
    return replace(transect, loads=[_Loads(rows[0].place, values)])


def _filled(table: DesignTable, transects: list[_Transect], folder: Path) -> DesignTable:
    rows = [transect.loads[0] for transect in transects]
    columns = {
        key: Cells([row.values.get(key) for row in rows], lambda at: rows[at].place, folder=folder)
        for key in dict.fromkeys(key for row in rows for key in row.values)
    }
    if surveys := [transect.survey for transect in transects if transect.survey]:
        columns["profile"] = Cells(surveys, lambda at: surveys[at].place)
    return replace(table, size=len(rows), columns=columns, ids=[transect.name for transect in transects])


def _read_all_loads(paths: list[Path]) -> dict[_Key, list[_Loads]]:
    loads: dict[_Key, dict[object, _Loads]] = {}
    for key, row in (entry for path in paths for entry in _read_loads(path)):
        first = loads.setdefault(key, {}).setdefault(row.values.get(_PROBABILITY), row)
        if first.values != row.values:
            raise VoorschriftError(
                Phrase("{0}: {1} has other loads in {2}", row.place, _named(key), first.place)
            )
    return {key: list(rows.values()) for key, rows in loads.items()}


def _read_loads(path: Path) -> list[tuple[_Key, _Loads]]:
    table = read_rows(path)
    start = next((at for at, row in enumerate(table.rows) if {_SECTION, _TRANSECT} <= set(_names(row))), None)
    if start is None:
        raise VoorschriftError(
            Phrase("{0}: not a MorphAn file of loads: no header has the columns Kv and Nr", path)
        )
    header, *rows = with_units(table.rows[start:])
    units = _units(header, table.remarks)
    names = [
        _PROBABILITY if name != _NORM and _PER_YEAR.fullmatch(unit) else name
        for name, unit in zip(_names(header), units, strict=True)
    ]
    if doubled := [name for name in names if name and names.count(name) > 1]:
        raise VoorschriftError(
            Phrase("{0}, row {1}: two columns are headed `{2}`", path, header.number, doubled[0])
        )
    if not rows:
        raise VoorschriftError(Phrase("{0}: is empty: it holds no loads", path))
    unit_of = {name: "" if _PER_YEAR.fullmatch(x) else x for name, x in zip(names, units, strict=True)}
    mark = table.decimal_mark(cell for row in rows for cell in row.cells)
    found = []
    for number, cells in rows:
        place = Phrase("{0}, row {1}", path, number)
        if len(cells) < len(names) or any(cells[len(names) :]):
            raise VoorschriftError(
                Phrase("{0}: has {1} cells, but the header has {2}", place, len(cells), len(names))
            )
        written = dict(zip(names, cells, strict=False))
        key = _key(written.pop(_SECTION), written.pop(_TRANSECT), place)
        values = {
            _LOADS.get(name, (name,))[0]: _value(cell, unit_of[name], mark)
            for name, cell in written.items()
            if cell not in _MISSING and name != _UNUSED and not _LABEL_HEADER.fullmatch(name)
        }
        found.append((key, _Loads(place, values)))
    return found


def _names(header: Row) -> list[str]:
    return [
        _PROBABILITY if _PROBABILITY_HEADER.fullmatch(name) else _SPELLINGS.get(name.casefold(), name)
        for name, _ in map(split_header, header.cells)
    ]


def _units(header: Row, remarks: list[str]) -> list[str]:
    """From the header, or from a remark that has a unit in brackets for each column."""
    names = _names(header)
    listed = [units for remark in remarks if len(units := re.findall(r"\[([^\]]*)\]", remark)) == len(names)]
    return [
        split_header(cell)[1] or remarked.strip("- ") or _LOADS.get(name, ("", ""))[1]
        for name, cell, remarked in zip(
            names, header.cells, listed[0] if listed else [""] * len(names), strict=True
        )
    ]


def _key(section: str, transect: str, place: str) -> _Key:
    """Riskeer has locations between the numbered transects. Three decimals could be thousands."""
    if not (whole := re.fullmatch(r"\+?([0-9]{1,9})([.,]0{1,2})?", section)):
        raise VoorschriftError(
            Phrase("{0}: `{1}` must be a whole number, not `{2}`", place, _SECTION, section[:30])
        )
    if not re.fullmatch(r"[-+]?[0-9]{1,9}([.,][0-9]{1,2})?", transect):
        raise VoorschriftError(
            Phrase(
                "{0}: `{1}` must be a number with at most two decimals, not `{2}`",
                place,
                _TRANSECT,
                transect[:30],
            )
        )
    return int(whole[1]), float(transect.replace(",", "."))


def _value(cell: str, unit: str, mark: DecimalMark | None) -> Any:
    """Numbers are read here, since each file has its own decimal mark."""
    try:
        number, own = quantity_validator(mark)(cell)
    except ValueError as error:
        return Unreadable(str(error)) if unit else cell
    return Stated(number, own or unit) if own or unit else number
