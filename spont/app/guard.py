"""Let only the user's own page reach the server.

The printed address has the token as a query, and leads to `/TOKEN/`. All else lies under that path,
so every request and socket carries the token. A cookie would not do: the browser would also send it
to every other server on this computer.
"""

import secrets
from urllib.parse import parse_qs

from starlette.datastructures import Headers, MutableHeaders
from starlette.responses import PlainTextResponse, RedirectResponse, Response
from starlette.types import ASGIApp, Message, Receive, Scope, Send

from spont.model.base.limits import MEGABYTE, MOST_DRAWING_BYTES

MOST_UPLOAD_BYTES = MOST_DRAWING_BYTES
_FORM_BYTES = 10_000  # around an uploaded file
_HEADERS = {"referrer-policy": "no-referrer", "x-content-type-options": "nosniff"}
# The UI library compiles its templates in the browser, which needs the two that are unsafe.
_POLICY = (
    "default-src 'self' data: blob: 'unsafe-inline' 'unsafe-eval'; connect-src 'self' ws://{host}; "
    "frame-ancestors 'self'; form-action 'none'; base-uri 'none'"
)


class Guard:
    """Passes on the requests that have the token, and the server's own Host and Origin."""

    def __init__(self, app: ASGIApp, token: str, port: int) -> None:
        self.app, self._token = app, token
        names = "127.0.0.1", "localhost"
        self._hosts = {f"{name}:{port}" for name in names} | {*names * (port == 80)}

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        """Answer one request."""
        if scope["type"] == "lifespan":
            return await self.app(scope, receive, send)
        headers = Headers(scope=scope)

        async def send_with_headers(message: Message) -> None:
            if message["type"] == "http.response.start":
                own = MutableHeaders(scope=message)
                own.update(_HEADERS)
                own.setdefault("content-security-policy", _POLICY.format(host=headers["host"]))
            await send(message)

        if (response := self._own_response(scope, headers)) is None:
            return await self.app(scope, receive, send_with_headers)
        if scope["type"] == "websocket":
            return await send({"type": "websocket.close", "code": 1008})
        return await response(scope, receive, send)

    def _own_response(self, scope: Scope, headers: Headers) -> Response | None:
        host = headers.get("host")
        if host not in self._hosts or headers.get("origin", f"http://{host}") != f"http://{host}":
            return PlainTextResponse("spont answers only its own page.", 403)
        if scope["path"] == "/":
            given = parse_qs(scope["query_string"].decode("latin-1")).get("token", [""])[0]
            if self._is_token(given):
                return RedirectResponse(f"/{self._token}/", 303, _HEADERS)
        if not self._is_token(scope["path"].removeprefix("/").partition("/")[0]):
            return PlainTextResponse("Open the address that `spont open` printed.", 403)
        if "transfer-encoding" in headers:
            return PlainTextResponse("An upload must state its length.", 411)
        if int(headers.get("content-length", 0)) > MOST_UPLOAD_BYTES + _FORM_BYTES:
            return PlainTextResponse(f"The limit is {MOST_UPLOAD_BYTES // MEGABYTE} MB.", 413)
        return None

    def _is_token(self, text: str) -> bool:
        return secrets.compare_digest(text.encode(errors="replace"), self._token.encode())
