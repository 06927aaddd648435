import json
import re

import pytest

from editor import Editor, RefusedError
from support import GATE, ROOT
from voorschrift.library import built_in_folder
from voorschrift.lsp.completion import DECLARATION_WORDS

LATER = """\
ruleset gate@2025 amends gate@2017
use waterwet@2017 as law
replace let gamma_G = 1.4
let beta = law.beta * gamma_G
  result
fn twice(load [effect]) [effect] = sum([load * n for n in [1, 1]]) + 0 * G_k
let E = twice(load = E_a)
  result
"""
USER = "ruleset user@1\nuse gate@2017 as g\nlet x = g.E_a with (g.gamma_G = 2, g.consequence_class = CC3)\n"


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    path = tmp_path_factory.mktemp("rules")
    for name, text in {"gate": GATE, "later": LATER, "user": USER}.items():
        (path / f"{name}.vrs").write_text(text)
    return path


@pytest.fixture(scope="module")
def running(folder):
    editor = Editor(folder)
    yield editor
    assert editor.close() == 0


@pytest.fixture
def editor(running, folder):
    assert running.type(folder / "gate.vrs", GATE) == running.type(folder / "later.vrs", LATER) == []
    return running


def test_diagnostics_are_those_of_lint(editor, folder, cli, write):
    text = GATE.replace("let gamma_G = 1.35", 'let gamma_G = if "😀" == "é" then 1 else gama').replace(
        "\n", "\r\n"
    )
    (found,) = editor.type(folder / "gate.vrs", text)
    (linted,) = json.loads(cli("lint", write("gate.vrs", text), "--format", "json").out)["diagnostics"]
    assert found["message"].startswith(linted["text"])
    # The protocol counts from 0, and a sign outside the basic plane as two.
    assert found["range"]["start"] == {"line": linted["line"] - 1, "character": linted["column"]}
    (warning,) = editor.type(folder / "gate.vrs", GATE + "let spare = 1\n")
    assert warning["severity"] == 2


def test_an_unsaved_fault_shows_in_the_file_that_amends_it(editor, folder):
    editor.type(folder / "gate.vrs", GATE.replace("0.6 * V_d", "0.6 [m]"))
    (found,) = editor.type(folder / "later.vrs", LATER)
    assert "gate.vrs:27:" in found["message"]
    assert found["relatedInformation"][0]["location"]["uri"].endswith("gate.vrs")


def test_hover_has_unit_label_and_citation(editor, folder):
    assert "[effect]" in editor.ask("hover", folder / "later.vrs", "E|_a")["contents"]["value"]
    text = editor.ask("hover", folder / "later.vrs", "law.be|ta")["contents"]["value"]
    assert "Required reliability index" in text
    assert "TNO 2017 R10778, (2.3), (4.1)" in text
    assert editor.ask("hover", folder / "later.vrs", "1|.4") is None


@pytest.mark.parametrize(
    ("at", "file", "line"),
    [
        ("law.be|ta", "wet/waterwet/2017.vrs", "let beta ="),
        ("|law.beta", "later.vrs", "use waterwet"),
        ("E|_a", "gate.vrs", "let E_a"),
        ("* gamma|_G", "later.vrs", "replace let gamma_G"),
        ("let gamma|_G", "gate.vrs", "let gamma_G"),
        ("amends ga|te", "gate.vrs", "ruleset gate@2017"),
        ("[lo|ad * n", "later.vrs", "fn twice"),
    ],
)
def test_definition(editor, folder, at, file, line):
    found = editor.ask("definition", folder / "later.vrs", at)
    path = folder / file if (folder / file).exists() else built_in_folder() / file
    assert found["uri"] == path.resolve().as_uri()
    assert path.read_text("utf-8").split("\n")[found["range"]["start"]["line"]].startswith(line)


@pytest.mark.parametrize(
    ("typed", "offered", "not_offered"),
    [
        ("let y = law.", "omega", "E_a"),
        ("let y = 2 * ", "E_b", "omega"),
        ("let y = factors(CC1).", "k_FI", "E_a"),
        ("let y = 2 [k", "kN", "E_a"),
        ("fn f(share: law.Share) = share.", "mechanism", "E_a"),
        ("use kunst", "kunstwerken@2017", "E_a"),
        ("che", "check", "E_a"),
    ],
)
def test_completion(editor, folder, typed, offered, not_offered):
    editor.type(folder / "later.vrs", f"{LATER}{typed}")
    labels = {
        item["label"] for item in editor.ask("completion", folder / "later.vrs", f"\n  result\n{typed}|")
    }
    assert offered in labels
    assert not_offered not in labels


def applied(text, edits):
    lines = text.split("\n")
    for edit in sorted(edits, key=lambda each: -each["range"]["start"]["character"]):
        start, end = edit["range"]["start"], edit["range"]["end"]
        line = lines[start["line"]]
        lines[start["line"]] = line[: start["character"]] + edit["newText"] + line[end["character"] :]
    return "\n".join(lines)


