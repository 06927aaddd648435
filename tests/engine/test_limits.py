"""A ruleset from a stranger gets a refusal, and neither hangs the program nor fills its memory."""

import pytest

import voorschrift
from support import errors, rules
from voorschrift_dsl import limits


def doubling(first, step, count=60):
    return "\n".join([first, *(step.format(n=n + 1, m=n) for n in range(count))])


@pytest.mark.parametrize(
    "text",
    [
        doubling("fn f0(a) = a", "fn f{n}(a) = f{m}(a) + f{m}(a + 1)") + "\nlet x = f60(1)",
        doubling("input a\nlet x0 = a", "let x{n} = (x{m} with (a = a + 1)) + (x{m} with (a = a + 2))"),
        "let x = " + "".join(f"solve v{n} in 0 .. 1: v{n} == (" for n in range(12)) + "0.5" + ")" * 12,
        doubling("let x0 = {a = 1}", "let x{n} = {{a = x{m}, b = x{m}}}"),
        doubling("let x0 = 1", "let x{n} = 1", 5001),
    ],
    ids=["calls", "with", "solve", "records", "declarations"],
)
def test_refused_at_load(text):
    with pytest.raises(voorschrift.RulesetError, match=r"more than|at most"):
        rules(text)


@pytest.mark.parametrize(
    "text",
    [
        "let x = sum(sequence(1, 1e12))",
        "let n = sequence(1, 5000)\nlet x = sum([a * b for a in n for b in n])",
        "let n = sequence(1, 2000)\nlet x = [[n for a in n] for b in n]",
        doubling("let x0 = [1]", "let x{n} = x{m} + x{m}") + "\nlet x = count(x60)",
        doubling('let x0 = "a"', "let x{n} = x{m} + x{m}") + "\nlet x = x60",
        "random X ~ normal(0, 1)\nlet x = sum([reliability(X > n).pf for n in sequence(1, 300000)])",
    ],
    ids=["sequence", "loops", "shared lists", "joined lists", "texts", "analyses"],
)
def test_refused_when_it_runs(text):
    with pytest.raises(voorschrift.VoorschriftError, match="limit"):
        rules(text).eval("x")[0]


def test_the_work_of_a_run_is_bounded(monkeypatch):
    monkeypatch.setattr(limits, "WORK", 1_000_000)
    with pytest.raises(voorschrift.VoorschriftError, match="limit on work"):
        rules(doubling("fn f0(a) = a", "fn f{n}(a) = f{m}(a) + f{m}(a + 1)", 20) + "\nlet x = f20(1)").eval(
            "x"
        )


def test_too_many_samples():
    result = rules("random X ~ normal(0, 1)\nlet x = reliability(X > 3, samples = 1e15).pf").eval("x")[0]
    assert "limit of 1,000,000,000" in errors(result)[0]


def test_too_large_a_sweep():
    with pytest.raises(voorschrift.VoorschriftError, match="1,000,000 combinations"):
        rules("input a\ninput b").check(sweep={"a": range(1000), "b": range(1000)})
