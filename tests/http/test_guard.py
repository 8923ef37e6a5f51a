import json
import re
import ssl

import aiohttp
import pytest
import trustme

from tests.http.api import CALL, SETTINGS
from tests.support.process import VenueProcess

HANDSHAKE = {
    "Connection": "Upgrade", "Upgrade": "websocket", "Sec-WebSocket-Version": "13",
    "Sec-WebSocket-Key": "AAAAAAAAAAAAAAAAAAAAAA==",
}  # fmt: skip
BEARER = {"Authorization": "Bearer s3cret"}


def outcome(venue, path="/api/clock", method="GET", **headers):
    status, answer = venue.request(method, path, None, headers)
    return answer["code"] if status >= 400 else status


@pytest.mark.parametrize(
    ("headers", "code"),
    [
        ({"Origin": "https://other.example"}, "FORBIDDEN_ORIGIN"),
        ({"Origin": "http://127.0.0.1:1"}, "FORBIDDEN_ORIGIN"),
        ({"Origin": "null"}, "FORBIDDEN_ORIGIN"),
        ({"Sec-Fetch-Site": "cross-site", "Sec-Fetch-Dest": "script"}, "FORBIDDEN_ORIGIN"),
        ({"Host": "other.example", "Origin": "http://other.example"}, "FORBIDDEN_HOST"),
        ({"Host": "localhost.other.example"}, "FORBIDDEN_HOST"),
        ({"Host": "venue"}, "FORBIDDEN_HOST"),
    ],
)
def test_other_sites_are_refused(api, headers, code):
    assert outcome(api, "/api/classes/XYZ/halt", "POST", **headers) == code
    assert outcome(api, "/ws/feed", **HANDSHAKE, **headers) == code
    assert api.get(f"/api/books/{CALL}")["status"] == "open"


@pytest.mark.parametrize("host", ["localhost:9880", "127.0.0.1", "[::1]:9880", "LOCALHOST"])
def test_the_venues_own_page_is_not(api, host):
    headers = {"Host": host, "Origin": f"http://{host}"}
    assert outcome(api, **headers) == 200
    assert outcome(api, "/ws/feed", **HANDSHAKE, **headers) == 101


def test_a_link_from_another_site_opens_the_console(api):
    assert (
        outcome(api, "/", **{"Sec-Fetch-Site": "cross-site", "Sec-Fetch-Dest": "document"}) == 200
    )


@pytest.fixture(scope="module")
def locked():
    flags = ("--no-sim", "--allow-host", "Venue.Example, b.example")
    with VenueProcess(*flags, env={"STRIKELINE_TOKEN": "s3cret"}) as venue:
        yield venue


def test_with_a_token_only_health_is_open(locked):
    paths = locked.request("GET", "/openapi.json", None, BEARER)[1]["paths"]
    answers = {
        (method, path): outcome(locked, re.sub("{.*?}", "X", path), method.upper())
        for path, operations in paths.items()
        for method in operations
    }
    assert answers.pop(("get", "/healthz")) == 200
    assert set(answers.values()) == {"TOKEN_REQUIRED"}
    assert outcome(locked, "/console/index.html") == "TOKEN_REQUIRED"


def test_ways_to_give_the_token(locked):
    assert outcome(locked, **BEARER) == outcome(locked, "/api/trades?token=s3cret") == 200
    assert outcome(locked, "/ws/feed?token=s3cret", **HANDSHAKE) == 101
    assert outcome(locked, "/ws/feed", **HANDSHAKE) == "TOKEN_REQUIRED"
    for wrong in ("Bearer s3cre", "Bearer ", "Basic s3cret", "Bearer é"):
        assert outcome(locked, Authorization=wrong) == "TOKEN_REQUIRED"
    assert outcome(locked, Host="localhost:port") == "TOKEN_REQUIRED"
    assert outcome(locked, **BEARER, Origin="http://other.example") == "FORBIDDEN_ORIGIN"
    assert outcome(locked, "/api/books/X?token=s3cret") == "UNKNOWN_SERIES"
    assert "s3cret" not in locked.log()


async def test_the_console_moves_the_token_to_a_cookie(locked):
    async with aiohttp.ClientSession(cookie_jar=aiohttp.CookieJar(unsafe=True)) as browser:
        page = await browser.get(f"{locked.url}/?token=s3cret")
        assert (page.status, page.url.query_string) == (200, "")
        assert "HttpOnly" in page.history[0].headers["Set-Cookie"]
        assert (await browser.get(f"{locked.url}/api/clock")).status == 200


def test_allowed_hosts(locked):
    assert outcome(locked, **BEARER, Host="venue.example:8080") == 200
    assert outcome(locked, Host="venue.example:8080") == "TOKEN_REQUIRED"
    assert outcome(locked, Host="c.example") == "FORBIDDEN_HOST"
    assert outcome(locked, Authorization="Bearer wrong", Host="c.example") == "FORBIDDEN_HOST"


@pytest.mark.parametrize("log_format", ["console", "json"])
def test_beyond_loopback_a_token_is_made_and_printed(start_venue, log_format):
    venue = start_venue(
        "--host", "0.0.0.0", "--no-sim", "--log-level", "error", "--log-format", log_format
    )
    line = venue.log().strip()
    token = json.loads(line)["token"] if log_format == "json" else line.split("token ")[1]
    bearer = {"Authorization": f"Bearer {token}"}
    assert outcome(venue) == "TOKEN_REQUIRED"
    assert outcome(venue, **bearer) == outcome(venue, **bearer, Host="venue:9880") == 200
    assert outcome(venue, **bearer, Host="host.docker.internal") == 200
    assert outcome(venue, Host="other.example") == "FORBIDDEN_HOST"
    assert outcome(venue, "/healthz", Host="other.example") == 200


async def test_tls(start_venue, tmp_path):
    authority, context = trustme.CA(), ssl.create_default_context()
    authority.configure_trust(context)
    authority.issue_cert("127.0.0.1").private_key_and_cert_chain_pem.write_to_path(
        tmp_path / "venue.pem"
    )
    venue = start_venue(settings=SETTINGS + '[tls]\ncertificate = "venue.pem"\nkey = "venue.pem"')
    url = f"https://127.0.0.1:{venue.http_port}"
    async with aiohttp.ClientSession() as client:
        assert await (await client.get(f"{url}/healthz", ssl=context)).json() == {"status": "ok"}
        async with client.ws_connect(f"{url}/ws/feed", ssl=context, origin=url) as feed:
            assert (await feed.receive_json())["type"] == "snapshot"
