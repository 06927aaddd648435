"""The density that importance sampling draws from: a mixture of round normal distributions."""

from dataclasses import dataclass
from typing import Self

import numpy as np

from ..arrays import Floats, dots


@dataclass(frozen=True)
class Mixture:
    """`centres` has a column for each component."""

    centres: Floats
    spreads: Floats
    shares: Floats

    @classmethod
    def around(cls, centres: Floats, shares: Floats, spread: float = 1.0) -> Self:
        return cls(centres, np.full(len(shares), spread), shares / shares.sum())

    @classmethod
    def blend(cls, *parts: tuple[float, Self]) -> Self:
        shares = np.concatenate([share * part.shares for share, part in parts])
        centres = np.hstack([part.centres for _, part in parts])
        return cls(centres, np.concatenate([part.spreads for _, part in parts]), shares / shares.sum())

    def guarded(self) -> Self:
        """With wider components added, which bound the weights and meet regions that were overlooked."""
        size = len(self.centres)
        square = float(self.shares @ dots(self.centres, self.centres))
        overall = self.around(np.zeros((size, 1)), np.ones(1), np.sqrt(1 + square / size))
        local = self.around(self.centres, self.shares, np.sqrt(1 + min(1.5, 4 / size)))
        return self.blend((0.7, self), (0.18, local), (0.12, overall))

    def draw(self, generator: np.random.Generator, count: int) -> Floats:
        """Each component gets its share of the points, in order."""
        u = generator.standard_normal((len(self.centres), count))
        ends = np.floor(np.cumsum(self.shares) * count + generator.random()).astype(int).clip(max=count)
        ends[-1] = count
        counts = np.diff(ends, prepend=0)
        u *= np.repeat(self.spreads, counts)
        u += np.repeat(self.centres, counts, axis=1)
        return u

    def log_ratios(self, u: Floats) -> Floats:
        """By component and point: the logarithm of its part of the density, over the standard normal one."""
        precision = self.spreads**-2.0
        constant = np.log(self.shares) - len(u) * np.log(self.spreads)
        constant -= precision * dots(self.centres, self.centres) / 2
        ratios: Floats = (self.centres * precision).T @ u
        ratios += constant[:, None]
        ratios += np.outer((1 - precision) / 2, dots(u, u))
        return ratios

    def log_weights(self, u: Floats) -> Floats:
        ratios = self.log_ratios(u)
        top = ratios.max(axis=0)
        return np.asarray(-top - np.log(np.exp(ratios - top).sum(axis=0)))

    def parts_of(self, u: Floats) -> Floats:
        """How each point is shared among the components."""
        ratios = self.log_ratios(u)
        parts = np.exp(ratios - ratios.max(axis=0))
        return np.asarray(parts / parts.sum(axis=0))


def fitted(points: Floats, weights: Floats, generator: np.random.Generator) -> Mixture:
    """Components of spread 1 that cover weighted points, by expectation maximisation."""
    size = len(points)
    weights = weights / weights.sum()
    effective = 1 / (weights @ weights)
    wanted = int(np.clip(effective / max(size, 6), min(4, effective), 32))
    # Each next seed is drawn far from the ones before, as in k-means++.
    seeds, distances = [], np.ones(len(weights))
    for number in range(max(wanted, 1)):
        odds = weights * distances
        if not odds.sum() > 0:
            break
        seeds.append(points[:, generator.choice(len(odds), p=odds / odds.sum())])
        offsets = points - seeds[-1][:, None]
        distances = np.minimum(distances if number else np.inf, dots(offsets, offsets))
    mixture = Mixture.around(np.array(seeds).T, np.ones(len(seeds)))
    for _ in range(8):
        parts = mixture.parts_of(points) * weights
        parts = parts[parts.sum(axis=1) > 1e-6]
        shares = parts.sum(axis=1)
        centres = points @ parts.T / shares
        if size > 4:
            # Noise in many coordinates that do not matter would ruin the weights, so small ones are drawn to
            # 0.
            noise = (parts**2).sum(axis=1) / shares**2
            centres *= np.maximum(1 - np.minimum(4 * noise, 1.0) / np.maximum(centres**2, 1e-300), 0.0)
        mixture = Mixture.around(centres, shares)
    return Mixture.around(mixture.centres, mixture.shares + 0.2 / len(mixture.shares))
