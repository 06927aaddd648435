"""One side of the wall in one stage: strata from the top down, and spans from the wall outwards."""

import math

from voorschrift.models.wall.kernel.compiling import compiled
from voorschrift.models.wall.kernel.layout import Row, Rows

_DEEPEST = -1e7  # m
_FARTHEST = 1e9  # m


@compiled
def stratify(side: Row, layers: Rows, soils: Rows, relief: Rows, gamma_water: float, strata: Rows) -> int:
    """`stress` is the effective stress if the ground were level, and runs on above that ground."""
    top = side.ground + 1
    for at in range(len(relief)):
        top = max(top, side.ground + relief[at].value + 1)
    count, place, weight, at_ground = 0, 0, 0.0, 0.0
    while top > _DEEPEST:
        while place < len(layers) - 1 and layers[place + 1].top >= top:
            place += 1
        layer, stratum, bottom = layers[place], strata[count], _DEEPEST
        for level in (layer.top, layer.bottom, side.water):
            if bottom < level < top:
                bottom = level
        soil = soils[layer.soil]
        stratum.top, stratum.bottom, stratum.soil, stratum.weight = top, bottom, layer.soil, weight
        stratum.gamma = soil.gamma_dry if top > side.water else soil.gamma_sat - gamma_water
        stratum.depth = stratum.depth_gradient = 0.0
        if layer.top > layer.bottom and top <= layer.top:
            stratum.depth = min((layer.top - top) / (layer.top - layer.bottom), 1.0)
            stratum.depth_gradient = 1 / (layer.top - layer.bottom) if top > layer.bottom else 0.0
        stratum.excess = layer.excess_top + (layer.excess_bottom - layer.excess_top) * stratum.depth
        stratum.excess_gradient = (layer.excess_bottom - layer.excess_top) * stratum.depth_gradient
        if top >= side.ground:
            at_ground = weight + stratum.gamma * (top - side.ground)
        count, weight, top = count + 1, weight + stratum.gamma * (top - bottom), bottom
    for at in range(count):
        stratum = strata[at]
        stratum.weight -= at_ground
        stratum.stress = stratum.weight + side.surcharge - stratum.excess
        stratum.gradient = stratum.gamma - stratum.excess_gradient
    return count


@compiled
def stratum_at(strata: Rows, level: float) -> int:
    """On a boundary, the one above."""
    at = 0
    while at < len(strata) - 1 and strata[at].bottom > level:
        at += 1
    return at


@compiled
def survey(side: Row, relief: Rows, strips: Rows, strata: Rows, spans: Rows) -> int:
    """In a span all is linear: the ground, the strips, and the weight of soil above the level at the wall."""
    count, passed, start, total, reached = 0, 0, 0.0, 0.0, side.ground
    while start < _FARTHEST:
        while passed < len(relief) and relief[passed].at <= start:
            passed += 1
        near, height = (relief[passed - 1].at, relief[passed - 1].value) if passed else (0.0, 0.0)
        end, slope = _FARTHEST, 0.0
        if passed < len(relief):
            end, slope = relief[passed].at, (relief[passed].value - height) / (relief[passed].at - near)
        ground, span = side.ground + height + slope * (start - near), spans[count]
        for at in range(len(strata) if slope else 0):
            crossing = near + (strata[at].top - side.ground - height) / slope
            if start < crossing < end:
                end = crossing
        span.strip = span.strip_gradient = 0.0
        for at in range(len(strips)):
            strip = strips[at]
            if start < strip.end:
                end = min(end, strip.start if start < strip.start else strip.end)
                if strip.start <= start:
                    span.strip += strip.load + strip.gradient * (start - strip.start)
                    span.strip_gradient += strip.gradient
        width = end - start
        stratum = strata[stratum_at(strata, ground + slope * width / 2)]
        span.start, span.end, span.ground, span.slope = start, end, ground, slope
        span.relief = -stratum.weight - stratum.gamma * (stratum.top - ground) if height or slope else 0.0
        span.relief_gradient = stratum.gamma * slope
        span.corner, span.before = min(ground, reached), total
        total += width * (span.relief + span.strip + (span.relief_gradient + span.strip_gradient) * width / 2)
        count, start, reached = count + 1, end, ground + slope * width
    return count


@compiled
def _half_space(
    load: float, gradient: float, near: float, far: float, z: float
) -> tuple[float, float, float]:
    """Under load + gradient * x: the vertical stress, the horizontal one, and that with the load times x."""
    vertical = horizontal = weighted = 0.0
    if (far - near) ** 2 < 0.1 * (near * near + z * z):
        # Seen from afar, two line loads at Gauss's points are as good, and cost no atan and no log.
        for share in (0.21132486540518713, 0.7886751345948129):
            x = near + share * (far - near)
            spread = (load + gradient * x) * (far - near) * z / (x * x + z * z) ** 2
            vertical += spread * z * z
            horizontal += spread * x * x
            weighted += spread * x * x * x
    else:
        r_near, r_far = near * near + z * z, far * far + z * z
        angle = math.atan2(z * (far - near), z * z + near * far)
        product, cube = z * (far / r_far - near / r_near), z * z * z * (1 / r_far - 1 / r_near)
        logarithm = z * math.log(r_far / r_near) + cube
        vertical = load * (angle + product) - gradient * cube
        horizontal = load * (angle - product) + gradient * logarithm
        weighted = load * logarithm + gradient * z * (2 * (far - near) - 3 * z * angle + z * product)
    return vertical / math.pi, horizontal / math.pi, weighted / math.pi


@compiled
def spread_stresses(spans: Rows, level: float, length: float) -> tuple[float, float, float]:
    """What relief and strips add at the wall, by Boussinesq: vertically, horizontally, and with a mirror.

    A wall that does not move mirrors a load, which doubles the horizontal stress. For a wall of this length
    that factor falls to 1 at one length away. Loads count up to five lengths.
    """
    vertical = horizontal = mirrored = 0.0
    for at in range(len(spans)):
        span = spans[at]
        width = min(span.end, 5 * length) - span.start
        if width <= 0:
            break
        has_strip = span.strip != 0 or span.strip_gradient != 0
        parts = (math.ceil(100 * width / length) if span.slope else 1) if has_strip else 0
        for part in range(-1 if span.relief or span.relief_gradient else 0, parts):
            if part < 0:
                near, far, acts_at = span.start, span.start + width, spans[0].ground
                load, gradient = span.relief, span.relief_gradient
            else:
                near, far = span.start + width * part / parts, span.start + width * (part + 1) / parts
                acts_at = span.ground + span.slope * width * (part + 0.5) / parts
                load, gradient = span.strip, span.strip_gradient
            while near < far and acts_at > level - 1e-9:
                end = min(far, length) if near < length else far
                down, across, weighted = _half_space(
                    load - gradient * span.start, gradient, near, end, max(acts_at - level, 1e-9)
                )
                vertical += down
                horizontal += 2 * across - weighted / length if near < length else across
                mirrored += 2 * across
                near = end
    return vertical, horizontal, mirrored
