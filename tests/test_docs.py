"""The rulesets, commands and programs that the docs show."""

import re
import shlex
import shutil

import pytest

from support import ROOT, RULESETS
from voorschrift.library import library
from voorschrift_dsl.parsing.parser import parse_header
from voorschrift_dsl.text.source import Source

PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]
BLOCK = re.compile(r"^```(vrs|console|python)\n(.*?)^```", re.MULTILINE | re.DOTALL)


def is_built_in(targets):
    return any(targets in ([x.name], [str(x)]) for x in library().editions())


@pytest.mark.parametrize(
    "page", [p for p in PAGES if BLOCK.search(p.read_text("utf-8"))], ids=lambda p: p.name
)
def test_what_a_page_shows_runs(page, cli, write, tmp_path):
    """A ruleset that a page shows is saved as NAME/VERSION.vrs, where later blocks can name it."""
    shutil.copytree(RULESETS, tmp_path / "rulesets")
    shutil.copytree(ROOT / "docs" / "gate", tmp_path / "docs" / "gate")
    for kind, text in BLOCK.findall(page.read_text("utf-8")):
        printed = []
        if kind == "vrs":
            name, version = parse_header(Source(page.name, text)).name.text.split("@")
            linted = cli(
                "lint",
                write(f"docs/{name}/{version}.vrs" if name == "gate" else f"{name}/{version}.vrs", text),
            )
            assert linted.status == 0, linted.err
        elif kind == "python":
            exec(text, {})
        for command in re.findall(r"^\$ voorschrift (.*)", text.replace("\\\n", " "), re.MULTILINE):
            if (words := shlex.split(command, comments=True))[0] == "test" and is_built_in(words[1:]):
                continue  # test_built_in.py runs it
            finished = cli(*words)
            assert finished.status != 2, f"{command}\n{finished.out}{finished.err}"
            printed += finished.out.splitlines()
        if kind == "console" and page.name == "README.md":
            assert [line for line in text.splitlines() if line[:1] != "$" and line not in printed] == []


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links_lead_somewhere(page):
    targets = re.findall(
        r"\]\(([\w./-]+)[#)]", re.sub(r"```.*?```|`.*?`", "", page.read_text("utf-8"), flags=re.DOTALL)
    )
    assert [target for target in targets if not (page.parent / target).exists()] == []


def test_the_manual_has_one_gate():
    files = "".join(path.read_text("utf-8") for path in (ROOT / "docs" / "gate").glob("*.vrs"))
    blocks = re.compile(r"^```vrs(?: excerpt\n|\n(?=ruleset gate@))(.*?)^```", re.MULTILINE | re.DOTALL)
    shown = [text for page in PAGES for text in blocks.findall(page.read_text("utf-8"))]
    assert len(shown) >= 3
    assert [text for text in shown if text not in files] == []
