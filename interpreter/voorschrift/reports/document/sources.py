"""The sources of a document, numbered as they are first cited."""

from voorschrift.reports.document.blocks import Line
from voorschrift.reports.wording.language import Language
from voorschrift_dsl.tree import syntax as s
from voorschrift_dsl.tree.program import Symbol


class Sources:
    def __init__(self, language: Language) -> None:
        self.language = language
        self._numbers: dict[str, int] = {}

    def cited(self, *symbols: Symbol) -> str:
        return self.of([citation for symbol in symbols for citation in symbol.attributes.ref])

    def of(self, citations: list[s.Citation]) -> str:
        """As `[1] 6.4, Tabel 9; [2]`."""
        clauses: dict[int, dict[str, None]] = {}
        for citation in citations:
            own = clauses.setdefault(self.number(citation.source), {})
            own |= dict.fromkeys(citation.clause.split(", ") if citation.clause else [])
        return "; ".join(f"[{n}]\u00a0{', '.join(own)}".strip() for n, own in clauses.items())

    def number(self, name: s.Name | Symbol) -> int:
        source = name.target if isinstance(name, s.Name) else name
        title = source.declared(s.SourceTitle).title if source else ""
        # `label for` gives the Dutch of a title that is not itself Dutch.
        labels = [x.wording for x in source.attributes.part_labels if x.part == title] if source else []
        title = self.language.wording(labels[0]) if labels else title
        return self._numbers.setdefault(title, len(self._numbers) + 1)

    @property
    def rows(self) -> list[list[Line]]:
        return [[f"[{number}]", title] for title, number in self._numbers.items()]
