"""`list` and `show`."""

from typing import Annotated

import typer

from voorschrift.cli import options
from voorschrift.cli.output import chosen_format, deliver
from voorschrift.library import library
from voorschrift.reports import writers
from voorschrift.reports.data import json_text
from voorschrift.reports.text.catalogue import ruleset_data, ruleset_text
from voorschrift.reports.text.listing import edition_data, listing_text
from voorschrift.reports.wording.language import Language
from voorschrift.ruleset import load

_All = Annotated[
    bool, typer.Option("--all", help="Also the parts that other rulesets use. JSON always has them.")
]


def list_rulesets(
    folders: options.Folders = None, format_: options.Format = None, with_parts: _All = False
) -> None:
    """List the rulesets, by subject."""
    kind = chosen_format(format_, None, ["text", "json"])
    editions = library(folders or []).editions()
    if kind == "json":
        deliver(json_text({"rulesets": [edition_data(edition) for edition in editions]}), None)
    else:
        deliver(listing_text(editions, with_parts=with_parts), None)


def show(
    ruleset: options.RulesetName,
    format_: options.Format = None,
    output: options.Output = None,
    folders: options.Folders = None,
    on: options.On = None,
    language: options.Lang = options.LanguageCode.en,
    template: options.Template = None,
) -> None:
    """Print a ruleset as it stands after amendment."""
    kind = chosen_format(format_, output, ["text", "json", *writers.DOCUMENT_FORMATS])
    writers.verify(kind, template)
    program = load(ruleset, rulesets=folders or [], on=on).program
    if kind in writers.DOCUMENT_FORMATS:
        from voorschrift.reports.contents.norm import norm_document

        deliver(writers.written(norm_document(program, Language(language.value)), kind, template), output)
    else:
        deliver(json_text(ruleset_data(program)) if kind == "json" else ruleset_text(program), output)
