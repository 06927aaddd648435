"""How hard the methods work: one setting for formulas, and one for models that take up to a millisecond."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from enum import IntEnum, auto
from typing import Self

import numpy as np

# No array of points holds more numbers than this, which bounds the memory.
MOST_NUMBERS = 2_000_000


class Stream(IntEnum):
    """Each use has its own random numbers, and every design gets the same ones."""

    PILOT = auto()
    SURVEY = auto()
    IMPORTANCE = auto()
    CHAINS = auto()
    CLUSTERS = auto()
    MONTE_CARLO = auto()
    STRATA = auto()


@dataclass(frozen=True)
class Tuning:
    # The search for a design point. Lengths are in standard deviations.
    step: float  # of a finite difference
    off_surface: float  # how far a design point may lie from the limit state
    off_normal: float  # and from the normal through the origin
    least_stride: float  # the share of a full step at which a search is stuck
    iterations: int
    # The look for other regions of failure.
    pilot: int
    scouts: int
    starts: int
    rounds: int
    # Sampling.
    target: float  # the standard error of beta at which it stops
    acceptable: float  # the one at which no other method is tried
    worst: float  # the one beyond which there is no result
    effective: int  # the fewest samples, by weight, on which an estimate may rest
    batch: int
    most: int
    reserve: int  # the most samples where the error is still not acceptable
    level: int  # samples in a level of subset simulation
    walkers: int
    crude: int  # the most samples of Monte Carlo
    nodes: int  # the most points of numerical integration
    ceiling: int  # on `most` and `reserve`, whatever the effort
    seed: int = 0
    samples: int | None = None
    # Hears, as a share of all, how far the sampling of one design has come.
    tell: Callable[[float], None] = lambda share: None

    def adjusted(self, seed: int, samples: int | None, effort: float) -> Self:
        return replace(
            self,
            seed=seed,
            samples=samples,
            target=self.target / effort**0.5,
            batch=max(int(self.batch * effort), 16),
            most=min(max(int(self.most * effort), 16), self.ceiling),
            reserve=min(int(self.reserve * effort), self.ceiling),
            crude=max(int(self.crude * effort), 16),
            nodes=int(self.nodes * effort),
        )

    def generator(self, stream: Stream, number: int = 0) -> np.random.Generator:
        return np.random.Generator(np.random.SFC64([self.seed % 2**64, stream, number]))


FORMULA = Tuning(
    step=1e-5,
    off_surface=1e-5,
    off_normal=5e-4,
    least_stride=1e-3,
    iterations=120,
    pilot=1024,
    scouts=4096,
    starts=24,
    rounds=12,
    target=0.004,
    acceptable=0.008,
    worst=0.1,
    effective=200,
    batch=8192,
    most=600_000,
    reserve=4_000_000,
    level=4000,
    walkers=600,
    crude=10_000_000,
    nodes=12_000_000,
    ceiling=10**9,
)
MODEL = Tuning(
    step=1e-2,
    off_surface=2e-3,
    off_normal=5e-2,
    least_stride=0.02,
    iterations=30,
    pilot=64,
    scouts=600,
    starts=4,
    rounds=5,
    target=0.015,
    acceptable=0.025,
    worst=0.1,
    effective=100,
    batch=400,
    most=30_000,
    reserve=80_000,
    level=2000,
    walkers=100,
    crude=200_000,
    nodes=60_000,
    ceiling=120_000,
)


def chunk_size(dimensions: int) -> int:
    """How many points go into one call: enough to outweigh its fixed cost, and few enough for the cache."""
    return max(min(65_536, MOST_NUMBERS // max(dimensions, 1)), 1)


def keep_memory_at_hand() -> None:
    """Once glibc has freed a large block, it keeps that much instead of returning it after every chunk.

    That saves a third of the time of sampling. The block is never touched, so elsewhere this costs nothing.
    """
    np.empty(31 * 2**20, dtype=np.uint8)
