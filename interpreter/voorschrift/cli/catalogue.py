"""`list` and `show`."""

from voorschrift.cli import options
from voorschrift.cli.output import chosen_format, deliver
from voorschrift.library import library
from voorschrift.reports.data import json_text
from voorschrift.reports.text.catalogue import header_data, ruleset_data, ruleset_text
from voorschrift.reports.text.layout import aligned, bold
from voorschrift.ruleset import load
from voorschrift_dsl.loading.loader import read_source
from voorschrift_dsl.parsing.parser import parse_header


def list_rulesets(folders: options.Folders = None, format_: options.Format = None) -> None:
    """List the rulesets."""
    kind = chosen_format(format_, None, ["text", "json"])
    editions = library(folders or []).editions()
    entries = [
        header_data(str(e), parse_header(read_source(e.path))) | {"path": str(e.path)} for e in editions
    ]
    if kind == "json":
        deliver(json_text({"rulesets": entries}), None)
    else:
        rows = [[entry[key] or "" for key in ("ruleset", "valid_from", "label")] for entry in entries]
        deliver(
            "\n".join(aligned([[bold("ruleset"), bold("valid from"), bold("what it is")], *rows], indent="")),
            None,
        )


def show(
    ruleset: options.RulesetName,
    format_: options.Format = None,
    output: options.Output = None,
    folders: options.Folders = None,
    on: options.On = None,
    language: options.Lang = options.LanguageCode.en,
) -> None:
    """Print a ruleset as it stands after amendment."""
    kind = chosen_format(format_, output, ["text", "json", "html"])
    program = load(ruleset, rulesets=folders or [], on=on).program
    if kind == "html":
        from voorschrift.reports.html import ruleset_html

        deliver(ruleset_html(program, language.value), output)
    else:
        deliver(json_text(ruleset_data(program)) if kind == "json" else ruleset_text(program), output)
