"""Applies the changes of one amendment to another edition than its own: `amends x@2, x_annex@1`."""

from dataclasses import dataclass

from voorschrift_dsl.loading.amendments import apply
from voorschrift_dsl.stack import deep
from voorschrift_dsl.text.diagnostics import Diagnostics, Label
from voorschrift_dsl.tree import syntax as s
from voorschrift_dsl.tree.program import Module

_WORDING = ("label", "note", "why", "ref", "symbol", "formerly", "part_labels", "replaces")


@dataclass(frozen=True)
class Conflict:
    reference: s.Reference
    change: s.Declaration
    present: s.Declaration | None
    only_rows: bool


def lay_over(
    module: Module, annex: Module, reference: s.Reference, diagnostics: Diagnostics
) -> list[Conflict]:
    lineage = {header.name.text for header in (*module.bases, *module.annexes)}
    if annex.name in lineage:
        diagnostics.error(reference.span, f"the changes of {annex.name} are applied already")
        return []
    if not annex.header.amends:
        hint = "only the first ruleset after `amends` can be a whole one"
        diagnostics.error(reference.span, f"{annex.name} is no amendment", hint=hint)
        return []
    headers = _own_headers(annex, lineage, _family(module.bases[-1]))
    origins = {header.name.text for header in headers}
    module.annexes += headers
    module.chapters += [chapter for chapter in annex.chapters if chapter.origin in origins]
    module.complete &= annex.complete
    module.inherited_examples += [symbol.declared(s.Example) for symbol in annex.of_kind(s.Example)]
    changes: dict[str, list[s.Declaration]] = {}
    for change in [*annex.removals, *(symbol.declaration for symbol in annex.symbols.values())]:
        if change.origin in origins and not isinstance(change, s.Example):
            changes.setdefault(change.key, []).append(change)
    found = (_carry_over(module, steps, origins, reference) for steps in changes.values())
    return [conflict for conflict in found if conflict]


def _family(header: s.Header) -> str:
    return header.name.text.partition("@")[0]


def _own_headers(annex: Module, lineage: set[str], family: str) -> list[s.Header]:
    """The annex with the annexes that it builds on, down to an edition of the ruleset itself."""
    own = [annex.header]
    for header in reversed(annex.bases):
        if not header.amends or header.name.text in lineage or _family(header) == family:
            break
        own.insert(0, header)
    return own + [x for x in annex.annexes if x.name.text not in lineage and any(y.annexes for y in own)]


def _carry_over(
    module: Module, steps: list[s.Declaration], origins: set[str], reference: s.Reference
) -> Conflict | None:
    change = steps[-1]
    seen: s.Declaration | None = steps[0]
    while seen and seen.origin in origins:
        seen = seen.replaced
    symbol = module.symbols.get(change.key)
    present = symbol.declaration if symbol else None
    if seen is None and isinstance(change, s.Removal):
        return None
    if _is_unchanged(present, seen) or isinstance(change, s.Property):
        apply(module, change)
        return None
    if seen is None and present and _gist(present) == _gist(change):
        return None
    # Until it is settled, something stands under the name, which the amendment can replace or remove.
    rows = [x for x in change.changes if x.origin in origins] if isinstance(change, s.Table) else []
    only_rows = bool(rows) and isinstance(present, s.Table) and isinstance(seen, s.Table)
    only_rows = only_rows and _table_origin(change) not in origins
    if only_rows:
        for each in rows:
            each.is_disputed = True
            apply(module, each)
    elif not present:
        apply(module, seen if seen and isinstance(change, s.Removal) else change)
    return Conflict(reference, change, present, only_rows)


def _table_origin(table: s.Declaration) -> str:
    while isinstance(table, s.Table) and table.changes and table.replaced:
        table = table.replaced
    return table.origin


def _is_unchanged(present: s.Declaration | None, seen: s.Declaration | None) -> bool:
    if not present or not seen:
        return present is seen
    # An edition that is written out whole has no history, so there the text decides.
    return (present.origin == seen.origin or not present.replaced) and _gist(present) == _gist(seen)


@deep
def _gist(part: object) -> object:
    if isinstance(part, s.Node):
        names = [name for name in s.written_fields(type(part)) if name not in _WORDING]
        names += ["changes"] if isinstance(part, s.Table) else []
        return type(part), [_gist(getattr(part, name)) for name in names]
    return [_gist(item) for item in part] if isinstance(part, list) else part


def report_unsettled(
    conflicts: list[Conflict], module: Module, own: list[s.Declaration], diagnostics: Diagnostics
) -> None:
    settling = {declaration.key: declaration for declaration in own}
    for conflict in conflicts:
        change, present = conflict.change, conflict.present
        answer = settling.get(change.key)
        if answer and (conflict.only_rows or not isinstance(answer, s.ReplacedRows)):
            continue
        verb = "removes" if isinstance(change, s.Removal) else "changes" if change.replaces else "declares"
        other = f"{module.bases[-1].name.text} lacks"
        labels = [Label(change.name.span, f"in {change.origin}")]
        if present:
            other = f"{present.origin} has itself {'changed' if verb != 'declares' else 'declared'}"
            labels.append(Label(present.name.span, f"in {present.origin}"))
        keyword = change.kind if isinstance(change, s.Removal) else change.keyword
        hint = f"say here what holds, with `replace {keyword}` or `remove {keyword}`"
        message = f"{change.origin} {verb} `{change.name.text}`, which {other}"
        diagnostics.error(conflict.reference.span, message, *labels, hint=hint)
