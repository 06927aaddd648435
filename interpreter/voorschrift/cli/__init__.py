"""The command line. Each command reads its options, calls the library and hands the result to `reports`."""

import os
import sys
from typing import Annotated

import typer

from voorschrift.cli import catalogue, check, diff, fmt, lint, lsp, new, serve, size, test
from voorschrift.cli.options import complain
from voorschrift.cli.output import show
from voorschrift.version import __version__
from voorschrift_dsl.stack import deep
from voorschrift_dsl.text.diagnostics import VoorschriftError
from voorschrift_dsl.text.textfile import forget_files_read

app = typer.Typer(
    add_completion=False, no_args_is_help=True, pretty_exceptions_enable=False, rich_markup_mode=None
)
app.command("serve")(serve.serve)
app.command("list")(catalogue.list_rulesets)
app.command("show")(catalogue.show)
app.command("new")(new.new)
app.command("check")(check.check)
app.command("eval")(check.evaluate)
app.command("size")(size.size)
app.command("diff")(diff.diff)
app.command("lint")(lint.lint)
app.command("fmt")(fmt.fmt)
app.command("test")(test.run_tests)
app.command("lsp")(lsp.lsp)


def _print_version(asked: bool) -> None:
    if asked:
        show(f"voorschrift {__version__}")
        raise typer.Exit


@app.callback()
def _about(
    version: Annotated[
        bool, typer.Option("--version", callback=_print_version, help="Show the version.")
    ] = False,
) -> None:
    """Check designs against Dutch structural and flood-safety norms, written as text.

    This is no official implementation of any norm.

    Exit status: 0 pass, 1 fail, 2 error, 3 out of scope.
    """


@deep
def main(arguments: list[str] | None = None) -> None:
    for stream in (sys.stdout, sys.stderr):
        # Windows gives a pipe a code page that lacks most signs.
        if hasattr(stream, "reconfigure"):
            stream.reconfigure(encoding="utf-8", errors="replace")
    forget_files_read()
    try:
        app(arguments, prog_name="voorschrift")
    except SystemExit as stop:
        # Where its help meets a closed pipe, typer gives 1, which here would read as a design that fails.
        if stop.code == 1 and isinstance(stop.__context__, BrokenPipeError):
            sys.exit(2)
        raise
    except VoorschriftError as error:
        complain(error)
        sys.exit(2)
    except MemoryError:
        complain(VoorschriftError("out of memory; split the designs over several runs"))
        sys.exit(2)
    except Exception as error:
        if os.environ.get("VOORSCHRIFT_DEBUG"):
            raise
        # Python's own status for a crash is 1, which here would read as a design that fails.
        cause = f"a fault in voorschrift itself: {error!r}; set VOORSCHRIFT_DEBUG=1 to see where"
        complain(VoorschriftError(cause))
        sys.exit(2)
