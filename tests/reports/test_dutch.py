"""A Dutch note holds no English and no code, and is short enough to read."""

import ast
import io
import re
import shutil
from functools import cache
from importlib.resources import files
from pathlib import Path

import pytest
from pypdf import PdfReader

import voorschrift
from reading import words
from support import GATE, GATE_DESIGN, rules
from voorschrift.reports.contents.results import results_document
from voorschrift.reports.contents.wishes import Wishes
from voorschrift.reports.html import results_html
from voorschrift.reports.wording.language import Language, dutch_phrases
from voorschrift.reports.writers import written
from voorschrift_dsl.tree import syntax as s

SLUICE = {
    "id": "Buitendeur",
    "consequence_class": "CC3",
    "norm": "1/10000",
    "high_water_dominant": True,
    "outer_level": {"mode": 2.2, "decimation": 0.4},
    "inner_level": 1.7,
    "head_effect": "140 kNm/m",
    "G_k": "60 kNm",
    "R_d": "560 kNm",
}
WALL = {
    "top": 0,
    "toe": -12,
    "EI": 80000,
    "soils": [
        {"name": "klei", "gamma_dry": 16, "gamma_sat": 16, "c": 3, "phi": 22.5, "delta": 15, "k": 4000},
        {"name": "zand", "gamma_dry": 18, "gamma_sat": 20, "phi": 32.5, "delta": 21, "k": 20000},
    ],
    "layers": [{"top": 0, "soil": "klei"}, {"top": -4, "soil": "zand"}],
    "loads": [{"name": "opslag", "right": 20, "from_stage": 2}],
    "supports": [
        {
            "name": "anker",
            "kind": "anchor",
            "level": -1,
            "side": "right",
            "EA": 16e4,
            "length": 18,
            "from_stage": 2,
        }
    ],
    "stages": [
        {"name": "ontgraven", "left": {"ground": -1.5, "water": -2}, "right": {"ground": 0, "water": -1.5}},
        {"name": "gebruik", "left": {"ground": -7}},
    ],
}
QUAY = {"id": "Kade", "wall": WALL, "consequence_class": "CC2", "M_Rd": 400, "F_Rd": 300}
QUAY |= {"decimation_high": 0.18, "decimation_low": 0.08}
NOTES = {"gate": ("kunstwerken@2017", SLUICE, 4), "quay": ("damwanden@2024", QUAY, 10)}
# English too, but Dutch all the same.
SHARED = {"voorschrift", "max", "min", "sat", "rep", "mod", "deci", "geo", "str", "tan", "kpa"}
NEVER_DUTCH = {
    "the",
    "and",
    "with",
    "for",
    "not",
    "each",
    "default",
    "true",
    "false",
    "loss",
    "stage",
    "level",
}


def tokens(text):
    return {word.lower() for word in re.findall(r"[^\W\d_]{3,}", text)}


@cache
def note(name):
    ruleset, design, _ = NOTES[name]
    results = voorschrift.load(ruleset).check(design)
    assert results[0].verdict == "pass"
    return results.program, results_document(results, Wishes(Language("nl")))


def english_of(program):
    """The words of the names and the English texts that no Dutch text has."""
    pairs = [x for name in ("dutch", "dutch_words", "dutch_messages") for x in dutch_phrases(name).items()]
    declarations = [x.declaration for x in program.symbols()] + [x.header for x in program.modules]
    for node in (node for declaration in declarations for node in s.walk(declaration)):
        if isinstance(node, s.Wording):
            pairs.append((node.en, node.nl or ""))
        elif isinstance(node, s.Word | s.Text):
            pairs.append((getattr(node, "text", None) or getattr(node, "value", ""), ""))
        elif isinstance(node, s.Citation | s.SourceTitle):
            pairs.append(("", getattr(node, "clause", None) or getattr(node, "title", "")))
    dutch = tokens(re.sub(r"`.*?`|{.*?}", "", " ".join(nl for _, nl in pairs)))
    own = tokens(" ".join(module.name for module in program.modules)) - NEVER_DUTCH
    return tokens(" ".join(en for en, _ in pairs)) - dutch - own - SHARED | NEVER_DUTCH


