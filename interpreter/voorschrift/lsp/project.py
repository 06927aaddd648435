"""The rulesets as an editor has them: open files by their unsaved text, the others from disk."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field, replace
from pathlib import Path

from voorschrift.library import is_hidden, library
from voorschrift_dsl.loading.loader import analyse, read_source, text_source
from voorschrift_dsl.text.source import Source
from voorschrift_dsl.tree.program import Program


@dataclass(frozen=True)
class Project:
    texts: Mapping[Path, str] = field(default_factory=dict)  # by resolved path
    folders: Iterable[Path] = ()  # as `--rulesets`
    roots: Iterable[Path] = ()  # that the editor has open

    def source(self, path: Path) -> Source:
        text = self.texts.get(path.resolve())
        return read_source(path) if text is None else text_source(text, str(path), path)

    def analyse(self, source: Source) -> Program:
        return analyse(source, library(folder for folder in self.folders if folder.is_dir()), self.source)

    def edited(self, texts: Mapping[Path, str]) -> "Project":
        return replace(self, texts={**self.texts, **texts})

    def files(self) -> list[Path]:
        """All that a rename may change: the open files, those beside them, and those in the open folders."""
        found = dict.fromkeys(self.texts)
        for folder in {path.parent for path in self.texts}:
            found |= dict.fromkeys(path.resolve() for path in folder.glob("*.vrs"))
        for root in self.roots:
            visible = (path for path in root.rglob("*.vrs") if not is_hidden(path.relative_to(root)))
            found |= dict.fromkeys(path.resolve() for path in visible)
        return list(found)
