"""The one tree. The parser builds it; the checker fills in the fields that have `init=False`."""

from __future__ import annotations

from dataclasses import dataclass, field, fields
from datetime import date
from typing import TYPE_CHECKING, ClassVar, Literal

from voorschrift_dsl.text.source import Span
from voorschrift_dsl.tree.types import UNKNOWN, Type
from voorschrift_dsl.tree.units import ONE, Unit

if TYPE_CHECKING:
    from voorschrift_dsl.tree.program import Symbol

ITEM = "each"  # the name of the item in a formula after `by =`
GRID_VALUE = "value"  # the name of the column that holds the cells of a grid


@dataclass(eq=False)
class Node:
    span: Span = field(repr=False)


@dataclass(frozen=True)
class Guard:
    """A bare number meets a value in `unit`. Above `limit` it cannot be meant as radians or as a fraction."""

    unit: str
    limit: float


@dataclass(eq=False)
class Expr(Node):
    type: Type = field(default=UNKNOWN, init=False, repr=False)
    costly: bool = field(default=False, init=False, repr=False)  # runs a model or a reliability analysis
    steps: int = field(default=1, init=False, repr=False)  # an estimate of the work for one row
    varies: frozenset[Symbol] = field(default=frozenset(), init=False, repr=False)  # random variables in it
    guard: Guard | None = field(default=None, init=False, repr=False)
    narrowed: bool = field(default=False, init=False, repr=False)  # its texts must be members of its type


@dataclass(eq=False)
class Word(Node):
    """A name being declared, an operator or a flag."""

    text: str


@dataclass(eq=False)
class UnitText(Node):
    text: str


@dataclass(eq=False)
class Number(Expr):
    text: str
    written_unit: UnitText | None = None
    unit: Unit = field(default=ONE, init=False)  # also where an example leaves it unwritten
    value: float = field(default=0.0, init=False)  # in base units


@dataclass(eq=False)
class Text(Expr):
    value: str


@dataclass(eq=False)
class Boolean(Expr):
    value: bool


@dataclass(eq=False)
class Name(Expr):
    """A name, with the aliases that lead to it: `law.beta`. A `word` is an option such as `by = E`."""

    text: str
    kind: Literal["symbol", "local", "member", "builtin", "word", "unknown"] = field(
        default="unknown", init=False
    )
    target: Symbol | None = field(default=None, init=False, repr=False)

    @property
    def last(self) -> str:
        return self.text.rpartition(".")[2]


@dataclass(eq=False)
class Field(Expr):
    record: Expr
    name: Word


@dataclass(eq=False)
class Unary(Expr):
    operator: Word
    operand: Expr


@dataclass(eq=False)
class Binary(Expr):
    left: Expr
    operator: Word
    right: Expr
    implied: bool = field(default=False, init=False)  # by `empirical`: the `/ 1 [MPa]` or `* 1 [MPa]`


@dataclass(eq=False)
class Relation(Expr):
    operands: list[Expr]
    operators: list[Word]


@dataclass(eq=False)
class If(Expr):
    condition: Expr
    then: Expr
    otherwise: Expr


@dataclass(eq=False)
class Binding(Node):
    name: Name
    value: Expr


@dataclass(eq=False)
class Call(Expr):
    function: Name
    arguments: list[Expr]
    named: list[Binding]

    def option(self, name: str) -> Expr | None:
        return next((binding.value for binding in self.named if binding.name.text == name), None)

    @property
    def item_formula(self) -> Expr | None:
        """The formula after `by =`, which is computed for each item. A bare field is none."""
        by = self.option("by") if self.function.kind == "builtin" else None
        return None if isinstance(by, Name) and by.kind == "word" else by


@dataclass(eq=False)
class ListLiteral(Expr):
    items: list[Expr]


@dataclass(eq=False)
class OptionalItem(Expr):
    """`item if condition`, in a list that is written out."""

    item: Expr
    condition: Expr