@pytest.mark.parametrize("name", NOTES)
def test_the_note_has_no_word_of_english_or_of_code(name):
    program, document = note(name)
    page = written(document, "html")
    text = words(re.sub(r"</m[a-z]+>", " ", page))
    assert tokens(re.sub(r"sha256:\w+", "", text)) & english_of(program) == set()
    assert "<code>" not in page
    assert re.findall(r"\S*(?:[_{}`∈]|[a-z]{2}\.[a-z]{2}|==|<=)\S*", re.sub(r"\w+@\w+", "", text)) == []


@pytest.mark.skipif(not shutil.which("chromium"), reason="there is no `chromium` on PATH")
@pytest.mark.parametrize("name", NOTES)
def test_the_note_is_short_and_concludes_on_its_first_page(name):
    pages = PdfReader(io.BytesIO(*written(note(name)[1], "pdf"))).pages
    assert len(pages) <= NOTES[name][2]
    first = re.sub(r"\s", "", pages[0].extract_text())
    for part in ("VOLDOET", "Statusvanderegel:voorstel", "Inhoud"):
        assert part in first


@pytest.mark.parametrize(
    ("changes", "dutch"),
    [
        ({"G_k": -1.5}, "Gk: −1,5 ligt buiten het bereik 0 .. ∞"),
        ({"G_k": "1.5 or so"}, "onbekende eenheid"),
        ({"consequence_class": "CC4"}, "is niet CC1, CC2 of CC3"),
        ({"R_d": None}, "de invoer Rd ontbreekt"),
        ({"remark_x": 1}, "onbekend, dus niet gebruikt"),
    ],
)
def test_what_is_wrong_with_a_design_is_told_in_dutch(changes, dutch):
    assert dutch in words(results_html(voorschrift.loads(GATE).check(GATE_DESIGN | changes), "nl"))


@pytest.mark.parametrize(
    ("formula", "dutch"),
    [
        ("ln(a - 1.5)", "de logaritme van −0,5, dat"),
        ('if a > 0 then error("too high", nl = "te hoog") else 1', "x: te hoog"),
    ],
)
def test_an_error_in_a_rule_is_told_in_dutch(formula, dutch):
    assert dutch in words(
        results_html(rules(f"input a\nlet x = {formula}\ncheck c: x <= 1").check({"a": 1}), "nl")
    )


def first_arguments(function):
    """The texts that the source passes to it."""
    sources = [path.read_text(encoding="utf-8") for path in Path(files("voorschrift")).rglob("*.py")]
    trees = [ast.parse(source) for source in sources if f"{function}(" in source]
    calls = [x for tree in trees for x in ast.walk(tree) if isinstance(x, ast.Call) and x.args]
    named = [x for x in calls if function in (getattr(x.func, "id", ""), getattr(x.func, "attr", ""))]
    return {x.args[0].value for x in named if isinstance(x.args[0], ast.Constant)}


def test_each_phrase_has_its_dutch_with_the_same_parts():
    assert first_arguments("say") == set(dutch_phrases())
    for english, dutch in dutch_phrases().items():
        assert sorted(re.findall(r"{\w+}", english)) == sorted(re.findall(r"{\w+}", dutch))


def test_each_message_has_its_dutch_and_that_needs_no_other_parts():
    catalogue = dutch_phrases("dutch_messages")
    assert {x for x in first_arguments("Phrase") if re.search("[a-z]{2}", x)} - set(catalogue) == set()
    for english, dutch in catalogue.items():
        assert set(re.findall(r"{\d*}", dutch)) <= set(re.findall(r"{\d*}", english))
