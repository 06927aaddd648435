"""Checks one file after each edit, without reading and checking again the rulesets that it uses."""

from collections.abc import Callable
from pathlib import Path

from voorschrift_dsl.checker import Checked
from voorschrift_dsl.loading.library import Library
from voorschrift_dsl.loading.loader import Loader
from voorschrift_dsl.stack import deep
from voorschrift_dsl.text.diagnostics import VoorschriftError
from voorschrift_dsl.text.source import Source
from voorschrift_dsl.tree.program import Program


class EditedFile:
    """Its programs share modules, so each is spoilt by the next, and serves only for its diagnostics.

    What an edit does to an angle or a percentage inside a used ruleset shows only in a check afresh.
    """

    def __init__(self) -> None:
        self._last: Loader | None = None
        self._checked = Checked()
        self._texts: dict[Path, str] = {}

    @deep
    def analyse(self, source: Source, library: Library, read: Callable[[Path], Source]) -> Program:
        def noting(path: Path) -> Source:
            found = read(path)
            self._texts[path] = found.text
            return found

        loader, last, self._last = Loader(library, noting), self._last, None
        if last and self._is_unchanged(read):
            loader.used, loader.preludes, loader.words = last.used, last.preludes, last.words
        else:
            self._checked, self._texts = Checked(), {}
        program = loader.program(source, self._checked)
        if program.order and all(error.span.source is source for error in program.diagnostics.errors):
            self._keep(loader, program)
        return program

    def _is_unchanged(self, read: Callable[[Path], Source]) -> bool:
        try:
            return all(read(path).text == text for path, text in self._texts.items())
        except (VoorschriftError, OSError, ValueError):
            return False

    def _keep(self, loader: Loader, program: Program) -> None:
        """With nothing left in it that points to the file's own declarations."""
        kept = set(program.modules[1:])
        loader.used = {path: module for path, module in loader.used.items() if module in kept}
        loader.preludes = {text: module for text, module in loader.preludes.items() if module in kept}
        for symbol in (symbol for module in kept for symbol in module.symbols.values()):
            symbol.correlations = [x for x in symbol.correlations if x.module in kept]
        shapes = {symbol: shape for symbol, shape in self._checked.shapes.items() if symbol.module in kept}
        self._last, self._checked = loader, Checked(kept, shapes)
