"""An expression of the tree as a formula: in symbols, or with the numbers of one step filled in."""

from collections.abc import Iterator
from dataclasses import dataclass, replace

from voorschrift.columns.plain import Value
from voorschrift.engine.explanation import Step
from voorschrift.reports.html import boxes as b
from voorschrift.reports.html.boxes import Box
from voorschrift.reports.html.notation import name_box, number_box
from voorschrift.reports.wording.language import DIGITS, Language
from voorschrift.reports.wording.numbers import number_text, telling_digits
from voorschrift_dsl.stack import deep
from voorschrift_dsl.tree import syntax as s
from voorschrift_dsl.tree.printer import Level, level, operand_levels
from voorschrift_dsl.tree.types import TEXT, Quantity

SIGNS = {"<=": "≤", ">=": "≥", "==": "=", "!=": "≠", "-": "−", "*": "·", "in": "∈"}
_BRACKETS = {"abs": "||", "floor": "⌊⌋", "ceil": "⌈⌉"}
_MOST_ITEMS = 40

Bound = tuple[Box, Level]  # with how tightly it binds


def scalar_box(value: Value, language: Language, digits: int = DIGITS) -> Box:
    if isinstance(value.value, bool):
        return b.upright(language.say("yes") if value.value else language.say("no"))
    if isinstance(value.value, float):
        return number_box(number_text(value.value, digits), value.unit, language)
    return b.token("mtext", f"“{value.value}”") if value.type is TEXT else b.upright(str(value.value))


def outcome_of(condition: s.Expr, step: Step | None) -> bool | None:
    known = step.numbers.get(condition) if step else None
    return step.branches.get(condition, known.value if known else None) if step else None


def without_locals(expr: s.Expr, step: Step) -> s.Expr:
    """The body of a `where` whose names follow as steps of their own."""
    while isinstance(expr, s.Where) and any(part.formula is expr.bindings[0].value for part in step.steps):
        expr = expr.body
    return expr


def taken_part(expr: s.Expr, step: Step) -> s.Expr:
    """What is left of a formula in the case that holds."""
    expr = without_locals(expr, step)
    if isinstance(expr, s.If) and (holds := outcome_of(expr.condition, step)) is not None:
        return taken_part(expr.then if holds else expr.otherwise, step)
    return expr


