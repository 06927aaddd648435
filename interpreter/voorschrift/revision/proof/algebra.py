"""Arithmetic on terms, in one normal form: sums and products are flat and sorted, and constants are folded.

Where a result is undefined its value is of no account, since the translation marks it as a fault.
"""

import math
from collections.abc import Callable, Mapping
from fractions import Fraction
from functools import lru_cache, reduce
from typing import Any

import numpy as np

from voorschrift.columns import decimals
from voorschrift.revision.proof.terms import (
    UNBOUNDED,
    Bounds,
    Constant,
    Real,
    Term,
    Truth,
    Untranslatable,
    all_of,
    any_of,
    in_order,
    negated,
    term,
    truth_if,
)
from voorschrift_dsl.stack import deep

ZERO, ONE = Fraction(0), Fraction(1)
_MOST_CASES = 400
_LARGEST_BITS = 500
_LARGEST = Fraction(2**_LARGEST_BITS)
_MOST_BITS = 600
_remembered = lru_cache(maxsize=1 << 14)  # arithmetic on fractions is slow, and both versions ask the same
_HIGHEST_DEGREE = 60
_LABELS: dict[str, Fraction] = {}


def exact(number: float) -> Constant:
    """The number that a float stands for: a short decimal, a simple fraction, or else itself."""
    if math.isnan(number):
        raise Untranslatable
    if math.isinf(number):
        return number
    whole = Fraction(number)
    simpler = Fraction(f"{number:.10g}"), whole.limit_denominator(10**5)
    return next((x for x in simpler if abs(x - whole) <= abs(whole) / 10**14), whole)


def label(text: str) -> Fraction:
    """Texts and members are only compared, so a number can stand for each."""
    return _LABELS.setdefault(text, Fraction(len(_LABELS) + 1))


def label_text(number: Fraction) -> str | None:
    return next((text for text, own in _LABELS.items() if own == number), None)


def _require_moderate(number: Fraction) -> None:
    """Beyond this, a float may overflow."""
    if abs(number.numerator.bit_length() - number.denominator.bit_length()) > _LARGEST_BITS:
        raise Untranslatable


def _tidy(number: Constant) -> Constant:
    """The square of a folded root is 2 again, as it is to the engine."""
    if isinstance(number, float):
        return exact(number)
    _require_moderate(number)
    if number.denominator.bit_length() < 50:
        return number
    simple = exact(float(number))
    return simple if simple != float(number) or number.denominator.bit_length() > _MOST_BITS else number


def bounds_of(number: Real) -> Bounds:
    return (number.bounds or UNBOUNDED) if isinstance(number, Term) else (number, number)


def cases_of(number: Real) -> int:
    return number.cases if isinstance(number, Term) else 1


def has_infinity(number: Real) -> bool:
    return number.has_infinity if isinstance(number, Term) else isinstance(number, float)


def number_if(condition: Truth, then: Real, otherwise: Real) -> Real:
    if isinstance(condition, bool) or then == otherwise:
        return then if condition else otherwise
    if condition.operator == "not":
        return number_if(condition.parts[0], otherwise, then)
    ends = [*bounds_of(then), *bounds_of(otherwise)]
    made = term("if", [condition, then, otherwise], bounds=(min(ends), max(ends)))
    counts = cases_of(then), cases_of(otherwise)
    made.cases = sum(counts) if all(counts) and sum(counts) <= _MOST_CASES else 0
    made.has_infinity = has_infinity(then) or has_infinity(otherwise)
    return made


def by_case(function: Callable[..., Any], *numbers: Real, join: Callable[..., Any] = number_if) -> Any:
    """Applied to each constant that a table or an `if` can give, so that the result is such a pick again."""
    forks = [x for x in numbers if isinstance(x, Term) and (x.cases or x.has_infinity)]
    is_small = math.prod(map(cases_of, numbers)) in range(1, 8 * _MOST_CASES)
    if not forks or not (is_small or any(map(has_infinity, numbers))):
        return function(*numbers)
    return _forked(function, numbers, join, {})


@deep
def _forked(
    function: Callable[..., Any], numbers: tuple[Real, ...], join: Callable[..., Any], taken: dict[Term, bool]
) -> Any:
    settled = []
    for number in numbers:
        while isinstance(number, Term) and number.operator == "if" and number.parts[0] in taken:
            number = number.parts[1 if taken[number.parts[0]] else 2]
        settled.append(number)
    fork = next((x for x in settled if isinstance(x, Term) and (x.cases or x.has_infinity)), None)
    if fork is None:
        return function(*settled)
    condition = fork.parts[0]
    ways = (_forked(function, tuple(settled), join, taken | {condition: way}) for way in (True, False))
    return join(condition, *ways)


