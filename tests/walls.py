"""Made-up walls for the tests of the wall model, and the cases that D-Sheet Piling has solved."""

import json

from hypothesis import strategies as st

from support import reference_data
from voorschrift.models.wall import Layer, Load, Prestress, Section, Side, Soil, Stage, Support, Wall

SAND = Soil("sand", gamma_dry=18, gamma_sat=20, phi=30, delta=0, k=(20000,), coefficients="mueller_breslau")
DRY = -100

CASES = [
    *("bm1-1", "bm4-2a", "bm4-11a", "bm5-6e", "ComplexProjects03", "ComplexProjects30"),
    *("Tutorial-1", "Tutorial-3b", "Tutorial-6", "Tutorial-8a", "Tutorial-10", "Tutorial-18b"),
]


def reference_case(name):
    cases = json.loads(reference_data("walls/cases.json").read_text(encoding="utf-8"))["cases"]
    return next(case for case in cases if case["id"] == name)


def dry_wall(*, length=10, dug=(3,), soil=SAND, EI=50000, **parts):
    """Dug out on the left, with a stage for each depth."""
    stages = tuple(Stage(n, Side(-depth, DRY), Side(0, DRY)) for n, depth in enumerate(dug, 1))
    return Wall(0, -length, (Section(EI),), (soil,), (Layer(0, soil.name),), stages, **parts)


def bare_beam(supports, loads, stages=1):
    """10 m long, with no soil."""
    wall = dry_wall(dug=[20] * stages, supports=tuple(supports), loads=tuple(loads))
    return wall._replace(stages=tuple(stage._replace(right=stage.left) for stage in wall.stages))


def with_ground(wall, left=(), right=()):
    """With wedges on both sides, and this relief in all stages."""
    stages = tuple(
        stage._replace(
            left=stage.left._replace(method="c_phi_delta", relief=left),
            right=stage.right._replace(method="c_phi_delta", relief=right),
        )
        for stage in wall.stages
    )
    return wall._replace(stages=stages)


def mirrored(wall):
    other = {"left": "right", "right": "left", None: None}
    return wall._replace(
        stages=tuple(stage._replace(left=stage.right, right=stage.left) for stage in wall.stages),
        supports=tuple(support._replace(side=other[support.side]) for support in wall.supports),
        loads=tuple(
            load._replace(left=load.right, right=load.left, force=-load.force, moment=-load.moment)
            for load in wall.loads
        ),
    )


def between(low, high):
    return st.integers(0, 1000).map(lambda at: low + (high - low) * at / 1000)


@st.composite
def soils(draw, name):
    phi, k = draw(between(15, 38)), draw(between(1000, 40000))
    return Soil(
        name,
        gamma_dry=(dry := draw(between(12, 19))),
        gamma_sat=dry + draw(between(0, 3)),
        phi=phi,
        delta=phi * draw(between(0, 0.67)),
        k=draw(st.sampled_from([(k,), (k, k / 2, k / 4)])),
        c=draw(st.just(0) | between(0, 15)),
        k_unloading=draw(st.sampled_from([None, 2 * k])),
        coefficients=draw(st.sampled_from(["koetter", "mueller_breslau"])),
        shell_factor=draw(st.sampled_from([1, 1, 1.5])),
    )


@st.composite
def supports(draw, name, level, stages):
    kind = draw(st.sampled_from(["anchor", "strut", "spring", "rigid"]))
    if kind == "rigid":
        return Support(name, kind, level, stages, holds_rotation=draw(st.booleans()))
    if kind == "spring":
        stiffness, turning = draw(between(100, 1e5)), draw(between(0, 1e4))
        return Support(name, kind, level, stages, stiffness=stiffness, rotation_stiffness=turning)
    return Support(
        name,
        kind,
        level,
        stages,
        side="right" if kind == "anchor" else "left",
        EA=draw(between(2e4, 2e6)),
        length=draw(between(5, 25)),
        angle=draw(between(0, 45)),
        capacity=draw(st.none() | between(20, 400)),
        prestress=draw(st.sampled_from([(), (Prestress(stages[0], 60),)])),
    )


@st.composite
def walls(draw):
    """Layered, dug out on the left in up to three stages, and now and then too short."""
    depth, count = draw(between(1.5, 8)), draw(st.integers(1, 3))
    length = depth * draw(between(1.8, 3.5))
    tops = sorted(draw(st.sets(between(-length, -0.001), max_size=3)) | {0}, reverse=True)
    method, water = draw(st.sampled_from(["Ka_K0_Kp", "c_phi_delta"])), draw(between(-depth, 0))
    numbers = tuple(range(1, count + 1))
    stages = tuple(
        Stage(
            n,
            Side(-depth * n / count, water - draw(between(-0.5, 2)), "", method),
            Side(0, water, "", method),
        )
        for n in numbers
    )
    levels = draw(st.lists(between(-depth / 2, 0), max_size=2))
    width, EI = draw(st.sampled_from([1, 1, 0.6])), draw(between(5e3, 5e5))
    force, moment = draw(between(-30, 30)), draw(between(-20, 20))
    return Wall(
        top=0,
        toe=-length,
        sections=(Section(EI, bottom=-0.7 * length), Section(EI / 2, acting_width=width)),
        soils=tuple(draw(soils(str(top))) for top in tops),
        layers=tuple(Layer(top, str(top)) for top in tops),
        stages=stages,
        supports=tuple(
            draw(supports(str(at), level, numbers[draw(st.integers(0, count - 1)) :]))
            for at, level in enumerate(levels)
        ),
        loads=(
            Load("traffic", numbers[-1:], right=draw(between(0, 40))),
            Load("bollard", numbers[:2], force=force, moment=moment, level=draw(between(-depth, 0))),
        ),
    )
