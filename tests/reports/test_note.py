import json
import re

import pytest

import voorschrift
from reading import HOSTILE, words
from support import GATE, GATE_DESIGN, RULESETS, rules
from voorschrift.reports.document.names import Names
from voorschrift.reports.formats import Request
from voorschrift.reports.html import notebook_html, results_html, ruleset_html, side_by_side_html
from voorschrift.reports.wording.language import Language
from voorschrift.reports.writers.html import line_html
from voorschrift_dsl.tree import syntax as s

SLUICE = RULESETS / "kunstwerken" / "examples" / "sluice.toml"


def gate(language="en", **changes):
    return results_html(voorschrift.loads(GATE).check(GATE_DESIGN | changes), language)


@pytest.mark.parametrize(
    ("changes", "english", "dutch"),
    [
        ({}, "Pass The design meets", "Voldoet Het ontwerp voldoet aan"),
        ({"R_d": 140}, "Fail The design does not", "Voldoet niet Het ontwerp voldoet niet"),
        ({"lifetime": 101}, "Out of scope", "Buiten bereik"),
        ({"G_k": -1}, "No verdict", "Geen oordeel"),
    ],
)
def test_the_verdict_comes_first(changes, english, dutch):
    assert words(gate(**changes), "banner").startswith(english)
    assert words(gate("nl", **changes), "banner").startswith(dutch)


def test_a_unity_just_above_one_never_reads_as_one():
    page = gate(R_d=146.999)  # 147 / 146.999 = 1.0000068
    assert words(page, "banner").endswith("1.00001")
    assert not re.search(r"1\.00(?!\d)", words(page))
    assert "147 effect146.999 effect" in words(page)


def test_nothing_is_green_outside_the_scope():
    page = gate(lifetime=101)
    assert "Condition not met: ‘calibrated’" in words(page, "banner")
    assert not re.search(r'class="[^"]*\bpass\b', page)


def test_a_failing_design_still_names_the_scope_that_it_leaves():
    assert re.match(
        "Fail.*Condition not met: ‘calibrated’.*Check not met: ‘strength’",
        words(gate(lifetime=101, R_d=1), "banner"),
    )


def test_values_without_a_check_are_no_pass():
    for results in (voorschrift.loads(GATE).eval("E_a", GATE_DESIGN), rules("let x = 1").check()):
        assert words(results_html(results), "banner").startswith("Computed Values only")


def test_each_step_has_formula_numbers_result_and_citation():
    text = words(gate())
    assert "Ea=kFI·γG·Gk+0.6·Vd=1·1.35·100 effect+0.6·20 effect=147 effect [1] (6.10a)" in text
    assert text.index("γG=1.35") < text.index("Ea=kFI")
    assert "kFI=1 From: factors [1] Tabel 9, at CC2" in text
    assert "[1] TNO 2017 R10778" in text
    assert "CC3" not in text


def test_inputs_keep_all_their_digits_and_defaults_are_marked():
    text = words(gate("nl", G_k=100.123456))
    assert "Gk 100,123456 effect Vd" in text
    assert "levensduur 100 jaar standaardwaarde" in text
    assert "default" not in words(gate(lifetime=100))


def test_the_parts_come_in_the_order_that_a_reviewer_reads():
    chapters = re.findall(r"<h2.*?</span> (.*?)</h2>", gate())
    assert chapters == ["Conclusion", "Inputs", "Checks", "Scope limits", "Sources", "Signatures"]
    assert f"Digest {voorschrift.loads(GATE).digest}" in words(gate())


def test_the_conclusion_has_the_standing_and_what_is_not_checked():
    text = 'ruleset trial@1\n  standing proposal\ncheck c: 1 <= 2\nunchecked knik "Buckling" nl "Knik"\n'
    conclusion = words(results_html(voorschrift.loads(text).check(), "nl")).partition("Inhoud")[0]
    assert "Status van de regel: voorstel, geen geldende regel." in conclusion
    assert "Niet getoetst Knik" in conclusion


def test_an_assumption_shows_only_if_the_verdict_or_a_result_rests_on_it():
    ruleset = rules(
        """
        let x = 1
          assumes "No waves." nl "Geen golven."
        let y = 2
          assumes "No ice." nl "Geen ijs."
        check c: x <= 2
        """
    )
    text = words(results_html(ruleset.check(), "nl"))
    assert "Aannamen Geen golven." in text
    assert "ijs" not in text
    assert "No waves" not in text


@pytest.mark.parametrize(
    ("limit", "shown"),
    [
        ("scope s: h <= 1500 [mm]", "Here: 1.50001 m>1.5 m"),
        ("check c: 1 [m] < h < 1.2 [m]", "1 m<1.5 m≥1.2 m"),
    ],
)
def test_a_comparison_that_does_not_hold_has_the_opposite_sign(limit, shown):
    assert shown in words(results_html(rules(f"input h [m]\n{limit}").check({"h": 1.50001})))


