"""Routes as typed functions. One declaration gives the parsing, the errors and the OpenAPI entry.

A route's parameters are the server, then its path's placeholders by name, then optionally
`query` and `body`, each a Struct.
"""

import inspect
import re
from collections.abc import Awaitable, Callable
from dataclasses import dataclass
from typing import Any, TypeVar, get_type_hints

import msgspec
import msgspec.inspect
from aiohttp import web

from strikeline_engine.reasons import Code, Reason
from strikeline_server.http.backend import Backend

Function = TypeVar("Function", bound=Callable[..., Any])
Handler = Callable[[web.Request], Awaitable[web.StreamResponse]]
# What to add to a route's own refusal, from the server, the path's placeholders and the raw body.
Remark = Callable[[Backend, dict[str, str], bytes], str]
UNREADABLE = (msgspec.DecodeError, UnicodeError, RecursionError, ArithmeticError)

_STATUS_OF = {
    Code.UNKNOWN_SERIES: 404,
    Code.UNKNOWN_CLASS: 404,
    Code.UNKNOWN_ORDER: 404,
    Code.UNKNOWN_EXPOSURE: 404,
    Code.CLASS_SERVED_ELSEWHERE: 404,
    Code.NOT_AUTHORIZED: 403,
    Code.DUPLICATE_CLORDID: 409,
    Code.TOO_LATE: 409,
    Code.UNKNOWN_TRADE: 404,
    Code.ALREADY_LISTED: 409,
}


class Problem(msgspec.Struct):
    code: str
    message: str


class ApiError(Exception):
    def __init__(self, status: int, code: str, message: str) -> None:
        super().__init__(message)
        self.status = status
        self.problem = Problem(code, message)


class MarketRefusal(ApiError):
    """The market's own words, to which a route adds no remark."""


def refusal(reason: Reason, kind: type[ApiError] = ApiError) -> ApiError:
    return kind(_STATUS_OF.get(reason.code, 422), reason.code.value, reason.message)


def json_response(value: object, status: int = 200) -> web.Response:
    return web.Response(
        body=msgspec.json.encode(value), status=status, content_type="application/json"
    )


def read_query(request: web.Request, kind: type[Any]) -> Any:
    query = {key: value for key, value in request.query.items() if key != "token"}
    try:
        return msgspec.convert(query, kind, strict=False)
    except msgspec.ValidationError as error:
        raise _misshapen("query", error, kind) from None


def _misshapen(where: str, error: Exception, kind: type[Any]) -> ApiError:
    """The library says what is wrong; this adds what would have been right."""
    if isinstance(error, ArithmeticError):
        return ApiError(400, "INVALID_REQUEST", "a number is out of range")
    message = f"in the {where}: {error!s:.200}"
    shape = msgspec.inspect.type_info(kind)
    assert isinstance(shape, msgspec.inspect.StructType)
    if "unknown field" in message and " - at " not in message:
        message += f"; the keys are {', '.join(field.name for field in shape.fields)}"
    for field in shape.fields:
        if "Invalid enum value" in message and re.search(rf"`\$\.{field.name}(\[\d+])?`$", message):
            held = getattr(field.type, "item_type", field.type)
            for option in getattr(held, "types", [held]):
                if values := getattr(option, "cls", None) or getattr(option, "values", None):
                    message += f"; the values are {', '.join(values)}"
    return ApiError(400, "INVALID_REQUEST", message)


@dataclass
class Route:
    method: str
    path: str
    function: Callable[..., Any]
    remark: Remark | None = None

    def __post_init__(self) -> None:
        hints = get_type_hints(self.function)
        self.query: Any = hints.get("query")
        self.body: Any = hints.get("body")
        self.result: Any = hints["return"]

    def handler(self, server: Backend) -> Handler:
        async def handle(request: web.Request) -> web.StreamResponse:
            arguments: dict[str, Any] = dict(request.match_info)
            if self.query is not None:
                arguments["query"] = read_query(request, self.query)
            raw = b"" if self.body is None else await request.read()
            if self.body is not None:
                try:
                    arguments["body"] = msgspec.json.decode(raw or b"{}", type=self.body)
                except UNREADABLE as error:
                    problem = _misshapen("body", error, self.body)
                    self._add_remark(problem, server, request, raw)
                    raise problem from None
            server.sequencer.begin()
            server.sequencer.flush()
            if server.sequencer.failure or not server.acceptor.accepting:
                raise ApiError(503, "STOPPING", server.sequencer.failure or "the venue is stopping")
            action = None
            if self.method != "GET":
                said = f"{self.method} {request.path} {raw.decode(errors='replace')}".strip()
                action = server.gateway.traffic.add_action(
                    server.sequencer.clock.wall.time_us, said
                )
            try:
                result = self.function(server, **arguments)
                return json_response(await result if inspect.isawaitable(result) else result)
            except ApiError as error:
                self._add_remark(error, server, request, raw)
                if action is not None:
                    action.refusal = f"{error.problem.code}: {error.problem.message}"
                raise

        return handle

    def _add_remark(
        self, error: ApiError, server: Backend, request: web.Request, raw: bytes
    ) -> None:
        if self.remark is not None and not isinstance(error, MarketRefusal):
            remark = self.remark(server, dict(request.match_info), raw)
            error.problem.message += f"; {remark}" if remark else ""


class Routes(list[Route]):
    def on(
        self, method: str, path: str, remark: Remark | None = None
    ) -> Callable[[Function], Function]:
        def declare(function: Function) -> Function:
            self.append(Route(method, path, function, remark))
            return function

        return declare