@dataclass(eq=False)
class Loop(Node):
    variable: Word
    items: Expr
    condition: Expr | None
    position: Word | None = None

    @property
    def names(self) -> list[str]:
        return [word.text for word in (self.variable, self.position) if word]


@dataclass(eq=False)
class Comprehension(Expr):
    item: Expr
    loops: list[Loop]


@dataclass(eq=False)
class RecordLiteral(Expr):
    base: Expr | None
    bindings: list[Binding]


@dataclass(eq=False)
class With(Expr):
    body: Expr
    bindings: list[Binding]


@dataclass(eq=False)
class Where(Expr):
    body: Expr
    bindings: list[Binding]


@dataclass(eq=False)
class Solve(Expr):
    """`variable.target` is the input or `let` of that name, where the condition reads one."""

    variable: Name
    lower: Expr
    upper: Expr
    within: Expr | None
    condition: Expr


@dataclass(eq=False)
class ListAnnotation(Node):
    item: UnitText | Name | ListAnnotation


Annotation = UnitText | Name | ListAnnotation


def is_integer(annotation: Annotation | None) -> bool:
    """Whether a checked annotation is `integer`, or a list of those. As a type, that is a number."""
    while isinstance(annotation, ListAnnotation):
        annotation = annotation.item
    return isinstance(annotation, Name) and annotation.kind == "builtin" and annotation.text == "integer"


@dataclass(eq=False)
class Wording(Node):
    en: str
    nl: str | None = None

    def text(self, language: str = "en") -> str:
        return self.nl if language == "nl" and self.nl else self.en


@dataclass(eq=False)
class PartLabel(Node):
    """Of a member, column or field by its name; without one, of the text that its English is."""

    name: str | None
    wording: Wording

    @property
    def part(self) -> str:
        return self.name or self.wording.en


@dataclass(eq=False)
class Citation(Node):
    source: Name
    clause: str | None


@dataclass(eq=False)
class Range(Node):
    lower: Expr
    upper: Expr


@dataclass(eq=False)
class Validity(Node):
    """Both days are included."""

    start: date | None
    end: date | None


@dataclass(eq=False)
class Measured(Node):
    """In an `empirical` formula, the name stands for its number in this unit."""

    name: Name
    unit: UnitText


STANDINGS = ("law", "former", "proposal", "study", "part")


@dataclass(eq=False)
class Attributes(Node):
    label: Wording | None = None
    note: Wording | None = None
    why: Wording | None = None
    ref: list[Citation] = field(default_factory=list)
    assumes: list[Wording] = field(default_factory=list)
    range: Range | None = None
    default: Expr | None = None
    when: Expr | None = None
    optional: Word | None = None
    result: Word | None = None
    costly: Word | None = None
    valid: Validity | None = None
    standing: Word | None = None
    symbol: Word | None = None
    formerly: list[Word] = field(default_factory=list)
    empirical: list[Measured] = field(default_factory=list)
    detail: Word | None = None
    part_labels: list[PartLabel] = field(default_factory=list)


@dataclass(eq=False)
class Parameter(Node):
    """A function's parameter, or a table's key or column."""

    name: Word
    annotation: Annotation | None
    scale: Word | None  # `linear` or `log`
    type: Type = field(default=UNKNOWN, init=False, repr=False)


@dataclass(eq=False)
class Reference(Node):
    """How one ruleset names another: `name`, `name@version` or a path."""

    text: str
    is_path: bool


@dataclass(eq=False)
class Declaration(Node):
    keyword: ClassVar[str]
    name: Word
    attributes: Attributes
    replaces: bool = field(default=False, kw_only=True)
    native: bool = field(default=False, kw_only=True)
    origin: str = field(default="", init=False)  # the ruleset in whose file it stands
    replaced: Declaration | None = field(default=None, init=False, repr=False)  # by an amendment
    chapter: Chapter | None = field(default=None, init=False, repr=False)  # that it stands under

    @property
    def names(self) -> list[str]:
        """Its key, then what it was `formerly` called."""
        return [self.key, *(word.text for word in self.attributes.formerly)]

    @property
    def key(self) -> str:
        """What sets it apart from the other declarations of its ruleset."""
        return self.name.text


