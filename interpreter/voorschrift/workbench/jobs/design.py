"""Checking one design."""

import re
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass
from importlib import import_module
from pathlib import Path
from typing import Any

from voorschrift.engine.results import Results
from voorschrift.readers import limits
from voorschrift.readers.to_cells.records import from_records
from voorschrift.readers.to_grid.toml_and_json import parse_json, parse_toml
from voorschrift.readers.to_grid.yaml_documents import yaml_documents
from voorschrift.reports.blank.sample import sample_design
from voorschrift.reports.contents.body import body
from voorschrift.reports.contents.conclusion import conclusion
from voorschrift.reports.contents.frame import seed_of, sources_section
from voorschrift.reports.contents.note import Note
from voorschrift.reports.document.blocks import Folded, Heading, plain
from voorschrift.reports.document.sources import Sources
from voorschrift.reports.formats import Request
from voorschrift.reports.wording.language import Language
from voorschrift.workbench.jobs.rulesets import html, loaded
from voorschrift.workbench.workers import Errand
from voorschrift_dsl.text.diagnostics import VoorschriftError
from voorschrift_dsl.text.phrases import Phrase
from voorschrift_dsl.text.textfile import decode, read_bytes

_PARSERS: dict[str, Callable[[str], Any]] = {".toml": parse_toml, ".json": parse_json}
_PARSERS |= {".yaml": yaml_documents, ".yml": yaml_documents}
DOCUMENT_ENDINGS = tuple(_PARSERS)
_PAUSE = 0.25  # seconds without a key, before the pictures are drawn
_NAMED = re.compile(r"`([^`]+)`")


@dataclass(frozen=True)
class TypedDesign:
    ruleset: Path
    values: dict[str, Any]
    file: Path  # that it is or will be saved as

    def checked(self, errand: Errand) -> Results:
        design = {"id": self.file.stem, **self.values}
        table = from_records([design], str(self.file), lambda row: "", self.file.parent)
        return loaded(self.ruleset, errand).check(table, progress=errand.progress)


@dataclass(frozen=True)
class FieldFault:
    key: str  # as in `loads[2].psi_0`
    text: str
    is_error: bool


@dataclass(frozen=True)
class Shown:
    """One part of a panel."""

    part: str
    html: str
    faults: tuple[FieldFault, ...] = ()


NOTE_PARTS = ("verdict", "pictures", "limits", "calculation")


def judge(design: TypedDesign, language: Language, errand: Errand) -> Iterator[Shown]:
    yield from note_parts(design.checked(errand), language, errand)


def note_parts(results: Results, language: Language, errand: Errand) -> Iterator[Shown]:
    """The verdict first, since the pictures take ten times as long."""
    note = Note(results, 0, Sources(language))
    blocks = conclusion(note)
    # The lists under the checks follow the pictures, unless they tell why there is no verdict.
    is_explained = note.verdict in ("error", "out_of_scope")
    headings = (at for at, x in enumerate(blocks) if isinstance(x, Heading) and not is_explained)
    cut = next(headings, len(blocks))
    yield Shown("verdict", html(blocks[:cut], language), tuple(_field_faults(note)))
    yield Shown("limits", html(blocks[cut:], language))
    errand.rest(_PAUSE)
    sketches, diagrams = note.pictures
    yield Shown("pictures", html([] if note.verdict == "error" else [*(diagrams or sketches)], language))
    rest = body(note, with_diagrams=False) + sources_section(
        [results.program], note.sources, seed_of(results)
    )
    yield Shown("calculation", html([Folded(language.say("Inputs and calculation"), rest)], language))


def _field_faults(note: Note) -> Iterator[FieldFault]:
    """A message starts with the input that it is about, or else with the rule that misses one."""
    inputs = note.results.program.design_inputs
    for message in note.result.messages:
        named = _NAMED.search(message.text)
        if message.level == "assumption" or not named:
            continue
        told = note.language.message(message.text, note.names.own_texts)
        text = plain(note.names.prose(told.rpartition(f"{named[0]}: ")[2], is_own=False))
        keys = [named[1]]
        if (rule := note.results.program.root.find(named[1])) and rule.declaration.keyword == "require":
            keys = [key for key, symbol in inputs.items() if symbol in rule.mentions]
        elif rule and not rule.design_key and message.level == "error":
            keys = [name for name in _NAMED.findall(message.text) if name in inputs][:1]
        yield from (FieldFault(key, text, message.level == "error") for key in keys)


def prepare(ruleset: Path, errand: Errand) -> Iterator[None]:
    """So that the second worker answers as soon as the first."""
    loaded(ruleset, errand)
    import_module("matplotlib.figure")
    yield None


def design_note(design: TypedDesign, request: Request, errand: Errand) -> Iterator[bytes]:
    yield as_bytes(request.render([design.checked(errand)]))


def as_bytes(content: str | Iterable[bytes]) -> bytes:
    return content.encode(errors="replace") if isinstance(content, str) else b"".join(content)


def example(ruleset: Path, errand: Errand) -> Iterator[tuple[dict[str, Any], dict[str, bytes]]]:
    yield sample_design(loaded(ruleset, errand).program)


def opened_design(path: Path, errand: Errand) -> Iterator[tuple[dict[str, Any], bytes]]:
    content = read_bytes(path, limits.DOCUMENT_BYTES)
    parse = _PARSERS.get(path.suffix.lower())
    try:
        found = parse(decode(content, str(path))) if parse else None
    except ValueError as error:
        raise VoorschriftError(f"{path}: {error}") from None
    values = found[0] if isinstance(found, list) and len(found) == 1 else found
    if not isinstance(values, dict):
        raise VoorschriftError(
            Phrase("{0}: is not one design in TOML, JSON or YAML; check it as a portfolio", path)
        )
    yield values, content
