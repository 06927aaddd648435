"""Walls: from a D-Sheet Piling file, or as a person writes them, with short forms that are filled in here.

What has the wrong shape is passed on as it is, for the reader of values to report.
"""

import os
import re
from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace
from itertools import pairwise
from pathlib import Path
from typing import Any

from voorschrift.extension import Phrase
from voorschrift.extension.files import (
    DesignTable,
    VoorschriftError,
    design_files,
    from_records,
    read_json,
    read_toml,
    read_yaml,
    reader,
    resolve_path,
    shown,
    split_header,
)
from voorschrift.models.wall.files.shi import read_shi
from voorschrift.models.wall.files.shi_parts import Fields, ground_through

_HANDS = ("left", "right")
_PER_METRE = re.compile(r"(/|per) *m|m\^?-1")
_DOCUMENTS = {".toml": read_toml, ".json": read_json, ".yaml": read_yaml, ".yml": read_yaml}


@reader("Wall")
def read(value: Any, folder: Path, tables: Callable[[Any, Path], Fields]) -> Mapping[str, Any]:
    is_complete = False
    if isinstance(value, str | os.PathLike):
        path = resolve_path(value, folder)
        value, is_complete = _from_file(path), path.suffix.lower() == ".shi"
        folder = path.parent
    if not isinstance(value, Mapping):
        raise VoorschriftError(
            Phrase("expected the name of a file or the fields of a wall, not {0}", shown(value))
        )
    wall = tables(value, folder)
    if key := _key(wall, "EI"):
        if "sections" in wall:
            raise VoorschriftError("give either `EI` or `sections`, not both")
        wall["sections"] = [{key: wall.pop(key)} | ({"creep": wall.pop("creep")} if "creep" in wall else {})]
    wall.setdefault("sections", [{}])
    stages = _rewrite(wall, "stages", _complete_stage)
    _number(stages)
    if not is_complete:
        _carry_over(stages)
    soils = _rewrite(wall, "soils", _complete_soil)
    _rewrite(wall, "supports", lambda support: _complete_support(support, len(stages)))
    loads = _rewrite(wall, "loads", lambda load: _complete_load(load, len(stages)))
    if all(soil.get("coefficients") != "manual" for soil in soils):
        _choose_methods(stages, loads)
    _end_profiles(_rewrite(wall, "layers", lambda layer: None), wall)
    return wall


@design_files(".shi")
def read_walls(paths: Sequence[Path]) -> DesignTable:
    """Each file is a design that gives only its `wall`."""
    names = [str(path) for path in paths]
    table = from_records([{"wall": name} for name in names], ", ".join(names), names.__getitem__)
    return replace(table, ids=[path.stem for path in paths])


def _from_file(path: Path) -> Any:
    ending = path.suffix.lower()
    if ending == ".shi":
        return read_shi(path)
    if ending not in _DOCUMENTS:
        raise VoorschriftError(
            Phrase("{0}: a wall is read from a file that ends in .shi, {1}", path, ", ".join(_DOCUMENTS))
        )
    table = _DOCUMENTS[ending](path)
    if table.size != 1:
        raise VoorschriftError(Phrase("{0}: expected one wall, not a list of {1}", path, table.size))
    fields = {key: cells.values[0] for key, cells in table.columns.items()}
    return fields.get("wall", fields)


def _key(fields: Mapping[str, Any], name: str) -> str | None:
    """The key as it is written, which may carry a unit."""
    return next((key for key in fields if split_header(str(key))[0] == name), None)


def _copy(source: Fields, name: str, target: Fields, new_name: str) -> None:
    if (key := _key(source, name)) and not _key(target, new_name):
        target[key.replace(name, new_name, 1)] = source[key]


def _is_list(value: Any) -> bool:
    return not isinstance(value, str | int | float | None) or str(value).lstrip().startswith("[")


def _rewrite(wall: Fields, name: str, complete: Callable[[Fields], None]) -> list[Fields]:
    """Put copies in place of the items of a list, so that what the caller gave stays as it was."""
    items = wall.get(name)
    if not isinstance(items, list | tuple) or not all(isinstance(item, Mapping) for item in items):
        return []
    wall[name] = copies = [dict(item) for item in items]
    for item in copies:
        complete(item)
    return copies


def _pairs(value: Any) -> list[tuple[Any, Any]] | None:
    if isinstance(value, list | tuple) and all(isinstance(x, list | tuple) and len(x) == 2 for x in value):
        return [(one, other) for one, other in value]
    return None


def _name_pairs(fields: Fields, name: str, *parts: str) -> None:
    if pairs := _pairs(fields.get(name)):
        fields[name] = [dict(zip(parts, pair, strict=True)) for pair in pairs]


def _complete_stage(stage: Fields) -> None:
    _name_pairs(stage, "soil_displacement", "level", "displacement")
    for hand in _HANDS:
        if not isinstance(stage.get(hand), Mapping):
            continue
        stage[hand] = side = dict(stage[hand])
        _name_pairs(side, "relief", "distance", "height")
        if "surface" in side:
            points = _pairs(surface := side.pop("surface"))
            if _key(side, "ground") or "relief" in side:
                raise VoorschriftError(
                    Phrase("{0}: give either `surface`, or `ground` with its `relief`", hand)
                )
            if not points or not all(type(x) in (int, float) for point in points for x in point):
                raise VoorschriftError(
                    Phrase(
                        "{0}: `surface` needs pairs of a distance and a level in m, such as [[0, -6], [4, "
                        "-6], [10, -8]], not {1}",
                        hand,
                        shown(surface),
                    )
                )
            side |= {"relief": []} | ground_through(points)


