"""Numbers, with every undefined result turned into a fault of its row."""

import math
from collections.abc import Callable, Sequence
from functools import partial
from statistics import NormalDist

import numpy as np

from voorschrift.columns import decimals
from voorschrift.columns.data import Coded, Column
from voorschrift.columns.flags import Array, merged, with_fault
from voorschrift_dsl.text.phrases import Phrase
from voorschrift_dsl.text.source import Span
from voorschrift_dsl.tree.types import Quantity, Type

# Importing scipy takes as long as all the rest of checking one design. The two agree to rounding.
_FEW = 256

_SUMS = {"+": decimals.add, "-": decimals.subtract}
_PRODUCTS = {"*": np.multiply, "/": np.divide, "^": np.power}
_UNDEFINED = {
    "^": "{} cannot be raised to this power, or the result is too large",
    "sqrt": "the square root of a negative number",
    **dict.fromkeys(["ln", "log10"], "the logarithm of {}, which is not above 0"),
    **dict.fromkeys(["asin", "acos"], "there is no angle for {}, which lies outside -1 .. 1"),
}


def guarded(name: str, function: Callable[..., Array], operands: Sequence[Column], span: Span) -> Column:
    """Apply a numpy function. The processor reports undefined results, so sound rows cost no extra pass."""
    arrays = [operand.array for operand in operands]
    flags = merged(*[operand.flags for operand in operands])
    if name == "/" and not arrays[1].all():
        flags = with_fault(flags, arrays[1] == 0, "division by zero", span)
    try:
        with np.errstate(all="raise", under="ignore"):
            return Column(function(*arrays), flags)
    except FloatingPointError:
        with np.errstate(all="ignore"):
            result = function(*arrays)
    overflow = np.isinf(result)
    for array in arrays:
        overflow = overflow & np.isfinite(array)
    undefined = np.isnan(result) | overflow
    text = _UNDEFINED.get(name, Phrase("the result of `{0}` is undefined or too large", name))
    return Column(np.where(undefined, np.nan, result), with_fault(flags, undefined, text, span, arrays[0]))


def operate(sign: str, left: Column, right: Column, type_: Type, span: Span) -> Column:
    function = partial(_SUMS[sign], unit=unit_size(type_)) if sign in _SUMS else _PRODUCTS[sign]
    return guarded(sign, function, [left, right], span)


def unit_size(type_: Type) -> float:
    """Of the unit that such numbers are written in. A plain one may be an angle that lost its degrees."""
    if not isinstance(type_, Quantity):
        return 1.0
    return type_.unit.to_base(1.0) if type_.unit.terms else math.radians(1)


def compare(operator: str, left: Column, right: Column) -> Array:
    if isinstance(left.data, Coded):
        a, b = left.data.codes, right.coded.places_in(left.data.values)
    elif left.array.dtype == bool:
        a, b = left.array, right.array
    else:
        return decimals.COMPARISONS[operator](left.array, right.array)
    return np.asarray(a == b if operator == "==" else a != b)


def standard_normal(column: Column) -> Column:
    if column.array.size <= _FEW:
        return Column(_each(lambda x: math.erfc(-x / math.sqrt(2)) / 2, column.array), column.flags)
    from scipy.special import ndtr

    return Column(ndtr(column.array), column.flags)


def standard_normal_inverse(column: Column, span: Span) -> Column:
    if column.array.size <= _FEW:
        result = _each(lambda p: NormalDist().inv_cdf(p) if 0 < p < 1 else math.nan, column.array)
    else:
        from scipy.special import ndtri

        result = ndtri(column.array)
    text = "`Phi_inv` needs a probability between 0 and 1, not {}"
    return Column(result, with_fault(column.flags, ~np.isfinite(result), text, span, column.array))


def _each(function: Callable[[float], float], array: Array) -> Array:
    return np.array([function(x) for x in np.ravel(array).tolist()], dtype=float).reshape(array.shape)
