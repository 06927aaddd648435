import gc
import io
import os
from contextlib import redirect_stderr, redirect_stdout
from dataclasses import dataclass

import pytest
from hypothesis import HealthCheck, settings

from support import RULESETS
from voorschrift.cli import main
from voorschrift.revision.proof.solver import Deadline
from voorschrift_dsl.loading.loader import Loader, read_source

settings.register_profile(
    "seeded",
    derandomize=True,
    deadline=None,
    database=None,
    max_examples=60,
    suppress_health_check=list(HealthCheck),
)
settings.load_profile("seeded")

# For the workers and the programs that tests start: the cores are taken, and idle BLAS threads spin.
os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
os.environ.pop("PYTHONDONTWRITEBYTECODE", None)  # or each of them compiles the package anew
gc.set_threshold(200_000)  # as the program does


def pytest_configure(config):
    config.add_cleanup((patch := pytest.MonkeyPatch()).undo)
    patch.setattr(Loader, "program", once_if_built_in(Loader.program))
    # Proofs and searches end by their counts of steps, whatever the speed of the machine.
    patch.setattr(Deadline, "_elapsed", lambda _: 0)


def once_if_built_in(load):
    """Hundreds of tests name a built-in ruleset, and the largest take a second to read and check."""
    programs = {}

    def program(loader, source, checked):
        is_built_in = source.path and source.path.is_relative_to(RULESETS) and loader.read is read_source
        if not is_built_in or loader.library.folders != [RULESETS]:
            return load(loader, source, checked)
        if (key := (source.name, source.text, loader.library.on)) not in programs:
            programs[key] = load(loader, source, checked)
        return programs[key]

    return program


# Workers take files in this order. One compiles the wall model, while the others run what needs no wall.
# Then come the long files, so that all end together.
FIRST = (
    "models/wall/test_compiling",
    "workbench",
    "probability",
    "dsl",
    "engine",
    "rulesets",
    "test_docs",
    "revision",
)


def pytest_collection_modifyitems(items):
    def turn(item):
        return next((n for n, x in enumerate(FIRST) if item.nodeid.startswith(f"tests/{x}")), len(FIRST))

    items.sort(key=turn)


def pytest_collection_finish():
    gc.freeze()


@dataclass
class Finished:
    status: int
    out: str
    err: str


@pytest.fixture
def cli(tmp_path, monkeypatch):
    """Runs the command line in this process, in an empty folder."""
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("VOORSCHRIFT_DEBUG", "1")

    def run(*arguments):
        out, err = io.StringIO(), io.StringIO()
        with redirect_stdout(out), redirect_stderr(err), pytest.raises(SystemExit) as stop:
            main([str(argument) for argument in arguments])
        return Finished(stop.value.code or 0, out.getvalue(), err.getvalue())

    return run


@pytest.fixture
def write(tmp_path):
    """Writes a file in the test's own folder and gives its path."""

    def write_file(name, content):
        path = tmp_path / name
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_bytes(content if isinstance(content, bytes) else content.encode())
        return path

    return write_file
