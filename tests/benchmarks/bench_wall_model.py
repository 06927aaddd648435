"""A stage of the wall model in a batch, beside another release.

    python tests/benchmarks/bench_wall_model.py [the python of an install of 0.1.0]

All runs on one core, and times are CPU times.

Stage: a rule calls `wall_response` on 1,000 variants of a made-up wall of 16 m, with three soils and springs
of three branches. Each has another phi, as samples do, so nothing comes from a cache. The time includes
making the variants and the way from columns to the model and back. The figure is the least of three runs,
divided by the number of stages. Each case has a process of its own, whose peak memory is given.
"""

import resource
import subprocess
import sys
import tempfile
import time
from pathlib import Path

import voorschrift

WALLS = 1000
RULES = """ruleset batch@1
input wall: Wall
input size
input shift
let worst = max([
  wall_response({...wall, soils = [{...x, phi = x.phi * factor} for x in wall.soils]}).moment
  for n in sequence(1, size)
  for factor in [1 + (n + shift) / 20000]
])
"""
SOILS = [
    {"name": "fill", "gamma_dry": 17, "gamma_sat": 19, "phi": 30, "delta": 20, "k": [12000, 6000, 3000]},
    {
        "name": "clay",
        "gamma_dry": 16,
        "gamma_sat": 16,
        "phi": 22.5,
        "delta": 15,
        "k": [4000, 2000, 800],
        "c": 3,
    },
    {"name": "sand", "gamma_dry": 18, "gamma_sat": 20, "phi": 32.5, "delta": 21, "k": [20000, 10000, 5000]},
]
ANCHOR = {"name": "anchor", "kind": "anchor", "level": -1.5, "side": "right", "EA": 160000, "length": 18}


def wall(depths, left=(), right=(), load=()):
    return {
        "top": 0,
        "toe": -16,
        "EI": 80000,
        "soils": SOILS,
        "layers": [{"top": 0, "soil": "fill"}, {"top": -3, "soil": "clay"}, {"top": -6, "soil": "sand"}],
        "loads": [{"name": "cargo", "right": 20, "stages": [1], **dict(load)}],
        "supports": [ANCHOR | {"from_stage": 2}] if len(depths) > 1 else [],
        "stages": [
            {
                "left": {"ground": -depth, "water": -2, **dict(left)},
                "right": {"ground": 0, "water": -1.5, **dict(right)},
            }
            for depth in depths
        ],
    }


WEDGES = {"method": "c_phi_delta"}
LEVEL = {
    "cantilever": wall([5]),
    "anchored": wall([2, 5, 8]),
    "anchored, c_phi_delta": wall([2, 5, 8], WEDGES, WEDGES),
}
UNEVEN = "anchored, a slope on each side and a strip"
CASES = LEVEL | {
    UNEVEN: wall([2, 5, 8], {"relief": [[3, 0], [9, -2]]}, {"relief": [[8, 0], [14, 2]]}, {"strip": [2, 6]})
}


def measure(name):
    with tempfile.TemporaryDirectory() as folder:
        (path := Path(folder) / "batch.vrs").write_text(RULES, "utf-8")
        rules, seconds = voorschrift.load(path), []
    for run, size in enumerate([2, WALLS, WALLS, WALLS]):
        start = time.process_time()
        result = rules.eval("worst", {"wall": CASES[name], "size": size, "shift": run / 4})[0]
        seconds.append(time.process_time() - start)
        assert result.values["worst"].value < 1e4
    print(
        min(seconds[1:]) / WALLS / len(CASES[name]["stages"]),
        resource.getrusage(resource.RUSAGE_SELF).ru_maxrss,
    )


def measured(python, name):
    """Milliseconds for a stage, and megabytes."""
    words = subprocess.run(
        [python, __file__, "--measure", name], check=True, stdout=subprocess.PIPE
    ).stdout.split()
    return float(words[0]) * 1000, float(words[1]) / 1024


def stages(release):
    times = {}
    for name in CASES:
        times[name], memory = measured(sys.executable, name)
        print(f"a stage, {name}: {times[name]:.3f} ms; {memory:.0f} MB (goal: 500 MB)")
        if release and name in LEVEL:
            before, _ = measured(release, name)
            print(f"  the release: {before:.2f} ms, {before / times[name]:.1f} times as long (goal: 8)")
    for name in ("anchored", "anchored, c_phi_delta"):
        print(f"slopes and a strip take {times[UNEVEN] / times[name]:.1f} times `{name}` (goal: 3)")


if __name__ == "__main__":
    if sys.argv[1:2] == ["--measure"]:
        measure(sys.argv[2])
    else:
        stages(sys.argv[1] if sys.argv[1:] else None)
