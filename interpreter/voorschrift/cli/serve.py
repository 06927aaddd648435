"""`serve`."""

from pathlib import Path
from typing import Annotated

import typer

from voorschrift.cli.output import show


def serve(
    folder: Annotated[
        Path, typer.Argument(metavar="[FOLDER]", help="The only folder that it reads and writes.")
    ] = Path(),
    port: Annotated[
        int, typer.Option("--port", min=0, max=65535, metavar="N", help="Default: one that is free.")
    ] = 0,
    no_browser: Annotated[bool, typer.Option("--no-browser", help="Only print the address.")] = False,
) -> None:
    """Open the workbench in a browser: check a design or a portfolio, or try a revision."""
    from voorschrift.workbench.server import run_server

    def announce(address: str) -> None:
        show(address)
        show("The workbench runs at this address. Ctrl+C stops it.", err=True)
        if not no_browser:
            typer.launch(address)

    run_server(folder, port, announce)
