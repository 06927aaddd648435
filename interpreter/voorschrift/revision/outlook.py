"""What a revision can do to the results, where there is no portfolio: new over old, on drawn designs."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from random import Random

import numpy as np

from voorschrift.columns.flags import Array
from voorschrift.engine.results import VERDICTS, Results
from voorschrift.readers.cells import DesignTable
from voorschrift.revision.cost import fallback_switches, is_costly
from voorschrift.revision.impact import Shift, check_shifts, result_shifts
from voorschrift.revision.portfolio import Runner
from voorschrift.revision.proof.solver import Deadline
from voorschrift.revision.space import Design, Space, design_table
from voorschrift.revision.trials import shared_slots, written
from voorschrift.ruleset import Ruleset
from voorschrift_dsl.meaning.forms import rules
from voorschrift_dsl.text.diagnostics import VoorschriftError
from voorschrift_dsl.tree import syntax as s
from voorschrift_dsl.tree.program import Program
from voorschrift_dsl.tree.types import BOOLEAN, TEXT, Choice, Quantity

_DRAWS, _COSTLY_DRAWS, _BATCHES = 1500, 12, 4
_ROUNDS, _VARIATIONS = 4, 300  # of the search for the least and the greatest ratio
_BANDS, _LEAST_IN_BAND, _MOST_KINDS = 5, 10, 12
_MOST_DRIVERS, _LEAST_SHARE = 2, 0.05
_SAME = 1e-9
_JUDGED = (VERDICTS.index("pass"), VERDICTS.index("fail"))


@dataclass(frozen=True)
class DriverBand:
    """A stretch of an input, or one of its members, with the ratios that were found there."""

    place: tuple[float, float] | str
    least: float
    median: float
    most: float


@dataclass(frozen=True, eq=False)
class Driver:
    """An input that the ratio follows."""

    name: str
    unit: str
    share: float  # of the variance in the rank of the ratio that its bands explain
    values: Array  # numbers or texts, for each design that gives it
    ratios: Array
    bands: list[DriverBand]


@dataclass(frozen=True)
class RatioRange:
    """New over old. The ends are the furthest that were found, and no bounds."""

    name: str
    is_unity: bool
    least: float
    median: float
    most: float
    usual: tuple[float, float]  # between which nine in ten of the drawn designs lie
    drivers: list[Driver]

    @property
    def moves(self) -> bool:
        return max(abs(self.least - 1), abs(self.most - 1)) > _SAME

    @property
    def is_steady(self) -> bool:
        return self.most - self.least <= _SAME * abs(self.median)


@dataclass(frozen=True)
class Outlook:
    ranges: list[RatioRange]
    drawn: int
    judged: int  # the designs that both versions take and have in scope
    sample: Design | None  # the first of those: a worked example, if any is
    sample_results: tuple[Results, Results] | None


_NOTHING_FOUND = Outlook([], 0, 0, None, None)


def outlook(runner: Runner, seconds: float) -> Outlook:
    """Once the time is up, it makes do with the designs that it has run."""
    try:
        return _RatioSearch(runner).run(Deadline(seconds))
    except VoorschriftError:  # drawn designs may go beyond a limit that no real one comes near
        return _NOTHING_FOUND


class _RatioSearch:
    def __init__(self, runner: Runner) -> None:
        self.runner, self.diff = replace(runner, progress=None), runner.diff
        sides, left_alone = [self.diff.old, self.diff.new], fallback_switches(self.diff)
        slots = {key: slot for key, slot in shared_slots(self.diff).items() if key not in left_alone}
        self.space = Space(slots, sides[::-1], rules(sides[0]) + rules(sides[1]))
        self.is_costly = is_costly(self.diff)
        self.space.near_share = 1.0 if self.is_costly else 0.5
        self.random = Random(runner.seed)

    def run(self, deadline: Deadline) -> Outlook:
        count = _COSTLY_DRAWS if self.is_costly else _DRAWS
        designs = self.space.samples[: count // 3]
        designs += [self.space.design(self.random) for _ in range(count - len(designs))]
        size = count // _BATCHES
        batches = [
            self._ratios(designs[at : at + size]) for at in range(0, count, size) if not deadline.is_past()
        ]
        if not batches:
            return _NOTHING_FOUND
        valid = np.concatenate([own for own, _ in batches])
        shared = [key for key in batches[0][1] if all(key in own for _, own in batches)]
        ratios = {key: np.concatenate([own[key] for _, own in batches]) for key in shared}
        ends = {key: _ends(own, designs) for key, own in ratios.items() if np.isfinite(own).any()}
        for _ in range(0 if self.is_costly else _ROUNDS):
            if not deadline.is_past():
                self._widen(ends)
        ranges = []
        for (name, is_unity), ((least, _), (most, _)) in ends.items():
            own = ratios[name, is_unity]
            low, median, high = np.nanquantile(own, [0.05, 0.5, 0.95]).tolist()
            found = RatioRange(name, is_unity, least, median, most, (low, high), [])
            ranges.append(found if found.is_steady else replace(found, drivers=self._drivers(own, designs)))
        sample = designs[int(np.argmax(valid))] if valid.any() else None
        results = None if sample is None else self._results([sample])
        return Outlook(ranges, len(valid), int(valid.sum()), sample, results)

    def _results(self, designs: list[Design]) -> tuple[Results, Results]:
        tables = [design_table([written(self.diff, design) for design in designs])]
        return self._under(self.diff.old, tables), self._under(self.diff.new, tables)

    def _under(self, program: Program, tables: list[DesignTable]) -> Results:
        conditions = program.root.of_kind(s.Check, s.Scope)
        quick = [x for x in conditions if not x.declared(s.Condition).body.costly]
        if self.is_costly or quick == conditions or not quick:
            return self.runner.check(program, tables)
        # A fallback on a model may take minutes for one odd design, and moves no other result.
        names = [x.name for x in quick + program.root.of_kind(s.Let) if x in quick or x.attributes.result]
        return Ruleset(program).eval(names, self.runner.read(program, tables), seed=self.runner.seed)

    def _ratios(self, designs: list[Design]) -> tuple[Array, dict[tuple[str, bool], Array]]:
        """Which designs count, and for each result and unity the ratios, with NaN where there is none."""
        old, new = self._results(designs)
        valid = np.isin(old.verdict_codes, _JUDGED) & np.isin(new.verdict_codes, _JUDGED)
        shifts = [(x, False) for x in result_shifts(self.diff, old, new) if isinstance(x, Shift)]
        shifts += [(x, True) for x in check_shifts(self.diff, old, new)]
        if max(len(old.checks), len(new.checks)) > 1 or not any(is_unity for _, is_unity in shifts):
            shifts.append((Shift("", "", old.unity, new.unity), True))
        ratios = {}
        for shift, is_unity in shifts:
            with np.errstate(all="ignore"):
                ratio = shift.new / shift.old
            # Where a value changes sign, a ratio says nothing of its size.
            ratios[shift.name, is_unity] = np.where(valid & np.isfinite(ratio) & (ratio >= 0), ratio, np.nan)
        return valid, ratios

    def _widen(self, ends: dict[tuple[str, bool], list[tuple[float, Design]]]) -> None:
        """Draws some inputs of the furthest designs anew."""
        starts = [x for (low, a), (high, b) in ends.values() if high - low > _SAME for x in (a, b)]
        keys = list(self.space.slots)
        if not starts or not keys:
            return
        designs = []
        for at in range(_VARIATIONS):
            fresh = self.space.design(self.random)
            chosen = self.random.choices(keys, k=self.random.choice((1, 1, 2)))
            designs.append(starts[at % len(starts)] | {key: fresh[key] for key in chosen if key in fresh})
        for key, ratios in self._ratios(designs)[1].items():
            if key in ends and np.isfinite(ratios).any():
                found = sorted(ends[key] + _ends(ratios, designs), key=lambda end: end[0])
                ends[key] = [found[0], found[-1]]

    def _drivers(self, ratios: Array, designs: list[Design]) -> list[Driver]:
        found = sorted(self._candidates(ratios, designs), key=lambda driver: -driver.share)
        return [driver for driver in found[:_MOST_DRIVERS] if driver.share >= _LEAST_SHARE]

    def _candidates(self, ratios: Array, designs: list[Design]) -> Iterator[Driver]:
        for key, slot in self.space.slots.items():
            rows = [at for at in np.flatnonzero(np.isfinite(ratios)).tolist() if key in designs[at]]
            given = [designs[at][key] for at in rows]
            if len(rows) < 2 * _LEAST_IN_BAND:
                continue
            if isinstance(slot.type, Quantity) and all(isinstance(x, float) for x in given):
                yield _driver(key, slot.type.unit.text, np.array(given), ratios[rows])
            elif isinstance(slot.type, Choice) or slot.type in (BOOLEAN, TEXT):
                texts = [("yes" if x else "no") if isinstance(x, bool) else str(x) for x in given]
                yield _driver(key, "", np.array(texts), ratios[rows])


def _ends(ratios: Array, designs: list[Design]) -> list[tuple[float, Design]]:
    return [(float(ratios[at]), designs[at]) for at in (np.nanargmin(ratios), np.nanargmax(ratios))]


def _driver(name: str, unit: str, values: Array, ratios: Array) -> Driver:
    is_number = values.dtype.kind == "f"
    if is_number:
        count = min(_BANDS, len(values) // _LEAST_IN_BAND)
        edges = np.unique(np.quantile(values, np.arange(1, count) / count, method="lower"))
        groups = np.unique_inverse(np.searchsorted(edges, values))[1]
    else:
        groups = np.unique_inverse(values)[1]
    bands = []
    for group in range(groups.max() + 1):
        own = values[groups == group]
        place = (float(own.min()), float(own.max())) if is_number else str(own[0])
        bands.append(DriverBand(place, *np.quantile(ratios[groups == group], [0, 0.5, 1]).tolist()))
    if len(bands) > _MOST_KINDS:
        furthest = sorted(bands, key=lambda band: -max(abs(band.least - 1), abs(band.most - 1)))[:_MOST_KINDS]
        bands = [band for band in bands if band in furthest]
    return Driver(name, unit, _explained(ratios, groups), values, ratios, bands)


def _explained(ratios: Array, groups: Array) -> float:
    """By rank, so that one far ratio does not decide; less what that many groups explain by chance."""
    _, codes, counts = np.unique(ratios.round(9), return_inverse=True, return_counts=True)
    ranks = (np.cumsum(counts) - counts / 2)[codes]
    sizes = np.bincount(groups)
    if not ranks.var() or len(sizes) == len(ranks):
        return 0.0
    within = ((ranks - (np.bincount(groups, ranks) / sizes)[groups]) ** 2).sum() / (len(ranks) - len(sizes))
    return float(1 - within / ranks.var(ddof=1))
