"""Dune erosion: a coast of 2,000 real transects, one probabilistic transect, and sampling.

The coast is the 26 JARKUS transects of ../shared/data, repeated under new numbers with a few centimetres of
noise on each height, so that no two rows share a profile or loads. It is timed as a user meets it: a new
process that reads the .jrk and the .bnd and writes a CSV. MorphAn is not run here; its kernel takes about
20 ms a transect. A probabilistic transect is a `check` of a loaded ruleset with all its results, at the
nearest station. Times are on the wall clock, and the best of three for the coast.
"""

import subprocess
import sys
import tempfile
import time
from pathlib import Path

import numpy as np

import voorschrift
from voorschrift.models import dunes
from voorschrift.models.dunes.files.jarkus import read_surveys

ROOT = Path(__file__).resolve().parents[2]
DATA = ROOT.parent / "shared" / "data" / "dunes"
TRANSECTS = 2_000
SAMPLES = 100_000
FROM_SECTION = {
    0: "Borkum",
    4: "Eierland",
    6: "DenHelder",
    7: "IJmuiden",
    9: "HoekVanHolland",
    11: "Vlissingen",
}
random = np.random.default_rng(1)


def seconds(run):
    started = time.perf_counter()
    run()
    return time.perf_counter() - started


def write_coast(folder, surveys, loads):
    profiles, rows = [], ["Kv\tNr\tRp\tHs\tTp\tD50"]
    for number in range(TRANSECTS):
        survey, (h, Hs, Tp, D50) = surveys[number % len(surveys)], loads[number % len(surveys)]
        heights = np.round(survey.z * 100 + random.integers(-3, 4, survey.z.size))
        pairs = [f"{x:6.0f}{10 * z + np.copysign(3, z):8.0f}" for x, z in zip(survey.x, heights, strict=True)]
        profiles.append(f"{survey.section} 2000 {number} 0 0 0 {len(pairs)}")
        profiles += ["  ".join(pairs[at : at + 5]) for at in range(0, len(pairs), 5)]
        rows.append(f"{survey.section}\t{number}\t{h - random.uniform(0, 0.5):.2f}\t{Hs}\t{Tp}\t{D50}")
    (folder / "coast.jrk").write_text("\n".join(profiles))
    (folder / "loads.bnd").write_text("\n".join(rows))


def coast(surveys, loads):
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        write_coast(folder, surveys, loads)
        command = [sys.executable, "-m", "voorschrift", "check", "duinen@2006", "coast.jrk", "loads.bnd"]
        command += ["--output", "out.csv"]
        best = min(
            seconds(lambda: subprocess.run(command, cwd=folder, capture_output=True)) for _ in range(3)
        )
        assert len((folder / "out.csv").read_text("utf-8-sig").splitlines()) == TRANSECTS + 1
    print(f"{TRANSECTS:,} transects, from files to a table: {best:.2f} s  (goal: at most 4 s)")


def probabilistic(surveys, loads):
    rules = voorschrift.load("duinen_probabilistisch@2017")
    reference = {"profile": ROOT / "rulesets/duinen/examples/reference.csv", "station": "HoekVanHolland"}
    designs = [
        {
            "profile": s.profile(),
            "station": FROM_SECTION[max(k for k in FROM_SECTION if k <= s.section)],
            "D50": D50,
        }
        for s, (*_, D50) in zip(surveys, loads, strict=True)
    ]
    for method in ("sampling", "form"):

        def timed(design, method=method):
            return seconds(lambda: rules.check({"norm": 1e-4, "retreat_method": method} | design)[0])

        plain = min(timed(reference | {"D50": 225e-6}) for _ in range(2))
        times = np.array([timed(design) for design in designs])
        print(
            f"A probabilistic transect by {method}: reference profile {plain:.2f} s; real ones: median "
            f"{np.median(times):.2f} s, slowest {times.max():.2f} s, {np.sum(times <= 1)} of {times.size} "
            "within the goal  (goal: at most 1 s)"
        )


def sampling(survey, load):
    beds = dunes.Beds.of([survey.profile()])
    storms = [value * random.normal(1, 0.07, SAMPLES) for value in load]
    taken = seconds(lambda: dunes.erode(beds, *storms))
    print(f"{SAMPLES:,} storms on transect {survey}: {taken / SAMPLES * 1e6:.0f} us each")


if __name__ == "__main__":
    if not DATA.exists():
        print("skipped: the reference data ../shared/data/dunes is not here")
        sys.exit()
    surveys = read_surveys(DATA / "26_transects.jrk")
    loads = np.loadtxt(DATA / "26_transects_cat_I.bnd", skiprows=2, usecols=(2, 3, 4, 6))
    coast(surveys, loads)
    probabilistic(surveys, loads)
    sampling(surveys[11], loads[11])
