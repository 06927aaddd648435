"""The functions of dunes.vrs."""

from dataclasses import dataclass
from functools import cached_property, lru_cache

import numpy as np
from numpy.typing import ArrayLike

from voorschrift.extension import Array, Coded, Notes, Phrase, strung, vectorised
from voorschrift.models import dunes
from voorschrift.models.dunes import Beds, Face, Profile, Shape
from voorschrift.models.dunes.files.coast import read_coast
from voorschrift.models.dunes.files.profiles import read
from voorschrift.models.dunes.pictures.coast import draw_coast
from voorschrift.models.dunes.pictures.transect import draw

HOOKS = (read, read_coast, draw, draw_coast)

_MICROMETRE = 1e-6
_LEAST_LEFT_OVER = 0.01  # m3/m that is worth a warning
_WASHED_THROUGH = (
    "breach: the storm washes through every dune row in the measured profile, so there is no retreat point"
)
_STAND_IN = Profile(np.array([0.0, 1.0]), np.zeros(2))  # for a profile that could not be read

_Fields = dict[str, Array]


@dataclass(frozen=True)
class Profiles:
    """The `Profile` of each row."""

    points: Coded

    @cached_property
    def distinct(self) -> tuple[Profile, ...]:
        return tuple(each if isinstance(each, Profile) else _STAND_IN for each in self.points.values)

    def beds(self, notes: Notes) -> Beds:
        unread = np.array([each is _STAND_IN for each in self.distinct])
        notes.error("there is no profile to work on", unread[self.points.codes])
        return _beds(self.distinct).take(self.points.codes)


@lru_cache(maxsize=1)
def _beds(profiles: tuple[Profile, ...]) -> Beds:
    return Beds.of(profiles)


@vectorised
def erode_to(profile: Profiles, level: Array, shape: Shape, notes: Notes) -> _Fields:
    beds = profile.beds(notes)
    erosion = dunes.erode_to(beds, _finite(notes, level)[0], _sound_shape(shape, notes))
    _too_short(notes, erosion.short_seaward, "seaward", "the erosion profile", beds.seaward_end)
    fields = _face(erosion.face, "the erosion", beds, notes)
    mended = np.array(
        [Phrase("{0}: {1}", x.name, strung("; ", x.mended)) if x.mended else "" for x in profile.distinct],
        object,
    )
    notes.warning("{}", (mended != "")[profile.points.codes], mended[profile.points.codes])
    # Sand that is left over was cut beyond the balance, so the result lies on the safe side of it.
    notes.warning(
        "the erosion profile stops at the edge of a channel or a cliff, with {} m3/m of sand left over",
        (erosion.left_over > _LEAST_LEFT_OVER) & ~erosion.face.breach,
        erosion.left_over.round(2),
    )
    return fields | {"toe": erosion.toe, "toe_level": erosion.toe_level}


@vectorised
def face_for_volume(profile: Profiles, level: Array, volume: Array, limit: Array, notes: Notes) -> _Fields:
    beds = profile.beds(notes)
    level, volume = _finite(notes, level, volume)
    return _face(dunes.face_for_volume(beds, level, volume, limit), "the extra volume", beds, notes)


@vectorised
def face_at_foot(profile: Profiles, level: Array, foot: Array, notes: Notes) -> _Fields:
    beds = profile.beds(notes)
    return _face(dunes.face_at_foot(beds, *_finite(notes, level, foot)), "the shifted face", beds, notes)


@vectorised
def face_at_top(profile: Profiles, level: Array, top: Array, notes: Notes) -> _Fields:
    beds = profile.beds(notes)
    return _face(dunes.face_at_top(beds, *_finite(notes, level, top)), "the retreat", beds, notes)


@vectorised
def place_boundary_profile(
    profile: Profiles,
    level: Array,
    foot: Array,
    height: Array,
    width: Array,
    seaward_run: Array,
    landward_run: Array,
    notes: Notes,
) -> _Fields:
    beds, sizes = profile.beds(notes), (height, width, seaward_run, landward_run)
    place = dunes.place_boundary_profile(beds, *_finite(notes, level, foot), *_sound_sizes(sizes, notes))
    _too_short(notes, place.short_landward, "landward", "the boundary profile", beds.landward_end)
    corners = ("seaward_toe", "seaward_crest", "landward_crest", "landward_toe")
    return vars(place) | {name: np.ma.MaskedArray(getattr(place, name), ~place.fits) for name in corners}


