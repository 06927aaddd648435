import itertools
import random

import pytest

import voorschrift
from support import errors, rules, value

CASES = 'let cases = [{name = "a", M = 2 [kNm]}, {name = "b", M = -5 [kNm]}, {name = "a", M = 3 [kNm]}]\n'


@pytest.mark.parametrize(
    ("formula", "expected"),
    [
        ("[1, 2 if false, 3 if true]", [1, 3]),
        ("[1 / 0 if false]", []),
        ("[10 * n + v for v at n in [5, 6, 7] if v != 6]", [15, 37]),
        ("[n for a in [[7, 8], [9]] for b at n in a]", [1, 2, 1]),
        ("running_sum([1, 2, 3, 4, 5])", [1, 3, 6, 10, 15]),
        ("last(running_sum([0.1, 0.2, -0.3]))", 0),
        ("reverse(running_min(reverse([3, 1, 4, 2, 5])))", [1, 1, 2, 2, 5]),
        ("running_max([1, 3, 2, inf, 0]) + []", [1, 3, 3, float("inf"), float("inf")]),
        ("sort([3, -inf, 2])", [-float("inf"), 2, 3]),
        ("[c.n for c in sort([{k = 0.1 * 3, n = 1}, {k = 0.3, n = 2}], by = k)]", [1, 2]),
        ("[c.M for c in sort(cases, by = -abs(each.M))]", [-5, 3, 2]),
        ("max(cases, by = abs(each.M)).name", "b"),
        ("min([4, -1, 1], by = each^2)", -1),
        ("max([{each = 1}, {each = 2}], by = each).each", 2),
        ("count(distinct([0.3, 0.1 * 3, 1]))", 2),
        ("distinct([c.name for c in cases])", ["a", "b"]),
        ("count(distinct([{a = 1, b = true}, {a = 1, b = false}, {a = 1, b = true}]))", 2),
        ("[sum([c.M for c in g.items]) for g in group(cases, by = name)]", [5, -5]),
        ("[g.key for g in group(cases, by = each.M < 0)]", [False, True]),
        ("one_of_each([[1, 2], [8, 9]])", [[1, 8], [2, 8], [1, 9], [2, 9]]),
        ('[folded(x) for x in ["Wind  Links", "wind_links", "W -x"]]', ["windlinks", "windlinks", "w-x"]),
        ('folded("Q 1")', "q1"),
        ("one_of_each([[1, 2], []])", []),
        ("one_of_each([[1] if false])", [[]]),
        ("[clamp(v, 1 [m], 200 [cm]) for v in [0.5 [m], 1.5 [m], 3 [m]]]", [1, 1.5, 2]),
        ("[ceil(c, step = 5 [mm]) for c in [35 [mm] + 10 [mm], 45.1 [mm]]]", [45, 50]),
        ("floor(-1.2 [m], step = 50 [cm])", -1.5),
        ("round(32.5 [deg], step = 5 [deg])", 35),
    ],
)
def test_formula(formula, expected):
    assert value(f"{CASES}let x = {formula}") == expected


def test_each_design_has_its_own_lists():
    ruleset = rules("""
        input xs: list of [1]
        let sums = running_sum(xs)
        let lows = running_min(xs)
        let back = reverse(xs)
        let rising = sort(xs, by = abs(each))
        let once = distinct(xs)
        let signs = [g.items for g in group(xs, by = each < 0)]
        let ways = one_of_each(signs)
        let placed = [n * v for v at n in xs]
        let ends = [0, first(xs) if count(xs) > 0, last(xs) if count(xs) > 1]
    """)
    draw = random.Random(1)
    designs = [[draw.randint(-4, 4) for _ in range(draw.randint(0, 9))] for _ in range(60)]
    names = ["sums", "lows", "back", "rising", "once", "signs", "ways", "placed", "ends"]
    for xs, result in zip(designs, ruleset.eval(names, [{"xs": xs} for xs in designs]), strict=True):
        signs = [[v for v in xs if (v < 0) == key] for key in dict.fromkeys(v < 0 for v in xs)]
        assert {name: result.values[name].value for name in names} == {
            "sums": list(itertools.accumulate(xs)),
            "lows": list(itertools.accumulate(xs, min)),
            "back": xs[::-1],
            "rising": sorted(xs, key=abs),
            "once": list(dict.fromkeys(xs)),
            "signs": signs,
            "ways": [list(way[::-1]) for way in itertools.product(*signs[::-1])],
            "placed": [n * v for n, v in enumerate(xs, 1)],
            "ends": [0, *xs[:1], *xs[1:][-1:]],
        }


