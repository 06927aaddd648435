"""The value of an input: from the design, from the ruleset that uses this one, or its default."""

from voorschrift.columns import decimals
from voorschrift.columns.data import Column, choose
from voorschrift.columns.flags import FAULTS, LACKS, Array, Flags, Kind, Notice, flag, rows_with, with_fault
from voorschrift.engine.conform import conform, evaluate_as
from voorschrift.engine.frame import Frame
from voorschrift.engine.whole import whole
from voorschrift_dsl.text.phrases import Phrase
from voorschrift_dsl.tree.program import Symbol
from voorschrift_dsl.tree.types import Quantity


def input_value(symbol: Symbol, frame: Frame, assumptions: Flags) -> Column:
    supplied = _supplied(symbol, frame)
    if symbol.module.parent:
        # The reader knows only the range of the outermost declaration.
        supplied = _within_range(supplied, symbol)
    default = symbol.attributes.default
    if not default:
        return supplied.flagged(assumptions)
    given = ~rows_with(supplied.flags, _left_out_kinds(symbol))
    if given.all():
        return supplied
    # What an input with a default assumes, it assumes of that default.
    fallback = _within_range(evaluate_as(default, symbol.type, frame), symbol)
    return choose(given, supplied, fallback.flagged(assumptions))


def is_given(symbol: Symbol, frame: Frame) -> Array:
    """Where the input has a value that is not its own default."""
    as_it_stands = symbol in frame.all_replaced or not symbol.attributes.default
    return ~rows_with((frame.value(symbol) if as_it_stands else _supplied(symbol, frame)).flags, LACKS)


def _left_out_kinds(symbol: Symbol) -> tuple[Kind, ...]:
    # An input that the using ruleset requires is not made optional by a default further in.
    return ("absent",) if symbol.supplier else LACKS


def _supplied(symbol: Symbol, frame: Frame) -> Column:
    if symbol.supplier:
        return conform(frame.value(symbol.supplier), symbol.type, frame)
    designs, key = frame.run.designs, symbol.design_key
    supplied = designs.inputs[key]
    lack = Notice("missing", Phrase("input `{0}` is missing", key))
    if symbol.attributes.optional:
        lack = Notice("absent", Phrase("input `{0}` is needed here, but not given", key))
    # A design that could not be read is not computed: models skip the rows that are in fault.
    unreadable = {notice: mark for notice, mark in designs.flags.items() if notice.kind in FAULTS}
    return frame.from_designs(supplied.column.flagged(unreadable, flag(lack, ~supplied.given)))


def _within_range(column: Column, symbol: Symbol) -> Column:
    if symbol.slot and symbol.slot.whole:
        column = whole(column, symbol.name, symbol.declaration.name.span)
    if not symbol.slot or not symbol.slot.range or not isinstance(symbol.type, Quantity):
        return column
    unit, (lower, upper) = symbol.type.unit, symbol.slot.range
    outside = decimals.outside(column.array, unit.to_base(lower), unit.to_base(upper))
    if not outside.any():
        return column
    text = Phrase("{} lies outside the range {0} .. {1} {2}", f"{lower:g}", f"{upper:g}", unit.text).strip()
    span = symbol.declaration.name.span
    return Column(column.data, with_fault(column.flags, outside, text, span, unit.from_base(column.array)))
