"""Who reads whom: the order of checking, cycles, and what a `with` makes stale."""

from graphlib import CycleError, TopologicalSorter

from voorschrift_dsl import limits
from voorschrift_dsl.checker.builtins import BUILTINS
from voorschrift_dsl.stack import deep
from voorschrift_dsl.text.diagnostics import Label
from voorschrift_dsl.tree import syntax as s
from voorschrift_dsl.tree.program import Program, Symbol


def formulas(declaration: s.Declaration) -> list[s.Expr]:
    """The expressions of a declaration that are computed."""
    found = [declaration.attributes.when, declaration.attributes.default, getattr(declaration, "body", None)]
    if isinstance(declaration, s.Example):
        found += [expectation.condition for expectation in declaration.expectations]
    return [expr for expr in found if expr]


@deep
def reads(expr: s.Node) -> frozenset[Symbol]:
    """All that the value of a checked expression can depend on."""
    match expr:
        case s.Name(kind="symbol", target=Symbol() as target):
            return target.reads
        case s.With():
            kept = _reads_but(expr.body, {binding.name.target for binding in expr.bindings})
            return kept.union(*[reads(binding.value) for binding in expr.bindings])
        case s.Solve():
            kept = _reads_but(expr.condition, {expr.variable.target})
            return kept.union(*[reads(part) for part in (expr.lower, expr.upper, expr.within) if part])
    return frozenset().union(*[reads(child) for child in s.children(expr)])


def _reads_but(expr: s.Expr, replaced: set[Symbol | None]) -> frozenset[Symbol]:
    """What is still read once the formulas of `replaced` are out of play."""
    return reads(expr) & _reached(set(_named_in(expr)), replaced)


def _reached(start: set[Symbol], replaced: set[Symbol | None]) -> set[Symbol]:
    reached: set[Symbol] = set()
    waiting = start - replaced
    while waiting:
        reached |= waiting
        waiting = {further for symbol in waiting for further in symbol.mentions} - reached - replaced
    return reached


def correlated_with(variable: Symbol) -> set[Symbol]:
    """The variable, and all that a chain of correlations joins it to."""
    group, waiting = {variable}, [variable]
    while waiting:
        names = [
            name for each in waiting.pop().correlations for name in each.declared(s.Correlation).variables
        ]
        further = {name.target for name in names if name.target} - group
        group |= further
        waiting += further
    return group


def order_symbols(program: Program) -> None:
    mentions = {symbol: _mentions(symbol) for symbol in program.symbols()}
    while True:
        try:
            program.order = list(TopologicalSorter(mentions).static_order())
            break
        except CycleError as error:
            _report_cycle(error.args[1][::-1], mentions, program)
    depths: dict[Symbol, int] = {}
    for symbol in program.order:
        symbol.mentions = frozenset(mentions[symbol])
    # A variable follows all that it is correlated with, once `with` fixes one of those. That is no cycle.
    groups = {symbol: correlated_with(symbol) for symbol in program.order if symbol.correlations}
    for symbol, group in groups.items():
        symbol.mentions = symbol.mentions.union(group - {symbol}, *(mentions[x] for x in group)) - {symbol}
    for symbol in program.order:
        found = {symbol}.union(*(source.reads for source in _sources(symbol)))
        if symbol in groups:
            found |= _reached(set(symbol.mentions), set())
        marks = [_mark(expr, depths, found) for expr in formulas(symbol.declaration)]
        depths[symbol] = max([depth for depth, _ in marks], default=0) + 1
        if depths[symbol] > limits.RULE_DEPTH:
            message = f"this rule builds on others more than {limits.RULE_DEPTH} levels deep"
            program.diagnostics.error(symbol.declaration.name.span, message)
            program.order = []
            return
        symbol.reads = frozenset(found)
        symbol.costly = any(costly for _, costly in marks) or symbol.attributes.costly is not None


def _sources(symbol: Symbol) -> list[Symbol]:
    """What a symbol depends on without naming it."""
    return [symbol.supplier] if symbol.supplier else symbol.correlations


def _mentions(symbol: Symbol) -> dict[Symbol, s.Node]:
    found: dict[Symbol, s.Node] = dict.fromkeys(_sources(symbol), symbol.declaration.name)
    if symbol.named is None:
        symbol.named = {}
        for expr in formulas(symbol.declaration):
            symbol.named = _named_in(expr) | symbol.named
    return symbol.named | found


def _named_in(expr: s.Expr) -> dict[Symbol, s.Node]:
    found: dict[Symbol, s.Node] = {}
    for node in s.walk(expr):
        if isinstance(node, s.Name) and node.kind == "symbol" and node.target:
            found.setdefault(node.target, node)
    return found


def _report_cycle(path: list[Symbol], mentions: dict[Symbol, dict[Symbol, s.Node]], program: Program) -> None:
    ring = path[:-1]
    first = ring.index(min(ring, key=lambda x: (len(x.module.prefix), x.declaration.span.start)))
    ring = ring[first:] + ring[:first]
    places = [mentions[user].pop(used) for user, used in zip(ring, ring[1:] + ring[:1], strict=True)]
    message = f"`{ring[0].name}` depends on itself: {' -> '.join(x.name for x in [*ring, ring[0]])}"
    hint = "to find a value that satisfies an equation, use `solve`"
    program.diagnostics.error(places[0].span, message, *(Label(p.span) for p in places[1:10]), hint=hint)


def _mark(node: s.Node, depths: dict[Symbol, int], found: set[Symbol]) -> tuple[int, bool]:
    """How deep a part is, and whether it is costly. Notes what it reads, and what each `solve` replaces."""
    if isinstance(node, s.Name):
        if node.kind != "symbol" or not node.target:
            return 1, False
        found |= node.target.reads
        node.costly = node.target.costly
        return depths.get(node.target, 0), node.costly
    replaces = isinstance(node, s.With | s.Solve)
    depth, costly = 0, False
    for child in s.children(node):
        below, is_costly = _mark(child, depths, set() if replaces else found)
        depth, costly = max(depth, below), costly or is_costly
    if isinstance(node, s.Call) and node.function.kind == "builtin":
        costly = costly or BUILTINS[node.function.text].costly
    elif isinstance(node, s.Solve) and node.variable.target not in reads(node.condition):
        node.variable.target = None
    if replaces:
        found |= reads(node)
    if isinstance(node, s.Expr):
        node.costly = costly
    return depth + (len(node.loops) if isinstance(node, s.Comprehension) else 1), costly
