"""Binds every name in a formula to what it stands for."""

from voorschrift_dsl.checker.builtins import BUILTINS
from voorschrift_dsl.checker.empirical import implied, with_implied_unit
from voorschrift_dsl.checker.examples import VERDICT
from voorschrift_dsl.checker.namespace import Namespace
from voorschrift_dsl.parsing.builder import dotted_text
from voorschrift_dsl.stack import deep
from voorschrift_dsl.tree import syntax as s
from voorschrift_dsl.tree.types import Choice

VALUE_KINDS = (s.Input, s.Let, s.Random, s.Condition, s.Table)
REPLACEABLE_KINDS = (s.Input, s.Let, s.Random)
_CALLABLE_KINDS = (s.Function, s.Table)

Locals = frozenset[str]


def resolve_names(namespace: Namespace) -> None:
    resolver = _NameResolver(namespace)
    resolver.attributes(namespace.module.header.attributes)
    for other in [*namespace.module.removals, *namespace.module.chapters]:
        resolver.attributes(other.attributes)
    for symbol in namespace.module.symbols.values():
        resolver.declaration(symbol.declaration)
    for symbol in namespace.module.of_kind(s.Correlation):
        for name in symbol.declared(s.Correlation).variables:
            if variable := namespace.find(name.text, s.Random):
                name.kind, name.target = "symbol", variable
                if symbol not in variable.correlations:
                    variable.correlations.append(symbol)
            else:
                namespace.unknown(name, "random variable", (s.Random,))


def _filter_by_when(declaration: s.Declaration) -> None:
    """A `when` that reads the item of `check ... for` says which items are checked."""
    each, when = s.each_item(declaration), declaration.attributes.when
    if not each or not when:
        return
    variables = {name for loop in each.loops for name in loop.names}
    if any(isinstance(node, s.Name) and node.text in variables for node in s.walk(when)):
        last, declaration.attributes.when = each.loops[-1], None
        both = last.condition and s.Binary(when.span, last.condition, s.Word(when.span, "and"), when)
        last.condition = both or when


