"""Stores what a release wrote and offered, as VERSION.tar.xz beside this file.

Run it with the Python of an installed release, and give it a checkout of that release:

    python tests/compatibility/record.py CHECKOUT
"""

import json
import re
import shutil
import subprocess
import sys
import tarfile
import tempfile
from pathlib import Path

import interface

import voorschrift

SLUICE = "rulesets/kunstwerken/examples/sluice.toml"
JSON_COMMANDS = [
    ["list"],
    ["check", "kunstwerken@2017", SLUICE],
    ["check", "kunstwerken@2003,kunstwerken@2012", SLUICE, "--sweep", "R_d=400,500"],
    ["eval", "kunstwerken@2017", "beta_waterwet", "--design", SLUICE],
    ["lint", "kunstwerken@2003"],
    ["test", "dwarskracht@1974"],
    ["diff", "kunstwerken@2003", "kunstwerken@2012"],
    [
        "diff",
        "kunstwerken@2003",
        "kunstwerken@2012",
        "--designs",
        SLUICE.replace("sluice.toml", "portfolio.csv"),
    ],
]


def record(checkout, folder):
    def run(*arguments):
        command = [sys.executable, "-m", "voorschrift", *arguments]
        return subprocess.run(command, cwd=folder, capture_output=True, text=True).stdout

    shutil.copytree(checkout / "rulesets", folder / "rulesets")
    pages = [path.read_text("utf-8") for path in sorted(checkout.glob("docs/*.md"))]
    headers = [path.read_text("utf-8") for path in sorted(checkout.glob("rulesets/**/*.vrs"))]
    names = [re.search(r"^ruleset (\S+)", text, re.MULTILINE)[1] for text in headers]
    facts = {
        "flags": interface.flags(),
        "python": interface.python_names(),
        "programs": [x for page in pages for x in re.findall(r"^```python\n(.*?)^```", page, re.M | re.S)],
        "rulesets": {name: interface.ruleset_names(name) for name in names},
        "designs": {name: run("new", name, f"new/{name}").strip() for name in names},
        "json": [
            [x, sorted(interface.key_paths(json.loads(run(*x, "--format", "json"))))] for x in JSON_COMMANDS
        ],
    }
    (folder / "facts.json").write_text(json.dumps(facts, indent=1), "utf-8")


def anonymous(entry):
    entry.uid = entry.gid = entry.mtime = 0
    entry.uname = entry.gname = ""
    return entry


if __name__ == "__main__":
    target = Path(__file__).with_name(f"{voorschrift.__version__}.tar.xz")
    with tempfile.TemporaryDirectory() as scratch, tarfile.open(target, "w:xz") as archive:
        record(Path(sys.argv[1]).resolve(), Path(scratch))
        archive.add(scratch, ".", filter=anonymous)
