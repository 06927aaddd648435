"""For a model with files of its own: its hooks, and the readers that the core uses for designs."""

from pathlib import Path

from voorschrift.plugins.hooks import design_files, reader
from voorschrift.readers import limits
from voorschrift.readers.cells import Cells, DesignTable, Stated, Unreadable, split_header, starts_as_number
from voorschrift.readers.to_cells.documents import read_json, read_toml, read_yaml
from voorschrift.readers.to_cells.point_tables import Row, Rows, read_rows, with_units
from voorschrift.readers.to_cells.records import from_records
from voorschrift.readers.to_values.scalars import quantity_validator, shown
from voorschrift.readers.written_numbers import DecimalMark
from voorschrift.readers.written_units import recased, written_unit
from voorschrift_dsl.text.diagnostics import VoorschriftError
from voorschrift_dsl.text.spelling import listing
from voorschrift_dsl.text.textfile import admitted, files_read, read_text
from voorschrift_dsl.tree.units import UnitError, parse_unit

__all__ = [
    "Cells",
    "DecimalMark",
    "DesignTable",
    "Row",
    "Rows",
    "Stated",
    "UnitError",
    "Unreadable",
    "VoorschriftError",
    "design_files",
    "files_read",
    "from_records",
    "limits",
    "listing",
    "parse_unit",
    "quantity_validator",
    "read_json",
    "read_rows",
    "read_text",
    "read_toml",
    "read_yaml",
    "reader",
    "recased",
    "resolve_path",
    "shown",
    "split_header",
    "starts_as_number",
    "with_units",
    "written_unit",
]


def resolve_path(written: object, folder: Path) -> Path:
    """A design that was written on Windows must open elsewhere too."""
    return admitted(folder / str(written).strip().replace("\\", "/"))
