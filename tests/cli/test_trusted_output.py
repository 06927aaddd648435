"""What is printed can be trusted: no false line, no hidden failure, no false exit status."""

import json
import os
import subprocess
import sys

import pytest

import voorschrift
from voorschrift.reports.contents.sheet import worst_first

RULES = "ruleset a@1\ninput x\ninput y\ncheck low: x <= 5\ncheck root: sqrt(y) <= 2\n"
NAMED = "ruleset a@1\ninput x\ninput name: text\nlet told = name\n  result\ncheck low: x <= 5\n"
FORGED = "x\nPASS  sluice\r\x1b[2K\x1b[1;32m\u2028\x9b\u202e"


def test_a_failing_check_shows_beside_an_error(cli, write):
    command = "check", write("a.vrs", RULES), "--set", "x=10", "--set", "y=-1"
    finished = cli(*command)
    assert finished.status == 2
    assert "Governing check: low, unity 2.00" in finished.out
    (result,) = json.loads(cli(*command, "--format", "json").out)["results"]
    assert (result["verdict"], result["governing"], result["unity"]) == ("error", "low", 2)
    assert "error,2.0,low" in cli(*command, "--format", "csv").out
    assert "UC</small>2.00" in cli(*command, "--format", "html").out


def test_it_ranks_with_the_designs_that_fail():
    designs = [{"x": x, "y": y} for x, y in [(1, 1), (1, -1), (6, 1), (10, -1), (20, 1)]]
    results = voorschrift.loads(RULES).check(designs)
    assert [result.unity for result in results] == [0.5, None, 1.2, 2, 4]
    assert list(worst_first(results)) == [4, 3, 2, 1, 0]


@pytest.mark.parametrize("count", [1, 2])
@pytest.mark.parametrize(
    "command",
    [
        ("check", "a.vrs", "d.json", "--explain", "told"),
        ("check", "a.vrs,b.vrs", "d.json"),
        ("diff", "a.vrs", "b.vrs", "--designs", "d.json"),
        ("check", "a.vrs", FORGED + ".json"),
    ],
)
def test_no_text_of_a_user_prints_a_line_or_controls_the_terminal(cli, write, command, count):
    write("a.vrs", NAMED)
    write("b.vrs", NAMED.replace("@1", "@2").replace("5", "10"))
    write(
        "d.json", json.dumps([{"id": FORGED * n, "x": 9, "name": FORGED, FORGED: 1} for n in (1, 2)][:count])
    )
    finished = cli(*command)
    lines = (finished.out + finished.err).split("\n")
    assert any(r"x\nPASS  sluice\r\x1b[2K\x1b[1;32m" in line for line in lines)
    assert all(line.isprintable() and not line.startswith("PASS") for line in lines)


@pytest.mark.parametrize(("y", "format_", "status"), [(1, "text", 0), (-1, "csv", 2)])
def test_a_closed_pipe_leaves_the_status_of_the_verdict(write, y, format_, status):
    reading, writing = os.pipe()
    os.close(reading)
    command = ["check", write("a.vrs", RULES), "--set", "x=1", "--set", f"y={y}", "--format", format_]
    finished = subprocess.run(
        [sys.executable, "-m", "voorschrift", *command], stdout=writing, stderr=subprocess.PIPE, check=False
    )
    os.close(writing)
    assert (finished.returncode, finished.stderr) == (status, b"")
