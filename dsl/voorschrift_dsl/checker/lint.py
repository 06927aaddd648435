"""What is allowed in a ruleset, but likely a slip."""

import math
import re
from collections.abc import Iterator

from voorschrift_dsl.text.diagnostics import Diagnostics
from voorschrift_dsl.tree import syntax as s
from voorschrift_dsl.tree.program import Module, Program, Symbol
from voorschrift_dsl.tree.types import Choice, Quantity

_ENDS_IN_THEMSELVES = (s.Condition, s.Correlation, s.Trial, s.Unreadable)
_TOLERANCE = 1e-6  # a number this small allows for rounding, and is no limit
_HINTS = {
    s.Let.keyword: "remove it, or mark it `result`",
    s.Input.keyword: "remove it, or make it `optional` with a `note` that says why designs may give it",
    s.Function.keyword: "remove it, or call it in an example",
    s.Table.keyword: "remove it, or read it in an example",
}


def warnings(program: Program) -> Diagnostics:
    """For the ruleset's own file. `program` may hold errors, as `loader.analyse` gives it."""
    found, root = Diagnostics(), program.root
    own = [symbol for symbol in root.symbols.values() if symbol.declaration.span.source is root.source]
    refused = {error.span for error in program.diagnostics.errors}
    for symbol in own:
        if isinstance(symbol.declaration, s.Check) and not symbol.attributes.ref:
            hint = 'add a line such as `ref SOURCE "(6.10)"`'
            found.warning(symbol.declaration.name.span, f"check `{symbol.name}` has no citation", hint=hint)
        for term in _angle_terms(symbol.declaration):
            if isinstance(term, s.Number) and not term.written_unit and term.value > 2 * math.pi:
                found.warning(term.span, "a bare angle is in radians", hint=f"write `{term.text} [deg]`")
        for number in _fractions_beside_percentages(symbol.declaration):
            if number.span in refused:
                continue
            hint = f"write `{number.value * 100:g} [%]` if that is meant, or else `{number.text} [%]`"
            found.warning(number.span, "beside a percentage, a bare number is a fraction", hint=hint)
    if program.diagnostics.errors:
        return found  # what does not parse may be the very user of a name
    used = set(_used(root))
    for symbol in own:
        if symbol not in used and not _is_an_end(symbol):
            keyword = symbol.declaration.keyword
            message = f"{keyword} `{symbol.name}` is unused"
            found.warning(symbol.declaration.name.span, message, hint=_HINTS.get(keyword))
    return found.in_reading_order()


def _angle_terms(declaration: s.Node) -> Iterator[s.Expr]:
    """The 45 and the `phi / 2` of `tan(45 - phi / 2)`."""
    calls = [node for node in s.walk(declaration) if isinstance(node, s.Call)]
    terms = [x for call in calls if call.function.text in ("sin", "cos", "tan") for x in call.arguments]
    while terms:
        match term := terms.pop():
            case s.Binary(operator=s.Word(text="+" | "-")):
                terms += [term.left, term.right]
            case s.Unary():
                terms.append(term.operand)
            case _:
                yield term


def _fractions_beside_percentages(declaration: s.Declaration) -> Iterator[s.Number]:
    """The 1.5 of `rho <= 1.5`, which is 150%. In an example, a bare number has the unit beside it."""
    for node in [] if isinstance(declaration, s.Example) else s.walk(declaration):
        sides = node.operands if isinstance(node, s.Comparison) else []
        if any(isinstance(side.type, Quantity) and side.type.unit.text == "%" for side in sides):
            bare = [side for side in sides if isinstance(side, s.Number) and not side.written_unit]
            yield from (
                number for number in bare if _TOLERANCE < number.value < math.inf and number.value != 1
            )


def _is_an_end(symbol: Symbol) -> bool:
    attributes, module = symbol.attributes, symbol.module
    if isinstance(symbol.declaration, s.Let):
        # Where nothing is checked and nothing is marked, every value is a result.
        marked = module.of_kind(s.Check) or any(let.attributes.result for let in module.of_kind(s.Let))
        return attributes.result is not None or not marked
    return isinstance(symbol.declaration, _ENDS_IN_THEMSELVES) or bool(
        attributes.optional and attributes.note
    )


def _used(root: Module) -> Iterator[Symbol | None]:
    symbols = root.symbols
    declarations = [root.header, *root.removals, *(symbol.declaration for symbol in symbols.values())]
    parameters = root.of_kind(s.UnitParameter)
    for declaration in declarations:
        givens = {given.name for given in declaration.givens} if isinstance(declaration, s.Trial) else set()
        for node in s.walk(declaration):
            if isinstance(node, s.UnitText):
                yield from (x for x in parameters if x.name in re.findall(r"[^\W\d]+", node.text))
            elif isinstance(node, s.Name) and node not in givens:
                yield from _used_by(node, root)
    for example in root.inherited_examples:
        yield from (symbols.get(node.text) for node in s.walk(example) if isinstance(node, s.Name))
    for symbol in symbols.values():
        yield from (read.supplier for read in symbol.reads)


def _used_by(name: s.Name, root: Module) -> Iterator[Symbol | None]:
    yield name.target
    if "." in name.text or name.kind == "unknown":
        yield root.symbols.get(name.text.partition(".")[0])
    if name.kind in ("member", "unknown"):  # the checker does not bind the members in cells and givens
        yield from (choice for choice in root.of_kind(s.ChoiceDeclaration) if _has_member(choice, name.last))
        for alias, module in root.uses.items():
            if any(_has_member(choice, name.last) for choice in module.of_kind(s.ChoiceDeclaration)):
                yield None if name.last in _own_members(root) else root.symbols[alias]


def _has_member(choice: Symbol, member: str) -> bool:
    return isinstance(choice.type, Choice) and member in choice.type.members


def _own_members(root: Module) -> set[str]:
    choices = [symbol.declared(s.ChoiceDeclaration) for symbol in root.of_kind(s.ChoiceDeclaration)]
    return {member.text for choice in choices for member in choice.members}
