"""Reports as one HTML file that needs no network and prints on A4. `language` is `en` or `nl`."""

from collections.abc import Sequence

from voorschrift.engine.results import Results
from voorschrift.reports.contents.editions import editions_document
from voorschrift.reports.contents.norm import norm_document
from voorschrift.reports.contents.results import results_document
from voorschrift.reports.contents.wishes import Wishes
from voorschrift.reports.wording.language import Language
from voorschrift.reports.writers.html import fragment, page
from voorschrift_dsl.stack import deep
from voorschrift_dsl.tree.program import Program, Symbol


@deep
def results_html(results: Results, language: str = "en", explained: Sequence[Symbol] = ()) -> str:
    """The calculation note of one design, or the portfolio report of several."""
    return page(results_document(results, Wishes(Language(language), explained)))


@deep
def side_by_side_html(runs: Sequence[Results], language: str = "en", explained: Sequence[Symbol] = ()) -> str:
    """The same designs under several rulesets. `explained` may hold symbols of each."""
    return page(editions_document(runs, Wishes(Language(language), explained)))


@deep
def notebook_html(results: Results, language: str = "en") -> str:
    """The head of the same report, as a fragment that brings its own style and runs no script."""
    return fragment(results_document(results, Wishes(Language(language)), briefly=True))


@deep
def ruleset_html(program: Program, language: str = "en") -> str:
    return page(norm_document(program, Language(language)))
