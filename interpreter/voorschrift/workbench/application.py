"""The routes: the page, its two files, and uploads."""

import asyncio
from collections.abc import Callable
from pathlib import Path
from threading import Thread

from fastapi import FastAPI, Request
from fastapi.responses import JSONResponse
from fastapi.staticfiles import StaticFiles
from nicegui import app, ui

from voorschrift.reports.wording.language import Language
from voorschrift.workbench.folder import WorkFolder, require_size
from voorschrift.workbench.pages.frame import Workbench
from voorschrift.workbench.workers import Workers
from voorschrift_dsl.text.diagnostics import VoorschriftError

_ICON = (
    '<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 16 16"><rect width="16" height="16" rx="3" '
    'fill="#1f4e79"/><path d="M4 8l3 4 5-8" fill="none" stroke="#fff" stroke-width="2"/></svg>'
)
_SECONDS_AWAY = 8 * 3600  # a laptop that wakes up finds what was typed


def application(folder: WorkFolder, workers: Workers, on_ready: Callable[[], None]) -> FastAPI:
    api = FastAPI(openapi_url=None)
    api.mount("/static", StaticFiles(directory=Path(__file__).with_name("static")))

    @api.api_route("/upload", methods=["GET", "PUT"])
    async def upload(
        request: Request, name: str, size: int, into: str = "", lang: str = "en"
    ) -> JSONResponse:
        """GET only asks whether it may be sent: a browser shows no answer that comes halfway."""
        try:
            require_size(name, size)
            if request.method == "GET":
                return JSONResponse({})
            content = bytearray()
            async for chunk in request.stream():
                content += chunk
                require_size(name, len(content))
            return JSONResponse({"name": await asyncio.to_thread(folder.add, Path(into), name, content)})
        except VoorschriftError as error:
            return JSONResponse(
                {"refusal": Language("nl" if lang == "nl" else "en").message(error.args[0])}, 400
            )

    @ui.page("/")
    def page(request: Request, lang: str = "") -> None:
        wanted = lang or request.headers.get("accept-language", "")
        Workbench(folder, workers, "nl" if wanted.startswith("nl") else "en")

    # To start a browser can take as long as that browser runs.
    app.on_startup(lambda: Thread(target=on_ready, daemon=True).start())
    ui.run_with(
        api,
        title="voorschrift",
        favicon=_ICON,
        tailwind=False,
        reconnect_timeout=_SECONDS_AWAY,
        binding_refresh_interval=None,
        gzip_middleware_factory=None,
        show_welcome_message=False,
    )
    return api
