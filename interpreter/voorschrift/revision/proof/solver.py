"""Putting a question to z3."""

import time
from collections.abc import Callable, Collection, Hashable, Iterable, Iterator
from contextlib import suppress
from dataclasses import dataclass, field
from fractions import Fraction
from functools import reduce
from itertools import combinations
from typing import Any, Literal, TypeAlias

from voorschrift.revision.proof import algebra
from voorschrift.revision.proof.aggregates import aggregate_facts, is_place
from voorschrift.revision.proof.functions import facts
from voorschrift.revision.proof.terms import (
    Real,
    Term,
    Truth,
    below,
)
from voorschrift_dsl.stack import deep

Solution: TypeAlias = dict[Term, Fraction | bool]

# Work is counted in z3's own steps, so that a busy machine gives the same answer. A million take up to 1 s.
GLANCE, QUICK, THOROUGH = 20_000, 150_000, 700_000
_MOST_CALLS = 24  # of one function, that are held against each other


@dataclass(frozen=True)
class Reply:
    status: Literal["possible", "impossible", "unknown"]
    solution: Solution = field(default_factory=dict)


class Deadline:
    def __init__(self, seconds: float, clock: Callable[[], float] = time.monotonic) -> None:
        self.seconds, self.was_met = seconds, False
        self._clock, self._started = clock, clock()

    @property
    def left(self) -> float:
        return self.seconds - self._elapsed()

    def _elapsed(self) -> float:
        return self._clock() - self._started

    def is_past(self) -> bool:
        self.was_met = self.was_met or self.left <= 0
        return self.was_met


def ask(goal: Truth, deadline: Deadline, effort: int = QUICK, loose: Collection[Term] = ()) -> Reply:
    """Whether the goal can hold. The terms in `loose` may then have any value within their bounds."""
    if isinstance(goal, bool):
        return Reply("possible" if goal else "impossible")
    if deadline.is_past():
        return Reply("unknown")
    import z3  # slow to import, and many a question is settled without it

    terms, script = _script(goal, frozenset(loose))
    # The first is the better at many cases, the second at polynomials.
    for tactic in ("smt", "qfnra-nlsat"):
        solver, status = _solved(script, tactic, effort, deadline)
        if status == z3.unsat:
            return Reply("impossible")
        if status == z3.sat:
            model = solver.model()
            variables = [each for each in terms if each.operator == "variable"]
            named = [(z3.Bool if x.bounds is None else z3.Real)(_name(x), solver.ctx) for x in variables]
            values = [_plain(model.eval(name, model_completion=True)) for name in named]
            return Reply("possible", {x: y for x, y in zip(variables, values, strict=True) if y is not None})
        if deadline.is_past():
            break
    return Reply("unknown")


def _solved(script: str, tactic: str, effort: int, deadline: Deadline) -> tuple[Any, Any]:
    """z3 does not count all of its work, so it also gets a time: more of it if the processor was shared."""
    import z3

    allowed = seconds = 1 + effort / 100_000
    while True:
        context = z3.Context()
        steps = [z3.Tactic(name, context) for name in ("simplify", "propagate-values", tactic)]
        solver = z3.Then(*steps, ctx=context).solver()
        solver.set(rlimit=effort, timeout=max(1, int(1000 * min(deadline.left, seconds))))
        solver.from_string(script)
        started, worked = time.monotonic(), time.process_time()
        status = solver.check()
        was_starved = (
            time.monotonic() - started > 0.9 * seconds and time.process_time() - worked < allowed / 2
        )
        if status != z3.unknown or not was_starved or deadline.is_past():
            return solver, status
        seconds *= 3


def _plain(value: Any) -> Fraction | bool | None:
    if value.sort().name() == "Bool":
        return bool(value.sexpr() == "true")
    number = value.approx(20) if hasattr(value, "approx") else value
    return Fraction(number.as_fraction()) if hasattr(number, "as_fraction") else None


def _script(goal: Term, loose: frozenset[Term]) -> tuple[list[Term], str]:
    claims = [goal, *_facts_of_lists([x for x in below(goal, stop=loose) if x not in loose])]
    calls = _calls(x for x in below(*claims, stop=loose) if x not in loose)
    for group in (x for x in calls if x[0].operator == "function" and len(x) <= _MOST_CALLS):
        with suppress(ArithmeticError):
            claims += facts(group, with_roots=not loose)
    claims = [claim for claim in claims if claim is not True]
    terms = below(*claims, stop=loose)
    lines = [line for each in terms for line in _declaration(each, loose)]
    lines += _congruences([group for group in calls if group[0].operator == "unknown"])
    return terms, "\n".join([*lines, *(f"(assert {_name(claim)})" for claim in claims)])