def test_a_value_under_with_is_worked_out_with_what_replaces_it():
    ruleset = rules("input a\nlet y = 2 * a\nlet z = y + 1\nlet x = y + 3 * (z with (a = 5))")
    text = words(results_html(ruleset.eval("x", {"a": 1})))
    assert "y=2·a=2·1=2" in text
    assert "y*=2·5=10 x=y+3·(y*+1)=2+3·(10+1)=35" in text


def test_a_function_is_written_out():
    ruleset = rules("input a\nfn scaled_up(amount) = 7 * amount\nlet x = scaled_up(a + 1)")
    assert "x=7·(a+1)=7·(2+1)=21" in words(results_html(ruleset.eval("x", {"a": 2})))


def test_random_variables_show_their_distributions_and_correlation():
    ruleset = rules(
        """
        input m
        random R ~ normal(mean = m, sd = 1)
        random S ~ normal(mean = 0, sd = 1)
        correlate R, S: copula 0.5
        let analysis = reliability(R < S, method = form)
        """
    )
    text = words(results_html(ruleset.eval("analysis", {"m": 3})))
    assert "R∼normal(μ=m,σ=1)∼normal(μ=3,σ=1)" in text
    assert "ρ(R,S)=0.5" in text
    assert "Pf=P(R<S)=0.00135" in text  # the margin has a mean of 3 and a spread of 1


CASES = """
choice Kind = steel | soft_wood
  label for soft_wood "softwood" nl "naaldhout"
record Case
  name: text
  M [kNm]
input cases: list of Case
input kind: Kind
input capacity [kNm]
  symbol "M_{c,Rd}"
chapter "5.2" "Sections" nl "Doorsneden"
let reduction = if kind == steel then 1 else 0.5
  label "Reduction" nl "Reductie"
let bookkeeping = [case.name + " leading" for case in cases]
  detail
  label for " leading" nl " overheersend"
let first_case = first(bookkeeping)
  label "First case" nl "Eerste geval"
  result
chapter "6" "Checks" nl "Toetsing"
check bending for case in cases: case.M <= reduction * capacity
  label "Bending" nl "Buiging"
"""
BEAM = {"cases": [{"name": "wind", "M": 10}, {"name": "ijs", "M": 40}], "kind": "soft_wood", "capacity": 100}


def test_a_users_ruleset_gets_chapters_symbols_labels_and_the_item_that_governs():
    text = words(results_html(rules(CASES).check(BEAM), "nl"))
    for part in ("Doorsneden (§ 5.2)", "naaldhout", "wind overheersend", "Buiging (ijs)"):
        assert part in text
    assert "M≤Reductie·Mc,Rd→40 kNm≤0,5·100 kNm→40 kNm≤50 kNm" in text
    assert not re.search("bookkeeping|capacity|reduction|soft|∈", text)


def test_the_trace_has_what_the_note_leaves_out(cli, write):
    design = write("beam.json", json.dumps(BEAM))
    finished = cli("check", write("a.vrs", "ruleset a@1\n" + CASES), design, "--trace", "--format", "html")
    note, _, appendix = words(finished.out).rpartition("Appendix: the full calculation")
    assert "bookkeeping" not in note
    assert "bookkeeping" in appendix
    assert "wind leading, ijs leading" in appendix


def test_the_project_of_a_design_heads_its_note_and_a_file_goes_before_it(cli, write):
    keys = "".join(f"{key} = {json.dumps(value)}\n" for key, value in GATE_DESIGN.items())
    design = write("gate.toml", keys + '[project]\nname = "West lock"\nrevision = 1\ndate = 2026-03-12\n')
    command = "check", write("gate.vrs", GATE), design, "--format", "html", "--lang", "nl"
    finished = cli(
        *command, "--project", write("project.toml", 'revision = "B"\nchecker = "Second pair of eyes"')
    )
    text = words(finished.out)
    assert finished.status == 0
    assert "Project West lock Revisie B Datum 12-03-2026" in text
    assert "Gecontroleerd door Second pair of eyes" in text.partition("Handtekening")[2]
    assert "Waarschuwing" not in text
    refused = cli(*command, "--project", write("project.toml", 'klant = "x"'))
    assert refused.status == 2
    assert "project.toml: a project has no `klant`" in refused.err


def test_a_portfolio_has_what_the_projects_of_its_designs_share():
    designs = [GATE_DESIGN | {"project": {"name": "Locks", "reference": reference}} for reference in "AB"]
    assert "Project Locks 1 Conclusion" in words(results_html(voorschrift.loads(GATE).check(designs)))


