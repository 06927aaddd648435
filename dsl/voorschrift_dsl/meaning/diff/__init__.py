"""The difference in meaning between two rulesets."""

from collections.abc import Iterator

from voorschrift_dsl.meaning.diff.cells import changed_cells, changed_columns
from voorschrift_dsl.meaning.diff.changes import Cell, Change, Detail, Diff, Piece, Rewording
from voorschrift_dsl.meaning.diff.details import detail, written_aspects
from voorschrift_dsl.meaning.diff.headings import changed_headings, written_headings
from voorschrift_dsl.meaning.diff.pairing import Pairing
from voorschrift_dsl.meaning.diff.reach import reached
from voorschrift_dsl.meaning.diff.wording import rewordings
from voorschrift_dsl.meaning.forms import rules
from voorschrift_dsl.tree import syntax as s
from voorschrift_dsl.tree.program import Program, Symbol

__all__ = ["Cell", "Change", "Detail", "Diff", "Piece", "Rewording", "compare"]

_UNSHOWN_WHEN_WHOLE = ("kind", "order of rows", "supplied by", "result")


def compare(old: Program, new: Program) -> Diff:
    """The changes come in the order of the new text, and then what is removed."""
    pairing = Pairing(old, new)
    origins = {after: before for before, after in pairing.pairs.items()}
    superseded = pairing.moves.superseded
    loose = pairing.moves.companions.union(*pairing.unpaired()).difference(*superseded)
    changes: list[Change] = []
    for symbol in rules(new):
        changes += [_superseding(*pair, pairing) for pair in superseded if pair[1] is symbol]
        if symbol in origins:
            changes += _between(origins[symbol], symbol, pairing)
        elif symbol in loose:
            changes.append(_described(Change(symbol.name, "added", None, symbol), pairing))
    changes += [_described(Change(x.name, "removed", x, None), pairing) for x in rules(old) if x in loose]
    told = {(change.name, x.aspect) for change in changes if change.kind == "changed" for x in change.details}
    wording = [x for x in rewordings(pairing) if (x.name, x.aspect) not in told]
    return Diff(old, new, changes, wording, pairing.pairs, pairing.modules, pairing.likely_renames())


def _between(before: Symbol, after: Symbol, pairing: Pairing) -> Iterator[Change]:
    if pairing.moves.is_move(before, after):
        yield _described(Change(after.name, "moved", before, after, before.name), pairing, [])
    # A correlation goes by the names of its variables.
    elif before.declaration.key != after.declaration.key and not isinstance(after.declaration, s.Correlation):
        yield _described(Change(after.name, "renamed", before, after, before.name), pairing, [])
    for word, respelt in pairing.respelt.get(before, {}).items():
        change = Change(f"{after.name}.{respelt}", "renamed", before, after, f"{before.name}.{word}")
        yield _described(change, pairing, [])
    if aspects := pairing.differences(before, after) + changed_headings(before, after):
        yield _described(Change(after.name, "changed", before, after), pairing, aspects)


def _superseding(before: Symbol, after: Symbol, pairing: Pairing) -> Change:
    """It acts through the readers, which name another rule. So it shows what differs, and is no `changed`."""
    change = Change(after.name, "moved", before, after, before.name)
    return _described(change, pairing, pairing.differences(before, after))


def _described(change: Change, pairing: Pairing, aspects: list[str] | None = None) -> Change:
    """Without `aspects`, all that there is to show."""
    sides, meanings = (change.old, change.new), pairing.meanings(change.old, change.new)
    written = [written_aspects(side) for side in sides]
    if aspects is None:
        aspects = [*(x for x in written[0] | written[1] if x not in _UNSHOWN_WHEN_WHOLE), "rows"]
    written = [own | written_headings(side) for own, side in zip(written, sides, strict=True)]
    change.details = [detail(x, [side.get(x) for side in written], meanings) for x in aspects if x != "rows"]
    columns = None
    if "rows" in aspects:
        tables = [x.declaration if x and isinstance(x.declaration, s.Table) else None for x in sides]
        change.cells = changed_cells(tables, meanings)
        columns = changed_columns(tables, meanings) if set(aspects) <= {"rows", "columns"} else None
    change.why = _reasons(change, pairing)
    ends = reached(change.new, pairing.new, columns)
    ends += [pairing.pairs.get(end, end) for end in reached(change.old, pairing.old, columns)]
    change.reaches = list(dict.fromkeys(end.name for end in ends))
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
    if change.old and change.kind != "changed" and change.old.module in pairing.modules:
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