def _calls(terms: Iterable[Term]) -> list[list[Term]]:
    """By the function that they call. Nothing hangs on whether two places in a list are one."""
    calls: dict[Hashable, list[Term]] = {}
    for each in terms:
        if each.operator == "function" or (each.operator == "unknown" and not any(map(is_place, each.parts))):
            calls.setdefault(each.detail, []).append(each)
    return list(calls.values())


def _facts_of_lists(terms: list[Term]) -> Iterator[Truth]:
    with suppress(ArithmeticError):  # fewer facts only prove less
        yield from aggregate_facts(terms)


def _congruences(calls: list[list[Term]]) -> Iterator[str]:
    """An unknown function gives the same for the same arguments."""
    results: dict[tuple[tuple[Any, ...], tuple[Any, ...]], list[str]] = {}
    for group in (x for x in calls if len(x) <= _MOST_CALLS):
        for one, other in combinations(group, 2):
            results.setdefault((one.parts, other.parts), []).append(f"(= {_name(one)} {_name(other)})")
    for arguments, equations in results.items():
        pairs = [(a, b) for a, b in zip(*arguments, strict=True) if a != b]
        if all(
            (isinstance(a, Term) or isinstance(b, Term)) and _is_finite(a) and _is_finite(b) for a, b in pairs
        ):
            same = " ".join(f"(= {_name(a)} {_name(b)})" for a, b in pairs)
            yield f"(assert (=> (and true {same}) (and true {' '.join(equations)})))"


def _is_finite(part: Truth | Real) -> bool:
    return isinstance(part, bool) or not algebra.has_infinity(part)


def _name(part: Truth | Real) -> str:
    if isinstance(part, Term):
        return f"t{part.serial}"
    if isinstance(part, bool):
        return "true" if part else "false"
    assert isinstance(part, Fraction)
    size = f"(/ {abs(part.numerator)}.0 {part.denominator}.0)"
    return f"(- {size})" if part < 0 else size


def _declaration(each: Term, loose: frozenset[Term]) -> Iterator[str]:
    name, sort = _name(each), "Bool" if each.bounds is None else "Real"
    if each.has_infinity:
        return  # only an unknown function reads it, and the solver does not see that
    if each in loose or each.operator in ("variable", "unknown", "function", "over"):
        yield f"(declare-const {name} {sort})"
        for sign, bound in zip((">=", "<="), each.bounds or (), strict=False):
            if isinstance(bound, Fraction):
                yield f"(assert ({sign} {name} {_name(bound)}))"
        return
    if each.operator == "product":
        yield from _product(each, loose)
        return
    yield f"(define-fun {name} () {sort} {_formula(each)})"


def _formula(each: Term) -> str:
    parts = [_name(part) for part in each.parts]
    match each.operator:
        case "<=0" | "=0":
            return f"({each.operator[:-1]} {parts[0]} 0.0)"
        case "sum":
            shares = (
                f"(* {_name(share)} {part})" for share, part in zip(each.detail[1:], parts, strict=True)
            )
            return f"(+ {_name(each.detail[0])} {' '.join(shares)})"
        case "max":
            return reduce(lambda most, x: f"(let ((most {most})) (ite (<= most {x}) {x} most))", parts)
        case "floor":
            return f"(to_real (to_int {parts[0]}))"
    return f"({'ite' if each.operator == 'if' else each.operator} {' '.join(parts)})"


def _product(each: Term, loose: frozenset[Term]) -> Iterator[str]:
    """A quotient is the number that gives the numerator when it is multiplied back."""
    name, powers = _name(each), dict(zip(each.parts, each.detail, strict=True))
    picks = (part for part, power in powers.items() if part.cases and power == 1)
    pick = next((x for x in picks if loose.isdisjoint(y for y in below(x) if y.cases)), None)
    over, under = (
        " ".join(["1.0", *(_name(x) for x, n in powers.items() if x is not pick for _ in range(sign * n))])
        for sign in (1, -1)
    )
    rest = f"(* 1.0 {over})"
    if min(each.detail) < 0:
        yield f"(declare-const {name}q Real)"
        zeros = " ".join(f"(= {_name(part)} 0.0)" for part, power in powers.items() if power < 0)
        yield f"(assert (or {zeros} (= (* {name}q {under}) {rest})))"
        rest = f"{name}q"
    yield f"(define-fun {name} () Real {_each_case(pick, rest) if pick else rest})"


@deep
def _each_case(pick: Real, factor: str) -> str:
    if not isinstance(pick, Term):
        return f"(* {_name(pick)} {factor})"
    condition, *ways = pick.parts
    return f"(ite {_name(condition)} {' '.join(_each_case(way, factor) for way in ways)})"
