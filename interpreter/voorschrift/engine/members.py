"""A text that stands for a member of a choice is one, or a fault."""

from dataclasses import replace

from voorschrift.columns.data import Column
from voorschrift.columns.flags import with_fault
from voorschrift_dsl.text.phrases import Phrase
from voorschrift_dsl.text.source import Span
from voorschrift_dsl.tree.types import Choice, ListOf, Record, Type


def as_members(column: Column, type_: Type, span: Span) -> Column:
    if column.data is None:
        return column
    match type_:
        case Choice(name, members):
            strangers = column.coded.places_in(members) < 0
            text = Phrase("`{}` is no member of `{0}`", name)
            return Column(
                column.data, with_fault(column.flags, strangers, text, span, column.coded.objects())
            )
        case ListOf(item):
            return Column(
                replace(column.lists, items=as_members(column.lists.items, item, span)), column.flags
            )
        case Record(slots):
            fields = {name: as_members(x, slots[name].type, span) for name, x in column.fields.items()}
            return Column(fields, column.flags)
    return column
