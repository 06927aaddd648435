"""A formula as a reader follows it by hand: the case that holds, with its functions written out."""

from collections.abc import Callable
from dataclasses import replace

from voorschrift.columns.flags import notices_at, pick
from voorschrift.engine import tables
from voorschrift.engine.conform import call_arguments
from voorschrift.engine.inputs import is_given
from voorschrift.engine.replacing import frame_with
from voorschrift.reports.document import boxes as b
from voorschrift.reports.document.blocks import Line, plain
from voorschrift.reports.document.boxes import Box
from voorschrift.reports.document.formulas import Known, Phrased, Typesetter
from voorschrift.reports.document.names import Names, in_words
from voorschrift.reports.working.analyses import note_analysis
from voorschrift.reports.working.parts import (
    Aside,
    Working,
    formula_of,
    is_idle_factor,
    is_scalar,
    is_told,
    leaves_of,
    opposite,
)
from voorschrift.reports.working.places import Spot
from voorschrift_dsl.checker.analyses import is_analysis
from voorschrift_dsl.checker.calls import arguments_by_name
from voorschrift_dsl.stack import deep
from voorschrift_dsl.tree import syntax as s
from voorschrift_dsl.tree.printer import Level
from voorschrift_dsl.tree.program import Symbol
from voorschrift_dsl.tree.types import BOOLEAN, Quantity, Record, Slot

_LONGEST_WRITTEN_OUT = 14  # symbols and numbers; a longer function gets a line of its own
_MOST_PARTS = 2000  # of one formula; what follows is given by its value


