"""The designs that get each verdict. It follows `engine/conditions.py` and `engine/results.py`."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from itertools import pairwise

from voorschrift.engine.results import Verdict
from voorschrift.revision.proof import listing
from voorschrift.revision.proof.scopes import NoProof, Setting
from voorschrift.revision.proof.standins import standin
from voorschrift.revision.proof.terms import Truth, Untranslatable, all_of, any_of, negated
from voorschrift.revision.proof.values import (
    LACKS,
    Marks,
    Symbolic,
    all_marks,
    apart_from,
    compared,
    is_faulty,
    mark,
    marked_as,
    only_where,
    united,
)
from voorschrift.revision.proof.vocabulary import may_lie_outside
from voorschrift_dsl.tree import syntax as s
from voorschrift_dsl.tree.program import Symbol
from voorschrift_dsl.tree.types import BOOLEAN


@dataclass(frozen=True)
class Ruling:
    applies: Truth
    holds: Truth
    marks: Marks

    @property
    def is_broken(self) -> Truth:
        """Of no account where it is in fault."""
        return all_of(self.applies, negated(self.holds))


def ruling(symbol: Symbol, setting: Setting) -> Ruling:
    condition, setting = symbol.declared(s.Condition), setting.of(symbol)
    when = setting.translate(condition.attributes.when) if condition.attributes.when else Symbolic(True)
    body = setting.translate(condition.body)
    marks = united(when.marks, setting.after(when.marks, only_where(when.truth, body.marks), lambda _: False))
    each = s.each_item(condition)
    return Ruling(all_of(when.truth, not each or _has_items(each, setting)), body.truth, marks)


def _has_items(each: s.Comprehension, setting: Setting) -> Truth:
    try:
        return listing.is_filled(setting.translate(each))
    except Untranslatable:
        return standin(each, setting, BOOLEAN, "has items").truth


def unmet(setting: Setting, asked: Iterable[Symbol] | None = None) -> Marks:
    """Of the requirements; with `asked`, of those about the inputs of these."""
    program = setting.translation.program
    at_hand = None if asked is None else program.inputs_for(asked).keys()
    marks = []
    for symbol in program.root.of_kind(s.Requirement):
        if at_hand is not None and not program.inputs_for([symbol]).keys() <= at_hand:
            continue
        found, own = ruling(symbol, setting), setting.of(symbol)
        waived = marked_as(found.marks, "absent", *(() if asked is None else ["missing"]))
        broken = all_of(found.is_broken, negated(is_faulty(found.marks)))
        if waived is not False:
            when = symbol.attributes.when
            is_clear = not when or negated(own.translate(when).faulty)
            parts = _demands(symbol.declared(s.Requirement).body, own)
            fails = any_of(*(all_of(negated(part.truth), negated(part.faulty)) for part in parts))
            broken = any_of(broken, all_of(waived, found.applies, is_clear, fails))
            marks.append(only_where(waived, apart_from(found.marks, *LACKS)))
        marks += [only_where(negated(waived), found.marks), mark("error", broken)]
    return united(*marks)


def _demands(body: s.Expr, setting: Setting) -> Iterator[Symbolic]:
    if isinstance(body, s.Binary) and body.operator.text == "and":
        yield from _demands(body.left, setting)
        yield from _demands(body.right, setting)
    elif isinstance(body, s.Relation):
        sides = pairwise(setting.translate(operand) for operand in body.operands)
        for sign, (left, right) in zip(body.operators, sides, strict=True):
            try:
                yield Symbolic(compared(sign.text, left, right), united(left.marks, right.marks))
            except Untranslatable:
                raise NoProof("form", body.span.text) from None
    else:
        yield setting.translate(body)


def _results(setting: Setting) -> Marks:
    """Where nothing is checked, a fault in a result is the design's."""
    root = setting.translation.program.root
    values = [x for x in root.of_kind(s.Input, s.Let) if not x.varies]
    results = [x for x in values if x.attributes.result]
    lets = [x for x in values if isinstance(x.declaration, s.Let)]
    if not results and root.of_kind(s.Scope, s.Requirement) and any(x.costly for x in lets):
        raise NoProof("results", next(x.name for x in lets if x.costly))
    shown = results or [x for x in lets if not x.costly]
    return united(*(apart_from(all_marks(setting.value(x), x.type), "absent", "empty") for x in shown))


def verdicts(setting: Setting, of_design: Marks) -> dict[Verdict, Truth]:
    root = setting.translation.program.root
    checks, scopes = ([ruling(x, setting) for x in root.of_kind(kind)] for kind in (s.Check, s.Scope))
    marks = united(
        of_design, unmet(setting), *(x.marks for x in checks + scopes), {} if checks else _results(setting)
    )
    sound, fails = negated(is_faulty(marks)), any_of(*(check.is_broken for check in checks))
    unchecked = bool(checks) and negated(any_of(*(check.applies for check in checks)))
    noticed = marked_as(marks if may_lie_outside(setting.translation.program) else of_design, "outside")
    outside = any_of(unchecked, noticed, *(scope.is_broken for scope in scopes))
    return {
        "pass": all_of(sound, negated(fails), negated(outside)),
        "fail": all_of(sound, fails),
        "out_of_scope": all_of(sound, negated(fails), outside),
        "error": negated(sound),
    }
