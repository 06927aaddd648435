"""The types of the built-in functions that reorder, group or accumulate a list, and of their `by`."""

from voorschrift_dsl.checker.context import Context
from voorschrift_dsl.checker.signature import Builtin
from voorschrift_dsl.text.spelling import listing, suggestion
from voorschrift_dsl.tree import syntax as s
from voorschrift_dsl.tree.types import (
    BOOLEAN,
    NEVER,
    TEXT,
    UNKNOWN,
    Choice,
    ListOf,
    Quantity,
    Record,
    Type,
    describe,
    record_of,
)

BY = frozenset(["by"])


def numbers_in_list(context: Context, call: s.Call) -> Type:
    item = context.item(call.arguments[0], f"`{call.function.text}`")
    if item is UNKNOWN or isinstance(item, Quantity):
        return item
    message = f"`{call.function.text}` needs a list of numbers, not {describe(ListOf(item))}"
    return context.error(call.arguments[0].span, message)


def _item_and_key(context: Context, call: s.Call) -> tuple[Type, Type]:
    """Without `by`, an item is its own key."""
    item, by = context.item(call.arguments[0], f"`{call.function.text}`"), call.option("by")
    if item is NEVER:
        item = context.error(call.arguments[0].span, "this list is always empty")
    if by is None or item is UNKNOWN:
        return item, item
    fields = item.fields if isinstance(item, Record) else {}
    if call.item_formula:
        _check_reads_item(context, by, list(fields))
    elif isinstance(by, s.Name) and by.text in fields:
        by.type = fields[by.text].type
    elif isinstance(by, s.Name):
        hint = suggestion(by.text, fields) or f"`by` takes a field, or a formula of `{s.ITEM}`"
        return item, context.error(by.span, f"{describe(item)} has no field `{by.text}`", hint=hint)
    return item, by.type


def _check_reads_item(context: Context, by: s.Expr, fields: list[str]) -> None:
    names = [node for node in s.walk(by) if isinstance(node, s.Name)]
    if not any(name.kind == "local" and name.text == s.ITEM for name in names):
        field = next((f".{name.text}" for name in names if name.text in fields), "")
        hint = f"in `by`, the item is called `{s.ITEM}`: write `{s.ITEM}{field}`"
        context.error(by.span, "this is the same for every item", hint=hint)
    elif s.ITEM in context.local:
        message = f"`{s.ITEM}` is the item in `by`, but also a name from the formula round it"
        context.error(by.span, message, hint="give the outer one another name")


def ordered_item(context: Context, call: s.Call) -> Type:
    """The item of a list that is put in order by a number."""
    item, key = _item_and_key(context, call)
    if key is UNKNOWN or isinstance(key, Quantity):
        return item
    by = call.option("by")
    hint = (
        f"add `by =` with one of {listing(list(key.fields))}" if isinstance(key, Record) and not by else None
    )
    message = f"`{call.function.text}` goes by a number, not by {describe(key)}"
    return context.error((by or call.arguments[0]).span, message, hint=hint)


def _has_equality(type_: Type) -> bool:
    if isinstance(type_, Record):
        return all(_has_equality(slot.type) for slot in type_.fields.values())
    return isinstance(type_, Quantity | Choice) or type_ in (BOOLEAN, TEXT, UNKNOWN)


def _compared_item_and_key(context: Context, call: s.Call) -> tuple[Type, Type]:
    item, key = _item_and_key(context, call)
    if not _has_equality(key):
        message = f"`{call.function.text}` cannot tell whether {describe(key)} equals another"
        hint = "go `by` a number, a text, a member, a boolean or a record of those"
        key = context.error((call.option("by") or call.arguments[0]).span, message, hint=hint)
    return item, key


def _distinct(context: Context, call: s.Call) -> Type:
    return ListOf(_compared_item_and_key(context, call)[0])


def _group(context: Context, call: s.Call) -> Type:
    item, key = _compared_item_and_key(context, call)
    return ListOf(record_of({"key": key, "items": ListOf(item)}))


def _one_of_each(context: Context, call: s.Call) -> Type:
    item = context.item(call.arguments[0], "`one_of_each`")
    if item is UNKNOWN or isinstance(item, ListOf):
        return ListOf(item)
    message = f"`one_of_each` needs a list of lists, not {describe(ListOf(item))}"
    return context.error(call.arguments[0].span, message)


LIST_FUNCTIONS: dict[str, Builtin] = {
    **{
        name: Builtin(lambda context, call: ListOf(numbers_in_list(context, call)), f"{name}(list)")
        for name in ("running_sum", "running_min", "running_max")
    },
    "reverse": Builtin(
        lambda context, call: ListOf(context.item(call.arguments[0], "`reverse`")), "reverse(list)"
    ),
    "sort": Builtin(
        lambda context, call: ListOf(ordered_item(context, call)),
        "sort(list, by = key)",
        options=BY,
        words=BY,
    ),
    "distinct": Builtin(_distinct, "distinct(list, by = key)", options=BY, words=BY),
    "group": Builtin(_group, "group(list, by = key)", options=BY, words=BY),
    "one_of_each": Builtin(_one_of_each, "one_of_each(lists)"),
}
