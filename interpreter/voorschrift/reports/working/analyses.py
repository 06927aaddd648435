"""A reliability analysis as its two lines: the probability, and beta."""

from collections.abc import Callable
from copy import copy

from voorschrift.columns.plain import Value
from voorschrift.reports.document import boxes as b
from voorschrift.reports.document.boxes import Box
from voorschrift.reports.document.formulas import Known, Phrased, Typesetter
from voorschrift.reports.working.parts import (
    Analysed,
    Aside,
    Working,
)
from voorschrift.reports.working.places import Spot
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
        before = found.value["beta"] if (found := place.value(unobserved)) and found.value else None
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
