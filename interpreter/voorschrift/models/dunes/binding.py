"""Dune erosion on a `Profile`."""

from functools import lru_cache

import numpy as np

from voorschrift.columns.data import Column
from voorschrift.columns.flags import Array, Notice, flag, pick
from voorschrift.engine.native import NativeCall
from voorschrift.models import dunes
from voorschrift.models.dunes import Beds, Face, Profile
from voorschrift.models.dunes.files.coast import read_coast
from voorschrift.models.dunes.files.profiles import read
from voorschrift.models.dunes.picture import draw

HOOKS = (read, read_coast, draw)

_LEAST_LEFT_OVER = 0.01  # m3/m that is worth a warning
_WASHED_THROUGH = (
    "breach: the storm washes through every dune row in the measured profile, so there is no retreat point"
)
_STAND_IN = Profile(np.array([0.0, 1.0]), np.zeros(2))  # for a profile that could not be read


class _Rows:
    """The sound rows of a call, which are all that the model gets to see."""

    def __init__(
        self, call: NativeCall, profile: Column, *numbers: Column, unbounded: Column | None = None
    ) -> None:
        for number in numbers:
            call.fault(
                ~np.isfinite(number.array), "the dune model needs finite numbers, not {}", number.array
            )
        points = profile.fields["points"].coded
        self.profiles = tuple(each if isinstance(each, Profile) else _STAND_IN for each in points.values)
        unread = np.array([each is _STAND_IN for each in self.profiles])
        call.fault(np.asarray(unread[points.codes]), "there is no profile to work on")
        self.call = call
        self.rows = np.flatnonzero(call.sound)
        self.codes = self.sound(points.codes)
        self.beds = _beds(self.profiles).take(self.codes)
        self.numbers = [self.sound(each.array) for each in (*numbers, *filter(None, [unbounded]))]

    def sound(self, array: Array) -> Array:
        return np.broadcast_to(pick(array, self.rows), self.rows.shape)

    def all(self, array: Array) -> Array:
        """With a placeholder in each row that is in fault."""
        spread = np.zeros(self.call.frame.size, dtype=array.dtype)
        spread[self.rows] = array
        return spread

    def columns(self, source: object, *names: str) -> dict[str, Column]:
        return {name: Column(self.all(getattr(source, name))) for name in names}

    def too_short(self, rows: Array, side: str, what: str) -> None:
        end = self.beds.landward_end if side == "landward" else self.beds.seaward_end
        text = f"the profile is too short on the {side} side: {what} runs past its end at x = {{}} m"
        self.call.fault(self.all(rows), text, self.all(end))

    def face(self, face: Face, what: str) -> dict[str, Column]:
        self.too_short(face.short_landward, "landward", what)
        gone = self.all(face.washed_through)
        self.call.warn(gone, _WASHED_THROUGH)
        self.call.warn(self.all(face.breach) & ~gone, f"breach: {what} runs through the first dune row")
        fields = self.columns(face, "foot", "top", "top_level", "volume", "breach", "washed_through")
        nowhere = flag(Notice("error", _WASHED_THROUGH, self.call.span), gone)
        return fields | {name: fields[name].flagged(nowhere) for name in ("foot", "top", "top_level")}


@lru_cache(maxsize=1)
def _beds(profiles: tuple[Profile, ...]) -> Beds:
    return Beds.of(profiles)


def _storm(call: NativeCall, profile: Column, level: Column, Hs: Column, Tp: Column, D50: Column) -> _Rows:
    for name, load in (("Hs", Hs), ("Tp", Tp), ("D50", D50)):
        call.fault(load.array <= 0, f"`{name}` must be above 0")
    return _Rows(call, profile, level, Hs, Tp, D50)


def duros_plus(
    call: NativeCall, profile: Column, level: Column, Hs: Column, Tp: Column, D50: Column
) -> Column:
    rows = _storm(call, profile, level, Hs, Tp, D50)
    mended = np.array(
        [f"{each.name}: {'; '.join(each.mended)}" * bool(each.mended) for each in rows.profiles], object
    )
    call.warn(rows.all((mended != "")[rows.codes]), "{}", rows.all(mended[rows.codes]))
    erosion = dunes.erode(rows.beds, *rows.numbers)
    rows.too_short(erosion.short_seaward, "seaward", "the erosion profile")
    fields = rows.face(erosion.face, "the erosion")
    call.warn(
        rows.all((erosion.left_over > _LEAST_LEFT_OVER) & ~erosion.face.breach),
        "the erosion profile stops at the edge of a channel or a cliff, with {} m3/m of sand left over",
        rows.all(erosion.left_over.round(2)),
    )
    return Column(
        fields | rows.columns(erosion.face, "waterline") | rows.columns(erosion, "toe", "toe_level")
    )


def face_for_volume(
    call: NativeCall, profile: Column, level: Column, volume: Column, limit: Column
) -> Column:
    rows = _Rows(call, profile, level, volume, unbounded=limit)
    return Column(rows.face(dunes.face_for_volume(rows.beds, *rows.numbers), "the extra volume"))


def face_at_foot(call: NativeCall, profile: Column, level: Column, foot: Column) -> Column:
    rows = _Rows(call, profile, level, foot)
    return Column(rows.face(dunes.face_at_foot(rows.beds, *rows.numbers), "the shifted face"))


def face_at_top(call: NativeCall, profile: Column, level: Column, top: Column) -> Column:
    rows = _Rows(call, profile, level, top)
    return Column(rows.face(dunes.face_at_top(rows.beds, *rows.numbers), "the retreat"))


def place_boundary_profile(
    call: NativeCall, profile: Column, level: Column, foot: Column, *sizes: Column
) -> Column:
    for size in sizes:
        call.fault(size.array < 0, "the sizes of a boundary profile cannot be negative")
    call.fault(sizes[0].array == 0, "the height of a boundary profile must be above 0")
    rows = _Rows(call, profile, level, foot, *sizes)
    placement = dunes.place_boundary_profile(rows.beds, *rows.numbers)
    rows.too_short(placement.short_landward, "landward", "the boundary profile")
    corners = rows.columns(placement, "seaward_toe", "seaward_crest", "landward_crest", "landward_toe")
    nowhere = flag(
        Notice("absent", "the boundary profile does not fit", call.span), ~rows.all(placement.fits)
    )
    fields = {name: corner.flagged(nowhere) for name, corner in corners.items()}
    return Column(rows.columns(placement, "fits", "crest_level") | fields)


def bend_loss(call: NativeCall, volume: Column, Hs: Column, D50: Column, G0: Column) -> Column:
    return Column(dunes.bend_loss(volume.array, Hs.array, D50.array, G0.array))


def sand_demand(
    call: NativeCall, profile: Column, level: Column, Hs: Column, Tp: Column, D50: Column
) -> Column:
    rows = _storm(call, profile, level, Hs, Tp, D50)
    face = dunes.eroded_face(rows.beds, *rows.numbers)
    return Column(rows.all(face.volume + face.shortage))


def sand_seaward_of(call: NativeCall, profile: Column, level: Column, top: Column) -> Column:
    rows = _Rows(call, profile, level, top)
    return Column(rows.all(dunes.face_at_top(rows.beds, *rows.numbers).volume))


def retreat_point(call: NativeCall, profile: Column, level: Column, volume: Column) -> Column:
    rows = _Rows(call, profile, level, volume)
    face = dunes.face_for_volume(rows.beds, *rows.numbers)
    return Column(rows.all(face.top - face.shortage))
