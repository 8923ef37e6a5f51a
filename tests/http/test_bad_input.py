"""Whatever is sent, the answer is a 2xx or a 4xx of the described shape: `Api` checks that."""

import json
import re
from urllib.parse import quote, urlencode

import pytest
from hypothesis import HealthCheck, given, settings
from hypothesis import strategies as st

from tests.http.api import CALL

GOOD = {
    "comp_id": "MM1", "cl_ord_id": "a", "root": "XYZ", "venue": "CBOE", "series": CALL,
    "side": "buy", "quantity": 1000, "price": "1.10", "bid": "1.00", "ask": "1.20", "bid_size": 5,
    "ask_size": 5, "ms": 100, "percentage": 100, "exposure_id": "1", "match_id": "1",
    "underlying": 50,
}  # fmt: skip
ODD = [
    None, True, 0, -1, 2**31, 10**12, -(10**12), 2**63, 10**400, 0.1, 1e308, float("nan"), "", " ",
    "NaN", "sNaN", "-Infinity", "1e999999999", "1e-999999999", "0e999999999", "1" * 5000, "\uff11",
    "1e99999999999999999999", "../..", "a/b", "<script>", "%", "\x00", "\x01", "\r\n", "é", "😀",
    "\ud800", [], {}, [[1]], {"symbol": "é", "price": "sNaN"}, {"symbol": "X", "quantity": -1},
]  # fmt: skip


def cases(spec):
    """Each route, with each of its inputs in turn as the odd one."""
    for path, operations in spec["paths"].items():
        for method, operation in operations.items():
            fields = {}
            if "requestBody" in operation:
                schema = operation["requestBody"]["content"]["application/json"]["schema"]
                fields = spec["components"]["schemas"][schema["$ref"].split("/")[-1]]["properties"]
            body = {name: GOOD[name] for name in fields if name in GOOD and name != "cl_ord_id"}
            places = [(each["in"], each["name"]) for each in operation.get("parameters", [])]
            for place, name in places + [("body", name) for name in fields]:
                yield method.upper(), path, body, place, name


def send(api, case, value):
    method, path, body, place, name = case
    text = str(value).encode(errors="surrogatepass")
    if place == "path":
        path = path.replace(f"{{{name}}}", quote(text, safe=""))
    path = re.sub(r"{(\w+)}", lambda match: GOOD[match[1]], path)
    if place == "query":
        path += "?" + urlencode({name: text})
    body = body | {name: value} if place == "body" else body
    return api.request(method, path, json.dumps(body).encode() if body else None)


def set_the_scene(api):
    api.order("C", "buy", 2000, "1.00")
    api.order("D", "sell", 2000, "1.00")
    api.away("0.50", "1.50")
    api.order("C", "buy", 2000, "1.50")
    api.order("MM1", "buy", 1, "0.60", cl_ord_id="a")


def test_every_input_of_every_route_with_odd_values(api):
    set_the_scene(api)
    # Moving the clock, or a reset, would leave the later routes no exposure to act on.
    ordered = sorted(cases(api.spec), key=lambda case: ("reset" in case[1], "clock" in case[1]))
    statuses = {send(api, case, value)[0] for case in ordered for value in ODD}
    assert {200, 400, 404, 422} <= statuses <= {200, 400, 403, 404, 405, 409, 422}


@settings(max_examples=200, suppress_health_check=list(HealthCheck))
@given(st.data(), st.text() | st.integers() | st.floats() | st.decimals().map(str))
def test_any_input_with_any_value(api, data, value):
    status, _ = send(api, data.draw(st.sampled_from(list(cases(api.spec)))), value)
    assert status == 200 or 400 <= status < 500


@pytest.mark.parametrize(
    "body",
    [b"{", b"[]", b"\xff", b"[" * 100_000, b'{"percentage": 1e99999999999999999999}', b"a=1"],
    ids=lambda body: repr(body[:12]),
)
def test_a_body_that_is_not_a_json_object(api, body):
    status, answer = api.request("PUT", "/api/risk/MM1/XYZ", body)
    assert (status, answer["code"]) == (400, "INVALID_REQUEST")


def test_a_body_over_the_limit(api):
    status, answer = api.request("POST", "/api/orders/C", b" " * (1 << 20) + b"{}")
    assert (status, answer["message"]) == (413, "a body may have 1048576 bytes")


@pytest.mark.parametrize(
    "request_bytes",
    [
        b"GET /api/books/\xff HTTP/1.0\r\n\r\n",
        b"GET /api/trades?symbol=\xff HTTP/1.0\r\n\r\n",
        b"GET /healthz HTTP/1.0\r\nHost: \xff\r\n\r\n",
        b"GET /healthz HTTP/1.0\r\nHost: [\r\n\r\n",
        b"GET /console/%00 HTTP/1.0\r\n\r\n",
        b"GET /console/" + b"a" * 5000 + b" HTTP/1.0\r\n\r\n",
        b"GET /console/../serve.py HTTP/1.0\r\n\r\n",
        b"GET /" + b"a" * 10_000 + b" HTTP/1.0\r\n\r\n",
        b"GET /ws/feed HTTP/1.0\r\n\r\n",
        b"POST /api/orders/C HTTP/1.0\r\nContent-Encoding: gzip\r\nContent-Length: 2\r\n\r\n{}",
        b"8=FIX.4.4\x019=5\x0135=A\x0110=000\x01",
    ],
    ids=lambda raw: repr(raw[:30]),
)
def test_a_malformed_request(api, request_bytes):
    assert re.match(r"HTTP/1\.[01] 4\d\d ", api.raw(request_bytes))


@pytest.mark.parametrize(
    ("method", "path", "body", "hint"),
    [
        ("POST", "/api/orders/C", {"side": "BUY"}, "the values are buy, sell"),
        ("POST", "/api/orders/C", {"capacity": "x"}, "the values are customer, firm"),
        ("GET", "/api/orders?status=x", None, "the values are all, open"),
        ("PUT", f"/api/away/A/{CALL}", {"size": 1}, "the keys are bid, bid_size, ask, ask_size"),
        ("GET", "/api/reset", None, "That path takes POST"),
    ],
)
def test_an_error_says_what_would_have_been_right(api, method, path, body, hint):
    assert hint in api.request(method, path, body)[1]["message"]