@dataclass(eq=False)
class Header(Declaration):
    keyword = "ruleset"
    amends: Reference | None
    annexes: list[Reference] = field(default_factory=list)  # amendments whose changes are applied to that


@dataclass(eq=False)
class Chapter(Declaration):
    """Its name is the norm's own number, or empty. It is no symbol: the declarations below point to it."""

    keyword = "chapter"
    title: Wording

    @property
    def key(self) -> str:
        return self.name.text or self.title.en

    def heading(self, language: str = "en") -> str:
        return f"{self.name.text} {self.title.text(language)}".strip()


@dataclass(eq=False)
class SourceTitle(Declaration):
    keyword = "source"
    title: str


@dataclass(eq=False)
class Use(Declaration):
    keyword = "use"
    reference: Reference


@dataclass(eq=False)
class ModelUse(Declaration):
    """Brings the names of an installed model in reach. Its own name stays free for a value."""

    keyword = "model"

    @property
    def key(self) -> str:
        return f"{self.keyword} {self.name.text}"


@dataclass(eq=False)
class UnitParameter(Declaration):
    keyword = "unit"


@dataclass(eq=False)
class ChoiceDeclaration(Declaration):
    keyword = "choice"
    members: list[Word]


@dataclass(eq=False)
class Input(Declaration):
    """An input, or a field of a record."""

    keyword = "input"
    annotation: Annotation | None


@dataclass(eq=False)
class RecordDeclaration(Declaration):
    keyword = "record"
    fields: list[Input]


@dataclass(eq=False)
class Let(Declaration):
    keyword = "let"
    annotation: Annotation | None
    body: Expr


@dataclass(eq=False)
class Random(Declaration):
    keyword = "random"
    annotation: Annotation | None
    body: Expr


@dataclass(eq=False)
class Correlation(Declaration):
    """Its name is that of its two variables, in alphabetical order: `A, B`."""

    keyword = "correlate"
    variables: list[Name]
    kind: Word  # `pearson` or `copula`
    body: Expr


@dataclass(eq=False)
class Function(Declaration):
    keyword = "fn"
    parameters: list[Parameter]
    annotation: Annotation | None
    body: Expr | None  # a native function has none


@dataclass(eq=False)
class Alternatives(Expr):
    """`XC2, XC3` in the cell of a key."""

    values: list[Expr]


@dataclass(eq=False)
class BandEnd(Node):
    value: Expr
    included: bool

    @property
    def opposite(self) -> BandEnd:
        """The end of the band that borders on it."""
        return BandEnd(self.span, self.value, not self.included)


@dataclass(eq=False)
class Band(Expr):
    """`<= 40` or `40 < t <= 80` in the cell of a key. The checker adds the end that the row above implies."""

    lower: BandEnd | None
    upper: BandEnd | None
    key: Word | None


@dataclass(eq=False)
class TableRow(Node):
    cells: list[Expr | Word]  # a Word is the `-` of a cell without a value


@dataclass(eq=False)
class Table(Declaration):
    """Once checked, it has a row for each combination of its keys, however it was written or amended."""

    keyword = "table"
    parameters: list[Parameter]
    columns: list[Parameter]
    rows: list[TableRow]
    across: list[Expr | Word] = field(default_factory=list)  # the headings of a grid, as they are written
    changes: list[ReplacedRows] = field(default_factory=list, init=False)

    @property
    def key_places(self) -> list[int]:
        keys = {parameter.name.text for parameter in self.parameters}
        return [at for at, column in enumerate(self.columns) if column.name.text in keys]

    def is_banded(self, at: int) -> bool:
        return any(isinstance(row.cells[at], Band) for row in self.rows)


