"""The model of docs/models.md, installed from outside the package."""

import re
import subprocess
import sys
import zipfile

import numpy as np
import pytest

import voorschrift
from support import ROOT, errors, rules
from voorschrift.plugins import code
from voorschrift.reports.html import results_html
from voorschrift_dsl.models import forget_models

FILES = dict(
    re.findall(r"^```\w+ (\S+)\n(.*?)^```", (ROOT / "docs/models.md").read_text("utf-8"), re.M | re.DOTALL)
)
FLOOR = {"span": "400 cm", "q": 10, "M_Rd": 26}


@pytest.fixture(scope="module")
def wheel(tmp_path_factory):
    folder = tmp_path_factory.mktemp("beam")
    for name, text in FILES.items():
        (folder / name).parent.mkdir(exist_ok=True)
        (folder / name).write_text(text, "utf-8")
    subprocess.run([sys.executable, "-m", "hatchling", "build", "-t", "wheel"], cwd=folder, check=True)
    return next(folder.glob("dist/*.whl"))


def forget():
    forget_models()
    code._module.cache_clear()
    code.hooks_of.cache_clear()
    sys.modules.pop("beam", None)


@pytest.fixture
def install(wheel, tmp_path, monkeypatch):
    """Installs the beam, with one piece of text replaced, and gives the ruleset that uses it."""
    site = tmp_path / "site"
    monkeypatch.syspath_prepend(site)
    monkeypatch.setattr(sys, "dont_write_bytecode", True)

    def installed(old="", new=""):
        with zipfile.ZipFile(wheel) as archive:
            archive.extractall(site)
        for path in (path for path in site.rglob("*") if path.is_file() and old):
            path.write_text(path.read_text("utf-8").replace(old, new), "utf-8")
        forget()
        sys.path_importer_cache.pop(str(site), None)
        return voorschrift.loads(FILES["floor.vrs"])

    yield installed
    monkeypatch.undo()
    forget()


def test_it_serves_a_check_an_analysis_and_a_report(install):
    floor = install()
    assert "beam" not in sys.modules
    results = floor.check(FLOOR)
    assert results[0].unity == pytest.approx(20 / 26)
    assert results[0].values["beta"].value == pytest.approx((26 - 20) / 2, abs=0.01)
    page = results_html(results)
    assert "Moment along the beam" in page
    assert "<svg" in page


BODY = '    return {"moment"'


@pytest.mark.parametrize(
    ("line", "cause"),
    [
        ("1 / 0", "the model `beam` raised ZeroDivisionError"),
        ("raise SystemExit(0)", "raised SystemExit"),
        ("raise ModelError('too long')", "too long"),
        ("load = float('nan')", "`simply_supported` has no result"),
        ("load = np.ones(3)", "an array of shape (3,)"),
        ("return {'moment': 1.0}", "must have a field `deflection`"),
        ("return None", "gave None"),
    ],
)
def test_a_fault_in_the_model_spoils_one_design(install, line, cause):
    floor = install(BODY, f"    if span > 5: {line}\n{BODY}")
    results = floor.eval("beam", FLOOR | {"span": np.array([4.0, 6.0, 2.0])})
    assert [result.values["beam"].value["moment"] for result in (results[0], results[2])] == [20, 5]
    assert cause in errors(results[1])[0]


def test_a_function_on_arrays_that_raises_spoils_one_design(install):
    on_arrays = (
        "from voorschrift.extension import vectorised\n@vectorised\ndef simply_supported(span, load, EI):"
    )
    head = re.search(r"def simply.*\n.*span <= 0:", FILES["beam/__init__.py"])[0]
    floor = install(head, f"{on_arrays}\n    if (span <= 0).any():")
    results = floor.eval("beam", FLOOR | {"span": np.array([4.0, -1.0, 2.0, 4.0])})
    assert [bool(errors(result)) for result in results] == [False, True, False, False]


def test_an_integer_comes_as_an_int_and_must_go_as_a_whole_number(install, tmp_path):
    install("native fn", "native fn half(n: integer): integer\nnative fn")
    with (tmp_path / "site/beam/__init__.py").open("a") as module:
        module.write("def half(n):\n    return len(range(n)) / 2\n")
    halved = rules("model beam\ninput n: integer\ncheck c: half(n) <= 9")
    even, odd = halved.check({"n": np.array([4, 3])})
    assert even.verdict == "pass"
    assert "must be a whole number, but the model gave 1.5" in errors(odd)[0]


def test_one_that_cannot_be_imported_is_named_and_the_others_work(install):
    floor = install("import numpy as np", "import no_such_library")
    with pytest.raises(voorschrift.VoorschriftError, match=r"`beam` cannot be imported.*no_such_library"):
        floor.check(FLOOR)[0]
    line = rules("input line: FrequencyLine\ncheck c: level_at(line, 0.01) <= 3 [m]")
    assert line.check({"line": {"mode": 1, "decimation": 0.5}})[0].verdict == "pass"


def test_one_that_is_not_installed_is_named():
    with pytest.raises(voorschrift.RulesetError, match="the model `beam` is not installed"):
        voorschrift.loads(FILES["floor.vrs"])


def test_a_ruleset_cannot_declare_code():
    with pytest.raises(voorschrift.RulesetError, match="only an installed model"):
        rules("native fn system(x)")


@pytest.mark.parametrize(
    "edit",
    [("Version: 1.0", "Version: 1.1"), ("deflection [m]", "deflection [mm]"), ("EI [kNm2])", "EI [Nm2])")],
)
def test_the_digest_covers_its_signatures_and_version(install, edit):
    assert install().digest == install().digest != install(*edit).digest


def test_the_digest_covers_its_defaults(install):
    first, second = (
        install("  deflection [m]", f"  deflection [m]\n    default {x} [m]").digest for x in (1, 2)
    )
    assert first != second


def test_a_picture_follows_the_type_and_not_its_name():
    own = rules("record Wall\n  h [m]\ninput wall: Wall\ncheck c: wall.h <= 3 [m]")
    assert "Pass" in results_html(own.check({"wall": {"h": 2}}))
