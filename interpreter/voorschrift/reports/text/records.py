"""Records as text, with a column for each field."""

from voorschrift.columns.plain import Value
from voorschrift.engine.results import Result, Results
from voorschrift.reports.text.layout import aligned, bold
from voorschrift.reports.wording.numbers import value_text
from voorschrift_dsl.text.source import printable
from voorschrift_dsl.tree.types import Record

MOST_ROWS = 1000


def item_lines(value: Value, record: Record, indent: str, most: int) -> list[str]:
    ends = most // 6
    items = value.value if len(value.value) <= most else value.value[:ends] + value.value[-ends:]
    units = {name: unit if isinstance(unit, str) else "" for name, unit in value.unit.items()}
    header = [bold(f"{name} [{units[name]}]" if units[name] else name) for name in record.fields]
    rows = [
        [
            value_text(Value(item[n], "" if units[n] else value.unit[n], x.type))
            for n, x in record.fields.items()
        ]
        for item in items
    ]
    lines = aligned([header, *rows], indent=indent + "  ")
    if left_out := len(value.value) - len(items):
        remedy = "--format json" if most == MOST_ROWS else "`eval`"
        lines.insert(1 + len(items) // 2, f"{indent}  ... {left_out:,} more; {remedy} gives them all")
    return lines


def alike_records(results: Results) -> list[str]:
    """Several values of one declared record, as the extremes of an envelope, are too wide for one row."""
    types = {
        name: x.type for name, x in results.required.items() if isinstance(x.type, Record) and x.type.name
    }
    first = next(iter(types.values()), None)
    names = [name for name, type_ in types.items() if type_ is first]
    return names if len(names) > 1 else []


def stacked_lines(results: Results, shown: list[Result]) -> list[str]:
    """A row for each design and each of those values."""
    names = alike_records(results)
    found = [(x.id, name, x.values[name]) for x in shown for name in names if name in x.values]
    if not found:
        return []
    record = found[0][2].type
    assert isinstance(record, Record)
    rows = [
        [
            printable(id_),
            name,
            *(value_text(Value(x.value[n], x.unit[n], slot.type)) for n, slot in record.fields.items()),
        ]
        for id_, name, x in found
    ]
    return ["", *aligned([[*map(bold, ["id", "value", *record.fields])], *rows], indent="")]
