"""`with`: the frame in which some names have another value."""

from voorschrift.engine.conform import evaluate_declared
from voorschrift.engine.frame import Frame, Steady
from voorschrift_dsl.tree import syntax as s


def frame_with(expr: s.With, frame: Frame) -> Frame:
    targets = [(binding.name.target, binding.value) for binding in expr.bindings]
    inner = frame.inner(
        replaced={x: evaluate_declared(value, x.declaration, x.type, frame) for x, value in targets if x}
    )
    if frame.steady and not any(value.varies for _, value in targets):
        outer = frame.steady.frame
        if expr not in outer.steady_withs:
            outer.steady_withs[expr] = frame_with(expr, outer)
        inner.steady = Steady(outer.steady_withs[expr], frame.steady.rows)
    if any(x and x.correlations and not value.varies for x, value in targets):
        return _followed(inner)
    return inner


def _followed(inner: Frame) -> Frame:
    """Outside an analysis there is nothing to redraw: one that starts here will see what is fixed."""
    around: Frame | None = inner
    while around and not around.follow:
        around = around.parent
    return around.follow(inner) if around and around.follow else inner