def _product_bounds(one: Bounds, other: Bounds) -> Bounds:
    corners = [a * b if a and b else ZERO for a in one for b in other]
    return _loosened(min(corners), max(corners))


def _loosened(low: Constant, high: Constant) -> Bounds:
    """Bounds that are too large for a float are given up."""
    if isinstance(low, Fraction) and low.numerator.bit_length() > _LARGEST_BITS:
        low = -math.inf if low < -_LARGEST else min(low, _LARGEST)
    if isinstance(high, Fraction) and high.numerator.bit_length() > _LARGEST_BITS:
        high = math.inf if high > _LARGEST else max(high, -_LARGEST)
    return low, high


def _power_bounds(bounds: Bounds, power: int) -> Bounds:
    low, high = bounds
    if power < 0:
        if low < 0 < high or low == high == 0:
            return UNBOUNDED
        low, high = (
            ZERO if isinstance(high, float) else 1 / high if high else -math.inf,
            ZERO if isinstance(low, float) else 1 / low if low else math.inf,
        )
    ends = [low ** abs(power), high ** abs(power)]
    return _loosened(ZERO if power % 2 == 0 and low < 0 < high else min(ends), max(ends))


def _as_sum(number: Real) -> tuple[Fraction, dict[Term, Fraction]]:
    if isinstance(number, float):
        raise Untranslatable
    if isinstance(number, Fraction):
        return number, {}
    if number.operator == "sum":
        return number.detail[0], dict(zip(number.parts, number.detail[1:], strict=True))
    return ZERO, {number: ONE}


def _sum(constant: Fraction, shares: Mapping[Term, Fraction]) -> Real:
    parts = in_order(part for part, share in shares.items() if share)
    if not parts or (len(parts) == 1 and not constant and shares[parts[0]] == 1):
        return parts[0] if parts else constant
    low: Constant = constant
    high: Constant = constant
    for part in parts:
        share = shares[part]
        _require_moderate(share)
        lowest, highest = bounds_of(part)[:: 1 if shares[part].numerator > 0 else -1]
        low = -math.inf if isinstance(low, float) or isinstance(lowest, float) else low + lowest * share
        high = math.inf if isinstance(high, float) or isinstance(highest, float) else high + highest * share
    return term("sum", parts, (constant, *(shares[x] for x in parts)), _loosened(low, high))


def _scaled(number: Real, factor: Fraction) -> Real:
    if factor == 1 and not isinstance(number, float):
        return number
    constant, shares = _as_sum(number)
    return _sum(constant * factor, {part: share * factor for part, share in shares.items()})


def _plus(a: Real, b: Real) -> Real:
    if not isinstance(a, Term) and not isinstance(b, Term):
        cancels = isinstance(a, Fraction) and abs(float(a + b)) <= decimals.TOLERANCE * abs(float(a))
        return ZERO if cancels else _tidy(a + b)
    (first, shares), (second, more) = _as_sum(a), _as_sum(b)
    for part, share in more.items():
        shares[part] = shares.get(part, ZERO) + share
    return _sum(first + second, shares)


@_remembered
def plus(a: Real, b: Real) -> Real:
    total: Real = by_case(_plus, a, b)
    return total


def minus(a: Real, b: Real) -> Real:
    return plus(a, times(-ONE, b))


def _as_product(number: Real) -> tuple[Fraction, dict[Term, int]]:
    constant, shares = _as_sum(number)
    if not shares:
        return constant, {}
    part, factor = next(iter(shares.items()))
    if constant or len(shares) > 1:
        whole = _scaled(number, 1 / factor)
        assert isinstance(whole, Term)
        return factor, {whole: 1}
    return factor, dict(zip(part.parts, part.detail, strict=True)) if part.operator == "product" else {
        part: 1
    }


def _product(factor: Fraction, powers: dict[Term, int]) -> Real:
    parts = in_order(part for part, power in powers.items() if power)
    if not parts or (len(parts) == 1 and powers[parts[0]] == 1):
        return _scaled(parts[0], factor) if parts else factor
    if sum(map(abs, powers.values())) > _HIGHEST_DEGREE:
        raise Untranslatable
    bounds = reduce(_product_bounds, [_power_bounds(bounds_of(x), powers[x]) for x in parts])
    return _scaled(term("product", parts, tuple(powers[x] for x in parts), bounds), factor)


