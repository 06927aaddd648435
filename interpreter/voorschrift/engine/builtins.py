"""The built-in functions whose types stand in `voorschrift_dsl.checker.builtins`."""

from collections.abc import Callable
from functools import reduce

import numpy as np

from voorschrift.columns import decimals
from voorschrift.columns.data import Coded, Column
from voorschrift.columns.flags import (
    EVERY_ROW,
    LACKS,
    Array,
    Notice,
    flag,
    merged,
    rows_with,
    with_fault,
    without,
)
from voorschrift.engine import lists
from voorschrift.engine.arithmetic import guarded, standard_normal, standard_normal_inverse, unit_size
from voorschrift.engine.budget import ANALYSIS, STEP
from voorschrift.engine.conditions import judge
from voorschrift.engine.conform import conform
from voorschrift.engine.frame import Frame
from voorschrift.engine.inputs import is_given
from voorschrift.engine.list_functions import LIST_FUNCTIONS, extreme_item
from voorschrift_dsl.checker.analyses import ANALYSES
from voorschrift_dsl.checker.distributions import DISTRIBUTIONS
from voorschrift_dsl.text.phrases import Phrase
from voorschrift_dsl.tree import syntax as s
from voorschrift_dsl.tree.types import Quantity

Builtin = Callable[[s.Call, Frame], Column]

_ELEMENTWISE: dict[str, Callable[[Array], Array]] = {
    **{"abs": np.abs, "sqrt": np.sqrt, "exp": np.exp, "expm1": np.expm1, "ln1p": np.log1p},
    **{"atan": np.arctan, "sinh": np.sinh, "cosh": np.cosh, "tanh": np.tanh},
    "ln": decimals.with_exact_zeros(np.log),
    "log10": decimals.with_exact_zeros(np.log10),
    "sin": decimals.with_exact_zeros(np.sin),
    "cos": decimals.with_exact_zeros(np.cos),
    "tan": decimals.with_exact_zeros(np.tan),
    "asin": lambda number: np.arcsin(decimals.within_one(number)),
    "acos": lambda number: np.arccos(decimals.within_one(number)),
}
_TO_WHOLE: dict[str, Callable[[Array], Array]] = {
    "floor": decimals.floor,
    "ceil": decimals.ceil,
    "round": lambda number: decimals.rounded(number, np.asarray(0)),
}


def _arguments(call: s.Call, frame: Frame) -> list[Column]:
    return [frame.evaluate(argument) for argument in call.arguments]


def _number(call: s.Call, frame: Frame) -> Column:
    return frame.evaluate(call.arguments[0])


def _elementwise(call: s.Call, frame: Frame) -> Column:
    name = call.function.text
    return guarded(name, _ELEMENTWISE[name], [_number(call, frame)], call.span)


def _round(call: s.Call, frame: Frame) -> Column:
    name, arguments = call.function.text, _arguments(call, frame)
    whole = _TO_WHOLE[name]
    if not (written := call.option("step")):
        return guarded(name, decimals.rounded if name == "round" else whole, arguments, call.span)
    step = frame.evaluate(written)
    is_sound = (step.array > 0) & np.isfinite(step.array)
    step = Column(
        step.data, with_fault(step.flags, ~is_sound, "a step must be above 0, and finite", written.span)
    )
    return guarded(name, lambda x, size: whole(x / size) * size + 0.0, [*arguments, step], call.span)


def _clamp(call: s.Call, frame: Frame) -> Column:
    value, lowest, highest = _arguments(call, frame)
    flags = merged(value.flags, lowest.flags, highest.flags)
    crossed = decimals.above(lowest.array, highest.array)
    flags = with_fault(flags, crossed, "the lower bound of `clamp` lies above the upper one", call.span)
    return Column(np.asarray(np.clip(value.array, lowest.array, highest.array)), flags)


def _extreme(call: s.Call, frame: Frame) -> Column:
    if call.option("by"):
        return extreme_item(call, frame)
    name, arguments = call.function.text, _arguments(call, frame)
    if len(arguments) == 1:
        return lists.reduce(name, arguments[0], frame, call.span)
    result = reduce(np.minimum if name == "min" else np.maximum, [argument.array for argument in arguments])
    return Column(result, merged(*[argument.flags for argument in arguments]))


