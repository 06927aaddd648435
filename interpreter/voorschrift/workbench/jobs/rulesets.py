"""The rulesets to choose from, and those that a worker has loaded."""

import tomllib
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path

from voorschrift.library import library
from voorschrift.reports.document.blocks import Block, Document
from voorschrift.reports.wording.language import Language
from voorschrift.reports.writers.html import fragment
from voorschrift.ruleset import Ruleset, load
from voorschrift.workbench.folder import WorkFolder
from voorschrift.workbench.workers import Errand, Stamps, have_changed
from voorschrift_dsl.loading.library import SUBJECT_FILE, subject_folder
from voorschrift_dsl.loading.loader import read_source
from voorschrift_dsl.parsing.parser import parse_header
from voorschrift_dsl.text.diagnostics import VoorschriftError
from voorschrift_dsl.text.textfile import read_text

_KEPT = 8
_loaded: dict[Path, tuple[Ruleset, Stamps]] = {}


@dataclass(frozen=True)
class Offer:
    path: Path  # relative to the folder, for a ruleset of the user's own
    name: str
    label: str
    standing: str
    subject: str  # empty for the user's own

    @property
    def is_own(self) -> bool:
        return not self.path.is_absolute()


def catalogue(language: Language, errand: Errand) -> Iterator[list[Offer]]:
    paths = [*WorkFolder(Path()).files([".vrs"]), *(edition.path for edition in library().editions())]
    yield [_offer(path, language) for path in paths]


def _offer(path: Path, language: Language) -> Offer:
    header, subject = None, ""
    with suppress(VoorschriftError):  # choosing it tells what is wrong
        header = parse_header(read_source(path))
    if path.is_absolute() and (home := subject_folder(path)):
        subject = tomllib.loads(read_text(home / SUBJECT_FILE))[language.code]
    if not header:
        return Offer(path, path.name, "", "", subject)
    label, standing = language.wording(header.attributes.label), header.attributes.standing
    return Offer(path, header.name.text, label.replace("`", ""), standing.text if standing else "", subject)


def loaded(path: Path, errand: Errand) -> Ruleset:
    """Loaded anew if one of its files has changed."""
    known = _loaded.pop(path, None)
    if not known or have_changed(known[1]):
        known = load(path), errand.stamps()
    _loaded[path] = known
    if len(_loaded) > _KEPT:
        del _loaded[next(iter(_loaded))]
    errand.rely_on(known[1])
    return known[0]


def html(blocks: list[Block], language: Language) -> str:
    return fragment(Document("", "", language, blocks))
