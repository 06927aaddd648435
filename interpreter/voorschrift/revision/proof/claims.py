"""Claims about one ruleset: that a property holds, and that a check can fail."""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property
from random import Random
from time import process_time

from voorschrift.revision.proof import algebra
from voorschrift.revision.proof.inputs import AllDesigns, base_range
from voorschrift.revision.proof.questions import Questioner
from voorschrift.revision.proof.scopes import NoProof, Setting
from voorschrift.revision.proof.solver import GLANCE, Deadline
from voorschrift.revision.proof.terms import Truth, all_of, below, negated
from voorschrift.revision.proof.translation import begin
from voorschrift.revision.proof.values import Symbolic, compared, is_faulty, united
from voorschrift.revision.proof.verdicts import ruling, unmet
from voorschrift.revision.space import Design, Space
from voorschrift_dsl.text.diagnostics import Diagnostics
from voorschrift_dsl.tree import syntax as s
from voorschrift_dsl.tree.program import Program, Symbol

_PROPERTY_SECONDS, _LINT_SECONDS = 10.0, 5.0  # of the processor, so that a busy machine proves as much


def _begin(program: Program, inputs: dict[str, Symbol], seconds: float) -> tuple[Setting, Questioner]:
    designs = AllDesigns([{key: symbol.slot for key, symbol in inputs.items() if symbol.slot}])
    setting = begin(program, 0, designs.inputs, deadline := Deadline(seconds, process_time))
    return setting, Questioner(designs, setting.translation.standins, deadline)


@dataclass(frozen=True)
class ProofAttempt:
    is_proved: bool
    unknown_functions: list[str]
    suspects: Iterator[Design]  # designs that may be counterexamples


class PropertyProver:
    """The properties of one `space` share the translation of the rules."""

    def __init__(self, symbols: list[Symbol], program: Program, space: Space) -> None:
        self.program, self.inputs, self.space = program, program.inputs_for(symbols), space

    @cached_property
    def _begun(self) -> tuple[Setting, Questioner]:
        return _begin(self.program, self.inputs, _PROPERTY_SECONDS)

    def attempt(self, symbol: Symbol, random: Random) -> ProofAttempt:
        """For the designs of the space that meet `when` and each `require`, and give no error."""
        claim, space = symbol.declared(s.Property), self.space
        try:
            outermost, questioner = self._begun
            outermost.translation.deadline = questioner.deadline = Deadline(_PROPERTY_SECONDS, process_time)
            setting, designs = outermost.of(symbol), questioner.designs
            when = setting.translate(claim.attributes.when) if claim.attributes.when else Symbolic(True)
            body = setting.translate(claim.body)
            faulty = is_faulty(united(when.marks, body.marks, unmet(outermost, [symbol])))
            goal = all_of(*_narrowed(designs, space), negated(faulty), when.truth, negated(body.truth))
        except (NoProof, ArithmeticError):
            return ProofAttempt(False, [], iter(()))
        questioner.loose = [[term for term in below(goal) if term.operator == "product"]]
        if (status := questioner.ask(goal).status) == "impossible":
            return ProofAttempt(True, questioner.unknown_functions(when.truth, body.truth), iter(()))
        if status == "unknown" or symbol.costly:
            return ProofAttempt(False, [], iter(()))
        found = questioner.candidates(all_of(goal, designs.is_complete), space, random, pinnings=1)
        own = tuple(f"{key}." for key in self.program.inputs_for([symbol]))
        suspects = (
            {k: x for k, x in (each | space.fixed).items() if f"{k}.".startswith(own)} for each in found
        )
        return ProofAttempt(False, [], suspects)


def _narrowed(designs: AllDesigns, space: Space) -> Iterator[Truth]:
    """By `given` and `draw`. What they say of a record or a list is left out, which only adds designs."""
    for key, each in designs.inputs.items():
        if each.value and key in space.fixed:
            if (constant := each.as_constant(space.in_declared_unit(key))) is not None:
                yield all_of(each.given, compared("==", Symbolic(each.value), Symbolic(constant)))
        elif each.value and (slot := space.slots.get(key)) and slot.range:
            yield all_of(algebra.within(each.value, base_range(slot)), not slot.required or each.given)


def idle_checks(program: Program) -> Diagnostics:
    """The checks in the ruleset's own file that no design can fail. It takes only what is quickly proved."""
    found, root = Diagnostics(), program.root
    own = [x for x in root.of_kind(s.Check) if x.declaration.span.source is root.source]
    # One that reads no input tests the ruleset itself. Of a model's results, nothing is quickly proved.
    checks = [x for x in own if program.inputs_for([x]) and not x.costly]
    if not checks or program.diagnostics.errors:
        return found
    try:
        setting, questioner = _begin(program, program.design_inputs, _LINT_SECONDS)
        requirements = {} if any(x.costly for x in root.of_kind(s.Requirement)) else unmet(setting)
        for check in checks:
            judged, place = ruling(check, setting), check.declaration.name.span
            sound = negated(is_faulty(united(requirements, judged.marks)))
            if questioner.ask(all_of(sound, judged.is_broken), GLANCE).status != "impossible":
                continue
            if questioner.ask(all_of(sound, judged.applies), GLANCE).status != "impossible":
                hint = "every design within the ranges and requirements meets it; is a sign or a unit wrong?"
                found.warning(place, f"check `{check.name}` can never fail", hint=hint)
            else:
                hint = "no design within the ranges and requirements comes to it without an error"
                found.warning(place, f"check `{check.name}` never applies", hint=hint)
    except (NoProof, ArithmeticError):
        pass  # then nothing is proved, and so there is nothing to tell
    return found
