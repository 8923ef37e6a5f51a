"""The client's HTTP calls and models, held against the venue's OpenAPI description."""

import inspect
import re
import typing
from unittest.mock import AsyncMock, MagicMock

import msgspec
import pytest

import strikeline
from strikeline import Leg, models
from strikeline._routes import Routes
from tests.surface import schemas
from tests.surface.compatibility import path

WITHOUT_MODEL = {
    "GET /": "it is the console",
    "GET /metrics": "it is text",
    "GET /openapi.json": "it is given as it came",
    "DELETE /api/orders/{comp_id}": "the call gives only the count",
    "DELETE /api/quotes/{comp_id}": "the call gives only the count",
}
UNTYPED = path("GET /healthz", "nats", "")  # the model gives it as a plain dict


@pytest.fixture
async def calls(description):
    """For each route, what the client sends and decodes when given every argument."""
    http = AsyncMock(call=AsyncMock(return_value=MagicMock()), fetch=AsyncMock(return_value=b""))
    for name, call in inspect.getmembers(Routes(http), inspect.iscoroutinefunction):
        if not name.startswith("_"):
            await call(**dict.fromkeys(_parameters(call), "1"))
    await Routes(http).strategy([Leg("1", "buy")])
    found = {"GET /ws/feed": {"result": models.Update}}
    for each in http.call.call_args_list:
        names = ("result", "method", "path", "body", "query")
        given = dict(zip(names, each.args, strict=False)) | each.kwargs
        (route,) = [r for r in description["paths"] if re.sub("{.*?}", "1", r) == given["path"]]
        found[f"{given['method']} {route}"] = given
    return found


def _parameters(call):
    for name, hint in typing.get_type_hints(call).items():
        if typing.get_origin(hint) is typing.Unpack:
            yield from typing.get_args(hint)[0].__annotations__
        elif name != "return":
            yield name


def operations(description):
    for route, methods in description["paths"].items():
        for method, operation in methods.items():
            yield f"{method.upper()} {route}", operation


def differences(description, calls):
    found = []
    for route, operation in operations(description):
        if route in WITHOUT_MODEL:
            continue
        answer = schemas.json_of(next(iter(operation["responses"].values())))
        served = schemas.of_schema(
            route, answer, description["components"]["schemas"], is_input=False
        )
        own = msgspec.json.schema(calls[route]["result"], schema_hook=_any_value)
        modelled = dict(schemas.of_schema(route, own, own["$defs"], is_input=False))
        for name, facts in served:
            if not name.startswith(UNTYPED):
                found += [
                    f"{name}: {each}" for each in _mismatches(facts, modelled.pop(name, None))
                ]
        found += [
            f"{name}: is not in the answer" for name in modelled if not name.startswith(UNTYPED)
        ]
    return found


def _any_value(kind):
    return {"description": f"any {kind.__name__}"}


def _mismatches(served, modelled):
    if modelled is None:
        yield "is not in the model"
        return
    if not set(served.get("gives", ())) <= set(modelled.get("gives", ())):
        yield f"may be {served['gives']}"
    if "values" in modelled and not set(served.get("values", ())) <= set(modelled["values"]):
        yield f"may be any of {served['values']}"
    if modelled.get("always") and not served.get("always"):
        yield "may be left out"


def test_every_answer_matches_its_model(description, calls):
    assert differences(description, calls) == []


def test_every_model_is_some_answer(calls):
    results = [each["result"] for each in calls.values()]
    _, used = msgspec.json.schema_components(results, schema_hook=_any_value)
    public = [getattr(models, name) for name in models.__all__]
    assert {each.__name__ for each in public if hasattr(each, "__struct_fields__")} == set(used)


def test_every_call_can_send_each_key_of_its_route(description, calls):
    definitions = description["components"]["schemas"]
    for route, operation in operations(description):
        if route not in (*WITHOUT_MODEL, "GET /ws/feed"):
            body = schemas.json_of(operation.get("requestBody", {})) or {"properties": {}}
            keys = schemas.alternatives(body, definitions)[0]["properties"]
            if route == "POST /api/classes":
                keys = set(keys) - {"series"}  # a file's name, which the route only refuses
            if route == "POST /api/orders/{comp_id}":
                keys = set(keys) - {"legs"}  # which go in the place of `series`
            assert set(calls[route].get("body") or ()) == set(keys), route
            query = {p["name"] for p in operation.get("parameters", ()) if p["in"] == "query"}
            assert set(calls[route].get("query") or ()) == query, route


@pytest.mark.parametrize(
    ("name", "schema", "expected"),
    [
        ("novelty", {"type": "string"}, "is not in the model"),
        ("time", {"type": "null"}, "may be ['null']"),
        ("clock", {"enum": ["fast"]}, "may be any of ['fast']"),
    ],
)
def test_a_change_to_an_answer_is_noticed(description, calls, name, schema, expected):
    answer = schemas.json_of(description["paths"]["/api/clock"]["get"]["responses"]["200"])
    (clock,) = schemas.alternatives(answer, description["components"]["schemas"])
    clock["properties"][name] = schema
    assert f"GET /api/clock > {name}: {expected}" in differences(description, calls)


def test_no_two_classes_share_a_name():
    public = {getattr(m, name) for m in (strikeline, models) for name in m.__all__}
    names = [each.__name__ for each in public if inspect.isclass(each)]
    assert sorted(names) == sorted(set(names))
    assert (models.Report, models.Level) == (models.ExecutionRecord, models.PriceLevel)
