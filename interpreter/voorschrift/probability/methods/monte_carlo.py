"""Plain Monte Carlo for one design, in chunks, so that memory is bounded and all cores can help."""

import os
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor

import numpy as np

from voorschrift_dsl.text.phrases import Phrase

from ..arrays import Floats
from ..problem import AllOf, Problem
from ..results import Finding
from .limit_state import evaluate, occurs, settled
from .tuning import Stream, Tuning, chunk_size

MOST_THREADS = 4
CHUNKS_IN_A_ROUND = 32


def monte_carlo(problem: Problem, design: int, tuning: Tuning, report: Callable[[float], None]) -> Finding:
    """Draws `tuning.samples`, or goes on until the error is small. `report` gets the share done."""
    total = tuning.samples or tuning.crude
    size = min(tuning.batch, 1000) if problem.costly else chunk_size(problem.dimensions)
    chunks = -(-total // size)

    # Each chunk has its own seed, so the result does not depend on the number of threads.
    @np.errstate(all="ignore")
    def counted(chunk: int) -> Floats:
        generator = tuning.generator(Stream.MONTE_CARLO, chunk)
        u = generator.standard_normal((problem.dimensions, min(size, total - chunk * size)))
        return _tally(problem, u, evaluate(problem, u, design))

    sums, done = counted(0), 1
    with ThreadPoolExecutor(min(os.cpu_count() or 1, MOST_THREADS)) as pool:
        while done < chunks:
            finding = _finding(sums)
            if not tuning.samples and not finding.fault and finding.error <= tuning.target:
                break
            end = min(done + (CHUNKS_IN_A_ROUND if tuning.samples else min(done, CHUNKS_IN_A_ROUND)), chunks)
            sums, done = sum(pool.map(counted, range(done, end)), sums), end
            report(done / chunks)
    return _finding(sums)


def _tally(problem: Problem, u: Floats, margins: Floats) -> Floats:
    """How many samples count, fail and are undefined, and then the sum of those that fail."""
    if problem.observed is None:
        values, seen = settled(problem.failure, margins), u.shape[1]
    else:
        values = settled(AllOf((problem.failure, problem.observed)), margins)
        seen = int(np.count_nonzero(occurs(settled(problem.observed, margins))))
    failing = np.flatnonzero(occurs(values))
    return np.concatenate([[seen, failing.size, np.isnan(values[failing]).sum()], u[:, failing].sum(axis=1)])


def _finding(sums: Floats) -> Finding:
    seen, failed, undefined = sums[:3]
    if not seen:
        return Finding("monte_carlo", fault="no sample agrees with what is observed")
    if undefined and failed == seen:
        return Finding("monte_carlo").with_undefined(1.0)
    if failed in (0, seen):
        which = "all" if failed else "none"
        return Finding(
            "monte_carlo",
            fault=Phrase("{0} of {1} samples failed; take more, or use method auto", which, f"{seen:.0f}"),
        )
    pf = failed / seen
    finding = Finding.of("monte_carlo", np.log(pf), np.sqrt((1 - pf) / failed), -sums[3:])
    return finding.with_undefined(undefined / min(failed, seen - failed))
