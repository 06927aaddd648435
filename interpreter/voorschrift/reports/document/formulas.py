"""An expression as a formula: a rule as it is written, or its working in symbols or in numbers."""

from dataclasses import dataclass, replace

from voorschrift.columns.plain import Value
from voorschrift.reports.document import boxes as b
from voorschrift.reports.document.blocks import plain
from voorschrift.reports.document.boxes import Box
from voorschrift.reports.document.names import Names, in_words
from voorschrift.reports.document.notation import name_box, number_box, symbol_box
from voorschrift.reports.wording.language import DIGITS, Language
from voorschrift.reports.wording.numbers import number_text
from voorschrift_dsl.checker.distributions import is_distribution
from voorschrift_dsl.stack import deep
from voorschrift_dsl.tree import syntax as s
from voorschrift_dsl.tree.printer import Level, expression_text, level, operand_levels
from voorschrift_dsl.tree.program import Symbol
from voorschrift_dsl.tree.types import Choice, Record

SIGNS = {"<=": "≤", ">=": "≥", "==": "=", "!=": "≠", "-": "−", "*": "·", "in": "∈"}
_BRACKETS = {"abs": "||", "floor": "⌊⌋", "ceil": "⌈⌉"}
_FUNCTIONS = {"sum": "Σ", "product": "Π"}
_PARAMETERS = {"mean": "mu", "sd": "sigma", "cov": "V"}  # of a distribution
_MOST_ITEMS = 40

Bound = tuple[Box, Level]  # with how tightly it binds


@dataclass(eq=False)
class Known(s.Expr):
    """In a working: a symbol that has a value, or only one of the two."""

    sign: Box | None
    value: Value | None


@dataclass(eq=False)
class Phrased(s.Expr):
    """In a working: formulas between words or brackets. Inside another formula its numbers are its value."""

    parts: tuple[Box | s.Expr, ...]
    value: Value | None = None
    binds: Level = Level.ATOM


@dataclass(eq=False)
class Expanded(s.Expr):
    """In a working: one term in symbols, and all of them in numbers."""

    symbols: s.Expr | None
    numbers: s.Expr


