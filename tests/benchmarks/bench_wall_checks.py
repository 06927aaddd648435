"""All checks and the least length of a three-stage wall by damwanden@2024: one wall, and 300 at once.

The wall is the made-up quay of the examples, each with another toe level and cohesion. The time is CPU time
for reading the designs, all checks and all results, with the ruleset loaded and the libraries imported. The
whole command is timed as well, by the clock, in a new process. Given the `python` of an install of 0.1.0,
that checks the same 300 walls.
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
MANY, TIMES_AS_FAST = 300, 5


def design(number):
    wall = tomllib.loads(WALL.read_text(encoding="utf-8"))
    wall["toe"] -= 0.005 * number
    wall["soils"][1]["c"] += 0.005 * number
    return {"wall": wall, **DESIGN}


def checked(rules, numbers):
    designs = [design(number) for number in numbers]
    start = time.process_time()
    for result in rules.check(designs):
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


def main(arguments):
    rules = voorschrift.load("damwanden@2024")
    times = [checked(rules, [-number]) for number in range(1, 7)][1:]
    many = checked(rules, range(MANY))
    if arguments == ["--many"]:
        print(many)
        return
    print(f"all checks and the least length: {statistics.median(times):.2f} s (goal {GOAL:g} s)")
    print(f"the same as a command, from its start: {min(commanded() for _ in range(3)):.2f} s")
    print(f"{MANY} walls at once: {many:.1f} s")
    if arguments:
        then = float(subprocess.check_output([arguments[0], __file__, "--many"]))
        print(f"0.1.0: {then:.1f} s, so {then / many:.1f} times as fast (goal {TIMES_AS_FAST})")


if __name__ == "__main__":
    main(sys.argv[1:])
