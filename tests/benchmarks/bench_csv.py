"""CSV to CSV as a whole process, beside a process in which polars only reads and writes the same file.

The designs are made up, and are checked against 6.10a/b. The processes run in turns. A time is the median
of 5 runs after one that fills the caches, and of 3 runs for ten million rows. Memory is the highest peak
resident size of any run. The verdicts are held against numpy's before any time counts.
"""

import os
import statistics
import subprocess
import sys
import tempfile
import time
from pathlib import Path

RULESET = Path(__file__).with_name("gate.vrs")
MILLION = 1_000_000
# Like an installed program, the runs keep their compiled modules.
ENVIRONMENT = {name: value for name, value in os.environ.items() if name != "PYTHONDONTWRITEBYTECODE"}

# These run in processes of their own, because a child's peak memory starts at that of its parent.
MAKE = """
import sys, numpy as np, polars as pl
size, is_dutch, random = int(sys.argv[2]), sys.argv[3] == "dutch", np.random.default_rng(1)
spans = {"G_k": (0, 500), "V_d": (0, 500), "R_d": (300, 1500)}
frame = pl.DataFrame({
    "id": "K" + pl.int_range(size, eager=True).cast(pl.String).str.zfill(8),
    "consequence_class": pl.Series(["CC1", "CC2", "CC3"]).gather(random.integers(0, 3, size)),
    **{name: random.uniform(*span, size).round(2) for name, span in spans.items()},
})
style = dict(separator=";", decimal_comma=True, include_bom=True, line_terminator="\\r\\n")
frame.write_csv(sys.argv[1], **(style if is_dutch else {}))
"""
COPY = """
import sys, polars as pl
style = dict(separator=";", decimal_comma=True) if sys.argv[3] == "dutch" else {}
pl.read_csv(sys.argv[1], **style).write_csv(sys.argv[2], **style)
"""
VERIFY = """
import sys, numpy as np, polars as pl
style = dict(separator=";", decimal_comma=True) if sys.argv[3] == "dutch" else {}
designs, results = (pl.read_csv(path, **style) for path in sys.argv[1:3])
k_FI = designs["consequence_class"].replace_strict({"CC1": 0.9, "CC2": 1.0, "CC3": 1.1}).to_numpy()
G_d, V_d, R_d = k_FI * 1.35 * designs["G_k"].to_numpy(), designs["V_d"].to_numpy(), designs["R_d"].to_numpy()
unity = np.maximum(G_d + 0.6 * V_d, 0.89 * G_d + V_d) / R_d
assert results["id"].equals(designs["id"]) and np.allclose(results["unity"], unity, rtol=1e-12)
assert (((results["verdict"] == "pass").to_numpy() == (unity <= 1)) | (abs(unity - 1) < 1e-12)).all()
"""


def run(*arguments, status=0):
    """Seconds, and the peak memory in MB where the system tells it."""
    started = time.perf_counter()
    process = subprocess.Popen([sys.executable, *map(str, arguments)], env=ENVIRONMENT)
    megabytes = float("nan")
    if hasattr(os, "wait4"):
        _, waited, usage = os.wait4(process.pid, 0)
        process.returncode = os.waitstatus_to_exitcode(waited)
        megabytes = usage.ru_maxrss * (1 if sys.platform == "darwin" else 1024) / 1e6
    assert process.wait() == status
    return time.perf_counter() - started, megabytes


def measure(folder, size, style, rounds):
    designs, results, copy = (folder / f"{name}.csv" for name in ("designs", "results", "copy"))
    run("-c", MAKE, designs, size, style)
    form = "csv-nl" if style == "dutch" else "csv"
    check = ["-m", "voorschrift", "check", RULESET, designs, "--format", form, "--output", results]
    run(*check, status=1)
    run("-c", VERIFY, designs, results, style)
    runs = [(*run(*check, status=1), run("-c", COPY, designs, copy, style)[0]) for _ in range(rounds)]
    ours, memory, polars = zip(*runs, strict=True)
    return statistics.median(ours), max(memory), statistics.median(polars)


def main():
    with tempfile.TemporaryDirectory() as name:
        times = {}
        for style in ("plain", "dutch"):
            times[style], memory, polars = measure(Path(name), MILLION, style, rounds=5)
            print(
                f"A million rows, {style} CSV: {times[style]:.2f} s against {polars:.2f} s, "
                f"{times[style] / polars:.2f} times (goal: at most 4), in {memory:.0f} MB (goal: under 1000)"
            )
        ours, memory, polars = measure(Path(name), 10 * MILLION, "plain", rounds=3)
        print(
            f"Ten million rows: {ours:.2f} s, {ours / times['plain']:.2f} times a million "
            f"(goal: at most 11), in {memory:.0f} MB; polars takes {polars:.2f} s"
        )


if __name__ == "__main__":
    main()
