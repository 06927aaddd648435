"""How a model marks its functions, and how they speak back."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from typing import Any, Literal, NamedTuple, TypeAlias, TypeVar

import numpy as np
from numpy.typing import ArrayLike, NDArray

Marked = TypeVar("Marked", bound=Callable[..., Any])
Role: TypeAlias = Literal["vectorised", "reader", "design_files", "picture", "overview", "made_up"]

_MARK = "__voorschrift_role__"


class ModelError(Exception):
    """The design has no answer. The text is shown as the cause, without the name of the exception."""


class Flat(NamedTuple):
    """A list for each entry: how long each is, and the items of all of them in a row, as arrays."""

    lengths: NDArray[np.intp]
    items: Any


class Flattened(dict[str, Any]):
    """Annotates a record of a vectorised function: its lists come as `Flat`, in batches of designs."""


class Told(NamedTuple):
    level: Literal["error", "outside", "warning"]
    text: str
    where: ArrayLike
    detail: ArrayLike | None
    fields: Sequence[str] = ()


@dataclass
class Notes:
    """What a function that has a parameter `notes` says about its designs.

    `where` is true for the designs that are meant. A `{}` in the text stands for each design's `detail`.
    """

    told: list[Told] = field(default_factory=list)
    steepness: float = 1.0  # see `extrapolated`
    extrapolations: set[str] = field(default_factory=set)

    def error(
        self, text: str, where: ArrayLike = True, detail: ArrayLike | None = None, fields: Sequence[str] = ()
    ) -> None:
        """With `fields`, only those fields of the result are in error."""
        self.told.append(Told("error", text, where, detail, fields))

    def out_of_scope(self, text: str, where: ArrayLike = True, detail: ArrayLike | None = None) -> None:
        """The result stands, but no pass may rest on it."""
        self.told.append(Told("outside", text, where, detail))

    def warning(self, text: str, where: ArrayLike = True, detail: ArrayLike | None = None) -> None:
        """Only for what cannot turn a verdict."""
        self.told.append(Told("warning", text, where, detail))

    def extrapolated(self, text: str, where: ArrayLike = True, detail: ArrayLike | None = None) -> None:
        """A warning, from a vectorised function that multiplies the slope beyond its data by `steepness`.

        A design that passes is judged again with other values of that, and must pass with those too.
        """
        if np.any(where):
            self.extrapolations.add(text)
            self.warning(text, where, detail)


def vectorised(function: Marked) -> Marked:
    """The function takes and gives arrays, with an entry for each design or sample."""
    return _marking("vectorised")(function)


def reader(record: str) -> Callable[[Marked], Marked]:
    """`function(value, folder)` gives the fields of a `native record`, from what a design has for it.

    A third parameter `tables` gets a function of fields and their folder, which writes out the lists that are
    given as tables.
    """
    return _marking("reader", record)


def design_files(*endings: str) -> Callable[[Marked], Marked]:
    """`function(paths)` gives one table of designs from all the files that have these endings."""
    return _marking("design_files", *endings)


def picture_of(*records: str) -> Callable[[Marked], Marked]:
    """`function(exhibits, language)` gives the pictures of values that are such records, or lists of them."""
    return _marking("picture", *records)


def overview_of(record: str) -> Callable[[Marked], Marked]:
    """`function(gathering, language)` gives the pictures of such a record over all designs of a run."""
    return _marking("overview", record)


def made_up(record: str) -> Callable[[Marked], Marked]:
    """`function(random)` gives a `native record` as a design would, for `test` and `diff` to try."""
    return _marking("made_up", record)


def role_of(value: object) -> tuple[Role | None, tuple[str, ...]]:
    """With the records or endings that it is for."""
    return (
        vars(value).get(_MARK, (None, ())) if callable(value) and hasattr(value, "__dict__") else (None, ())
    )


def _marking(role: Role, *subjects: str) -> Callable[[Marked], Marked]:
    def mark(function: Marked) -> Marked:
        setattr(function, _MARK, (role, subjects))
        return function

    return mark
