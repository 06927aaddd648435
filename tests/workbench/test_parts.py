import asyncio
import subprocess
import sys
import tomllib
from contextlib import closing

import pytest

import voorschrift
from serving import deaf_job
from support import GATE, GATE_DESIGN, RULESETS
from voorschrift.workbench import workers
from voorschrift.workbench.design_file import design_text, put, shown_text, typed_value
from voorschrift.workbench.jobs.fields import FormField

NUMBER = FormField("x", "number")


@pytest.mark.parametrize(
    ("text", "language", "value"),
    [
        ("1.250", "en", 1.25),
        ("1,250", "nl", 1.25),
        ("0.250", "nl", 0.25),
        ("-3", "nl", -3),
        ("1/3000", "en", "1/3000"),
        ("2,35 m", "nl", "2,35 m"),
        ("[1, 2.5]", "nl", [1, 2.5]),
        (" ", "en", None),
    ],
)
def test_what_is_typed(text, language, value):
    assert typed_value(text, NUMBER, language) == value
    assert typed_value(shown_text(value, language), NUMBER, language) == value


@pytest.mark.parametrize(("text", "language"), [("1.250", "nl"), ("1.250 kN", "nl"), ("1,250", "en")])
def test_a_number_that_may_hold_thousands_is_refused(text, language):
    result = voorschrift.loads(GATE).check(GATE_DESIGN | {"G_k": typed_value(text, NUMBER, language)})[0]
    assert result.verdict == "error"
    assert "can be 1.25 or 1250" in result.messages[0].text


def test_a_value_stays_under_the_key_that_has_its_unit():
    values = {"G_k [MN]": 1, "stages": [{"left": {"ground": 1}}]}
    put(values, ("G_k",), 2)
    put(values, ("stages", 0, "left", "ground"), None)
    put(values, ("project", "name"), "Quay")
    assert values == {"G_k [MN]": 2, "stages": [{}], "project": {"name": "Quay"}}


@pytest.mark.parametrize("path", sorted(RULESETS.glob("*/examples/*.toml")), ids=lambda path: path.stem)
def test_a_saved_design_holds_its_values_and_its_comments(path):
    text = path.read_text("utf-8")
    values = tomllib.loads(text)
    assert design_text(values, text) == text
    values |= {"rows": [{"a": 1, "b": {"c": [1.5, "2 m"]}}, {}], "last": True}
    saved = design_text(values, text)
    assert tomllib.loads(saved) == values
    assert saved.splitlines()[0] == text.splitlines()[0]


def test_a_job_that_does_not_listen_is_ended(tmp_path, monkeypatch):
    monkeypatch.setattr(workers, "_GRACE", 0.05)
    monkeypatch.setattr(workers, "_AT_FIRST", 1)
    monkeypatch.setattr(workers, "_MOST", 1)

    async def start_and_stop_twice():
        with closing(workers.Workers(tmp_path)) as pool:
            for count in (1, 2):
                task = asyncio.create_task(pool.run(deaf_job, print))
                while len([*tmp_path.glob("*.started")]) < count:
                    await asyncio.sleep(0.02)
                task.cancel()

    # There is room for one worker, so the second job can start only once the first is ended.
    asyncio.run(asyncio.wait_for(start_and_stop_twice(), 120))
    assert len([*tmp_path.glob("*.started")]) == 2


def test_other_commands_do_not_import_the_workbench():
    script = "import sys, voorschrift.cli; sys.exit('nicegui' in sys.modules)"
    assert subprocess.run([sys.executable, "-c", script], check=False).returncode == 0
