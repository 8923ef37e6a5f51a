import re

from openapi_spec_validator import validate

from strikeline_config.resolved import load
from strikeline_server.app.server import Server
from strikeline_server.http.app import make_app
from strikeline_server.http.guard import Guard
from tests.http.api import SETTINGS


def test_the_description_is_valid_openapi(api):
    validate(api.spec)
    assert api.spec["openapi"] == "3.1.0"


async def test_it_lists_every_route_that_is_served(api, tmp_path):
    (tmp_path / "venue.toml").write_text(SETTINGS)
    exchange = Server(load(tmp_path / "venue.toml"), None, True)
    app = make_app(exchange, Guard(True, None, []), None)
    exchange.close()
    served = {(route.method, route.resource.canonical) for route in app.router.routes()}
    assert {(method, path) for method, path in served if method != "HEAD"} - {
        ("GET", "/console")
    } == {(method.upper(), path) for path, each in api.spec["paths"].items() for method in each}


def test_the_console_is_served_under_a_content_policy(api):
    head = api.raw(b"GET / HTTP/1.0\r\n\r\n")
    assert re.search(r"200 OK.*Content-Security-Policy: default-src 'self'", head, re.DOTALL)
