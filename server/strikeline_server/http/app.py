"""The HTTP application: every route behind the guard, and every error as JSON."""

import asyncio
import errno
from pathlib import Path

from aiohttp import web
from aiohttp.http import HttpProcessingError
from prometheus_client import CONTENT_TYPE_LATEST, generate_latest

from strikeline_server.fix.slicer import PAUSE_S
from strikeline_server.http import (
    chains,
    control,
    listing,
    market,
    openapi,
    operator,
    orders,
    positions,
    quoting,
    risk,
    sessions,
    strategies,
    traffic,
)
from strikeline_server.http.backend import Backend
from strikeline_server.http.feed import WebSocketFeed
from strikeline_server.http.guard import Guard, cookie_name
from strikeline_server.http.health import health, registry
from strikeline_server.http.inputs import plain_names
from strikeline_server.http.routing import ApiError, Handler, Problem, json_response
from strikeline_server.journal.frames import DataError
from strikeline_server.logs import log, refusals
from strikeline_server.nats.status import BusStatus

MAX_BODY_BYTES = 1 << 20
ROUTES = [
    *control.routes,
    *market.routes,
    *chains.routes,
    *listing.routes,
    *operator.routes,
    *positions.routes,
    *orders.routes,
    *strategies.routes,
    *quoting.routes,
    *risk.routes,
    *sessions.routes,
    *traffic.routes,
]
_CONSOLE = Path(__file__).with_name("console")
_HEADERS = {
    "Content-Security-Policy": "default-src 'self'; img-src 'self' data:; frame-ancestors 'none'",
    "X-Content-Type-Options": "nosniff",
    "Referrer-Policy": "same-origin",
    "Cache-Control": "no-cache",
}


def make_app(server: Backend, guard: Guard, bus: BusStatus | None) -> web.Application:
    @web.middleware
    async def guarded(request: web.Request, handler: Handler) -> web.StreamResponse:
        try:
            guard.check(request)
            if not request.raw_path.isascii():
                raise ApiError(400, "INVALID_REQUEST", "percent-encode what is not ASCII in a URL")
            return await handler(request)
        except Exception as error:
            status, problem = _problem(request, error)
            headers = _error_headers(status, error)
        # A header can hold bytes that are not UTF-8, and JSON cannot.
        problem.message = problem.message.encode(errors="replace").decode()
        if request.path != "/favicon.ico":
            where = f"{request.method} {request.path[:200]}"
            refusals.log(
                "request refused", request=where, reason=f"{problem.code}: {problem.message}"
            )
        response = json_response(problem, status)
        response.headers.update(headers)
        return response

    @web.middleware
    async def finished(request: web.Request, handler: Handler) -> web.StreamResponse:
        """A request that ends very many orders is answered once they have all been reported."""
        endings, slicer = server.sequencer.engine.market.mass_endings, server.gateway.slicer
        before = endings[-1] if endings else None
        response = await handler(request)
        while request.method != "GET" and endings and endings[-1] is not before:
            if slicer.is_stopped or endings is not server.sequencer.engine.market.mass_endings:
                break
            await asyncio.sleep(PAUSE_S)
        return response

    async def add_headers(_: web.Request, response: web.StreamResponse) -> None:
        response.headers.update(_HEADERS)

    async def console(request: web.Request) -> web.StreamResponse:
        if "token" not in request.query or guard.token is None:
            return web.FileResponse(_CONSOLE / "index.html")
        # Into a cookie, and out of the address bar and the history.
        response = web.Response(status=303, headers={"Location": "/"})
        response.set_cookie(
            cookie_name(request), guard.token, httponly=True, samesite="Lax", secure=request.secure
        )
        return response

    async def healthz(_: web.Request) -> web.StreamResponse:
        report = health(server, bus)
        return json_response(report, 503 if report.status == "stopping" else 200)

    async def metrics(_: web.Request) -> web.StreamResponse:
        return web.Response(
            body=generate_latest(collectors), headers={"Content-Type": CONTENT_TYPE_LATEST}
        )

    async def description(_: web.Request) -> web.StreamResponse:
        return json_response(openapi.describe(ROUTES))

    collectors, feed = registry(server, bus), WebSocketFeed(server)
    app = web.Application(
        middlewares=[guarded, finished, plain_names(server)], client_max_size=MAX_BODY_BYTES
    )
    app.on_response_prepare.append(add_headers)
    app.on_shutdown.append(feed.close)
    app.router.add_get("/", console)
    app.router.add_static("/console", _CONSOLE)
    app.router.add_get("/healthz", healthz)
    app.router.add_get("/metrics", metrics)
    app.router.add_get("/openapi.json", description)
    app.router.add_get("/ws/feed", feed.handle)
    for route in ROUTES:
        # An id may hold braces, which aiohttp's own pattern for a placeholder leaves out.
        app.router.add_route(
            route.method, route.path.replace("}", ":[^/]+}"), route.handler(server)
        )
    return app


def _error_headers(status: int, error: Exception) -> dict[str, str]:
    if isinstance(error, web.HTTPMethodNotAllowed):
        return {"Allow": error.headers["Allow"]}
    return {"WWW-Authenticate": "Bearer"} if status == 401 else {}


def _problem(request: web.Request, error: Exception) -> tuple[int, Problem]:
    if isinstance(error, ApiError):
        return error.status, error.problem
    if isinstance(error, web.HTTPRequestEntityTooLarge):
        return 413, Problem("LIMIT_EXCEEDED", f"a body may have {MAX_BODY_BYTES} bytes")
    if isinstance(error, OSError) and error.errno == errno.ENAMETOOLONG:
        error = web.HTTPNotFound()
    if isinstance(error, web.HTTPException):
        message = f"{request.method} {request.path[:200]} is not a route; see /openapi.json"
        if isinstance(error, web.HTTPMethodNotAllowed):
            message += f". That path takes {', '.join(sorted(error.allowed_methods))}"
        return error.status, Problem(error.reason.upper().replace(" ", "_"), message)
    if isinstance(error, DataError):
        return 503, Problem("STOPPING", str(error))
    if isinstance(error, web.RequestPayloadError | HttpProcessingError):
        return 400, Problem("INVALID_REQUEST", "the body is not encoded as its headers say")
    if isinstance(error, ConnectionError):
        return 400, Problem("INVALID_REQUEST", "the connection ended in the middle of the request")
    log.error("request failed", exc_info=error)
    return 500, Problem("INTERNAL_ERROR", "the request failed; the venue's log has the cause")
