"""The types of the built-in functions that take any dimension. The others are declared by models."""

from fractions import Fraction

from voorschrift_dsl.checker.analyses import ANALYSES
from voorschrift_dsl.checker.context import Context
from voorschrift_dsl.checker.distributions import DISTRIBUTIONS
from voorschrift_dsl.checker.list_functions import BY, LIST_FUNCTIONS, numbers_in_list, ordered_item
from voorschrift_dsl.checker.operators import raised
from voorschrift_dsl.checker.signature import Builtin, Rule
from voorschrift_dsl.tree import syntax as s
from voorschrift_dsl.tree.types import (
    BOOLEAN,
    NEVER,
    NUMBER,
    TEXT,
    UNKNOWN,
    Choice,
    ListOf,
    Quantity,
    Type,
    describe,
)
from voorschrift_dsl.tree.units import UnitError


def _fixed(result: Type, *wanted: Type) -> Rule:
    def rule(context: Context, call: s.Call) -> Type:
        for argument, type_ in zip(call.arguments, wanted, strict=True):
            context.require(argument, type_, f"the argument of `{call.function.text}`")
        return result

    return rule


def _abs(context: Context, call: s.Call) -> Type:
    return context.quantity(call.arguments[0], "`abs`") or UNKNOWN


def _sqrt(context: Context, call: s.Call) -> Type:
    quantity = context.quantity(call.arguments[0], "`sqrt`")
    try:
        return raised(quantity, Fraction(1, 2)) if quantity else UNKNOWN
    except UnitError as error:
        return context.error(call.span, str(error))


def _of_one_dimension(context: Context, name: s.Name, parts: list[s.Expr], phrase: str) -> Type:
    quantities = [context.quantity(part, f"`{name.text}`") for part in parts]
    return context.common(parts, name.span, phrase) if all(quantities) else UNKNOWN


def _extreme(context: Context, call: s.Call) -> Type:
    by = call.option("by")
    if len(call.arguments) == 1:
        return ordered_item(context, call) if by else numbers_in_list(context, call)
    if by:
        return context.error(by.span, "`by` goes with one list")
    phrase = f"cannot take the {call.function.text} of {{}} and {{}}"
    return _of_one_dimension(context, call.function, call.arguments, phrase)


def _clamp(context: Context, call: s.Call) -> Type:
    return _of_one_dimension(context, call.function, call.arguments, "cannot hold {} to a bound that is {}")


def _rounding(context: Context, call: s.Call) -> Type:
    name, step = call.function.text, call.option("step")
    if len(call.arguments) != (2 if name == "round" and not step else 1):
        hint = f"write {BUILTINS[name].usage}"
        return context.error(call.span, f"wrong number of arguments for `{name}`", hint=hint)
    if step:
        parts = [call.arguments[0], step]
        return _of_one_dimension(context, call.function, parts, "cannot round {} to a step that is {}")
    for argument in call.arguments:
        if isinstance(argument.type, Quantity) and argument.type.unit.dimension:
            message = f"the argument of `{name}` must be a number, not {describe(argument.type)}"
            hint = f"to round to a step, write `{name}(x, step = 1 [{argument.type.unit.text}])`"
            return context.error(argument.span, message, hint=hint)
        context.require(argument, NUMBER, f"the argument of `{name}`")
    return NUMBER


def _count(context: Context, call: s.Call) -> Type:
    context.item(call.arguments[0], "`count`")
    return NUMBER


def _item(context: Context, call: s.Call) -> Type:
    for position in call.arguments[1:]:
        context.require(position, NUMBER, "a position")
    item = context.item(call.arguments[0], f"`{call.function.text}`")
    return context.error(call.span, "this list is always empty") if item is NEVER else item


def _text(context: Context, call: s.Call) -> Type:
    type_ = call.arguments[0].type
    if not isinstance(type_, Choice | Quantity) and type_ not in (TEXT, UNKNOWN):
        context.error(call.arguments[0].span, f"`text` needs a number or a choice, not {describe(type_)}")
    return TEXT


def _given(context: Context, call: s.Call) -> Type:
    match argument := call.arguments[0]:
        case s.Name(kind="unknown" | "local") | s.Field():
            pass
        case s.Call(function=s.Name(target=target)) if target and getattr(target.declaration, "across", None):
            pass
        case s.Name(target=target) if target and isinstance(target.declaration, s.Input | s.Unparsed):
            pass
        case _:
            context.error(argument.span, "`given` asks after an input or a field")
    return BOOLEAN


def _warning(context: Context, call: s.Call) -> Type:
    context.require(call.arguments[1], TEXT, "the text of a warning")
    _check_dutch(context, call, "a warning")
    return call.arguments[0].type


def _error(context: Context, call: s.Call) -> Type:
    _check_dutch(context, call, "an error")
    return _fixed(NEVER, TEXT)(context, call)


def _check_dutch(context: Context, call: s.Call, what: str) -> None:
    dutch = call.option("nl")
    if dutch and not (isinstance(dutch, s.Text) and isinstance(call.arguments[-1], s.Text)):
        context.error(dutch.span, f"{what} with `nl` needs both texts written out in quotes")