def _times(a: Real, b: Real) -> Real:
    if not isinstance(a, Term) and not isinstance(b, Term):
        return _tidy(a * b)
    (first, powers), (second, more) = _as_product(a), _as_product(b)
    for part, power in more.items():
        powers[part] = powers.get(part, 0) + power
    picks = [part for part, power in powers.items() if part.cases and power == 1]
    if len(picks) > 1 and math.prod(part.cases for part in picks) <= _MOST_CASES:
        # As one pick among constants, they leave the product linear.
        return _times(
            _product(first * second, powers | dict.fromkeys(picks, 0)), reduce(times, list[Real](picks))
        )
    return _product(first * second, powers)


@_remembered
def times(a: Real, b: Real) -> Real:
    product: Real = by_case(_times, a, b)
    return product


def whole_power(base: Real, power: int) -> Real:
    def raised(number: Real) -> Real:
        if not isinstance(number, Term):
            return _tidy(number**power) if number or power >= 0 else ZERO
        factor, powers = _as_product(number)
        return _product(factor**power, {part: inner * power for part, inner in powers.items()})

    result: Real = by_case(raised, base)
    return result


def divided(a: Real, b: Real) -> Real:
    return times(a, whole_power(b, -1))


def _greatest(a: Real, b: Real) -> Real:
    for one, other in ((a, b), (b, a)):
        if bounds_of(one)[0] >= bounds_of(other)[1]:
            return one
    parts = {x for y in (a, b) for x in (y.parts if isinstance(y, Term) and y.operator == "max" else [y])}
    constants = sorted(x for x in parts if not isinstance(x, Term))[-1:]
    listed = [*constants, *in_order(x for x in parts if isinstance(x, Term))]
    low, high = map(max, zip(bounds_of(a), bounds_of(b), strict=True))
    return term("max", listed, bounds=(low, high)) if len(listed) > 1 else a


def greatest(a: Real, b: Real) -> Real:
    result: Real = by_case(_greatest, a, b)
    return result


def least(a: Real, b: Real) -> Real:
    return times(-ONE, greatest(times(-ONE, a), times(-ONE, b)))


def magnitude(number: Real) -> Real:
    return greatest(greatest(number, times(-ONE, number)), ZERO)


def floored(number: Real) -> Real:
    def whole(x: Real) -> Real:
        if not isinstance(x, Term):
            return exact(float(decimals.floor(np.asarray(float(x)))))
        low, high = (end if isinstance(end, float) else Fraction(math.floor(end)) for end in bounds_of(x))
        return x if x.operator == "floor" else term("floor", [x], bounds=(low, high))

    result: Real = by_case(whole, number)
    return result


def _at_most(a: Real, b: Real) -> Truth:
    if not isinstance(a, Term) and not isinstance(b, Term):
        return bool(decimals.at_most(np.asarray(float(a)), float(b)))
    if a == -math.inf or b == math.inf:
        return True
    if not isinstance(gap := minus(a, b), Term):
        return gap <= 0
    low, high = bounds_of(gap)
    if high <= 0 or low > 0:
        return high <= 0
    return term("<=0", [_scaled(gap, 1 / abs(_as_product(gap)[0]))])


@_remembered
def at_most(a: Real, b: Real) -> Truth:
    truth: Truth = by_case(_at_most, a, b, join=truth_if)
    return truth


def less(a: Real, b: Real) -> Truth:
    return negated(at_most(b, a))


def _equal(a: Real, b: Real) -> Truth:
    if not isinstance(a, Term) and not isinstance(b, Term):
        return bool(decimals.same(np.asarray(float(a)), float(b)))
    factor, powers = _as_product(minus(a, b))
    zeros = [x for x, power in powers.items() if power > 0 and bounds_of(x)[0] <= 0 <= bounds_of(x)[1]]
    return not factor or any_of(*(equal(x, ZERO) if x.cases else term("=0", [x]) for x in zeros))


@_remembered
def equal(a: Real, b: Real) -> Truth:
    truth: Truth = by_case(_equal, a, b, join=truth_if)
    return truth


def within(number: Real, bounds: Bounds) -> Truth:
    return all_of(at_most(bounds[0], number), at_most(number, bounds[1]))


def is_whole(number: Real) -> Truth:
    return equal(floored(number), number)


COMPARISONS: dict[str, Callable[[Real, Real], Truth]] = {
    "<=": at_most,
    "<": less,
    ">=": lambda a, b: at_most(b, a),
    ">": lambda a, b: less(b, a),
    "==": equal,
    "!=": lambda a, b: negated(equal(a, b)),
}
