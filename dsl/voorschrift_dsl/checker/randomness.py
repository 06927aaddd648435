"""Works out what is random, and keeps that out of checks and all else that needs one value."""

from voorschrift_dsl.checker.analyses import is_analysis, subjects
from voorschrift_dsl.checker.context import Context
from voorschrift_dsl.checker.dependencies import formulas
from voorschrift_dsl.checker.distributions import distribution_arguments, is_discrete, is_distribution
from voorschrift_dsl.stack import deep
from voorschrift_dsl.text.spelling import listing
from voorschrift_dsl.tree import syntax as s
from voorschrift_dsl.tree.literals import rational
from voorschrift_dsl.tree.program import Symbol
from voorschrift_dsl.tree.types import NUMBER, UNKNOWN, ListOf, Quantity, describe

_MAY_BE_RANDOM = (s.Let, s.Function, s.Random)
_Seen = dict[tuple[Symbol, frozenset[Symbol | None]], frozenset[Symbol]]


def mark_randomness(symbol: Symbol, context: Context) -> None:
    declaration = symbol.declaration
    own = formulas(declaration)
    reads_random = any(each.varies for each in symbol.mentions)
    varies = frozenset().union(*[_mark(expr, context) for expr in own if reads_random])
    drawn = _drawn(declaration.body, context, whole=True) if isinstance(declaration, s.Random) else []
    for node in (node for expr in own for node in s.walk(expr)):
        if is_distribution(node) and node not in drawn:
            context.error(node.span, "a distribution stands only after `random NAME ~`")
    if isinstance(declaration, _MAY_BE_RANDOM) and not declaration.attributes.result:
        symbol.varies = varies | ({symbol} if isinstance(declaration, s.Random) else set())
        return
    role = {
        "input": "a default",
        "let": "a result",
        "example": "an example",
        "correlate": "a correlation",
        "require": "a requirement",
        "unchecked": "a condition",
    }
    for expr in own:
        _keep_fixed(expr, role.get(declaration.keyword, f"a {declaration.keyword}"), context)


def _keep_fixed(expr: s.Expr, role: str, context: Context) -> None:
    if not expr.varies:
        return
    names = [node for node in s.walk(expr) if isinstance(node, s.Name) and node.varies & expr.varies]
    inside = [call.span for call in s.walk(expr) if is_analysis(call)]
    place = next((name for name in names if not any(span.holds(name.span) for span in inside)), expr)
    causes = listing(sorted(f"`{symbol.name}`" for symbol in expr.varies), most=4)
    hint = "a random value gives a fixed one only through `reliability`, `mean` or `quantile`"
    context.error(place.span, f"{role} cannot be random, but this one depends on {causes}", hint=hint)


@deep
def _mark(node: s.Node, context: Context) -> frozenset[Symbol]:
    varies = frozenset().union(*[_mark(child, context) for child in s.children(node)])
    if isinstance(node, s.Name) and node.kind == "symbol" and node.target:
        varies = node.target.varies
    elif isinstance(node, s.With | s.Solve) and varies:
        varies &= _left_random(node, frozenset(), {})
    elif isinstance(node, s.Call) and is_analysis(node):
        for argument in [*node.arguments, *(binding.value for binding in node.named)]:
            if argument not in subjects(node):
                _keep_fixed(argument, "a setting of an analysis", context)
        varies = frozenset()
    if isinstance(node, s.Expr):
        node.varies = varies
    return varies


