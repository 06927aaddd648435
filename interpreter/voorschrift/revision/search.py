"""Finding a design with hypothesis, and having it shrink that design.

The engine judges a thousand designs far quicker together than apart. So one test case is a whole batch,
and only the design that was found is tried alone, in ever simpler forms.
"""

from collections.abc import Callable, Mapping, Sequence
from contextlib import suppress
from dataclasses import replace
from random import Random
from typing import Any, TypeVar

from hypothesis import HealthCheck, Phase, Verbosity, configuration, find, settings
from hypothesis import strategies as st
from hypothesis.errors import NoSuchExample
from platformdirs import user_cache_path

from voorschrift.revision.numbers import EVERYWHERE, simpler_numbers
from voorschrift.revision.space import Design, Space, slot_at
from voorschrift_dsl.stack import room
from voorschrift_dsl.text.diagnostics import VoorschriftError
from voorschrift_dsl.tree.literals import Data
from voorschrift_dsl.tree.types import BOOLEAN, Choice, ListOf, Quantity, Record, Slot

Found = TypeVar("Found")
_STARTS = 200
_PAST_THE_END = 2**20


def _find(
    strategy: st.SearchStrategy[Found], wanted: Callable[[Found], bool], *phases: Phase, cases: int
) -> None:
    # Or hypothesis leaves a folder of its own wherever the command is run.
    configuration.set_hypothesis_home_dir(user_cache_path("voorschrift") / "hypothesis")
    options = settings(
        max_examples=cases,
        phases=phases,
        database=None,
        deadline=None,
        verbosity=Verbosity.quiet,
        suppress_health_check=list(HealthCheck),
    )

    refusals: list[VoorschriftError] = []  # kept from hypothesis, which would try to repeat them

    def roomy(case: Found) -> bool:
        try:
            with room():  # hypothesis lowers the limit, below what a deep rule takes
                return not refusals and wanted(case)
        except VoorschriftError as refusal:
            refusals.append(refusal)
            return False

    with suppress(NoSuchExample):
        try:
            find(strategy, roomy, settings=options, random=Random(0))
        finally:
            if refusals:
                raise refusals[0]


def search(is_settled: Callable[[str], bool], batches: int, seed: int) -> None:
    """Give `is_settled` the seed of one batch after another, until it has seen enough."""
    outcomes: dict[int, bool] = {}

    def attempt(number: int) -> bool:
        if not any(outcomes.values()) and number not in outcomes:
            outcomes[number] = is_settled(f"{seed} {number}")
        return outcomes.get(number, False)

    _find(st.integers(0, 2**64), attempt, Phase.generate, cases=batches)


def shrunk(design: Design, space: Space, still_shows: Callable[[Design], bool], tries: int) -> Design:
    """The simplest form of the design that is found in `tries` runs: round numbers, and little else given."""
    outcomes = {repr(design): True}
    simplest = design

    def shows(candidate: Design) -> bool:
        nonlocal simplest
        key = repr(candidate)
        if key not in outcomes:
            outcomes[key] = len(outcomes) <= tries and still_shows(candidate)
        if outcomes[key]:
            simplest = candidate  # hypothesis ends by running the simplest again
        return outcomes[key]

    slots = {key: slot for key in design if key not in space.fixed and (slot := slot_at(space.slots, key))}
    _find(_parts(design, slots, space, ""), shows, Phase.generate, Phase.shrink, cases=_STARTS)
    return simplest


def _rungs(ladder: Sequence[Found]) -> st.SearchStrategy[Found]:
    """Nearly always the last, so that hypothesis starts from the design as found; it shrinks to the first."""
    if len(ladder) == 1:
        return st.just(ladder[0])
    return st.integers(0, _PAST_THE_END).map(lambda rung: ladder[min(rung, len(ladder) - 1)])


def _or_nothing(strategy: st.SearchStrategy[Data]) -> st.SearchStrategy[Data | None]:
    return st.builds(lambda kept, value: value if kept else None, _rungs([False, True]), strategy)


def _parts(parts: Design, slots: Mapping[str, Slot], space: Space, path: str) -> st.SearchStrategy[Design]:
    strategies: dict[str, st.SearchStrategy[Data | None]] = {}
    for name, value in parts.items():
        slot = space.slots.get(path + name) or slots.get(name)
        if not slot or path + name in space.fixed:
            strategies[name] = st.just(value)
        else:
            simpler = _simpler(value, slot, space, path + name)
            strategies[name] = simpler if slot.required else _or_nothing(simpler)
    return st.tuples(*strategies.values()).map(
        lambda values: {name: x for name, x in zip(strategies, values, strict=True) if x is not None}
    )


def _simpler(value: Data, slot: Slot, space: Space, path: str) -> st.SearchStrategy[Any]:
    match slot.type, value:
        case Quantity(), float(number):
            return _rungs(simpler_numbers(number, slot.range or EVERYWHERE))
        case Choice(members=members), str(member) if member in members:
            return _rungs(members[: members.index(member) + 1])
        case ListOf(item), list(items):
            each = [_or_nothing(_simpler(x, Slot(item, range=slot.range), space, f"{path}[]")) for x in items]
            return st.tuples(*each).map(lambda kept: [x for x in kept if x is not None])
        case Record(fields, is_native=is_native), dict(parts):
            if is_native:  # its optional fields are alternatives, of which one is needed
                fields = {name: replace(inner, optional=False) for name, inner in fields.items()}
            return _parts(parts, fields, space, f"{path}.")
    return _rungs([False, True] if slot.type is BOOLEAN and value is True else [value])