class Reducer:
    """`stand_in` gives the value that a name goes by, which is another where the name is only an alias."""

    def __init__(self, names: Names, stand_in: Callable[[Symbol], Symbol]) -> None:
        self.names, self.stand_in, self.setter = names, stand_in, Typesetter(names)
        self.working = Working()
        self._room = _MOST_PARTS
        self._signs: dict[str, object] = {}
        self._again: dict[object, s.Expr] = {}

    @deep
    def reduced(self, expr: s.Expr, place: Spot) -> s.Expr:
        self._room -= 1
        if self._room < 0:
            return self.by_value(expr, place)
        match expr:
            case s.Number() | s.Text() | s.Boolean() | s.Name(kind="member" | "builtin" | "word"):
                return expr
            case s.Name(kind="symbol", target=Symbol() as target):
                return self._named(expr, target, place)
            case s.Name() if expr.text in place.standing:
                return place.standing[expr.text]
            case s.Name():
                return Known(expr.span, self.names.own_sign(expr.text, None), place.value(expr))
            case s.Unary():
                return replace(expr, operand=self.reduced(expr.operand, place))
            case s.Binary(operator=s.Word(text="in")):
                return self.by_value(expr, place)
            case s.Binary(operator=s.Word(text="and" | "or" as sign)) if place.holds(expr.left) is (
                sign == "or"
            ):
                return self.reduced(expr.left, place)
            case s.Binary(left=s.Field() as factor, operator=s.Word(text="*")) if is_idle_factor(
                factor, place
            ):
                self.mention(factor.record, place)
                return self.reduced(expr.right, place)
            case s.Binary() if isinstance(expr.type, Quantity) or expr.type is BOOLEAN:
                return replace(
                    expr, left=self.reduced(expr.left, place), right=self.reduced(expr.right, place)
                )
            case s.Relation() if all(is_scalar(operand.type) for operand in expr.operands):
                return replace(expr, operands=[self.reduced(operand, place) for operand in expr.operands])
            case s.If():
                return self._case(expr, place)
            case s.Where():
                return self.reduced(expr.body, self.inside(expr, place))
            case s.Field():
                return self._field(expr, place)
            case s.With():
                return self._replaced(expr, place)
            case s.Solve():
                return self._solved(expr, place)
            case s.Call(function=s.Name(target=Symbol() as callee)):
                return self._applied(expr, callee, place)
            case s.Call():
                return self.builtin(expr, place)
        return self.by_value(expr, place)

    def by_value(self, expr: s.Expr, place: Spot, sign: Box | None = None) -> s.Expr:
        self.working.is_whole = False
        return Known(expr.span, sign, place.value(expr))

    def inside(self, expr: s.Where, place: Spot) -> Spot:
        """A local name that is a symbol gets a line of its own; one that is a word is written out."""
        for binding in expr.bindings:
            name, value = binding.name.text, binding.value
            printed = self.reduced(value, place) if is_scalar(value.type) else None
            if (
                printed
                and not isinstance(printed, Known | s.Number)
                and (sign := self.names.own_sign(name, None))
            ):
                self.working.asides.append(Aside(sign, printed, place.value(value)))
                printed = Known(value.span, sign, place.value(value))
            place = place.binding(name, value, value.type, place, printed)
        return place

    def mention(self, expr: s.Expr, place: Spot) -> Symbol | None:
        """Notes where a record or a list comes from, and gives its name if it has one."""
        expr = place.taken(expr)
        match expr:
            case s.Name(kind="symbol", target=Symbol() as target) if not target.reads.isdisjoint(
                place.replaced
            ):
                self.working.is_whole = False
            case s.Name(kind="symbol", target=Symbol() as target):
                self.working.needs.append(target := self.stand_in(target))
                self.working.sources.append(target)
                return target
            case s.Name(kind="local") if expr.text in place.sources:
                return self.mention(*place.sources[expr.text])
            case s.Name():
                pass
            case s.Field():
                self.mention(expr.record, place)
            case s.Call(function=s.Name(target=Symbol() as callee)):
                self._unwritten(expr, callee, place)
            case s.Call() if is_analysis(expr):
                note_analysis(expr, place, self.working, self.setter, self.reduced)
            case _:
                self.working.is_whole = False
        return None

    def builtin(self, call: s.Call, place: Spot) -> s.Expr:
        name = call.function.text
        if name == "warning":
            return self.reduced(call.arguments[0], place)
        if name in ("error", "given", "text"):
            return Known(call.span, None, place.value(call))
        arguments = [x for x in call.arguments if is_scalar(x.type)]
        if call.item_formula or (len(arguments) < len(call.arguments) and place.is_fixed(call)):
            return self.by_value(call, place)
        options = [] if is_analysis(call) else call.named
        named = [replace(x, value=self.reduced(x.value, place)) for x in options]
        return replace(call, arguments=[self.reduced(x, place) for x in call.arguments], named=named)

    def _named(self, name: s.Name, target: Symbol, place: Spot) -> s.Expr:
        if target.module.is_prelude:
            return Known(name.span, self.names.own_sign(name.last, target.attributes), place.value(name))
        if not target.reads.isdisjoint(place.replaced):
            return self._anew(name, target, place)
        self.working.needs.append(target := self.stand_in(target))
        value = place.value(name) if is_scalar(name.type) else None
        # A constant without a symbol says more as its number than as its label.
        is_constant = isinstance(target.declaration, s.Let) and isinstance(target.declaration.body, s.Number)
        is_bare = value and is_constant and not self.names.has_sign(target)
        return Known(name.span, None if is_bare else self.names.sign(target), value)

    def _anew(self, name: s.Name, target: Symbol, place: Spot) -> s.Expr:
        """Under a `with` a value is not what its own step shows, so it is worked out here."""
        if target in place.replaced:
            return place.replaced[target]
        if target.supplier and pick(is_given(target, place.frame), 0):
            return self._named(name, target.supplier, place)
        formula, value = formula_of(target, place), place.value(name)
        if (target, place.frame) not in self._again:
            inner = replace(place, standing={}, sources={})
            printed = self.reduced(formula, inner) if formula and not target.attributes.detail else None
            if sign := self.names.own_sign(target.declaration.key, target.attributes):
                sign = self.distinct(self.names.unlike_others(sign), (target, place.frame))
                self.working.asides.append(
                    Aside(sign, printed or Known(name.span, None, value), value, self._label(target))
                )
            self._again[target, place.frame] = (
                printed if printed and not sign else Known(name.span, sign, value)
            )
        return self._again[target, place.frame]

    def _label(self, symbol: Symbol) -> Line:
        return self.names.title(symbol) if symbol.label() else ""

    def distinct(self, sign: Box, meaning: object) -> Box:
        """In one formula, one symbol has one meaning."""
        while self._signs.setdefault(b.text_of(sign), meaning) != meaning:
            sign = b.glued(sign, b.upright("′"))
        return sign

    def _case(self, expr: s.If, place: Spot) -> s.Expr:
        holds = place.holds(expr.condition)
        if holds is None and place.is_fixed(expr.condition):
            return self.by_value(expr, place)
        if holds is None:
            return s.If(
                expr.span, *(self.reduced(x, place) for x in (expr.condition, expr.then, expr.otherwise))
            )
        self.note_condition(expr, holds, place)
        return self.reduced(expr.then if holds else expr.otherwise, place)

    def note_condition(self, expr: s.If, holds: bool, place: Spot) -> None:
        """Only a plain comparison of numbers, and none that merely guards against an error."""
        other = expr.otherwise if holds else expr.then
        if isinstance(other, s.Name) and other.text == "inf":
            return
        if any(isinstance(x, s.Name) and x.text in ("error", "warning") for x in s.walk(other)):
            return
        condition = expr.condition
        if not isinstance(condition, s.Relation) or not isinstance(condition.operands[0].type, Quantity):
            return
        is_plain = not any(isinstance(x, s.Call | s.Comprehension | s.With) for x in s.walk(condition))
        if is_plain and (holds or len(condition.operators) == 1):
            operands = [self.reduced(operand, place) for operand in condition.operands]
            signs = condition.operators if holds else [opposite(condition.operators[0])]
            if signs[0].text != "!=" and not all(isinstance(x, s.Number) for x in operands):
                self.working.conditions.append(s.Relation(condition.span, operands, signs))

    def _field(self, expr: s.Field, place: Spot) -> s.Expr:
        name, record = expr.name.text, expr.record
        slot = record.type.fields.get(name) if isinstance(record.type, Record) else None
        owner = self.mention(record, place)
        if owner:
            self.working.fields.append((owner, name))
        sign = self.field_sign(name, slot, owner)
        value = place.value(expr) if is_scalar(expr.type) else None
        # In a loop, one symbol stands for the field of each item.
        is_item = isinstance(record, s.Name) and record.kind == "local" and record.text not in place.sources
        return Known(expr.span, self.distinct(sign, "item" if is_item else (owner, repr(value))), value)

    def field_sign(self, name: str, slot: Slot | None, owner: Symbol | None) -> Box:
        if sign := self.names.field_sign(name, slot):
            is_of_input = owner and isinstance(owner.declaration, s.Input) and self.names.has_sign(owner)
            return self.setter.applied(sign, [self.names.sign(owner)]) if owner and is_of_input else sign
        return in_words(plain(self.names.field_title(name, slot)))

    def _replaced(self, expr: s.With, place: Spot) -> s.Expr:
        targets = [x for binding in expr.bindings if (x := binding.name.target)]
        if not all(is_scalar(x.type) for x in targets):
            return self.by_value(expr, place)
        if place.is_fixed(expr) and not expr.costly and not expr.body.varies:
            printed = {
                x: self.reduced(binding.value, place)
                for x, binding in zip(targets, expr.bindings, strict=True)
            }
            inner = replace(
                place, frame=frame_with(expr, place.frame), replaced={**place.replaced, **printed}
            )
            name = expr.body if isinstance(expr.body, s.Name) else None
            own = (
                formula_of(name.target, inner)
                if name and name.target and name.target not in printed
                else None
            )
            return self.reduced(own or expr.body, inner)
        self.working.is_whole = False
        body = self.reduced(expr.body, replace(place, has_numbers=False))
        if not is_told(body):
            return self.by_value(expr, place)
        parts: list[Box | s.Expr] = [
            self.setter.box(body, Level.ATOM),
            b.glued(b.word(self.names.language.say("with")), b.sign("(", 0, 0)),
        ]
        for target, binding in zip(targets, expr.bindings, strict=False):
            parts += [b.sign(self.names.language.separator, 0, 0.4)] if len(parts) > 2 else []
            parts += [
                b.glued(self.names.sign(self.stand_in(target)), b.sign("=")),
                self.reduced(binding.value, place),
            ]
        return Phrased(expr.span, (*parts, b.sign(")", 0, 0)), place.value(expr), Level.OPEN)

    def _solved(self, expr: s.Solve, place: Spot) -> s.Expr:
        self.working.is_whole = False
        variable = expr.variable
        own = self.names.own_sign(variable.text, None) or b.token("variable", "x")
        sign = self.names.sign(self.stand_in(variable.target)) if variable.target else own
        standing = {**place.standing, variable.text: Known(variable.span, sign, None)}
        condition = self.reduced(expr.condition, replace(place, standing=standing, has_numbers=False))
        if not is_told(condition):
            return self.by_value(expr, place)
        parts = (sign, self.setter.solved_for(expr), self.setter.box(condition))
        return Phrased(expr.span, parts, place.value(expr), Level.OPEN)

    def entered(self, call: s.Call, callee: Symbol, place: Spot) -> Spot:
        """Inside a function, with its parameters standing for the arguments."""
        self.working.rules.append(callee)
        parameters = callee.declared(s.Function).parameters
        written, inner = arguments_by_name(call, parameters), replace(place, standing={}, sources={})
        for parameter in parameters:
            argument = written[parameter.name.text]
            printed = self.reduced(argument, place) if is_scalar(parameter.type) else None
            inner = inner.binding(parameter.name.text, argument, parameter.type, place, printed)
        return inner

    def _applied(self, call: s.Call, callee: Symbol, place: Spot) -> s.Expr:
        declaration, value = callee.declaration, place.value(call)
        if isinstance(declaration, s.Function) and declaration.body and not callee.attributes.detail:
            sign = self.distinct(self.names.sign(callee), repr(value)) if callee.attributes.symbol else None
            body = self.reduced(declaration.body, self.entered(call, callee, place))
            if isinstance(body, Known) and not body.sign:
                self.working.unwritten.append(callee)
                return Known(call.span, self.names.sign(callee), value)
            is_short = 1 < len(list(leaves_of(body))) <= _LONGEST_WRITTEN_OUT
            if is_short or not sign:
                return body
            self.working.asides.append(Aside(sign, body, value, self._label(callee)))
            return Known(call.span, sign, value)
        arguments = self._unwritten(call, callee, place)
        if not self.names.has_sign(callee) or not arguments:
            return Known(call.span, self.names.sign(callee), value)
        head = s.Name(call.span, "")
        applied = s.Call(call.span, head, arguments, [])
        return Phrased(call.span, (self.names.sign(callee), applied), value)

    def _unwritten(self, call: s.Call, callee: Symbol, place: Spot) -> list[s.Expr]:
        """A table, a model, or a function that is no formula. Gives the arguments that are numbers."""
        working, declaration = self.working, callee.declaration
        working.rules.append(callee)
        if isinstance(declaration, s.Table) and place.is_fixed(call):
            keys = [*call_arguments(call, declaration, place.frame).values()]
            reached = {
                x.span for x in notices_at(tables.look_up(declaration, keys, call.span, trace=True).flags, 0)
            }
            known = working.rows.get(callee, [])
            working.rows[callee] = [row for row in declaration.rows if row.span in reached or row in known]
        else:
            working.unwritten.append(callee)
            working.is_whole &= callee.module.is_prelude
        arguments = [*call.arguments, *(option.value for option in call.named)]
        for argument in arguments:
            if isinstance(argument, s.Name | s.Field) and not is_scalar(argument.type):
                self.mention(argument, place)
            elif not is_scalar(argument.type):
                working.is_whole = False
        return [
            self.reduced(argument, place) for argument in arguments if isinstance(argument.type, Quantity)
        ]
