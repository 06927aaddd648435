"""What the names in one ruleset stand for."""

from collections.abc import Iterable
from functools import cached_property

from voorschrift_dsl.models import installed_models
from voorschrift_dsl.text.spelling import suggestion
from voorschrift_dsl.tree import syntax as s
from voorschrift_dsl.tree.program import Module, Program, Symbol
from voorschrift_dsl.tree.types import Choice
from voorschrift_dsl.tree.units import Unit, UnitError, parse_unit

_MOST_SUGGESTIONS = 100  # each takes a pass over all names


class Namespace:
    def __init__(self, module: Module, program: Program) -> None:
        self.module = module
        self.program = program
        self.diagnostics = program.diagnostics
        self.prelude = [other for other in program.modules if other.is_prelude]

    def find(self, path: str, *kinds: type[s.Declaration]) -> Symbol | None:
        """A declaration of one of these kinds. The ruleset's own come before those of the prelude."""
        # The prelude is not part of a ruleset's text, so what it gains later cannot clash with one.
        for module in [self.module, *self.prelude]:
            symbol = module.find(path)
            if symbol and isinstance(symbol.declaration, (*kinds, s.Unparsed)):
                return symbol
        return None

    @cached_property
    def members(self) -> dict[str, Choice]:
        """Members of choices: the ruleset's own first, then those of all that it uses."""
        modules = [self.module]
        for module in modules:
            modules += [used for used in module.uses.values() if used not in modules]
        return _members(modules + self.prelude)

    def member(self, path: str) -> Choice | None:
        """The type of `CC2`, `Class.CC2` or `law.CC2`."""
        start, _, name = path.rpartition(".")
        if not start:
            choice = self.members.get(name)
        elif (symbol := self.find(start, s.ChoiceDeclaration)) and isinstance(symbol.type, Choice):
            choice = symbol.type if name in symbol.type.members else None
        else:
            module, _ = self.module.reach(path)
            choice = _members([module]).get(name) if module else None
        return choice and Choice(choice.name, (name,), choice)

    @cached_property
    def unit_parameters(self) -> list[str]:
        return self.program.unit_parameters

    def unit(self, written: s.UnitText) -> Unit | None:
        try:
            return parse_unit(written.text, self.unit_parameters)
        except UnitError as error:
            message, _, hint = str(error).partition("; ")
            self.diagnostics.error(written.span, message, hint=hint or None)
            return None

    def unknown(self, name: s.Name, what: str, kinds: tuple[type, ...], others: Iterable[str] = ()) -> None:
        """Report a name that stands for nothing, unless a ruleset that failed to load may hold it."""
        module, last = self.module.reach(name.text)
        alias = self.module.symbols.get(name.text.partition(".")[0])
        if not (module or self.module).complete:
            return
        is_alias = alias and isinstance(alias.declaration, s.Use | s.Unparsed)
        if alias and is_alias and not module and alias.declaration.key not in self.module.uses:
            return
        if found := self.module.find(name.text):
            message = f"`{name.text}` is declared with `{found.declaration.keyword}`, and is not a {what}"
            self.diagnostics.error(name.span, message)
            return
        if removal := next((r for r in self.module.removals if r.key == name.text), None):
            self.diagnostics.error(name.span, f"`{name.text}` is removed by {removal.origin}, but still used")
            return
        noun = "name" if what == "value" else what
        if len(self.diagnostics) > _MOST_SUGGESTIONS:
            self.diagnostics.error(name.span, f"unknown {noun} `{name.text}`")
            return
        start = name.text.removesuffix(last)
        modules = [module] if module and start else [self.module, *self.prelude]
        known = [start + x.declaration.key for each in modules for x in each.of_kind(*kinds)]
        behind_alias = [f"{a}.{last}" for a, used in self.module.uses.items() if last in used.symbols]
        hint = (
            f"did you mean `{behind_alias[0]}`?" if behind_alias else suggestion(name.text, [*known, *others])
        )
        if model := next((x for x in installed_models() if name.text in x.declared_names), None):
            hint = hint if model.is_built_in else f"it belongs to a model: add the line `model {model.name}`"
        self.diagnostics.error(name.span, f"unknown {noun} `{name.text}`", hint=hint)


def _members(modules: list[Module]) -> dict[str, Choice]:
    members: dict[str, Choice] = {}
    for module in modules:
        for symbol in module.of_kind(s.ChoiceDeclaration):
            assert isinstance(symbol.type, Choice)
            for member in symbol.type.members:
                members.setdefault(member, symbol.type)
    return members
