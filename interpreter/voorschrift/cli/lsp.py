"""`lsp`."""

from typing import Annotated

import typer

from voorschrift.cli import options


def lsp(
    folders: options.Folders = None,
    stdio: Annotated[bool, typer.Option("--stdio", hidden=True, help="Editors pass this unasked.")] = True,
) -> None:
    """Serve an editor, over standard input and output."""
    from voorschrift.lsp.server import serve

    serve(folders or [])
