"""A ruleset that is used along two paths is there once, and its inputs follow the first of its users."""

from collections.abc import Iterator

from voorschrift_dsl.checker.dependencies import reads
from voorschrift_dsl.text.source import Span
from voorschrift_dsl.tree import syntax as s
from voorschrift_dsl.tree.program import Module, Program, Symbol
from voorschrift_dsl.tree.types import fits


def refuse_split_inputs(program: Program) -> None:
    """For its other user, one calculation could read two values of what the author takes for one input."""
    splits: dict[Symbol, list[Symbol]] = {}
    needed = frozenset().union(*(symbol.reads for symbol in program.root.symbols.values()))
    for own, inner in _splits(program):
        splits.setdefault(own, []).append(inner)
        is_read = any(inner in x.reads for x in own.module.of_kind(s.Let, s.Condition) if x in needed)
        if is_read and own.design_key != inner.design_key:
            _refuse(own, inner, own.declaration.name.span, program)
    for symbol in (x for x in program.symbols() if splits and x in needed):
        for expr in (node for node in s.walk(symbol.declaration) if isinstance(node, s.With)):
            replaced = {x.name.target: x.name.span for x in expr.bindings if x.name.target}
            for own in replaced.keys() & splits.keys():
                for inner in splits[own]:
                    if inner in reads(expr.body) and replaced.keys().isdisjoint(_suppliers(inner)):
                        _refuse(own, inner, replaced[own], program)


def _splits(program: Program) -> Iterator[tuple[Symbol, Symbol]]:
    for module in program.modules:
        inputs = {x.declaration.key: x for x in module.of_kind(s.Input)}
        shared = [used for used in module.uses.values() if used.parent is not module]
        for inner in (x for used in _with_all_used(shared) for x in used.of_kind(s.Input)):
            own = inputs.get(inner.declaration.key)
            if own and fits(own.type, inner.type) and own not in _suppliers(inner):
                yield own, inner


def _with_all_used(modules: list[Module]) -> list[Module]:
    found = list(modules)
    for module in found:
        found += [used for used in module.uses.values() if used not in found]
    return found


def _suppliers(symbol: Symbol | None) -> Iterator[Symbol]:
    while symbol:
        yield symbol
        symbol = symbol.supplier


def _refuse(own: Symbol, inner: Symbol, place: Span, program: Program) -> None:
    message = f"`{own.name}` does not reach `{inner.name}`, since {inner.module.name} is used along two paths"
    hint = f"declare `input {own.declaration.key}` in {program.name}, where it stands for both"
    program.diagnostics.error(place, message, hint=hint)
