"""The bed along one transect, straight between its points."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike, NDArray

from voorschrift.extension import Phrase

Floats = NDArray[np.float64]

_FARTHEST_FROM_DATUM = 100  # m; above any Dutch dune and below any channel, so beyond it lie centimetres
_LOWEST_LAND = -7  # m


class ProfileError(ValueError):
    """`point` is the position, as given, of the point that is at fault."""

    def __init__(self, cause: str, point: int | None = None) -> None:
        super().__init__(cause)
        self.point = point


@dataclass(frozen=True, eq=False)
class Profile:
    x: Floats  # strictly rising towards the sea
    z: Floats
    name: str = "points"
    mended: tuple[str, ...] = ()  # what was changed in the points as given

    @staticmethod
    def through(x: ArrayLike, z: ArrayLike, name: str = "points", *, overlapping: bool = False) -> "Profile":
        """The points may run either way. Only `overlapping` surveys may give two heights at one x."""
        xs, zs = np.asarray(x, dtype=float), np.asarray(z, dtype=float)
        _refuse_unfit_points(xs, zs)
        mended = []
        steps = np.diff(xs)
        if (steps <= 0).any():
            if (steps < 0).any() and (steps > 0).any():
                mended.append("the points were not in order, and are sorted by x")
            xs, zs, merged = _sorted_and_single(xs, zs, overlapping)
            mended += merged
        if xs.size < 2:
            raise ProfileError(
                Phrase("the profile is too short: it needs at least two points, and has {0}", xs.size)
            )
        if zs[0] < zs[-1] and (zs[-1] > 0 or zs[0] < _LOWEST_LAND):
            raise ProfileError(
                Phrase(
                    "the profile rises from {0} m at x = {1} m to {2} m at x = {3} m: either x is not "
                    "positive seaward, or the profile is too short on the seaward side",
                    f"{zs[0]:g}",
                    f"{xs[0]:g}",
                    f"{zs[-1]:g}",
                    f"{xs[-1]:g}",
                )
            )
        return Profile(xs, zs, name, tuple(mended))

    def __str__(self) -> str:
        return Phrase(
            "{0}, {1} points from {2} to {3} m", self.name, self.x.size, f"{self.x[0]:g}", f"{self.x[-1]:g}"
        )


def _refuse_unfit_points(x: Floats, z: Floats) -> None:
    if x.ndim != 1 or x.shape != z.shape:
        raise ProfileError(Phrase("the profile has {0} values of x and {1} of z", x.size, z.size))
    if not x.size:
        raise ProfileError("the profile is empty")
    if (unfit := np.flatnonzero(~(np.isfinite(x) & np.isfinite(z)))).size:
        raise ProfileError("x and z must be finite numbers", int(unfit[0]))
    if (unfit := np.flatnonzero(np.abs(z) > _FARTHEST_FROM_DATUM)).size:
        raise ProfileError(
            Phrase(
                "z = {0} m is no height of a coast; is it in centimetres, a code for a missing "
                "value, or are x and z swapped?",
                f"{z[unfit[0]]:g}",
            ),
            int(unfit[0]),
        )


def _sorted_and_single(x: Floats, z: Floats, overlapping: bool) -> tuple[Floats, Floats, list[str]]:
    single, first, group = np.unique(x, return_index=True, return_inverse=True)
    differing = np.flatnonzero(z != z[first][group])
    if not differing.size:
        doubles = x.size - single.size
        return single, z[first], [Phrase("doubled points are left out ({0})", doubles)] if doubles else []
    point = int(differing[np.argmax(np.abs(z - z[first][group])[differing])])
    clash = Phrase(
        "x = {0} m is doubled, with the heights {1} and {2} m",
        f"{x[point]:g}",
        f"{z[first[group[point]]]:g}",
        f"{z[point]:g}",
    )
    if not overlapping:
        raise ProfileError(Phrase("{0}; keep one", clash), point)
    # Nothing tells which survey is right, so no sand is counted that one of them did not find.
    lowest = z[first]
    np.minimum.at(lowest, group, z)
    return single, lowest, [Phrase("{0}; at each such x the lowest is taken", clash)]
