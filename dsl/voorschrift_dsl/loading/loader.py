"""Reads a ruleset with all that it uses and amends, and has it checked."""

import re
from collections import deque
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path

from voorschrift_dsl import limits
from voorschrift_dsl.checker import Checked, check_program
from voorschrift_dsl.loading import amendments, annexes
from voorschrift_dsl.loading.library import Library, is_path
from voorschrift_dsl.models import Model, installed_models, model_named
from voorschrift_dsl.parsing.parser import parse
from voorschrift_dsl.stack import deep
from voorschrift_dsl.text.diagnostics import Diagnostics, Label, RulesetError, VoorschriftError
from voorschrift_dsl.text.source import Source, Span
from voorschrift_dsl.text.textfile import admitted, read_text, unify_line_endings
from voorschrift_dsl.tree import syntax as s
from voorschrift_dsl.tree.program import Module, Program

_CONSTANTS = "ruleset mathematics@1\nlet pi = 3.141592653589793\n"


def read_source(path: Path) -> Source:
    return Source(str(path), read_text(path, limit=limits.RULESET_BYTES), path)


def text_source(text: str, name: str = "<text>", path: Path | None = None) -> Source:
    return Source(name, unify_line_endings(text.removeprefix("\ufeff")), path)


def locate(reference: str | Path, library: Library) -> Path:
    """The file of a ruleset that is named as `name@version`, as `name` or by a path."""
    return Path(reference) if isinstance(reference, Path) or is_path(reference) else library.find(reference)


def load(source: Source, library: Library) -> Program:
    """A program that is fit to run, or a `RulesetError` with all that is wrong."""
    program = analyse(source, library)
    if program.diagnostics.errors:
        raise RulesetError(program.diagnostics.errors)
    return program


@deep
def analyse(source: Source, library: Library, read: Callable[[Path], Source] = read_source) -> Program:
    """As much of the program as can be made out, with its diagnostics. An editor passes its own `read`."""
    return Loader(library, read).program(source, Checked())


def prelude_names() -> list[str]:
    """Those that any ruleset can use without a `model` line."""
    return ["pi", *sorted(name for x in installed_models() if x.is_built_in for name in x.declared_names)]


def _named_by_alias(root: Module) -> list[Module]:
    """All rulesets in reach, each named by the shortest chain of aliases that leads to it."""
    modules, waiting = [root], deque([root])
    while waiting:
        user = waiting.popleft()
        for alias, used in sorted(user.uses.items()):
            if used not in modules:
                used.prefix, used.parent = f"{user.prefix}{alias}.", user
                modules.append(used)
                waiting.append(used)
    return modules