@dataclass(eq=False)
class ReplacedRows(Table):
    keyword = "rows"
    is_disputed: bool = field(default=False, init=False)  # of an annex, to a table that has changed since


@dataclass(eq=False)
class Condition(Declaration):
    body: Expr


@dataclass(eq=False)
class Check(Condition):
    """The body of `check NAME for x in list: ...` is `all([... for x in list])`."""

    keyword = "check"
    is_looped: bool = False


def each_item(declaration: Declaration) -> Comprehension | None:
    """The loops and the condition of a check that is made for each item of a list."""
    match declaration:
        case Check(is_looped=True, body=Call(arguments=[Comprehension() as each])):
            return each
    return None


def claim(condition: Condition) -> Expr:
    """What must hold: for the design, or for each item."""
    each = each_item(condition)
    return each.item if each else condition.body


@dataclass(eq=False)
class Unchecked(Declaration):
    """What the ruleset leaves out. Its name stays free, also for a check that covers some designs."""

    keyword = "unchecked"
    title: Wording

    @property
    def key(self) -> str:
        return f"{self.keyword} {self.name.text}"


@dataclass(eq=False)
class Scope(Condition):
    keyword = "scope"


@dataclass(eq=False)
class Requirement(Condition):
    keyword = "require"


@dataclass(eq=False)
class Expectation(Node):
    condition: Expr
    tolerance: Number | None
    relative: bool


@dataclass(eq=False)
class Trial(Declaration):
    """A test of the ruleset, which goes by a title."""

    givens: list[Binding]

    @property
    def key(self) -> str:
        return titled_key(self.keyword, self.name.text)


@dataclass(eq=False)
class Example(Trial):
    keyword = "example"
    expectations: list[Expectation]


@dataclass(eq=False)
class Draw(Node):
    name: Name
    range: Range
    bounds: tuple[float, float] = field(default=(0.0, 0.0), init=False)  # in the input's own unit


@dataclass(eq=False)
class Property(Trial):
    keyword = "property"
    body: Expr
    draws: list[Draw]


@dataclass(eq=False)
class Removal(Declaration):
    keyword = "remove"
    kind: str

    @property
    def key(self) -> str:
        if self.kind in (ModelUse.keyword, Unchecked.keyword):
            return f"{self.kind} {self.name.text}"
        is_titled = self.kind in (Example.keyword, Property.keyword)
        return titled_key(self.kind, self.name.text) if is_titled else self.name.text


@dataclass(eq=False)
class Unparsed(Declaration):
    """Stands in for a declaration with a syntax error, so that its users draw no second message."""

    keyword = "declaration"


def titled_key(keyword: str, title: str) -> str:
    return f'{keyword} "{title}"'


_LEAVES = {Word, Name, Text, Boolean, UnitText}
_WRITTEN_FIELDS: dict[type[Node], tuple[str, ...]] = {}


def written_fields(kind: type[Node]) -> tuple[str, ...]:
    """The fields of a node that come from the text."""
    if kind not in _WRITTEN_FIELDS:
        _WRITTEN_FIELDS[kind] = tuple(f.name for f in fields(kind) if f.init and f.name != "span")
    return _WRITTEN_FIELDS[kind]


def children(node: Node) -> list[Node]:
    found: list[Node] = []
    if type(node) not in _LEAVES:
        for name in written_fields(type(node)):
            value = getattr(node, name)
            if type(value) is list:
                found += value
            elif isinstance(value, Node):
                found.append(value)
    return found


def walk(node: Node) -> list[Node]:
    """The node and all below it, parents first."""
    found, waiting = [], [node]
    while waiting:
        found.append(node := waiting.pop())
        if type(node) not in _LEAVES:
            waiting += children(node)[::-1]
    return found
