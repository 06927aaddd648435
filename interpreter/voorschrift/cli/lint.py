"""`lint`."""

from typing import Any

import typer

from voorschrift.cli import options
from voorschrift.cli.output import chosen_format, deliver, show
from voorschrift.library import library
from voorschrift.reports.data import json_text
from voorschrift.reports.text.layout import plural
from voorschrift_dsl.checker.lint import warnings
from voorschrift_dsl.loading.loader import analyse, read_source
from voorschrift_dsl.text.diagnostics import Diagnostic, Diagnostics, VoorschriftError


def lint(
    targets: options.Targets = None,
    format_: options.Format = None,
    folders: options.Folders = None,
    on: options.On = None,
) -> None:
    """Report all that is wrong or doubtful in rulesets, without running them."""
    from voorschrift.revision.proof.claims import idle_checks  # no other command should wait for it

    kind = chosen_format(format_, None, ["text", "json"])
    places = library(folders or [], on)
    files = options.ruleset_files(targets, places)
    found, unread = Diagnostics(), 0
    for path in files:
        try:
            program = analyse(read_source(path), places)
            found += program.diagnostics + warnings(program) + idle_checks(program)
        except VoorschriftError as error:
            options.complain(error)
            unread += 1
    found = found.in_reading_order()
    errors = len(found.errors) + unread
    if kind == "json":
        deliver(json_text({"diagnostics": [_data(diagnostic) for diagnostic in found]}), None)
    else:
        for diagnostic in found:
            show(f"{diagnostic}\n", err=True)
        doubts = len(found) - len(found.errors)
        deliver(f"{plural(len(files), 'file')}: {plural(errors, 'error')}, {plural(doubts, 'warning')}", None)
    raise typer.Exit(2 if errors else 0)


def _data(diagnostic: Diagnostic) -> dict[str, Any]:
    source = diagnostic.span.source
    line, column = source.position(diagnostic.span.start)
    place = {"file": source.name, "line": line, "column": column}
    return {"level": diagnostic.level, **place, "text": diagnostic.message, "hint": diagnostic.hint}
