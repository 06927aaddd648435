"""A coast as designs: the profiles of JARKUS .jrk files, joined with the loads of MorphAn .bnd files."""

import re
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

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
from voorschrift.models.dunes.files.jarkus import read_surveys

_SECTION, _TRANSECT = "Kv", "Nr"
_UNUSED = "Tm-1,0"
# By MorphAn's header: the input, and the unit that the format prescribes. Any other column keeps its name.
_LOADS = {"Rp": ("h_R", "m"), "Hs": ("Hs", "m"), "Tp": ("Tp", "s"), "D50": ("D50", "m")}
_SPELLINGS = {name.casefold(): name for name in (_SECTION, _TRANSECT, _UNUSED, *_LOADS)}
_MISSING = ("*", "")

_Key = tuple[int, int]


@dataclass(frozen=True)
class _Loads:
    place: str
    values: dict[str, Any]


@design_files(".jrk", ".bnd")
def read_coast(paths: Sequence[Path]) -> DesignTable:
    """A design for each transect and year; without a .jrk, for each row of loads."""
    load_files = [path for path in paths if path.suffix.lower() == ".bnd"]
    surveys = [survey for path in paths if path not in load_files for survey in read_surveys(path)]
    loads = _read_all_loads(load_files)
    name = ", ".join(map(str, paths))
    if not surveys:
        ids = [f"{section}-{transect}" for section, transect in loads]
        return DesignTable(name, len(loads), _columns(list(loads.values()), paths[0].parent), ids)
    columns = {}
    if load_files:
        files = " or ".join(map(str, load_files))
        rows = [
            loads.get((s.section, s.transect))
            or _Loads(
                s.place, {"h_R": Unreadable(f"{files} has no loads for {_named((s.section, s.transect))}")}
            )
            for s in surveys
        ]
        columns = _columns(rows, load_files[0].parent)
    columns["profile"] = Cells(surveys, lambda row: surveys[row].place)
    surveyed = {(survey.section, survey.transect) for survey in surveys}
    unmatched = [
        f"{section}-{transect}" for section, transect in loads if (section, transect) not in surveyed
    ]
    warnings = [f"not checked, since they have loads but no profile: {listing(unmatched)}"] * bool(unmatched)
    return DesignTable(name, len(surveys), columns, [str(survey) for survey in surveys], warnings=warnings)


def _named(key: _Key) -> str:
    return f"section {key[0]}, transect {key[1]}"


def _columns(rows: list[_Loads], folder: Path) -> dict[str, Cells]:
    keys = dict.fromkeys(key for row in rows for key in row.values)
    return {
        key: Cells([row.values.get(key) for row in rows], lambda at: rows[at].place, folder=folder)
        for key in keys
    }


def _read_all_loads(paths: list[Path]) -> dict[_Key, _Loads]:
    loads: dict[_Key, _Loads] = {}
    for key, row in (entry for path in paths for entry in _read_loads(path)):
        if (first := loads.setdefault(key, row)).values != row.values:
            raise VoorschriftError(f"{row.place}: {_named(key)} has other loads in {first.place}")
    return loads


def _read_loads(path: Path) -> list[tuple[_Key, _Loads]]:
    table = read_rows(path)
    start = next((at for at, row in enumerate(table.rows) if {_SECTION, _TRANSECT} <= set(_names(row))), None)
    if start is None:
        raise VoorschriftError(f"{path}: not a MorphAn file of loads: no header has the columns Kv and Nr")
    header, *rows = with_units(table.rows[start:])
    names = _names(header)
    if doubled := [name for name in names if name and names.count(name) > 1]:
        raise VoorschriftError(f"{path}, row {header.number}: two columns are headed `{doubled[0]}`")
    if not rows:
        raise VoorschriftError(f"{path}: is empty: it holds no loads")
    units = _units(header, table.remarks)
    mark = table.decimal_mark(cell for row in rows for cell in row.cells)
    found = []
    for number, cells in rows:
        place = f"{path}, row {number}"
        if len(cells) < len(names) or any(cells[len(names) :]):
            raise VoorschriftError(f"{place}: has {len(cells)} cells, but the header has {len(names)}")
        written = dict(zip(names, cells, strict=False))
        key = _whole(written.pop(_SECTION), _SECTION, place), _whole(written.pop(_TRANSECT), _TRANSECT, place)
        values = {
            _LOADS.get(name, (name,))[0]: _value(cell, units[name], mark)
            for name, cell in written.items()
            if cell not in _MISSING and name != _UNUSED
        }
        found.append((key, _Loads(place, values)))
    return found


def _names(header: Row) -> list[str]:
    return [_SPELLINGS.get(name.casefold(), name) for name, _ in map(split_header, header.cells)]


def _units(header: Row, remarks: list[str]) -> dict[str, str]:
    """From the header, or from a remark that has a unit in brackets for each column."""
    names = _names(header)
    listed = [units for remark in remarks if len(units := re.findall(r"\[([^\]]*)\]", remark)) == len(names)]
    return {
        name: split_header(cell)[1] or remarked.strip("- ") or _LOADS.get(name, ("", ""))[1]
        for name, cell, remarked in zip(
            names, header.cells, listed[0] if listed else [""] * len(names), strict=True
        )
    }


def _whole(cell: str, name: str, place: str) -> int:
    if not (whole := re.fullmatch(r"\+?([0-9]{1,9})([.,]0{1,2})?", cell)):
        raise VoorschriftError(f"{place}: `{name}` must be a whole number, not `{cell[:30]}`")
    return int(whole[1])


def _value(cell: str, unit: str, mark: DecimalMark | None) -> Any:
    """Numbers are read here, since each file has its own decimal mark."""
    try:
        number, own = quantity_validator(mark)(cell)
    except ValueError as error:
        return Unreadable(str(error)) if unit else cell
    return Stated(number, own or unit) if own or unit else number
