"""An expression as text, with only the brackets that it needs."""

from collections.abc import Callable
from enum import IntEnum, auto

from voorschrift_dsl.stack import deep
from voorschrift_dsl.tree import syntax as s


class Level(IntEnum):
    """How tightly a form binds, as in the grammar."""

    WHERE = auto()
    OPEN = auto()
    OR = auto()
    AND = auto()
    NOT = auto()
    RELATION = auto()
    SUM = auto()
    PRODUCT = auto()
    SIGN = auto()
    POWER = auto()
    ATOM = auto()


_OPERATORS = {
    **{"or": Level.OR, "and": Level.AND, "in": Level.RELATION, "+": Level.SUM, "-": Level.SUM},
    **{"*": Level.PRODUCT, "/": Level.PRODUCT, "^": Level.POWER},
}

Substitute = Callable[[s.Expr], tuple[str, Level] | None]


def level(expr: s.Expr) -> Level:
    match expr:
        case s.Binary():
            return _OPERATORS[expr.operator.text]
        case s.Unary():
            return Level.NOT if expr.operator.text == "not" else Level.SIGN
        case s.Relation():
            return Level.RELATION
        case s.If() | s.Solve() | s.With():  # `with` binds tighter, but reads better in brackets
            return Level.OPEN
        case s.Where() | s.OptionalItem():
            return Level.WHERE
    return Level.ATOM


def operand_levels(expr: s.Binary) -> tuple[Level, Level]:
    """How tightly the left and the right operand must bind to stand without brackets."""
    own = level(expr)
    if own is Level.POWER:
        return Level.ATOM, Level.SIGN
    return (Level.SUM, Level.SUM) if own is Level.RELATION else (own, Level(own + 1))


def quoted(text: str) -> str:
    return '"' + text.replace("\\", "\\\\").replace('"', '\\"') + '"'


def member_text(member: s.Word) -> str:
    """In quotes where its choice has it so."""
    return quoted(member.text) if member.span.text.startswith('"') else member.text


def validity_text(valid: s.Validity) -> str:
    return " ".join(f"{word} {day}" for word, day in (("from", valid.start), ("until", valid.end)) if day)


def expression_text(expr: s.Expr, substitute: Substitute | None = None) -> str:
    """`substitute` may give other text for any part, such as its value, with how tightly that binds."""

    @deep
    def show(part: s.Expr, needs: Level = Level.WHERE) -> str:
        text, binds = (substitute and substitute(part)) or (own_text(part, show), level(part))
        return text if binds >= needs else f"({text})"

    return show(expr)


