"""Design files with keys and values: TOML and JSON."""

import json
import tomllib
from collections.abc import Mapping
from pathlib import Path
from typing import Any

from voorschrift.readers.cells import DesignTable
from voorschrift.readers.sources import from_records
from voorschrift_dsl.diagnostics import VoorschriftError
from voorschrift_dsl.textfile import read_text


def read_toml(path: Path) -> DesignTable:
    try:
        return _designs(tomllib.loads(read_text(path)), path)
    except (ValueError, RecursionError) as error:
        hint = 'text, and a number with a unit, stand in quotes: "120 kN/m"'
        raise VoorschriftError(f"{path}: not valid TOML: {error}; {hint}") from None


def read_json(path: Path) -> DesignTable:
    try:
        return _designs(json.loads(read_text(path), object_pairs_hook=_each_key_once), path)
    except (ValueError, RecursionError) as error:
        raise VoorschriftError(f"{path}: not valid JSON: {error}") from None


def _each_key_once(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    mapping: dict[str, Any] = {}
    for key, value in pairs:
        if key in mapping:
            raise ValueError(f"`{key}` is given twice")
        mapping[key] = value
    return mapping


def _designs(document: object, path: Path) -> DesignTable:
    if isinstance(document, Mapping):
        return from_records([{"id": path.stem, **document}], str(path), lambda row: str(path), path.parent)
    if isinstance(document, list) and all(isinstance(each, Mapping) for each in document):
        return from_records(document, str(path), lambda row: f"{path}, design {row + 1}", path.parent)
    raise VoorschriftError(f"{path}: expected the inputs of a design as keys, or a list of such designs")
