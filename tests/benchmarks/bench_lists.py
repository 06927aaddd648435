"""Koppejan's rule on a cone test of 3,000 readings, for seven tip levels, beside the rule in plain loops.

The time includes loading the ruleset and reading the designs. A figure is the best CPU time of five runs.
"""

import math
import sys
import time
from pathlib import Path

import voorschrift

TESTS = Path(__file__).resolve().parents[1]
sys.path.insert(0, str(TESTS))

from piles import cone_test, koppejan  # noqa: E402

CPT, TIPS, DIAMETER = cone_test(3000), [12, 14, 16, 18, 20, 22, 24], 0.4


def by_ruleset():
    designs = [{"cpt": CPT, "z_tip": tip, "D": DIAMETER, "F_d": 300} for tip in TIPS]
    results = voorschrift.load(TESTS / "rulesets" / "samples" / "pile.vrs").check(designs)
    return [result.values["q_b"].value for result in results]


def by_loops():
    return [koppejan(CPT, tip, DIAMETER) for tip in TIPS]


def seconds(run):
    started = time.process_time()
    run()
    return time.process_time() - started


if __name__ == "__main__":
    assert all(map(math.isclose, by_ruleset(), by_loops()))
    print(f"voorschrift {min(seconds(by_ruleset) for _ in range(5)):6.3f} s  (goal: under 1 s)")
    print(f"plain loops {min(seconds(by_loops) for _ in range(5)):6.3f} s")
