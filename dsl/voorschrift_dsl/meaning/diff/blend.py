"""A ruleset that lies between two versions: the old one with some of the changes made."""

import re
from collections.abc import Collection
from pathlib import Path

from voorschrift_dsl.loading.library import Library
from voorschrift_dsl.loading.loader import analyse
from voorschrift_dsl.meaning.diff.changes import Change, Diff
from voorschrift_dsl.text.source import Source
from voorschrift_dsl.tree import syntax as s
from voorschrift_dsl.tree.program import Module, Program, Symbol

# These count by being there. Any other declaration counts only through a rule that names it.
ACTIVE_KINDS = (s.Condition, s.Correlation, s.Input)
_ALWAYS_KEPT = (s.SourceTitle, s.Use, s.ModelUse, s.UnitParameter, s.ChoiceDeclaration)


def blend(diff: Diff, made: Collection[Change]) -> Program | None:
    """None where these changes do not fit together without others. All renames are made."""
    chosen = _chosen(diff, made)
    modules = list(dict.fromkeys(_home(diff, module) for module in diff.new.modules + diff.old.modules))
    files = {module: f"{at}.vrs" for at, module in enumerate(modules)}
    texts = {file: [f"ruleset {module.name}"] for module, file in files.items()}
    for symbol in chosen:
        key = symbol.declaration.key
        used = symbol.module.uses.get(key)
        text = f'use "{files[_home(diff, used)]}" as {key}' if used else _text(symbol, diff)
        texts[files[_home(diff, symbol.module)]].append(text)

    def read(path: Path) -> Source:
        return Source(path.name, "\n".join(texts[path.name]), path)

    program = analyse(read(Path(files[diff.new.root])), Library(), read)
    return None if program.diagnostics.errors else program


def _home(diff: Diff, module: Module) -> Module:
    return diff.modules.get(module, module)


def _chosen(diff: Diff, made: Collection[Change]) -> list[Symbol]:
    """For each name the version that counts."""
    waiting = [change for change in diff.changes if change not in made]
    reverted = {x.new: x.old for x in waiting if x.kind == "changed" and x.new and x.old}
    absent = {x.new for x in waiting if x.kind == "added"} | {x.old for x in made if x.kind == "removed"}
    one_sided = {change.symbol for change in diff.changes if change.kind in ("added", "removed")}

    def counterpart(symbol: Symbol) -> Symbol:
        symbol = diff.pairs.get(symbol, symbol)
        return reverted.get(symbol, symbol)

    both = [*diff.new.symbols(), *diff.old.symbols()]
    symbols = [
        counterpart(x) for x in both if not x.module.is_prelude and not isinstance(x.declaration, s.Trial)
    ]
    is_there = {
        symbol: symbol not in one_sided
        or isinstance(symbol.declaration, _ALWAYS_KEPT)
        or (symbol not in absent and isinstance(symbol.declaration, ACTIVE_KINDS))
        for symbol in symbols
    }
    unread = [symbol for symbol, there in is_there.items() if there]
    while unread:
        for name in _names(unread.pop()):
            if name.target and is_there.get(target := counterpart(name.target)) is False:
                is_there[target] = True
                unread.append(target)
    return [symbol for symbol, there in is_there.items() if there]


def _names(symbol: Symbol) -> list[s.Name]:
    return [node for node in s.walk(symbol.declaration) if isinstance(node, s.Name) and node.target]


def _text(symbol: Symbol, diff: Diff) -> str:
    """As it is written, with the new names in place of the old."""
    span = symbol.declaration.span
    text = span.text
    for name in sorted(_names(symbol), key=lambda name: -name.span.start):
        if (renamed := _new_path(name, symbol.module, diff)) != name.text:
            text = text[: name.span.start - span.start] + renamed + text[name.span.end - span.start :]
    return re.sub(r"^replace\s+", "", text)


def _new_path(name: s.Name, module: Module, diff: Diff) -> str:
    parts = name.text.split(".")
    steps = [module.find(".".join(parts[: at + 1])) for at in range(len(parts))]
    if steps[-1] is not name.target:
        return name.text
    return ".".join(diff.pairs.get(step, step).declaration.key for step in steps if step)
