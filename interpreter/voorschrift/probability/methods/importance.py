"""Importance sampling for one design.

The half-spaces of FORM, whose probability is known, serve as a control variate. So only the samples between
those planes and the true limit state add to the error, and a linear limit state has none.
"""

from dataclasses import replace

import numpy as np
from scipy.special import log_ndtr

from voorschrift_dsl.text.phrases import Phrase

from ..arrays import Floats, lengths
from ..results import Finding
from .limit_state import LimitState, occurs
from .lines import along_lines
from .mixture import Mixture
from .tuning import MOST_NUMBERS, Stream, Tuning, chunk_size

KEPT_FAILURES = 8000


class Sampler:
    """Keeps the sums of a run, so that it can go on. `planes` has a design point in each column."""

    def __init__(
        self, state: LimitState, design: int, mixture: Mixture, planes: Floats, tuning: Tuning, run: int = 0
    ) -> None:
        self.state, self.design, self.mixture, self.planes, self.tuning = (
            state,
            design,
            mixture,
            planes,
            tuning,
        )
        self.generator = tuning.generator(Stream.IMPORTANCE, run)
        self.distances = lengths(planes)
        self.count = self.hits = self.surprises = 0
        # Weights are kept as multiples of exp(log_unit), since they may be too small for a float.
        self.log_unit = -np.inf
        self.sums, self.products = np.zeros(3), np.zeros((3, 3))
        self.moment = np.zeros(state.dimensions)
        self.failures: list[tuple[Floats, Floats]] = []

    def run(self, most: int) -> Finding:
        """Samples until the error is small enough, or until `most` samples are spent."""
        self.draw(self.tuning.samples or self.tuning.batch)
        if not self.tuning.samples:
            self.go_on(most, self.tuning.target)
        return self.finding()

    def go_on(self, most: int, error: float) -> None:
        while self.count < most and not self.reaches(error):
            more = self.count
            if self.state.problem.costly and self.effective >= self.tuning.effective:
                # The error falls with the root of the number of samples.
                wanted = min(self.count * 1.1 * (self.finding().error / error) ** 2, most)
                self.tuning.tell(self.count / wanted)
                more = int(np.clip(np.nan_to_num(wanted - self.count), self.count // 4, self.count))
            self.draw(min(more, most - self.count))

    def draw(self, count: int) -> None:
        size = min(chunk_size(self.state.dimensions), MOST_NUMBERS // len(self.mixture.shares))
        for start in range(0, count, size):
            self._add(self.mixture.draw(self.generator, min(size, count - start)))

    def _add(self, u: Floats) -> None:
        values = self.state(u, self.design)
        beyond = (self.planes.T @ u > self.distances[:, None] ** 2).sum(axis=0)
        marks = np.array([occurs(values), beyond, np.isnan(values)], dtype=float)
        self.count += len(values)
        counted = marks.any(axis=0)
        if not counted.any():
            return
        u, marks = u.compress(counted, axis=1), marks.compress(counted, axis=1)
        log_weights = self.mixture.log_weights(u)
        unit = max(self.log_unit, log_weights.max())
        change, self.log_unit = np.exp(self.log_unit - unit), unit
        weighted = marks * np.exp(log_weights - unit)
        self.sums = change * self.sums + weighted.sum(axis=1)
        self.products = change**2 * self.products + weighted @ weighted.T
        self.moment = change * self.moment + u @ weighted[0]
        if self.hits < min(KEPT_FAILURES, MOST_NUMBERS // len(u)):
            self.failures.append((u[:, marks[0] > 0], log_weights[marks[0] > 0]))
        self.hits += int(marks[0].sum())
        self.surprises += int((marks[0] != marks[1]).sum())

    @property
    def effective(self) -> float:
        """The number of failures of equal weight that would say as much."""
        return float(self.sums[0] ** 2 / self.products[0, 0]) if self.products[0, 0] > 0 else 0.0

    def reaches(self, error: float) -> bool:
        return self.effective >= self.tuning.effective and self.finding().error <= error

    def weighted_failures(self) -> tuple[Floats, Floats]:
        points, log_weights = (np.concatenate(part, axis=-1) for part in zip(*self.failures, strict=True))
        return points, np.exp(log_weights - log_weights.max())

    def finding(self) -> Finding:
        if not self.effective:
            return Finding(
                "importance", fault=Phrase("none of {0} samples round the design point failed", self.count)
            )
        means = self.sums / self.count
        covariance = self.products / self.count - np.outer(means, means)
        estimate, variance = means[0], covariance[0, 0]
        if covariance[1, 1] > 0 and self.effective >= self.tuning.effective:
            factor = np.clip(covariance[0, 1] / covariance[1, 1], 0.0, 1.0)
            corrected = estimate - factor * (
                means[1] - np.exp(log_ndtr(-self.distances) - self.log_unit).sum()
            )
            if corrected > 0:
                estimate = corrected
                variance += factor**2 * covariance[1, 1] - 2 * factor * covariance[0, 1]
        # One more sample might have differed from the planes, even where none has.
        relative = np.hypot(np.sqrt(max(variance, 0.0) / self.count) / estimate, 1 / self.effective)
        finding = Finding.of("importance", np.log(estimate) + self.log_unit, relative, self._alpha())
        if not np.isfinite(finding.beta):
            return Finding("importance", fault="importance sampling gave a probability above 1")
        if not self.surprises and len(self.distances) == 1:
            finding = replace(finding, method="form")
        return finding.with_undefined(means[2] / means[0])

    def _alpha(self) -> Floats:
        """That of the main design point, if the failures gather round it."""
        mean = self.moment / self.sums[0]
        main = self.mixture.centres[:, self.mixture.shares.argmax()]
        if self.distances.size:
            nearest = self.planes[:, self.distances.argmin()]
            if mean @ nearest > 0.95 * np.linalg.norm(mean) * self.distances.min():
                return -nearest
        # Regions on opposite sides cancel in the mean.
        return -(mean if np.linalg.norm(mean) > 0.5 * np.linalg.norm(main) else main)


def on_lines(state: LimitState, design: int, mixture: Mixture, tuning: Tuning) -> Finding | None:
    """Importance sampling of lines towards the main centre, for a domain too thin for points to hit."""
    main = mixture.centres[:, mixture.shares.argmax()]
    distance = np.linalg.norm(main)
    axes = np.linalg.svd(main[None, :])[2].T
    across = replace(mixture, centres=axes[:, 1:].T @ mixture.centres).guarded()
    problem = replace(state.problem, failure=state.event, observed=None)
    stops = np.arange(-distance - 3, distance + 4)
    generator = tuning.generator(Stream.IMPORTANCE, 5)
    weights, undefined, moment = np.empty(0), 0.0, np.zeros(state.dimensions)
    while len(weights) < tuning.most / 25:
        feet = across.draw(generator, 2000)
        found = along_lines(problem, design, main / distance, axes[:, 1:] @ feet, stops)
        ratios = np.exp(across.log_weights(feet))
        weights = np.append(weights, ratios * (found.failed + found.undefined))
        undefined, moment = undefined + float(ratios @ found.undefined), moment + found.moments @ ratios
        if not weights @ weights > 0:
            return None
        relative = weights.std() / weights.mean() / np.sqrt(len(weights))
        finding = Finding.of("importance", np.log(weights.mean()), np.hypot(relative, 1e-4), -moment)
        if finding.error <= tuning.target:
            break
    sound = finding.error <= tuning.acceptable and weights.sum() ** 2 >= tuning.effective * (
        weights @ weights
    )
    return finding.with_undefined(undefined / weights.sum()) if sound else None
