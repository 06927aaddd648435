"""Which declaration of one version is which of the other, also where it was renamed."""

from collections import Counter
from collections.abc import Callable
from itertools import product

from voorschrift_dsl.meaning.diff.moves import Moves
from voorschrift_dsl.meaning.forms import Aspects, Meaning, rules
from voorschrift_dsl.tree import syntax as s
from voorschrift_dsl.tree.program import Module, Program, Symbol
from voorschrift_dsl.tree.types import fits

_UNPAIRED = "?"
_SAME_PLACE = 100  # votes


class Pairing:
    def __init__(self, old: Program, new: Program) -> None:
        self.old, self.new = old, new
        self.modules = _paired_modules(old, new)
        self.pairs: dict[Symbol, Symbol] = {}
        self.idle: dict[Symbol, Symbol] = {}  # as in `Moves`
        self.words: dict[str, str] = {}  # members, fields, columns and unit parameters that are spelt anew
        self.respelt: dict[Symbol, dict[str, str]] = {}  # the same, by the old symbol that declares them
        self.new_meaning = Meaning(new, lambda symbol: self.idle.get(symbol, symbol).name)
        self.respelling = Meaning(old, self._new_name, self.words)
        for before, after in self.modules.items():
            self.pairs |= {x: after.symbols[key] for key, x in before.symbols.items() if key in after.symbols}
        self.pairs = {a: b for a, b in self.pairs.items() if self._use_alike(a, b)}
        self._pair_former_names()
        self._pair_uses_and_units()
        self.moves = Moves(old, new, self.modules, self.pairs)
        self.idle = self.moves.idle
        self._pair_renamed()

    def _new_name(self, symbol: Symbol) -> str:
        symbol = self.idle.get(symbol, symbol)
        # No name in a ruleset holds a space, so what is gone never passes for what took its name.
        return self.pairs[symbol].name if symbol in self.pairs else f"old {symbol.name}"

    def differences(self, before: Symbol, after: Symbol) -> list[str]:
        """The aspects that differ, but not for a rename alone."""
        old, new = self.meanings(before, after)
        plain = Meaning(self.old, old.name_of)
        theirs = new.aspects(after)
        found = min(
            (_differing(x.aspects(before), theirs) for x in ([plain, old] if self.words else [old])), key=len
        )
        is_marked_alike = bool(before.attributes.result) == bool(after.attributes.result)
        return [aspect for aspect in found if not (aspect == "result" and is_marked_alike)]

    def meanings(self, before: Symbol | None, after: Symbol | None) -> tuple[Meaning, Meaning]:
        """Of the two versions, in the same names."""
        if before and after and self.moves.is_move(before, after):
            return self.moves.meanings(self.words)
        return self.respelling, self.new_meaning

    def likely_renames(self) -> list[tuple[Symbol, Symbol]]:
        """Inputs that the same rules read in the same place, or that have the same label."""
        gone, come = ([x for x in side if isinstance(x.declaration, s.Input)] for side in self.unpaired())
        votes = self._votes(*self.unpaired()) if gone and come else Counter()
        found: dict[Symbol, Symbol] = {}
        for before, after in sorted(product(gone, come), key=lambda pair: -votes[pair]):
            is_likely = votes[before, after] >= _SAME_PLACE or (
                before.label() and before.label() == after.label()
            )
            is_free = before not in found and after not in found.values()
            if is_likely and is_free and self._could_be(before, after) and fits(before.type, after.type):
                found[before] = after
        return list(found.items())

    def unpaired(self) -> tuple[list[Symbol], list[Symbol]]:
        """In the rulesets that both versions use, each after all that it reads."""
        kept, shared = {*self.pairs, *self.pairs.values()}, {*self.modules, *self.modules.values()}
        loose = {x for x in rules(self.old) + rules(self.new) if x not in kept and x.module in shared}
        loose -= self.idle.keys()
        return [x for x in self.old.order if x in loose], [x for x in self.new.order if x in loose]

    def _use_alike(self, before: Symbol, after: Symbol) -> bool:
        """Whether they lead to the same ruleset, or neither is an alias."""
        old, new = (symbol.module.uses.get(symbol.declaration.key) for symbol in (before, after))
        return old is new or (old in self.modules and self.modules[old] is new)

    def _pair_former_names(self) -> None:
        """Either version may be the later one, and both may have left the same name behind."""
        for before, after in product(*self.unpaired()):
            is_free = before not in self.pairs and after not in self.pairs.values()
            is_named = not set(before.declaration.names).isdisjoint(after.declaration.names)
            is_renamed = before.declaration.key != after.declaration.key
            if is_named and is_renamed and is_free and self.modules[before.module] is after.module:
                self.pairs[before] = after
        for before, after in self.pairs.items():
            fields = (getattr(x.declaration, "fields", ()) for x in (before, after))
            own = {a.key: b.key for a, b in product(*fields) if a.key != b.key and {*a.names} & {*b.names}}
            if own:
                self.respelt[before] = own
                self.words |= own

    def _pair_uses_and_units(self) -> None:
        gone, come = self.unpaired()
        for before, after in product(gone, come):
            is_same = isinstance(before.declaration, s.Use) and self._use_alike(before, after)
            if is_same and self._could_be(before, after) and after not in self.pairs.values():
                self.pairs.setdefault(before, after)
        units = [[x for x in side if isinstance(x.declaration, s.UnitParameter)] for side in (gone, come)]
        if [len(side) for side in units] == [1, 1]:
            (before,), (after,) = units
            self.pairs[before] = after
            self.words[before.declaration.key] = after.declaration.key

    def _could_be(self, before: Symbol, after: Symbol) -> bool:
        return self.modules[before.module] is after.module and type(before.declaration) is type(
            after.declaration
        )

    def _pair_renamed(self) -> None:
        """A rename leaves the meaning as it is. Each that is found may bring to light those that read it."""
        while True:
            found = len(self.pairs) + len(self.respelt)
            self._find_respellings()
            gone, come = (
                [x for x in side if not isinstance(x.declaration, s.Use | s.ModelUse | s.UnitParameter)]
                for side in self.unpaired()
            )
            votes = self._votes(gone, come) if gone and come else Counter()
            taken: set[Symbol] = set()
            for before in gone:
                best = [x for x in come if votes[before, x] and x not in taken and self._could_be(before, x)]
                best = [after for after in best if not self.differences(before, after)]
                if best:
                    self.pairs[before] = max(best, key=lambda after: votes[before, after])
                    taken.add(self.pairs[before])
            if found == len(self.pairs) + len(self.respelt):
                return

    def _votes(self, gone: list[Symbol], come: list[Symbol]) -> Counter[tuple[Symbol, Symbol]]:
        """Equal forms are not enough, as any two inputs in kN have those: the same rules must read them."""
        loose = {*gone, *come}
        before = {x: self._outline(self.old, x, loose) for x in rules(self.old)}
        after = {x: self._outline(self.new, x, loose) for x in rules(self.new)}
        alike = [(a, b) for a, b in product(gone, come) if before[a][0] == after[b][0]]
        votes: Counter[tuple[Symbol, Symbol]] = Counter()
        for a, b in [
            *alike,
            *(pair for pair in self.pairs.items() if pair[0] in before and pair[1] in after),
        ]:
            (outline, named), (other_outline, other_named) = before[a], after[b]
            votes.update({*product(named, other_named)})
            if outline == other_outline:
                votes.update(dict.fromkeys(zip(named, other_named, strict=False), _SAME_PLACE))
        read = {symbol for _, named in [*before.values(), *after.values()] for symbol in named}
        for a, b in alike:
            if a.label() and a.label() == b.label():
                votes[a, b] += 10
            elif a not in read and b not in read and not (a.label() and b.label() and _is_plain(a)):
                votes[a, b] += 1
        return votes

    def _outline(self, program: Program, symbol: Symbol, loose: set[Symbol]) -> tuple[Aspects, list[Symbol]]:
        """The form with blanks for the names that are not paired, and what stood in those."""
        named: list[Symbol] = []

        def blanked(read: Symbol) -> str:
            if read in loose:
                named.append(read)
            return _UNPAIRED if read in loose else self.pairs.get(read, read).name

        aspects = Meaning(program, blanked, self.words if program is self.old else None).aspects(symbol)
        return aspects, named

    def _find_respellings(self) -> None:
        for before, after in self.pairs.items():
            old_words, new_words = _words(before.declaration), _words(after.declaration)
            gone = [word for word in old_words if word not in new_words]
            come = [word for word in new_words if word not in old_words]
            if gone and len(gone) == len(come) and before not in self.respelt:
                own = dict(zip(gone, come, strict=True))
                form = Meaning(self.old, self._new_name, self.words | own).aspects(before)
                if not _differing(form, self.new_meaning.aspects(after)):
                    self.respelt[before] = own
                    self.words |= own


