"""The results of `check` and `eval` in each format. There is one `Results` for each ruleset."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass

from voorschrift.engine.explanation import Explainer
from voorschrift.engine.results import Results
from voorschrift.reports.data import json_text, results_data, step_data
from voorschrift.reports.table import TABLE_FORMATS, table_bytes
from voorschrift.reports.text.editions import editions_text
from voorschrift.reports.text.explanation import explanation_lines
from voorschrift.reports.text.layout import section
from voorschrift.reports.text.results import MOST_ROWS, results_text
from voorschrift.ruleset import Ruleset
from voorschrift_dsl.text.diagnostics import VoorschriftError
from voorschrift_dsl.tree.program import Symbol

FORMATS = ("text", "json", "html", *TABLE_FORMATS)


@dataclass(frozen=True)
class Request:
    format: str
    explain: Sequence[str] = ()
    language: str = "en"

    def verify(self, rulesets: Sequence[Ruleset]) -> None:
        """Refuse now what would otherwise fail after the work is done."""
        if self.explain and self.format in TABLE_FORMATS:
            raise VoorschriftError(f"--explain goes with text, json or html, not with {self.format}")
        for name in self.explain:
            next((x for x in rulesets if x.program.root.find(name)), rulesets[0]).symbol(name)

    def render(self, editions: Sequence[Results]) -> str | Iterable[bytes]:
        if self.format in TABLE_FORMATS:
            return table_bytes(editions, self.format)
        return {"text": self._text, "json": self._json, "html": self._html}[self.format](editions)

    def _html(self, editions: Sequence[Results]) -> str:
        from voorschrift.reports.html import results_html, side_by_side_html

        if len(editions) > 1:
            return side_by_side_html(
                editions, self.language, [x for each in editions for x in self._explained(each)]
            )
        return results_html(editions[0], self.language, self._explained(editions[0]))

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