@vectorised
def boundary_margins(
    profile: Profiles,
    level: Array,
    foot: Array,
    height: Array,
    width: Array,
    seaward_run: Array,
    landward_run: Array,
    notes: Notes,
) -> _Fields:
    beds, sizes = profile.beds(notes), (height, width, seaward_run, landward_run)
    margins = dunes.boundary_margins(beds, *_finite(notes, level, foot), *_sound_sizes(sizes, notes))
    return {"height": margins.height, "position": np.ma.masked_invalid(margins.position)}


@vectorised
def sand_demand_of(profile: Profiles, level: Array, shape: Shape, notes: Notes) -> Array:
    face = dunes.face_eroded_to(profile.beds(notes), _finite(notes, level)[0], _sound_shape(shape, notes))
    return face.volume + face.shortage


@vectorised
def sand_seaward_of(profile: Profiles, level: Array, top: Array, notes: Notes) -> Array:
    return dunes.face_at_top(profile.beds(notes), *_finite(notes, level, top)).volume


@vectorised
def retreat_point(profile: Profiles, level: Array, volume: Array, notes: Notes) -> Array:
    face = dunes.face_for_volume(profile.beds(notes), *_finite(notes, level, volume))
    return face.top - face.shortage


@vectorised
def duros_plus(profile: Profiles, level: Array, Hs: Array, Tp: Array, D50: Array, notes: Notes) -> _Fields:
    return erode_to(profile, level, _duros_plus_shape(Hs, Tp, D50, notes), notes)


@vectorised
def sand_demand(profile: Profiles, level: Array, Hs: Array, Tp: Array, D50: Array, notes: Notes) -> Array:
    return sand_demand_of(profile, level, _duros_plus_shape(Hs, Tp, D50, notes), notes)


@vectorised
def bend_loss(volume: Array, Hs: Array, D50: Array, G0: Array) -> Array:
    return dunes.bend_loss(volume, Hs, D50 * _MICROMETRE, G0)


def _duros_plus_shape(Hs: Array, Tp: Array, D50: Array, notes: Notes) -> Shape:
    for name, load in (("Hs", Hs), ("Tp", Tp), ("D50", D50)):
        notes.error(Phrase("`{0}` must be above 0", name), load <= 0)
    return dunes.duros_plus_shape(Hs, Tp, D50 * _MICROMETRE)


def _unless(unfit: Array, numbers: Array, cause: str, notes: Notes) -> Array:
    """A row in error is computed with a harmless number, so that it spoils no other."""
    if not unfit.any():
        return numbers
    notes.error(cause, unfit, numbers)
    return np.where(unfit, 1.0, numbers)


def _finite(notes: Notes, *columns: ArrayLike) -> list[Array]:
    cause = "the dune model needs finite numbers, not {}"
    return [_unless(~np.isfinite(each), each, cause, notes) for each in map(np.asarray, columns)]


def _sound_shape(shape: Shape, notes: Notes) -> Shape:
    return Shape._make(
        _unless(
            size < 0 if name == "offset" else size <= 0,
            size,
            Phrase("the shape's `{0}` cannot be {}", name),
            notes,
        )
        for name, size in zip(Shape._fields, _finite(notes, *shape), strict=True)
    )


def _sound_sizes(sizes: tuple[Array, ...], notes: Notes) -> list[Array]:
    cause = "the sizes of a boundary profile cannot be negative"
    height, *others = (_unless(size < 0, size, cause, notes) for size in _finite(notes, *sizes))
    return [_unless(height == 0, height, "the height of a boundary profile must be above 0", notes), *others]


def _too_short(notes: Notes, rows: Array, side: str, what: str, end: Array) -> None:
    notes.error(
        Phrase("the profile is too short on the {0} side: {1} runs past its end at x = {} m", side, what),
        rows,
        end,
    )


def _face(face: Face, what: str, beds: Beds, notes: Notes) -> _Fields:
    _too_short(notes, face.short_landward, "landward", what, beds.landward_end)
    notes.out_of_scope(_WASHED_THROUGH, face.washed_through)
    notes.out_of_scope(
        Phrase("breach: {0} runs through the first dune row", what), face.breach & ~face.washed_through
    )
    notes.error(_WASHED_THROUGH, face.washed_through, fields=("foot", "top", "top_level"))
    return vars(face)
