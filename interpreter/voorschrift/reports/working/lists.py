"""A sum, a greatest or a least over a list, with its numbers written out."""

from functools import reduce

from voorschrift.columns.plain import Value, value_at
from voorschrift.reports.document.formulas import Expanded, Known
from voorschrift.reports.document.values import inline, items_of, leaves
from voorschrift.reports.working.formula import Reducer
from voorschrift.reports.working.parts import Aside, is_told
from voorschrift.reports.working.places import Spot
from voorschrift_dsl.tree import syntax as s
from voorschrift_dsl.tree.types import TEXT, ListOf, Quantity, Record

_OPERATORS = {"sum": "+", "product": "*"}
_MOST_TERMS = 16


class ListReducer(Reducer):
    def builtin(self, call: s.Call, place: Spot) -> s.Expr:
        name = call.function.text
        is_over_list = len(call.arguments) == 1 and isinstance(call.arguments[0].type, ListOf)
        if name not in (*_OPERATORS, "max", "min") or not is_over_list or call.named:
            return super().builtin(call, place)
        listed = place.taken(call.arguments[0])
        whole = place.value(listed)
        if not whole or not whole.value or None in whole.value or not isinstance(call.type, Quantity):
            return self.by_value(call, place)
        values = items_of(whole)
        terms: list[s.Expr] = [Known(call.span, None, value) for value in values]
        if isinstance(listed, s.ListLiteral):
            kept = [x for x in listed.items if not isinstance(x, s.OptionalItem) or place.holds(x.condition)]
            terms = [self.reduced(x.item if isinstance(x, s.OptionalItem) else x, place) for x in kept]
            return _combined(call, terms) if len(terms) <= _MOST_TERMS else self.by_value(call, place)
        general = None
        if isinstance(listed, s.Comprehension):
            general = self._looped(name, listed, values, terms, place)
        else:
            self.mention(listed, place)
        symbols = s.Call(call.span, call.function, [general], []) if general else None
        numbers = (
            _combined(call, terms) if len(terms) <= _MOST_TERMS else Known(call.span, None, place.value(call))
        )
        return Expanded(call.span, symbols, numbers)

    def _looped(
        self, name: str, each: s.Comprehension, values: list[Value], terms: list[s.Expr], place: Spot
    ) -> s.Expr | None:
        """Works out the terms of a sum, or the item that governs. Gives the formula of one item."""
        for loop in each.loops[:1]:
            self.mention(loop.items, place)
        items = place.items(each)
        if name not in _OPERATORS:
            at = (max if name == "max" else min)(range(len(values)), key=lambda at: values[at].value)
            self.working.item = self.item_name(each, items.at(at)) if len(values) > 1 else ""
            if each.item.costly:
                return self._unfollowed()
            general = self.reduced(each.item, items.at(at))
            if not isinstance(general, Known):
                self.working.asides.append(Aside(None, general, values[at]))
        elif each.item.costly or len(values) > _MOST_TERMS:
            return self._unfollowed()
        else:
            terms[:] = [self.reduced(each.item, items.at(at)) for at in range(len(values))]
            general = terms[0]
            if len({self.setter.box(term) for term in terms}) > 1:
                return None
        is_filtered = any(loop.condition for loop in each.loops)
        says_nothing = isinstance(general, Known) and (is_filtered or not general.sign)
        return None if says_nothing or not is_told(general) else general

    def _unfollowed(self) -> s.Expr | None:
        self.working.is_whole = False
        return None

    def item_name(self, each: s.Comprehension, place: Spot) -> str:
        """By its name, or else by the texts that it has."""
        found: list[str] = []
        for loop in each.loops:
            type_ = loop.items.type.item if isinstance(loop.items.type, ListOf) else None
            if isinstance(type_, Record) or (type_ and not isinstance(type_, Quantity | ListOf)):
                item = value_at(place.frame.local(loop.variable.text), type_, 0, place.units)
                parts = [x for x in leaves(item, self.names) if len(x.path) <= 1 and x.value.value]
                named = [x for x in parts if x.path in (("name",), ())] or [
                    x for x in parts if x.value.type is TEXT
                ]
                found += [inline(x.value, self.names) for x in named[:3]]
        return ", ".join(found)


def _combined(call: s.Call, terms: list[s.Expr]) -> s.Expr:
    if operator := _OPERATORS.get(call.function.text):
        return reduce(
            lambda left, right: s.Binary(call.span, left, s.Word(call.span, operator), right), terms
        )
    return s.Call(call.span, call.function, terms, []) if len(terms) > 1 else terms[0]
