"""What a reviewer needs to follow a note from top to bottom."""

import re

import numpy as np

import voorschrift
from reading import words
from support import RULESETS, rules
from voorschrift.reports.diff import rendered
from voorschrift.reports.html import results_html, ruleset_html


def note(text, design=None):
    return results_html(rules(text).check(design or {}))


def test_a_yes_or_no_check_shows_its_answers_and_the_result_that_its_note_names():
    text = """
input x [m]
let margin [m] = x - 2 [m]
  result
let found = {fits = margin >= 0, is_dry = true}
  label for fits "It fits"
check room: found.fits and found.is_dry
  note "See `margin`."
"""
    first_row = words(note(text, {"x": 1.5}), "list")
    assert "It fits: no; margin = −0.5 m" in first_row
    assert "dry" not in first_row


def test_no_value_is_used_before_it_is_shown():
    text = """
chapter "1" "First"
let a = 2 * b
chapter "2" "Second"
let b = 1 + 2
let c = a + 1
chapter "3" "Third"
check low: c <= 8
"""
    page = words(note(text))
    assert page.index("b=1+2") < page.index("a=2·b") < page.index("Second")


def test_what_a_result_needs_does_not_wait_for_its_check():
    text = 'chapter "1" "All"\nlet b = 1 + 2\nlet a = 2 * b\n  result\ncheck low: b <= 8'
    page = words(note(text))
    assert page.index("b=1+2") < page.index("a=2·b")


def test_many_constants_share_rows():
    page = note("".join(f"let k_{n} = {n}\n" for n in range(1, 6)) + "check low: k_1 + k_2 + k_3 + k_4 < k_5")
    rows = [words(row) for row in re.findall("<tr>.*?</tr>", page)]
    assert {"k1=1 k2=2", "k3=3 k4=4", "k5=5"} <= set(rows)


def test_a_check_stays_on_the_page_of_its_last_step():
    assert "a=1+2" in words(note("let a = 1 + 2\ncheck low: a <= 4"), "kept")


def test_the_governing_combination_is_written_out():
    beam = RULESETS / "belastingcombinaties" / "examples" / "beam.toml"
    page = words(results_html(voorschrift.load("belastingcombinaties@2011").check(beam))).replace("kNm", "")
    assert "1.2·100+0.9·0+1.5·(30+25)=202.5" in page.replace(" ", "")


def test_with_an_observation_the_design_point_without_it_is_on_the_limit_state():
    text = """
random R ~ normal(mean = 10, sd = 1)
let analysis = reliability(R < 7, observed = R > 6.9, method = form)
check safe: 3 <= analysis.beta
"""
    assert words(note(text), "values").endswith(" 7")


def test_a_portfolio_leaves_out_what_a_value_assumes_that_no_design_has():
    text = """
input x
input y
  optional
let z = 2 * y
  assumes "Only for z."
  result
check low: x <= 2
"""
    assert "Only for z" not in note(text, {"x": np.array([1, 3])})
    assert "Only for z" in note(text, {"x": np.array([1, 3]), "y": 1})


def test_a_carried_column_stands_once(write):
    page = note("input x\ncheck low: x <= 2", write("designs.csv", "id,x,Owner\na,1,Polder\nb,3,Town\n"))
    assert words(page, "designs").count("Town") == 1


def test_show_and_diff_call_a_value_by_its_label():
    text = """ruleset beam@1
input x
let spare_room = 2 * x
  label "Room to spare"
let safety_factor = 1.2
  label "Factor of safety"
check low: safety_factor * spare_room <= 5
"""
    old = voorschrift.loads(text)
    assert "‘Factor of safety’·‘Room to spare’≤5" in words(ruleset_html(old.program))
    worded = rules('input x\nlet beta_is_low = x < 3\n  label "It is low"\ncheck low: beta_is_low')
    assert "β" not in words(ruleset_html(worded.program))
    new = voorschrift.loads(text.replace("@1", "@2").replace("1.2", "1.5"))
    page = words(rendered(voorschrift.compare(old, new, {"x": np.array([1, 2])}), "html", "en"))
    assert "Factor of safety +0.24" in page
    assert "safety_factor" not in page
