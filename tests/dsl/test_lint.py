import pytest

from support import GATE, rules
from voorschrift_dsl.checker.lint import warnings

CHECKED = 'source S "s"\ninput x\ncheck c: x <= 1\n  ref S\n'


def warned(text):
    return [warning.message for warning in warnings(rules(text).program)]


@pytest.mark.parametrize(
    ("declaration", "name"),
    [
        ("let y = 2", "let `y`"),
        ("input y", "input `y`"),
        ('input y\nexample "e"\n  given x = 0, y = 1\n  expect c', "input `y`"),
        ("fn f(a) = a", "fn `f`"),
        ("table t()\n  | a |\n  | 1 |", "table `t`"),
        ("choice C = A | B", "choice `C`"),
        ("record R\n  a", "record `R`"),
        ("unit effect", "unit `effect`"),
        ('source T "t"', "source `T`"),
        ("use waterwet@2017 as law", "use `law`"),
        ("random R ~ normal(mean = 1, sd = 1)", "random `R`"),
    ],
)
def test_what_is_unused(declaration, name):
    assert warned(CHECKED + declaration) == [f"{name} is unused"]


@pytest.mark.parametrize(
    "text",
    [
        CHECKED + "let y = 2\n  result",
        CHECKED + 'let y = 2\nexample "e"\n  expect y == 2',
        CHECKED + 'let y = 2\nproperty "p": y > 0',
        CHECKED + 'input y\n  note "For the next edition."\n  optional',
        CHECKED + "use waterwet@2017 as law\ninput norm\nlet y = law.P\n  result",
        CHECKED + "choice C = A | B\ntable t()\n  | a |\n  | A |\nlet y = count(t)\n  result",
        "input x\nlet y = 2 * x",
    ],
)
def test_what_is_not(text):
    assert warned(text) == []


def test_a_check_needs_a_citation_and_a_warning_is_no_failure(cli, write):
    finished = cli("lint", write("gate.vrs", GATE.replace('  ref TNO17 "(4.3)"\n', "")))
    assert (finished.status, finished.out) == (0, "1 file: 0 errors, 1 warning\n")
    assert "warning: check `strength` has no citation" in finished.err


@pytest.mark.parametrize(("limit", "count"), [("1.5", 1), ("0.02", 1), ("1.5 [%]", 0), ("0", 0), ("1", 0)])
def test_a_bare_limit_on_a_percentage(limit, count):
    found = warned(CHECKED + f"input rho [%]\nscope light: rho <= {limit}")
    assert found == ["beside a percentage, a bare number is a fraction"] * count


def test_a_bare_limit_that_is_an_error_gets_no_warning_too(cli, write):
    finished = cli("lint", write("a.vrs", "ruleset a@1\ninput rho [%]\nscope light: rho <= 2\n"))
    assert finished.out == "1 file: 1 error, 0 warnings\n"
