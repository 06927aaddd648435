"""`size`."""

from pathlib import Path
from typing import Annotated

import typer

from voorschrift.cli import options
from voorschrift.cli.check import Several, run_and_report
from voorschrift.cli.output import chosen_format
from voorschrift.reports.formats import FORMATS, Request
from voorschrift.ruleset import Options, load_all
from voorschrift_dsl.text.diagnostics import VoorschriftError

Vary = Annotated[
    list[str],
    typer.Option(
        "--vary",
        metavar="NAME[=LO..HI]",
        help="The input to size. Also LO..HI:STEP, HI..LO for the greatest, or A,B,C. May be repeated.",
    ),
]


def size(
    ruleset: Several,
    vary: Vary,
    designs: Annotated[
        list[Path] | None, typer.Argument(metavar="[DESIGNS]...", help="Design files.")
    ] = None,
    settings: options.Settings = None,
    format_: options.Format = None,
    output: options.Output = None,
    folders: options.Folders = None,
    on: options.On = None,
    seed: options.Seed = 0,
    jobs: options.Jobs = 1,
    sheet: options.Sheet = None,
    decimal: options.Decimal = None,
    columns: options.Columns = None,
    language: options.Lang = options.LanguageCode.en,
    project: options.ProjectFile = None,
    trace: options.Trace = False,
    template: options.Template = None,
) -> None:
    """Find the least value, or the first member, that passes, and show the check there."""
    asked = {
        name.strip(): values.strip() if equals else None
        for name, equals, values in (x.partition("=") for x in vary)
    }
    if len(asked) < len(vary):
        raise VoorschriftError("--vary gives an input twice")
    run_and_report(
        lambda rules, given: rules.size(designs or None, vary=asked, **given),
        load_all(ruleset, rulesets=folders or [], on=on),
        Options(set=options.assignments(settings), seed=seed, jobs=jobs, sheet=sheet, decimal_mark=decimal)
        | Options(columns=options.columns(columns)),
        Request(chosen_format(format_, output, FORMATS), [], language.value, project, trace, template),
        output,
    )
