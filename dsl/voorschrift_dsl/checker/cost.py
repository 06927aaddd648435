"""Estimates how many steps a rule takes, so that one which would run for years is refused at load."""

from voorschrift_dsl import limits
from voorschrift_dsl.checker.analyses import is_analysis
from voorschrift_dsl.checker.dependencies import formulas, reads
from voorschrift_dsl.stack import deep
from voorschrift_dsl.text.diagnostics import Diagnostics
from voorschrift_dsl.tree import syntax as s
from voorschrift_dsl.tree.program import Symbol

_ITERATIONS = 10  # about the least that a `solve` or an analysis takes


def estimate_steps(in_order: list[Symbol], diagnostics: Diagnostics) -> None:
    for symbol in in_order:
        symbol.steps = sum(_steps(expr) for expr in formulas(symbol.declaration))
        if symbol.steps > limits.RULE_STEPS:
            message = f"this rule would take more than the limit of {limits.RULE_STEPS:,} steps"
            hint = "each call, `with` and `solve` computes all that is below it again; a `let` does so once"
            diagnostics.error(symbol.declaration.name.span, message, hint=hint)
            return


@deep
def _steps(node: s.Node) -> int:
    if not (parts := s.children(node)):
        return 1
    steps = 1 + sum([_steps(child) for child in parts])
    match node:
        case s.Call(function=s.Name(target=Symbol() as function)):
            steps += function.steps
        case s.Call() if is_analysis(node):
            steps = _ITERATIONS * (steps + sum(symbol.steps for symbol in reads(node) if symbol.varies))
        case s.With():
            steps += _again(node.body, {binding.name.target for binding in node.bindings})
        case s.Solve():
            steps = _ITERATIONS * (steps + _again(node.condition, {node.variable.target}))
    if isinstance(node, s.Expr):
        node.steps = steps
    return steps


def _again(body: s.Expr, replaced: set[Symbol | None]) -> int:
    stale = (symbol for symbol in reads(body) - replaced if not symbol.reads.isdisjoint(replaced))
    return sum(symbol.steps for symbol in stale if not isinstance(symbol.declaration, s.Function))
