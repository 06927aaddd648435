"""For a model with a picture: its hook, and the look that all pictures share."""

from voorschrift.plugins.hooks import picture_of
from voorschrift.reports.pictures.canvas import (
    BLUE,
    COLOURS,
    GREEN,
    GREY,
    INK,
    MARKERS,
    ORANGE,
    RED,
    Picture,
    drawing,
    first_of,
    legend_below,
    short,
)
from voorschrift.reports.pictures.exhibits import Exhibit, ModelAnswer, Plain, column, records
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
    "Exhibit",
    "Language",
    "ModelAnswer",
    "Picture",
    "Plain",
    "column",
    "drawing",
    "first_of",
    "legend_below",
    "picture_of",
    "records",
    "short",
    "with_unit",
]
