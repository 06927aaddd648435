import os
import subprocess
import sys
import zipfile

from support import ROOT, RULESETS


def test_the_wheel_runs_outside_the_checkout(tmp_path):
    build = [sys.executable, "-m", "hatchling", "build", "--target", "wheel", "--directory", tmp_path]
    subprocess.run(build, cwd=ROOT, check=True, capture_output=True)
    with zipfile.ZipFile(next(tmp_path.glob("*.whl"))) as wheel:
        wheel.extractall(tmp_path / "site")

    def run(*arguments):
        environment = os.environ | {"PYTHONPATH": str(tmp_path / "site")}
        command = [sys.executable, "-m", "voorschrift", *arguments]
        return subprocess.run(command, cwd=tmp_path, env=environment, check=True, capture_output=True).stdout

    assert str(tmp_path.name).encode() in run("list", "--format", "json")
    assert run("check", "kunstwerken@2017", RULESETS / "kunstwerken/examples/sluice.toml").startswith(b"PASS")