def own_text(expr: s.Expr, show: Callable[[s.Expr, Level], str]) -> str:
    """The outermost form of `expr`, with `show` writing its parts."""

    def bound(bindings: list[s.Binding]) -> list[str]:
        return [f"{binding.name.text} = {show(binding.value, Level.WHERE)}" for binding in bindings]

    def loose(parts: list[s.Expr]) -> list[str]:
        return [show(part, Level.WHERE) for part in parts]

    match expr:
        case s.Number():
            return f"{expr.text} [{expr.written_unit.text}]" if expr.written_unit else expr.text
        case s.Text():
            return quoted(expr.value)
        case s.Boolean():
            return "true" if expr.value else "false"
        case s.Name():
            return expr.text
        case s.Field():
            return f"{show(expr.record, Level.ATOM)}.{expr.name.text}"
        case s.Unary():
            return expr.operator.text.replace("not", "not ") + show(expr.operand, level(expr))
        case s.Binary():
            left, right = operand_levels(expr)
            is_tight = expr.operator.text == "^" or is_fraction(expr)
            sign = expr.operator.text if is_tight else f" {expr.operator.text} "
            return show(expr.left, left) + sign + show(expr.right, right)
        case s.Relation():
            signs = ["", *(f" {operator.text} " for operator in expr.operators)]
            return "".join(
                sign + show(part, Level.SUM) for sign, part in zip(signs, expr.operands, strict=True)
            )
        case s.If():
            condition, then = show(expr.condition, Level.OR), show(expr.then, Level.OR)
            return f"if {condition} then {then} else {show(expr.otherwise, Level.OPEN)}"
        case s.Call():
            return f"{expr.function.text}({', '.join(loose(expr.arguments) + bound(expr.named))})"
        case s.ListLiteral():
            return f"[{', '.join(loose(expr.items))}]"
        case s.OptionalItem():
            return f"{show(expr.item, Level.OR)} if {show(expr.condition, Level.OR)}"
        case s.Alternatives():
            return ", ".join(show(value, Level.SUM) for value in expr.values)
        case s.Band():
            return _band_text(expr, show)
        case s.Comprehension():
            text = show(expr.item, Level.WHERE)
            for loop in expr.loops:
                text += f" for {' at '.join(loop.names)} in {show(loop.items, Level.OR)}"
                text += f" if {show(loop.condition, Level.OR)}" if loop.condition else ""
            return f"[{text}]"
        case s.RecordLiteral():
            base = [f"...{show(expr.base, Level.ATOM)}"] if expr.base else []
            return "{" + ", ".join(base + bound(expr.bindings)) + "}"
        case s.With():
            return f"{show(expr.body, Level.ATOM)} with ({', '.join(bound(expr.bindings))})"
        case s.Where():
            return f"{show(expr.body, Level.WHERE)} where ({', '.join(bound(expr.bindings))})"
        case s.Solve():
            bounds = f"{show(expr.lower, Level.SUM)} .. {show(expr.upper, Level.SUM)}"
            bounds += f" within {show(expr.within, Level.SUM)}" if expr.within else ""
            return f"solve {expr.variable.text} in {bounds}: {show(expr.condition, Level.OPEN)}"
    raise AssertionError(expr)


def _band_text(band: s.Band, show: Callable[[s.Expr, Level], str]) -> str:
    def sign(direction: str, end: s.BandEnd) -> str:
        return f"{direction}=" if end.included else direction

    lower, upper, text = band.lower, band.upper, band.key.text if band.key else ""
    if lower and upper:
        text = f"{show(lower.value, Level.SUM)} {sign('<', lower)} {text}"
    if end := upper or lower:
        return f"{text} {sign('<' if upper else '>', end)} {show(end.value, Level.SUM)}".lstrip()
    return "otherwise"


def annotation_text(annotation: s.Annotation | None) -> str:
    """As it follows a name: ` [m]`, `: list of Load`."""
    match annotation:
        case None:
            return ""
        case s.UnitText():
            return f" [{annotation.text}]"
        case s.ListAnnotation():
            return f": list of{annotation_text(annotation.item).removeprefix(':')}"
    return f": {annotation.text}"


def parameter_text(parameter: s.Parameter) -> str:
    scale = f" {parameter.scale.text}" if parameter.scale else ""
    return parameter.name.text + annotation_text(parameter.annotation) + scale


def cell_text(cell: s.Expr | s.Word) -> str:
    if isinstance(cell, s.Word):
        return cell.text
    return expression_text(cell) if level(cell) >= Level.SUM else f"({expression_text(cell)})"


def named_cell_text(name: str, cell: s.Expr | s.Word) -> str:
    """Of a checked table: `e = XC2`, or `40 < t <= 80`."""
    return cell_text(cell) if isinstance(cell, s.Band) else f"{name} = {cell_text(cell)}"


def table_lines(table: s.Table, across: list[str], rows: list[list[str]]) -> list[str]:
    header = [*map(parameter_text, table.columns)]
    if across:
        header = [*header[:-3], f"{header[-3]} \\ {header[-2]}", *across]
    grid = [header, *rows]
    widths = [max(len(row[at]) for row in grid if at < len(row)) for at in range(max(map(len, grid)))]
    return ["| " + " | ".join(map(str.ljust, row, widths)) + " |" for row in grid]


def is_fraction(expr: s.Expr) -> bool:
    """`1/3000` is written as the one number that it is."""
    if not (isinstance(expr, s.Binary) and expr.operator.text == "/"):
        return False
    sides = (expr.left.operand if isinstance(expr.left, s.Unary) else expr.left, expr.right)
    return all(isinstance(x, s.Number) and x.text.isdigit() and not x.written_unit for x in sides)
