"""The layout of expressions. Parts are made in the order of the text, since they take its comments along."""

from collections.abc import Callable, Sequence
from typing import TypeVar

from voorschrift_dsl.formatter.comments import Comments
from voorschrift_dsl.formatter.page import Gap, Group, Indent, Part, Prose
from voorschrift_dsl.stack import deep
from voorschrift_dsl.tree import syntax as s
from voorschrift_dsl.tree.literals import amount
from voorschrift_dsl.tree.printer import Level, expression_text, is_fraction, level, operand_levels

Item = TypeVar("Item", bound=s.Node)
_WIDEST_CLAUSES = 80  # on a longer line, the eye must search for `else` and `where`
_SELF_BRACKETED = (s.ListLiteral, s.Comprehension, s.RecordLiteral)


class Formulas:
    def __init__(self, comments: Comments) -> None:
        self.comments = comments
        self.gap = comments.gap

    def body(self, expr: s.Expr) -> Part:
        """What follows `=` or `:`: on the same line, or else as a block below it."""
        gap = self.gap(expr.span.start)
        if isinstance(expr, s.If) and isinstance(expr.otherwise, s.If):
            return Group(Indent(4, [gap, self._cases(expr, None)]))
        return Group(Indent(4, [gap, self.expr(expr, hang=0)]))

    @deep
    def expr(self, expr: s.Expr, needs: Level = Level.WHERE, *, hang: int = 2) -> Part:
        """`hang` indents the lines after the first, unless the expression starts a line itself."""
        return self._in_brackets(expr) if level(expr) < needs else self._own(expr, hang)

    def _operand(self, expr: s.Expr, needs: Level) -> Part:
        """Brackets that the author put in to help the reader stay."""
        if level(expr) < Level.ATOM and self.comments.is_bracketed(expr.span):
            return self._in_brackets(expr)
        return self.expr(expr, needs)

    def _in_brackets(self, expr: s.Expr) -> Part:
        if isinstance(expr, s.With):
            return ["(", self._own(expr, 2), ")"]
        inside = Indent(2, [self.gap(expr.span.start, ""), self._own(expr, 0)])
        return Group(["(", inside, Gap(""), ")"])

    def _own(self, expr: s.Expr, hang: int) -> Part:
        match expr:
            case s.Text():
                return Indent(hang, Prose(expr.value))
            case s.Field():
                return [self.expr(expr.record, Level.ATOM), f".{expr.name.text}"]
            case s.Unary():
                return [expr.operator.text.replace("not", "not "), self._operand(expr.operand, level(expr))]
            case s.Binary():
                return self._binary(expr, hang)
            case s.Relation():
                first = self._operand(expr.operands[0], Level.SUM)
                steps = zip(expr.operators, expr.operands[1:], strict=True)
                return Group([first, Indent(hang, [self._step(op, x, Level.SUM) for op, x in steps])])
            case s.If():
                return Indent(hang, self._cases(expr, " "))
            case s.Call():
                return self._call(expr)
            case s.ListLiteral():
                filled = all(amount(item) or isinstance(item, s.Name) for item in expr.items)
                return self.listed("[]", expr.items, self._item, expr.span.end, filled=filled)
            case s.OptionalItem():
                item, gap = self.expr(expr.item, Level.OR), self.gap(expr.condition.span.start)
                return Group([item, Indent(2, [gap, "if ", self.expr(expr.condition, Level.OR)])])
            case s.Comprehension():
                return self._comprehension(expr)
            case s.RecordLiteral():
                items: list[s.Expr | s.Binding] = [*filter(None, [expr.base]), *expr.bindings]
                return self.listed("{}", items, self._field, expr.span.end)
            case s.With():
                body = self.expr(expr.body, Level.ATOM)
                return [body, " with ", self.listed("()", expr.bindings, self.binding, expr.span.end)]
            case s.Where():
                body, gap = self.expr(expr.body, hang=hang), self.gap(expr.bindings[0].span.start)
                bindings = self.listed("()", expr.bindings, self.binding, expr.span.end)
                return Group([body, Indent(hang, [gap, "where ", bindings])], _WIDEST_CLAUSES)
            case s.Solve():
                head: list[Part] = [f"solve {expr.variable.text} in ", self.bounds(expr.lower, expr.upper)]
                head += [" within ", self.expr(expr.within, Level.SUM)] if expr.within else []
                gap = self.gap(expr.condition.span.start)
                return Group([head, ":", Indent(2, [gap, self.expr(expr.condition, Level.OPEN, hang=0)])])
        return expression_text(expr)

    def _step(self, operator: s.Word, operand: s.Expr, needs: Level) -> Part:
        return [self.gap(operand.span.start), f"{operator.text} ", self._operand(operand, needs)]

    def _binary(self, expr: s.Binary, hang: int) -> Part:
        left, right = operand_levels(expr)
        if expr.operator.text == "^" or is_fraction(expr):
            return [self._operand(expr.left, left), expr.operator.text, self._operand(expr.right, right)]
        chain = [expr]
        while isinstance(inner := chain[-1].left, s.Binary) and level(inner) == level(expr) == left:
            if self.comments.is_bracketed(inner.span):
                break
            chain.append(inner)
        first = self._operand(chain[-1].left, left)
        steps = [self._step(link.operator, link.right, right) for link in reversed(chain)]
        # A sum gets a line for each term; a product fills its lines.
        return Group([first, Indent(hang, [*map(Group, steps)] if level(expr) is Level.PRODUCT else steps)])

    def _cases(self, expr: s.If, flat: str | None) -> Part:
        parts: list[Part] = []
        case: s.Expr = expr
        while isinstance(case, s.If):
            condition, gap = self.expr(case.condition, Level.OR, hang=4), self.gap(case.then.span.start)
            parts.append(Group(["if ", condition, Indent(2, [gap, "then ", self.expr(case.then, Level.OR)])]))
            case = case.otherwise
            parts += [self.gap(case.span.start, flat), "else "]
        return Group([parts, self.expr(case, Level.OPEN)], _WIDEST_CLAUSES)

    def _call(self, call: s.Call) -> Part:
        if len(call.arguments) == 1 and not call.named and isinstance(call.arguments[0], _SELF_BRACKETED):
            return [call.function.text, "(", self.expr(call.arguments[0]), ")"]
        arguments: list[s.Expr | s.Binding] = [*call.arguments, *call.named]
        return [call.function.text, self.listed("()", arguments, self._item, call.span.end)]

    def _comprehension(self, expr: s.Comprehension) -> Part:
        parts: list[Part] = [self.gap(expr.item.span.start, ""), self.expr(expr.item, hang=0)]
        for loop in expr.loops:
            parts += [self.gap(loop.span.start), self.loop(loop)]
        return Group(["[", Indent(2, parts), self.gap(expr.span.end, ""), "]"])

    def loop(self, loop: s.Loop) -> Part:
        parts: list[Part] = [f"for {' at '.join(loop.names)} in ", self.expr(loop.items, Level.OR)]
        if loop.condition:
            parts += [self.gap(loop.condition.span.start), "if ", self.expr(loop.condition, Level.OR)]
        return parts

    def _item(self, item: s.Expr | s.Binding) -> Part:
        return self.binding(item) if isinstance(item, s.Binding) else self.expr(item)

    def _field(self, item: s.Expr | s.Binding) -> Part:
        return self.binding(item) if isinstance(item, s.Binding) else ["...", self.expr(item, Level.ATOM)]

    def binding(self, binding: s.Binding) -> Part:
        return [f"{binding.name.text} = ", self.expr(binding.value)]

    def bounds(self, lower: s.Expr, upper: s.Expr) -> Part:
        return [self.expr(lower, Level.SUM), " .. ", self.expr(upper, Level.SUM)]

    def listed(
        self,
        brackets: str,
        items: Sequence[Item],
        show: Callable[[Item], Part],
        end: int,
        filled: bool = False,
    ) -> Part:
        """On one line, or with a line for each item; short items fill their lines."""
        if not items:
            return brackets
        parts: list[Part] = [self.gap(items[0].span.start, ""), show(items[0])]
        for item in items[1:]:
            step: Part = [self.gap(item.span.start, ", ", ","), show(item)]
            parts.append(Group(step) if filled else step)
        return Group([brackets[0], Indent(2, parts), self.gap(end, "", ","), brackets[1]])
