"""From lark's parse tree to the nodes of `syntax`. Each method is named for a rule of the grammar."""

import builtins
import re
from datetime import date
from typing import Any

from voorschrift_dsl import limits
from voorschrift_dsl.parsing import tables
from voorschrift_dsl.parsing.kept_trees import PlainTree
from voorschrift_dsl.stack import deep
from voorschrift_dsl.text.diagnostics import Diagnostic, RulesetError
from voorschrift_dsl.text.source import Source, Span
from voorschrift_dsl.tree import syntax as s

_STRING_PIECE = re.compile(r'"((?:\\.|[^"\\\n])*)"')
_Attribute = tuple[str, Span, Any]


def _refusal(span: Span, message: str) -> RulesetError:
    return RulesetError([Diagnostic(span, message)])


def _unquoted(string: s.Word) -> str:
    """Strings that follow each other are one text, joined by a space, so that long ones can wrap."""
    return " ".join(re.sub(r'\\(["\\])', r"\1", piece) for piece in _STRING_PIECE.findall(string.text))


def _title(word: s.Word) -> s.Word:
    return s.Word(word.span, _unquoted(word)) if word.text.startswith('"') else word


def _wording(span: Span, english: s.Word, dutch: s.Word | None) -> s.Wording:
    return s.Wording(span, _unquoted(english), _unquoted(dutch) if dutch else None)


def _date(day: s.Word) -> date:
    try:
        return date.fromisoformat(day.text)
    except ValueError:
        raise _refusal(day.span, f"{day.text} is not a date; write year-month-day") from None


def _pair(first: s.Name, second: s.Name) -> s.Word:
    span = Span(first.span.source, first.span.start, second.span.end)
    return s.Word(span, ", ".join(sorted([first.text, second.text])))


def dotted_text(expr: s.Expr) -> str | None:
    if isinstance(expr, s.Field):
        start = dotted_text(expr.record)
        return start and f"{start}.{expr.name.text}"
    return expr.text if isinstance(expr, s.Name) else None


