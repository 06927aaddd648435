"""FORM and SORM for several margins: each is replaced by a plane at its own design point."""

from collections.abc import Callable
from dataclasses import replace

import numpy as np

from ..arrays import Floats, Mask
from ..problem import Below, Problem
from ..results import Analysis, Finding
from .integration import integrate
from .limit_state import LimitState, margins_in
from .sampling import sample
from .second_look import contradicted
from .tuning import FORMULA, Tuning


def linearised(
    problem: Problem, component: Callable[[LimitState, Tuning], Analysis], tuning: Tuning
) -> tuple[Analysis, Mask]:
    """Also says for which designs a second look contradicts one of the planes."""
    used = margins_in(problem.failure, problem.observed)
    states = [LimitState(problem, Below(index)) for index in used]
    parts = [component(state, tuning) for state in states]
    suspect = np.logical_or.reduce(
        [
            contradicted(state, part.beta, part.alpha, tuning)
            for state, part in zip(states, parts, strict=True)
        ]
    )
    if isinstance(problem.failure, Below) and problem.observed is None:
        return parts[0], suspect
    findings = []
    for design in range(problem.count):
        method = parts[0].method[design]
        if fault := next((part.fault[design] for part in parts if part.fault[design]), ""):
            findings.append(Finding(method, fault=fault))
            continue
        betas, alphas = np.zeros(used[-1] + 1), np.zeros((used[-1] + 1, problem.dimensions))
        betas[used], alphas[used] = [p.beta[design] for p in parts], [p.alpha[:, design] for p in parts]
        findings.append(replace(_of_planes(problem, betas, alphas, tuning.seed), method=method))
    return Analysis.of(findings, problem.dimensions), suspect


def _of_planes(problem: Problem, betas: Floats, alphas: Floats, seed: int) -> Finding:
    """The probability of the system of planes, in the few dimensions that they span."""
    _, sizes, axes = np.linalg.svd(alphas, full_matrices=False)
    axes = axes[sizes > 1e-6]
    normals = alphas @ axes.T
    planes = Problem(
        1, len(axes), lambda u, _: betas[:, None] + normals @ u, problem.failure, problem.observed
    )
    if len(axes) <= 2:
        failing = margins_in(problem.failure)
        main = failing[int(betas[failing].argmin())]
        finding = integrate(planes, 0, normals[main], max(np.abs(betas).max(), 7.0), FORMULA)
    if len(axes) > 2 or finding.fault:
        finding = sample(planes, "auto", FORMULA.adjusted(seed, None, 4.0), lambda: None)[0]
    return replace(finding, alpha=None if finding.alpha is None else axes.T @ finding.alpha)