def _reduction(call: s.Call, frame: Frame) -> Column:
    items = frame.evaluate(call.arguments[0])
    return lists.reduce(call.function.text, items, frame, call.span, unit_size(call.type))


def _count(call: s.Call, frame: Frame) -> Column:
    column = frame.evaluate(call.arguments[0])
    return Column(column.lists.lengths.astype(float), column.flags)


def _item(call: s.Call, frame: Frame) -> Column:
    column, *position = _arguments(call, frame)
    last = np.maximum(column.lists.lengths, 1.0)
    at = position[0] if position else Column(last if call.function.text == "last" else np.asarray(1.0))
    return conform(lists.item_at(column, at, call.span), call.type, frame)


def _sequence(call: s.Call, frame: Frame) -> Column:
    first, last = _arguments(call, frame)
    return lists.sequence(first, last, frame, call.span)


def _text(call: s.Call, frame: Frame) -> Column:
    column, type_ = frame.evaluate(call.arguments[0]), call.arguments[0].type
    if not isinstance(type_, Quantity):
        return column
    numbers, codes = np.unique_inverse(type_.unit.from_base(column.array))
    frame.budget.spend(numbers.size * STEP // 2, call.span)
    texts = Coded.of([f"{number:g} {type_.unit.text}".strip() for number in numbers])
    return Column(Coded(texts.codes[codes], texts.values), column.flags)


def _folded(call: s.Call, frame: Frame) -> Column:
    column = frame.evaluate(call.arguments[0])
    frame.budget.spend(len(column.coded.values) * STEP // 2, call.span)
    texts = Coded.of(["".join(str(x).casefold().replace("_", " ").split()) for x in column.coded.values])
    return Column(Coded(np.asarray(texts.codes[column.coded.codes]), texts.values), column.flags)


def _given(call: s.Call, frame: Frame) -> Column:
    argument = call.arguments[0]
    if isinstance(argument, s.Name) and argument.target:
        return Column(is_given(argument.target, frame))
    flags = frame.evaluate(argument).flags
    return Column(~rows_with(flags, LACKS), without(flags, ("absent",)))


def _error(call: s.Call, frame: Frame) -> Column:
    text = frame.evaluate(call.arguments[0])
    return Column(None, with_fault(text.flags, EVERY_ROW, "{}", call.span, text.coded.objects()))


def _warning(call: s.Call, frame: Frame) -> Column:
    value, text = _arguments(call, frame)
    return value.flagged(
        text.flags, flag(Notice("warning", "{}", call.span), EVERY_ROW, text.coded.objects())
    )


def _unity(call: s.Call, frame: Frame) -> Column:
    argument = call.arguments[0]
    assert isinstance(argument, s.Name)
    assert argument.target
    judgement = judge(argument.target, frame)
    text = Phrase("`{0}` has no unity here", argument.text)
    return Column(judgement.unity, with_fault(judgement.flags, np.isnan(judgement.unity), text, call.span))


def _distribution(call: s.Call, frame: Frame) -> Column:
    # Imported here, like the next: a ruleset with nothing random should not wait for scipy.
    from voorschrift.engine.random.variables import draw

    return draw(call, frame)


def _analysis(call: s.Call, frame: Frame) -> Column:
    from voorschrift.engine.random.analyses import analyse_call

    frame.budget.spend(frame.size * ANALYSIS, call.span)
    return analyse_call(call, frame)


BUILTINS: dict[str, Builtin] = {
    **dict.fromkeys(DISTRIBUTIONS, _distribution),
    **dict.fromkeys(ANALYSES, _analysis),
    **dict.fromkeys(_ELEMENTWISE, _elementwise),
    **dict.fromkeys(["min", "max"], _extreme),
    **dict.fromkeys(["sum", "product", "any", "all"], _reduction),
    **dict.fromkeys(["first", "last", "at"], _item),
    "Phi": lambda call, frame: standard_normal(_number(call, frame)),
    "Phi_inv": lambda call, frame: standard_normal_inverse(_number(call, frame), call.span),
    **dict.fromkeys(_TO_WHOLE, _round),
    **LIST_FUNCTIONS,
    "clamp": _clamp,
    "count": _count,
    "sequence": _sequence,
    "text": _text,
    "folded": _folded,
    "given": _given,
    "error": _error,
    "warning": _warning,
    "unity": _unity,
}
