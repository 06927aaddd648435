"""The pictures, read back from the figures that matplotlib was given. The rulesets are a user's own."""

import numpy as np
import pytest
from matplotlib.figure import Figure
from scipy.stats import norm

import voorschrift
from reading import words
from support import GATE, GATE_DESIGN, RULESETS, rules
from voorschrift.reports.html import results_html, side_by_side_html

REFERENCE_DUNE = RULESETS / "duinen" / "examples" / "reference.csv"
WALL = {
    "top": 0,
    "toe": -12,
    "EI": 40000,
    "soils": [{"name": "sand", "gamma_dry": 18, "gamma_sat": 20, "phi": 30, "delta": 20, "k": 10000}],
    "layers": [{"top": 0, "soil": "sand"}],
    "stages": [{"left": {"ground": -3, "water": -3}, "right": {"ground": 0, "water": -3}}],
}


@pytest.fixture
def figures(monkeypatch):
    drawn, save = [], Figure.savefig

    def keep(figure, *arguments, **options):
        drawn.append(figure)
        save(figure, *arguments, **options)

    monkeypatch.setattr(Figure, "savefig", keep)
    return drawn


def labelled(axes):
    handles, labels = axes.get_legend_handles_labels()
    return dict(zip(labels, handles, strict=True))


def area(patch):
    x, y = patch.get_paths()[0].vertices.T
    return abs(x @ np.roll(y, 1) - y @ np.roll(x, 1)) / 2


def test_a_design_level_lies_on_its_frequency_line(figures):
    ruleset = rules('input line: FrequencyLine\nlet h [cm] = level_at(line, 1e-3)\n  label "Level" nl "Peil"')
    page = results_html(ruleset.eval("h", {"line": {"mode": 2, "decimation": 0.5}}), "nl")
    drawn = labelled(figures[0].axes[0])
    frequency, level = drawn["line"].get_data()
    assert level == pytest.approx(2 - 0.5 * np.log10(frequency))
    assert drawn["Peil: 350\u00a0cm"].get_xydata()[0] == pytest.approx([1e-3, 3.5])
    assert ">2,5</text>" in page


def test_the_drawn_dune_has_the_volumes_of_the_calculation(figures):
    design = {"profile": str(REFERENCE_DUNE), "h_R": 5, "Hs": 9, "Tp": 12, "D50": "225 um"}
    results_html(voorschrift.load("duinen@2006").check(design))
    drawn = {label[:3]: handle for label, handle in labelled(figures[0].axes[0]).items()}
    assert area(drawn["A ="]) == pytest.approx(403.15, rel=0.005)  # MorphAn's
    assert area(drawn["T ="]) == pytest.approx(403.15 / 4, rel=0.005)
    assert drawn["R: "].get_xydata()[0] == pytest.approx([-67.27, 15], abs=0.02)
    assert "Bou" in drawn


def test_a_dune_that_is_washed_away_is_still_drawn(figures, write):
    profile = write("low.csv", "x,z\n-300,0\n-20,1\n0,6\n20,1\n60,0\n230,-3\n2800,-20\n")
    design = {"profile": str(profile), "h_R": 5, "Hs": 9, "Tp": 12, "D50": "225 um"}
    page = results_html(voorschrift.load("duinen@2006").check(design))
    assert "Before the storm" in labelled(figures[0].axes[0])
    assert 'class="banner pass"' not in page


def test_wall_lines_stand_beside_the_wall_that_they_are_of(figures):
    ruleset = rules(
        """
        input wall: Wall
        let longer: Wall = {...wall, toe = -15 [m]}
        let lines = wall_lines(longer, longer)
        let M = wall_response(longer).moment
        check c: M <= 1000 [kNm/m]
        """
    )
    results = ruleset.check({"wall": WALL})
    results_html(results)
    sketch, (section, _, moment, _, _) = figures[0].axes[0], figures[1].axes
    assert [-12, 0] in [list(line.get_ydata()) for line in sketch.lines]
    assert [-15, 0] in [list(line.get_ydata()) for line in section.lines]
    moments, levels = labelled(moment)["stage 1"].get_data()
    assert np.abs(moments).max() == pytest.approx(results[0].values["M"].value, rel=0.01)
    assert levels.min() == -15


def test_the_sketch_is_to_scale_and_a_mechanism_is_drawn_only_if_it_is_checked(figures):
    anchor = {"name": "a", "kind": "anchor", "level": -1, "side": "right", "EA": 1e5, "length": 10}
    wall = WALL | {"supports": [anchor | {"angle": -30, "plate_height": 1}]}
    ruleset = rules(
        """
        input wall: Wall
        input asked: boolean
        let plane = first(wall_deep_planes(wall))
        let forces = first(wall_vertical_forces(wall, wall))
        let circle = first(wall_circles(wall, 1, 1, 1, 1))
        check held: plane.allowable >= 1 [kN/m] and forces.passive >= 1 [kN/m]
        check stable: circle.factor >= 1
          when asked
        """
    )
    results_html(ruleset.check({"wall": wall, "asked": False}))
    sketch, _, _ = (figure.axes[0] for figure in figures)
    assert sketch.get_aspect() == 1
    (tie,) = [line.get_xydata() for line in sketch.lines if line.get_marker() == "o"]
    assert tie.ravel() == pytest.approx([0, -1, 75**0.5, -6])
    results_html(results := ruleset.check({"wall": wall, "asked": True}))
    (arc,) = [x.get_xydata() for x in figures[-1].axes[0].lines if len(x.get_xdata()) > 200]
    assert arc[[0, -1], 1] == pytest.approx([-3, 0], abs=0.01)
    assert np.interp(0, *arc.T) <= -12 + 1e-6
    assert results[0].verdict == "pass"


