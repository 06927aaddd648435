"""Where a formula is translated: the counterpart of the engine's frames."""

from __future__ import annotations

from collections.abc import Callable, Hashable, Iterator, Mapping
from dataclasses import dataclass, field, replace
from itertools import count
from typing import Literal

from voorschrift.revision.proof.aggregates import INDEX
from voorschrift.revision.proof.inputs import DesignInput
from voorschrift.revision.proof.solver import Deadline
from voorschrift.revision.proof.terms import Real, Term, Truth, all_of, negated, term, truth_if
from voorschrift.revision.proof.values import (
    KINDS,
    Marks,
    Symbolic,
    UnknownCall,
    hash_once,
    is_faulty,
    only_where,
)
from voorschrift_dsl.meaning.forms import Meaning
from voorschrift_dsl.stack import deep
from voorschrift_dsl.tree import syntax as s
from voorschrift_dsl.tree.program import Program, Symbol

_MOST_STEPS = 200_000


class NoProof(Exception):
    """The ruleset as a whole is beyond the translation."""

    def __init__(self, reason: Literal["time", "size", "form", "results"], *names: str) -> None:
        super().__init__(reason, *names)
        self.reason, self.names = reason, names


@dataclass(frozen=True)
class Standin:
    """An unknown function, and what it stands for."""

    name: str
    expr: s.Expr
    program: Program
    call: UnknownCall
    value: Symbolic
    is_outermost: bool  # the engine can compute it for a design
    may_doubt: bool  # it runs a model or an analysis, after which the engine may take a pass back


@dataclass(eq=False)
class Translation:
    """Of one version of a ruleset."""

    program: Program
    side: int
    inputs: Mapping[str, DesignInput]  # by their key in this version
    deadline: Deadline
    # Passed in, so that the modules for single forms need not import the whole.
    translate: Callable[[s.Expr, Setting], Symbolic]
    compute: Callable[[Symbol, Setting], Symbolic]
    standins: list[Standin] = field(default_factory=list)
    _steps: int = 0
    _fingerprints: dict[Symbol, str] = field(default_factory=dict)

    def step(self) -> None:
        self._steps += 1
        if self._steps > _MOST_STEPS:
            raise NoProof("size")
        if self.deadline.is_past():
            raise NoProof("time")

    @deep
    def fingerprint(self, symbol: Symbol) -> str:
        """Of a rule with all that it reads, whatever they are called."""
        if symbol not in self._fingerprints:
            self._fingerprints[symbol] = symbol.name  # a record's name may lead back to it
            self._fingerprints[symbol] = hash_once(Meaning(self.program, self.fingerprint).aspects(symbol))
        return self._fingerprints[symbol]


@dataclass(eq=False)
class Replacements:
    """The values of the rules, outermost or under a `with`."""

    parent: Replacements | None = None
    replaced: Mapping[Symbol, Symbolic] = field(default_factory=dict)
    all_replaced: frozenset[Symbol] = frozenset()
    trail: Hashable = ""
    known: dict[Symbol, Symbolic] = field(default_factory=dict)
    looping: Real | None = None

    def inherits(self, symbol: Symbol) -> bool:
        if symbol in self.all_replaced:
            return symbol not in self.replaced
        return symbol.reads.isdisjoint(self.replaced)


@dataclass(frozen=True)
class Setting:
    translation: Translation
    rules: Replacements = field(default_factory=Replacements)
    local: Mapping[str, Symbolic] = field(default_factory=dict)
    trail: Hashable = ""  # the rule in hand
    turns: Iterator[int] = field(default_factory=count)  # numbers the places in that rule
    looping: Real | None = None  # the list of unknown length whose item is in hand

    @deep
    def translate(self, expr: s.Expr) -> Symbolic:
        return self.translation.translate(expr, self)

    def value(self, symbol: Symbol) -> Symbolic:
        rules = self.rules
        while rules.parent and symbol not in rules.known and rules.inherits(symbol):
            rules = rules.parent
        if symbol not in rules.known:
            rules.known[symbol] = self.translation.compute(symbol, replace(self, rules=rules).of(symbol))
        return rules.known[symbol]

    def of(self, symbol: Symbol) -> Setting:
        """For the formulas of this rule."""
        trail = self.rules.trail, self.translation.fingerprint(symbol)
        return Setting(self.translation, self.rules, {}, trail, looping=self.rules.looping)

    def within(self, source: Real) -> Setting:
        return replace(self, looping=source)

    def naming(self, local: Mapping[str, Symbolic]) -> Setting:
        return replace(self, local={**self.local, **local})

    def replacing(self, values: Mapping[Symbol, Symbolic]) -> Setting:
        every = self.rules.all_replaced.union(values)
        trail = hash_once((self.trail, next(self.turns)))
        return replace(self, rules=Replacements(self.rules, values, every, trail, dict(values), self.looping))

    def accident(self, *about: Truth) -> Term:
        """A truth that depends on what the engine computes from a value that is in fault.

        Nothing is known of it but that it is the same where the rule and all that it reads are the same.
        """
        serials = [x.serial if isinstance(x, Term) else x for x in about]
        name = "accident", hash_once((self.trail, next(self.turns), serials))
        return term("unknown", [] if self.looping is None else [self.looping, INDEX], name)

    def after(self, first: Marks, sound: Marks, faulty: Callable[[str], Truth]) -> Marks:
        """The marks of what is computed from `first`. Where that is in fault, `faulty` gives their kinds."""
        if (fault := is_faulty(first)) is False:
            return sound
        kinds = {kind: truth_if(fault, faulty(kind), sound.get(kind, False)) for kind in KINDS}
        return {kind: x for kind, x in {**kinds, "fault": is_faulty(sound)}.items() if x is not False}

    def after_any(self, first: Marks, sound: Marks) -> Marks:
        return self.after(first, sound, lambda kind: self.accident(is_faulty(first)))

    def branch(self, condition: Symbolic, way: Truth, marks: Marks, forced: Truth = False) -> Marks:
        """Of a branch that is taken `way`. After a fault it is taken by accident, or where it is `forced`."""
        taken = only_where(way, marks)
        if not marks or condition.faulty is False:
            return taken
        anyway = negated(all_of(negated(forced), self.accident(way, condition.faulty)))
        return self.after(condition.marks, taken, lambda kind: all_of(anyway, marks.get(kind, False)))
