"""Lays the declarations of one file over those of the ruleset that it amends."""

from dataclasses import replace

from voorschrift_dsl.text.diagnostics import Diagnostics, Label
from voorschrift_dsl.text.spelling import suggestion
from voorschrift_dsl.tree import syntax as s
from voorschrift_dsl.tree.program import Module, Symbol


def inherit(module: Module, base: Module) -> None:
    module.bases = [*base.bases, base.header]
    module.annexes = list(base.annexes)
    module.removals = list(base.removals)
    module.chapters = list(base.chapters)
    module.complete = base.complete
    module.symbols = {key: Symbol(symbol.declaration, module) for key, symbol in base.symbols.items()}
    # An example holds the numbers of its own edition, so it is kept only as a source of sample designs.
    examples = [symbol.declared(s.Example) for symbol in base.of_kind(s.Example)]
    module.inherited_examples = examples + base.inherited_examples
    for example in examples:
        del module.symbols[example.key]


def declare(module: Module, declarations: list[s.Declaration], diagnostics: Diagnostics) -> None:
    seen: dict[str, s.Declaration] = {}
    chapter = None
    for declaration in declarations:
        declaration.origin = module.name
        if isinstance(declaration, s.Chapter):
            module.chapters.append(chapter := declaration)
            continue
        declaration.chapter = chapter
        if (first := seen.setdefault(declaration.key, declaration)) is not declaration:
            if not isinstance(first, s.Unparsed) and not isinstance(declaration, s.Unparsed):
                message = f"`{declaration.name.text}` is declared twice"
                diagnostics.error(declaration.name.span, message, Label(first.name.span, "first here"))
        elif _may_stand(module, declaration, diagnostics):
            apply(module, declaration)


def apply(module: Module, declaration: s.Declaration) -> None:
    old = module.symbols.get(declaration.key)
    if isinstance(declaration, s.ReplacedRows):
        if not old or not isinstance(old.declaration, s.Table):
            return
        declaration = _with_rows(old.declaration, declaration)
    declaration.replaced = old.declaration if old else None
    if isinstance(declaration, s.Removal):
        module.symbols.pop(declaration.key, None)
        module.removals.append(declaration)
        return
    if old:
        # What tells of the name itself holds. The old citation does not back the new rule.
        new = declaration.attributes
        new.label = new.label or old.attributes.label
        if isinstance(declaration, s.Input | s.Let | s.Random | s.Function | s.Table):
            new.symbol = new.symbol or old.attributes.symbol
        new.formerly += [x for x in old.attributes.formerly if x.text not in declaration.names]
        declaration.chapter = old.declaration.chapter or declaration.chapter
    module.symbols[declaration.key] = Symbol(declaration, module)


def _with_rows(table: s.Table, change: s.ReplacedRows) -> s.Table:
    """Most rows stay, and so do the citations and assumptions that back them."""
    attributes = replace(change.attributes)
    for kind in set(s.written_fields(s.Attributes)) - {"why"}:
        old, new = getattr(table.attributes, kind), getattr(attributes, kind)
        setattr(attributes, kind, old + new if isinstance(old, list) else new or old)
    changed = replace(table, span=change.span, name=change.name, attributes=attributes, replaces=True)
    changed.origin, changed.changes = change.origin, [*table.changes, change]
    return changed


def _may_stand(module: Module, new: s.Declaration, diagnostics: Diagnostics) -> bool:
    old = module.symbols.get(new.key)
    name = new.name
    removes = isinstance(new, s.Removal)
    if not (new.replaces or removes):
        # A title is no name: a property of the amendment's own takes the place of one with the same title.
        if old and not isinstance(new, s.Unparsed | s.Property):
            message = f"`{name.text}` is already declared in {old.declaration.origin}"
            hint = f"to change it, write `replace {new.keyword}`"
            diagnostics.error(name.span, message, Label(old.declaration.name.span), hint=hint)
        return True
    verb = "remove" if removes else "replace"
    if not module.header.amends:
        hint = "start the file with `ruleset NAME@VERSION amends NAME@VERSION`"
        diagnostics.error(name.span, f"only an amendment can {verb} a declaration", hint=hint)
    elif not old:
        if module.complete and all(example.key != new.key for example in module.inherited_examples):
            message = f"{module.header.amends.text} has no `{name.text}` to {verb}"
            diagnostics.error(name.span, message, hint=suggestion(new.key, module.symbols))
    elif isinstance(new, s.ReplacedRows) and not isinstance(old.declaration, s.Table | s.Unparsed):
        message = f"`{name.text}` is declared with `{old.declaration.keyword}`, and has no rows"
        diagnostics.error(name.span, message, Label(old.declaration.name.span))
    elif isinstance(new, s.Removal) and old.declaration.keyword not in (new.kind, s.Unparsed.keyword):
        message = f"`{name.text}` is declared with `{old.declaration.keyword}`, not `{new.kind}`"
        diagnostics.error(name.span, message, Label(old.declaration.name.span))
    return True
