"""Plants edits in the built-in rulesets without a model or an analysis. Each wants a witness or a proof.

Each proof is then held against drawn designs. Rulesets that take lists are counted apart: their edits take
ten times as long.

Run: python tests/benchmarks/bench_proof.py [EDITS] [EDITS WITH LISTS]
"""

import sys
import time
from collections import Counter
from pathlib import Path
from random import Random

import numpy as np

import voorschrift
from voorschrift.revision.comparison import TIME_LIMIT
from voorschrift.revision.hunt import Hunt
from voorschrift.revision.portfolio import Runner
from voorschrift.revision.proof.solver import Deadline
from voorschrift.revision.trials import Trials
from voorschrift.revision.witnesses import TURNS, witnesses
from voorschrift_dsl.meaning.diff import compare
from voorschrift_dsl.tree import syntax as s
from voorschrift_dsl.tree.types import ListOf

sys.path.insert(0, str(Path(__file__).parents[1]))
from planted import edits

RULESETS = Path(__file__).parents[2] / "rulesets"


def takes_lists(ruleset):
    program = ruleset.program
    inputs = program.inputs_for(program.root.of_kind(s.Condition))
    return any(isinstance(symbol.type, ListOf) for symbol in inputs.values())


def planted(count, random, with_lists):
    """From each ruleset in turn."""
    loaded = (voorschrift.load(path) for path in sorted(RULESETS.rglob("*.vrs")))
    plain = [x for x in loaded if not x.program.models and not any(y.costly for y in x.program.symbols())]
    stocks = [
        (x, edits(x, random))
        for x in plain
        if x.program.root.of_kind(s.Check) and takes_lists(x) == with_lists
    ]
    for _, stock in stocks:
        random.shuffle(stock)
    while count and any(stock for _, stock in stocks):
        for old, stock in stocks:
            if count and stock and (new := (edit := stock.pop()).applied(old)) and new.digest != old.digest:
                count -= 1
                yield old, new, edit


def contradicted(diff, found):
    """The directions that are proved, and that the search or the engine finds a design for all the same."""
    trials = Trials(Runner(diff, seed=1), Deadline(60))
    Hunt(trials, lambda: False, None).run(1)
    proved = [x for x, conclusion in found.conclusions.items() if conclusion.status == "never"]
    return [direction for direction in proved if any(turn in trials.found for turn in TURNS[direction])]


def measure(count, with_lists):
    outcomes, answers, seconds, false_proofs, limits = Counter(), Counter(), [], 0, 0
    for old, new, edit in planted(count, Random(0), with_lists):
        start = time.process_time()
        diff = compare(old.program, new.program)
        found = witnesses(Runner(diff), Deadline(TIME_LIMIT, time.process_time))
        seconds.append(time.process_time() - start)
        conclusions = found.conclusions
        print(f"{len(seconds)} of {count}", dict(outcomes), end="\r", file=sys.stderr)
        statuses = [conclusion.status for conclusion in conclusions.values()]
        outcomes["witness" if "found" in statuses else "neither" if "unknown" in statuses else "proof"] += 1
        answers.update(statuses)
        limits += int(found.met_time_limit is not None)
        if unknown := {
            x: (each.reason, *each.names) for x, each in conclusions.items() if each.status == "unknown"
        }:
            print(f"{edit}\n    {statuses}, {seconds[-1]:.1f} s: {unknown}", flush=True)
        if "never" in statuses and (wrong := contradicted(diff, found)):
            false_proofs += 1
            print(f"{edit}\n    FALSE PROOF: {wrong}", flush=True)
    print(f"{len(seconds)} edits: {dict(outcomes)}")
    print(f"their {answers.total()} directions: {dict(answers)}")
    print(f"{false_proofs} proofs were contradicted, and {limits} edits met the time limit")
    median, high, most = np.quantile(seconds, [0.5, 0.9, 1])
    print(f"CPU time: median {median:.2f} s, 90% within {high:.2f} s, longest {most:.1f} s", flush=True)


def main(count=200, with_lists=20):
    for title, edits_, has_lists in (("Without lists", count, False), ("With lists", with_lists, True)):
        if edits_:
            print(f"{title} among the inputs", flush=True)
            measure(edits_, has_lists)


if __name__ == "__main__":
    main(*map(int, sys.argv[1:]))
