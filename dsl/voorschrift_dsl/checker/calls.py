"""The type of a call: to a built-in function, a declared one or a table."""

from voorschrift_dsl.checker import temperatures
from voorschrift_dsl.checker.builtins import BUILTINS
from voorschrift_dsl.checker.context import Context
from voorschrift_dsl.text.diagnostics import Label
from voorschrift_dsl.text.spelling import listing, suggestion
from voorschrift_dsl.tree import syntax as s
from voorschrift_dsl.tree.types import NEVER, UNKNOWN, ListOf, Record, Type


def arguments_by_name(call: s.Call, parameters: list[s.Parameter]) -> dict[str, s.Expr]:
    placed = {p.name.text: argument for p, argument in zip(parameters, call.arguments, strict=False)}
    return placed | {binding.name.text: binding.value for binding in call.named}


def item_type(call: s.Call) -> Type:
    """Of `each` in its `by`."""
    items = call.arguments[0].type if call.arguments else UNKNOWN
    return items.item if isinstance(items, ListOf) and items.item is not NEVER else UNKNOWN


def call_type(context: Context, call: s.Call) -> Type:
    for argument in [*call.arguments, *(binding.value for binding in call.named)]:
        if argument is call.item_formula:
            context.binding(s.ITEM, item_type(call)).infer(argument)
        else:
            context.infer(argument)
    function = call.function
    if function.kind == "builtin":
        builtin = BUILTINS[function.text]
        if not _names_fit(context, call, [], sorted(builtin.options)):
            return UNKNOWN
        if len(call.arguments) not in builtin.arguments:
            message = f"wrong number of arguments for `{function.text}`"
            return context.error(call.span, message, hint=f"write {builtin.usage}")
        if never := next((argument for argument in call.arguments if argument.type is NEVER), None):
            return context.error(
                never.span, "this is an error whatever the design; put it in a branch of an `if`"
            )
        return builtin.rule(context, call) if temperatures.suits_call(context, call) else UNKNOWN
    if not function.target or not isinstance(callee := function.target.declaration, s.Function | s.Table):
        return UNKNOWN
    _check_arguments(context, call, callee)
    result = function.target.type
    if isinstance(callee, s.Table) and isinstance(result, ListOf) and isinstance(result.item, Record):
        if not callee.parameters:
            return context.error(call.span, "a table without keys is a list; leave out the brackets")
        if callee.across:
            return callee.columns[-1].type
        keys = {parameter.name.text for parameter in callee.parameters}
        return Record({name: slot for name, slot in result.item.fields.items() if name not in keys})
    return result


def _check_arguments(context: Context, call: s.Call, callee: s.Function | s.Table) -> None:
    names = [parameter.name.text for parameter in callee.parameters]
    if not _names_fit(context, call, names[: len(call.arguments)], names):
        return
    arguments = arguments_by_name(call, callee.parameters)
    if len(call.arguments) > len(names) or len(arguments) < len(names):
        message = f"`{call.function.text}` takes {listing([f'`{n}`' for n in names]) or 'no arguments'}"
        context.error(call.span, message, Label(callee.name.span, "declared here"))
        return
    for parameter in callee.parameters:
        name = parameter.name.text
        context.require(arguments.get(name, call), parameter.type, f"`{name}` of `{call.function.text}`")


def _names_fit(context: Context, call: s.Call, taken: list[str], known: list[str]) -> bool:
    for binding in call.named:
        name = binding.name
        if name.text in taken:
            context.error(name.span, f"`{name.text}` is given twice")
            return False
        if name.text not in known:
            message = f"`{call.function.text}` has no argument `{name.text}`"
            context.error(name.span, message, hint=suggestion(name.text, known))
            return False
        taken = [*taken, name.text]
    return True
