"""The probability of failure on a line, from the places where each margin changes sign.

Since the margins are followed one by one, a stretch of failure between two of them may be as thin as it
likes.
"""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from ..arrays import Floats, Indices
from ..normal import log_mass
from ..problem import AllOf, Event, Problem
from .limit_state import evaluate, margins_in, negated, settled

HALVINGS = 12


@dataclass(frozen=True)
class OnLines:
    """Probabilities by line, each together with what is observed, and the first moment of failure."""

    failed: Floats
    held: Floats
    undefined: Floats
    moments: Floats


def along_lines(problem: Problem, design: int, direction: Floats, feet: Floats, stops: Floats) -> OnLines:
    """Each line runs through a column of `feet`, square to `direction`, and is scanned at `stops`."""
    count = feet.shape[1]
    used = np.array(margins_in(problem.failure, problem.observed))

    def margins_at(lines: Indices, places: Floats) -> Floats:
        return evaluate(problem, feet[:, lines] + direction[:, None] * places, design)

    scan = margins_at(np.repeat(np.arange(count), len(stops)), np.tile(stops, count))[used]
    scan = scan.reshape(len(used), count, len(stops))

    def margin_at(margin: Indices, lines: Indices, places: Floats) -> Floats:
        return np.asarray(margins_at(lines, places)[used[margin], np.arange(len(lines))])

    margin, lines, cell = np.nonzero(np.diff(_kinds(scan), axis=2))
    seen = (
        margin,
        lines,
        stops[cell],
        stops[cell + 1],
        scan[margin, lines, cell],
        scan[margin, lines, cell + 1],
    )
    brackets = zip(seen, *_hidden_brackets(scan, stops, margin_at), strict=True)
    margin, lines, low, high, at_low, at_high = (np.concatenate(part) for part in brackets)
    for _ in range(HALVINGS if lines.size else 0):
        middle = (low + high) / 2
        values = margin_at(margin, lines, middle)
        same = _kinds(values) == _kinds(at_low)
        low, at_low = np.where(same, middle, low), np.where(same, values, at_low)
        high, at_high = np.where(same, high, middle), np.where(same, at_high, values)
    crossings = low + (high - low) * np.nan_to_num(at_low / (at_low - at_high), nan=0.5)

    lines = np.concatenate([lines, np.arange(count), np.arange(count)])
    places = np.concatenate([crossings, np.full(count, -np.inf), np.full(count, np.inf)])
    order = np.lexsort((places, lines))
    lines, places = lines[order], places[order]
    within = lines[1:] == lines[:-1]
    lines, start, end = lines[1:][within], places[:-1][within], places[1:][within]
    margins = margins_at(lines, (np.maximum(start, stops[0]) + np.minimum(end, stops[-1])) / 2)
    mass = np.exp(log_mass(start, end))
    along = (np.exp(-(start**2) / 2) - np.exp(-(end**2) / 2)) / np.sqrt(2 * np.pi)

    def given(event: Event) -> Floats:
        return settled(event if problem.observed is None else AllOf((event, problem.observed)), margins)

    def by_line(values: Floats) -> Floats:
        return np.asarray(np.bincount(lines, values, minlength=count), dtype=float)

    failure = given(problem.failure)
    failed, held = (
        by_line(np.where(failure < 0, mass, 0.0)),
        by_line(np.where(given(negated(problem.failure)) < 0, mass, 0.0)),
    )
    moments = feet * failed + direction[:, None] * by_line(np.where(failure < 0, along, 0.0))
    return OnLines(failed, held, by_line(np.where(np.isnan(failure), mass, 0.0)), moments)


def _hidden_brackets(
    scan: Floats, stops: Floats, margin_at: Callable[[Indices, Indices, Floats], Floats]
) -> list[tuple[np.ndarray, ...]]:
    """Where a margin dips towards zero and back, it may cross twice between two stops."""
    size = np.abs(scan)
    before, here, after = size[..., :-2], size[..., 1:-1], size[..., 2:]
    margin, lines, cell = np.nonzero(
        (here < before) & (here <= after) & (2 * here < np.maximum(before, after))
    )
    three = scan[margin, lines, cell + np.arange(3)[:, None]]
    one_side = (three < 0).all(axis=0) | (three >= 0).all(axis=0)
    margin, lines, cell, three = margin[one_side], lines[one_side], cell[one_side], three[:, one_side]
    if not cell.size:
        return []
    side = np.where(three[1] < 0, -1.0, 1.0)
    place, least, reach = stops[cell + 1], side * three[1], stops[1] - stops[0]
    for _ in range(HALVINGS):
        reach /= 2
        for trial in (place - reach, place + reach):
            values = side * margin_at(margin, lines, trial)
            place, least = np.where(values < least, trial, place), np.fmin(values, least)
    left = (margin, lines, stops[cell], place, three[0], side * least)
    right = (margin, lines, place, stops[cell + 2], side * least, three[2])
    return [tuple(part[least < 0] for part in bracket) for bracket in (left, right)]


def _kinds(values: Floats) -> np.ndarray:
    """A code for each of: holds, fails, undefined."""
    return np.where(np.isnan(values), np.int8(2), np.where(values < 0, np.int8(1), np.int8(0)))
