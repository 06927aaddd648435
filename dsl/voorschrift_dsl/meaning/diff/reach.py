"""Which checks and scopes a change can move. A change in a table goes by column."""

from collections.abc import Collection

from voorschrift_dsl.meaning.forms import rules
from voorschrift_dsl.tree import syntax as s
from voorschrift_dsl.tree.program import Module, Program, Symbol
from voorschrift_dsl.tree.types import ListOf, Record, Type

_ONLY_PICK = ("first", "last", "count", "reverse")  # these built-in functions look into no row


def reached(symbol: Symbol | None, program: Program, columns: Collection[str] | None = None) -> list[Symbol]:
    """The results, where there are no checks. `columns` are the only ones that differ in a table."""
    if symbol is None:
        return []
    root = program.root
    lets = root.of_kind(s.Let)
    ends = root.of_kind(s.Condition)
    if not root.of_kind(s.Check):
        ends += [let for let in lets if let.attributes.result] or lets
    touched = _with_what_it_declares(symbol, program)
    ends = [end for end in ends if not touched.isdisjoint(end.reads)]
    if columns is None:
        return ends
    watch = _Columns(symbol, columns, program)
    readers = {rule for rule in set[Symbol]().union(*(end.reads for end in ends)) if watch.are_read_by(rule)}
    return [end for end in ends if watch.are_in(end.type) or not readers.isdisjoint(end.reads)]


def _with_what_it_declares(symbol: Symbol, program: Program) -> set[Symbol]:
    touched = {symbol}
    if used := symbol.module.uses.get(symbol.declaration.key):
        touched |= {each for each in program.symbols() if _lies_in(each.module, used)}
    # Types are not read as values are: they count through what is declared with them.
    types = {symbol}
    while types := {x for x in types if isinstance(x.declaration, s.ChoiceDeclaration | s.RecordDeclaration)}:
        types = {x for x in rules(program) if x not in touched and _names_any(x, types)}
        touched |= types
    return touched


def _lies_in(module: Module | None, used: Module) -> bool:
    return module is not None and (module is used or _lies_in(module.parent, used))


def _names_any(symbol: Symbol, others: set[Symbol]) -> bool:
    return any(isinstance(node, s.Name) and node.target in others for node in s.walk(symbol.declaration))


class _Columns:
    """A row may pass through lists, functions and other records, but its fields keep their names."""

    def __init__(self, table: Symbol, names: Collection[str], program: Program) -> None:
        self.table, self.names = table, set(names)
        self.others = {x for x in program.symbols() if isinstance(x.declaration, s.Table)} - {table}

    def are_in(self, type_: Type) -> bool:
        if isinstance(type_, ListOf):
            return self.are_in(type_.item)
        fields = type_.fields if isinstance(type_, Record) else {}
        return any(name in self.names or self.are_in(slot.type) for name, slot in fields.items())

    def are_read_by(self, rule: Symbol) -> bool:
        return not isinstance(rule.declaration, s.Table) and any(map(self._reads, s.walk(rule.declaration)))

    def _reads(self, node: s.Node) -> bool:
        match node:
            case s.Field():
                return node.name.text in self.names and not self._is_of_another_table(node.record)
            case s.Name(kind="word"):
                return node.text in self.names
            case s.Relation():
                return any(self.are_in(operand.type) for operand in node.operands)
            case s.Call(function=s.Name(target=target)) if target is self.table:
                return not isinstance(node.type, Record)  # a grid gives the value itself
            case s.Call(function=s.Name(target=target)):
                is_open = target is not None and not target.declaration.native
                is_keyed = target is None and node.option("by") is not None
                arguments = [*node.arguments, *(binding.value for binding in node.named)]
                takes_rows_whole = not (is_open or is_keyed or node.function.text in _ONLY_PICK)
                return takes_rows_whole and any(self.are_in(x.type) for x in arguments)
        return False

    def _is_of_another_table(self, row: s.Expr) -> bool:
        return isinstance(row, s.Call) and row.function.target in self.others
