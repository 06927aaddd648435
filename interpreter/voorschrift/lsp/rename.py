"""Renames a name in every file that writes it, or refuses if that would change a meaning."""

from dataclasses import dataclass
from pathlib import Path

from voorschrift.lsp.project import Project
from voorschrift_dsl.checker.declarations import RESERVED_WORDS
from voorschrift_dsl.checker.occurrences import Occurrence, occurrences
from voorschrift_dsl.text.diagnostics import VoorschriftError
from voorschrift_dsl.text.source import Span
from voorschrift_dsl.tree.program import Program

_Place = tuple[Path | None, int]


@dataclass(frozen=True)
class _File:
    program: Program
    found: list[Occurrence]

    @staticmethod
    def read(project: Project, path: Path) -> "_File":
        program = project.analyse(project.source(path))
        return _File(program, occurrences(program))

    @property
    def bindings(self) -> list[int]:
        """For each name that is written, the first that stands for the same thing."""
        first: dict[_Place, int] = {}
        return [first.setdefault(place(each.first_declared), at) for at, each in enumerate(self.found)]


def place(span: Span) -> _Place:
    return span.source.path and span.source.path.resolve(), span.start


def references(project: Project, target: Occurrence) -> dict[Path, list[Span]]:
    return {path: spans for path, (_, spans) in _users(project, target).items() if spans}


def _users(project: Project, target: Occurrence) -> dict[Path, tuple[_File, list[Span]]]:
    users = {}
    for path in project.files():
        try:
            if target.declared.text not in project.source(path).text:
                continue
        except VoorschriftError:
            continue
        file = _File.read(project, path)
        spans = [
            each.span for each in file.found if place(each.first_declared) == place(target.first_declared)
        ]
        users[path] = file, sorted(set(spans), key=lambda span: span.start)
    return users


def require_renamable(project: Project, target: Occurrence) -> None:
    if not target.renamable or not target.declared.text.isidentifier():
        raise VoorschriftError(
            f"`{target.span.text}` cannot be renamed; declarations, members and local names can"
        )
    if place(target.first_declared)[0] not in project.files():
        raise VoorschriftError(
            f"`{target.span.text}` is declared outside this project, at {target.first_declared}"
        )


def renamed(project: Project, target: Occurrence, name: str) -> dict[Path, list[Span]]:
    """The places to write `name` in."""
    require_renamable(project, target)
    if not name.isidentifier() or name in RESERVED_WORDS:
        raise VoorschriftError(f"`{name}` cannot be a name")
    users = _users(project, target)
    for path, (file, spans) in users.items():
        if spans and (errors := file.program.diagnostics.errors):
            raise VoorschriftError(
                f"an error in {path.name} may hide a use of this name: {errors[0].message}"
            )
    texts = {path: _with_name(spans, name) for path, (_, spans) in users.items() if spans}
    for path, (before, _) in users.items():
        after = _File.read(project.edited(texts), path)
        if len(errors := after.program.diagnostics.errors) > len(before.program.diagnostics.errors):
            raise VoorschriftError(f"this rename would break {path.name}: {errors[0].message}")
        if after.bindings != before.bindings or len(after.program.inputs) != len(before.program.inputs):
            raise VoorschriftError(f"this rename would change what a name in {path.name} stands for")
    return {path: spans for path, (_, spans) in users.items() if spans}


def _with_name(spans: list[Span], name: str) -> str:
    text = spans[0].source.text
    for span in reversed(spans):
        text = text[: span.start] + name + text[span.end :]
    return text
