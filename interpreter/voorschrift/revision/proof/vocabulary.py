"""What the translation was written for, so that nothing that is added to the language is skipped."""

from voorschrift.revision.proof.calls import TRANSLATORS
from voorschrift.revision.proof.scopes import NoProof
from voorschrift_dsl.tree import syntax as s
from voorschrift_dsl.tree.program import Program

_RULE = "name attributes replaces native "
_FIELDS: dict[type[s.Node], str] = {
    s.Number: "text written_unit",
    s.Text: "value",
    s.Boolean: "value",
    s.Name: "text",
    s.Field: "record name",
    s.Unary: "operator operand",
    s.Binary: "left operator right",
    s.Relation: "operands operators",
    s.If: "condition then otherwise",
    s.Call: "function arguments named",
    s.ListLiteral: "items",
    s.Comprehension: "item loops",
    s.Loop: "variable items condition position",
    s.RecordLiteral: "base bindings",
    s.With: "body bindings",
    s.Where: "body bindings",
    s.Solve: "variable lower upper within condition",
    s.Parameter: "name annotation scale",
    s.TableRow: "cells",
    s.Input: _RULE + "annotation",
    s.Let: _RULE + "annotation body",
    s.Function: _RULE + "parameters annotation body",
    s.Table: _RULE + "parameters columns rows across",
    s.Check: _RULE + "body is_looped",
    s.Scope: _RULE + "body",
    s.Requirement: _RULE + "body",
    # The checker has worked `empirical` into the formula.
    s.Attributes: "label note why ref assumes range default when optional result costly valid "
    "standing symbol formerly empirical detail part_labels",
}
# These act through types or inside an analysis, or on no verdict at all.
_WITHOUT_TERMS = (
    *(s.SourceTitle, s.Use, s.ModelUse, s.UnitParameter, s.ChoiceDeclaration, s.RecordDeclaration),
    *(s.Random, s.Correlation, s.Unchecked, s.Trial),
)
_LIST_FUNCTIONS = ("sort", "distinct", "group", "running_sum", "running_min", "running_max", "one_of_each")


def is_known(node: s.Node) -> bool:
    if type(node) not in _FIELDS:
        return False
    known = _FIELDS[type(node)].split()
    if any(getattr(node, name) for name in s.written_fields(type(node)) if name not in known):
        return False
    return all(
        is_known(x)
        for x in s.children(node)
        if isinstance(x, s.Loop | s.Attributes | s.Parameter | s.TableRow)
    )


def may_lie_outside(program: Program) -> bool:
    """Whether a value can put a design out of scope. A model can, and so may a function not known here."""
    rules = {read for symbol in program.root.of_kind(s.Input, s.Let, s.Condition) for read in symbol.reads}
    calls = (node for rule in rules for node in s.walk(rule.declaration) if isinstance(node, s.Call))
    names = {call.function.text for call in calls if not call.function.target}
    return any(rule.declaration.native for rule in rules) or not names <= {*TRANSLATORS, *_LIST_FUNCTIONS}


def require_known(program: Program) -> None:
    for symbol in program.symbols():
        if not isinstance(symbol.declaration, _WITHOUT_TERMS) and not is_known(symbol.declaration):
            raise NoProof("form", symbol.name)
