"""Readers for the records that the prelude declares `native`.

The prelude file `x.vrs` has its reader in the module `x` here. Its `read(value, record, folder)` takes
what a design gives for the record of that name, such as a path, and returns the record's fields as a
design would write them. It raises `VoorschriftError` for what it cannot read.
"""

from collections.abc import Mapping
from importlib import import_module
from pathlib import Path
from typing import Any

from voorschrift_dsl.types import Record


def read_format(value: Any, record: Record, folder: Path) -> Mapping[str, Any]:
    fields: Mapping[str, Any] = import_module(f"{__name__}.{record.format}").read(value, record.name, folder)
    return fields


def resolve_path(written: object, folder: Path) -> Path:
    """A design that was written on Windows must open elsewhere too."""
    return folder / str(written).strip().replace("\\", "/")
