"""What all pictures share: one look, numbers in the report's language, and SVG or PNG for a page."""

import io
import re
import warnings
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Any, TypeVar

from voorschrift.reports.wording.language import Language

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure

Item = TypeVar("Item")

BLUE, ORANGE, GREEN, RED, GREY, INK = "#1f5f9e", "#c77700", "#1c7a45", "#b3261e", "#7b8590", "#1d242b"
COLOURS = (BLUE, ORANGE, "#7a4fa3", "#13868c", "#8a5a3c", "#c2478c", GREY, INK)
MARKERS = "os^Dv<>P"
VERDICT_COLOURS = {"pass": GREEN, "fail": RED, "out_of_scope": ORANGE, "error": "#55286f"}
_WIDTH = 7.0  # inches: the text of an A4 page
_LEGEND_LETTERS = 128  # across a figure
_LONGEST_LABEL = 60
_STYLE: dict[Any, Any] = {
    "svg.fonttype": "none",
    "svg.hashsalt": "voorschrift",
    "text.parse_math": False,  # a `$` in a user's name is a `$`
    "font.size": 8,
    "axes.titlesize": 8.5,
    "axes.grid": True,
    "axes.axisbelow": True,
    "axes.edgecolor": GREY,
    "axes.spines.top": False,
    "axes.spines.right": False,
    "grid.color": "#e3e7eb",
    "grid.linewidth": 0.6,
    "legend.frameon": False,
    "legend.fontsize": 7,
    "lines.linewidth": 1.5,
    "lines.markersize": 4.5,
}


@dataclass
class Picture:
    caption: str
    figure: "Figure | None" = field(default=None, repr=False)

    def svg(self) -> str:
        svg = self._saved("svg", dict.fromkeys(["Creator", "Date", "Format", "Type"])).decode()
        # Its style would reach the whole page, and its group ids would stand there once for every picture.
        svg = re.sub(
            r"<style.*?</style>|(?<=<g) id=\"[^\"]*\"", "", svg[svg.index("<svg") :], flags=re.DOTALL
        )
        return re.sub(r"\s*\n\s*", " ", svg)

    def png(self) -> bytes:
        return self._saved("png", {"Software": None})

    def _saved(self, format_: str, metadata: dict[str, None]) -> bytes:
        assert self.figure, "a picture is drawn with `drawing`"
        content = io.BytesIO()
        with _own_look():
            self.figure.savefig(content, format=format_, dpi=200, metadata=metadata)
        return content.getvalue()


@contextmanager
def _own_look() -> Iterator[None]:
    """The user's own matplotlib settings play no part."""
    import matplotlib.style

    with matplotlib.style.context(["default", _STYLE]), warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Glyph .* missing")
        yield


@contextmanager
def drawing(picture: Picture, language: Language, height: float) -> Iterator["Figure"]:
    """A figure to draw on, which ends up in `picture`."""
    from matplotlib.figure import Figure

    with _own_look():
        picture.figure = Figure(figsize=(_WIDTH, height), layout="constrained")
        yield picture.figure
        for axes in picture.figure.axes:
            _localise(axes, language)


def _localise(axes: "Axes", language: Language) -> None:
    from matplotlib.ticker import FuncFormatter, LogFormatter, LogLocator, NullFormatter, ScalarFormatter

    def plain(number: float, _: int) -> str:
        return language.number(round(number, 15) if abs(number) > 1e-15 else 0.0, 8)

    def decade(number: float, _: int) -> str:
        return language.number(number, 3).removeprefix("1·")

    for axis in (axes.xaxis, axes.yaxis):
        if isinstance(axis.get_major_formatter(), LogFormatter):
            low, high = sorted(axis.get_view_interval())
            axis.set_major_formatter(FuncFormatter(decade))
            if 3 * low < high < 100 * low:
                axis.set_minor_locator(LogLocator(subs=(2, 5)))
            axis.set_minor_formatter(FuncFormatter(decade) if high < 100 * low else NullFormatter())
        elif isinstance(axis.get_major_formatter(), ScalarFormatter):
            axis.set_major_formatter(FuncFormatter(plain))


def first_of(items: Sequence[Item], most: int, language: Language) -> tuple[list[Item], str]:
    """As many as a picture can hold, and for its caption a word on the rest."""
    cut = language.say("Cut: only the first {most} of {n} are drawn", most=most, n=len(items))
    return list(items[:most]), f". {cut}" if len(items) > most else ""


def short(label: str, most: int = _LONGEST_LABEL) -> str:
    """matplotlib leaves a label that starts with `_` out of the legend."""
    text = " ".join(label.split())
    return ("\u200b" if text.startswith("_") else "") + (
        text if len(text) <= most else text[: most - 1] + "…"
    )


def legend_below(figure: "Figure", axes: "Axes", columns: int = 2) -> None:
    handles, labels = axes.get_legend_handles_labels()
    if handles:
        columns = min(columns, max(_LEGEND_LETTERS // (max(map(len, labels)) + 6), 1))
        figure.legend(handles, labels, loc="outside lower center", ncols=columns)
