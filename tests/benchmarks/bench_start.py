"""Checking one design from a cold start, beside a Python that only imports the libraries.

Both are whole processes, run in turns. A figure is the median of 15 runs, after one that fills the caches.
"""

import os
import statistics
import subprocess
import sys
import time
from pathlib import Path

DESIGN = Path(__file__).resolve().parents[2] / "rulesets" / "kunstwerken" / "examples" / "sluice.toml"
# An installed package has its bytecode; a checkout must be allowed to write it.
ENVIRONMENT = {name: value for name, value in os.environ.items() if name != "PYTHONDONTWRITEBYTECODE"}
COMMANDS = {
    "imports alone": ["-c", "import numpy, lark, pydantic, scipy.special"],
    "voorschrift check": ["-m", "voorschrift", "check", "kunstwerken@2017", str(DESIGN)],
}


def seconds(arguments):
    started = time.perf_counter()
    subprocess.run([sys.executable, *arguments], check=True, capture_output=True, env=ENVIRONMENT)
    return time.perf_counter() - started


if __name__ == "__main__":
    runs = [[seconds(arguments) for arguments in COMMANDS.values()] for _ in range(16)][1:]
    baseline, ours = (statistics.median(times) for times in zip(*runs, strict=True))
    print(
        f"Cold start: {ours:.3f} s against {baseline:.3f} s, {ours / baseline:.2f} times (goal: at most 1.5)"
    )
