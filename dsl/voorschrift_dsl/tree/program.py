"""A ruleset after loading: its declarations, those of all that it uses, and how they hang together."""

from __future__ import annotations

import builtins
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field
from functools import cached_property
from typing import TypeVar

from voorschrift_dsl.models import Model
from voorschrift_dsl.text.diagnostics import Diagnostics
from voorschrift_dsl.text.source import Source, Span
from voorschrift_dsl.tree import syntax as s
from voorschrift_dsl.tree.types import UNKNOWN, Slot, Type

Kind = TypeVar("Kind", bound=s.Declaration)


@dataclass(eq=False)
class Symbol:
    """One declaration in one ruleset."""

    declaration: s.Declaration = field(repr=False)
    module: Module = field(repr=False)
    type: Type = UNKNOWN
    reads: frozenset[Symbol] = field(default=frozenset(), repr=False)  # all it depends on, itself included
    mentions: frozenset[Symbol] = field(default=frozenset(), repr=False)  # those in its own formulas
    named: dict[Symbol, s.Node] | None = field(default=None, repr=False)  # the same, with where each stands
    costly: bool = False
    steps: int = 0  # of its own formulas
    varies: frozenset[Symbol] = field(default=frozenset(), repr=False)  # the random variables that it follows
    correlations: list[Symbol] = field(default_factory=list, repr=False)  # of a random variable
    slot: Slot | None = None  # of an input
    design_key: str = ""  # of an input: its name in a design
    supplier: Symbol | None = None  # of an input: the one of the using ruleset that gives its value

    @property
    def name(self) -> str:
        """The name by which the outermost ruleset reaches it: `E_d`, `law.beta`."""
        return self.module.prefix + self.declaration.key

    @property
    def attributes(self) -> s.Attributes:
        return self.declaration.attributes

    def declared(self, kind: builtins.type[Kind]) -> Kind:
        assert isinstance(self.declaration, kind)
        return self.declaration

    def label(self, language: str = "en") -> str:
        return self.attributes.label.text(language) if self.attributes.label else ""

    @property
    def citations(self) -> list[str]:
        return [citation_text(citation) for citation in self.attributes.ref]


def citation_text(citation: s.Citation) -> str:
    source = citation.source.target
    title = source.declared(s.SourceTitle).title if source else citation.source.text
    return f"{title}, {citation.clause}" if citation.clause else title


@dataclass(eq=False)
class Module:
    """One ruleset, with its amendments applied."""

    header: s.Header
    source: Source
    bases: list[s.Header] = field(default_factory=list)  # what it amends, the oldest first
    annexes: list[s.Header] = field(default_factory=list)  # amendments whose changes were laid over a base
    removals: list[s.Removal] = field(default_factory=list)
    chapters: list[s.Chapter] = field(default_factory=list)
    inherited_examples: list[s.Example] = field(default_factory=list)
    symbols: dict[str, Symbol] = field(default_factory=dict)
    uses: dict[str, Module] = field(default_factory=dict)
    prefix: str = ""
    parent: Module | None = None  # the ruleset through which it was first reached
    is_prelude: bool = False  # the signatures of a model, or the constants of the language
    model: Model | None = None
    complete: bool = True  # false where what it amends did not load

    @property
    def name(self) -> str:
        return self.header.name.text

    @property
    def standing(self) -> str | None:
        """An amendment does not take it over: a change to the law is not law by itself."""
        standing = self.header.attributes.standing
        return standing.text if standing else None

    @cached_property
    def renamed(self) -> dict[str, Symbol]:
        """By what they were `formerly` called."""
        return {word.text: x for x in self.symbols.values() for word in x.attributes.formerly}

    @property
    def assuming_headers(self) -> list[s.Header]:
        """What a ruleset assumes as a whole, its amendments assume too."""
        return [header for header in (*self.bases, *self.annexes, self.header) if header.attributes.assumes]

    def of_kind(self, *kinds: type[s.Declaration]) -> list[Symbol]:
        return [symbol for symbol in self.symbols.values() if isinstance(symbol.declaration, kinds)]

    def by_chapter(self) -> list[tuple[s.Chapter | None, list[Symbol]]]:
        """What is under no chapter comes first. An amendment adds to a chapter by repeating its number."""
        groups: dict[str | None, tuple[s.Chapter | None, list[Symbol]]] = {None: (None, [])}
        for chapter in self.chapters:
            groups.setdefault(chapter.key, (chapter, []))
        for symbol in self.symbols.values():
            under = symbol.declaration.chapter
            groups[under.key if under else None][1].append(symbol)
        return [group for group in groups.values() if any(group)]

    def reach(self, path: str) -> tuple[Module | None, str]:
        """The ruleset that the aliases in `law.beta` lead to, and the name that is left."""
        module: Module | None = self
        *aliases, name = path.split(".")
        for alias in aliases:
            module = module.uses.get(alias) if module else None
        return module, name

    def find(self, path: str) -> Symbol | None:
        module, name = self.reach(path)
        return (module.symbols.get(name) or module.renamed.get(name)) if module else None


@dataclass(eq=False)
class Program:
    modules: list[Module]  # the ruleset itself first, then what it uses, then the prelude
    diagnostics: Diagnostics
    order: list[Symbol] = field(default_factory=list)  # each after all that it reads
    inputs: dict[str, Symbol] = field(default_factory=dict)  # by their name in a design
    slips: Diagnostics = field(default_factory=Diagnostics)  # what the checker leaves for `lint` to tell
    _rules_at: dict[Span, Symbol | None] = field(default_factory=dict)

    @property
    def root(self) -> Module:
        return self.modules[0]

    @property
    def name(self) -> str:
        return self.root.name

    def symbols(self) -> Iterator[Symbol]:
        for module in self.modules:
            yield from module.symbols.values()

    @property
    def models(self) -> list[Module]:
        """The signatures of each model that a rule names something of."""
        rules = [x.declaration for x in self.symbols() if not x.module.is_prelude]
        names = (node for rule in rules for node in s.walk(rule) if isinstance(node, s.Name))
        homes = {name.target.module for name in names if name.target}
        return [module for module in self.modules if module.model and module in homes]

    @property
    def unit_parameters(self) -> list[str]:
        declared = (symbol.declaration for symbol in self.symbols())
        return list(dict.fromkeys(d.name.text for d in declared if isinstance(d, s.UnitParameter)))

    def inputs_for(self, symbols: Iterable[Symbol]) -> dict[str, Symbol]:
        """The inputs of a design that these symbols can come to read."""
        keys = {read.design_key for symbol in symbols for read in symbol.reads if not read.supplier}
        return {key: symbol for key, symbol in self.inputs.items() if key in keys}

    @property
    def design_inputs(self) -> dict[str, Symbol]:
        """The ruleset's own inputs, and those of used rulesets that its rules read."""
        return self.inputs_for(self.root.of_kind(s.Input, s.Let, s.Random, s.Condition, s.Unchecked))

    @cached_property
    def former_keys(self) -> dict[str, str]:
        """For each former name of an input, its name in a design."""
        inputs = [(x, word.text) for x in self.symbols() if x.design_key for word in x.attributes.formerly]
        keys = {x.design_key[: x.design_key.rfind(".") + 1] + former: x.design_key for x, former in inputs}
        return {former: key for former, key in keys.items() if former not in self.inputs}

    def rule_at(self, span: Span) -> Symbol | None:
        if span not in self._rules_at:
            holders = (symbol for symbol in self.symbols() if symbol.declaration.span.holds(span))
            self._rules_at[span] = next(holders, None)
        return self._rules_at[span]
