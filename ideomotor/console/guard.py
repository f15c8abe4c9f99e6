"""The one door of the console. Every request passes it, the websocket's too."""

import secrets

from starlette.datastructures import MutableHeaders
from starlette.requests import HTTPConnection
from starlette.responses import HTMLResponse, PlainTextResponse, Response
from starlette.types import ASGIApp, Message, Receive, Scope, Send

LOOPBACK = "127.0.0.1"
_NO_TOKEN = (
    "This page is not signed in to the console, or the console has been started again.\n"
    "Start 'ideomotor console', which opens a page that is."
)
_ELSEWHERE = "The console answers only its own pages."


def forwarding_page(address: str) -> str:
    """Unlike a redirect, it makes the next request the console's own, which has its cookie."""
    return f'<!doctype html><meta http-equiv="refresh" content="0; url={address}">'


class Guard:
    def __init__(self, app: ASGIApp, port: int) -> None:
        self.app = app
        self._token = secrets.token_urlsafe(32)
        self.address = f"http://{LOOPBACK}:{port}/?token={self._token}"
        self._hosts = (f"{LOOPBACK}:{port}", f"localhost:{port}")
        self._cookie = f"ideomotor-{port}"  # a browser does not keep cookies apart by port
        sockets = " ".join(f"ws://{host}" for host in self._hosts)
        self._headers = {
            # Vue needs inline scripts and eval. Nothing may come from, or go to, anywhere else.
            "Content-Security-Policy": "default-src 'self' data: blob:; "
            "script-src 'self' 'unsafe-inline' 'unsafe-eval'; style-src 'self' 'unsafe-inline'; "
            f"connect-src 'self' {sockets}; form-action 'self'; frame-ancestors 'none'",
            "Cache-Control": "no-store",
            "Cross-Origin-Resource-Policy": "same-origin",
            "Referrer-Policy": "same-origin",
            "X-Content-Type-Options": "nosniff",
        }

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        async def send_with_headers(message: Message) -> None:
            if message["type"] == "http.response.start":
                headers = MutableHeaders(scope=message)
                for name, value in self._headers.items():
                    headers.setdefault(name, value)
            await send(message)

        answer = None if scope["type"] == "lifespan" else self._answer(HTTPConnection(scope))
        if answer and scope["type"] == "websocket":
            await send({"type": "websocket.close"})  # before it is accepted, this is a 403
        else:
            await (answer or self.app)(scope, receive, send_with_headers)

    def _answer(self, request: HTTPConnection) -> Response | None:
        """None lets the request through."""
        host, origin = request.headers.get("host"), request.headers.get("origin")
        only_reads = request.scope.get("method") in ("GET", "HEAD")
        # Host, since another site's name can be made to point here.
        if host not in self._hosts or (origin != f"http://{host}" and (origin or not only_reads)):
            return PlainTextResponse(_ELSEWHERE, 403)
        if self._is_token(request.query_params.get("token")):
            welcome = HTMLResponse(forwarding_page("/"))
            welcome.set_cookie(self._cookie, self._token, httponly=True, samesite="strict")
            return welcome
        if not self._is_token(request.cookies.get(self._cookie)):
            return PlainTextResponse(_NO_TOKEN, 403)
        # A link or picture on a page at another port sends the cookie, and no Origin.
        if request.headers.get("sec-fetch-site", "none") not in ("none", "same-origin"):
            return PlainTextResponse(_ELSEWHERE, 403)
        return None

    def _is_token(self, offered: str | None) -> bool:
        return secrets.compare_digest(ascii(offered), ascii(self._token))
