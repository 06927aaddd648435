"""Whether a design exists that meets a goal, and designs that may."""

from collections.abc import Collection, Iterator, Sequence
from dataclasses import dataclass, field
from fractions import Fraction
from random import Random

from voorschrift.columns.flags import pick, rows_with
from voorschrift.engine.evaluator import start
from voorschrift.engine.frame import Settings
from voorschrift.readers.to_values.binding import bind
from voorschrift.revision.numbers import rounded
from voorschrift.revision.proof import algebra
from voorschrift.revision.proof.inputs import AllDesigns, DesignInput
from voorschrift.revision.proof.scopes import Standin
from voorschrift.revision.proof.solver import QUICK, Deadline, Reply, Solution, ask
from voorschrift.revision.proof.substitution import filled_in
from voorschrift.revision.proof.terms import Real, Term, Truth, all_of, below
from voorschrift.revision.proof.values import KINDS
from voorschrift.revision.space import Design, Space, design_table
from voorschrift_dsl.tree.types import BOOLEAN, Quantity

_PLAIN_DIGITS = 4


@dataclass
class Questioner:
    designs: AllDesigns
    standins: Sequence[Standin]
    deadline: Deadline
    # Sets of terms whose value is unlikely to matter. A proof that does without them is quicker found.
    loose: Sequence[Collection[Term]] = ()
    _replies: dict[tuple[Truth, int], Reply] = field(default_factory=dict)

    def ask(self, goal: Truth, effort: int = QUICK) -> Reply:
        goal = all_of(goal, self.designs.is_valid)
        known = [
            x
            for (asked, spent), x in self._replies.items()
            if asked is goal and (spent >= effort or x.status != "unknown")
        ]
        if known:
            return known[-1]
        for terms in [*filter(None, self.loose), ()]:
            if (reply := ask(goal, self.deadline, effort, terms)).status == "impossible":
                break
        self._replies[goal, effort] = reply
        return reply

    def unknown_functions(self, *goals: Truth) -> list[str]:
        """Those that the goals rest on, by name."""
        terms = below(*goals)
        calls = {each.detail[0] for each in terms if each.operator == "unknown"}
        names = [each.name for each in self.standins if each.call.name in calls]
        names += [each.detail.name for each in terms if each.operator == "function" and not each.detail.root]
        return sorted(set(names))

    def candidates(self, goal: Truth, space: Space, random: Random, pinnings: int) -> Iterator[Design]:
        """Those that give every required input, and are read alike by all versions, come first."""
        designs = self.designs
        for wish in dict.fromkeys(
            [all_of(designs.is_complete, designs.is_read_alike), designs.is_complete, True]
        ):
            wished = all_of(goal, wish, designs.is_valid)
            if (reply := self.ask(wished)).status == "impossible":
                continue
            if reply.status == "possible":
                yield self._design(wished, reply.solution, space.design(random))
            attempts, pinnings = range(pinnings), min(pinnings, 1)
            for attempt in attempts:
                if self.deadline.is_past():
                    return
                yield from self._pinned(wished, reply, space.design(random), attempt, random)

    def _pinned(
        self, goal: Truth, reply: Reply, drawn: Design, attempt: int, random: Random
    ) -> Iterator[Design]:
        """With fixed values for what the unknown functions read, those are known, and the rest is solved."""
        terms = below(goal)
        calls = [each for each in terms if each.operator in ("unknown", "function", "over")]
        read = set(below(*calls))
        inputs = [x for x in self.designs.inputs.values() if x.value is None or x.value in terms]
        fixed = [x for x in inputs if x.value is None or x.value in read or x.given in read]
        numeric = [x for x in inputs if x not in fixed and isinstance(x.slot.type, Quantity)]
        if reply.status == "unknown" or attempt % 3 == 2:
            fixed += random.sample(numeric, max(0, len(numeric) - 1 - attempt % 2))
        if not fixed or not (calls or reply.status == "unknown"):
            return
        # The members in the solution lead to the rows that changed.
        for key, value in self.designs.design(reply.solution, {}).items():
            if attempt % 4 < 3 and not isinstance(value, float):
                drawn[key] = value
        values: dict[Term, Truth | Real] = {}
        for each in fixed:
            values[each.given] = each.key in drawn
            if each.value and (constant := each.as_constant(drawn.get(each.key))) is not None:
                values[each.value] = constant
            values |= dict.fromkeys(each.otherwise_read, False)
        try:
            rest = filled_in(goal, values | self._computed(set(calls), drawn))
        except ArithmeticError:
            return
        if (found := ask(rest, self.deadline)).status == "possible":
            pins = {term: x for term, x in values.items() if isinstance(x, bool | Fraction)}
            yield self._design(rest, found.solution | pins, drawn)

    def _computed(self, calls: set[Term], design: Design) -> dict[Term, Truth | Real]:
        """What the engine makes of the unknown functions for this design."""
        values: dict[Term, Truth | Real] = {}
        for each in self.standins:
            data, type_ = each.value.data, each.expr.type
            is_plain = isinstance(type_, Quantity) or type_ is BOOLEAN
            if not (each.is_outermost and is_plain and isinstance(data, Term)) or each.expr.costly:
                continue
            if data in calls and data not in values:
                designs = bind(design_table([design]), each.program, also_known=design.keys())
                column = start(each.program, designs, Settings()).evaluate(each.expr)
                if not rows_with(column.flags).any():
                    found = pick(column.array, 0).item()
                    values[data] = found if isinstance(found, bool) else algebra.exact(found)
                    values |= {each.call.part(f":{kind}"): False for kind in KINDS}
        return values

    def _design(self, goal: Truth, solution: Solution, filler: Design) -> Design:
        """With round numbers, where the other inputs can make up for that."""
        kept: Solution = {}
        for each in self.designs.inputs.values():
            if each.value and each.value in solution and (near := _round_ones(each, solution[each.value])):
                for number in near:
                    try:
                        rest = filled_in(goal, {each.value: number})
                    except ArithmeticError:
                        break
                    if (reply := ask(rest, self.deadline, QUICK // 4)).status == "possible":
                        goal, solution, kept = rest, solution | reply.solution, kept | {each.value: number}
                        break
        return self.designs.design(solution | kept, filler)


def _round_ones(each: DesignInput, found: Fraction | bool) -> list[Fraction]:
    number = each.as_data(found)
    if not isinstance(number, float) or rounded(number, _PLAIN_DIGITS) == number:
        return []
    assert each.value
    low, high = algebra.bounds_of(each.value)
    near = dict.fromkeys(each.as_constant(rounded(number, digits)) for digits in (2, _PLAIN_DIGITS))
    return [x for x in near if isinstance(x, Fraction) and low <= x <= high]