@dataclass(frozen=True)
class Typesetter:
    """With a `step`, the cases that it passed over are marked; `filled`, they are left out."""

    language: Language
    step: Step | None = None
    filled: bool = False
    digits: int = DIGITS
    is_flat: bool = False  # in an exponent or a cell, a fraction goes on the line
    tells_apart: bool = True  # the sides of a solved equation differ only by noise

    @deep
    def box(self, expr: s.Expr, needs: Level = Level.WHERE) -> Box:
        box, binds = self._bound(expr)
        return box if binds >= needs else b.fenced(box)

    def bindings(self, bindings: list[s.Binding]) -> list[Box]:
        return [b.row(b.glued(name_box(x.name.text), b.sign("=")), self.box(x.value)) for x in bindings]

    def applied(self, name: str, arguments: list[Box]) -> Box:
        head = name_box(name)
        if name == "Phi_inv":
            head = b.scripted("msup", name_box("Phi"), b.token("mn", "−1"))
        elif name == "log10":
            head = b.scripted("msub", b.upright("log"), b.token("mn", "10"))
        return b.glued(head, b.fenced(self._listed(arguments)))

    def facts(self, condition: s.Expr) -> list[Box] | None:
        """What a condition found, if it read no number. Filled in, it would say `not no and yes`."""
        known = dict(self._known(condition))
        if any(isinstance(value.value, float) for value in known.values()):
            return None
        return [
            b.row(b.glued(self.box(part), b.sign("=")), scalar_box(value, self.language))
            for part, value in known.items()
            if value.value is not None
        ]

    def _known(self, node: s.Node) -> Iterator[tuple[s.Expr, Value]]:
        if self.step and isinstance(node, s.Expr) and node in self.step.numbers:
            yield node, self.step.numbers[node]
        else:
            for child in s.children(node):
                yield from self._known(child)

    def _listed(self, boxes: list[Box]) -> Box:
        return b.listed(boxes, self.language.separator)

    def _bound(self, expr: s.Expr) -> Bound:
        if self.filled and self.step and (filled := self._filled(expr, self.step)):
            return filled
        match expr:
            case s.Number():
                return self._number(expr.text, expr.written_unit.text if expr.written_unit else "")
            case s.Binary():
                return self._binary(expr)
            case s.Call():
                return self._call(expr)
        return self._form(expr), level(expr)

    def _filled(self, expr: s.Expr, step: Step) -> Bound | None:
        if (taken := taken_part(expr, step)) is not expr:
            return self._bound(taken)
        value = step.numbers.get(expr)
        shows_arguments = isinstance(expr, s.Call) and step.formula and expr is taken_part(step.formula, step)
        if value and value.value is not None and not shows_arguments:
            if isinstance(value.value, float):
                return self._number(number_text(value.value, self.digits), value.unit)
            return scalar_box(value, self.language), Level.ATOM
        if expr is step.formula and step.origin != "random" and isinstance(expr, s.With | s.Solve):
            return self._bound(expr.body if isinstance(expr, s.With) else expr.condition)
        return None

    def _number(self, text: str, unit: str) -> Bound:
        is_plain = not unit and "e" not in text.lower()
        binds = Level.SUM if text.startswith("-") else Level.ATOM if is_plain else Level.SIGN
        return number_box(text, unit, self.language), binds

    def _binary(self, expr: s.Binary) -> Bound:
        operator, (left, right) = expr.operator.text, operand_levels(expr)
        if operator == "^":
            exponent = replace(self, is_flat=True).box(expr.right)
            return b.scripted("msup", self.box(expr.left, left), exponent), Level.POWER
        if operator == "/":
            return self._quotient(expr)
        words = {"and": self.language.say("and"), "or": self.language.say("or")}
        between = b.word(words[operator]) if operator in words else b.sign(SIGNS.get(operator, operator))
        if operator in ("*", "+", "-") and isinstance(expr.right, s.Unary):
            right = Level.POWER
        sides = self.box(expr.left, left), b.glued(between, self.box(expr.right, right))
        return b.row(*sides, tight=operator == "*"), level(expr)

    def _quotient(self, expr: s.Binary) -> Bound:
        # Each side is set once: to set it again for the other layout would double the work at every level.
        (above, above_binds), (below, below_binds) = self._bound(expr.left), self._bound(expr.right)
        if not self.is_flat and (stacked := b.fraction(above, below)):
            return stacked, Level.POWER
        above = above if above_binds >= Level.PRODUCT else b.fenced(above)
        below = below if below_binds >= Level.POWER else b.fenced(below)
        return b.row(above, b.glued(b.sign("/", 0.1, 0.1), below)), Level.PRODUCT

    def _call(self, call: s.Call) -> Bound:
        name = "" if call.function.target else call.function.text
        # `given` asks about the name, not about its value.
        setter = replace(self, filled=False) if name == "given" else self
        if name in ("error", "warning") and self.step:
            # Where the text matters to this design, it stands among the messages.
            kept = [self.box(argument) for argument in call.arguments[:-1]]
            return self.applied(name, [*kept, b.sign("…", 0, 0)]), Level.ATOM
        if name == "warning":
            value, text = call.arguments
            dutch = call.option("nl") if self.language.code == "nl" else None
            return self.applied(name, [self.box(value), self.box(dutch or text)]), Level.ATOM
        one = b.token("mn", "1")
        match name, call.arguments:
            case "sqrt", [x]:
                return b.root(self.box(x)), Level.POWER
            case "abs" | "floor" | "ceil", [x] if not call.named:
                return b.fenced(self.box(x), _BRACKETS[name]), Level.ATOM
            case "expm1", [x]:
                return b.glued(self.applied("exp", [self.box(x)]), b.sign("−"), one), Level.SUM
            case "ln1p", [x]:
                return self.applied("ln", [b.glued(one, b.sign("+"), self.box(x, Level.POWER))]), Level.ATOM
        arguments = [setter.box(argument) for argument in call.arguments]
        if name in ("beta", "gamma"):
            # As Greek letters, these distributions would read as an index and a partial factor.
            listed = self._listed(arguments + self.bindings(call.named))
            return b.glued(b.upright(name), b.fenced(listed)), Level.ATOM
        return self.applied(call.function.text, arguments + self.bindings(call.named)), Level.ATOM

    def _form(self, expr: s.Expr) -> Box:
        say = self.language.say
        match expr:
            case s.Text():
                return b.token("mtext", f"“{expr.value}”")
            case s.Boolean():
                return b.upright(say("yes") if expr.value else say("no"))
            case s.Name(kind="member"):
                return b.upright(expr.last)
            case s.Name():
                return b.token("mn", "∞") if expr.text == "inf" else name_box(expr.text)
            case s.Field():
                return b.glued(self.box(expr.record, Level.ATOM), b.sign(".", 0, 0), name_box(expr.name.text))
            case s.Unary(operator=s.Word(text="not")):
                return b.glued(b.word(say("not"), 0), self.box(expr.operand, Level.SUM))
            case s.Unary():
                operator = b.sign(SIGNS.get(expr.operator.text, expr.operator.text), 0, 0)
                return b.glued(operator, self.box(expr.operand, Level.SIGN))
            case s.Relation():
                return self._comparison(expr)
            case s.If():
                return self._cases(expr)
            case s.ListLiteral():
                items = [self.box(item) for item in expr.items[:_MOST_ITEMS]]
                if len(expr.items) > _MOST_ITEMS:
                    items.append(b.prose(say("… {n} more not shown", n=len(expr.items) - _MOST_ITEMS)))
                return b.fenced(self._listed(items), "[]")
            case s.OptionalItem():
                condition = b.glued(b.word(say("if")), self.box(expr.condition, Level.OR))
                return b.row(self.box(expr.item, Level.OR), condition)
            case s.Comprehension():
                return b.fenced(b.row(self.box(expr.item), *map(self._loop, expr.loops)), "[]")
            case s.RecordLiteral():
                base = [b.glued(b.sign("…", 0, 0), self.box(expr.base, Level.ATOM))] if expr.base else []
                return b.fenced(self._listed(base + self.bindings(expr.bindings)), "{}")
            case s.With() | s.Where():
                joint, needs = (
                    (say("with"), Level.ATOM) if isinstance(expr, s.With) else (say("where"), Level.OPEN)
                )
                bound = b.fenced(self._listed(self.bindings(expr.bindings)))
                return b.row(self.box(expr.body, needs), b.glued(b.word(joint), bound))
            case s.Solve():
                return self._solve(expr)
        raise AssertionError(expr)

    def _comparison(self, expr: s.Relation) -> Box:
        is_solved = not self.tells_apart and expr.operators[0].text == "=="
        setter = self if is_solved else replace(self, digits=self._telling_digits(expr))
        first, *others = (setter.box(operand, Level.SUM) for operand in expr.operands)
        signs = (b.sign(SIGNS.get(operator.text, operator.text), 0.3, 0.3) for operator in expr.operators)
        return b.row(first, *map(b.glued, signs, others))

    def _telling_digits(self, expr: s.Relation) -> int:
        """Enough to see on which side of its limit a value lies."""
        values = [self.step.numbers[x] for x in expr.operands if x in self.step.numbers] if self.step else []
        sized = [(x.value, x.type) for x in values if isinstance(x.type, Quantity) and x.value is not None]
        if not sized:
            return DIGITS
        shown_as = sized[0][1]
        amounts = [type_.unit.to_base(number) for number, type_ in sized]
        amounts += [operand.value for operand in expr.operands if isinstance(operand, s.Number)]
        return telling_digits([Value(shown_as.unit.from_base(amount), "", shown_as) for amount in amounts])

    def _cases(self, expr: s.Expr) -> Box:
        rows, is_settled = [], False
        while isinstance(expr, s.If):
            taken = outcome_of(expr.condition, self.step)
            condition = b.glued(b.word(self.language.say("if"), 0), self.box(expr.condition))
            rows.append((self.box(expr.then), condition, is_settled or taken is False))
            expr, is_settled = expr.otherwise, is_settled or bool(taken)
        return b.cases([*rows, (self.box(expr), b.word(self.language.say("otherwise"), 0), is_settled)])

    def _loop(self, loop: s.Loop) -> Box:
        item = name_box(loop.variable.text)
        if loop.position:
            item = b.glued(item, b.word(self.language.say("at position")), name_box(loop.position.text))
        each = b.glued(b.word(self.language.say("for")), item, b.sign("∈"))
        box = b.glued(each, self.box(loop.items, Level.OR))
        if not loop.condition:
            return box
        return b.row(box, b.glued(b.word(self.language.say("if")), self.box(loop.condition, Level.OR)))

    def _solve(self, expr: s.Solve) -> Box:
        say = self.language.say
        bounds = b.fenced(self._listed([self.box(expr.lower), self.box(expr.upper)]), "[]")
        within = b.glued(b.word(say("to within")), self.box(expr.within, Level.SUM)) if expr.within else ()
        is_equation = isinstance(expr.condition, s.Relation) and expr.condition.operators[0].text == "=="
        joint = b.word(say("such that") if is_equation else say("at the limit of"))
        head = b.glued(name_box(expr.variable.text), b.sign("∈"), bounds)
        return b.row(head, within, b.glued(joint, self.box(expr.condition, Level.OPEN)))
