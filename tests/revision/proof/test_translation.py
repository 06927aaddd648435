"""The translation against the evaluator: a design's real verdict must be among those that its terms allow."""

import os

import numpy as np
from hypothesis import HealthCheck, Phase, assume, given, settings
from hypothesis import strategies as st

import made_up
import voorschrift
from planted import edits
from support import rules
from voorschrift.engine.builtins import BUILTINS
from voorschrift.revision.proof.calls import TRANSLATORS
from voorschrift.revision.proof.inputs import AllDesigns
from voorschrift.revision.proof.solver import Deadline, ask
from voorschrift.revision.proof.substitution import filled_in
from voorschrift.revision.proof.translation import begin
from voorschrift.revision.proof.verdicts import verdicts
from voorschrift.revision.proof.versions import Versions
from voorschrift.revision.space import Space
from voorschrift.revision.trials import shared_slots
from voorschrift_dsl.meaning.diff import compare

EFFORT = int(os.environ.get("PROOF_EFFORT", 1))


def generated(examples):
    quick = settings(
        max_examples=examples * EFFORT,
        derandomize=True,
        deadline=None,
        database=None,
        phases=[Phase.generate],
        suppress_health_check=list(HealthCheck),
    )
    return lambda test: quick(given(st.randoms(use_true_random=True))(test))


def loaded(random):
    try:
        return rules(made_up.ruleset_text(random))
    except voorschrift.VoorschriftError:
        assume(False)


def pins(designs, design):
    values = {each.given: key in design for key, each in designs.inputs.items()}
    return values | {
        x.value: x.as_constant(design[key]) for key, x in designs.inputs.items() if x.value and key in design
    }


@generated(25)
def test_the_terms_allow_the_verdict_of_the_engine(random):
    ruleset = loaded(random)
    designs = AllDesigns([{key: symbol.slot for key, symbol in ruleset.program.design_inputs.items()}])
    terms = verdicts(begin(ruleset.program, 0, designs.inputs, Deadline(60)), {})
    drawn = [made_up.design(random) for _ in range(40)]
    by_verdict = {}
    for design, verdict in zip(drawn, ruleset.check(drawn).verdicts, strict=True):
        by_verdict.setdefault(filled_in(terms[verdict], pins(designs, design)), (verdict, design))
    for rest, case in list(by_verdict.items())[: 4 * EFFORT]:
        assert ask(rest, Deadline(60)).status != "impossible", (ruleset.program.root.source.text, case)
    assert False not in by_verdict, (ruleset.program.root.source.text, by_verdict[False])


@generated(12)
def test_a_planted_edit_that_turns_a_verdict_is_never_proved_harmless(random):
    old = loaded(random)
    candidates = edits(old, random)
    assume(candidates)
    assume(new := (edit := random.choice(candidates)).applied(old))
    drawn = [made_up.design(random) for _ in range(150)]
    before, after = (side.check(drawn).verdicts for side in (old, new))
    turns = {(before[row], after[row]): drawn[row] for row in np.flatnonzero(before != after)}
    assume(turns)
    space = Space(shared_slots(compare(old.program, new.program)), [], [])
    versions = Versions(old.program, new.program, {}, space, Deadline(60))
    for turn, design in turns.items():
        reply = versions.questioner.ask(versions.turning([turn]), 20_000)
        assert reply.status != "impossible", (old.program.root.source.text, str(edit), turn, design)


def test_each_translated_function_is_a_built_in_one():
    assert TRANSLATORS.keys() <= BUILTINS.keys()