class Loader:
    def __init__(self, library: Library, read: Callable[[Path], Source]) -> None:
        self.library = library
        self.read = read
        self.diagnostics = Diagnostics()
        self.used: dict[Path, Module] = {}
        self.preludes: dict[str, Module] = {}
        self.successors: dict[Path, s.Reference] = {}
        self.open_files: list[tuple[Path | None, str]] = []
        self.words: set[str] = set()
        self.files_read = 0
        self.inside_a_use = False

    def program(self, source: Source, checked: Checked) -> Program:
        modules = _named_by_alias(self.module(source))
        program = Program([*modules, *self.prelude(modules)], self.diagnostics)
        check_program(program, checked)
        program.diagnostics = program.diagnostics.in_reading_order()
        return program

    def module(self, source: Source, *, as_base: bool = False, is_prelude: bool = False) -> Module:
        self.files_read += 1
        if self.files_read > limits.RULESET_FILES and not is_prelude:
            raise VoorschriftError(f"this takes more than {limits.RULESET_FILES} rulesets to be read")
        self.words.update(re.findall(r"\w+", re.sub(r'"(?:\\.|[^"\\\n])*"|#.*', "", source.text)))
        # The tests of a used ruleset are about its own inputs, which here may come from its user.
        declarations = parse(source, self.diagnostics, with_trials=not self.inside_a_use)
        module = Module(self._header(source, declarations), source, is_prelude=is_prelude)
        module.complete = not any(_is_unreadable_header(declaration) for declaration in declarations)
        self.open_files.append((source.path and source.path.resolve(), module.name))
        if module.header.amends:
            if base := self._follow(module.header.amends, as_base=True):
                amendments.inherit(module, base)
            else:
                module.complete = False
        rules = [d for d in declarations if not isinstance(d, s.Header) and not _is_unreadable_header(d)]
        for reference in module.header.annexes if module.bases else []:
            if annex := self._follow(reference, as_base=True):
                conflicts = annexes.lay_over(module, annex, reference, self.diagnostics)
                annexes.report_unsettled(conflicts, module, rules, self.diagnostics)
            else:
                module.complete = False
        amendments.declare(module, rules, self.diagnostics)
        if not as_base:
            self._load_uses(module)
        self.open_files.pop()
        return module

    def _load_uses(self, module: Module) -> None:
        uses = [symbol.declared(s.Use) for symbol in module.of_kind(s.Use)]
        outer = self.used, self.successors, self.inside_a_use
        self.inside_a_use = True
        if successors := self._successors(uses):
            self.used, self.successors = {}, successors | self.successors
        for use in uses:
            if used := self._follow(use.reference, as_base=False):
                module.uses[use.key] = used
        self.used, self.successors, self.inside_a_use = outer

    def _successors(self, uses: list[s.Use]) -> dict[Path, s.Reference]:
        """A `replace use` also holds in the rulesets that are used, or old and new rules would mix unseen."""
        successors: dict[Path, s.Reference] = {}
        with suppress(VoorschriftError, OSError, ValueError):  # following the reference reports it
            for use in uses:
                old = use.replaced
                while isinstance(old, s.Use):
                    successors[self._path(old.reference).resolve()] = use.reference
                    old = old.replaced
            for use in uses if successors else []:
                successors.pop(self._path(use.reference).resolve(), None)
        return successors

    def prelude(self, modules: list[Module]) -> list[Module]:
        """The models that the rulesets name, then the built-in ones that declare a word of theirs."""
        named: list[Model] = []
        for module in modules:
            for symbol in module.of_kind(s.ModelUse):
                name = symbol.declaration.name
                try:
                    named += _new_model(name.text, named)
                except VoorschriftError as error:
                    self.diagnostics.error(name.span, str(error))
                    module.complete = False
        words = self.words.difference(*(model.declared_names for model in named))
        implied = [x for x in installed_models() if x.is_built_in and not words.isdisjoint(x.declared_names)]
        prelude = []
        for model in [*named, *implied]:
            prelude.append(self._prelude_module(model.signatures))
            prelude[-1].model = model
        if "pi" in self.words:
            prelude.insert(0, self._prelude_module(Source("mathematics", _CONSTANTS)))
        return prelude

    def _prelude_module(self, source: Source) -> Module:
        if source.text not in self.preludes:
            self.preludes[source.text] = self.module(source, is_prelude=True)
        return self.preludes[source.text]

    def _header(self, source: Source, declarations: list[s.Declaration]) -> s.Header:
        headers = [declaration for declaration in declarations if isinstance(declaration, s.Header)]
        for extra in headers[1:]:
            first = Label(headers[0].name.span, "the first")
            self.diagnostics.error(extra.name.span, "a file holds one ruleset", first)
        if headers:
            if "@" not in (name := headers[0].name).text:
                self.diagnostics.error(name.span, "a ruleset needs a version", hint=f"write `{name.text}@1`")
            return headers[0]
        start = Span(source, 0, 0)
        if not any(map(_is_unreadable_header, declarations)):
            hint = "start the file with a line such as `ruleset gate@2025`"
            self.diagnostics.error(start, "this file does not say which ruleset it holds", hint=hint)
        return s.Header(start, s.Word(start, source.name), s.Attributes(start), None)

    def _follow(self, reference: s.Reference, *, as_base: bool) -> Module | None:
        try:
            path = self._path(reference)
            files = [file for file, _ in self.open_files]
            successor = None if as_base else self.successors.get(path.resolve())
            # A successor may itself build on what it replaces.
            if successor and self._path(successor).resolve() not in files:
                path = self._path(successor)
            resolved = path.resolve()
            if resolved in files:
                names = [name for _, name in self.open_files[files.index(resolved) :]]
                raise VoorschriftError(f"rulesets depend on each other: {' -> '.join([*names, names[0]])}")
            if len(files) >= limits.RULESET_DEPTH:
                raise VoorschriftError(f"more than {limits.RULESET_DEPTH} rulesets build on each other")
            # A base is read anew for each amendment, since the checker writes into its tree.
            if as_base:
                return self.module(self.read(path), as_base=True)
            if resolved not in self.used:
                self.used[resolved] = self.module(self.read(path))
            return self.used[resolved]
        except (VoorschriftError, OSError, ValueError) as error:
            self.diagnostics.error(reference.span, str(error))
            return None

    def _path(self, reference: s.Reference) -> Path:
        asker = reference.span.source.path
        if not reference.is_path:
            return self.library.find(reference.text, asker)
        if not reference.text.lower().endswith(".vrs"):
            raise VoorschriftError("the path of a ruleset ends in .vrs")
        return admitted((asker.parent if asker else Path()) / reference.text)


def _new_model(name: str, named: list[Model]) -> list[Model]:
    model = model_named(name)
    if model in named:
        return []
    if not model.signatures.text.strip():
        raise VoorschriftError(f"the model `{name}` declares nothing")
    for other in named:
        if shared := model.declared_names & other.declared_names:
            raise VoorschriftError(f"the models `{other.name}` and `{name}` both declare `{min(shared)}`")
    return [model]


def _is_unreadable_header(declaration: s.Declaration) -> bool:
    return isinstance(declaration, s.Unparsed) and declaration.span.text.startswith("ruleset")
