"""The verdicts of two versions of a ruleset, for one and the same design."""

from collections.abc import Iterable, Mapping
from random import Random

from voorschrift.columns.flags import FAULTS, rows_with
from voorschrift.engine.results import Verdict
from voorschrift.readers.to_values.binding import bind
from voorschrift.revision.proof.inputs import AllDesigns
from voorschrift.revision.proof.questions import Questioner
from voorschrift.revision.proof.solver import Deadline
from voorschrift.revision.proof.terms import Term, Truth, all_of, any_of, below, negated, variable
from voorschrift.revision.proof.translation import begin
from voorschrift.revision.proof.values import Marks, mark, united
from voorschrift.revision.proof.verdicts import verdicts
from voorschrift.revision.space import Space, design_table
from voorschrift_dsl.checker.dependencies import reads
from voorschrift_dsl.tree.program import Program

Turn = tuple[Verdict, Verdict]  # old and new
_PROBES = 6


def _aside(before: set[Term], after: set[Term]) -> set[Term]:
    """The shared numbers that the changed terms read, and the shared comparisons of any others."""
    shared = before & after
    read = {
        part for each in before ^ after for part in each.parts if isinstance(part, Term) and part in shared
    }
    numbers = {x for each in read if each.bounds for x in _summands(each)}
    comparisons = [each for each in shared if each.operator in ("<=0", "=0")]
    others = {each for each in comparisons if not numbers.issuperset(_summands(each.parts[0]))}
    return {each for each in numbers if each.parts and not each.has_infinity} | others


def _summands(number: Term) -> tuple[Term, ...]:
    return number.parts if number.operator == "sum" else (number,)


class Versions:
    """`renamed` leads from the old key of an input to the new. Raises `NoProof`."""

    def __init__(
        self, old: Program, new: Program, renamed: Mapping[str, str], space: Space, deadline: Deadline
    ) -> None:
        keys = [{key: renamed.get(key, key) for key in old.design_inputs}, {x: x for x in new.design_inputs}]
        sides = list(enumerate(zip((old, new), keys, strict=True)))
        self.designs = AllDesigns(
            [
                {own[key]: x.slot for key, x in program.design_inputs.items() if x.slot}
                for _, (program, own) in sides
            ]
        )
        self.verdicts, standins = [], []
        for side, (program, own) in sides:
            setting = begin(program, side, {key: self.designs.inputs[own[key]] for key in own}, deadline)
            self.verdicts.append(verdicts(setting, self._complaints(program, side, space)))
            standins += setting.translation.standins
        before, after = (set(below(*side.values())) for side in self.verdicts)
        loose = [_aside(before, after), [term for term in before & after if term.operator == "product"]]
        self.questioner = Questioner(self.designs, standins, deadline, loose)
        calls = {term.detail[0] for term in before | after if term.operator == "unknown"}
        doubted = [each for each in standins if each.may_doubt and each.call.name in calls]
        self.may_doubt = bool(doubted)
        self.has_sampling = any(read.varies for each in doubted for read in reads(each.expr))

    def _complaints(self, program: Program, side: int, space: Space) -> Marks:
        """What the reader holds against a design: a value, or a key that only the other version has."""
        marks = [mark("error", each.refused.get(side, False)) for each in self.designs.inputs.values()]
        for key, each in self.designs.inputs.items():
            if side not in each.slots:
                values = [space.fresh(Random(at), each.slot, key) for at in range(_PROBES)]
                flags = bind(design_table([{key: value} for value in values]), program).flags
                for kind, found in (
                    ("error", rows_with(flags, FAULTS)),
                    ("outside", rows_with(flags, ("outside",))),
                ):
                    if found.any() or key in program.former_keys:
                        marks.append(mark(kind, all_of(each.given, variable(f"{kind} {key}"))))
        return united(*marks)

    def turning(self, turns: Iterable[Turn], without: Iterable[str] = ()) -> Truth:
        """The designs whose verdict turns so, and that give none of the inputs `without`."""
        old, new = self.verdicts
        left_out = all_of(*(negated(self.designs.inputs[key].given) for key in without))
        if all(old[verdict] is new[verdict] for verdict in old):
            return False
        return all_of(left_out, any_of(*(all_of(old[before], new[after]) for before, after in turns)))

    @property
    def added_inputs(self) -> list[str]:
        """Those that a design for the old version does not give, and need not give to the new."""
        return [
            key for key, each in self.designs.inputs.items() if 0 not in each.slots and not each.is_required
        ]
