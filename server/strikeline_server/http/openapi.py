"""The OpenAPI description, made from the routes' own types."""

import inspect
import re
from typing import Any

import msgspec

from strikeline_server import about
from strikeline_server.http.feed import FeedQuery, SnapshotMessage
from strikeline_server.http.health import Health
from strikeline_server.http.routing import Problem, Route
from strikeline_server.reporting import views
from strikeline_server.reporting.strategy_views import StrategyMessage

_FEED_MESSAGE = (
    SnapshotMessage
    | views.QuoteMessage
    | views.TradeMessage
    | views.StatusMessage
    | views.ExposureMessage
    | views.GapMessage
    | views.AmendmentMessage
    | views.UnderlyingMessage
    | StrategyMessage
)


def describe(routes: list[Route]) -> dict[str, Any]:
    declared = [
        kind for route in routes for kind in (route.query, route.body, route.result) if kind
    ]
    kinds = [Problem, Health, FeedQuery, _FEED_MESSAGE, *declared]
    found, components = msgspec.json.schema_components(
        kinds, ref_template="#/components/schemas/{name}"
    )
    schemas = dict(zip(kinds, found, strict=True))

    def content(kind: Any) -> dict[str, Any]:
        return {"content": {"application/json": {"schema": schemas[kind]}}}

    def query(kind: Any) -> list[dict[str, Any]]:
        properties = components[kind.__name__]["properties"] if kind else {}
        return [{"name": name, "in": "query", "schema": s} for name, s in properties.items()]

    def get(summary: str, status: str, response: dict[str, Any], **more: Any) -> dict[str, Any]:
        responses = {status: {"description": summary, **response}}
        return {"get": {"summary": summary, "responses": responses, **more}}

    paths: dict[str, dict[str, Any]] = {
        "/": get("The console.", "200", {"content": {"text/html": {}}}),
        "/healthz": get("Health. Needs no token.", "200", content(Health), security=[]),
        "/metrics": get("Prometheus metrics.", "200", {"content": {"text/plain": {}}}),
        "/openapi.json": get("This description.", "200", {"content": {"application/json": {}}}),
        "/ws/feed": get(
            "The feed over WebSocket: a snapshot, then numbered updates.",
            "101",
            content(_FEED_MESSAGE),
            parameters=query(FeedQuery),
            description=inspect.getdoc(FeedQuery),
        ),
    }
    for route in routes:
        in_path = [
            {"name": name, "in": "path", "required": True, "schema": {"type": "string"}}
            for name in re.findall(r"{(\w+)}", route.path)
        ]
        operation = paths.setdefault(route.path, {})[route.method.lower()] = {
            "operationId": route.function.__name__,
            "summary": inspect.getdoc(route.function),
            "parameters": in_path + query(route.query),
            "responses": {
                "200": {"description": "Done.", **content(route.result)},
                "4XX": {"description": "Refused, with a stable code.", **content(Problem)},
            },
        }
        if route.query:
            operation["description"] = components[route.query.__name__].get("description", "")
        if route.body:
            is_needed = any(each.required for each in msgspec.structs.fields(route.body))
            operation["requestBody"] = {"required": is_needed, **content(route.body)}
    return {
        "openapi": "3.1.0",
        "info": {"title": "Strikeline", "version": about.release()},
        "paths": paths,
        "security": [{}, {"token": []}],
        "components": {
            "schemas": components,
            "securitySchemes": {"token": {"type": "http", "scheme": "bearer"}},
        },
    }
