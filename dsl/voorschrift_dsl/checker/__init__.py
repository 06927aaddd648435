"""Everything that can be known to be wrong before a ruleset runs."""

from voorschrift_dsl import limits
from voorschrift_dsl.checker.annotations import resolve_annotations
from voorschrift_dsl.checker.bare_numbers import follow_scales
from voorschrift_dsl.checker.cost import estimate_steps
from voorschrift_dsl.checker.declarations import check_declaration, check_form
from voorschrift_dsl.checker.dependencies import order_symbols
from voorschrift_dsl.checker.inputs import link_inputs
from voorschrift_dsl.checker.names import resolve_names
from voorschrift_dsl.checker.namespace import Namespace
from voorschrift_dsl.tree.program import Program


def check_program(program: Program) -> None:
    symbols = [symbol for symbol in program.symbols() if not symbol.module.is_prelude]
    if len(symbols) > limits.DECLARATIONS:
        message = f"with all that it uses, a ruleset holds at most {limits.DECLARATIONS:,} declarations"
        program.diagnostics.error(symbols[limits.DECLARATIONS].declaration.name.span, message)
        return
    namespaces = {module: Namespace(module, program) for module in program.modules}
    for namespace in namespaces.values():
        check_form(namespace)
    resolve_annotations(namespaces)
    link_inputs(program)
    for namespace in namespaces.values():
        resolve_names(namespace)
    order_symbols(program)
    for symbol in program.order:
        check_declaration(symbol, namespaces[symbol.module])
    estimate_steps(program)
    if not program.diagnostics.errors:
        follow_scales(program)
