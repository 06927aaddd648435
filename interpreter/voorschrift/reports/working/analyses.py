"""A reliability analysis: the probability, beta, and the design point."""

from collections.abc import Callable
from copy import copy

from voorschrift.columns.plain import Value
from voorschrift.reports.document import boxes as b
from voorschrift.reports.document.blocks import Block, Grid, Line, Maths, Paragraph
from voorschrift.reports.document.boxes import Box
from voorschrift.reports.document.formulas import Known, Phrased, Typesetter
from voorschrift.reports.document.names import Names
from voorschrift.reports.document.notation import name_box
from voorschrift.reports.document.values import fields_of, inline
from voorschrift.reports.working.parts import (
    Analysed,
    Aside,
    Working,
)
from voorschrift.reports.working.places import Spot
from voorschrift_dsl.checker.analyses import variables
from voorschrift_dsl.tree import syntax as s
from voorschrift_dsl.tree.types import Quantity


def note_analysis(
    call: s.Call, place: Spot, working: Working, setter: Typesetter, reduced: Callable[[s.Expr, Spot], s.Expr]
) -> None:
    value = place.value(call)
    if not value or not value.value or any(call is other.call for other in working.analyses):
        return
    before = None
    if call.option("observed"):
        unobserved = copy(call)
        unobserved.named = [option for option in call.named if option.name.text != "observed"]
        before = found if (found := place.value(unobserved)) and found.value else None
    working.analyses.append(Analysed(call, value, before))
    parts: list[Box | s.Expr] = [b.glued(b.token("variable", "P"), b.sign("(", 0, 0))]
    parts.append(reduced(call.arguments[0], place))
    if observed := call.option("observed"):
        parts += [b.sign("|", 0.3, 0.3), reduced(observed, place)]
    chance = setter.whole(Phrased(call.span, (*parts, b.sign(")", 0, 0))))
    pf, beta = (Value(value.value[name], "", Quantity()) for name in ("pf", "beta"))
    pf_sign = b.scripted("sub", b.token("variable", "P"), b.upright("f"))
    inverse = s.Call(call.span, s.Name(call.span, "Phi_inv"), [Known(call.span, pf_sign, pf)], [])
    working.asides += [
        Aside(pf_sign, Phrased(call.span, (chance,)), pf),
        Aside(b.token("variable", "β"), s.Unary(call.span, s.Word(call.span, "-"), inverse), beta),
    ]


def analysis_remarks(analysed: Analysed, names: Names) -> list[Line]:
    language, found = names.language, analysed.value.value
    say, beta = language.say, Maths(name_box("beta"))
    method: list[Line] = [f"{say('Method')}: {language.word(found['method'])}"]
    if found["error"]:
        method += [f"; {say('standard error of')} ", beta, f": {language.number(found['error'], 2)}"]
    if analysed.before is None:
        return [method]
    return [[say("Without the observation"), ": ", beta, f" = {language.number(analysed.before)}"], method]


def variables_table(analysed: Analysed, names: Names) -> list[Block]:
    """Each random variable with its influence and its design point."""
    fields, say = fields_of(analysed.value), names.language.say
    if not fields["alpha"].value or not fields["design_point"].value:
        return []
    alphas, points = fields_of(fields["alpha"]), {say("Design point"): fields_of(fields["design_point"])}
    # Only this one lies on the limit state, where a reader can check it.
    if analysed.unobserved and (point := fields_of(analysed.unobserved)["design_point"]).value:
        points[say("Without the observation")] = fields_of(point)
    rows: list[list[Line]] = [
        [
            names.title(symbol) if symbol.label() else "",
            names.short(symbol) if names.has_sign(symbol) or not symbol.label() else "",
            inline(alphas[key], names, 2),
            *(inline(each[key], names) if key in each else "–" for each in points.values()),
        ]
        for key, symbol in variables(analysed.call).items()
        if alphas[key].value is not None
    ]
    head: list[Line] = [say("Variable"), "", Maths(name_box("alpha")), *points]
    blocks: list[Block] = [Grid(head, rows, "values", range(2, len(head)))]
    if analysed.unobserved or fields["error"].value:
        told = say(
            "The design point is at u = −α β. Sampling or an observation may put it off the limit state."
        )
        blocks.append(Paragraph(told, "aside"))
    return blocks if rows else []
