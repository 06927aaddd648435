"""The built-in functions that have a translation. It follows `engine/builtins.py`."""

from collections.abc import Callable
from fractions import Fraction
from functools import reduce

from voorschrift.revision.proof import algebra, listing
from voorschrift.revision.proof.algebra import ONE, ZERO, at_most, divided, floored, less, plus, times
from voorschrift.revision.proof.functions import CURVES, power
from voorschrift.revision.proof.reading import is_given
from voorschrift.revision.proof.scopes import Setting
from voorschrift.revision.proof.terms import Real, Untranslatable, negated
from voorschrift.revision.proof.values import LACKS, Symbolic, apart_from, marked_as, united
from voorschrift_dsl.tree import syntax as s
from voorschrift_dsl.tree.types import Quantity

Translator = Callable[[s.Call, Setting], Symbolic]
_HALF = Fraction(1, 2)


def _arguments(call: s.Call, setting: Setting) -> list[Symbolic]:
    return [setting.translate(argument) for argument in call.arguments]


def _of_one(call: s.Call, setting: Setting) -> Symbolic:
    name, (x,) = call.function.text, _arguments(call, setting)
    if name == "abs":
        return Symbolic(algebra.magnitude(x.number), x.marks)
    if name == "sqrt":
        root, undefined = power(x.number, _HALF)
        return Symbolic(root, x.marks).failing(undefined)
    return Symbolic(CURVES[name](x.number), x.marks).failing(negated(CURVES[name].is_defined(x.number)))


def _ceiling(x: Real) -> Real:
    return times(-ONE, floored(times(-ONE, x)))


def _nearest(x: Real) -> Real:
    """Halves go away from zero."""
    return algebra.number_if(less(x, ZERO), _ceiling(plus(x, -_HALF)), floored(plus(x, _HALF)))


def _round(call: s.Call, setting: Setting) -> Symbolic:
    x, *decimals = _arguments(call, setting)
    step = setting.translate(written) if (written := call.option("step")) else Symbolic(ONE)
    if decimals:
        digits = decimals[0].number
        if not isinstance(digits, Fraction) or digits not in range(-12, 13):
            raise Untranslatable
        step = Symbolic(Fraction(10) ** -int(digits), decimals[0].marks)
    if algebra.has_infinity(step.number):
        raise Untranslatable
    step = step.failing(at_most(step.number, ZERO))
    whole = {"floor": floored, "ceil": _ceiling, "round": _nearest}[call.function.text]
    return Symbolic(times(whole(divided(x.number, step.number)), step.number), united(x.marks, step.marks))


def _clamp(call: s.Call, setting: Setting) -> Symbolic:
    x, low, high = _arguments(call, setting)
    value = algebra.least(algebra.greatest(x.number, low.number), high.number)
    return Symbolic(value, united(x.marks, low.marks, high.marks)).failing(less(high.number, low.number))


def _extreme(call: s.Call, setting: Setting) -> Symbolic:
    if call.option("by"):
        return listing.extreme_item(call, setting)
    if len(call.arguments) == 1:
        return _reduction(call, setting)
    join, arguments = (
        algebra.least if call.function.text == "min" else algebra.greatest,
        _arguments(call, setting),
    )
    return Symbolic(reduce(join, [x.number for x in arguments]), united(*(x.marks for x in arguments)))


def _reduction(call: s.Call, setting: Setting) -> Symbolic:
    return listing.reduced(call.function.text, setting.translate(call.arguments[0]), setting)


def _text(call: s.Call, setting: Setting) -> Symbolic:
    if isinstance(call.arguments[0].type, Quantity):
        raise Untranslatable
    return setting.translate(call.arguments[0])


def _given(call: s.Call, setting: Setting) -> Symbolic:
    argument = call.arguments[0]
    if isinstance(argument, s.Name) and argument.target:
        return Symbolic(is_given(argument.target, setting))
    marks = setting.translate(argument).marks
    return Symbolic(negated(marked_as(marks, *LACKS)), apart_from(marks, "absent", "empty"))


def _error(call: s.Call, setting: Setting) -> Symbolic:
    return Symbolic(None, _text_marks(call.arguments[0], setting).marks).failing(True)


def _warning(call: s.Call, setting: Setting) -> Symbolic:
    return setting.translate(call.arguments[0]).marked(_text_marks(call.arguments[1], setting).marks)


def _text_marks(expr: s.Expr, setting: Setting) -> Symbolic:
    """What a message says bears on no verdict, but a fault in making it does."""
    match expr:
        case s.Binary(operator=s.Word(text="+")):
            return _text_marks(expr.left, setting).marked(_text_marks(expr.right, setting).marks)
        case s.Call(function=s.Name(text="text", target=None), arguments=[shown], named=[]):
            return setting.translate(shown)
    return setting.translate(expr)


def _reverse(call: s.Call, setting: Setting) -> Symbolic:
    value = setting.translate(call.arguments[0])
    return Symbolic(listing.entries_of(value)[::-1], value.marks)


# With the options that each is known to take. Any other call is an unknown function.
TRANSLATORS: dict[str, tuple[Translator, set[str]]] = {
    **dict.fromkeys(["abs", "sqrt", *CURVES], (_of_one, set())),
    **dict.fromkeys(["floor", "ceil", "round"], (_round, {"step"})),
    **dict.fromkeys(["min", "max"], (_extreme, {"by"})),
    **dict.fromkeys(["sum", "product", "any", "all"], (_reduction, set())),
    **dict.fromkeys(["first", "last", "at"], (listing.item, set())),
    "clamp": (_clamp, set()),
    "count": (listing.count, set()),
    "sequence": (listing.sequence, set()),
    "reverse": (_reverse, set()),
    "text": (_text, set()),
    "given": (_given, set()),
    "error": (_error, {"nl"}),
    "warning": (_warning, {"nl"}),
}
