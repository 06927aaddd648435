"""A blank portfolio as a workbook: a column for each input, with its unit, its help and its choices."""

import io
from collections.abc import Iterator, Mapping
from typing import Any

import xlsxwriter
from xlsxwriter.utility import xl_range_abs

from voorschrift.reports.blank.inputs import description, first_values
from voorschrift.reports.blank.toml_file import toml_value
from voorschrift.reports.wording.language import Language
from voorschrift_dsl.tree.literals import Data
from voorschrift_dsl.tree.program import Program
from voorschrift_dsl.tree.types import BOOLEAN, OPAQUE, Choice, Quantity, Record, Slot

_ROWS = 2_000  # that get the help and the drop-down lists
_LONGEST_HELP = 255
_MOST_FIELDS = 6  # a larger record stands in one cell


def blank_workbook(program: Program, sample: Mapping[str, Data], language: Language) -> bytes:
    columns = [
        column
        for key, symbol in program.design_inputs.items()
        if symbol.slot
        for column in _columns(key, symbol.slot, first_values(key, symbol.slot, sample))
    ]
    columns.sort(key=lambda column: column[2] is None)
    content = io.BytesIO()
    with xlsxwriter.Workbook(content, {"in_memory": True}) as book:
        sheet, lists = book.add_worksheet(language.say("designs")), book.add_worksheet("lists")
        lists.hide()
        # Excel makes a date of 14-1 and of 1/3000, unless the cell is for text.
        as_text = book.add_format({"num_format": "@"})
        needed, optional = (book.add_format({"bold": True, "bg_color": x}) for x in ("#D6E4F5", "#EEF0F2"))
        sheet.set_column(0, 0, 16, as_text)
        sheet.write_string(0, 0, "id", needed)
        sheet.write_string(1, 0, language.say("example"), as_text)
        for at, (key, slot, value) in enumerate(columns, 1):
            unit = slot.type.unit if isinstance(slot.type, Quantity) else None
            header = f"{key} [{unit.text}]" if unit and unit.text and not unit.parameters else key
            is_fraction = unit and not unit.text and slot.range and slot.range[1] < 1
            style = as_text if unit is None or is_fraction else None
            sheet.set_column(at, at, max(len(header) + 3, 12), style)
            sheet.write_string(0, at, header, optional if value is None else needed)
            if isinstance(value, float) and abs(value) < float("inf"):
                sheet.write_number(1, at, value)
            elif value is not None:
                sheet.write_string(1, at, value if isinstance(value, str) else toml_value(value), style)
            sheet.data_validation(1, at, _ROWS, at, _validation(slot, at, lists, language))
        sheet.freeze_panes(1, 1)
    return content.getvalue()


def _columns(key: str, slot: Slot, values: Mapping[str, Data]) -> Iterator[tuple[str, Slot, Data | None]]:
    whole = values.get(key)
    fields = slot.type.fields if isinstance(slot.type, Record) else {}
    is_given_by_field = any(name != key for name in values)
    if not is_given_by_field and not (isinstance(whole, dict) and 0 < len(fields) <= _MOST_FIELDS):
        yield key, slot, whole
        return
    if whole is not None and not isinstance(whole, dict):
        yield key, slot, whole
    parts = {f"{key}.{name}": part for name, part in whole.items()} if isinstance(whole, dict) else {}
    for name, inner in fields.items():
        path = f"{key}.{name}"
        own = {x: value for x, value in (parts | dict(values)).items() if f"{x}.".startswith(f"{path}.")}
        if own or (inner.type is not OPAQUE and len(fields) <= _MOST_FIELDS):
            yield from _columns(path, inner, own)


def _validation(slot: Slot, at: int, lists: Any, language: Language) -> dict[str, Any]:
    rule: dict[str, Any] = {"validate": "any", "input_message": description(slot, language)[:_LONGEST_HELP]}
    answers = [language.say("yes"), language.say("no")] if slot.type is BOOLEAN else []
    if members := list(slot.type.members) if isinstance(slot.type, Choice) else answers:
        for row, member in enumerate(members):
            lists.write_string(row, at, member)
        rule |= {"validate": "list", "source": f"=lists!{xl_range_abs(0, at, len(members) - 1, at)}"}
    return rule
