"""From a Pearson correlation to that of the Gaussian copula (Nataf)."""

from typing import Protocol

import numpy as np
from numpy.polynomial.hermite_e import hermegauss

from ..arrays import Floats, Mask, Real

NODES = 96
TERMS = 48
ROUNDING = 1e-9


class Marginal(Protocol):
    def from_normal(self, u: Real) -> Floats: ...


@np.errstate(all="ignore")
def copula_from_pearson(a: Marginal, b: Marginal, pearson: Real) -> Floats:
    """The copula correlation that gives `a` and `b` this Pearson correlation, or NaN where none does.

    By Mehler's formula the Pearson correlation is a power series in the copula's, whose terms are products of
    the two Hermite coefficients. A constant is independent of everything, so it gets 0.
    """
    shape = np.broadcast_shapes(np.shape(a.from_normal(0.0)), np.shape(b.from_normal(0.0)), np.shape(pearson))
    (first, first_constant), (second, second_constant) = (_coefficients(x, len(shape)) for x in (a, b))
    terms = first * second

    def reached(copula: Floats) -> Floats:
        return np.asarray(copula * np.polynomial.polynomial.polyval(copula, terms, tensor=False))

    low, high = np.full(shape, -1.0), np.full(shape, 1.0)
    possible = (reached(low) - ROUNDING <= pearson) & (pearson <= reached(high) + ROUNDING)
    for _ in range(52):
        middle = (low + high) / 2
        short = reached(middle) < pearson
        low, high = np.where(short, middle, low), np.where(short, high, middle)
    copula = np.where(possible, np.where(pearson == 0, 0.0, (low + high) / 2), np.nan)
    return np.where((first_constant | second_constant) & (np.abs(pearson) <= 1), 0.0, copula)


def _coefficients(distribution: Marginal, axes: int) -> tuple[Floats, Mask]:
    """The Hermite coefficients of the standardised variable, and whether it is a constant."""
    nodes, weights = hermegauss(NODES)
    shape = np.shape(distribution.from_normal(0.0))
    # Node by node, because the distribution may take only one value for each design.
    values = np.stack([np.broadcast_to(distribution.from_normal(np.full(shape, u)), shape) for u in nodes])
    values = values.reshape(NODES, *[1] * (axes - len(shape)), *shape)
    polynomials = [np.ones(NODES), nodes]
    for degree in range(1, TERMS):
        polynomials.append(
            (nodes * polynomials[-1] - np.sqrt(degree) * polynomials[-2]) / np.sqrt(degree + 1)
        )
    coefficients = np.tensordot(np.stack(polynomials[1:]) * weights, values - values[NODES // 2], axes=1)
    size = np.sqrt((coefficients**2).sum(axis=0))
    # Where the outermost nodes still add to it, the variance is infinite.
    squares = np.moveaxis((values - values[NODES // 2]) ** 2, 0, -1) * weights
    finite = squares[..., np.abs(nodes) > 12].sum(axis=-1) <= 1e-4 * squares.sum(axis=-1)
    return np.where(finite, coefficients / size, np.nan), size == 0
