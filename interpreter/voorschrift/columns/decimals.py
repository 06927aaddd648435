"""Numbers mean what is written: what is on a limit in decimal arithmetic is on it in binary too.

Two numbers are the same if they differ by at most `TOLERANCE` of their size. All else here follows from that.
"""

from collections.abc import Callable

import numpy as np

from voorschrift.columns.flags import Array

TOLERANCE = 1e-11

# A sum below this share of its terms has lost digits, and its rounding error would outgrow the tolerance.
_CANCELLED = 1e-2
_NOISE = 1e-13  # the relative rounding error that a term may have gathered
_WRITTEN_DIGITS = 10
_MOST_SLACK = 1e-4  # of a whole number: the tolerance of a very large one would reach to the next


def _stretched(limit: Array | float, share: float) -> Array:
    """Moved up by a share of its size, or down by a negative share."""
    limit = np.asarray(limit)
    with np.errstate(over="ignore", under="ignore"):
        if limit.min(initial=0) >= 0:
            return np.asarray(limit * (1 + share))
        further = np.maximum if share > 0 else np.minimum
        return np.asarray(further(limit * (1 + share), limit * (1 - share)))


def highest_same(number: Array | float) -> Array:
    return _stretched(number, TOLERANCE)


def lowest_same(number: Array | float) -> Array:
    return _stretched(number, -TOLERANCE)


def below(number: Array, limit: Array | float) -> Array:
    return np.asarray(number < lowest_same(limit))


def at_most(number: Array, limit: Array | float) -> Array:
    return np.asarray(number <= highest_same(limit))


def above(number: Array, limit: Array | float) -> Array:
    return np.asarray(number > highest_same(limit))


def at_least(number: Array, limit: Array | float) -> Array:
    return np.asarray(number >= lowest_same(limit))


def same(number: Array, other: Array | float) -> Array:
    return np.asarray(at_least(number, other) & at_most(number, other))


def different(number: Array, other: Array | float) -> Array:
    return np.asarray(~same(number, other))


def outside(number: Array, lower: float, upper: float) -> Array:
    return np.asarray(below(number, lower) | above(number, upper))


COMPARISONS = {"<": below, "<=": at_most, ">": above, ">=": at_least, "==": same, "!=": different}


def add(a: Array, b: Array, unit: float = 1.0) -> Array:
    total = a + b
    if a.min(initial=0) >= 0 and b.min(initial=0) >= 0:
        return total
    return settled(total, _either_term(a, b), unit)


def subtract(a: Array, b: Array, unit: float = 1.0) -> Array:
    return settled(a - b, _either_term(a, b), unit)


def _either_term(a: Array, b: Array) -> Array:
    """Terms that cancel are of one size, so either will do, and a single number is the least work."""
    return a if a.size < b.size else b


def settled(total: Array, term: Array, unit: float = 1.0) -> Array:
    """A sum, given its greatest term: 0 if the terms cancel, and a short decimal if such terms leave one.

    A short decimal in degrees is none in radians, so `unit` is the size of the unit that they are written in.
    """
    with np.errstate(all="ignore"):
        bound = np.abs(term)
        bound *= _CANCELLED
        if not (cancelled := np.abs(total) < bound).any():
            return total
        rows = np.flatnonzero(cancelled)
        result = np.array(total, order="C")
        rest, size = result.ravel()[rows], np.abs(term.ravel()[rows] if term.ndim else term)
        for scale in dict.fromkeys([1.0, unit]):
            terms = np.stack(np.broadcast_arrays(rest, size))
            written = shortened(terms / scale, size / scale) * scale
            rest = np.where((np.abs(terms - written) <= _NOISE * size).all(axis=0), written[0], rest)
        result.ravel()[rows] = np.where(np.abs(rest) <= TOLERANCE * size, 0.0, rest)
    return result


def shortened(number: Array, size: Array) -> Array:
    """Rounded at the last digit that someone would write of a number of this size."""
    with np.errstate(all="ignore"):
        scale = 10.0 ** (_WRITTEN_DIGITS - 1 - np.floor(np.log10(size)))
        return np.asarray(np.rint(number * scale) / scale)


def with_exact_zeros(function: Callable[[Array], Array]) -> Callable[[Array], Array]:
    """For one that crosses 0 with a slope near 1: the cosine of 90 degrees is 0, and not above it."""

    def exact(number: Array) -> Array:
        result = function(number)
        zero = np.abs(result) < _slack(number)
        return np.where(zero, 0.0, result) if zero.any() else result

    return exact


def within_one(number: Array) -> Array:
    """What is the same as 1 or -1 is exactly that, so that it has an angle."""
    return np.where(same(np.abs(number), 1.0), np.sign(number), number)


def _slack(number: Array) -> Array:
    return np.asarray(np.minimum(TOLERANCE * np.abs(number), _MOST_SLACK))


def whole_if_close(number: Array) -> Array:
    nearest = np.rint(number)
    with np.errstate(invalid="ignore"):
        return np.where(np.abs(number - nearest) <= _slack(number), nearest, number)


def floor(number: Array) -> Array:
    return np.asarray(np.floor(whole_if_close(number)))


def ceil(number: Array) -> Array:
    return np.asarray(np.ceil(whole_if_close(number)))


def rounded(number: Array, decimals: Array) -> Array:
    """Halves go away from zero."""
    # 100 is exact and 0.01 is not, so tens and hundreds are divided out.
    up, down = np.power(10.0, np.maximum(decimals, 0)), np.power(10.0, np.maximum(-decimals, 0))
    steps = np.abs(number) * up / down
    whole = np.floor(steps)
    with np.errstate(invalid="ignore"):
        whole = whole + np.where(steps - whole >= 0.5 - _slack(steps), 1.0, 0.0)
    return np.asarray(np.copysign(whole, number) * down / up + 0.0)
