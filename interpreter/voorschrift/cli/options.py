"""Options that several commands share."""

from enum import StrEnum
from pathlib import Path
from typing import Annotated

import typer

from voorschrift.cli.output import show
from voorschrift.library import is_hidden
from voorschrift.stretches import is_stretch, parse_stretch
from voorschrift_dsl.loading.library import Library, is_path
from voorschrift_dsl.text.diagnostics import RulesetError, VoorschriftError
from voorschrift_dsl.text.source import printable

RulesetName = Annotated[
    str, typer.Argument(metavar="RULESET", help="name@version, name, or the path of a .vrs file.")
]
Targets = Annotated[
    list[str] | None,
    typer.Argument(
        metavar="[PATH or RULESET]...", help="Files, folders or rulesets. Default: the current folder."
    ),
]
Folders = Annotated[
    list[Path] | None,
    typer.Option("--rulesets", metavar="DIR", help="Look for rulesets here first. May be repeated."),
]
On = Annotated[
    str | None, typer.Option("--on", metavar="DATE", help="Take the edition that is valid on this date.")
]
Settings = Annotated[
    list[str] | None,
    typer.Option("--set", metavar="NAME=VALUE", help="Give an input for every design. May be repeated."),
]
Format = Annotated[
    str | None, typer.Option("--format", metavar="FORMAT", help="Default: text, or as --output ends.")
]
Output = Annotated[
    Path | None, typer.Option("--output", "-o", metavar="FILE", help="Write the result to this file.")
]
Sheet = Annotated[
    str | None,
    typer.Option("--sheet", metavar="NAME", help="The sheet of a workbook that holds the designs."),
]
Decimal = Annotated[
    str | None,
    typer.Option("--decimal", metavar="point|comma", help="The decimal mark, where a table leaves it open."),
]
Columns = Annotated[
    list[str] | None,
    typer.Option("--column", metavar="HEADER=NAME", help="The input that a header of yours stands for."),
]
Only = Annotated[
    list[str] | None, typer.Option("--only", metavar="ID", help="Only this design. May be repeated.")
]
Seed = Annotated[int, typer.Option("--seed", min=0, help="Seed for sampling.")]


Jobs = Annotated[
    int,
    typer.Option(
        "--jobs", "-j", min=0, metavar="N", help="Processes for heavy designs; 0 is all cores for long work."
    ),
]


class LanguageCode(StrEnum):
    en = "en"
    nl = "nl"


Lang = Annotated[LanguageCode, typer.Option("--lang", help="The language of a report.")]
ProjectFile = Annotated[
    Path | None,
    typer.Option("--project", metavar="FILE", help="A TOML file with the project block of a report."),
]
Trace = Annotated[bool, typer.Option("--trace", help="Add the full calculation to a report, as an appendix.")]
Template = Annotated[
    Path | None, typer.Option("--template", metavar="FILE", help="Your own .docx, for a report in Word.")
]


def sweeps(written: list[str] | None) -> dict[str, list[str]]:
    """Semicolons set apart values that hold commas themselves."""
    lists = assignments(written, "--sweep")
    values = {name: _swept(name, text) for name, text in lists.items()}
    if empty := next((name for name, each in values.items() if not all(each)), None):
        raise VoorschriftError(f"--sweep {empty} has an empty value")
    return values


def _swept(name: str, text: str) -> list[str]:
    if not is_stretch(text):
        return [x.strip() for x in text.split(";" if ";" in text else ",")]
    if not (stretch := parse_stretch(text)).step:
        raise VoorschriftError(f"--sweep {name}={text} needs a step, as in 5..50:5")
    return [*map(stretch.written, stretch.steps())]


def columns(written: list[str] | None) -> dict[str, str]:
    """A header may hold a `=`; a name does not."""
    pairs = [[part.strip() for part in each.rsplit("=", 1)] for each in written or []]
    if wrong := next((pair for pair in pairs if len(pair) < 2 or not all(pair)), None):
        raise VoorschriftError(f"--column takes HEADER=NAME, not `{'='.join(wrong)}`")
    if len(found := {pair[0]: pair[1] for pair in pairs}) < len(pairs):
        raise VoorschriftError("--column gives a header twice")
    return found


def assignments(written: list[str] | None, option: str = "--set") -> dict[str, str]:
    values: dict[str, str] = {}
    for each in written or []:
        name, equals, value = (part.strip() for part in each.partition("="))
        if not equals or not name or not value:
            raise VoorschriftError(f"{option} takes NAME=VALUE, not `{each}`")
        if name in values:
            raise VoorschriftError(f"{option} gives `{name}` twice")
        values[name] = value
    return values


def ruleset_files(targets: list[str] | None, library: Library) -> list[Path]:
    files: list[Path] = []
    for target in targets or ["."]:
        if (folder := Path(target)).is_dir():
            inside = [
                path for path in sorted(folder.rglob("*.vrs")) if not is_hidden(path.relative_to(folder))
            ]
            if not inside:
                raise VoorschriftError(f"{folder.resolve()}: holds no .vrs files; name a file or a ruleset")
            files += inside
        else:
            files.append(Path(target) if is_path(target) else library.find(target))
    return list(dict.fromkeys(files))


def complain(error: VoorschriftError) -> None:
    show(str(error) if isinstance(error, RulesetError) else printable(f"error: {error}"), err=True)
