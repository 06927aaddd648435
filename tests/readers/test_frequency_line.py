import numpy as np
import pytest

from support import errors, messages, reference_data, rules

LINE = rules(
    "input line: FrequencyLine\ninput f\nlet h = level_at(line, f)\nlet back = frequency_at(line, h)"
)


def levels(line, *frequencies):
    results = LINE.eval(["h", "back"], {"line": line, "f": np.array(frequencies)})
    assert [errors(result) for result in results] == [[]] * len(frequencies)
    assert [result.values["back"].value for result in results] == pytest.approx(frequencies)
    return [result.values["h"].value for result in results]


def test_hydra_nl_reads_the_same_levels():
    found = levels(reference_data("frequency_lines/hfreq.txt"), 0.1, 1e-2, 1e-3, 1e-4, 1e-5)
    assert found == pytest.approx([2.360, 2.456, 2.590, 2.889, 3.169], abs=0.0005)


@pytest.mark.parametrize("delimiter", [b"\t", b";"])
def test_the_overview_of_hydra_nl(write, delimiter):
    path = write(
        "line.xls", reference_data("frequency_lines/HOEKVHLD.xls").read_bytes().replace(b"\t", delimiter)
    )
    assert levels(path, 1e-4, 1e-6) == pytest.approx([5.519, 7.243])


def test_hydra_ring_goes_by_the_return_period():
    path = reference_data("frequency_lines/BeforeCorrection_DESIGNTABLE_13-6_0003.txt")
    assert levels(path, 1 / 0.35385, 1 / 6588.2) == pytest.approx([-0.15, 1.35])


@pytest.mark.parametrize(
    "content",
    [
        "level,frequency\n2,1\n4,1e-4\n",
        "Terugkeertijd [jaar];Waterstand [m+NAP]\n10.000;4,000\n1;2,000\n",
        "Peil (cm)\tOverschrijdingsfrequentie (1/jaar)\n200\t1/1\n400\t1/10000\n",
        "sep=;\nSluis Noord;;\n\n;Waterstand;Frequentie\n;m+NAP;1/jaar\n;2,000;1\n;;\n;4,000;1E-4\n",
        "LEVEL [CM+NAP],RETURN PERIOD [YR]\n-,-\n200,1\n400,10000\n",
        "waterstand [mm];terugkeertijd\n2.000,0;1\n4.000;10.000\n",
        "waterstand (mNAP)  frequentie\n2,0 1\n4,0 0,0001\n",
        "2;\n2,000;1\n4,000;1E-4\n",
        "2\n2,0 1,0\n4,0 1,0E-4\n",
        "level,frequency\r2,1\r4,1e-4".encode("utf-16"),
        "Locatie;level;frequency\nSluis;2;1\nSLUIS;4;1e-4\n",
        "* remark\n2\n2.000 1.0\n4.000 1.0E-04\n",
    ],
)
def test_a_table_of_ones_own(write, content):
    assert levels(write("line.txt", content), 1e-2) == pytest.approx([3])


@pytest.mark.parametrize(
    "line",
    [
        {"mode": 2, "decimation": "50 cm"},
        [[2, 1], [4, 1e-4]],
        [{"level": 2, "frequency": 1}, {"level": "400 cm", "return_period": 1e4}],
    ],
)
def test_a_line_in_the_design(line):
    assert levels(line, 1e-2) == pytest.approx([3])


def test_a_line_in_a_workbook(workbook):
    header = ["Waterstand [m+NAP]", "Terugkeertijd"]
    now, later = [["Lijn"], header, [2.125, 1], [4.125, "10000"]], [header, [3, 1], [5, 1e4]]
    assert levels(workbook(Uitleg=[["Verzonnen"]], Nu=now), 1e-2) == pytest.approx([3.125])
    path = workbook(Nu=now, Later=later)
    assert levels(f"{path}#Later", 1e-2) == pytest.approx([4])
    assert "name one, as in book.xlsx#Nu" in errors(LINE.eval("h", {"line": path, "f": 0.1})[0])[0]