@pytest.mark.parametrize(
    ("formula", "cause"),
    [
        ("first(sort([2, v], by = 1 / each))", "division by zero"),
        ("count(distinct([1, 1 / v]))", "division by zero"),
        ("count(group([1, v], by = {a = 1 / each}))", "division by zero"),
        ("last(running_min([1 / v, 1]))", "division by zero"),
        ("count([1 if 1 / v > 0])", "division by zero"),
        ("count(one_of_each([[1 if 1 / v > 0]]))", "division by zero"),
        ("last(running_sum([inf, if v == 0 then -inf else 1, 1]))", "undefined"),
        ("max([1 if v > 0], by = -each)", "empty list"),
        ("clamp(1, 0.5, v)", "lies above"),
        ("ceil(1, step = v)", "above 0"),
    ],
)
def test_a_fault_spoils_only_its_own_design(formula, cause):
    spoilt, sound = rules(f"input v\nlet x = {formula}").eval("x", [{"v": 0}, {"v": 1}])
    assert cause in errors(spoilt)[0]
    assert errors(sound) == []


@pytest.mark.parametrize(
    ("formula", "message"),
    [
        ("sort(cases)", "goes by a number"),
        ("sort(cases, by = N)", "no field `N`"),
        ("sort(cases, by = count(cases))", "the same for every item"),
        ("[max(cases, by = each.M) for each in cases]", "also a name"),
        ("distinct([[1], [2]])", "cannot tell"),
        ("one_of_each([1, 2])", "list of lists"),
        ("[a for a at a in [1]]", "different names"),
        ("clamp(1 [m], 0, 1 [kN])", "cannot hold a length"),
        ("round(1 [m], 2)", "step = 1"),
        ("ceil(1 [m], step = 5)", "cannot round"),
        ("clamp(10 [deg], 0, 30)", "deg"),
        ("ceil(10 [deg], step = 5)", "deg"),
        ("first(sort([10 [deg] if true])) <= 30", "deg"),
        ("first(group([{a = 10 [deg]}], by = a)).key <= 30", "deg"),
        ("sort([10 [deg]], by = each - 30)", "deg"),
    ],
)
def test_refused_at_load(formula, message):
    with pytest.raises(voorschrift.RulesetError, match=message):
        rules(f"{CASES}let x = {formula}")


def test_patterns_count_against_the_budget():
    with pytest.raises(voorschrift.VoorschriftError, match="limit"):
        value("let x = count(one_of_each([[1, 2] for n in sequence(1, 2000)]))")


def test_an_optional_item_counts_towards_the_unity_only_where_it_is_there():
    ruleset = rules("input wet: boolean\ncheck c: all([1 <= 2, 3 <= 2 if wet])")
    dry, wet = ruleset.check([{"wet": False}, {"wet": True}])
    assert [(x.verdict, x.checks["c"].unity) for x in (dry, wet)] == [("pass", 0.5), ("fail", 1.5)]


def test_lists_of_random_values():
    text = """
        random U: list of [1] ~ [uniform(lower = 0, upper = 1) for n in [1, 2, 3]]
        let x = mean(at(sort(U, by = -each), 1) + last(running_sum(U)), samples = 20000)
    """
    assert value(text) == pytest.approx(3 / 4 + 3 / 2, abs=0.02)


def test_no_new_word_is_reserved():
    text = "fn sort(at) = at + 1\nfn clamp(by) = 2 * by\nlet each = 3\n"
    assert value(text + "let x = sum([sort(at) + clamp(by = each) for at in [1]])") == 8
