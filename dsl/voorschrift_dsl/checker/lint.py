"""What is allowed in a ruleset, but likely a slip."""

import re
from collections.abc import Iterator

from voorschrift_dsl.text.diagnostics import Diagnostics, Label
from voorschrift_dsl.tree import syntax as s
from voorschrift_dsl.tree.program import Module, Program, Symbol
from voorschrift_dsl.tree.types import Choice

_ENDS_IN_THEMSELVES = (s.Condition, s.Unchecked, s.Correlation, s.Trial, s.Unparsed)
_EASILY_DROPPED: dict[str, tuple[type[s.Declaration], ...]] = {
    "when": (s.Condition, s.Property, s.Unchecked),
    "range": (s.Input,),
    "default": (s.Input,),
    "result": (s.Input, s.Let),
}
_HINTS = {
    s.Let.keyword: "remove it, or mark it `result`",
    s.Input.keyword: "remove it, or make it `optional` with a `note` that says why designs may give it",
    s.Function.keyword: "remove it, or call it in an example",
    s.Table.keyword: "remove it, or read it in an example",
}


def warnings(program: Program) -> Diagnostics:
    """For the ruleset's own file. `program` may hold errors, as `loader.analyse` gives it."""
    found, root = Diagnostics(), program.root
    own = [symbol for symbol in root.symbols.values() if symbol.declaration.span.source is root.source]
    found += [slip for slip in program.slips.in_reading_order() if slip.span.source is root.source]
    for symbol in own:
        if isinstance(symbol.declaration, s.Check) and not symbol.attributes.ref:
            hint = 'add a line such as `ref SOURCE "(6.10)"`'
            found.warning(symbol.declaration.name.span, f"check `{symbol.name}` has no citation", hint=hint)
        _warn_of_dropped(symbol.declaration, found)
    if program.diagnostics.errors:
        return found  # what does not parse may be the very user of a name
    used = set(_used(root))
    for symbol in own:
        if symbol not in used and not _is_an_end(symbol):
            keyword = symbol.declaration.keyword
            message = f"{keyword} `{symbol.name}` is unused"
            found.warning(symbol.declaration.name.span, message, hint=_HINTS.get(keyword))
    return found.in_reading_order()


def _warn_of_dropped(new: s.Declaration, found: Diagnostics) -> None:
    """`replace` takes over no `when`, range, default or `result`, which is easily overlooked."""
    old = new.replaced
    if not old or not new.replaces:
        return
    pairs = [(old, new)]
    if isinstance(old, s.RecordDeclaration) and isinstance(new, s.RecordDeclaration):
        pairs += [(a, b) for a in old.fields for b in new.fields if a.key in b.names]
    for before, after in pairs:
        reason = after.attributes.why or new.attributes.why
        for kind, holders in _EASILY_DROPPED.items():
            had = _attribute(before, kind)
            is_meant = reason is not None and f"`{kind}`" in reason.en
            if had and isinstance(after, holders) and not _attribute(after, kind) and not is_meant:
                message = f"replacing `{after.name.text}` drops its `{kind}`"
                hint = f"repeat it, or say in a `why` that the `{kind}` goes, with those backticks"
                found.warning(after.name.span, message, Label(had.span, "this no longer holds"), hint=hint)


def _attribute(declaration: s.Declaration, kind: str) -> s.Node | None:
    each = s.each_item(declaration) if kind == "when" else None
    filters = (loop.condition for loop in each.loops if loop.condition) if each else iter(())
    return getattr(declaration.attributes, kind) or next(filters, None)


def _is_an_end(symbol: Symbol) -> bool:
    attributes, module = symbol.attributes, symbol.module
    if isinstance(symbol.declaration, s.Let):
        # Where nothing is checked and nothing is marked, every value is a result.
        marked = module.of_kind(s.Check) or any(let.attributes.result for let in module.of_kind(s.Let))
        return attributes.result is not None or not marked
    return isinstance(symbol.declaration, _ENDS_IN_THEMSELVES) or bool(
        attributes.optional and attributes.note
    )


def _used(root: Module) -> Iterator[Symbol | None]:
    symbols = root.symbols
    declarations = [
        root.header,
        *root.removals,
        *root.chapters,
        *(symbol.declaration for symbol in symbols.values()),
    ]
    parameters, choices = root.of_kind(s.UnitParameter), root.of_kind(s.ChoiceDeclaration)
    members: set[str] = set()
    for declaration in declarations:
        givens = {given.name for given in declaration.givens} if isinstance(declaration, s.Trial) else set()
        for node in s.walk(declaration):
            if isinstance(node, s.UnitText):
                yield from (x for x in parameters if x.name in re.findall(r"[^\W\d]+", node.text))
            elif isinstance(node, s.Name) and node not in givens:
                yield from _used_by(node, root)
                if node.kind in ("member", "unknown"):  # the checker does not bind those in cells and givens
                    members.add(node.last)
            elif isinstance(node, s.Text) and isinstance(node.type, Choice):
                yield from (x for x in choices if _has_member(x, node.value))
    yield from (choice for choice in choices if any(_has_member(choice, member) for member in members))
    borrowed = members - _own_members(root)
    for alias, module in root.uses.items():
        if any(_has_member(x, member) for x in module.of_kind(s.ChoiceDeclaration) for member in borrowed):
            yield symbols[alias]
    for example in root.inherited_examples:
        yield from (symbols.get(node.text) for node in s.walk(example) if isinstance(node, s.Name))
    for symbol in symbols.values():
        yield from (read.supplier for read in symbol.reads)


def _used_by(name: s.Name, root: Module) -> Iterator[Symbol | None]:
    yield name.target
    if "." in name.text or name.kind == "unknown":
        yield root.symbols.get(name.text.partition(".")[0])


def _has_member(choice: Symbol, member: str) -> bool:
    return isinstance(choice.type, Choice) and member in choice.type.members


def _own_members(root: Module) -> set[str]:
    choices = [symbol.declared(s.ChoiceDeclaration) for symbol in root.of_kind(s.ChoiceDeclaration)]
    return {member.text for choice in choices for member in choice.members}
