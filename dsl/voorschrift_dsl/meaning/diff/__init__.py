"""The difference in meaning between two rulesets."""

from collections.abc import Iterator

from voorschrift_dsl.meaning.diff.changes import Cell, Change, Detail, Diff, Piece, Rewording
from voorschrift_dsl.meaning.diff.details import changed_cells, detail, written_aspects
from voorschrift_dsl.meaning.diff.pairing import Pairing
from voorschrift_dsl.meaning.diff.wording import rewordings
from voorschrift_dsl.meaning.forms import rules
from voorschrift_dsl.tree import syntax as s
from voorschrift_dsl.tree.program import Module, Program, Symbol

__all__ = ["Cell", "Change", "Detail", "Diff", "Piece", "Rewording", "compare"]

_UNSHOWN_WHEN_WHOLE = ("kind", "order of rows", "supplied by")


def compare(old: Program, new: Program) -> Diff:
    """The changes come in the order of the new text, and then what is removed."""
    pairing = Pairing(old, new)
    origins = {after: before for before, after in pairing.pairs.items()}
    gone, come = (set(side) for side in pairing.unpaired())
    changes: list[Change] = []
    for symbol in rules(new):
        if symbol in origins:
            changes += _between(origins[symbol], symbol, pairing)
        elif symbol in come:
            changes.append(_described(Change(symbol.name, "added", None, symbol), pairing))
    changes += [_described(Change(x.name, "removed", x, None), pairing) for x in rules(old) if x in gone]
    return Diff(old, new, changes, list(rewordings(pairing)), pairing.pairs, pairing.modules)


def _between(before: Symbol, after: Symbol, pairing: Pairing) -> Iterator[Change]:
    # A correlation goes by the names of its variables.
    if before.declaration.key != after.declaration.key and not isinstance(after.declaration, s.Correlation):
        yield _described(Change(after.name, "renamed", before, after, before.name), pairing, [])
    for word, respelt in pairing.respelt.get(before, {}).items():
        change = Change(f"{after.name}.{respelt}", "renamed", before, after, f"{before.name}.{word}")
        yield _described(change, pairing, [])
    if aspects := pairing.differences(before, after):
        yield _described(Change(after.name, "changed", before, after), pairing, aspects)


def _described(change: Change, pairing: Pairing, aspects: list[str] | None = None) -> Change:
    """Without `aspects`, all that there is to show."""
    sides, meanings = (change.old, change.new), (pairing.respelling, pairing.new_meaning)
    written = [written_aspects(side) for side in sides]
    if aspects is None:
        aspects = [*(x for x in written[0] | written[1] if x not in _UNSHOWN_WHEN_WHOLE), "rows"]
    change.details = [detail(x, [side.get(x) for side in written], meanings) for x in aspects if x != "rows"]
    if "rows" in aspects:
        tables = [x.declaration if x and isinstance(x.declaration, s.Table) else None for x in sides]
        change.cells = changed_cells(tables, meanings)
    change.why = _reasons(change, pairing)
    reached = _reached(change.new, pairing.new)
    reached += [pairing.pairs.get(end, end) for end in _reached(change.old, pairing.old)]
    change.reaches = list(dict.fromkeys(end.name for end in reached))
    return change


def _history(symbol: Symbol | None) -> list[s.Declaration]:
    """The declaration with all that it replaced, the oldest first."""
    history = []
    declaration = symbol.declaration if symbol else None
    while declaration:
        history.append(declaration)
        declaration = declaration.replaced
    return history[::-1]


def _reasons(change: Change, pairing: Pairing) -> list[s.Wording]:
    known = {(x.origin, x.attributes.why.en) for x in _history(change.old) if x.attributes.why}
    steps = _history(change.new)
    if change.old and change.kind in ("removed", "renamed"):
        removals = pairing.modules[change.old.module].removals
        steps = [*(removal for removal in removals if removal.key == change.old.declaration.key), *steps]
    reasons = [(x.origin, x.attributes.why) for x in steps if x.attributes.why]
    fresh = [why for origin, why in reasons if (origin, why.en) not in known]
    # A draft may be edited under the reason that it had; that of an earlier edition is not for this change.
    is_redrafted = (
        change.old and change.new and change.old.declaration.origin == change.new.declaration.origin
    )
    own = change.symbol.attributes.why
    unique = {why.en: why for why in fresh or ([own] if own and is_redrafted else [])}
    return list(unique.values())


def _reached(symbol: Symbol | None, program: Program) -> list[Symbol]:
    if symbol is None:
        return []
    root = program.root
    lets = root.of_kind(s.Let)
    ends = root.of_kind(s.Condition)
    if not root.of_kind(s.Check):
        ends += [let for let in lets if let.attributes.result] or lets
    touched = {symbol}
    if used := symbol.module.uses.get(symbol.declaration.key):
        touched |= {each for each in program.symbols() if _lies_in(each.module, used)}
    # Types are not read as values are: they count through what is declared with them.
    types = {symbol}
    while types := {x for x in types if isinstance(x.declaration, s.ChoiceDeclaration | s.RecordDeclaration)}:
        types = {x for x in rules(program) if x not in touched and _names_any(x, types)}
        touched |= types
    return [end for end in ends if not touched.isdisjoint(end.reads)]


def _lies_in(module: Module | None, used: Module) -> bool:
    return module is not None and (module is used or _lies_in(module.parent, used))


def _names_any(symbol: Symbol, others: set[Symbol]) -> bool:
    return any(isinstance(node, s.Name) and node.target in others for node in s.walk(symbol.declaration))