def _number(stages: list[Fields]) -> None:
    for number, stage in enumerate(stages, 1):
        if stage.setdefault("number", number) not in (number, str(number)):
            raise VoorschriftError(
                Phrase("stage {0} in the list has the `number` {1}", number, shown(stage["number"]))
            )
        stage.setdefault("name", Phrase("stage {0}", number))


def _carry_over(stages: list[Fields]) -> None:
    for earlier, stage in pairwise(stages):
        for name in ("top_displacement", "soil_displacement"):
            _copy(earlier, name, stage, name)
        for hand in _HANDS:
            before, own = earlier.get(hand), stage.get(hand, {})
            if not isinstance(before, Mapping) or not isinstance(own, Mapping):
                continue
            if before.get("relief") and _key(own, "ground") and "relief" not in own:
                raise VoorschriftError(
                    Phrase(
                        "stage {0}, {1}: the ground was not level in the stage before, so `ground` alone "
                        "is not enough: give `surface`, or add `relief = []` for level ground",
                        stage["number"],
                        hand,
                    )
                )
            kept = {key: part for key, part in before.items() if not _key(own, split_header(str(key))[0])}
            stage[hand] = {**kept, **own}


def _choose_methods(stages: list[Fields], loads: list[Fields]) -> None:
    """Only wedges can take a slope or a strip. A side gets them in all stages, to keep one method."""
    for hand in _HANDS:
        sides = [stage[hand] for stage in stages if isinstance(stage.get(hand), dict)]
        has_strip = any(load.get("strip") and load.get(_key(load, hand) or hand) for load in loads)
        if has_strip or any(side.get("relief") for side in sides):
            for side in sides:
                side.setdefault("method", "c_phi_delta")


def _complete_soil(soil: Fields) -> None:
    for name in ("k", "k_bottom"):
        if (key := _key(soil, name)) and not _is_list(soil[key]):
            soil[key] = [soil[key]]
    if any(_key(soil, name) for name in ("Ka", "K0", "Kp")):
        soil.setdefault("coefficients", "manual")
        _copy(soil, "phi", soil, "K_phi")
        _copy(soil, "delta", soil, "K_delta")


def _complete_stages(item: Fields, count: int) -> None:
    place = f"`{item.get('name', '')}`"
    if "from_stage" in item and "stages" in item:
        raise VoorschriftError(Phrase("{0}: give either `from_stage` or `stages`, not both", place))
    first = item.pop("from_stage", 1)
    numbers = {written: number for number in range(1, count + 1) for written in (number, str(number))}
    if count and (
        isinstance(first, bool) or not isinstance(first, str | int | float) or first not in numbers
    ):
        raise VoorschriftError(
            Phrase("{0}: `from_stage` must be a number from 1 to {1}, not {2}", place, count, shown(first))
        )
    item.setdefault("stages", list(range(numbers[first], count + 1)) if count else [])
    if not _is_list(item["stages"]):
        item["stages"] = [item["stages"]]


def _complete_support(support: Fields, count: int) -> None:
    _complete_stages(support, count)
    stages = support["stages"]
    if _key(support, "spacing"):
        _for_each(support, "EA", "capacity", "prestress")
    if _key(support, "prestress") and _key(support, "prestress_each"):
        raise VoorschriftError(
            Phrase("`{0}`: give either `prestress` or `prestress_each`, not both", support.get("name", ""))
        )
    key = _key(support, "prestress") or _key(support, "prestress_each")
    if key and not _is_list(support[key]) and isinstance(stages, list | tuple) and stages:
        force = support.pop(key)
        first = min(stages) if all(isinstance(each, int | float) for each in stages) else stages[0]
        support["prestress"] = [{"stage": first, key.replace("prestress", "force", 1): force}]


def _for_each(fields: Fields, *names: str) -> None:
    """With a spacing, a force is that of one anchor. One whose unit says otherwise stays, to be refused."""
    for name in names:
        if not (key := _key(fields, name)) or _key(fields, f"{name}_each"):
            continue
        if isinstance(stages := fields[key], list | tuple) and all(isinstance(x, Mapping) for x in stages):
            fields[key] = [dict(stage) for stage in stages]
            for stage in fields[key]:
                _for_each(stage, "force")
        elif not _PER_METRE.search(f"{key} {fields[key]}"):
            fields[key.replace(name, f"{name}_each", 1)] = fields.pop(key)


def _complete_load(load: Fields, count: int) -> None:
    _complete_stages(load, count)
    on_ground = any(_key(load, name) for name in ("left", "right"))
    on_wall = any(_key(load, name) for name in ("force", "moment", "normal"))
    if "kind" not in load and on_ground == on_wall:
        raise VoorschriftError(
            Phrase(
                "load `{0}`: give either `left` or `right`, for a load on the ground, or `force`, "
                "`moment` or `normal`, for one on the wall",
                load.get("name", ""),
            )
        )
    load.setdefault("kind", "surcharge" if on_ground else "on_wall")
    _name_pairs(load, "strip", "distance", "share")
    if _pairs([strip := load.get("strip")]) and not any(_is_list(distance) for distance in strip or ()):
        load["strip"] = [{"distance": distance} for distance in strip or ()]


def _end_profiles(layers: list[Fields], wall: Fields) -> None:
    """What varies over the last layer runs to the toe as entered, also when a rule tries another length."""
    for layer in {str(layer.get("profile", "")): layer for layer in layers}.values():
        _copy(wall, "toe", layer, "bottom")
