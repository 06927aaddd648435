"""The causes of all flips among 100,000 designs, beside checking the same file under both editions.

The editions and the designs are made up: the crack width of a slab, with a neutral axis that `solve` finds,
and six changes. Times are CPU time, the median of 5 runs in turns. Each flip is built with its causes and
their sizes, and the flips are held against the two checks before any time counts.
"""

import statistics
import tempfile
import time
from pathlib import Path

import numpy as np
import polars as pl

import voorschrift

SIZE = 100_000
EDITION = """ruleset slab@{year}
choice Climate = dry | wet | salt
input climate: Climate
input f [MPa]
input h [mm]
input cover [mm]
input bar [mm]
input spacing [mm]
input M [kNm/m]
table limits(climate: Climate)
  | climate | w [mm] |
  | dry     | 0.4    |
  | wet     | 0.3    |
  | salt    | {salt} |
let E_s = 200 [GPa]
let E_c [GPa] = {stiffness} [GPa] * (f / 10 [MPa] + 0.8)^0.3
let f_t [MPa] = {tension} [MPa] * (f / 1 [MPa])^(2/3)
let d [mm] = h - cover - bar / 2
let A [mm2/m] = pi / 4 * bar^2 / spacing
let x [mm] = solve y in 0 [mm] .. d: y^2 / 2 == E_s / E_c * A * (d - y)
let stress [MPa] = M / (A * (d - x / 3))
let ratio = A / min({zone} * (h - d), (h - x) / 3)
let strain = max(stress - 0.4 * f_t / ratio, {least} * stress) / E_s
let distance [mm] = {on_cover} * cover + 0.17 * bar / ratio
let width [mm] = distance * strain
  result
scope elastic: stress <= 400 [MPa]
check cracks: width <= limits(climate).w
"""
OLD = {"year": 1, "salt": 0.2, "stiffness": 22, "tension": 0.30, "zone": 2.5, "least": 0.6, "on_cover": 3.4}
NEW = {"year": 2, "salt": 0.3, "stiffness": 21, "tension": 0.27, "zone": 3.5, "least": 0.7, "on_cover": 4.5}


def write_designs(path):
    random = np.random.default_rng(1)
    h, bar, spacing = (
        random.choice(x, SIZE) for x in (range(250, 900, 50), [12, 16, 20, 25], [100, 150, 200])
    )
    moment = random.uniform(120, 350, SIZE) * np.pi / 4 * bar**2 / spacing * 0.8 * h / 1000
    columns = {"climate": random.choice(["dry", "wet", "salt"], SIZE), "f": random.integers(20, 60, SIZE)}
    columns |= {"h": h, "cover": random.integers(25, 60, SIZE), "bar": bar, "spacing": spacing}
    pl.DataFrame(columns | {"M": moment.round(1)}).write_csv(path)


def seconds(work):
    started = time.process_time()
    work()
    return time.process_time() - started


def main():
    old, new = (voorschrift.loads(EDITION.format(**numbers)) for numbers in (OLD, NEW))
    with tempfile.TemporaryDirectory() as folder:
        write_designs(path := Path(folder) / "designs.csv")

        def check():
            return old.check(path).verdict_codes != new.check(path).verdict_codes

        def trace():
            return voorschrift.compare(old, new, path).impact.flips

        flips = trace()
        assert [flip.row for flip in flips] == np.flatnonzero(check()).tolist()
        assert all(flip.causes for flip in flips)
        runs = [(seconds(trace), seconds(check)) for _ in range(5)]
    ours, checking = (statistics.median(times) for times in zip(*runs, strict=True))
    print(
        f"Causes of {len(flips):,} flips among {SIZE:,} designs: {ours:.2f} s against {checking:.2f} s for "
        f"checking both editions, {ours / checking:.1f} times (goal: at most 5)"
    )


if __name__ == "__main__":
    main()
