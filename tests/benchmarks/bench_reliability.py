"""FORM and Monte Carlo through `load(...).check(...)`, beside OpenTURNS with a SymbolicFunction.

The limit state is Z = R - theta (G + V) of margin.vrs. FORM runs on 2,000 designs with a mean R from 6 to 12;
OpenTURNS uses Abdo-Rackwitz from the mean, its quickest solver here, with the exact gradient that it derives.
Monte Carlo takes 1e7 samples at a mean R of 6; OpenTURNS works in blocks of 100,000, with the threads that it
chooses. The betas are compared before any time counts. Our time includes loading the ruleset, but no imports.
A figure is the best wall time of several runs, taken in turns. Memory is the peak of a process of its own
that does nothing else.
"""

import subprocess
import sys
import time
from pathlib import Path

import numpy as np

import voorschrift

RULESET = Path(__file__).with_name("margin.vrs")
MEANS = np.linspace(6, 12, 2000)
SAMPLES = 10_000_000
BLOCK = 100_000


def our_form():
    return voorschrift.load(RULESET).check({"R_mean": MEANS})


def our_monte_carlo():
    return voorschrift.load(RULESET).check({"R_mean": 6, "by_sampling": True, "samples": SAMPLES})


def betas(results):
    return np.array([result.values["beta"].value for result in results])


def their_event(ot, function, mean):
    strength = ot.LogNormalMuSigmaOverMu(mean, 0.15).getDistribution()
    load = ot.GumbelMuSigma(2.2, 0.28).getDistribution()
    joint = ot.JointDistribution([strength, ot.Normal(1, 0.05), ot.Normal(1, 0.1), load])
    return joint, ot.ThresholdEvent(ot.CompositeRandomVector(function, ot.RandomVector(joint)), ot.Less(), 0)


def their_form(ot, function):
    found = []
    for mean in MEANS:
        joint, event = their_event(ot, function, mean)
        solver = ot.AbdoRackwitz()
        solver.setStartingPoint(joint.getMean())
        analysis = ot.FORM(solver, event)
        analysis.run()
        found.append(analysis.getResult().getHasoferReliabilityIndex())
    return np.array(found)


def their_monte_carlo(ot, function):
    analysis = ot.ProbabilitySimulationAlgorithm(their_event(ot, function, 6)[1], ot.MonteCarloExperiment())
    analysis.setBlockSize(BLOCK)
    analysis.setMaximumOuterSampling(SAMPLES // BLOCK)
    analysis.setMaximumCoefficientOfVariation(0)
    analysis.run()
    return -ot.Normal().computeQuantile(analysis.getResult().getProbabilityEstimate())[0]


def race(title, ours, theirs, tolerance, goal):
    best = {ours: np.inf, theirs: np.inf}
    found = {}
    for run in [ours, ours, theirs] * 3:
        started = time.perf_counter()
        found[run] = run()
        best[run] = min(best[run], time.perf_counter() - started)
    difference = np.abs(betas(found[ours]) - found[theirs]).max()
    assert difference < tolerance, f"the betas differ by {difference}"
    ratio = best[theirs] / best[ours]
    print(f"{title} (the betas differ by at most {difference:.1g})")
    print(f"  OpenTURNS   {best[theirs] * 1000:8.1f} ms")
    print(f"  voorschrift {best[ours] * 1000:8.1f} ms {ratio:7.1f} x as fast  (goal: {goal})")


def peak_megabytes():
    if sys.platform == "win32":
        return "not measured on Windows"
    import resource

    subprocess.run([sys.executable, __file__, "memory"], check=True)
    peak = resource.getrusage(resource.RUSAGE_CHILDREN).ru_maxrss
    return f"{peak / (2**20 if sys.platform == 'darwin' else 2**10):.0f} MB"


def main():
    # Before this process grows, since a child starts with its parent's peak.
    memory = peak_megabytes()
    import openturns as ot

    function = ot.SymbolicFunction(["R", "theta", "G", "V"], ["R - theta * (G + V)"])
    race("2,000 FORM analyses", our_form, lambda: their_form(ot, function), 1e-3, "at least 200")
    race(
        "1e7 Monte Carlo samples",
        our_monte_carlo,
        lambda: their_monte_carlo(ot, function),
        0.03,
        "at least 2",
    )
    print(f"  peak memory of voorschrift: {memory}  (goal: under 500 MB)")


if __name__ == "__main__":
    our_monte_carlo() if sys.argv[1:] == ["memory"] else main()