@dataclass(frozen=True)
class Typesetter:
    names: Names
    filled: bool = False  # with numbers
    digits: int = DIGITS
    is_flat: bool = False  # in an exponent or a cell, a fraction goes on the line
    by_label: bool = False  # a name that is a word gives way to its label

    @property
    def language(self) -> Language:
        return self.names.language

    @deep
    def box(self, expr: s.Expr, needs: Level = Level.WHERE) -> Box:
        box, binds = self._bound(expr)
        return box if binds >= needs else b.fenced(box)

    def whole(self, expr: s.Expr) -> Box:
        """A formula that is not part of another."""
        return self.box(replace(expr, value=None) if isinstance(expr, Phrased) else expr)

    def scalar(self, value: Value) -> Box:
        return self._value(value)[0]

    def name(self, name: str, attributes: s.Attributes | None = None) -> Box:
        """As a rule has it."""
        if self.is_worded(name, attributes) and attributes:
            return in_words(plain(self.names.prose(self.language.wording(attributes.label))))
        return (
            symbol_box(attributes.symbol.text, self.language)
            if attributes and attributes.symbol
            else name_box(name)
        )

    def symbol(self, symbol: Symbol, name: str) -> Box:
        """A yes or no that starts with a Greek letter is no symbol."""
        if self.by_label and symbol.label() and not self.names.has_sign(symbol):
            return in_words(self.names.caption(symbol))
        return self.name(name, symbol.attributes)

    def is_worded(self, name: str, attributes: s.Attributes | None) -> bool:
        has_label = bool(attributes and attributes.label)
        return self.by_label and has_label and not self.names.own_sign(name.rpartition(".")[2], attributes)

    def bindings(self, bindings: list[s.Binding]) -> list[Box]:
        return [b.row(b.glued(self.box(x.name), b.sign("=")), self.box(x.value)) for x in bindings]

    def applied(self, head: Box, arguments: list[Box]) -> Box:
        return b.glued(head, b.fenced(self.listed(arguments)))

    def listed(self, boxes: list[Box]) -> Box:
        return b.listed(boxes, self.language.separator)

    def _bound(self, expr: s.Expr) -> Bound:
        match expr:
            case Known(sign=sign, value=value):
                if value and value.value is not None and (self.filled or not sign):
                    return self._value(value)
                return sign or b.sign("–"), Level.ATOM
            case Phrased(value=Value() as value) if self.filled and value.value is not None:
                return self._value(value)
            case Phrased():
                return b.row(*(x if isinstance(x, tuple) else self.box(x) for x in expr.parts)), expr.binds
            case Expanded(symbols=s.Expr() as symbols) if not self.filled:
                return self._bound(symbols)
            case Expanded():
                return replace(self, filled=True)._bound(expr.numbers)
            case s.Number():
                return self._number(expr.text, expr.written_unit.text if expr.written_unit else "")
            case s.Binary():
                return self._binary(expr)
            case s.Call():
                return self._call(expr)
        return self._form(expr), level(expr)

    def _value(self, value: Value) -> Bound:
        if isinstance(value.value, float):
            return self._number(number_text(value.value, self.digits), value.unit)
        if isinstance(value.value, bool):
            return b.upright(self.language.yes_or_no(value.value)), Level.ATOM
        is_member = isinstance(value.type, Choice)
        text = self.names.member(value.value, value.type) if is_member else self.names.text(str(value.value))
        return b.upright(text), Level.ATOM

    def _number(self, text: str, unit: str) -> Bound:
        is_plain = not unit and "e" not in text.lower()
        binds = Level.SUM if text.startswith("-") else Level.ATOM if is_plain else Level.SIGN
        return number_box(text, unit, self.language), binds

    def _binary(self, expr: s.Binary) -> Bound:
        operator, (left, right) = expr.operator.text, operand_levels(expr)
        if expr.implied:
            return self._bound(expr.left)
        if operator == "^":
            exponent = replace(self, is_flat=True).box(expr.right)
            return b.scripted("sup", self.box(expr.left, left), exponent), Level.POWER
        if operator == "/":
            return self._quotient(expr)
        words = {"and": self.language.say("and"), "or": self.language.say("or")}
        between = b.word(words[operator]) if operator in words else b.sign(SIGNS.get(operator, operator))
        if operator in ("*", "+", "-") and isinstance(expr.right, s.Unary):
            right = Level.POWER
        if operator == "*" and isinstance(expr.right, s.Binary) and expr.right.operator.text == "*":
            right = Level.PRODUCT
        if operator == "*" and _is_quotient(expr.left):
            left = Level.POWER  # on the line, a/b·c could be read as a/(b·c)
        sides = self.box(expr.left, left), b.glued(between, self.box(expr.right, right))
        return b.row(*sides, tight=operator == "*"), level(expr)

    def _quotient(self, expr: s.Binary) -> Bound:
        # Each side is set once: to set it again for the other layout would double the work at every level.
        # Only the outer one gets a bar: two bars of one length do not tell which divides first.
        flat = replace(self, is_flat=True)
        (above, above_binds), (below, below_binds) = flat._bound(expr.left), flat._bound(expr.right)
        if not self.is_flat and (stacked := b.fraction(above, below)):
            return stacked, Level.POWER
        above = b.fenced(above) if above_binds < Level.PRODUCT or _is_quotient(expr.left) else above
        below = below if below_binds >= Level.POWER else b.fenced(below)
        return b.row(above, b.glued(b.sign("/", 0.1, 0.1), below)), Level.PRODUCT

    def _call(self, call: s.Call) -> Bound:
        function = call.function
        name = "" if function.target else function.text
        if name in ("warning", "error"):
            dutch = call.option("nl") if self.language.code == "nl" else None
            told = [self.box(x) for x in (*call.arguments[:-1], dutch or call.arguments[-1])]
            return self.applied(b.upright(self.language.word(name)), told), Level.ATOM
        one = b.token("number", "1")
        match name, call.arguments:
            case "sqrt", [x]:
                return b.root(self.box(x)), Level.POWER
            case "abs" | "floor" | "ceil", [x] if not call.named:
                return b.fenced(self.box(x), _BRACKETS[name]), Level.ATOM
            case "expm1", [x]:
                return b.glued(self.applied(b.upright("exp"), [self.box(x)]), b.sign("−"), one), Level.SUM
            case "ln1p", [x]:
                inner = b.glued(one, b.sign("+"), self.box(x, Level.POWER))
                return self.applied(b.upright("ln"), [inner]), Level.ATOM
        arguments = [self.box(argument) for argument in call.arguments]
        for option in call.named:
            key = option.name.text
            head = (
                name_box(_PARAMETERS[key])
                if name and key in _PARAMETERS
                else name_box(self.language.word(key))
            )
            value = self.box(option.value, Level.SUM)
            arguments.append(
                value if b.text_of(value) == b.text_of(head) else b.row(b.glued(head, b.sign("=")), value)
            )
        return self.applied(self._function(call), arguments), Level.ATOM

    def _function(self, call: s.Call) -> Box:
        name = call.function.text
        if call.function.target:
            return self.box(call.function)
        if name == "Phi_inv":
            return b.scripted("sup", name_box("Phi"), b.token("number", "−1"))
        if name == "log10":
            return b.scripted("sub", b.upright("log"), b.token("number", "10"))
        word = _FUNCTIONS.get(name) or self.language.word(name)
        return b.upright(word) if is_distribution(call) else name_box(word)

    def _form(self, expr: s.Expr) -> Box:
        say = self.language.say
        match expr:
            case s.Text(type=Choice()):
                return b.upright(self.names.member(expr.value, expr.type))
            case s.Text():
                text = self.names.text(expr.value)
                return b.upright(f"“{plain(self.names.prose(text, is_own=False))}”")
            case s.Boolean():
                return b.upright(self.language.yes_or_no(expr.value))
            case s.Name(kind="member"):
                return b.upright(self.names.member(expr.last, expr.type))
            case s.Name(text="inf"):
                return b.token("number", "∞")
            case s.Name():
                return self.symbol(expr.target, expr.text) if expr.target else self.name(expr.text)
            case s.Field():
                record = expr.record.type
                slot = (
                    record.fields.get(expr.name.text)
                    if isinstance(record, Record) and self.by_label
                    else None
                )
                sign = self.names.field_sign(expr.name.text, slot) if slot else None
                field = sign or self.name(expr.name.text, slot.attributes if slot else None)
                return b.glued(self.box(expr.record, Level.ATOM), b.sign(".", 0, 0), field)
            case s.Unary(operator=s.Word(text="not")):
                return b.glued(b.word(say("not"), 0), self.box(expr.operand, Level.SUM))
            case s.Unary():
                operator = b.sign(SIGNS.get(expr.operator.text, expr.operator.text), 0, 0)
                return b.glued(operator, self.box(expr.operand, Level.SIGN))
            case s.Relation():
                first, *others = (self.box(operand, Level.SUM) for operand in expr.operands)
                signs = (b.sign(SIGNS.get(each.text, each.text), 0.3, 0.3) for each in expr.operators)
                return b.row(first, *map(b.glued, signs, others))
            case s.If():
                return self._cases(expr)
            case s.ListLiteral():
                items = [self.box(item) for item in expr.items[:_MOST_ITEMS]]
                if len(expr.items) > _MOST_ITEMS:
                    items.append(b.prose(say("… {n} more not shown", n=len(expr.items) - _MOST_ITEMS)))
                return b.fenced(self.listed(items), "[]")
            case s.OptionalItem():
                condition = b.glued(b.word(say("if")), self.box(expr.condition, Level.OR))
                return b.row(self.box(expr.item, Level.OR), condition)
            case s.Comprehension():
                return b.fenced(b.row(self.box(expr.item), *map(self.loop, expr.loops)), "[]")
            case s.RecordLiteral():
                base = [b.glued(b.sign("…", 0, 0), self.box(expr.base, Level.ATOM))] if expr.base else []
                return b.fenced(self.listed(base + self.bindings(expr.bindings)), "{}")
            case s.With() | s.Where():
                joint, needs = (
                    (say("with"), Level.ATOM) if isinstance(expr, s.With) else (say("where"), Level.OPEN)
                )
                bound = b.fenced(self.listed(self.bindings(expr.bindings)))
                return b.row(self.box(expr.body, needs), b.glued(b.word(joint), bound))
            case s.Solve():
                within = [b.word(say("to within")), self.box(expr.within, Level.SUM)] if expr.within else []
                bounds = b.fenced(self.listed([self.box(expr.lower), self.box(expr.upper)]), "[]")
                head = b.glued(self.box(expr.variable), b.sign("∈"), bounds)
                condition = b.glued(self.solved_for(expr), self.box(expr.condition, Level.OPEN))
                return b.row(head, b.glued(*within), condition)
        return b.upright(expression_text(expr))

    def solved_for(self, expr: s.Solve) -> Box:
        is_equation = isinstance(expr.condition, s.Relation) and expr.condition.operators[0].text == "=="
        return b.word(self.language.say("such that") if is_equation else self.language.say("at the limit of"))

    def _cases(self, expr: s.Expr) -> Box:
        rows = []
        while isinstance(expr, s.If):
            condition = b.glued(b.word(self.language.say("if"), 0), self.box(expr.condition))
            rows.append((self.box(expr.then), condition))
            expr = expr.otherwise
        return b.cases([*rows, (self.box(expr), b.word(self.language.say("otherwise"), 0))])

    def loop(self, loop: s.Loop) -> Box:
        item = name_box(loop.variable.text)
        if loop.position:
            item = b.glued(item, b.word(self.language.say("at position")), name_box(loop.position.text))
        each = b.glued(b.word(self.language.say("for")), item, b.sign("∈"))
        box = b.glued(each, self.box(loop.items, Level.OR))
        if not loop.condition:
            return box
        return b.row(box, b.glued(b.word(self.language.say("if")), self.box(loop.condition, Level.OR)))


def _is_quotient(expr: s.Expr) -> bool:
    return isinstance(expr, s.Binary) and expr.operator.text == "/"
