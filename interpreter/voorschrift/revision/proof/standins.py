"""An expression that is not translated is an unknown function of the values that it reads.

The function is named after the form of the expression, so it is the same in both versions where that form is,
whatever became of the rules that give its arguments.
"""

from collections.abc import Hashable, Iterable

from voorschrift.revision.proof.reading import is_given, supplied
from voorschrift.revision.proof.scopes import Setting, Standin
from voorschrift.revision.proof.terms import negated
from voorschrift.revision.proof.values import (
    Symbolic,
    UnknownCall,
    all_marks,
    hash_once,
    is_faulty,
    only_where,
    type_shape,
    united,
)
from voorschrift_dsl.checker.analyses import is_analysis
from voorschrift_dsl.checker.dependencies import formulas
from voorschrift_dsl.meaning.forms import Meaning
from voorschrift_dsl.tree import syntax as s
from voorschrift_dsl.tree.program import Symbol
from voorschrift_dsl.tree.types import Quantity, Type


def standin(expr: s.Expr, setting: Setting, type_: Type | None = None, role: str = "") -> Symbolic:
    """With a `type_` and a `role`, it stands for something else that follows from the expression."""
    written_out = _written_out(expr, setting)
    names = (node.text for node in s.walk(expr) if isinstance(node, s.Name) and node.kind == "local")
    local = tuple(dict.fromkeys(name for name in names if name in setting.local))
    met: list[Symbol] = []

    def number(symbol: Symbol) -> str:
        if symbol not in met:
            met.append(symbol)
        return f"#{met.index(symbol)}"

    meaning = Meaning(setting.translation.program, number)
    shape: list[Hashable] = [role, meaning.formula(expr, local), _beyond_meaning([expr])]
    arguments = [setting.local[name] for name in local]
    for symbol in met:  # which grows on the way
        declaration, is_replaced = symbol.declaration, symbol in setting.rules.all_replaced
        if is_written_out := symbol in written_out or not isinstance(declaration, s.Input | s.Let):
            shape += [(*meaning.aspects(symbol).items(),), _beyond_meaning(formulas(declaration))]
            shape += [(*map(number, symbol.correlations), isinstance(declaration, s.Random) and symbol.name)]
            if isinstance(declaration, s.Input) and not symbol.supplier:
                arguments.append(supplied(symbol, setting))
        if is_replaced or not is_written_out:
            arguments.append(setting.value(symbol))
            if isinstance(declaration, s.Input) and declaration.attributes.default:
                arguments.append(Symbolic(is_given(symbol, setting)))
        shape.append((is_replaced and is_written_out, is_written_out, _shape_of(symbol.type)))
    named = _named([expr]).union(*(symbol.mentions for symbol in written_out))
    built_in = {read for symbol in named if symbol.module.is_prelude for read in symbol.reads}
    models = sorted({symbol.module.name for symbol in built_in if symbol.declaration.native})
    call = UnknownCall(hash_once((shape, models, _shape_of(type_ or expr.type))), arguments)
    value = call.value(type_ or expr.type)
    _note(
        expr,
        call,
        value,
        setting,
        is_plain=not (local or role),
        may_doubt=bool(models) or any(x.varies for x in written_out),
    )
    return value


def model_call(call: s.Call, function: Symbol, arguments: dict[str, Symbolic], setting: Setting) -> Symbolic:
    """A model sees only sound arguments, and adds to their marks."""
    parameters = function.declared(s.Function).parameters
    marks = united(*(all_marks(arguments[x.name.text], x.type) for x in parameters))
    bare = [Symbolic(argument.data) for argument in arguments.values()]
    unknown = UnknownCall((function.module.name, function.name), bare)
    result = unknown.value(function.type)
    _note(call, unknown, result, setting, is_plain=not setting.local, may_doubt=True)
    own = only_where(negated(is_faulty(marks)), result.marks)
    return Symbolic(result.data, {**united(marks, own), "fault": is_faulty(united(marks, result.marks))})


def _note(
    expr: s.Expr, call: UnknownCall, value: Symbolic, setting: Setting, *, is_plain: bool, may_doubt: bool
) -> None:
    translation = setting.translation
    rule = translation.program.rule_at(expr.span)
    name = rule.name if rule else expr.span.text
    if isinstance(expr, s.Solve):
        name = f"solve {expr.variable.text}"
    elif isinstance(expr, s.Call) and (expr.function.target or is_analysis(expr)):
        name = expr.function.text
    is_outermost = is_plain and not setting.rules.parent
    translation.standins.append(
        Standin(name, expr, translation.program, call, value, is_outermost, may_doubt)
    )


def _shape_of(type_: Type) -> Hashable:
    """The unit in which a number is shown does nothing to it."""
    return None if isinstance(type_, Quantity) else type_shape(type_)


def _beyond_meaning(exprs: Iterable[s.Expr]) -> Hashable:
    """What the checker derives from declared units, and the engine acts on."""
    found: list[Hashable] = []
    for node in (node for expr in exprs for node in s.walk(expr)):
        if isinstance(node, s.Expr) and node.guard:
            found.append((node.guard.limit, node.span.text))
        if isinstance(node, s.Expr) and node.narrowed:
            found.append((type_shape(node.type), node.span.text))
        if isinstance(node, s.Call) and node.function.text == "text":
            found += [x.type.unit.text for x in node.arguments if isinstance(x.type, Quantity)]
    return tuple(found)


def _named(exprs: Iterable[s.Expr]) -> set[Symbol]:
    return {node.target for x in exprs for node in s.walk(x) if isinstance(node, s.Name) and node.target}


def _written_out(expr: s.Expr, setting: Setting) -> set[Symbol]:
    """The rules that have no one value here: they are called, are random, or read what is replaced within."""
    found: set[Symbol] = set()
    near, replaced = _named([expr]), _replaced_in([expr])
    while more := {symbol for symbol in near - found if _has_no_one_value(symbol, replaced, setting)}:
        found |= more
        near = near.union(*(x.mentions for x in more), *(x.correlations for x in more))
        replaced |= _replaced_in(formula for x in more for formula in formulas(x.declaration))
    return found


def _replaced_in(exprs: Iterable[s.Expr]) -> set[Symbol | None]:
    nodes = [node for expr in exprs for node in s.walk(expr)]
    names = [binding.name for node in nodes if isinstance(node, s.With) for binding in node.bindings]
    return {name.target for name in names + [node.variable for node in nodes if isinstance(node, s.Solve)]}


def _has_no_one_value(symbol: Symbol, replaced: set[Symbol | None], setting: Setting) -> bool:
    if not isinstance(symbol.declaration, s.Input | s.Let):
        return True
    if symbol in setting.rules.all_replaced:
        return False
    return bool(symbol.varies) or any(read in replaced for read in symbol.reads if read is not symbol)
