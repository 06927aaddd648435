import re
from html import unescape
from importlib.resources import files
from pathlib import Path

import pytest

import voorschrift
from support import GATE, GATE_DESIGN, RULESETS, rules
from voorschrift.reports.html import notebook_html, results_html, ruleset_html, side_by_side_html
from voorschrift.reports.wording.language import dutch_phrases

SLUICE = RULESETS / "kunstwerken" / "examples" / "sluice.toml"
HOSTILE = "</style></script></title><img src=x onerror=alert(1)> $\\bad$ {n} `<b>`"


def words(page, part=None):
    """The text of a page, or of its first element of the class `part`."""
    page = re.sub(r"<(style|script)\b.*?</\1>", "", page, flags=re.DOTALL)
    if part:
        page = re.search(rf'<(\w+) class="[^"]*\b{part}\b.*?</\1>', page, flags=re.DOTALL)[0]
    page = re.sub(r"</(p|td|th|h\d|small|div|li)>", " ", page)
    return " ".join(unescape(re.sub(r"<[^>]+>", "", page)).split())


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
    assert "Outside scope: calibrated" in words(page, "banner")
    assert not re.search(r'class="[^"]*\bpass\b', page)


def test_a_failing_design_still_names_the_scope_that_it_leaves():
    assert re.match("Fail.*Outside scope: calibrated", words(gate(lifetime=101, R_d=1), "banner"))


def test_values_without_a_check_are_no_pass():
    for results in (voorschrift.loads(GATE).eval("E_a", GATE_DESIGN), rules("let x = 1").check()):
        assert words(results_html(results), "banner").startswith("Computed Values only")


def test_each_step_has_formula_numbers_result_and_citation():
    text = words(gate())
    assert (
        "TNO 2017 R10778, (6.10a) Ea =kFI·γG·Gk+0.6·Vd =1·1.35·100 effect+0.6·20 effect =147 effect" in text
    )
    assert text.index("γG =1.35") < text.index("Ea =kFI")
    assert "CC2 1.0" in text
    assert "CC3" not in text


def test_inputs_keep_all_their_digits_and_defaults_are_marked():
    text = words(gate("nl", G_k=100.123456), "entries")
    assert "Gk 100,123456 effect Vd" in text
    assert "lifetime 100 yr standaardwaarde" in text
    assert "default" not in words(gate(lifetime=100), "entries")


def test_it_ends_with_the_version_and_the_digest():
    assert f"gate@2017, valid from 2017-07-01 Digest {voorschrift.loads(GATE).digest}" in words(
        gate(), "colophon"
    )


def test_assumptions_come_before_the_inputs_in_the_language_of_the_report():
    ruleset = rules('input a\nlet x = a\n  assumes "No waves." nl "Geen golven."\ncheck c: x <= 2')
    text = words(results_html(ruleset.check({"a": 1}), "nl"))
    assert text.index("Aannamen Geen golven.") < text.index("Invoer")
    assert "No waves" not in text


def test_a_value_under_with_stands_inside_its_user():
    text = words(
        results_html(rules("input a\nlet y = 2 * a\nlet x = y + (y with (a = 5))").eval("x", {"a": 1}))
    )
    assert "1 y =2·a =2·1 =2 2 x" in text
    assert "y =2·a =2·5 =10 a =5 replaced here" in text


def test_a_function_that_only_a_list_calls_is_still_shown():
    ruleset = rules("fn f(n) = 7 * n\nlet x = sum([f(n) for n in [1, 2]])")
    assert "f(n) =7·n" in words(results_html(ruleset.eval("x")))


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
    assert "R ∼normal(mean=m,sd=1) ∼normal(mean=3,sd=1)" in text
    assert "ρcopula(R,S) =0.5" in text


def test_what_is_cut_is_counted():
    ruleset = rules("let xs = sequence(1, 240)\nlet rows = [{n = n} for n in xs]")
    text = words(results_html(ruleset.eval(["xs", "rows"])))
    assert "30, … 210 more not shown]" in text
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
    assert re.findall(r"number \d (gate \d)", words(page)) == ["gate 2", "gate 1", "gate 4"]
    assert "gate 2 Fail 3.00" in words(page, "designs")


