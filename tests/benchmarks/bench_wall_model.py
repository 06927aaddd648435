"""One stage of the wall model, and FORM on a wall with 15 random variables.

All runs on one core, and times are CPU times.

Stage: `analyse` on made-up walls of 16 m with three soils, Ka/K0/Kp and springs of three branches. Each call
checks the description and builds the grid, with no cache. The figure is the median of 200 calls, divided by
the number of stages.

FORM: each limit state of damwanden_probabilistisch@2024 for the made-up quay of damwanden@2024, which has
three stages. The figure is the median of three runs, each with an empty cache, and includes reading the
design. The variables are counted from the result: those with an influence in one of the limit states.
"""

import statistics
import time
from pathlib import Path

import voorschrift
from voorschrift.models.wall import Layer, Load, Section, Side, Soil, Stage, Support, Wall, analyse
from voorschrift.models.wall import binding as natives

QUAY = Path(__file__).resolve().parents[2] / "rulesets" / "damwanden" / "examples" / "quay.toml"
SOILS = (
    Soil("fill", 17, 19, phi=30, delta=20, k=(12000, 6000, 3000)),
    Soil("clay", 16, 16, phi=22.5, delta=15, k=(4000, 2000, 800), c=3),
    Soil("sand", 18, 20, phi=32.5, delta=21, k=(20000, 10000, 5000)),
)


def wall(depths, supports=()):
    stages = tuple(Stage(n, Side(-depth, -2), Side(0, -1.5)) for n, depth in enumerate(depths, 1))
    layers = (Layer(0, "fill"), Layer(-3, "clay"), Layer(-6, "sand"))
    return Wall(0, -16, (Section(80000),), SOILS, layers, stages, supports, (Load("cargo", (1,), right=20),))


def median_seconds(run, times):
    run()
    seconds = []
    for _ in range(times):
        natives._analysed.cache_clear()
        natives._stability.cache_clear()
        start = time.process_time()
        run()
        seconds.append(time.process_time() - start)
    return statistics.median(seconds)


def stages():
    anchor = Support("anchor", "anchor", -1.5, (2, 3), side="right", EA=160000, length=18)
    for name, each in {"cantilever": wall([5]), "anchored, three stages": wall([2, 5, 8], (anchor,))}.items():
        assert all(result.stable for result in analyse(each))
        seconds = median_seconds(lambda each=each: analyse(each), 200) / len(each.stages)
        print(f"a stage, {name}: {seconds * 1000:.2f} ms (goal: 3 ms)")


def form():
    rules = voorschrift.load("damwanden_probabilistisch@2024")
    design = {"wall": str(QUAY), "consequence_class": "CC2", "M_Rd": 300, "F_Rd": 220, "method": "form"}
    design |= {"decimation_high": 0.18, "decimation_low": 0.08, "erosion": {"depth": 0.2, "decimation": 0.1}}
    acting = set()
    for name in ("of_ground", "of_wall", "of_supports"):
        analysis = rules.eval(name, design)[0].values[name].value
        for variable, alphas in analysis["alpha"].items():
            listed = alphas if isinstance(alphas, list) else [alphas]
            acting |= {(variable, at) for at, alpha in enumerate(listed) if alpha}
        seconds = median_seconds(lambda name=name: rules.eval(name, design), 3)
        print(f"FORM, {name}, beta {analysis['beta']:.2f}: {seconds:.2f} s (goal: 10 s)")
    print(f"variables with an influence: {len(acting)} (goal: 15)")


if __name__ == "__main__":
    stages()
    form()
