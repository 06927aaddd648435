"""Design files with keys and values: TOML, JSON and YAML."""

from collections.abc import Callable, Mapping
from pathlib import Path
from typing import Any

from voorschrift.readers import limits
from voorschrift.readers.cells import DesignTable
from voorschrift.readers.to_cells.records import from_records
from voorschrift.readers.to_grid.toml_and_json import parse_json, parse_toml
from voorschrift_dsl.text.diagnostics import VoorschriftError
from voorschrift_dsl.text.phrases import Phrase
from voorschrift_dsl.text.textfile import read_text


def read_toml(path: Path) -> DesignTable:
    return _designs(path, parse_toml, limits.DOCUMENT_BYTES)


def read_json(path: Path) -> DesignTable:
    return _designs(path, parse_json, limits.JSON_BYTES)


def read_yaml(path: Path) -> DesignTable:
    from voorschrift.readers.to_grid.yaml_documents import yaml_documents

    def parse(text: str) -> Any:
        documents = yaml_documents(text)
        return documents[0] if len(documents) == 1 else documents

    return _designs(path, parse, limits.DOCUMENT_BYTES)


def _designs(path: Path, parse: Callable[[str], Any], limit: int) -> DesignTable:
    try:
        document = parse(read_text(path, limit))
    except ValueError as error:
        raise VoorschriftError(f"{path}: {error}") from None
    if isinstance(document, Mapping):
        return from_records([{"id": path.stem, **document}], str(path), lambda row: str(path), path.parent)
    if isinstance(document, list) and all(isinstance(each, Mapping) for each in document):
        return from_records(
            document, str(path), lambda row: Phrase("{0}, design {1}", path, row + 1), path.parent
        )
    raise VoorschriftError(f"{path}: expected the inputs of a design as keys, or a list of such designs")
