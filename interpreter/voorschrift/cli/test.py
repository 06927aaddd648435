"""`test`."""

import typer

from voorschrift.cli import options
from voorschrift.cli.output import chosen_format, deliver
from voorschrift.engine.frame import Settings
from voorschrift.library import library
from voorschrift.reports.data import json_text
from voorschrift.reports.examples import example_lines, miss_text
from voorschrift.reports.layout import bold
from voorschrift.revision.examples import run_examples
from voorschrift_dsl.diagnostics import VoorschriftError
from voorschrift_dsl.loader import load, read_source


def run_tests(
    targets: options.Targets = None,
    format_: options.Format = None,
    folders: options.Folders = None,
    on: options.On = None,
    seed: options.Seed = 0,
) -> None:
    """Run the examples that stand in rulesets."""
    kind = chosen_format(format_, None, ["text", "json"])
    places = library(folders or [], on)
    lines, entries, status = [], [], 0
    for path in options.ruleset_files(targets, places):
        try:
            program = load(read_source(path), places)
        except VoorschriftError as error:
            options.complain(error)
            status = 2
            continue
        lines.append(bold(program.name))
        for result in run_examples(program, Settings(seed)):
            lines += example_lines(result)
            misses = [miss_text(miss) for miss in result.misses]
            entries.append({"ruleset": program.name, "example": result.example.name.text, "misses": misses})
    failed = sum(bool(entry["misses"]) for entry in entries)
    lines.append(f"{len(entries) - failed} passed, {failed} failed")
    deliver(json_text({"examples": entries}) if kind == "json" else "\n".join(lines), None)
    raise typer.Exit(status or int(failed > 0))
