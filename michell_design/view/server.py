"""Serving the page to this machine alone."""

import socket
import tempfile
from collections.abc import Callable
from pathlib import Path

import uvicorn
from fastapi import FastAPI
from nicegui import ui
from starlette.datastructures import Headers, MutableHeaders
from starlette.responses import PlainTextResponse
from starlette.types import ASGIApp, Message, Receive, Scope, Send
from threadpoolctl import threadpool_limits

from michell import InputError
from michell.base import MAX_SURFACE_BYTES
from michell_design.view.page import Page
from michell_design.view.source import Source

_LOOPBACK = "127.0.0.1"
# The page needs nothing from elsewhere, so the browser may fetch nothing. Vue compiles its templates in the page.
_POLICY = "default-src 'self' 'unsafe-inline' 'unsafe-eval' data: blob:; frame-ancestors 'none'"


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

        @ui.page("/")
        def page() -> None:
            Page(source and Source(source.path, source.reading), Path(folder))

        # Old states are worth nothing to a page that reconnects, and each is large.
        ui.run_with(
            app, title="michell", message_history_length=20, gzip_middleware_factory=None, show_welcome_message=False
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