def test_what_is_cut_is_counted():
    ruleset = rules("let xs = sequence(1, 240)\nlet rows = [{n = n} for n in xs]")
    text = words(results_html(ruleset.eval(["xs", "rows"])))
    assert "30, … 210 more not shown" in text
    assert "Cut: 40 more rows are not shown" in text


def test_users_text_stays_text():
    quoted = HOSTILE.replace("\\", "\\\\")
    ruleset = voorschrift.loads(
        f'ruleset trial@1\n  label "{quoted}"\nsource S "{quoted}"\n'
        f'input t: text\ninput line: FrequencyLine\n  label "{quoted}"\n'
        f'let x = t + "{quoted}"\n  result\n  ref S\n  assumes "{quoted}"\n'
        f'check c: level_at(line, 0.1) <= 9 [m]\n  label "{quoted}"\n'
    )
    design = {"id": HOSTILE, "t": HOSTILE, "line": {"mode": 2, "decimation": 1}}
    one, two = ruleset.check(design), ruleset.check([design, design | {"id": "<img>"}])
    for page in (
        results_html(one),
        results_html(two),
        side_by_side_html([two, two]),
        ruleset_html(ruleset.program),
    ):
        assert "<img" not in page
        assert page.count("</style>") == page.count("<style>") == 1
        assert page.count("</script>") == page.count("<script")
        assert "<img src=x onerror=alert(1)>" in words(page)


def test_the_file_needs_no_network_and_is_the_same_each_time():
    first, second = (results_html(voorschrift.load("kunstwerken@2017").check(SLUICE)) for _ in range(2))
    assert first == second
    assert not re.search(r"""(?:href|src)=["'](?!#|data:)|url\((?!#|"data:)|@import""", first)


def test_the_notebook_gets_a_fragment_whose_style_stays_inside_it():
    ruleset = voorschrift.loads(GATE)
    for designs in (GATE_DESIGN, [GATE_DESIGN] * 30):
        fragment = notebook_html(ruleset.check(designs))
        style = re.sub(r"/\*.*?\*/", "", re.search("<style>(.*)</style>", fragment, re.DOTALL)[1])
        assert fragment.startswith("<div")
        assert "<script" not in fragment
        assert all(rule.strip().startswith(".voorschrift") for rule in style.split("}")[:-1])
    assert "Rows 1 to 10 of 30" in words(fragment)


def test_a_portfolio_counts_all_designs_and_details_the_worst():
    changes = [{}, {"R_d": 100}, {"R_d": 49}, {"lifetime": 200}, {"G_k": -1}]
    designs = [GATE_DESIGN | {"id": f"gate {n}"} | change for n, change in enumerate(changes)]
    page = results_html(voorschrift.loads(GATE).check(designs))
    assert words(page, "totals") == "1 Pass 2 Fail 1 Out of scope 1 Error"
    assert re.findall(r"Worst \d: (gate \d) (?:Fail|No verdict)", words(page)) == [
        "gate 2",
        "gate 1",
        "gate 4",
    ]
    assert "gate 2 Fail 3.00" in words(page, "designs")


def test_a_portfolio_too_large_for_its_table_keeps_the_worst(monkeypatch):
    monkeypatch.setattr("voorschrift.reports.contents.portfolio.MOST_DESIGNS", 2)
    page = results_html(voorschrift.loads(GATE).check([GATE_DESIGN] * 4 + [GATE_DESIGN | {"R_d": 98}]))
    assert "5 Fail 1.50" in words(page, "designs")
    assert "the worst 2 designs, and 3 more are not in it" in words(page)


def test_a_norm_shows_its_tables_formulas_and_examples():
    text = words(ruleset_html(voorschrift.loads(GATE).program, "nl"))
    for part in ("Keermiddel bij hoogwater", "CC1 0,9 CC2 1,0 CC3 1,1", "max(Ea;Eb)≤Rd", "Ea=147±0,01"):
        assert part in text


def test_an_unknown_language_is_refused():
    with pytest.raises(voorschrift.VoorschriftError, match="the languages are en and nl"):
        gate("fr")


def test_one_bad_input_does_not_put_the_blame_on_the_others():
    text = words(gate(G_k=-1))
    assert "Gk: -1 lies outside the range" in text
    assert "missing or wrong" not in text


def test_the_command_line_writes_the_report_and_keeps_its_exit_status(cli, tmp_path):
    finished = cli(
        "check", "kunstwerken", SLUICE, "--set", "R_d=400 kNm", "--lang", "nl", "--output", "a.html"
    )
    assert finished.status == 1
    assert words((tmp_path / "a.html").read_text(encoding="utf-8"), "banner").startswith("Voldoet niet")