def _unity(context: Context, call: s.Call) -> Type:
    argument = call.arguments[0]
    target = argument.target if isinstance(argument, s.Name) else None
    is_check = target and isinstance(target.declaration, s.Check) and has_unity(target.declaration)
    if not is_check and argument.type is not UNKNOWN:
        context.error(argument.span, "`unity` needs a check that compares, as in `a <= b` or `b >= a`")
    return NUMBER


def has_unity(check: s.Condition) -> bool:
    """Whether a comparison of sizes decides it, alone or joined with others."""
    waiting, seen = [check.body], set()
    while waiting:
        if (expr := waiting.pop()) in seen:
            continue
        seen.add(expr)
        match expr:
            case s.Relation() if any(sign.text not in ("==", "!=") for sign in expr.operators):
                return True
            case s.Unary(operator=s.Word(text="not")):
                waiting.append(expr.operand)
            case s.Binary(operator=s.Word(text="and" | "or")):
                waiting += [expr.left, expr.right]
            case s.If():
                waiting += [expr.then, expr.otherwise]
            case s.OptionalItem():
                waiting.append(expr.item)
            case s.With() | s.Where():
                waiting.append(expr.body)
            case s.Call(function=s.Name(kind="builtin", text="all" | "any"), arguments=[items]):
                waiting += [items.item] if isinstance(items, s.Comprehension) else []
                waiting += items.items if isinstance(items, s.ListLiteral) else []
            case s.Name(kind="symbol", target=target) | s.Call(function=s.Name(target=target)) if target:
                rule = target.declaration
                waiting += (
                    [rule.body] if isinstance(rule, s.Let | s.Condition | s.Function) and rule.body else []
                )
    return False


def demand_and_capacity(check: s.Condition) -> tuple[s.Expr, s.Expr] | None:
    """In a check for each item of a list, they read that item."""
    return sides_of(s.claim(check))


def sides_of(condition: s.Expr) -> tuple[s.Expr, s.Expr] | None:
    """The `a` and `b` of a condition `a <= b` or `b >= a`."""
    match condition:
        case s.Relation(operands=[left, right], operators=[s.Word(text="<=" | "<")]):
            return left, right
        case s.Relation(operands=[left, right], operators=[s.Word(text=">=" | ">")]):
            return right, left
    return None


_NUMBER_FUNCTIONS = (
    *("exp", "expm1", "ln", "ln1p", "log10", "sin", "cos", "tan", "asin", "acos", "atan"),
    *("sinh", "cosh", "tanh", "Phi", "Phi_inv"),
)
_ANY_COUNT, _TWO, _STEP = range(1, 10_000), range(2, 3), frozenset(["step"])

BUILTINS: dict[str, Builtin] = {
    **{name: Builtin(_fixed(NUMBER, NUMBER), f"{name}(number)") for name in _NUMBER_FUNCTIONS},
    "round": Builtin(_rounding, "round(number, decimals) or round(x, step = size)", range(1, 3), _STEP),
    "floor": Builtin(_rounding, "floor(number) or floor(x, step = size)", options=_STEP),
    "ceil": Builtin(_rounding, "ceil(number) or ceil(x, step = size)", options=_STEP),
    "clamp": Builtin(_clamp, "clamp(x, lowest, highest)", range(3, 4)),
    **LIST_FUNCTIONS,
    **DISTRIBUTIONS,
    **ANALYSES,
    "abs": Builtin(_abs, "abs(x)"),
    "sqrt": Builtin(_sqrt, "sqrt(x)"),
    "min": Builtin(_extreme, "min(a, b, ...), min(list) or min(list, by = key)", _ANY_COUNT, BY, BY),
    "max": Builtin(_extreme, "max(a, b, ...), max(list) or max(list, by = key)", _ANY_COUNT, BY, BY),
    "sum": Builtin(numbers_in_list, "sum(list)"),
    "product": Builtin(_fixed(NUMBER, ListOf(NUMBER)), "product(list)"),
    "count": Builtin(_count, "count(list)"),
    "any": Builtin(_fixed(BOOLEAN, ListOf(BOOLEAN)), "any(list)"),
    "all": Builtin(_fixed(BOOLEAN, ListOf(BOOLEAN)), "all(list)"),
    "first": Builtin(_item, "first(list)"),
    "last": Builtin(_item, "last(list)"),
    "at": Builtin(_item, "at(list, position)", _TWO),
    "sequence": Builtin(_fixed(ListOf(NUMBER), NUMBER, NUMBER), "sequence(first, last)", _TWO),
    "text": Builtin(_text, "text(value)"),
    "folded": Builtin(_fixed(TEXT, TEXT), "folded(text)"),
    "given": Builtin(_given, "given(input)"),
    "error": Builtin(_error, 'error("cause", nl = "oorzaak")', options=frozenset(["nl"])),
    "warning": Builtin(_warning, 'warning(value, "text", nl = "tekst")', _TWO, frozenset(["nl"])),
    "unity": Builtin(_unity, "unity(check)"),
}
