"""Roots, powers and the transcendental functions. Of the last, a proof knows only a few facts."""

import math
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from fractions import Fraction
from functools import cache
from itertools import combinations
from statistics import NormalDist

from voorschrift.columns import decimals
from voorschrift.revision.proof import algebra
from voorschrift.revision.proof.algebra import ONE, ZERO, at_most, by_case, equal, exact, less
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
    implies,
    negated,
    term,
    truth_if,
)

_HIGHEST_POWER = 12  # and the highest root that is defined for the solver
_MARGIN = Fraction(1, 10**9)  # on a bound that comes from a float
_OVERFLOW = Fraction("709.782712893384")  # where `exp` leaves the floats


@dataclass(frozen=True)
class Curve:
    """A function of one number."""

    name: str
    compute: Callable[[float], float]
    slope: int  # 1 if it never falls, -1 if it never rises
    bounds: Bounds = UNBOUNDED
    domain: Bounds = UNBOUNDED
    is_open: bool = False  # its domain does not hold its ends
    is_strict: bool = False  # even as a float it does not level off
    anchor: Fraction = ZERO  # where its value is a simple one
    root: int = 0

    def is_defined(self, x: Real) -> Truth:
        inside = less if self.is_open else at_most
        low, high = self.domain
        return all_of(low == -math.inf or inside(low, x), high == math.inf or inside(x, high))

    def __call__(self, x: Real) -> Real:
        result: Real = by_case(self._at, x)
        return result

    def _at(self, x: Real) -> Real:
        if isinstance(x, float):
            raise Untranslatable
        if isinstance(x, Term):
            return term("function", [x], self, self._bounds_over(algebra.bounds_of(x)))
        if self.is_defined(x) is not True:
            return ZERO
        try:
            value = self.compute(float(min(max(x, self.domain[0]), self.domain[1])))
        except (OverflowError, ValueError):
            raise Untranslatable from None
        is_noise = self.name in _EXACT_ZEROS and abs(value) < min(decimals.TOLERANCE * abs(x), 1e-4)
        return ZERO if is_noise else exact(value)

    def _bounds_over(self, reach: Bounds) -> Bounds:
        ends = list(self.bounds)
        for side, x in enumerate(reach[:: self.slope] if self.slope else ()):
            y = self._at(x) if isinstance(x, Fraction) and self.is_defined(x) is True else None
            if isinstance(y, Fraction) and abs(y) < 10**100:
                slack = ZERO if x == self.anchor and y.denominator <= 2 else _MARGIN * (abs(y) or ONE)
                ends[side] = min(ends[1], _short(y + slack)) if side else max(ends[0], _short(y - slack))
        return ends[0], ends[1]


def _short(number: Constant) -> Fraction:
    return Fraction(f"{float(number):.11g}")


_POSITIVE: Bounds = (ZERO, math.inf)
_UNIT: Bounds = (-ONE, ONE)
_QUARTER_TURN = Fraction("1.5707963268")
_EXACT_ZEROS = ("ln", "log10", "sin", "cos", "tan")
CURVES = {
    curve.name: curve
    for curve in [
        Curve("exp", math.exp, 1, _POSITIVE, (-math.inf, _OVERFLOW)),
        Curve("expm1", math.expm1, 1, (-ONE, math.inf), (-math.inf, _OVERFLOW)),
        Curve("ln", math.log, 1, domain=_POSITIVE, is_open=True, is_strict=True, anchor=ONE),
        Curve("log10", math.log10, 1, domain=_POSITIVE, is_open=True, is_strict=True, anchor=ONE),
        Curve("ln1p", math.log1p, 1, domain=(-ONE, math.inf), is_open=True, is_strict=True),
        Curve("sin", math.sin, 0, _UNIT),
        Curve("cos", math.cos, 0, _UNIT),
        Curve("tan", math.tan, 0),
        Curve("asin", math.asin, 1, (-_QUARTER_TURN, _QUARTER_TURN), _UNIT),
        Curve("acos", math.acos, -1, (ZERO, 2 * _QUARTER_TURN), _UNIT, anchor=ONE),
        Curve("atan", math.atan, 1, (-_QUARTER_TURN, _QUARTER_TURN)),
        Curve("sinh", math.sinh, 1, domain=(-Fraction("710.475860073944"), Fraction("710.475860073944"))),
        Curve(
            "cosh",
            math.cosh,
            0,
            (ONE, math.inf),
            (-Fraction("710.475860073944"), Fraction("710.475860073944")),
        ),
        Curve("tanh", math.tanh, 1, _UNIT),
        Curve("Phi", lambda x: math.erfc(-x / math.sqrt(2)) / 2, 1, (ZERO, ONE)),
        Curve("Phi_inv", NormalDist().inv_cdf, 1, domain=(ZERO, ONE), is_open=True, anchor=Fraction(1, 2)),
    ]
}


