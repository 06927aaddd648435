"""All checks and the least length of a three-stage wall, by damwanden@2024.

The wall is the made-up quay of the examples. Each run has another toe level and another cohesion, so that
nothing is taken from the model's cache. The time is CPU time for reading the design, all checks and all
results, with the ruleset loaded and the libraries imported. The whole command is timed as well, by the clock,
in a new process.
"""

import statistics
import subprocess
import sys
import time
import tomllib
from pathlib import Path

import voorschrift

WALL = Path(__file__).resolve().parents[2] / "rulesets" / "damwanden" / "examples" / "quay.toml"
DESIGN = {
    "consequence_class": "CC2",
    "decimation_high": 0.18,
    "decimation_low": 0.08,
    "M_Rd": 300,
    "F_Rd": 220,
}
GOAL = 2.0


def checked(rules, run):
    wall = tomllib.loads(WALL.read_text(encoding="utf-8"))
    wall["toe"] -= 0.01 * run
    wall["soils"][1]["c"] += 0.01 * run
    start = time.process_time()
    result = rules.check({"wall": wall, **DESIGN})[0]
    assert result.verdict == "pass"
    assert "least_length" in result.values
    return time.process_time() - start


def commanded():
    settings = [f"--set={name}={value}" for name, value in {"wall": WALL, **DESIGN}.items()]
    start = time.perf_counter()
    subprocess.run(
        [sys.executable, "-m", "voorschrift", "check", "damwanden@2024", *settings],
        check=True,
        capture_output=True,
    )
    return time.perf_counter() - start


def main():
    rules = voorschrift.load("damwanden@2024")
    times = [checked(rules, run) for run in range(6)][1:]
    print(f"all checks and the least length: {statistics.median(times):.2f} s (goal {GOAL:g} s)")
    print(f"the same as a command, from its start: {min(commanded() for _ in range(3)):.2f} s")


if __name__ == "__main__":
    main()