def test_a_portfolio_too_large_for_its_table_keeps_the_worst(monkeypatch):
    monkeypatch.setattr("voorschrift.reports.html.portfolio.MOST_DESIGNS", 2)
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


def test_each_phrase_has_its_dutch_with_the_same_parts():
    sources = [x for x in Path(files("voorschrift")).rglob("*") if x.suffix in (".py", ".html")]
    text = "".join(source.read_text(encoding="utf-8") for source in sources)
    assert {found[2] for found in re.finditer(r"""say\(\s*(["'])(.+?)\1""", text)} == set(dutch_phrases())
    for english, dutch in dutch_phrases().items():
        assert sorted(re.findall(r"{\w+}", english)) == sorted(re.findall(r"{\w+}", dutch))


def test_one_bad_input_does_not_put_the_blame_on_the_others():
    text = words(gate(G_k=-1))
    assert "G_k: -1 lies outside the range" in text
    assert "missing or wrong" not in text


def test_the_command_line_writes_the_report_and_keeps_its_exit_status(cli, tmp_path):
    finished = cli(
        "check", "kunstwerken", SLUICE, "--set", "R_d=400 kNm", "--lang", "nl", "--output", "a.html"
    )
    assert finished.status == 1
    assert words((tmp_path / "a.html").read_text(encoding="utf-8"), "banner").startswith("Voldoet niet")


def test_a_working_is_referred_to_only_where_it_is_the_same():
    ruleset = rules(
        "fn g(n) = 3 * n\nfn f(n) = g(n) + 1\nlet a = f(2)\nlet b = 2 * f(2)\nlet x = a + b + f(4)"
    )
    text = words(results_html(ruleset.eval("x")))
    assert text.count("=3·2") == text.count("as in step 1") == text.count("=3·4") == 1


def test_a_long_narrow_table_folds_and_loses_no_row():
    page = results_html(rules("let rows = [{v = 1000 + n} for n in sequence(1, 101)]").eval("rows"))
    assert sorted(map(int, re.findall(r"\b1\d\d\d\b", words(page, "grid")))) == list(range(1001, 1102))


def test_a_pass_says_how_many_checks_were_not_made():
    ruleset = rules("input a\ncheck low: a <= 2\ncheck high: a <= 9\n  when a > 5")
    assert "are not made: 1 of 2" in words(results_html(ruleset.check({"a": 1})), "banner")


@pytest.mark.parametrize("path", sorted(RULESETS.rglob("*.vrs")), ids=lambda x: f"{x.parent.name}@{x.stem}")
def test_a_built_in_norm_is_typeset_with_every_label(path):
    program = voorschrift.load(path).program
    text = words(ruleset_html(program, "nl")).replace("`", "")
    labels = [symbol.label("nl").replace("`", "") for symbol in program.root.symbols.values()]
    assert [label for label in labels if label not in text] == []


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


def test_each_warning_that_has_a_translation_is_still_given():
    source = "".join(x.read_text(encoding="utf-8") for x in Path(files("voorschrift")).rglob("*.py"))
    for english, dutch in dutch_phrases("dutch_warnings").items():
        assert english.count("{}") == dutch.count("{}")
        assert max(english.split("{}"), key=len).strip() in source


LISTED = """
input heavy: boolean
fn doubled(x) = 2 * x
fn tripled(x) = 3 * x
let loads = [if heavy then tripled(n) else doubled(n) for n in [1, 2]]
check total: sum(loads) <= 10
"""


def test_a_rule_that_no_item_of_a_list_took_is_left_out():
    appendix = words(results_html(rules(LISTED).check({"heavy": False}), "en")).split("inside lists")[1]
    assert "doubled" in appendix
    assert "tripled" not in appendix


def test_a_column_of_one_value_is_told_once():
    fields = ", ".join(f"{name} = n" for name in "abcdefgh")
    text = f'let rows = [{{{fields}, soil = "peat"}} for n in sequence(1, 12)]\ncheck few: count(rows) <= 20'
    page = words(results_html(rules(text + "\nlet n = count(rows)\n  result").check({}), "en"))
    assert "In every row: soil = peat." in page
