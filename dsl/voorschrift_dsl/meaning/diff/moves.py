"""Rules that move to or from a used ruleset."""

from collections.abc import Iterator, Mapping

from voorschrift_dsl.meaning.forms import Meaning, rules
from voorschrift_dsl.tree import syntax as s
from voorschrift_dsl.tree.program import Module, Program, Symbol
from voorschrift_dsl.tree.types import Quantity, fits

# A check, scope or requirement counts only in the outermost ruleset, so to move one is to remove it.
_MOVABLE = (s.Let, s.Function, s.Table, s.Random, s.Input, s.ChoiceDeclaration, s.RecordDeclaration)


class Moves:
    """Adds to `pairs` each rule in use that lives on in another ruleset than its own."""

    def __init__(
        self, old: Program, new: Program, modules: dict[Module, Module], pairs: dict[Symbol, Symbol]
    ) -> None:
        self.old, self.new, self.modules, self.pairs = old, new, modules, pairs
        self.in_use = _in_use(old) | _in_use(new)
        # A namesake that nothing reads, with the rule that takes its place among the pairs.
        self.idle: dict[Symbol, Symbol] = {}
        # Old and new, where one of the two is paired otherwise as well, and so the readers change too.
        self.superseded: list[tuple[Symbol, Symbol]] = []
        self._by_name()
        self._by_form()
        self.superseded += self._passed_on()

    def is_move(self, before: Symbol, after: Symbol) -> bool:
        return self.modules.get(before.module) is not after.module

    def meanings(self, words: Mapping[str, str] | None = None) -> tuple[Meaning, Meaning]:
        """Under these, a rule that only moved has one form."""
        return Meaning(self.old, self._name, words), Meaning(self.new, self._name)

    @property
    def companions(self) -> set[Symbol]:
        """What else is in use of a ruleset that only one version has, where a rule moved to or from it."""
        moved = [pair for pair in [*self.pairs.items(), *self.superseded] if self.is_move(*pair)]
        homes = {x.module for pair in moved for x in pair} - {*self.modules, *self.modules.values()}
        known = {*self.pairs, *self.pairs.values(), *(x for pair in self.superseded for x in pair)}
        loose = {x for x in self.in_use - known if x.module in homes}
        return {x for x in loose if isinstance(x.declaration, _MOVABLE) and not _is_transparent(x)}

    def _name(self, symbol: Symbol) -> str:
        shared = {*self.modules, *self.modules.values()}
        # A new input that is not transparent is a change of its own.
        while symbol.supplier and (_is_transparent(symbol) or symbol.module not in shared):
            symbol = symbol.supplier
        symbol = self.idle.get(symbol, symbol)
        symbol = self.pairs.get(symbol, symbol)
        symbol = next((self.pairs.get(a, b) for a, b in self.superseded if symbol in (a, b)), symbol)
        return symbol.name if symbol.module in self.new.modules else f"old {symbol.name}"

    def _candidates(self, program: Program) -> list[Symbol]:
        return [
            x
            for x in program.order
            if x in self.in_use and isinstance(x.declaration, _MOVABLE) and not x.supplier
        ]

    def _by_name(self) -> None:
        come = self._candidates(self.new)
        origins = {after: before for before, after in self.pairs.items()}
        for before in self._candidates(self.old):
            for after in come:
                heir, origin = self.pairs.get(before), origins.get(after)
                if (heir in self.in_use and origin in self.in_use) or not self._are_namesakes(before, after):
                    continue
                if heir in self.in_use or origin in self.in_use:
                    if not (heir and origin) and self._is_read_in_its_place(before, after):
                        self.superseded.append((before, after))
                    continue
                if heir:
                    self.idle[heir] = after
                    del origins[heir]
                if origin:
                    self.idle[origin] = before
                    del self.pairs[origin]
                self.pairs[before], origins[after] = after, before

    def _are_namesakes(self, before: Symbol, after: Symbol) -> bool:
        return (
            before.declaration.key == after.declaration.key
            and type(before.declaration) is type(after.declaration)
            and self.is_move(before, after)
        )

    def _is_read_in_its_place(self, before: Symbol, after: Symbol) -> bool:
        return any(
            before in a.mentions and after in b.mentions and self.pairs.get(before) not in b.mentions
            for a, b in self.pairs.items()
        )

    def _by_form(self) -> None:
        """Under a new name. A lone number or an input is too common a form to tell."""
        taken = set(self.pairs.values())
        gone = [x for x in self._candidates(self.old) if x not in self.pairs and _is_telling(x)]
        come = [x for x in self._candidates(self.new) if x not in taken and _is_telling(x)]
        gone = [x for x in gone if any(self.is_move(x, after) for after in come)]
        old, new = self.meanings()
        forms = {after: new.aspects(after) for after in come} if gone else {}
        for before in gone:
            form = old.aspects(before)
            alike = [after for after, its in forms.items() if its == form]
            if len(alike) == 1 and self.is_move(before, alike[0]):
                self.pairs[before] = alike[0]
                del forms[alike[0]]

    def _passed_on(self) -> Iterator[tuple[Symbol, Symbol]]:
        """`let f_ctm = concrete.f_ctm`, where the other version has the formula itself."""
        for before, after in self.pairs.items():
            old, new = _source(before), _source(after)
            if (old is before) != (new is after) and type(old.declaration) is type(new.declaration):
                yield old, new


def _source(symbol: Symbol) -> Symbol:
    match symbol.declaration:
        case s.Let(body=s.Name(kind="symbol", target=Symbol() as target)):
            return symbol if target.module is symbol.module or target.module.is_prelude else target
    return symbol


def _is_telling(symbol: Symbol) -> bool:
    body = getattr(symbol.declaration, "body", None)
    return isinstance(symbol.declaration, s.Table) or not (
        body is None or isinstance(body, s.Number | s.Name)
    )


def _in_use(program: Program) -> set[Symbol]:
    """The outermost ruleset, with all that it reads or names as a type."""
    found = waiting = {x for x in rules(program) if x.module is program.root}
    while waiting:
        names = (node for x in waiting for node in s.walk(x.declaration) if isinstance(node, s.Name))
        further = {name.target for name in names if name.target}.union(*(x.reads for x in waiting))
        waiting = {x for x in further - found if not x.module.is_prelude}
        found = found | waiting
    return found


def _is_transparent(symbol: Symbol) -> bool:
    """Whether it is an input that always has the value of its supplier."""
    if not (symbol.supplier and (own := symbol.slot) and (given := symbol.supplier.slot)):
        return False
    if (own.default and given.optional) or not fits(own.type, given.type):
        return False
    if not own.range or not isinstance(own.type, Quantity) or not isinstance(given.type, Quantity):
        return not own.range
    if not given.range:
        return False
    lower, upper = (own.type.unit.to_base(bound) for bound in own.range)
    return all(lower <= given.type.unit.to_base(bound) <= upper for bound in given.range)
