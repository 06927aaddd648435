"""A ruleset that lies between two versions: the old one with some of the changes made."""

from collections import deque
from collections.abc import Collection
from functools import lru_cache
from pathlib import Path

from voorschrift_dsl import limits
from voorschrift_dsl.loading.amended_text import amended_text
from voorschrift_dsl.loading.library import Library
from voorschrift_dsl.loading.loader import analyse
from voorschrift_dsl.meaning.diff.changes import Change, Diff
from voorschrift_dsl.text.source import Source
from voorschrift_dsl.tree import syntax as s
from voorschrift_dsl.tree.program import Module, Program, Symbol

# These count by being there. Any other declaration counts only through a rule that names it.
ACTIVE_KINDS = (s.Condition, s.Correlation, s.Input)
_ALWAYS_KEPT = (s.Use, s.ModelUse, s.UnitParameter, s.ChoiceDeclaration)
_NEVER_KEPT = (s.Trial, s.Unchecked, s.SourceTitle)
_OUT_OF_REACH = "?"  # so that the blend does not load


def blend(diff: Diff, made: Collection[Change]) -> Program | None:
    """None where these changes do not fit together without others. All renames and moves are made."""
    modules = list(dict.fromkeys(_home(diff, module) for module in diff.new.modules + diff.old.modules))
    files = {module: f"{at}.vrs" for at, module in enumerate(modules)}
    texts = {file: {f"ruleset {module.name}": None} for module, file in files.items()}
    for symbol in _chosen(diff, made):
        key = symbol.declaration.key
        used = symbol.module.uses.get(key)
        text = f'use "{files[_home(diff, used)]}" as {key}' if used else _text(symbol, diff)
        sources = [f'source {citation.source.text} "-"' for citation in _citations(symbol)]
        texts[files[_place(diff, symbol)]] |= dict.fromkeys([*sources, text])

    def read(path: Path) -> Source:
        return Source(path.name, "\n".join(texts[path.name]), path)

    program = analyse(read(Path(files[diff.new.root])), Library(), read)
    return None if program.diagnostics.errors else program


def _home(diff: Diff, module: Module) -> Module:
    return diff.modules.get(module, module)


def _place(diff: Diff, symbol: Symbol) -> Module:
    return _home(diff, diff.pairs.get(symbol, symbol).module)


@lru_cache(maxsize=limits.DECLARATIONS)
def _citations(symbol: Symbol) -> list[s.Citation]:
    return [node for node in s.walk(symbol.declaration) if isinstance(node, s.Citation)]


def _chosen(diff: Diff, made: Collection[Change]) -> list[Symbol]:
    """For each name the version that counts."""
    waiting = [change for change in diff.changes if change not in made]
    reverted = {x.new: x.old for x in waiting if x.kind == "changed" and x.new and x.old}
    absent = {x.new for x in waiting if x.kind == "added"} | {x.old for x in made if x.kind == "removed"}
    paired = {*diff.pairs, *diff.pairs.values()}

    def counterpart(symbol: Symbol) -> Symbol:
        symbol = diff.pairs.get(symbol, symbol)
        return reverted.get(symbol, symbol)

    def counts_unread(symbol: Symbol) -> bool:
        is_outermost = _place(diff, symbol) is diff.new.root
        if isinstance(symbol.declaration, _ALWAYS_KEPT) or (is_outermost and symbol in paired):
            return True
        is_active = isinstance(symbol.declaration, ACTIVE_KINDS if is_outermost else s.Correlation | s.Input)
        return is_active and symbol not in absent

    both = [*diff.new.symbols(), *diff.old.symbols()]
    symbols = [
        counterpart(x) for x in both if not x.module.is_prelude and not isinstance(x.declaration, _NEVER_KEPT)
    ]
    is_there = {symbol: counts_unread(symbol) for symbol in symbols}
    unread = [symbol for symbol, there in is_there.items() if there]
    while unread:
        for name in _names(unread.pop()):
            if name.target and is_there.get(target := counterpart(name.target)) is False:
                is_there[target] = True
                unread.append(target)
    return [symbol for symbol, there in is_there.items() if there]


@lru_cache(maxsize=limits.DECLARATIONS)
def _names(symbol: Symbol) -> list[s.Name]:
    names = [node for node in s.walk(symbol.declaration) if isinstance(node, s.Name)]
    return [x for x in names if x.target and not isinstance(x.target.declaration, s.SourceTitle)]


def _text(symbol: Symbol, diff: Diff) -> str:
    """As it is written, with the new names in place of the old."""
    declaration, heir = symbol.declaration, diff.pairs.get(symbol, symbol).declaration
    edits = {name.span: path for name in _names(symbol) if (path := _path(name, symbol, diff)) != name.text}
    if heir.key != declaration.key and not isinstance(declaration, s.Correlation):
        edits[declaration.name.span] = heir.name.text
    return amended_text(declaration, edits)


def _path(name: s.Name, reader: Symbol, diff: Diff) -> str:
    """How the reader names it from where it stands in the blend."""
    assert name.target
    if reader.module.find(name.text) is not name.target:
        return name.text  # of a model, or a member of a choice
    target, start = diff.pairs.get(name.target, name.target), _place(diff, reader)
    origins = {after: before for before, after in diff.modules.items()}
    waiting, seen = deque([(start, "")]), {start}
    while waiting:
        module, prefix = waiting.popleft()
        if module is _place(diff, target):
            return prefix + target.declaration.key
        for side in filter(None, [module, origins.get(module)]):
            for alias, used in side.uses.items():
                if (home := _home(diff, used)) not in seen:
                    seen.add(home)
                    use = side.symbols[alias]
                    waiting.append((home, f"{prefix}{diff.pairs.get(use, use).declaration.key}."))
    # A rule that moved into a used ruleset gets an input of the outer one through the namesake there.
    is_passed_in = (namesake := start.symbols.get(target.declaration.key)) and namesake.supplier
    return target.declaration.key if is_passed_in else _OUT_OF_REACH
