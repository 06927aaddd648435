"""Reports as one HTML file that needs no network and prints on A4. `language` is `en` or `nl`."""

from collections.abc import Sequence

from voorschrift.engine.results import Results
from voorschrift.reports.html.norm import parts_of
from voorschrift.reports.html.note import Note
from voorschrift.reports.html.page import render
from voorschrift.reports.html.portfolio import Portfolio
from voorschrift.reports.html.side_by_side import SideBySide
from voorschrift.reports.wording.language import Language
from voorschrift.ruleset import Ruleset
from voorschrift_dsl.stack import deep
from voorschrift_dsl.tree.program import Program, Symbol


@deep
def results_html(results: Results, language: str = "en", explained: Sequence[Symbol] = ()) -> str:
    """The calculation note of one design, or the portfolio report of several."""
    return _results(results, Language(language), explained, "page.html")


@deep
def side_by_side_html(runs: Sequence[Results], language: str = "en", explained: Sequence[Symbol] = ()) -> str:
    """The same designs under several rulesets. `explained` may hold symbols of each."""
    words = Language(language)
    return render("side_by_side.html", words, comparison=SideBySide(runs, words, explained))


@deep
def notebook_html(results: Results, language: str = "en") -> str:
    """The head of the same report, as a fragment that brings its own style and runs no script."""
    return _results(results, Language(language), (), "fragment.html")


@deep
def ruleset_html(program: Program, language: str = "en") -> str:
    words = Language(language)
    parts = parts_of(program.root, words)
    return render("norm.html", words, ruleset=Ruleset(program), parts=parts)


def _results(results: Results, language: Language, explained: Sequence[Symbol], frame: str) -> str:
    if len(results) == 1:
        return render("note.html", language, frame=frame, note=Note(results, 0, language, explained))
    return render("portfolio.html", language, frame=frame, portfolio=Portfolio(results, language, explained))