@pytest.mark.parametrize(
    ("file", "at", "old"),
    [
        ("later", "* gamma|_G", "gamma_G"),
        ("gate", "input G|_k", "G_k"),
        ("gate", "| CC3", "CC3"),
        ("gate", "unit ef|fect", "effect"),
        ("later", "[lo|ad * n", "load"),
        ("later", "|law.beta", "law"),
    ],
)
def test_rename_reaches_every_use_in_every_file(editor, folder, file, at, old):
    changes = editor.ask("rename", folder / f"{file}.vrs", at.replace("| CC3", "C|C3"), newName="fresh")[
        "changes"
    ]
    for name, text in {"gate": GATE, "later": LATER, "user": USER}.items():
        edits = changes.get((folder / f"{name}.vrs").as_uri(), [])
        assert applied(text, edits) == re.sub(rf"\b{old}\b", "fresh", text)


@pytest.mark.parametrize(
    ("at", "name", "cause"),
    [
        ("law.be|ta", "b", "outside this project"),
        ("E|_a", "E_b", "declared twice"),
        ("[lo|ad * n", "G_k", "would change what a name"),
        ("E|_a", "if", "cannot be a name"),
    ],
)
def test_a_rename_that_would_do_harm_is_refused(editor, folder, at, name, cause):
    with pytest.raises(RefusedError, match=cause):
        editor.ask("rename", folder / "later.vrs", at, newName=name)


def test_formatting(editor, folder):
    def edits(text):
        editor.type(folder / "later.vrs", text)
        document, options = {"uri": (folder / "later.vrs").as_uri()}, {"tabSize": 2, "insertSpaces": True}
        return editor.request("textDocument/formatting", textDocument=document, options=options)

    assert "let x = 1 + 2\n" in edits("ruleset a@1\nlet   x=1+2")[0]["newText"]
    assert edits("ruleset a@1\nlet   x=1+") == []


def test_the_editor_grammar_knows_each_keyword():
    grammar = (ROOT / "dsl/voorschrift_dsl/parsing/grammar.lark").read_text()
    keywords = set(re.findall(r'"([a-z]{2,})"', grammar))
    patterns = json.loads((ROOT / "dsl/editors/vscode/syntaxes/vrs.tmLanguage.json").read_text())["patterns"]
    highlighted = re.findall("[a-z]+", re.sub(r"\\[a-z]", " ", " ".join(each["match"] for each in patterns)))
    assert keywords - set(highlighted) == set()
    assert set(DECLARATION_WORDS) <= keywords


@pytest.mark.parametrize("ending", ["\n", "\r\n", "\r"])
def test_an_edit_lands_where_the_protocol_puts_it(editor, folder, ending):
    path = folder / "odd.vrs"
    lines = [
        "ruleset odd@1",
        "# a\fb\u2028c\x85d\x1ce",
        'let a = if "😀" == "" then 1.1 else 1.2',
        "let b  = 1.5",
        "",
    ]
    editor.type(path, ending.join(lines))

    def edit(line, start, end, text):
        ends = {"start": {"line": line, "character": start}, "end": {"line": line, "character": end}}
        return {"range": ends, "text": text}

    document = {"uri": path.as_uri(), "version": next(editor.numbers)}
    changes = [edit(2, 27, 30, "1.35"), edit(3, 9, 99, "a")]
    editor.notify("textDocument/didChange", textDocument=document, contentChanges=changes)
    options = {"tabSize": 2, "insertSpaces": True}
    (whole,) = editor.request("textDocument/formatting", textDocument={"uri": path.as_uri()}, options=options)
    expected = [lines[1], lines[2].replace("1.1", "1.35"), "let b = a", ""]
    assert whole["newText"].split("\n")[-4:] == expected
    assert whole["range"]["end"] == {"line": 4, "character": 0}
    position = {"line": 3, "character": 9}
    found = editor.request("textDocument/definition", textDocument={"uri": path.as_uri()}, position=position)
    assert found["range"]["start"] == {"line": 2, "character": 4}
    editor.close_file(path)


def test_diagnostics_follow_a_used_file_that_is_closed_or_changes_on_disk(editor, tmp_path):
    base, user, sound = tmp_path / "base.vrs", tmp_path / "top.vrs", "ruleset base@1\nlet a = 1\n"
    base.write_text(sound)
    assert editor.type(user, "ruleset top@1\nuse base@1 as b\nlet x = b.a\n") == []
    editor.type(base, sound.replace("let a", "let c"))
    assert "b.a" in editor.diagnostics(user, present=True)[0]["message"]
    editor.close_file(base)
    editor.diagnostics(user, present=False)
    base.write_text(sound.replace("let a", "let other"))
    assert "b.a" in editor.diagnostics(user, present=True)[0]["message"]
    editor.close_file(user)