def _left_random(node: s.Node, replaced: frozenset[Symbol | None], seen: _Seen) -> frozenset[Symbol]:
    """The variables that reach a value by a way that no analysis and no replaced name cuts off."""
    if isinstance(node, s.With):
        inner = replaced | {binding.name.target for binding in node.bindings}
        parts = [(node.body, inner), *((binding.value, replaced) for binding in node.bindings)]
    elif isinstance(node, s.Solve):
        parts = [(part, replaced) for part in (node.lower, node.upper, node.within) if part]
        parts.append((node.condition, replaced | {node.variable.target}))
    elif isinstance(node, s.Name) and node.kind == "symbol" and (symbol := node.target):
        if symbol in replaced:
            return frozenset()
        replaced &= symbol.reads
        if not symbol.varies or not replaced:
            return symbol.varies
        if (symbol, replaced) not in seen:
            # A cycle is an error already, and must not be followed.
            seen[symbol, replaced] = frozenset()
            below = [_left_random(expr, replaced, seen) for expr in formulas(symbol.declaration)]
            seen[symbol, replaced] = (symbol.varies & {symbol}).union(*below)
        return seen[symbol, replaced]
    else:
        below = [] if is_analysis(node) else [_left_random(x, replaced, seen) for x in s.children(node)]
        return frozenset().union(*below)
    return frozenset().union(*[_left_random(part, fixed, seen) for part, fixed in parts])


def _drawn(expr: s.Expr, context: Context, *, whole: bool = False) -> list[s.Expr]:
    """The distributions that give a random variable its value."""
    match expr:
        case s.If():
            return _drawn(expr.then, context) + _drawn(expr.otherwise, context)
        case s.Where():
            return _drawn(expr.body, context)
        case s.Comprehension() if whole:
            for part in [part for loop in expr.loops for part in (loop.items, loop.condition) if part]:
                _keep_fixed(part, "the list that variables are drawn for", context)
            return _drawn(expr.item, context)
        case s.Call() if is_distribution(expr):
            inner = distribution_arguments(expr).get("dist")
            return [expr, *(_drawn(inner, context) if inner and is_distribution(inner) else [])]
        case s.Call(function=s.Name(kind="unknown")) | s.Call(function=s.Name(kind="builtin", text="error")):
            return []
    context.error(expr.span, "expected a distribution, such as `normal(mean = 1, sd = 0.1)`")
    return [node for node in s.walk(expr) if isinstance(node, s.Call)]


def check_random_type(symbol: Symbol, context: Context) -> None:
    declaration = symbol.declared(s.Random)
    drawn = symbol.type.item if isinstance(symbol.type, ListOf) else symbol.type
    if not isinstance(drawn, Quantity) and drawn is not UNKNOWN:
        message = f"a random variable is a number or a list of numbers, not {describe(symbol.type)}"
        symbol.type = context.error(declaration.name.span, message)


def check_correlation(correlation: s.Correlation, context: Context) -> None:
    first, second = (name.target for name in correlation.variables)
    is_list = isinstance(context.infer(correlation.body), ListOf)
    if is_list and first is second:
        context.require(correlation.body, ListOf(ListOf(NUMBER)), "a matrix of correlations")
    else:
        context.require(correlation.body, NUMBER, "a correlation")
    if (coefficient := rational(correlation.body)) is not None and not -1 <= coefficient <= 1:
        context.error(correlation.body.span, "a correlation lies between -1 and 1")


def check_correlated(symbol: Symbol, context: Context) -> None:
    """What a correlation asks of this variable."""
    partners = []
    for correlation in (each.declared(s.Correlation) for each in symbol.correlations):
        own, other = sorted(correlation.variables, key=lambda name: name.target is not symbol)
        alone = other.target is symbol and isinstance(symbol.type, Quantity)
        if alone or (other.target and other.target in partners):
            message = "a correlation joins two different variables or the items of one list, once"
            context.error(correlation.name.span, message)
        partners.append(other.target)
        if correlation.kind.text == "pearson" and is_discrete(symbol.declared(s.Random).body):
            context.error(own.span, "a discrete variable takes no Pearson correlation", hint="write `copula`")
        elif correlation.kind.text == "pearson" and symbol.varies - {symbol}:
            hint = "write `copula`"
            context.error(own.span, "a Pearson correlation needs parameters that are not random", hint=hint)
