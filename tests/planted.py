"""Small edits to the text of a ruleset, such as an author makes by design or by mistake."""

from dataclasses import dataclass, replace

import voorschrift
from voorschrift.library import library
from voorschrift_dsl.checker.dependencies import formulas
from voorschrift_dsl.loading import loader
from voorschrift_dsl.tree import syntax as s
from voorschrift_dsl.tree.types import Quantity

_OTHER_SIGN = {"+": "-", "-": "+", "*": "/", "/": "*", "and": "or", "or": "and"}
_OTHER_SIGN |= {"<": "<=", "<=": "<", ">": ">=", ">=": ">", "==": "!=", "!=": "=="}


@dataclass(frozen=True)
class Edit:
    kind: str
    span: object
    text: str

    def applied(self, ruleset):
        """None if the result does not load."""
        source = ruleset.program.root.source
        text = source.text[: self.span.start] + self.text + source.text[self.span.end :]
        try:
            return voorschrift.Ruleset(loader.load(replace(source, text=text), library([])))
        except voorschrift.VoorschriftError:
            return None

    def __str__(self):
        return (
            f"{self.span}: {self.kind}: {' '.join(self.span.text.split())} -> {' '.join(self.text.split())}"
        )


def edits(ruleset, random):
    """Those in its own file, in rules that a verdict reads."""
    root = ruleset.program.root
    read = {symbol for condition in root.of_kind(s.Condition) for symbol in condition.reads}
    found = []
    for declaration in (x.declaration for x in root.symbols.values() if x in read):
        nodes = [node for formula in formulas(declaration) for node in s.walk(formula)]
        found += [edit for node in nodes for edit in _of_node(node, random)]
        for kind, part in (("range", declaration.attributes.range), ("cell", declaration)):
            if isinstance(part, s.Range | s.Table):
                numbers = [x for x in s.walk(part) if isinstance(x, s.Number) and x.text != "inf"]
                found += [_scaled(kind, x, random) for x in random.sample(numbers, min(len(numbers), 6))]
    return [edit for edit in found if edit.span.source is root.source]


def _scaled(kind, number, random):
    value = float(number.text) * random.choice([0.8, 0.99, 1.001, 1.05, 1.5]) or 0.1
    return Edit(kind, number.span, number.span.text.replace(number.text, f"{value:.6g}", 1))


def _of_node(node, random):
    match node:
        case s.Number() if node.text != "inf" and node.text in node.span.text:
            yield _scaled("number", node, random)
        case s.Binary(implied=False) if (sign := node.operator.text) in _OTHER_SIGN:
            yield Edit("operator", node.operator.span, _OTHER_SIGN[sign])
            if sign in "+*" and isinstance(node.type, Quantity):
                yield Edit("rewrite", node.span, f"(({node.right.span.text}) {sign} ({node.left.span.text}))")
            if sign == "-":
                yield Edit("rewrite", node.span, f"(-(({node.right.span.text}) - ({node.left.span.text})))")
        case s.Relation():
            yield from (Edit("comparison", x.span, _OTHER_SIGN[x.text]) for x in node.operators)
        case s.If():
            condition, then, otherwise = (
                f"({x.span.text})" for x in (node.condition, node.then, node.otherwise)
            )
            yield Edit("branches", node.span, f"(if {condition} then {otherwise} else {then})")
            yield Edit("rewrite", node.span, f"(if not {condition} then {otherwise} else {then})")
        case s.Call(function=s.Name(text="min" | "max" as name)):
            yield Edit("operator", node.function.span, "max" if name == "min" else "min")
