"""The rows that the kernel reads, fills in and works in. Units are kN, m and radians.

A row's parts are the stretch `first_x` to `end_x` of another table. NaN stands for a value that is not given.
"""

from typing import Any, NamedTuple, TypeAlias

import numpy as np

Row: TypeAlias = Any  # one record, whose fields are attributes
Rows: TypeAlias = Any  # an array of records

LONGEST_ELEMENT = 0.1  # m
FEWEST_ELEMENTS = 100
COARSE_PARTS = 20
LEFT, RIGHT, EITHER = 0, 1, -1
SOUND, NO_COEFFICIENTS, FOLDS_BACK, NO_PASSIVE_WEDGE, UNSOLVED, INVALID = range(6)


def row_type(numbers: str, counts: str = "", flags: str = "", parts: str = "") -> np.dtype[Any]:
    stretches = [f"{bound}_{part}" for part in parts.split() for bound in ("first", "end")]
    return np.dtype(
        [(name, np.float64) for name in numbers.split()]
        + [(name, np.int64) for name in (*counts.split(), *stretches)]
        + [(name, np.bool_) for name in flags.split()],
        align=True,
    )


# What describes the walls. The kernel fills in the fields on the second line of a row.

WALL = row_type(
    "top toe gamma_water passive_factor",
    "branches "
    "fault faulty_soil faulty_stage",
    "initial_stage coarse is_compressed has_unloading "
    "is_overrated",
    "section stage",
)  # fmt: skip
SECTION = row_type("EI bottom width")
SOIL = row_type(
    "gamma_dry gamma_sat c phi delta passive_delta Ka K0 Kp wedge_K0 shell unloading_top unloading_bottom",
    flags="folds_back",
    parts="branch",
)
BRANCH = row_type("end slope_top slope_bottom")
LAYER = row_type("top bottom excess_top excess_bottom", "soil")
SIDE = row_type(
    "ground water surcharge", flags="has_wedges", parts="layer relief strip"
)  # two for each stage
POINT = row_type("at value")  # a height at a distance, or a displacement at a level
STRIP = row_type("start end load gradient")
LOAD = row_type("level force moment normal normal_left normal_right normal_toe")
STAGE = row_type(
    "stability mobilised moment moment_level shear displacement normal",
    "stated_side first_outcome first_line "
    "passive_side line_count",
    "stable",
    "load support shift",
)  # fmt: skip
SUPPORT = row_type(  # in one stage. `least` and `most` bound its force to the right; `imposed` is its place
    "level stiffness rotation_stiffness least most imposed "
    "width force moment",
    "slot "
    "edge",
)  # fmt: skip
OUTCOME = row_type("moment normal")  # of a section in a stage
LEVEL = row_type(
    "level", "coarse_for", "is_structural"
)  # `coarse_for` has a bit for the wall and its history
JOB = row_type("element", parts="level")
LINE = row_type(
    "level displacement moment shear normal "
    + " ".join(
        f"{name}_{hand}"
        for name in "earth water active passive neutral stress Ka Kp active_force passive_force".split()  # noqa: SIM905
        for hand in ("left", "right")
    )
)


class Tables(NamedTuple):
    walls: Rows
    sections: Rows
    soils: Rows
    branches: Rows
    layers: Rows
    stages: Rows
    sides: Rows
    reliefs: Rows
    strips: Rows
    loads: Rows
    supports: Rows
    shifts: Rows
    outcomes: Rows


# What the kernel works in, for one wall after another. All runs from the top down.

NODE = (
    row_type(  # with the element below it; `w` is a displacement to the right, and `r` a clockwise rotation
        "level length flexure normal turning was_w was_r w r load_w load_r residual_w step_w step_r "
        "resisted_w resisted_r bedding coupling ratio w_by_w w_by_r r_by_w r_by_r"
    )
)
EDGE = row_type(  # with the cell below it
    "level height width weight to_lower force moment normal was now soil_was soil_now "
    "drives_right resists_right drives_left resists_left "
    "below_drives_right below_resists_right below_drives_left below_resists_left",
    "node section",
)
END = row_type(  # the top or the bottom of a cell on one side, since a pressure may jump at an edge
    "water stress active neutral mirrored passive Ka Kp active_force passive_force depth "
    "shift at_rest start earth",
    "soil",
)
SOIL_MEMORY = row_type("earth at_rest shift")
SUPPORT_MEMORY = row_type("force rotation", "stage")
STRATUM = row_type(  # a part of a layer in which all is linear. Values are those at its top
    "top bottom weight gamma excess excess_gradient stress gradient depth depth_gradient "
    "c on_weight on_rise lean lean_loss",
    "soil",
)
SPAN = row_type("start end ground slope corner relief relief_gradient strip strip_gradient before")
CUT = row_type("level best active passive", "stratum")
SPRING = row_type("to_lower", "node")  # at an end of a cell, or a support

# The rows of `Work.branches`, and of `Work.springs`.
STIFFNESS, LAG, LOW, HIGH = range(4)
MOVED, STEP, TRIAL, FORCE, TANGENT, TRIAL_FORCE, TRIAL_TANGENT, FULL = range(8)


class Work(NamedTuple):
    nodes: Rows
    edges: Rows
    ends: Rows  # for the wall and its history, for each side
    soil_memory: Rows  # for each side
    support_memory: Rows
    strata: Rows
    spans: Rows
    cuts: Rows
    coarse_levels: Any  # for the wall and its history
    places: Rows
    branches: Any  # a movement d to the right meets the force clip(STIFFNESS * d - LAG, LOW, HIGH)
    springs: Any
    scratch: Any
