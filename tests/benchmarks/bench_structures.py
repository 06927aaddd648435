"""How far a design that just passes kunstwerken@2017 falls short in the probabilistic check."""

import sys
from pathlib import Path

sys.path.insert(0, str(Path(__file__).parents[1]))

from structures import bent, exponential, just_passing, shortfalls, two_lines

CLASSES = ["CC1", "CC2", "CC3"]
ENDS = [exponential(0.5), exponential(2.5)]
RATIOS = [0.11, 0.2475, 0.3, 1e9]
BENT = [bent(ratio, decades, factor) for ratio in (0.5, 2) for decades in (3, 5) for factor in (0.7, 1.3)]
PAIRS = [two_lines(ratio, rise, factor) for ratio in (0.5, 2) for rise in (0.3, 0.9) for factor in (0.9, 1.1)]
YEARS = {"lifetime": [1, 10, 40, 100], "climate_factor": [1, 1.012, 1.023]}
# A mild norm lets the Bouwbesluit govern, and the exemption the Waterwet.
BOUWBESLUIT = {"consequence_class": CLASSES, "norm": [0.1]}
WATERWET = {"consequence_class": ["CC1"], "building_rules_apply": [False], "norm": [0.1, 1e-3, 1e-5]}

for name, sites, ratios, axes in [
    ("Exponential, Bouwbesluit", ENDS, RATIOS, BOUWBESLUIT | YEARS),
    ("Exponential, Waterwet", ENDS, [0.15, 0.275, 1e9], WATERWET | YEARS | {"climate_factor": [1, 1.023]}),
    ("Bent, or two lines", BENT + PAIRS, [0.2475, 1e9], BOUWBESLUIT),
]:
    designs = just_passing(sites, ratios, **axes)
    shortfall, worst = max(zip(shortfalls(designs), designs, strict=True), key=lambda pair: pair[0])
    print(
        f"{name}: {len(designs)} designs pass, at most {shortfall:.3f} short (goal: 0.1)\n  {worst}",
        flush=True,
    )
