"""What the methods return."""

from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from typing import Self

import numpy as np
from scipy.special import log_ndtr, ndtr

from voorschrift_dsl.text.phrases import Phrase

from .arrays import Floats, Indices, Mask, Texts
from .normal import index_error, index_of

# The share of the failure probability that may lie where the limit state is undefined. It counts as failure.
UNDEFINED_ALLOWED = 0.01
UNDEFINED_NOTED = 0.001


@dataclass(frozen=True)
class Finding:
    """The outcome for one design.

    Only the direction of `alpha` counts. `bound` says that the limit state was not reached, so that beta is a
    bound.
    """

    method: str
    beta: float = np.nan
    error: float = 0.0
    alpha: Floats | None = None
    fault: str = ""
    warning: str = ""
    bound: bool = False

    @classmethod
    def of(cls, method: str, log_pf: float, relative_error: float, alpha: Floats | None) -> Self:
        beta = float(index_of(log_pf))
        return cls(method, beta, index_error(beta, relative_error), alpha)

    @property
    def log_pf(self) -> float:
        return float(log_ndtr(-self.beta))

    @property
    def relative_error(self) -> float:
        return self.error / index_error(self.beta, 1.0) if self.error else 0.0

    def opposite(self) -> Self:
        """The finding for the event that this one does not occur."""
        return replace(self, beta=-self.beta, alpha=None if self.alpha is None else -self.alpha)

    def with_undefined(self, share: float) -> Self:
        """Takes account of the share of the probability that lies where the limit state is undefined."""
        where = Phrase("in {0}% of the probability that decides beta", f"{100 * min(share, 1):.3g}")
        if share > UNDEFINED_ALLOWED:
            return replace(self, fault=Phrase("the limit state is undefined where it matters: {0}", where))
        if share > UNDEFINED_NOTED:
            return replace(self, warning=Phrase("the limit state is undefined {0}", where))
        return self


@dataclass
class Analysis:
    """Arrays over designs. Where `fault` is not empty, the numbers are NaN.

    `error` is the standard error of `beta`, or 0 where the method has none. `alpha` has shape (dimensions,
    count), and is positive for a resistance.
    """

    beta: Floats
    error: Floats
    alpha: Floats
    method: Texts
    fault: Texts
    warning: Texts
    # How far measurements move the design point.
    shift: Floats = field(default_factory=lambda: np.zeros(0))

    @classmethod
    def of(cls, findings: Sequence[Finding], dimensions: int) -> Self:
        alpha = np.zeros((dimensions, len(findings)))
        for design, finding in enumerate(findings):
            if finding.alpha is not None and finding.alpha.any():
                alpha[:, design] = finding.alpha / np.linalg.norm(finding.alpha)
        return cls(
            np.array([finding.beta for finding in findings], dtype=float),
            np.array([finding.error for finding in findings], dtype=float),
            alpha,
            np.array([finding.method for finding in findings], dtype=object),
            np.array([finding.fault for finding in findings], dtype=object),
            np.array([finding.warning for finding in findings], dtype=object),
        )

    @classmethod
    def joined(cls, parts: Sequence[Self]) -> Self:
        return cls(
            *(np.concatenate(row, axis=-1) for row in zip(*(vars(p).values() for p in parts), strict=True))
        )

    def of_designs(self, designs: Indices | Mask) -> Self:
        return type(self)(*(values[..., designs] for values in vars(self).values()))

    def replace_designs(self, designs: Indices, other: Self) -> None:
        for name, values in vars(self).items():
            values[..., designs] = getattr(other, name)

    def __post_init__(self) -> None:
        faulty = self.fault != ""
        self.shift = self.shift if self.shift.size else np.zeros_like(self.alpha)
        self.beta, self.error, self.alpha = (
            np.where(faulty, np.nan, x) for x in (self.beta, self.error, self.alpha)
        )

    @property
    def pf(self) -> Floats:
        return np.asarray(ndtr(-self.beta))

    @property
    def u(self) -> Floats:
        """The design point, or the point at distance beta in the mean direction of failure."""
        return self.shift - self.alpha * np.where(np.isinf(self.beta), 0.0, self.beta)


@dataclass
class Estimate:
    """A mean or a quantile by design, with its standard error. Where `fault` is not empty, it is NaN."""

    value: Floats
    error: Floats
    fault: Texts
    warning: Texts = field(default_factory=lambda: texts(0))


def texts(count: int, text: str = "") -> Texts:
    filled = np.empty(count, dtype=object)
    filled.fill(text)
    return filled
