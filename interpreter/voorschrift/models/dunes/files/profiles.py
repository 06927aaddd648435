"""Dune profiles: a table of x and z, a transect of a JARKUS file, or points written in the design."""

import os
import re
from collections.abc import Callable, Mapping, Sequence
from pathlib import Path
from typing import Any

import numpy as np

from voorschrift.extension import Phrase
from voorschrift.extension.files import (
    DecimalMark,
    Row,
    Stated,
    UnitError,
    VoorschriftError,
    parse_unit,
    quantity_validator,
    read_rows,
    reader,
    recased,
    resolve_path,
    split_header,
    starts_as_number,
    with_units,
    written_unit,
)
from voorschrift.models.dunes.files.jarkus import Survey, pick_survey
from voorschrift.models.dunes.profile import Floats, Profile, ProfileError

_X_HEADER = re.compile(r"(x|afstand|distance|cross.?shore|kustdwars|rsp)(\b|_)")
_Z_HEADER = re.compile(r"(z|hoogte|height|elevation|altitude|level|niveau|bodem\w*|bed)(\b|_)")
_UNIT_IN_NAME = re.compile(r"[ _](mm|cm|dm|km)\b")
_IN_JARKUS_FILE = re.compile(r"(.*\.jrk)(?:#(.*))?", re.IGNORECASE)
_UNMISTAKABLE = re.compile(r"-?[0-9]{1,9}(\.([0-9]{1,2}|[0-9]{4,20}))?")  # 1.250 may be a thousand and more


@reader("Profile")
def read(value: Any, folder: Path) -> Mapping[str, Any]:
    if isinstance(value, Mapping) and set(value) == {"points"}:
        value = value["points"]
    return {"points": _profile(value, folder)}


def _profile(value: Any, folder: Path) -> Profile:
    if isinstance(value, Profile):
        return value
    if isinstance(value, Survey):
        return value.profile()
    if isinstance(value, str | os.PathLike):
        if named := _IN_JARKUS_FILE.fullmatch(str(value).strip()):
            return pick_survey(resolve_path(named[1], folder), named[2]).profile()
        return read_profile(resolve_path(value, folder))
    if isinstance(value, Mapping) and set(value) == {"x", "z"} and all(map(_is_list, value.values())):
        return _through(value["x"], value["z"], "points", _numbered, None)
    if _is_list(value):
        pairs = [_written_point(at, point) for at, point in enumerate(value)]
        return _through([x for x, _ in pairs], [z for _, z in pairs], "points", _numbered, None)
    raise VoorschriftError("expected a file, a list of points [x, z], or the lists `x` and `z`")


def _is_list(value: object) -> bool:
    return isinstance(value, list | tuple) or (isinstance(value, np.ndarray) and value.ndim > 0)


def _numbered(point: int | None) -> str:
    return "points" if point is None else Phrase("point {0}", point + 1)


def _written_point(at: int, point: Any) -> tuple[Any, Any]:
    if isinstance(point, Mapping) and set(point) == {"x", "z"}:
        return point["x"], point["z"]
    if _is_list(point) and len(point) == 2:
        return point[0], point[1]
    raise VoorschriftError(Phrase("{0}: expected [x, z]", _numbered(at)))


def read_profile(path: Path) -> Profile:
    table = read_rows(path)
    headers, data, columns = _layout(table.rows, path)
    for number, cells in data:
        if len(cells) <= max(columns) or any(cells[len(headers) :]):
            raise VoorschriftError(
                Phrase("{0}, row {1}: has {2} cells, not {3}", path, number, len(cells), len(headers))
            )
    texts = [[row.cells[at] for row in data] for at in columns]
    plain = all(_UNMISTAKABLE.fullmatch(cell) for column in texts for cell in column)
    mark = "." if plain else table.decimal_mark(cell for column in texts for cell in column)
    x, z = (
        [Stated(cell, unit) for cell in column] if (unit := _header_unit(headers[at])) else column
        for at, column in zip(columns, texts, strict=True)
    )
    return _through(
        x,
        z,
        path.name,
        lambda at: f"{path}" if at is None else Phrase("{0}, row {1}", path, data[at].number),
        mark,
    )


def _layout(rows: list[Row], path: Path) -> tuple[list[str], list[Row], tuple[int, int]]:
    """The header, the rows of points, and where x and z stand. Two columns need no header."""
    for at, (number, cells) in enumerate(rows):
        if len(cells) > 1 and all(starts_as_number(cell) for cell in cells if cell) and all(cells[:2]):
            if len(cells) == 2 and (at == 0 or sum(map(bool, rows[at - 1].cells)) < 2):
                return ["x", "z"], rows[at:], (0, 1)
            break
        names = [split_header(cell)[0].casefold() for cell in cells]
        x, z = ([n for n, name in enumerate(names) if kind.match(name)] for kind in (_X_HEADER, _Z_HEADER))
        if not z and len(names) == 2 and "y" in names:
            z = [names.index("y")]
        if x and z:
            if len(x) > 1 or len(z) > 1:
                raise VoorschriftError(
                    Phrase(
                        "{0}, row {1}: more than one column could be x or z; keep one of each", path, number
                    )
                )
            header, *data = with_units(rows[at:])
            return header.cells, data, (x[0], z[0])
    if not rows:
        raise VoorschriftError(Phrase("{0}: the profile is empty", path))
    raise VoorschriftError(
        Phrase("{0}: not a profile. Expected the columns x (distance, afstand) and z (height, hoogte)", path)
    )


def _header_unit(header: str) -> str | None:
    name, unit = split_header(header)
    return recased(unit) if unit else ((found := _UNIT_IN_NAME.search(name)) and found[1])


def _through(
    x: Sequence[Any],
    z: Sequence[Any],
    name: str,
    place: Callable[[int | None], str],
    mark: DecimalMark | None,
) -> Profile:
    try:
        return Profile.through(_metres(x, "x", mark), _metres(z, "z", mark), name)
    except ProfileError as error:
        raise VoorschriftError(Phrase("{0}: {1}", place(error.point), error)) from None


def _metres(cells: Sequence[Any], name: str, mark: DecimalMark | None) -> Floats:
    values = np.empty(len(cells))
    for at, cell in enumerate(cells):
        if isinstance(cell, str) and _UNMISTAKABLE.fullmatch(cell):
            values[at] = float(cell)
            continue
        try:
            if (cell.value if isinstance(cell, Stated) else cell) == "":
                raise ValueError("the cell is empty")
            number, written = quantity_validator(mark)(cell)
            unit = written_unit(written or "m")
            if unit.dimension != parse_unit("m").dimension:
                raise ValueError(Phrase("expected a length, not [{0}]", written))
        except (ValueError, UnitError) as error:
            raise ProfileError(Phrase("{0}: {1}", name, error), at) from None
        values[at] = unit.to_base(number)
    return values
