"""Gives each input its name in a design, so that one design can serve a ruleset and all that it uses."""

from voorschrift_dsl.tree import syntax as s
from voorschrift_dsl.tree.program import Program, Symbol
from voorschrift_dsl.tree.types import Quantity, fits


def link_inputs(program: Program) -> None:
    for module in program.modules:
        for symbol in module.of_kind(s.Input):
            name, symbol.supplier = symbol.declaration.key, None
            outer = _outer_namesake(symbol)
            if outer and isinstance(outer.declaration, s.Input) and fits(outer.type, symbol.type):
                symbol.supplier, symbol.design_key = outer, outer.design_key
                continue
            shared = not outer and _reads_alike(program.inputs.get(name, symbol), symbol)
            symbol.design_key = name if shared else symbol.name
            program.inputs.setdefault(symbol.design_key, symbol)


def _outer_namesake(symbol: Symbol) -> Symbol | None:
    user = symbol.module.parent
    while user:
        for found in map(user.find, symbol.declaration.names):
            if found and isinstance(found.declaration, s.Input | s.Let) and not found.attributes.detail:
                return found
        user = user.parent
    return None


def _reads_alike(a: Symbol, b: Symbol) -> bool:
    if (
        isinstance(a.type, Quantity)
        and isinstance(b.type, Quantity)
        and a.type.unit.scale != b.type.unit.scale
    ):
        return False
    return fits(a.type, b.type) and fits(b.type, a.type)