class Builder:
    def __init__(self, file: Source, offset: int) -> None:
        self.file = file
        self.offset = offset  # where in the file the parsed text starts

    def span(self, start: int, end: int) -> Span:
        return Span(self.file, self.offset + start, self.offset + end)

    @deep
    def build(self, tree: PlainTree, depth: int = 0) -> Any:
        name, place, children = tree
        span = self.span(*place) if place else Span(self.file, 0, 0)
        if children is None:
            return s.Word(span, name)
        if depth > limits.EXPRESSION_DEPTH:
            raise _refusal(span, f"this formula is nested more than {limits.EXPRESSION_DEPTH} levels deep")
        parts = [None if child is None else self.build(child, depth + 1) for child in children]
        return getattr(self, name)(span, *parts)

    # Declarations

    def header(self, span: Span, name: s.Word, amends: Any, attributes: s.Attributes) -> s.Header:
        base, *annexes = amends or [None]
        return s.Header(span, name, attributes, base, annexes)

    def chapter(self, span: Span, texts: s.Word, dutch: s.Word | None, attributes: Any) -> s.Chapter:
        """The number and the title follow each other, and so come as one token."""
        first, *others = (s.Word(texts.span, piece[0]) for piece in _STRING_PIECE.finditer(texts.text))
        number = _title(first) if others else s.Word(texts.span, "")
        english = s.Word(texts.span, " ".join(piece.text for piece in others or [first]))
        return s.Chapter(span, number, attributes, _wording(texts.span, english, dutch))

    def unchecked(
        self, span: Span, name: s.Word, english: s.Word, dutch: Any, attributes: Any
    ) -> s.Unchecked:
        return s.Unchecked(span, name, attributes, _wording(english.span, english, dutch))

    def replacement(self, span: Span, item: s.Declaration) -> s.Declaration:
        item.span, item.replaces = span, True
        return item

    def native(self, span: Span, item: s.Declaration) -> s.Declaration:
        item.span, item.native = span, True
        return item

    def removal(self, span: Span, kind: s.Word, first: Any, second: Any, attributes: Any) -> s.Removal:
        name = _pair(first, second) if second else _title(s.Word(first.span, first.text))
        return s.Removal(span, name, attributes, kind.text)

    def random(self, span: Span, name: s.Word, annotation: Any, body: s.Expr, attributes: Any) -> s.Random:
        return s.Random(span, name, attributes, annotation, body)

    def correlation(self, span: Span, first: s.Name, second: s.Name, *parts: Any) -> s.Correlation:
        kind, body, attributes = parts
        variables = sorted([first, second], key=lambda name: name.text)
        return s.Correlation(span, _pair(first, second), attributes, variables, kind, body)

    def reference(self, span: Span, word: s.Word) -> s.Reference:
        return s.Reference(span, _title(word).text, word.text.startswith('"'))

    def source(self, span: Span, name: s.Word, title: s.Word, attributes: s.Attributes) -> s.SourceTitle:
        return s.SourceTitle(span, name, attributes, _unquoted(title))

    def use(self, span: Span, reference: s.Reference, alias: s.Word | None, attributes: Any) -> s.Use:
        name = alias or s.Word(reference.span, reference.text.partition("@")[0])
        if not name.text.isidentifier():
            raise _refusal(span, "give this ruleset a name to reach it by: add `as NAME`")
        return s.Use(span, name, attributes, reference)

    def model(self, span: Span, name: s.Word, attributes: s.Attributes) -> s.ModelUse:
        return s.ModelUse(span, name, attributes)

    def unit(self, span: Span, name: s.Word, attributes: s.Attributes) -> s.UnitParameter:
        return s.UnitParameter(span, name, attributes)

    def choice(self, span: Span, name: s.Word, members: Any, attributes: Any) -> s.ChoiceDeclaration:
        return s.ChoiceDeclaration(span, name, attributes, [*map(_title, members)])

    def slot(self, span: Span, name: s.Word, annotation: Any, attributes: s.Attributes) -> s.Input:
        return s.Input(span, name, attributes, annotation)

    def record(self, span: Span, name: s.Word, attributes: Any, *slots: s.Input) -> s.RecordDeclaration:
        return s.RecordDeclaration(span, name, attributes, [*slots])

    def let(self, span: Span, name: s.Word, annotation: Any, body: s.Expr, attributes: Any) -> s.Let:
        return s.Let(span, name, attributes, annotation, body)

    def function(self, span: Span, name: s.Word, *parts: Any) -> s.Function:
        parameters, annotation, body, attributes = parts
        return s.Function(span, name, attributes, parameters, annotation, body)

    def signature(self, span: Span, name: s.Word, *parts: Any) -> s.Function:
        parameters, annotation, attributes = parts
        return s.Function(span, name, attributes, parameters, annotation, None)

    def table(self, span: Span, name: s.Word, *parts: Any) -> s.Table:
        parameters, annotation, above, header, rows, below = parts
        columns, across = tables.columns_of(header, annotation)
        return s.Table(span, name, _merged(above, below), parameters, columns, rows, across)

    def replaced_rows(self, span: Span, name: s.Word, *parts: Any) -> s.ReplacedRows:
        above, header, rows, below = parts
        columns, across = tables.columns_of(header, None)
        return s.ReplacedRows(span, name, _merged(above, below), [], columns, rows, across, replaces=True)

    def check(self, span: Span, name: s.Word, loops: Any, *parts: Any) -> s.Check:
        when, body, attributes = parts
        if loops:
            whole, every = Span(span.source, loops[0].span.start, body.span.end), s.Name(name.span, "all")
            every.kind = "builtin"  # also where the ruleset has an `all` of its own
            body = s.Call(whole, every, [s.Comprehension(whole, body, loops)], [])
        return s.Check(span, name, _with_attribute(attributes, when), body, is_looped=bool(loops))

    def scope(self, span: Span, name: s.Word, when: Any, body: s.Expr, attributes: Any) -> s.Scope:
        return s.Scope(span, name, _with_attribute(attributes, when), body)

    def requirement(
        self, span: Span, name: s.Word, when: Any, body: s.Expr, attributes: Any
    ) -> s.Requirement:
        return s.Requirement(span, name, _with_attribute(attributes, when), body)

    def example(self, span: Span, title: s.Word, above: Any, steps: Any, below: Any) -> s.Example:
        givens = [given for step in steps if isinstance(step, builtins.list) for given in step]
        expectations = [step for step in steps if isinstance(step, s.Expectation)]
        return s.Example(span, _title(title), _merged(above, below), givens, expectations)

    def property(self, span: Span, title: s.Word, body: s.Expr, above: Any, *rest: Any) -> s.Property:
        settings, below = rest[0] or [], rest[1] or s.Attributes(span)
        givens = [given for each in settings if isinstance(each, builtins.list) for given in each]
        draws = [each for each in settings if isinstance(each, s.Draw)]
        return s.Property(span, _title(title), _merged(above, below), givens, body, draws)

    # Their parts

    def draw(self, span: Span, name: s.Name, lower: s.Expr, upper: s.Expr) -> s.Draw:
        return s.Draw(span, name, s.Range(span, lower, upper))

    def _sequence(self, span: Span, *parts: Any) -> builtins.list[Any]:
        return [*parts]

    members = loops = parameters = columns = across = references = rows = steps = settings = given = _sequence

    def _only(self, span: Span, part: Any) -> Any:
        return part

    scale = field_name = blank = wording_kind = correlation_kind = bracketed = _only

    def parameter(self, span: Span, name: s.Word, annotation: Any, scale: s.Word | None) -> s.Parameter:
        return s.Parameter(span, name, annotation, scale)

    def list_annotation(self, span: Span, item: s.Annotation) -> s.ListAnnotation:
        return s.ListAnnotation(span, item)

    def unit_text(self, span: Span, unit: s.Word) -> s.UnitText:
        return s.UnitText(span, unit.text[1:-1].strip())

    def path(self, span: Span, *words: s.Word) -> s.Name:
        return s.Name(span, ".".join(word.text for word in words))

    def row(self, span: Span, *cells: s.Expr | s.Word) -> s.TableRow:
        return s.TableRow(span, [*cells])

    def alternatives(self, span: Span, *values: s.Expr) -> s.Alternatives:
        return tables.alternatives(span, [*values])

    def band(self, span: Span, *parts: Any) -> s.Band:
        return tables.band(span, [*parts[::2]], [sign.text for sign in parts[1::2]])

    def expectation(self, span: Span, condition: s.Expr, tolerance: Any, percent: Any) -> s.Expectation:
        return s.Expectation(span, condition, tolerance, percent is not None)

    def attributes(self, span: Span, *entries: _Attribute) -> s.Attributes:
        attributes = s.Attributes(span)
        for entry in entries:
            _with_attribute(attributes, entry)
        return attributes

    def wording(self, span: Span, kind: s.Word, english: s.Word, dutch: s.Word | None) -> _Attribute:
        return kind.text, span, _wording(span, english, dutch)

    def part_label(
        self, span: Span, kind: s.Word, name: s.Word | None, english: s.Word, dutch: s.Word | None
    ) -> _Attribute:
        if kind.text != "label":
            raise _refusal(kind.span, f"a part can have a `label`, but no `{kind.text}`")
        label = s.PartLabel(span, name.text if name else None, _wording(span, english, dutch))
        return "part_labels", span, label

    def citation(self, span: Span, source: s.Name, clause: s.Word | None) -> _Attribute:
        return "ref", span, s.Citation(span, source, _unquoted(clause) if clause else None)

    def range(self, span: Span, lower: s.Expr, upper: s.Expr) -> _Attribute:
        return "range", span, s.Range(span, lower, upper)

    def default(self, span: Span, value: s.Expr) -> _Attribute:
        return "default", span, value

    def when(self, span: Span, condition: s.Expr) -> _Attribute:
        return "when", span, condition

    def flag(self, span: Span, word: s.Word) -> _Attribute:
        return word.text, span, word

    def valid(self, span: Span, first: s.Word, last: s.Word | None) -> _Attribute:
        if last and _date(last) < _date(first):
            raise _refusal(last.span, "this edition would end before it starts")
        return "valid", span, s.Validity(span, _date(first), _date(last) if last else None)

    def valid_until(self, span: Span, last: s.Word) -> _Attribute:
        return "valid", span, s.Validity(span, None, _date(last))

    def standing(self, span: Span, word: s.Word) -> _Attribute:
        return "standing", span, word

    def symbol(self, span: Span, text: s.Word) -> _Attribute:
        return "symbol", span, _title(text)

    def formerly(self, span: Span, *names: s.Word) -> _Attribute:
        return "formerly", span, [*names]

    def empirical(self, span: Span, *names: s.Measured) -> _Attribute:
        return "empirical", span, [*names]

    def measured(self, span: Span, name: s.Name, unit: s.UnitText) -> s.Measured:
        return s.Measured(span, name, unit)

    # Expressions

    def number(self, span: Span, digits: s.Word, unit: s.UnitText | None) -> s.Number:
        mantissa, _, exponent = digits.text.lower().partition("e")
        is_plain = digits.text == "inf" or not mantissa.strip("0.")
        if len(mantissa) > 100 or len(exponent) > 4 or not (is_plain or 1e-305 < float(digits.text) < 1e305):
            raise _refusal(digits.span, "this number is too large or too small to compute with")
        return s.Number(span, digits.text, unit)

    def text(self, span: Span, string: s.Word) -> s.Text:
        return s.Text(span, _unquoted(string))

    def name(self, span: Span, word: s.Word) -> s.Name:
        return s.Name(word.span, word.text)

    def boolean(self, span: Span, word: s.Word) -> s.Boolean:
        return s.Boolean(span, word.text == "true")

    def field(self, span: Span, record: s.Expr, name: s.Word) -> s.Field:
        return s.Field(span, record, name)

    def unary(self, span: Span, operator: s.Word, operand: s.Expr) -> s.Unary:
        return s.Unary(span, operator, operand)

    def binary(self, span: Span, left: s.Expr, operator: s.Word, right: s.Expr) -> s.Binary:
        return s.Binary(span, left, operator, right)

    def comparison(self, span: Span, *parts: Any) -> s.Relation:
        return s.Relation(span, [*parts[::2]], [*parts[1::2]])

    def conditional(self, span: Span, condition: s.Expr, then: s.Expr, otherwise: s.Expr) -> s.If:
        return s.If(span, condition, then, otherwise)

    def solve(self, span: Span, variable: s.Name, *parts: Any) -> s.Solve:
        return s.Solve(span, variable, *parts)

    def replaced(self, span: Span, body: s.Expr, *bindings: s.Binding) -> s.With:
        return s.With(span, body, [*bindings])

    def where(self, span: Span, body: s.Expr, *bindings: s.Binding) -> s.Where:
        return s.Where(span, body, [*bindings])

    def binding(self, span: Span, name: s.Name, value: s.Expr) -> s.Binding:
        return s.Binding(span, name, value)

    def named(self, span: Span, name: s.Word, value: s.Expr) -> s.Binding:
        return s.Binding(span, s.Name(name.span, name.text), value)

    def call(self, span: Span, function: s.Expr, *arguments: s.Expr | s.Binding) -> s.Call:
        name = dotted_text(function)
        if name is None:
            raise _refusal(function.span, "only a function or a table can be called; to multiply, write `*`")
        placed = [argument for argument in arguments if isinstance(argument, s.Expr)]
        named = [argument for argument in arguments if isinstance(argument, s.Binding)]
        if placed and named and placed[-1].span.start > named[0].span.start:
            raise _refusal(placed[-1].span, "an argument without a name must come before the named ones")
        return s.Call(span, s.Name(function.span, name), placed, named)

    def list(self, span: Span, *items: s.Expr) -> s.ListLiteral:
        return s.ListLiteral(span, [*items])

    def optional_item(self, span: Span, item: s.Expr, condition: s.Expr) -> s.OptionalItem:
        return s.OptionalItem(span, item, condition)

    def loop(self, span: Span, variable: s.Word, position: Any, items: s.Expr, condition: Any) -> s.Loop:
        return s.Loop(span, variable, items, condition, position)

    def comprehension(self, span: Span, item: s.Expr, *loops: s.Loop) -> s.Comprehension:
        return s.Comprehension(span, item, [*loops])

    def record_literal(self, span: Span, *parts: Any) -> s.RecordLiteral:
        base = parts[0] if isinstance(parts[0], s.Expr) else None
        return s.RecordLiteral(span, base, [part for part in parts if part is not base])


def _with_attribute(attributes: s.Attributes, entry: _Attribute | None) -> s.Attributes:
    if entry:
        kind, span, value = entry
        present = getattr(attributes, kind)
        if isinstance(present, list):
            present += value if isinstance(value, list) else [value]
        elif present is None:
            setattr(attributes, kind, value)
        else:
            raise _refusal(span, f"`{kind}` is given twice")
    return attributes


def _merged(first: s.Attributes, second: s.Attributes) -> s.Attributes:
    for kind in s.written_fields(s.Attributes):
        value = getattr(second, kind)
        for each in value if isinstance(value, list) else filter(None, [value]):
            _with_attribute(first, (kind, second.span, each))
    return first
