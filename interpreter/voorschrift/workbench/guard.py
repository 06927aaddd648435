"""Lets in only the page that the printed address opens."""

import secrets

from starlette.datastructures import MutableHeaders
from starlette.requests import HTTPConnection
from starlette.responses import PlainTextResponse
from starlette.types import ASGIApp, Message, Receive, Scope, Send

_HEADERS = {
    "Content-Security-Policy": "default-src 'self' 'unsafe-inline' 'unsafe-eval' data: blob:; "
    "frame-ancestors 'none'; form-action 'none'; base-uri 'none'",
    "Referrer-Policy": "same-origin",
    "X-Content-Type-Options": "nosniff",
}
# A browser also sends a cookie to the other ports of this computer. So it opens only the scripts, and the
# socket, which does nothing without the secret id of a page.
_OPEN_TO_THE_COOKIE = ("/_nicegui/", "/_nicegui_ws/", "/static/", "/favicon.ico")


class Doorkeeper:
    def __init__(self, app: ASGIApp, port: int, token: str) -> None:
        self.app, self.token = app, token
        self.cookie, self.ticket = f"voorschrift-{port}", secrets.token_urlsafe(24)
        self.hosts = {host + ("" if port == 80 else f":{port}") for host in ("127.0.0.1", "localhost")}

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        async def send_with_headers(message: Message) -> None:
            if message["type"] == "http.response.start":
                headers = MutableHeaders(scope=message)
                headers.update(_HEADERS)
                if scope["path"] == "/":
                    headers.append("Set-Cookie", f"{self.cookie}={self.ticket}; HttpOnly; SameSite=Strict")
            await send(message)

        if scope["type"] == "lifespan" or not (refusal := self._refusal(HTTPConnection(scope))):
            await self.app(scope, receive, send_with_headers)
        elif scope["type"] == "websocket":
            await send({"type": "websocket.close", "code": 1008})
        else:
            await PlainTextResponse(refusal, 403, _HEADERS)(scope, receive, send)

    def _refusal(self, request: HTTPConnection) -> str | None:
        hosts = request.headers.getlist("host")
        if len(hosts) != 1 or hosts[0] not in self.hosts:
            return "Refused: this is not the host of the workbench."
        if any(origin != f"http://{hosts[0]}" for origin in request.headers.getlist("origin")):
            return "Refused: this request comes from another page."
        has_ticket = _same(request.cookies.get(self.cookie, ""), self.ticket)
        if _same(request.query_params.get("token", ""), self.token) or (
            has_ticket and request.scope["path"].startswith(_OPEN_TO_THE_COOKIE)
        ):
            return None
        return (
            "Open the whole address that `voorschrift serve` printed, with its token.\n"
            "Open het hele adres dat `voorschrift serve` toonde, met het token."
        )


def _same(given: str, secret: str) -> bool:
    return secrets.compare_digest(given.encode(errors="replace"), secret.encode())
