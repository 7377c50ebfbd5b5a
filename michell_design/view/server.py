"""Serving the page to this machine alone."""

import secrets
import socket
import tempfile
from collections.abc import Callable
from pathlib import Path

import uvicorn
from fastapi import FastAPI
from nicegui import app as nicegui_app
from nicegui import ui
from starlette.datastructures import Headers, MutableHeaders
from starlette.responses import PlainTextResponse
from starlette.types import ASGIApp, Message, Receive, Scope, Send
from threadpoolctl import threadpool_limits

from michell import InputError
from michell.base import MAX_SURFACE_BYTES
from michell_design.view.page import Page
from michell_design.view.session import Session
from michell_design.view.source import Source

_LOOPBACK = "127.0.0.1"
# The page needs nothing from elsewhere, so the browser may fetch nothing. Vue compiles its templates in the page.
_POLICY = "default-src 'self' 'unsafe-inline' 'unsafe-eval' data: blob:; frame-ancestors 'none'"
# How long a stalled tab may keep its page, s. After that it loads the page again, and still finds its session.
_PATIENCE = 60
_IDLE_SESSIONS = 20


class Sessions:
    """The work of each tab, under a token that stands in the tab's address. So it outlasts a reload."""

    def __init__(self, source: Source | None) -> None:
        self._source = source
        self._kept: dict[str, Session] = {}

    def resume(self, token: str) -> tuple[str, Session]:
        """Return a token and its session. An unknown token is replaced, and its session starts afresh."""
        if (session := self._kept.pop(token, None)) is None:
            token, session = secrets.token_hex(6), Session()
            if self._source:
                session.open(self._source.anew())
        for idle in [key for key, each in self._kept.items() if not each.listeners][:-_IDLE_SESSIONS]:
            self._kept.pop(idle).close()
        self._kept[token] = session
        return token, session

    def close(self) -> None:
        """Stop any long work."""
        for session in self._kept.values():
            session.close()


class OwnPageOnly:
    """Refuses what another site has sent, and a name that another site could point at this machine."""

    def __init__(self, app: ASGIApp, port: int) -> None:
        self.app = app
        self._hosts = {f"{name}:{port}".removesuffix(":80") for name in (_LOOPBACK, "localhost")}

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        async def with_policy(message: Message) -> None:
            if message["type"] == "http.response.start":
                MutableHeaders(scope=message)["Content-Security-Policy"] = _POLICY
            await send(message)

        if scope["type"] == "lifespan" or not (status := self._refusal(Headers(scope=scope))):
            await self.app(scope, receive, with_policy)
        elif scope["type"] == "websocket":
            await send({"type": "websocket.close"})
        else:
            reason = "The files are too large." if status == 413 else "michell's view answers only its own page."
            await PlainTextResponse(reason, status)(scope, receive, send)

    def _refusal(self, headers: Headers) -> int | None:
        host, size = headers.get("host", "").lower(), headers.get("content-length", "0")
        if host not in self._hosts or headers.get("origin", f"http://{host}") != f"http://{host}":
            return 403
        return 413 if not size.isdigit() or int(size) > 1.01 * MAX_SURFACE_BYTES else None


def serve(source: Source | None, port: int, started: Callable[[str], None]) -> None:
    """Serve until Ctrl-C, on any free port if `port` is 0. `started` is given the page's address."""
    try:
        listener = socket.create_server((_LOOPBACK, port))
    except OSError as error:
        raise InputError(f"Cannot listen on port {port} ({error.strerror}). Give another port, or none.") from error
    with listener, tempfile.TemporaryDirectory(prefix="michell-view-", ignore_cleanup_errors=True) as folder:
        port, app = listener.getsockname()[1], FastAPI(openapi_url=None)
        sessions = Sessions(source)
        nicegui_app.on_shutdown(sessions.close)

        @ui.page("/")
        def page(work: str = "") -> None:
            token, session = sessions.resume(work)
            ui.add_head_html(f'<script>history.replaceState(null, "", "/?work={token}")</script>')
            Page(session, Path(folder))

        ui.run_with(
            app,
            title="michell",
            reconnect_timeout=_PATIENCE,
            message_history_length=20,  # Each is large. A page that has missed more is loaded again.
            gzip_middleware_factory=None,
            show_welcome_message=False,
        )
        config = uvicorn.Config(
            OwnPageOnly(app, port),
            log_level="warning",
            ws="wsproto",
            ws_per_message_deflate=False,
            timeout_graceful_shutdown=1,
        )
        started(f"http://{_LOOPBACK}:{port}/")
        with threadpool_limits(1):  # BLAS's idle threads spin, and the browser needs those cores.
            uvicorn.Server(config).run([listener])
