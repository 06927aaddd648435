"""Numbers to try in a range, and simpler ones to put in their place."""

import math
from collections.abc import Sequence
from random import Random

Bounds = tuple[float, float]
EVERYWHERE: Bounds = (-math.inf, math.inf)
_USUAL_SIZE = 30.0  # of an unbounded number about which nothing else is known
_DIGITS = 6


def rounded(number: float, digits: int) -> float:
    return float(f"{number:.{digits - 1}e}") + 0.0


def _inside(number: float, bounds: Bounds) -> float:
    return min(max(number, bounds[0]), bounds[1])


def any_number(random: Random, bounds: Bounds, landmarks: Sequence[float], size: float | None) -> float:
    """Faults gather at bounds, at round numbers and at `landmarks`, so those are drawn more often."""
    chance = random.random()
    ends = [bound for bound in bounds if math.isfinite(bound)]
    if chance < 0.12:
        return random.choice([*ends, _inside(0.0, bounds)])
    if chance < 0.2 and landmarks:
        return random.choice(landmarks)
    number = _bounded(random, *bounds) if len(ends) == 2 else _unbounded(random, bounds, size or _USUAL_SIZE)
    return _inside(rounded(number, random.choice((1, 2, _DIGITS, _DIGITS, _DIGITS, _DIGITS))), bounds)


def _bounded(random: Random, lower: float, upper: float) -> float:
    chance = random.random()
    if lower > 0 and upper > 30 * lower and chance < 0.7:
        return math.exp(random.uniform(math.log(lower), math.log(upper)))
    if chance < 0.75:
        return random.uniform(lower, upper)
    start = random.choice((lower, upper, _inside(0.0, (lower, upper))))
    end = random.choice([bound for bound in (lower, upper) if bound != start] or [start])
    return float(start + (end - start) * 10 ** random.uniform(-6, 0))


def _unbounded(random: Random, bounds: Bounds, size: float) -> float:
    start = _inside(0.0, bounds)
    decades = random.choice((1, 1, 2, 2, 3, 7))
    step = max(size, abs(start)) * 10 ** random.uniform(-decades, decades)
    sign = random.choice([sign for sign, bound in zip((-1, 1), bounds, strict=True) if bound != start] or [0])
    return float(start + sign * step)


def nearby_number(random: Random, number: float, bounds: Bounds) -> float | None:
    moved = rounded(number * 10 ** random.gauss(0, random.choice((0.03, 0.1, 0.3))), 4)
    return moved if number and bounds[0] <= moved <= bounds[1] else None


def simpler_numbers(number: float, bounds: Bounds) -> list[float]:
    """From the simplest up to the number itself: 0, 1, 2, ... 70, 80, 90, 83, 84, 83.2, 83.3, 83.27."""
    if not number:
        return [number]
    sign, decade = math.copysign(1, number), math.floor(math.log10(abs(number)))
    powers = range(min(decade + 1, 8)) if decade >= 0 else range(0, max(decade - 1, -9), -1)
    digits = range(1, 10) if decade >= 0 else (1,)
    round_ones = [sign * digit * 10.0**power for power in powers for digit in digits]
    ladder = [
        _inside(0.0, bounds),
        *(rounded(x, 1) for x in round_ones if decade < 0 or abs(x) < abs(number)),
    ]
    for count in range(1, _DIGITS + 4):
        step = 10.0 ** (decade + 1 - count)
        if rounded(number, count) == number or not step:
            break
        ladder += [rounded(sign * way(abs(number) / step) * step, count) for way in (math.floor, math.ceil)]
    ladder = [*dict.fromkeys([*(x for x in ladder if bounds[0] <= x <= bounds[1]), number])]
    return ladder[: ladder.index(number) + 1]


def between(one: float, other: float) -> float:
    """A round number near the middle. Ends that lie decades apart are halved by their ratio."""
    middle = math.copysign(math.sqrt(one * other), one) if one * other > 0 else (one + other) / 2
    leeway = min(abs(middle - one), abs(middle - other)) / 4
    return next(
        (x for digits in range(1, 16) if abs((x := rounded(middle, digits)) - middle) <= leeway), middle
    )
