"""The search for the face, storm by storm, compiled by numba.

It is one file, because numba sees a change only in the file of the entry. A bed has a row for each point, as
`Points.table`. Signs and slopes are floats, since numba compiles a function again for each integer constant.
"""

import math
from functools import partial

from voorschrift.models.compiling import compiled, entry
from voorschrift.models.dunes.beds import Booleans, Indices
from voorschrift.models.dunes.profile import Floats

X, Z, SLOPE, AREA = range(4)
LANDWARD, SEAWARD = -1.0, 1.0
BURIED, CLEAR = 1.0, -1.0
# What fixes the face: the numbers of a `Shape`, the sand seaward of it, or its foot.
SHAPE, VOLUME, FOOT = range(3)
# MorphAn's results show that it draws the parabola as 29 chords. The true curve erodes up to 0.5 m3/m less.
CHORDS = 29

_NEARLY = 1e-9  # m
_VOLUME_PRECISION = 1e-8  # m3/m
_POSITION_PRECISION = 1e-7  # m, of a jump
_LAST_STEP = 1e-4  # m; Newton's method squares the error, so a step this small needs no check
_NEWTON_STEPS = 8  # after these, every other step halves the bracket
_MOST_STEPS = 120


@compiled
def _segment(bed: Floats, x: float) -> int:
    """On a point, the segment landward of it; beyond the profile, the nearest."""
    low, high = 0, len(bed) - 1
    while high - low > 1:
        middle = (low + high) >> 1
        if bed[middle, X] < x:
            low = middle
        else:
            high = middle
    return low


@compiled
def _area_above(bed: Floats, level: float, x: float) -> float:
    """From the landward end up to x. What lies below the level counts against it."""
    at = _segment(bed, x)
    run = x - bed[at, X]
    area: float = bed[at, AREA] + run * (bed[at, Z] + bed[at, SLOPE] * run / 2) - level * (x - bed[0, X])
    return area


@compiled
def _crossing(bed: Floats, x: float, z: float, slope: float, way: float, side: float) -> float:
    """Where a line from (x, z) first leaves the ground if it is `BURIED`, or else first enters it.

    NaN where the profile ends before that.
    """
    step = 1 if way == SEAWARD else -1
    point = _segment(bed, x) + (1 if way == SEAWARD else 0)
    while 0 <= point < len(bed):
        beyond = side * (bed[point, Z] - z - slope * (bed[point, X] - x))
        if beyond < 0:
            near = bed[point - step, X]
            before = max(side * (bed[point - step, Z] - z - slope * (near - x)), 0.0)
            at: float = near + (bed[point, X] - near) * before / (before - beyond)
            return at if way * (at - x) > 0 else x
        point += step
    return math.nan


@compiled
def _cut(bed: Floats, level: float, foot: float) -> tuple[float, float]:
    """The top of the face, and the sand seaward of it but for a constant of its dune row."""
    top = _crossing(bed, foot, level, -1.0, LANDWARD, BURIED)
    if not top > bed[0, X]:
        top = bed[0, X]
    return top, -_area_above(bed, level, top) - (foot - top) * (foot - top) / 2


@compiled
def _deposit(bed: Floats, level: float, shape: Floats, foot: float) -> tuple[float, float, float, bool]:
    """Follows the shape over the bed from its foot, through the corners of both, and sums cut less fill.

    Sand moves only seaward, so what counts is the least sum at the end of any deposit. Gives that sum, the x
    and the level of that toe, and whether the shape runs past the end of the profile.
    """
    scale, stretch, offset, length, toe_run = shape[0], shape[1], shape[2], shape[3], shape[4]
    last = len(bed) - 1
    reach, at = min(length, bed[last, X] - foot), _segment(bed, foot)
    s, z, passed = 0.0, level, 0.0
    cover = bed[at, Z] + bed[at, SLOPE] * (foot - bed[at, X]) - level
    least, bank, bank_level = math.inf, foot, level
    for chord in range(CHORDS):
        corner = length * ((chord + 1) / CHORDS)
        depth = scale * (math.sqrt(stretch * corner + offset) - math.sqrt(offset))
        slope, stop = (level - depth - z) / (corner - s), min(corner, reach)
        while s < stop:
            point = bed[at + 1, X] - foot
            on_point = point < stop and at + 1 < last
            ahead = point if on_point else stop
            width, before = ahead - s, cover
            cover = bed[at, Z] + bed[at, SLOPE] * (ahead + foot - bed[at, X]) - (z + slope * width)
            if before < -_NEARLY <= cover:
                run = width * min(before / (before - cover), 1.0)
                if passed + before * run / 2 < least:
                    least, bank, bank_level = passed + before * run / 2, foot + s + run, z + slope * run
            s, z, passed = ahead, z + slope * width, passed + width * (before + cover) / 2
            if on_point:
                at += 1
    end = foot + reach
    landing = end if cover >= 0 else _crossing(bed, end, z, -1 / toe_run, SEAWARD, CLEAR)
    short = math.isnan(landing) or reach < length
    toe = landing if landing < bed[last, X] else bed[last, X]
    fall = (toe - end) / toe_run
    passed += _area_above(bed, z, toe) - _area_above(bed, z, end) + (toe - end) * fall / 2
    if least < passed:
        return least, bank, bank_level, short
    return passed, toe, z - fall, short


