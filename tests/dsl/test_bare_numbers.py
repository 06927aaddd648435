"""A bare number never meets degrees or percent unnoticed, and what is right still loads."""

import numpy as np
import pytest

import voorschrift
from support import errors
from voorschrift_dsl.checker.lint import warnings

START = "ruleset a@1\ninput phi [deg]\ninput rho [%]\nfn f(a [deg]) = sin(a)\nlet x = "
TABLE = "\ntable t(k linear)\n  | k  | most |\n  | 20 | 25   |\n  | 40 | 30   |"

SLIPS = """
phi <= 30
-30 < phi
90 - phi
100 - rho
min(rho, 2)
rho <= 4
f(30)
tan(30)
tan(45 - y / 2); input y
f(phi) with (phi = 30)
f(if rho > 0 then 30 else 0)
solve phi in 0 .. 90: y == 0.5; let y = f(phi)
solve a in 0 .. 90: a == phi
solve a in 0 .. 90: tan(a) == 1
solve a in 0 .. 90 [deg]: a == 20
1; let y: list of [deg] = [30]
1; let y [%] = 1.5
1; record S;   a [deg]; let y: S = {a = 30}
1; random A [deg] ~ normal(mean = 30, cov = 0.1)
1; random A ~ normal(mean = phi, sd = 3)
mean(A) <= phi; random A ~ uniform(20, 30)
quantile(A, 0.05) <= 25; random A ~ lognormal(mean = phi / 2, cov = 0.1)
2 * phi / 3 <= 15
k * phi <= 15; input k
rho / k <= 2; input k;   range 1 .. 2
2 * rho <= 4
1 - rho >= 95
sqrt(phi^2 + phi^2) <= 25
sqrt(rho^2 + rho^2) <= 4
phi * phi / phi <= 25
sum([phi * d for d in [1 [m], 2 [m]]]) / 3 [m] <= 25
phi <= most; let most = 25
phi <= 2 / 3 * most; let most = 25
phi <= 80 [%] * 25
phi <= min(25, 35)
phi <= max([20, 25])
phi <= abs(-25)
phi <= sqrt(625)
phi <= 5^2
phi <= round(25.4, 0)
abs(phi / 2) <= 15
atan(0.5) <= 30
phi in [20, 30]
phi <= most; input most;   default 25
rho <= most; input most;   default 2
phi <= most(); fn most() = 25
half(phi) <= 15; fn half(a) = a / 2
low(phi); fn low(a) = a <= 25
low(25); fn low(a) = phi <= a
y <= 25; let y: number = phi
a <= b where (a = phi / 2, b = 15)
all([phi <= a for a in [20, 25]])
sum([a / 2 for a in [phi, phi]]) <= 25
any([phi <= a for a in sequence(20, 25)])
phi <= r.most; let r = {most = 25}
r.a <= 15; let r = {a = phi / 2}
{...r, a = 15}; let r = {a = phi / 2}
(if rho > 0 then {a = phi} else {a = 15}).a
y with (most = 25); let most = 0.4; let y = phi <= most
y with (a = phi); let a = 0.4; let y = a <= 25
rate * 2 [m] <= 15; input rate [deg/m]
1; let y [deg] = most; let most = 25
1; input a: list of number; let y: list of [deg] = a
phi / 2; example "e";   expect x == 15 [deg] +- 2
"""

RIGHT = """
phi <= 1.57
rho <= 1.2
1 - rho > 0
1 + rho <= 2
min(100 * rho, 2) == 2
phi * 180 / pi >= 30
phi * 57.3 >= 30
phi / 1 [deg] >= 30
rho / 1 [%] <= 4
phi / 15 [deg] >= 2
phi >= 30 * pi / 180
phi >= most * 1 [deg]; let most = 25
rho <= most / 100; let most = 4
phi <= pi - phi
phi <= 2 * pi / 3
phi <= half_turn; let half_turn = 3.1416
1 / rho >= 20
1 + 40 * rho >= 2
rho * n >= 2; input n;   default 400
tan(phi) <= 2
gamma >= 150 [%]; let gamma = 2
lesser(phi, 1) < 1 and lesser(n, 30) < 26; fn lesser(a, b) = min(a, b); let n = 25
arc / 1 [m] >= 5; let arc [m] = phi * 10 [m]
phi * 10 [m] / 1 [m] * 180 / pi >= 30
100 [kNm] * phi / 10 [kNm] >= 2
(1 + rho)^30 >= 2
phi^2 + phi <= 1.5
"""


def load(formula):
    return voorschrift.loads(START + formula.replace("; ", "\n"))


@pytest.mark.parametrize(
    "formula", [*SLIPS.strip().split("\n"), "phi <= t(30).most" + TABLE, "t(phi).most" + TABLE]
)
def test_a_bare_number_beside_degrees_or_percent_is_refused(formula):
    with pytest.raises(voorschrift.RulesetError, match="a bare number is not in"):
        load(formula)


@pytest.mark.parametrize("formula", RIGHT.strip().split("\n"))
def test_a_bare_number_that_may_be_meant_is_dimensionless(formula):
    assert load(formula).eval("x", {"phi": 45, "rho": 3})[0].values["x"].value is True


def test_the_error_shows_where_the_number_is_written():
    with pytest.raises(voorschrift.RulesetError, match=r"(?s)it comes from here.*write `25 \[deg\]`"):
        load("phi <= most; let most = 25")


@pytest.mark.parametrize(
    ("formula", "meant", "slip"),
    [
        ("phi <= most", 0.9, 25),
        ("rho <= most", 0.04, 2),
        ("rho <= 2 * most", 0.04, 1),
        ("f(most) > 0", 0.9, 25),
        ("phi <= 25 * exp(-most)", 3, 0.1),
        ("low(most); fn low(a) = phi <= a", 0.9, 25),
    ],
)
def test_what_only_a_design_can_tell_is_an_error_of_that_design(formula, meant, slip):
    rules = load(formula + "; input most; check c: x")
    results = rules.check({"phi": 45, "rho": 3, "most": np.array([meant, slip])})
    assert list(results.verdicts) == ["pass", "error"]
    assert "a bare number, but meets a value in" in errors(results[1])[0]


def test_what_may_be_a_part_of_a_count_is_left_to_lint():
    found = warnings(load("rho * n <= 20; input n").program)
    assert "a bare number is not in [%]" in [warning.message for warning in found]
