"""The items that `check NAME for x in list` is made for, and the one that governs."""

from dataclasses import dataclass, replace

import numpy as np

from voorschrift.columns.data import Coded, Column
from voorschrift.columns.flags import Array, Flags, both, lifted, merged, pick, rows_with
from voorschrift.engine import lists
from voorschrift.engine.conform import evaluate_as
from voorschrift.engine.frame import Frame
from voorschrift_dsl.tree import syntax as s
from voorschrift_dsl.tree.types import BOOLEAN


@dataclass(frozen=True)
class Items:
    frame: Frame  # with a row for each item
    owners: Array  # for each item, its row in the frame around
    present: Array  # the rows of that frame that have an item
    flags: Flags  # of the lists and the filters, on those rows
    places: dict[str, Array]  # for each loop, the items' positions in their lists before any filter

    @staticmethod
    def of(each: s.Comprehension, rows: Array, frame: Frame) -> "Items":
        owners = np.flatnonzero(np.broadcast_to(rows, frame.size))
        inner = frame if owners.size == frame.size else frame.inner(owners)
        flags: list[Flags] = []
        places: dict[str, Array] = {}
        for loop in each.loops:
            if not inner.size:
                break
            unfiltered = s.Comprehension(each.span, each.item, [replace(loop, condition=None)])
            unfiltered.steps = each.steps
            inner, parents, of_lists = lists.looped(unfiltered, inner)
            flags.append(lifted(of_lists, owners, frame.size))
            owners, places = owners[parents], {name: x[parents] for name, x in places.items()}
            places[loop.variable.text] = lists.positions(parents)
            if loop.condition and inner.size:
                condition = evaluate_as(loop.condition, BOOLEAN, inner)
                flags.append(lifted(condition.flags, owners, frame.size))
                kept = np.flatnonzero(
                    np.broadcast_to(both(condition.array, ~rows_with(condition.flags)), inner.size)
                )
                inner, owners = inner.inner(kept), owners[kept]
                places = {name: x[kept] for name, x in places.items()}
        return Items(inner, owners, np.bincount(owners, minlength=frame.size) > 0, merged(*flags), places)

    def worst(self, fails: Array, unity: Array) -> Array:
        """For each row its first item with the highest unity, among those that fail if any does."""
        # One that fails without a unity has no capacity at all, which is worse than too little.
        rank = np.where(np.isnan(unity), np.where(fails, np.inf, -np.inf), unity)
        size = self.owners.size
        order = np.lexsort((-np.broadcast_to(rank, size), ~np.broadcast_to(fails, size), self.owners))
        firsts = np.searchsorted(self.owners, np.arange(self.present.size))
        return order[np.minimum(firsts, size - 1)]


@dataclass(frozen=True)
class Item:
    among: Items
    at: int

    @property
    def name(self) -> str | int:
        """Its field `name`, or else its position; with several loops, those of each."""
        frame, places = self.among.frame, self.among.places
        names = [_name(frame.local(x), self.at) or int(each[self.at]) for x, each in places.items()]
        return names[0] if len(names) == 1 else ", ".join(map(str, names))

    @property
    def frame(self) -> Frame:
        return self.among.frame.inner(np.array([self.at]))


def _name(items: Column, item: int) -> str | None:
    names = items.data.get("name") if isinstance(items.data, dict) else None
    if not names or not isinstance(names.data, Coded) or pick(rows_with(names.flags), item):
        return None
    return str(names.data.values[pick(names.data.codes, item)])
