"""How far `auto` is from the true beta, over ten seeds and with no setting per problem.

The published problems of ../shared/data/reliability/problems.json run through the language, where that
file is present. The made-up ones of tests/probability/cases.py have closed forms. A time is CPU time for
one analysis.
"""

import sys
import time
from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest
from scipy.special import ndtri

sys.path.insert(0, str(Path(__file__).resolve().parents[1]))

from probability.cases import HARD, as_ruleset, published
from support import rules
from voorschrift.probability.analysis import analyse

SEEDS = range(10)
GOAL = 0.05


def measure(name, beta_for, exact):
    started = time.process_time()
    miss = np.abs(np.array([beta_for(seed) for seed in SEEDS], dtype=float) - exact).max()
    seconds = (time.process_time() - started) / len(SEEDS)
    print(f"  {name:44} beta {exact:5.2f}  worst miss {miss:.3f}  {seconds * 1000:6.0f} ms", flush=True)
    return miss


def through_the_language(case):
    ruleset = rules(as_ruleset(case))
    exact = -ndtri(case["pf"])
    return measure(
        case["name"], lambda seed: ruleset.eval("beta", {}, seed=seed)[0].values["beta"].value, exact
    )


def made_up(name):
    case, exact = HARD[name]
    return measure(name, lambda seed: analyse(case, seed=seed).beta[0], exact)


def as_a_costly_model():
    errors, refused = [], 0
    for case, exact in HARD.values():
        for seed in SEEDS:
            found = analyse(replace(case, costly=True), seed=seed)
            refused += bool(found.fault[0])
            errors += [] if found.fault[0] else [abs(found.beta[0] - exact) / max(found.error[0], 1e-4)]
    beyond = sum(error > 3 for error in errors)
    print(
        f"as a costly model: {beyond} of {len(errors)} miss by over 3 stated errors; {refused} have no result"
    )


def report(title, misses):
    print(f"{len(misses)} {title} problems: worst miss {np.max(misses):.3f}  (goal: at most {GOAL})")


if __name__ == "__main__":
    try:
        report("published", [through_the_language(case) for case in published().values()])
    except pytest.skip.Exception as absent:
        print(absent)
    report("made-up", [made_up(name) for name in HARD])
    as_a_costly_model()
