"""For a model with a picture: its hook, and the look that all pictures share."""

from voorschrift.plugins.hooks import overview_of, picture_of
from voorschrift.reports.pictures.canvas import (
    BLUE,
    COLOURS,
    GREEN,
    GREY,
    INK,
    MARKERS,
    ORANGE,
    RED,
    VERDICT_COLOURS,
    Picture,
    drawing,
    first_of,
    legend_below,
    short,
)
from voorschrift.reports.pictures.exhibits import Exhibit, ModelAnswer, Plain, column, records
from voorschrift.reports.pictures.overviews import Gathering
from voorschrift.reports.wording.language import Language, with_unit

__all__ = [
    "BLUE",
    "COLOURS",
    "GREEN",
    "GREY",
    "INK",
    "MARKERS",
    "ORANGE",
    "RED",
    "VERDICT_COLOURS",
    "Exhibit",
    "Gathering",
    "Language",
    "ModelAnswer",
    "Picture",
    "Plain",
    "column",
    "drawing",
    "first_of",
    "legend_below",
    "overview_of",
    "picture_of",
    "records",
    "short",
    "with_unit",
]