@cache
def _power_curve(exponent: Fraction) -> Curve:
    """For an exponent above 0."""
    root = exponent.denominator if exponent.numerator == 1 and exponent.denominator <= _HIGHEST_POWER else 0
    name = "sqrt" if root == 2 else f"^{float(exponent):g}"
    return Curve(name, lambda x: x ** float(exponent), 1, _POSITIVE, _POSITIVE, False, True, ONE, root)


def power(base: Real, exponent: Real) -> tuple[Real, Truth]:
    """The value, and where there is none."""
    if isinstance(exponent, float) or algebra.has_infinity(base):
        raise Untranslatable
    if isinstance(exponent, Term):
        if exponent.cases:
            return (
                by_case(lambda x: power(base, x)[0], exponent),
                by_case(lambda x: power(base, x)[1], exponent, join=truth_if),
            )
        return _any_power(base, exponent)
    pole = exponent < 0 and equal(base, ZERO)
    if exponent.denominator == 1:
        if abs(exponent) > _HIGHEST_POWER:
            return _any_power(base, exponent)
        return algebra.whole_power(base, int(exponent)), pole
    if max(abs(exponent.numerator), exponent.denominator) <= _HIGHEST_POWER and not algebra.cases_of(base):
        value = algebra.whole_power(_power_curve(Fraction(1, exponent.denominator))(base), exponent.numerator)
    elif abs(exponent) > _HIGHEST_POWER:
        return _any_power(base, exponent)
    else:
        value = algebra.whole_power(_power_curve(abs(exponent))(base), 1 if exponent > 0 else -1)
    return value, any_of(pole, less(base, ZERO))


def _any_power(base: Real, exponent: Real) -> tuple[Real, Truth]:
    if algebra.bounds_of(base)[0] <= 0:
        raise Untranslatable
    logarithm, exp = algebra.times(exponent, CURVES["ln"](base)), CURVES["exp"]
    return exp(logarithm), negated(exp.is_defined(logarithm))


def _plainly(a: Real, b: Real) -> Truth:
    """`a <= b` as it stands, since the normal form takes long and only the solver reads it."""
    return term("<=", [a, b]) if isinstance(a, Term) or isinstance(b, Term) else a <= b


def facts(calls: Sequence[Term], *, with_roots: bool) -> Iterator[Truth]:
    """What holds of these calls of one curve. That a root is a root is the most work to the solver."""
    curve: Curve = calls[0].detail
    points: list[tuple[Real, Real]] = [(call.parts[0], call) for call in calls]
    for x, y in points if curve.root and (with_roots or curve.root == 2) else ():
        yield implies(curve.is_defined(x), equal(algebra.whole_power(y, curve.root), x))
    anchors = [curve.anchor, *([ZERO] if curve.name.startswith(("^", "sqrt")) else [])]
    for (a, at_a), (b, at_b) in combinations([*points, *((x, curve(x)) for x in anchors)], 2):
        if not curve.slope:
            yield implies(
                all_of(_plainly(a, b), _plainly(b, a)), all_of(_plainly(at_a, at_b), _plainly(at_b, at_a))
            )
            continue
        at_a, at_b = (at_a, at_b)[:: curve.slope]
        ways = [(_plainly(a, b), _plainly(at_a, at_b)), (_plainly(b, a), _plainly(at_b, at_a))]
        ways += [(result, cause) for cause, result in ways if curve.is_strict]
        yield implies(all_of(curve.is_defined(a), curve.is_defined(b)), all_of(*(implies(*x) for x in ways)))
