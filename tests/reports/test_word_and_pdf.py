import io
import re
import shutil
import subprocess
import zipfile
from collections import defaultdict

import docx
import pytest
from pypdf import PdfReader

from reading import HOSTILE
from support import GATE, GATE_DESIGN, rules
from voorschrift.reports.document.blocks import Grid
from voorschrift.reports.formats import Request
from voorschrift.reports.writers.word_tables import Page

SETTINGS = [f"--set={name}={value}" for name, value in GATE_DESIGN.items()]
LINE = "input line: FrequencyLine\nlet h [m] = level_at(line, 1e-3)\ncheck low: h / 2 <= sqrt(9 [m2])\n"


def as_word(results):
    return docx.Document(io.BytesIO(*Request("docx").render([results])))


def text_of(file):
    return "".join(file.element.xpath("//*[local-name() = 't']/text()"))


def test_word_has_heading_styles_its_own_equations_and_pictures():
    file = as_word(rules(LINE).check({"line": {"mode": 2, "decimation": 0.5}}))
    headings = [x.text.split("\u2002")[1] for x in file.paragraphs if x.style.name == "Heading 1"]
    assert headings == ["Conclusion", "Inputs", "Checks", "Sources", "Signatures"]
    fractions = file.element.xpath("//m:oMath//m:f")
    assert ["".join(x.itertext()) for x in fractions[-1]] == ["1.75\u00a0m", "3\u00a0m"]
    assert file.element.xpath("//m:oMath//m:rad")
    assert len(file.inline_shapes) == 1


def test_users_text_stays_text():
    hostile = HOSTILE.replace("`", "") + '</w:t><w:fldSimple w:instr="DATE"/>&amp;'
    ruleset = rules("input t: text\nlet x = t\n  result\ncheck c: 1 <= 2")
    for designs in ({"id": hostile, "t": hostile + "\x01"}, [{"id": hostile, "t": hostile}, {"t": ""}]):
        file = as_word(ruleset.check(designs))
        assert hostile in text_of(file)
        assert not file.element.xpath("//w:fldSimple")
        assert [x.split()[0] for x in file.element.xpath("//w:instrText/text()")] == ["TOC"]


def test_a_template_keeps_its_header_text_and_styles(cli, write, tmp_path):
    template = docx.Document()
    template.sections[0].header.paragraphs[0].text = "Our firm"
    template.add_paragraph("Cover page")
    template.styles["Heading 1"].font.name = "Georgia"
    template.styles["Heading 2"].delete()
    template.save(tmp_path / "firm.docx")
    finished = cli("check", write("gate.vrs", GATE), *SETTINGS, "--template", "firm.docx", "-o", "note.docx")
    file = docx.Document(tmp_path / "note.docx")
    assert finished.status == 0
    assert file.sections[0].header.paragraphs[0].text == "Our firm"
    assert text_of(file).startswith("Cover pageCALCULATION NOTE")
    assert file.styles["Heading 1"].font.name == "Georgia"
    assert "strength" in [x.text for x in file.paragraphs if x.style.name == "Heading 2"]


@pytest.mark.parametrize(
    ("options", "message"),
    [
        (["--template", "gate.vrs", "-o", "a.docx"], "gate.vrs: is no Word document"),
        (["--template", "empty.docx", "-o", "a.docx"], "empty.docx: is no Word document"),
        (["--template", "none.docx", "-o", "a.docx"], "none.docx"),
        (["--template", "gate.vrs", "-o", "a.html"], "--template goes with docx"),
        (["--trace"], "--trace goes with html, docx or pdf"),
    ],
)
def test_a_wrong_option_is_refused_and_nothing_is_written(cli, write, tmp_path, options, message):
    zipfile.ZipFile(tmp_path / "empty.docx", "w").close()
    finished = cli("check", write("gate.vrs", GATE), *SETTINGS, *options)
    assert (finished.status, list(tmp_path.glob("a.*"))) == (2, [])
    assert message in finished.err


def test_show_and_diff_write_word_too(cli, write, tmp_path):
    old = write("old.vrs", GATE.replace("let gamma_G", 'chapter "6.3" "Factors"\nlet gamma_G'))
    assert cli("show", old, "-o", "norm.docx").status == 0
    assert "6.3\u2002Factors" in [x.text for x in docx.Document(tmp_path / "norm.docx").paragraphs]
    assert (
        cli("diff", old, write("new.vrs", GATE.replace("1.35", "1.5")), *SETTINGS, "-o", "d.docx").status == 1
    )
    assert "1.35 → 1.5" in text_of(docx.Document(tmp_path / "d.docx"))


def test_without_a_browser_pdf_says_what_to_do(cli, write, monkeypatch):
    monkeypatch.setattr("shutil.which", lambda name: None)
    finished = cli("check", write("gate.vrs", GATE), *SETTINGS, "-o", "note.pdf")
    assert finished.status == 2
    assert "Edge, Chrome or Chromium" in finished.err
    assert "write .html and print that" in finished.err


@pytest.mark.skipif(not shutil.which("soffice"), reason="there is no `soffice` on PATH")
def test_libreoffice_reads_the_file_and_each_equation(tmp_path):
    as_word(rules(LINE).check({"line": {"mode": 2, "decimation": 0.5}})).save(tmp_path / "note.docx")
    profile = f"-env:UserInstallation={(tmp_path / 'profile').as_uri()}"
    command = ["soffice", profile, "--headless", "--convert-to", "pdf", "note.docx"]
    subprocess.run(command, cwd=tmp_path, check=True, capture_output=True, timeout=120)
    text = "".join(page.extract_text() for page in PdfReader(tmp_path / "note.pdf").pages)
    assert "=0.58" in "".join(text.split())
    assert "¿" not in text  # its mark for an equation that it cannot read


def test_a_long_text_among_cases_is_broken_over_lines(cli, write, tmp_path):
    text = f'ruleset a@1\ninput x\nlet y = if x > 0 then x else error("{"far too long " * 12}")\n'
    assert cli("show", write("a.vrs", text), "-o", "a.docx").status == 0
    texts = docx.Document(tmp_path / "a.docx").element.xpath("//m:t/text()")
    assert "".join(texts).count("far") == 12
    assert max(map(len, texts)) < 60


def test_in_a_crowded_table_the_texts_give_way_to_the_numbers():
    page = Page(defaultdict(str), 10_000)
    xml = page.grid(Grid([], [["long text " * 9] * 3 + ["24004"] * 8], numeric=range(3, 11)))
    # Five digits of 8 points take 400 twips, and the margins of a cell 120.
    assert min(map(int, re.findall(r'gridCol w:w="(\d+)"', xml))) >= 520
