"""`with`: the frame in which some names have another value."""

from voorschrift.engine.conform import evaluate_as
from voorschrift.engine.frame import Frame, Steady
from voorschrift_dsl.tree import syntax as s


def frame_with(expr: s.With, frame: Frame) -> Frame:
    targets = [(binding.name.target, binding.value) for binding in expr.bindings]
    inner = frame.inner(replaced={x: evaluate_as(value, x.type, frame) for x, value in targets if x})
    if frame.steady and not any(value.varies for _, value in targets):
        outer = frame.steady.frame
        if expr not in outer.steady_withs:
            outer.steady_withs[expr] = frame_with(expr, outer)
        inner.steady = Steady(outer.steady_withs[expr], frame.steady.rows)
    return inner