@compiled
def _surplus(
    bed: Floats, level: float, kind: int, wanted: Floats, foot: float, offset: float
) -> tuple[float, float]:
    """The sand to spare, and how fast that falls as the foot moves seaward.

    `offset` is the constant that `_cut` leaves out.
    """
    if kind == FOOT:
        return wanted[0] - foot, 1.0
    top, sand = _cut(bed, level, foot)
    if kind == VOLUME:
        return offset + sand - wanted[0], foot - top
    passed, _, toe_level, _ = _deposit(bed, level, wanted, foot)
    return _area_above(bed, level, foot) + sand + passed, level + foot - top - toe_level


@partial(entry, notice="Compiling the dune model. This happens once, and takes a few seconds.")
def retreat(
    points: Floats,
    first: Indices,
    last: Indices,
    levels: Floats,
    waterlines: Floats,
    drowned: Booleans,
    kind: int,
    wishes: Floats,
    faces: Floats,
    toes: Floats,
    marks: Booleans,
) -> None:
    """The most seaward face without a lack of sand, sought dune row by dune row.

    Within a dune row the surplus must fall as the foot moves seaward. It may jump. For each row it fills in:
    `faces`: the foot, the top, the sand seaward of them, and the shortage;
    `toes`, for a shape: the toe, its level, and the sand left over;
    `marks`: a breach, washed through, too short landward and too short seaward.
    """
    for row in range(len(levels)):
        bed, level, wanted = points[first[row] : last[row] + 1], levels[row], wishes[row]
        foot, passed, shortage = waterlines[row], 0.0, 0.0
        breach = washed_through = short_landward = short_seaward = False
        while True:
            front = foot
            offset = passed + _area_above(bed, level, front)
            spare, rate = _surplus(bed, level, kind, wanted, front, offset)
            if not spare < -_VOLUME_PRECISION:
                break
            foot = front if drowned[row] else _crossing(bed, front, level, 0.0, LANDWARD, BURIED)
            cut_off = math.isnan(foot)
            if cut_off:
                foot = min(bed[0, X] + bed[0, Z] - level, front)
            at_back = _surplus(bed, level, kind, wanted, foot, offset)[0]
            if at_back >= 0:
                # Newton's method within the bracket. At a jump it ends on the side with sand to spare.
                at = front
                for step in range(_MOST_STEPS):
                    at += spare / max(rate, 1e-12)
                    if not (foot < at < front and (step < _NEWTON_STEPS or step & 1 == 1)):
                        at = (foot + front) / 2
                    spare, rate = _surplus(bed, level, kind, wanted, at, offset)
                    foot, front = (at, front) if spare >= 0 else (foot, at)
                    if abs(spare) < _LAST_STEP * rate:
                        foot = min(max(at + spare / max(rate, 1e-12), foot), front)
                        break
                    if not front - foot > _POSITION_PRECISION:
                        break
                break
            if cut_off:
                shortage, short_landward = -at_back, True
                break
            breach = True
            passed = offset - _area_above(bed, level, foot)
            following = _crossing(bed, foot, level, 0.0, LANDWARD, CLEAR)
            if math.isnan(following):
                shortage, washed_through = -at_back, True
                break
            foot = following
        top, sand = _cut(bed, level, foot)
        faces[0, row], faces[1, row], faces[2, row], faces[3, row] = foot, top, offset + sand, shortage
        if kind == SHAPE:
            passed, toes[0, row], toes[1, row], short_seaward = _deposit(bed, level, wanted, foot)
            toes[2, row] = _area_above(bed, level, foot) + sand + passed
        marks[0, row], marks[1, row] = breach, washed_through
        marks[2, row], marks[3, row] = short_landward, short_seaward
