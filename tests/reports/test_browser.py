"""The reports in headless Chromium."""

import shutil

import numpy as np
import pytest
from playwright.sync_api import sync_playwright

import voorschrift
from support import GATE, GATE_DESIGN, rules
from voorschrift.reports.html import results_html, ruleset_html

CHROMIUM = shutil.which("chromium") or shutil.which("chromium-browser")
A4_TEXT_WIDTH = 665  # pixels, between the margins

pytestmark = pytest.mark.skipif(not CHROMIUM, reason="there is no `chromium` on PATH")


@pytest.fixture(scope="module")
def browser():
    quiet = ["--disable-gpu", "--disable-background-networking", "--disable-component-update"]
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=CHROMIUM, args=quiet)


@pytest.fixture
def opened(browser, write):
    page, problems = browser.new_page(), []
    page.on("pageerror", problems.append)
    page.on("console", problems.append)

    def open_report(text):
        page.goto(write("report.html", text).as_uri())
        return page

    yield open_report
    page.close()
    assert problems == []


def test_ten_thousand_designs_sort_and_filter(opened):
    # Design n has a load of 147 against n + 46.5, so the first 100 fail. The last is in error.
    resistance, weight = np.arange(1, 10_001) + 46.5, np.r_[np.full(9_999, 100), -1]
    results = voorschrift.loads(GATE).check(GATE_DESIGN | {"R_d": resistance, "G_k": weight})
    page = opened(results_html(results, "nl"))
    ids, status = page.locator(".designs td.id"), page.locator(".status")

    def first(count=3):
        return ids.all_inner_texts()[:count]

    assert ids.count() == 100
    assert first() == ["1", "2", "3"]
    assert page.locator(".designs td.unity").all_inner_texts()[::99] == ["3,09", "1,003"]

    page.click("th.unity")
    assert first() == ["9999", "9998", "9997"]
    page.click("th.unity")
    assert first() == ["1", "2", "3"]
    page.click("th.id")
    page.click("button[name=next]")
    assert first() == ["101", "102", "103"]
    assert status.inner_text() == "Rij 101 tot en met 200 van 10.000"

    page.select_option("select", "fail")
    assert status.inner_text() == "Rij 1 tot en met 100 van 100, gefilterd uit 10.000"
    assert set(page.locator(".designs .badge").all_inner_texts()) == {"Voldoet niet"}
    page.select_option("select", "")
    page.fill("input[type=search]", "buiten het BEREIK")
    assert first() == ["10000"]
    page.fill("input[type=search]", "no such gate")
    assert ids.count() == 0


def test_long_formulas_and_wide_tables_stay_on_the_page(opened):
    terms = " + ".join(f"{n}.25 * permanent_load_on_the_deck" for n in range(25))
    fields = ", ".join(f"column_with_a_long_name_{n} = 12345.678 [kNm]" for n in range(30))
    ruleset = rules(
        f"input permanent_load_on_the_deck\ninput {'very_' * 30}long\n  default 1\n"
        f"let x = sqrt({terms}) / ({terms})^(({terms}) / 1e9) * {'very_' * 30}long\n  result\n"
        f"let y = if {terms} > 0 then (if x > 0 then abs({terms}) else 0) else 1\n"
        f"let rows = [{{{fields}}} for n in [1, 2]]\n  result\n"
        f'check c: y + {terms} <= 1\n  label "{"unbroken" * 30}"\n'
    )
    results = ruleset.check({"permanent_load_on_the_deck": 2, "id": "x" * 200})
    for report in (results_html(results), ruleset_html(ruleset.program)):
        page = opened(report)
        page.emulate_media(media="print")
        page.set_viewport_size({"width": A4_TEXT_WIDTH, "height": 900})
        assert page.evaluate("document.documentElement.scrollWidth") <= A4_TEXT_WIDTH
