"""The layout of declarations: a head, then attributes, rows, fields or steps in the author's order."""

from collections.abc import Callable, Iterator
from functools import partial

from voorschrift_dsl.formatter.comments import Comments
from voorschrift_dsl.formatter.formulas import Formulas
from voorschrift_dsl.formatter.page import Gap, Group, Indent, Part, Prose
from voorschrift_dsl.tree import syntax as s
from voorschrift_dsl.tree.printer import (
    annotation_text,
    cell_text,
    expression_text,
    member_text,
    parameter_text,
    quoted,
    table_lines,
    validity_text,
)

_Line = tuple[int, Callable[[], Part]]  # where it stood, and how to make it once its turn has come


class Declarations:
    def __init__(self, comments: Comments) -> None:
        self.comments = comments
        self.gap = comments.gap
        self.formulas = Formulas(comments)

    def declaration(self, declaration: s.Declaration) -> Part:
        lead = ("replace " if declaration.replaces else "") + ("native " if declaration.native else "")
        return [f"{lead}{declaration.keyword} ", self._head(declaration), self._below(declaration)]

    def _head(self, declaration: s.Declaration) -> Part:
        name, body = declaration.name.text, self.formulas.body
        match declaration:
            case s.Header():
                bases = [_reference(x) for x in (declaration.amends, *declaration.annexes) if x]
                return f"{name} amends {', '.join(bases)}" if bases else name
            case s.Removal():
                is_titled = declaration.key == s.titled_key(declaration.kind, name)
                return f"{declaration.kind} {quoted(name) if is_titled else name}"
            case s.Chapter() if not name:  # broken in two, the title would read as a number and a title
                dutch = declaration.title.nl
                return quoted(declaration.title.en) + ("" if dutch is None else f" nl {quoted(dutch)}")
            case s.Chapter():
                return Indent(2, _wording(f"{quoted(name)} ", declaration.title))
            case s.Unchecked():
                return Indent(2, _wording(f"{name} ", declaration.title))
            case s.SourceTitle():
                return [f"{name} ", Indent(4, Prose(declaration.title))]
            case s.Use():
                is_named = declaration.name.span != declaration.reference.span
                return _reference(declaration.reference) + (f" as {name}" if is_named else "")
            case s.ChoiceDeclaration():
                first, *others = declaration.members
                members: list[Part] = [Group([self.gap(x.span.start), f"| {member_text(x)}"]) for x in others]
                return [f"{name} = {member_text(first)}", Indent(4, members)]
            case s.Input():
                return name + annotation_text(declaration.annotation)
            case s.Let():
                return [f"{name}{annotation_text(declaration.annotation)} =", body(declaration.body)]
            case s.Random():
                return [f"{name}{annotation_text(declaration.annotation)} ~", body(declaration.body)]
            case s.Correlation():
                written = sorted(declaration.variables, key=lambda variable: variable.span.start)
                pair = ", ".join(variable.text for variable in written)
                return [f"{pair}: {declaration.kind.text}", body(declaration.body)]
            case s.Function():
                head = [
                    name,
                    self._parameters(declaration.parameters),
                    annotation_text(declaration.annotation),
                ]
                return [head, " =", body(declaration.body)] if declaration.body else head
            case s.ReplacedRows():
                return name
            case s.Table():
                gives = declaration.columns[-1].annotation if declaration.across else None
                return [name, self._parameters(declaration.parameters), annotation_text(gives)]
            case s.Condition():
                when, each = _when_in_head(declaration), s.each_item(declaration)
                return [
                    name,
                    Group(Indent(4, [*map(self._loop, each.loops)])) if each else "",
                    [" when ", self.formulas.expr(when)] if when else "",
                    ":",
                    body(each.item if each else declaration.body),
                ]
            case s.Example():
                return Indent(4, Prose(name))
            case s.Property():
                return [Indent(4, Prose(name)), ":", body(declaration.body)]
        return name

    def _loop(self, loop: s.Loop) -> Part:
        return [self.gap(loop.span.start), self.formulas.loop(loop)]

    def _parameters(self, parameters: list[s.Parameter]) -> Part:
        end = parameters[-1].span.end if parameters else 0
        return Indent(4, self.formulas.listed("()", parameters, parameter_text, end))

    def _below(self, declaration: s.Declaration) -> Part:
        lines = sorted([*self._attributes(declaration), *self._contents(declaration)], key=lambda x: x[0])
        return Indent(2, [[self.gap(start, None), make()] for start, make in lines])

    def _attributes(self, declaration: s.Declaration) -> Iterator[_Line]:
        yield from self._listed_attributes(declaration.attributes)
        for kind in (x for x in s.written_fields(s.Attributes) if x not in ("formerly", "empirical")):
            value = getattr(declaration.attributes, kind)
            for each in value if isinstance(value, list) else filter(None, [value]):
                if each is not _when_in_head(declaration):
                    yield each.span.start, partial(self._attribute, kind, each)

    def _listed_attributes(self, attributes: s.Attributes) -> Iterator[_Line]:
        """Those that take several names on one line."""
        if names := attributes.formerly:
            yield names[0].span.start, partial(str, f"formerly {', '.join(x.text for x in names)}")
        if measured := attributes.empirical:
            first, *others = (x.name.text + annotation_text(x.unit) for x in measured)
            line: Part = [f"empirical {first}", Indent(2, [[",", Group([Gap(), x])] for x in others])]
            yield measured[0].span.start, lambda: line

    def _attribute(self, kind: str, value: s.Node) -> Part:
        match value:
            case s.Wording():
                return _wording(f"{kind} ", value)
            case s.PartLabel():
                return _wording(f"label for {value.name} " if value.name else "label for ", value.wording)
            case s.Validity():
                return f"valid {validity_text(value)}"
            case s.Word() if kind in ("standing", "symbol"):
                return f"{kind} {quoted(value.text) if kind == 'symbol' else value.text}"
            case s.Citation():
                clause: Part = [" ", Indent(2, Prose(value.clause))] if value.clause is not None else ""
                return [f"ref {value.source.text}", clause]
            case s.Range():
                return ["range ", self.formulas.bounds(value.lower, value.upper)]
            case s.Expr():
                return [f"{kind} ", Indent(2, self.formulas.expr(value, hang=0))]
        return kind

    def _contents(self, declaration: s.Declaration) -> Iterator[_Line]:
        if isinstance(declaration, s.RecordDeclaration):
            yield from ((field.span.start, partial(self._field, field)) for field in declaration.fields)
        if isinstance(declaration, s.Table):
            starts = [declaration.columns[0].span.start, *(row.span.start for row in declaration.rows)]
            yield from zip(starts, [partial(str, text) for text in _table_lines(declaration)], strict=True)
        if isinstance(declaration, s.Trial):
            yield from (
                (run[0].span.start, partial(self._given, run)) for run in self._runs(declaration.givens)
            )
        if isinstance(declaration, s.Example):
            yield from ((each.span.start, partial(self._expect, each)) for each in declaration.expectations)
        if isinstance(declaration, s.Property):
            yield from ((draw.span.start, partial(self._draw, draw)) for draw in declaration.draws)

    def _field(self, field: s.Input) -> Part:
        return [self._head(field), self._below(field)]

    def _runs(self, givens: list[s.Binding]) -> list[list[s.Binding]]:
        """The values that the author put behind one `given`."""
        runs: list[list[s.Binding]] = []
        for given in givens:
            if self.comments.sign_before(given.span.start) != ",":
                runs.append([])
            runs[-1].append(given)
        return runs

    def _given(self, run: list[s.Binding]) -> Part:
        parts: list[Part] = ["given ", Indent(2, self.formulas.binding(run[0]))]
        for given in run[1:]:
            gap = self.gap(given.span.start, ", ", after="given ")
            parts.append(Group([gap, Indent(2, self.formulas.binding(given))]))
        return parts

    def _expect(self, expectation: s.Expectation) -> Part:
        tolerance = f" +- {expression_text(expectation.tolerance)}" if expectation.tolerance else ""
        condition = Indent(2, self.formulas.expr(expectation.condition, hang=0))
        return ["expect ", condition, tolerance + ("%" if expectation.relative else "")]

    def _draw(self, draw: s.Draw) -> Part:
        return [f"draw {draw.name.text} in ", self.formulas.bounds(draw.range.lower, draw.range.upper)]


def _wording(lead: str, wording: s.Wording) -> Part:
    dutch: Part = [Gap(), "nl ", Prose(wording.nl)] if wording.nl is not None else ""
    return Group(Indent(2, [lead, Prose(wording.en), dutch]))


def _reference(reference: s.Reference) -> str:
    return quoted(reference.text) if reference.is_path else reference.text


def _when_in_head(declaration: s.Declaration) -> s.Expr | None:
    when = declaration.attributes.when
    in_head = isinstance(declaration, s.Condition) and when and when.span.start < declaration.body.span.end
    return when if in_head else None


def _table_lines(table: s.Table) -> list[str]:
    rows = [[*map(cell_text, row.cells)] for row in table.rows]
    return table_lines(table, [*map(cell_text, table.across)], rows)