def test_a_dune_that_is_too_low_shows_the_crest_that_it_lacks(figures, write):
    """The boundary profile is 4.32 m high, so a plateau of 3.32 m lacks 1 m: (3 + 6) / 2 m3/m."""
    profile = write("low.csv", "x,z\n-600,8.32\n-10,8.32\n6,3\n60,0\n230,-3\n2800,-20\n")
    design = {"profile": str(profile), "h_R": 5, "Hs": 9, "Tp": 12, "D50": "225 um"}
    results_html(voorschrift.load("duinen@2006").check(design))
    assert area(labelled(figures[0].axes[0])["Sand that it lacks: 4.5 m³/m"]) == pytest.approx(4.5, rel=0.01)


def test_a_coast_has_its_margins_by_year(figures):
    examples = RULESETS / "duinen" / "examples"
    coast = [str(examples / "made_up_coast.jrk"), str(examples / "made_up_loads.bnd")]
    results = voorschrift.load("duinen@2006").check(coast)
    results_html(results, "nl")
    retreat, _, height = figures[0].axes
    margins = [x.values["height_margin"].value for x in results if x.id.endswith("@2006")]
    assert labelled(height)["2006"].get_ydata() == pytest.approx(margins)
    assert len(labelled(retreat)["Voldoet niet"].get_xdata()) == results.counts["fail"] > 0


def test_influences_and_years(figures):
    ruleset = rules(
        """
        random R ~ normal(mean = 15, sd = 4)
        random S ~ normal(mean = 0, sd = 3)
        let beta = reliability(R < S, method = form).beta
        let yearly = [{year = n, pf = n * 1e-4} for n in sequence(1, 3)]
        check c: beta >= 2
        """
    )
    results_html(ruleset.check())
    years, influences = (figure.axes[0] for figure in figures)
    assert years.lines[0].get_ydata() == pytest.approx([1e-4, 2e-4, 3e-4])
    assert [bar.get_width() for bar in influences.patches] == pytest.approx([0.8, -0.6], abs=1e-4)


def test_a_sweep_has_a_line_for_each_setting_of_the_other_input(figures):
    ruleset = rules("input b [m]\ninput h [m]\nlet A [m2] = b * h")
    results_html(ruleset.eval("A", sweep={"h": ["3", "100 cm", "2"], "b": ["1", "2"]}))
    drawn = {label: line.get_xydata().tolist() for label, line in labelled(figures[0].axes[0]).items()}
    assert drawn == {"b = 1": [[1, 1], [2, 2], [3, 3]], "b = 2": [[1, 2], [2, 4], [3, 6]]}


def test_a_sweep_of_two_rulesets_marks_what_is_out_of_scope(figures):
    texts = (GATE, GATE.replace("@2017", "@2025").replace("1.35", "1.5"))
    runs = [voorschrift.loads(text).check(GATE_DESIGN, sweep={"lifetime": ["50", "150"]}) for text in texts]
    side_by_side_html(runs)
    drawn = labelled(figures[0].axes[0])
    assert drawn["gate@2025"].get_ydata() == pytest.approx([162 / 150] * 2)
    assert drawn["Out of scope"].get_xdata().tolist() == [150, 150]


def test_a_unity_of_exactly_one_is_counted_left_of_the_line(figures):
    results_html(rules("input a\ncheck c: a <= 1").check({"a": np.r_[np.ones(10), 1.001]}))
    bars = {bar.get_height(): bar.get_center()[0] for bar in figures[0].axes[0].patches}
    assert bars[10] < 1 < bars[1]


def test_two_values_in_one_unit_are_drawn_against_each_other(figures):
    results_html(rules("input a [m]\nlet b [m] = 2 * a").eval(["a", "b"], {"a": np.array([1.0, 2.0])}))
    assert figures[0].axes[0].lines[0].get_xydata().tolist() == [[1, 2], [2, 4]]


def test_a_frequency_line_is_dotted_where_it_is_extrapolated(figures):
    ruleset = rules("input line: FrequencyLine\nlet h [m] = level_at(line, 5e-4)")
    results_html(ruleset.eval("h", {"line": [[2, 1], [3, 0.1], [3.5, 1e-3]]}))
    given, beyond = (line.get_xdata() for line in figures[0].axes[0].lines[:2])
    assert (given.min(), given.max()) == (1e-3, 1)
    assert beyond.max() == 1e-3
    assert figures[0].axes[0].lines[1].get_linestyle() == ":"


def test_proven_strength_shows_beta_before_and_after(figures):
    ruleset = rules(
        """
        random R ~ normal(mean = 2, sd = 1)
        let beta = reliability(R < 0, observed = R > -0.2).beta
        check c: 2.1 <= beta
        """
    )
    results_html(ruleset.check())
    after = -norm.ppf((norm.cdf(-2) - norm.cdf(-2.2)) / norm.sf(-2.2))
    assert [bar.get_width() for bar in figures[0].axes[0].patches] == pytest.approx([2, after], abs=0.02)
    assert list(figures[0].axes[0].lines[0].get_xdata()) == [2.1, 2.1]


def test_editions_get_a_bar_each_and_keep_their_warnings(figures):
    texts = (GATE, GATE.replace("@2017", "@2025").replace("= 1.35", '= warning(1.5, "a draft")'))
    page = side_by_side_html([voorschrift.loads(text).check(GATE_DESIGN) for text in texts])
    assert [bar.get_width() for bar in figures[0].axes[0].patches] == pytest.approx([147 / 150, 162 / 150])
    assert "a draft (gate@2025)" in words(page).partition("Contents")[0]
