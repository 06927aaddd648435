"""Starts the workbench on the loopback address."""

import secrets
import socket
from collections.abc import Callable
from contextlib import closing
from pathlib import Path

from voorschrift.workbench.folder import WorkFolder
from voorschrift.workbench.workers import Workers
from voorschrift_dsl.text.diagnostics import VoorschriftError

_LOOPBACK = "127.0.0.1"


def run_server(path: Path, port: int, announce: Callable[[str], None]) -> None:
    folder = WorkFolder(path)
    try:
        listener = socket.create_server((_LOOPBACK, port))
    except OSError:
        raise VoorschriftError(f"port {port} is taken or not allowed; leave --port out") from None
    # Otherwise the answer to a key can wait 40 ms for the acknowledgement of the message before it.
    listener.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
    with listener, closing(Workers(folder.root)) as workers:
        # The workers start up while these are imported.
        import uvicorn

        from voorschrift.workbench.application import application
        from voorschrift.workbench.guard import Doorkeeper

        port, token = listener.getsockname()[1], secrets.token_urlsafe(24)
        app = application(folder, workers, lambda: announce(f"http://{_LOOPBACK}:{port}/?token={token}"))
        config = uvicorn.Config(
            Doorkeeper(app, port, token),
            log_level="warning",
            access_log=False,
            proxy_headers=False,
            timeout_graceful_shutdown=1,
        )
        uvicorn.Server(config).run([listener])
