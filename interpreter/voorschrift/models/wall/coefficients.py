"""What follows from a soil alone: coefficients of horizontal earth pressure, and slopes of its springs."""

from itertools import pairwise
from math import acos, cos, exp, pi, radians, sin, sqrt, tan

from voorschrift.models.wall.description import Soil, WallError


def mueller_breslau(phi: float, delta: float) -> tuple[float, float]:
    """Ka and Kp for straight slip planes. Angles are in degrees."""
    phi, delta = radians(phi), radians(delta)
    square = sin(phi) * sin(phi + delta) / cos(delta)
    if not 0 <= square < 1:
        raise WallError("Müller-Breslau has no coefficients for this phi and delta")
    return cos(phi) ** 2 / (1 + sqrt(square)) ** 2, cos(phi) ** 2 / (1 - sqrt(square)) ** 2


def koetter(phi: float, delta: float) -> tuple[float, float]:
    """Ka and Kp for curved slip planes. Angles are in degrees."""
    if abs(delta) > phi * (1 + 1e-12):
        raise WallError(f"Kötter needs a delta ({delta:g}) that is not above phi ({phi:g})")
    if phi == 0:
        return 1.0, 1.0

    def passive(phi: float, delta: float) -> float:
        angle = acos(max(-1.0, min(1.0, sin(delta) / sin(phi)))) - delta
        return (1 + sin(phi) * sin(angle)) / (1 - sin(phi)) * exp((pi / 2 - angle) * tan(phi))

    return passive(-radians(phi), -radians(delta)), passive(radians(phi), radians(delta))


def neutral(soil: Soil, phi: float) -> float:
    sine = sin(radians(phi))
    return float((1 - sine) * soil.OCR ** (0.5 if soil.grain == "coarse" else sine))


def coefficients(soil: Soil) -> tuple[float, float, float]:
    """Ka, K0 and Kp."""
    try:
        if soil.coefficients == "manual":
            return _manual(soil)
        active, passive = (koetter if soil.coefficients == "koetter" else mueller_breslau)(
            soil.phi, soil.delta
        )
    except WallError as error:
        raise WallError(f"soil `{soil.name}`: {error}") from None
    return active / soil.shell_factor, neutral(soil, soil.phi), passive * soil.shell_factor


def _manual(soil: Soil) -> tuple[float, float, float]:
    """Given coefficients follow a change in phi or delta, or a factor on those would do nothing."""
    assert soil.Ka is not None and soil.K0 is not None and soil.Kp is not None  # noqa: PT018
    phi = soil.phi if soil.K_phi is None else soil.K_phi
    delta = soil.delta if soil.K_delta is None else soil.K_delta
    if (phi, delta) == (soil.phi, soil.delta):
        return soil.Ka, soil.K0, soil.Kp
    old, new = mueller_breslau(phi, delta), mueller_breslau(soil.phi, soil.delta)
    at_rest = neutral(soil, soil.phi) / neutral(soil, phi)
    return soil.Ka * new[0] / old[0], soil.K0 * at_rest, soil.Kp * new[1] / old[1]


def branch_ends(soil: Soil) -> list[float]:
    """As parts of the passive pressure."""
    return [*(percent / 100 for percent in soil.breaks[: len(soil.k) - 1]), 1.0]


def branch_slopes(soil: Soil, moduli: tuple[float, ...]) -> list[float]:
    if soil.moduli == "tangent":
        return list(moduli)
    corners = [(0.0, 0.0), *((end, end / k) for end, k in zip(branch_ends(soil), moduli, strict=True))]
    if any(far <= near for (_, near), (_, far) in pairwise(corners)):
        raise WallError(f"soil `{soil.name}`: the secant moduli rise so fast that the spring folds back")
    return [(high - low) / (far - near) for (low, near), (high, far) in pairwise(corners)]