def test_a_long_narrow_table_folds_and_loses_no_row():
    page = results_html(rules("let rows = [{v = 1000 + n} for n in sequence(1, 101)]").eval("rows"))
    assert sorted(map(int, re.findall(r"\b1\d\d\d\b", words(page, "values")))) == list(range(1001, 1102))


def test_a_pass_names_the_checks_that_do_not_apply():
    ruleset = rules("input a\ncheck low: a <= 2\ncheck high: a <= 9\n  when a > 5")
    assert "Do not apply to this design: high." in words(results_html(ruleset.check({"a": 1})))


@pytest.mark.parametrize("path", sorted(RULESETS.rglob("*.vrs")), ids=lambda x: f"{x.parent.name}@{x.stem}")
def test_a_built_in_norm_is_typeset_with_every_label(path):
    program = voorschrift.load(path).program
    text = words(ruleset_html(program, "nl"))
    names = Names(program, Language("nl"))
    labelled = [
        x for x in program.root.of_kind(s.Input, s.Let, s.Condition, s.Function, s.Table) if x.label()
    ]
    shown = {x.name: words(line_html(names.title(x))) for x in labelled}
    assert [name for name, label in shown.items() if label not in text] == []
    chapters = {x.declaration.chapter for x in labelled}
    assert all(chapter.title.text("nl") in text for chapter in chapters if chapter)


def test_a_pass_points_to_its_warnings():
    page = results_html(rules('check c: warning(1, "a mean value") <= 2').check())
    assert "There are warnings" in words(page, "banner")
    assert "There are warnings" not in words(gate(), "banner")


WARNS = """
input level [m]
let held [m] =
    if level > 2 [m] then warning(2 [m], "the level is held", nl = "het peil is begrensd") else level
  result
check low: held <= 3 [m]
"""


@pytest.mark.parametrize(("language", "text"), [("en", "the level is held"), ("nl", "het peil is begrensd")])
def test_a_warning_is_in_the_language_of_the_report(language, text):
    assert f"held: {text}" in words(results_html(rules(WARNS).check({"level": 4}), language))


def test_the_dutch_of_a_warning_is_no_change_of_meaning():
    assert rules(WARNS).digest == rules(WARNS.replace("het peil", "de stand")).digest


def test_a_warning_of_a_model_is_in_dutch_too():
    profile = [[-400, 12], [-120, 12], [-90, 2], [-40, 2], [-25, 8], [-15, 8], [5, 3], [60, 0], [2500, -20]]
    design = {"profile": profile, "h_R": 5.5, "Hs": 7.6, "Tp": 12, "D50": "225 um"}
    text = words(results_html(voorschrift.load("duinen@2006").check(design), "nl"))
    assert "doorbraak: de afslag loopt door de eerste duinregel" in text


LISTED = """
input heavy: boolean
fn doubled(x) = 2 * x
fn tripled(x) = 3 * x
let loads = [if heavy then tripled(n) else doubled(n) for n in [1, 2]]
check total: sum(loads) <= 10
"""


def test_a_rule_that_no_item_of_a_list_took_is_left_out_of_the_trace():
    page = Request("html", trace=True).render([rules(LISTED).check({"heavy": False})])
    appendix = words(page).split("inside calls, lists")[1]
    assert "doubled(x)=2·x" in appendix
    assert "tripled" not in appendix


def test_a_column_of_one_value_is_told_once():
    fields = ", ".join(f"{name} = n" for name in "abcdefgh")
    text = f'let rows = [{{{fields}, soil = "peat"}} for n in sequence(1, 12)]\n  result\n'
    text += "check few: count(rows) <= 20"
    page = words(results_html(rules(text + "\nlet n = count(rows)\n  result").check({}), "en"))
    assert "For all – soil: peat." in page


def test_the_symbol_of_a_column_holds_only_in_its_own_table():
    ruleset = rules(
        """
        table first_table(n linear)
          label for P "P_W"
          | n | P log |
          | 1 | 0.1   |
          | 3 | 0.001 |
        table second_table(n)
          | n | P   |
          | 2 | 0.5 |
        let read = first_table(2)
        let x = read.P * second_table(2).P
        """
    )
    text = words(results_html(ruleset.eval("x")))
    assert "x=PW·P=0.01·0.5=0.005" in text
    assert "interpolated linearly in n, in the logarithm of PW" in text


def test_the_points_of_a_line_stand_among_the_inputs():
    ruleset = rules("input line: FrequencyLine\nlet h [m] = level_at(line, 0.05)")
    text = words(results_html(ruleset.eval("h", {"line": [[2, 1], [3.5, 0.01]]}), "nl"))
    assert "Waterstand [m] 2 3,5 Frequentie [1/jaar] 1 0,01" in text