def test_a_line_goes_on_for_one_decade_with_a_warning():
    inside, near, far = LINE.eval("h", {"line": [[2, 1], [4, 1e-4]], "f": np.array([1e-4, 1e-5, 0.99e-5])})
    assert inside.messages == []
    assert near.values["h"].value == pytest.approx(4.5)
    assert "extrapolated" in messages(near, "warning")[0]
    assert "more than a decade" in errors(far)[0]


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        ("level,frequency\n2,1\n3,0.1\n4,0.2\n", "row 4: the line does not fall steadily"),
        ("level,frequency\n2,1\n3,0\n", "row 3: a frequency must be above 0"),
        ("level,frequency\n2,1\n", "at least two points"),
        ("3\n2 1\n3 0.1\n", "announces 3 rows, but there are 2"),
        ("2\n6000 1\n16000 0.001\n", "discharges"),
        ("* Afvoer Lobith\n2\n60 1\n160 0.001\n", "discharges"),
        ("* kansen per 12 uur\n2\n2 0.5\n3 0.001\n", "no frequencies per year"),
        ("waterstand;frequentie per 12 uur\n2;0,5\n3;0,01\n", "no frequencies per year"),
        ("level,probability\n2,0.5\n3,0.01\n", "not a frequency line"),
        ("2 0.5\n3 0.01\n", "not a frequency line"),
        ("level,return period [months]\n2,1\n3,10\n", "expected years"),
        ("level,frequency [%]\n2,10\n3,1\n", "expected a frequency per year"),
        ("level,frequency\n2,1\n#N/A,0.1\n4,0.01\n", "row 3: `#N/A` is not a number"),
        ("level,frequency\n2,1\n,0.1\n4,0.01\n", "row 3: the cell is empty"),
        ("level,frequency\n2,1\n3,5,0.1\n", "row 3: expected 2 cells"),
        ("waterstand [mm];frequentie\n2.000;1\n4.000;1/100\n", "can be 2 or 2000"),
        ("Locatie;level;frequency\na;2;1\nb;3;0,1\n", "a line for each Locatie"),
    ],
)
def test_what_is_no_frequency_line_is_refused(write, content, cause):
    assert cause in errors(LINE.eval("h", {"line": write("line.txt", content), "f": 0.1})[0])[0]


@pytest.mark.parametrize(
    "line", [{"mode": 2}, {"mode": 2, "decimation": 0}, {"mode": 2, "points": [[2, 1], [3, 0.1]]}]
)
def test_half_a_line_is_an_error(line):
    assert "`decimation`" in errors(LINE.eval("h", {"line": line, "f": 0.1})[0])[0]


@pytest.mark.parametrize("name", ["ffq.txt", "FFQ (2).TXT", "sluis_ffq.txt", "uitvoer.html"])
def test_other_output_of_hydra_nl_points_to_the_water_levels(write, name):
    beside = write("hfreq.txt", "2\n2 1\n4 1e-4\n")
    path = write(name, "<html><pre>12 uur" if name.endswith("html") else beside.read_text())
    (cause,) = errors(LINE.eval("h", {"line": path, "f": 0.1})[0])
    assert ("is a report" if name.endswith("html") else "overtopping levels") in cause
    assert f"use {beside}" in cause


@pytest.mark.parametrize(
    ("condition", "crests"),
    [
        ("level_at(line, 1e-5) <= crest", [4.4, 4.9, 5.1]),
        ("frequency_at(line, crest) <= 10^-4.5", [4.2, 4.4, 4.5]),
        ("level_at(line, 1e-5) >= crest", [4.6, 4.3, 4.2]),
        ("reliability(h > crest, method = form).pf <= 1e-5", [4.4, 4.9, 5.1]),
    ],
)
def test_no_pass_rests_on_the_slope_of_an_extrapolation(condition, crests):
    text = f"input line: FrequencyLine\ninput crest [m]\nrandom h [m] ~ maximum(line)\ncheck dry: {condition}"
    results = rules(text).check({"line": [[2, 1], [4, 1e-4]], "crest": np.array(crests)})
    assert list(results.verdicts) == ["fail", "out_of_scope", "pass"]
    assert "twice or half as steep" in " ".join(messages(results[1], "warning"))


def test_an_extrapolation_is_doubted_in_a_long_table_too():
    text = "input line: FrequencyLine\ninput crest [m]\ncheck dry: level_at(line, 1e-5) <= crest"
    results = rules(text).check({"line": [[2, 1], [4, 1e-4]], "crest": np.tile([4.9, 5.1], 100_000)})
    assert (results.counts["pass"], results.counts["out_of_scope"]) == (100_000, 100_000)
