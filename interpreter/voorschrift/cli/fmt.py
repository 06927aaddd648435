"""`fmt`."""

import codecs
import os
import stat
from pathlib import Path
from typing import Annotated

import typer

from voorschrift.cli import options
from voorschrift.cli.output import show, write_whole
from voorschrift.library import library
from voorschrift.reports.text.layout import plural
from voorschrift_dsl.loading.loader import read_source
from voorschrift_dsl.text.diagnostics import VoorschriftError
from voorschrift_dsl.text.source import printable


def fmt(
    targets: options.Targets = None,
    check: Annotated[
        bool, typer.Option("--check", help="Change nothing; exit 1 if a file would change.")
    ] = False,
    folders: options.Folders = None,
    on: options.On = None,
) -> None:
    """Put rulesets in the one layout. Comments stay, and a file with a syntax error is left as it is."""
    from voorschrift_dsl.formatter import formatted

    files = options.ruleset_files(targets, library(folders or [], on))
    changed = refused = 0
    for path in files:
        try:
            source = read_source(path)
            if (text := formatted(source)) != source.text:
                if not check:
                    _rewrite(path, text)
                show(f"{'would format' if check else 'formatted'} {printable(str(path))}")
                changed += 1
        except VoorschriftError as error:
            options.complain(error)
            refused += 1
    summary = f"{plural(len(files), 'file')}: {changed} {'to format' if check else 'formatted'}"
    show(summary + (f", {refused} left for an error" if refused else ""))
    raise typer.Exit(2 if refused else int(check and changed > 0))


def _rewrite(path: Path, text: str) -> None:
    """As UTF-8, with the line endings, byte order mark and permissions that the file had."""
    file = path.resolve()
    mode, old = file.stat().st_mode, file.read_bytes()
    if not (mode & stat.S_IWUSR and os.access(file, os.W_OK)):
        raise VoorschriftError(f"{path}: is read-only")
    mark = codecs.BOM_UTF8 if old.startswith(codecs.BOM_UTF8) else b""
    write_whole(file, mark + (text.replace("\n", "\r\n") if b"\r" in old else text).encode())
    file.chmod(stat.S_IMODE(mode))
