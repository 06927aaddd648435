import numpy as np

import voorschrift
from reading import words
from support import GATE, GATE_DESIGN
from voorschrift.reports.diff import rendered

OLD = voorschrift.loads(GATE)
REVISED = GATE.replace("@2017", "@2025")


def diff_page(comparison, language="en"):
    return rendered(comparison, "html", language)


def test_a_change_shows_its_old_and_new_part_and_the_designs_that_it_flips():
    text = REVISED.replace("gamma_G = 1.35", 'gamma_G = 1.5\n  why "Heavier." nl "Zwaarder."')
    # The load goes from 147 to 162.
    designs = GATE_DESIGN | {"R_d": np.array([170, 140, 161.9])}
    page = diff_page(voorschrift.compare(OLD, voorschrift.loads(text), designs), "nl")
    for part in ("formule: 1,35 → 1,5", "Zwaarder.", "verandert voor 1 van de 3 ontwerpen"):
        assert part in words(page)
    first_row = page.partition('<td class="id">')[2].partition("</tr>")[0]
    assert first_row.startswith("3<")
    assert all(part in first_row for part in ("0,91", "Voldoet niet", "1,001", "gamma_G"))
    assert "→ Voldoet niet</text>" in page


def test_without_designs_it_shows_cells_additions_and_witnesses():
    text = REVISED.replace("| CC3 | 1.1 ", "| CC3 | 1.3 ") + 'let extra = 2 * G_k\n  label "<b>Extra</b>"\n'
    page = diff_page(voorschrift.compare(OLD, voorschrift.loads(text)))
    for part in ("<del>1.1</del>", "<ins>1.3</ins>", "&lt;b&gt;Extra", "consequence_class = &quot;CC3&quot;"):
        assert part in page
    assert "Milder: never. Proved" in words(page)


def test_a_change_of_wording_is_no_change_of_meaning():
    page = diff_page(voorschrift.compare(OLD, voorschrift.loads(GATE.replace("(4.3)", "(4.4)"))))
    assert "Same meaning" in page
    assert "(4.4)" in page.partition("no change in meaning")[2]
