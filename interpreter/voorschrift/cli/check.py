"""`check` and `eval`."""

from collections.abc import Callable
from pathlib import Path
from typing import Annotated

import typer

from voorschrift.cli import options
from voorschrift.cli.output import chosen_format, deliver
from voorschrift.cli.progress import progress_bar
from voorschrift.engine.results import Results, exit_status, require_same_designs
from voorschrift.reports.formats import FORMATS, Request
from voorschrift.ruleset import Options, Ruleset, load_all

Several = Annotated[
    str, typer.Argument(metavar="RULESET", help="name@version, name, or a path. Several: a,b or name@all.")
]
Explain = Annotated[
    list[str] | None,
    typer.Option("--explain", metavar="NAME", help="Show the tree behind a value or a check."),
]
Sweep = Annotated[
    list[str] | None,
    typer.Option(
        "--sweep", metavar="NAME=A,B,C", help="Run for each of these values, or LO..HI:STEP. May be repeated."
    ),
]


def check(
    ruleset: Several,
    designs: Annotated[
        list[Path] | None, typer.Argument(metavar="[DESIGNS]...", help="Design files.")
    ] = None,
    settings: options.Settings = None,
    sweep: Sweep = None,
    explain: Explain = None,
    format_: options.Format = None,
    output: options.Output = None,
    folders: options.Folders = None,
    on: options.On = None,
    seed: options.Seed = 0,
    jobs: options.Jobs = 0,
    sheet: options.Sheet = None,
    decimal: options.Decimal = None,
    columns: options.Columns = None,
    only: options.Only = None,
    language: options.Lang = options.LanguageCode.en,
    project: options.ProjectFile = None,
    trace: options.Trace = False,
    template: options.Template = None,
) -> None:
    """Check designs against a ruleset, or against several side by side."""
    run_and_report(
        lambda rules, given: rules.check(designs or None, **given),
        load_all(ruleset, rulesets=folders or [], on=on),
        Options(set=options.assignments(settings), sweep=options.sweeps(sweep), seed=seed, jobs=jobs)
        | Options(sheet=sheet, decimal_mark=decimal, columns=options.columns(columns), only=only),
        Request(
            chosen_format(format_, output, FORMATS), explain or [], language.value, project, trace, template
        ),
        output,
    )


def evaluate(
    ruleset: Several,
    names: Annotated[list[str], typer.Argument(metavar="NAME...", help="The values to compute.")],
    designs: Annotated[
        list[Path] | None, typer.Option("--design", metavar="FILE", help="A design file.")
    ] = None,
    settings: options.Settings = None,
    sweep: Sweep = None,
    explain: Explain = None,
    format_: options.Format = None,
    output: options.Output = None,
    folders: options.Folders = None,
    on: options.On = None,
    seed: options.Seed = 0,
    jobs: options.Jobs = 0,
    sheet: options.Sheet = None,
    decimal: options.Decimal = None,
    columns: options.Columns = None,
    only: options.Only = None,
    language: options.Lang = options.LanguageCode.en,
    project: options.ProjectFile = None,
    trace: options.Trace = False,
    template: options.Template = None,
    rows: Annotated[
        bool, typer.Option("--rows", help="In a table, a row for each item of the list NAME.")
    ] = False,
) -> None:
    """Compute values, from only the inputs that they depend on."""
    run_and_report(
        lambda rules, given: rules.eval(names, designs or None, **given),
        load_all(ruleset, rulesets=folders or [], on=on),
        Options(set=options.assignments(settings), sweep=options.sweeps(sweep), seed=seed, jobs=jobs)
        | Options(sheet=sheet, decimal_mark=decimal, columns=options.columns(columns), only=only),
        Request(
            chosen_format(format_, output, FORMATS),
            explain or [],
            language.value,
            project,
            trace,
            template,
            rows_of=names if rows else (),
        ),
        output,
    )


def run_and_report(
    compute: Callable[[Ruleset, Options], Results],
    rulesets: list[Ruleset],
    given: Options,
    request: Request,
    output: Path | None,
) -> None:
    request.verify(rulesets)
    with progress_bar() as progress:
        editions = [compute(rules, given | Options(progress=progress, beside=rulesets)) for rules in rulesets]
        require_same_designs(editions)
        # Values that no verdict needed are computed only now.
        content = request.render(editions)
    deliver(content, output)
    raise typer.Exit(exit_status(editions))