class _NameResolver:
    def __init__(self, namespace: Namespace) -> None:
        self.namespace = namespace
        self.verdicts: Choice | None = None
        self.measured: dict[str, s.Measured] = {}  # in an `empirical` formula
        self.met: set[str] = set()

    def declaration(self, declaration: s.Declaration) -> None:
        _filter_by_when(declaration)
        self.attributes(declaration.attributes)
        match declaration:
            case s.Let() | s.Function() if declaration.attributes.empirical and declaration.body:
                declaration.body = self.empirical(declaration, declaration.body)
            case s.Let() | s.Random() | s.Correlation() | s.Condition() | s.Property():
                declaration.body = self.expr(declaration.body, Locals())
            case s.Function() if declaration.body:
                declaration.body = self.expr(
                    declaration.body, Locals(p.name.text for p in declaration.parameters)
                )
            case s.RecordDeclaration():
                for field in declaration.fields:
                    self.attributes(field.attributes)
            case s.Example():
                self.verdicts = VERDICT
                for expectation in declaration.expectations:
                    expectation.condition = self.expr(expectation.condition, Locals(["verdict"]))
                self.verdicts = None

    def empirical(self, declaration: s.Let | s.Function, body: s.Expr) -> s.Expr:
        error = self.namespace.diagnostics.error
        for each in declaration.attributes.empirical:
            if self.measured.setdefault(each.name.text, each) is not each:
                error(each.name.span, f"`{each.name.text}` is given twice")
        body = self.expr(body, Locals(x.name.text for x in getattr(declaration, "parameters", ())))
        for name in self.measured.keys() - self.met:
            error(self.measured[name].name.span, f"the formula does not read `{name}`")
        self.measured, self.met = {}, set()
        return with_implied_unit(body, declaration.annotation)

    def attributes(self, attributes: s.Attributes) -> None:
        for citation in attributes.ref:
            source = self.namespace.find(citation.source.text, s.SourceTitle)
            if not source:
                self.namespace.unknown(citation.source, "source", (s.SourceTitle,))
            elif isinstance(source.declaration, s.SourceTitle):
                citation.source.kind, citation.source.target = "symbol", source
        if attributes.default:
            attributes.default = self.expr(attributes.default, Locals())
        if attributes.when:
            attributes.when = self.expr(attributes.when, Locals())

    @deep
    def expr(self, expr: s.Expr, local: Locals) -> s.Expr:
        measured = self.measured.get(dotted_text(expr) or "") if self.measured else None
        expr = self.bound(expr, local)
        if not measured:
            return expr
        self.met.add(measured.name.text)
        if isinstance(expr, s.Name):
            measured.name.kind, measured.name.target = expr.kind, expr.target
        return implied(expr, "/", measured.unit)

    def bound(self, expr: s.Expr, local: Locals) -> s.Expr:
        match expr:
            case s.Name():
                self.value(expr, local)
            case s.Field() if (path := dotted_text(expr)) and self.is_qualified(path, local):
                name = s.Name(expr.span, path)
                self.value(name, local)
                return name
            case s.Call():
                self.call(expr, local)
            case s.Comprehension():
                for loop in expr.loops:
                    loop.items = self.expr(loop.items, local)
                    local |= set(loop.names)
                    loop.condition = loop.condition and self.expr(loop.condition, local)
                expr.item = self.expr(expr.item, local)
            case s.Where():
                for binding in expr.bindings:
                    binding.value = self.expr(binding.value, local)
                    binding.name.kind = "local"
                    local |= {binding.name.text}
                expr.body = self.expr(expr.body, local)
            case s.Solve():
                self.solve(expr, local)
            case s.With():
                for binding in expr.bindings:
                    self.replaced(binding.name)
                self.parts(expr, local)
            case _:
                self.parts(expr, local)
        return expr

    def parts(self, expr: s.Expr, local: Locals) -> None:
        for field in s.written_fields(type(expr)):
            part = getattr(expr, field)
            if isinstance(part, s.Expr):
                setattr(expr, field, self.expr(part, local))
            for at, item in enumerate(part if isinstance(part, list) else []):
                if isinstance(item, s.Binding):
                    item.value = self.expr(item.value, local)
                elif isinstance(item, s.Expr):
                    part[at] = self.expr(item, local)

    def is_qualified(self, path: str, local: Locals) -> bool:
        """Whether the last dot reaches into a ruleset or a choice, rather than into a record."""
        if path.partition(".")[0] in local:
            return False
        return self.namespace.find(path.rpartition(".")[0], s.Use, s.ChoiceDeclaration) is not None

    def value(self, name: s.Name, local: Locals) -> None:
        namespace = self.namespace
        if name.text in local:
            name.kind = "local"
        elif (
            self.verdicts and name.text in self.verdicts.members and name.text not in namespace.module.symbols
        ):
            name.kind, name.type = "member", Choice(self.verdicts.name, (name.text,), self.verdicts)
        elif symbol := namespace.find(name.text, *VALUE_KINDS):
            name.kind, name.target = "symbol", symbol
        elif member := namespace.member(name.text):
            name.kind, name.type = "member", member
        else:
            namespace.unknown(name, "value", VALUE_KINDS, [*local, *namespace.members])

    def replaced(self, name: s.Name) -> None:
        if symbol := self.namespace.find(name.text, *REPLACEABLE_KINDS):
            name.kind, name.target = "symbol", symbol
        else:
            self.namespace.unknown(name, "replaceable name", REPLACEABLE_KINDS)

    def solve(self, expr: s.Solve, local: Locals) -> None:
        expr.lower, expr.upper = self.expr(expr.lower, local), self.expr(expr.upper, local)
        expr.within = expr.within and self.expr(expr.within, local)
        variable = expr.variable
        if "." in variable.text:
            self.replaced(variable)
        else:
            variable.kind, variable.target = "local", self.namespace.find(variable.text, *REPLACEABLE_KINDS)
        expr.condition = self.expr(expr.condition, local | {variable.text})

    def call(self, call: s.Call, local: Locals) -> None:
        function = call.function
        words: frozenset[str] = frozenset()
        if function.kind != "builtin" and (symbol := self.namespace.find(function.text, *_CALLABLE_KINDS)):
            function.kind, function.target = "symbol", symbol
        elif builtin := BUILTINS.get(function.text):
            function.kind, words = "builtin", builtin.words
        else:
            self.namespace.unknown(function, "function", _CALLABLE_KINDS, BUILTINS)
        call.arguments = [self.expr(argument, local) for argument in call.arguments]
        for binding in call.named:
            if binding.name.text in words and isinstance(binding.value, s.Name):
                binding.value.kind = "word"
            elif binding.value is call.item_formula:
                binding.value = self.expr(binding.value, local | {s.ITEM})
            else:
                binding.value = self.expr(binding.value, local)
