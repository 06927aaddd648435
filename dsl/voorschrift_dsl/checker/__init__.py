"""Everything that can be known to be wrong before a ruleset runs."""

from dataclasses import dataclass, field

from voorschrift_dsl import limits
from voorschrift_dsl.checker.annotations import resolve_annotations
from voorschrift_dsl.checker.bare_numbers import follow_scales
from voorschrift_dsl.checker.cost import estimate_steps
from voorschrift_dsl.checker.declarations import check_declaration, check_form
from voorschrift_dsl.checker.dependencies import order_symbols
from voorschrift_dsl.checker.inputs import link_inputs
from voorschrift_dsl.checker.names import resolve_names
from voorschrift_dsl.checker.namespace import Namespace
from voorschrift_dsl.checker.scales import Shape
from voorschrift_dsl.checker.shared_uses import refuse_split_inputs
from voorschrift_dsl.tree.program import Module, Program, Symbol


@dataclass
class Checked:
    """What an earlier check of the same modules found, so that it need not be found again."""

    modules: set[Module] = field(default_factory=set)
    shapes: dict[Symbol, Shape] = field(default_factory=dict)


def check_program(program: Program, checked: Checked | None = None) -> None:
    checked = checked or Checked()
    symbols = [symbol for symbol in program.symbols() if not symbol.module.is_prelude]
    if len(symbols) > limits.DECLARATIONS:
        message = f"with all that it uses, a ruleset holds at most {limits.DECLARATIONS:,} declarations"
        program.diagnostics.error(symbols[limits.DECLARATIONS].declaration.name.span, message)
        return
    namespaces = {module: Namespace(module, program) for module in program.modules}
    fresh = [namespace for module, namespace in namespaces.items() if module not in checked.modules]
    for namespace in fresh:
        check_form(namespace)
    resolve_annotations(namespaces, checked.modules)
    link_inputs(program)
    for namespace in fresh:
        resolve_names(namespace)
    order_symbols(program)
    unchecked = [symbol for symbol in program.order if symbol.module not in checked.modules]
    for symbol in unchecked:
        check_declaration(symbol, namespaces[symbol.module])
    estimate_steps(unchecked, program.diagnostics)
    if not program.diagnostics.errors:
        follow_scales(program, checked.shapes)
        refuse_split_inputs(program)
