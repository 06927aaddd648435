"""The results of `check` and `eval` in each format. There is one `Results` for each ruleset."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from pathlib import Path

from voorschrift.engine.explanation import Explainer
from voorschrift.engine.results import Results
from voorschrift.readers.project import read_project
from voorschrift.reports import writers
from voorschrift.reports.contents.wishes import Wishes
from voorschrift.reports.data import json_text, results_data, step_data
from voorschrift.reports.table import TABLE_FORMATS, table_bytes
from voorschrift.reports.text.editions import editions_text
from voorschrift.reports.text.explanation import explanation_lines
from voorschrift.reports.text.layout import section
from voorschrift.reports.text.records import MOST_ROWS
from voorschrift.reports.text.results import results_text
from voorschrift.reports.wording.language import Language
from voorschrift.reports.writers import DOCUMENT_FORMATS
from voorschrift.ruleset import Ruleset
from voorschrift_dsl.stack import deep
from voorschrift_dsl.text.diagnostics import VoorschriftError
from voorschrift_dsl.tree.program import Symbol
from voorschrift_dsl.tree.types import ListOf

FORMATS = ("text", "json", *DOCUMENT_FORMATS, *TABLE_FORMATS)


@dataclass(frozen=True)
class Request:
    format: str
    explain: Sequence[str] = ()
    language: str = "en"
    project: Path | None = None
    trace: bool = False
    template: Path | None = None
    rows_of: Sequence[str] = ()  # the list that gets a row for each item

    def verify(self, rulesets: Sequence[Ruleset]) -> None:
        """Refuse now what would otherwise fail after the work is done."""
        if self.explain and self.format in TABLE_FORMATS:
            raise VoorschriftError(f"--explain goes with text, json or a report, not with {self.format}")
        for flag, is_given in (("--project", self.project), ("--trace", self.trace)):
            if is_given and self.format not in DOCUMENT_FORMATS:
                raise VoorschriftError(f"{flag} goes with html, docx or pdf, not with {self.format}")
        if self.project:
            read_project(self.project)
        writers.verify(self.format, self.template)
        if self.rows_of and self.format not in TABLE_FORMATS:
            raise VoorschriftError(f"--rows goes with csv, csv-nl or xlsx, not with {self.format}")
        kinds = [rules.symbol(name).type for rules in rulesets for name in self.rows_of]
        if kinds and (len(kinds) > 1 or not isinstance(kinds[0], ListOf)):
            raise VoorschriftError("--rows takes one ruleset and one name, which must be that of a list")
        for name in self.explain:
            next((x for x in rulesets if x.program.root.find(name)), rulesets[0]).symbol(name)

    def render(self, editions: Sequence[Results]) -> str | Iterable[bytes]:
        if self.format in TABLE_FORMATS:
            return table_bytes(editions, self.format, self.language, by_item=bool(self.rows_of))
        if self.format in DOCUMENT_FORMATS:
            return self._document(editions)
        return self._text(editions) if self.format == "text" else self._json(editions)

    @deep
    def _document(self, editions: Sequence[Results]) -> str | Iterable[bytes]:
        from voorschrift.reports.contents.editions import editions_document
        from voorschrift.reports.contents.results import results_document

        explained = [symbol for results in editions for symbol in self._explained(results)]
        project = read_project(self.project) if self.project else {}
        wishes = Wishes(Language(self.language), explained, project, self.trace)
        document = (
            editions_document(editions, wishes)
            if len(editions) > 1
            else results_document(editions[0], wishes)
        )
        return writers.written(document, self.format, self.template)

    def _explained(self, results: Results) -> list[Symbol]:
        program = results.program
        return [
            symbol for name in self.explain if (symbol := program.root.find(name) or program.inputs.get(name))
        ]

    def _text(self, editions: Sequence[Results]) -> str:
        lines = [editions_text(editions) if len(editions) > 1 else results_text(editions[0])]
        for results in editions:
            under = f" under {results.ruleset}" if len(editions) > 1 else ""
            for row in range(min(len(results), MOST_ROWS)):
                for symbol in self._explained(results):
                    tree = explanation_lines(Explainer(results.frame, row).explain(symbol))
                    lines += section(
                        f"How {symbol.name} follows for {results.designs.id_at(row)}{under}", tree
                    )
        return "\n".join(lines)

    def _json(self, editions: Sequence[Results]) -> str:
        documents = [results_data(results) for results in editions]
        for results, document in zip(editions, documents, strict=True):
            for row, entry in enumerate(document["results"] if self.explain else []):
                explainer = Explainer(results.frame, row)
                entry["explanations"] = [step_data(explainer.explain(x)) for x in self._explained(results)]
        return json_text(documents if len(documents) > 1 else documents[0])