def _is_plain(symbol: Symbol) -> bool:
    """Whether its form is so common that a match says little."""
    body = getattr(symbol.declaration, "body", None)
    return isinstance(symbol.declaration, s.Input) or isinstance(body, s.Number)


def _differing(old: Aspects, new: Aspects) -> list[str]:
    aspects = [aspect for aspect in {**old, **new} if old.get(aspect) != new.get(aspect)]
    # That a table is read as a list from now on is a change in its reader.
    if "rows" in aspects or not ("order of rows" in old and "order of rows" in new):
        return [aspect for aspect in aspects if aspect != "order of rows"]
    return aspects


def _words(declaration: s.Declaration) -> list[str]:
    match declaration:
        case s.ChoiceDeclaration():
            return [member.text for member in declaration.members]
        case s.RecordDeclaration():
            return [field.key for field in declaration.fields]
        case s.Table():
            return [column.name.text for column in declaration.columns]
    return []


def _paired_modules(old: Program, new: Program) -> dict[Module, Module]:
    """By their name and alias, or else by either."""
    before, after = ([module for module in side.modules if not module.is_prelude] for side in (old, new))
    paired = {old.root: new.root}
    keys: list[Callable[[Module], object]] = [lambda x: (_family(x), x.prefix), _family, lambda x: x.prefix]
    for key in keys:
        for a, b in product(before, after):
            if a not in paired and b not in paired.values() and key(a) == key(b):
                paired[a] = b
    return paired


def _family(module: Module) -> str:
    return module.name.partition("@")[0]
