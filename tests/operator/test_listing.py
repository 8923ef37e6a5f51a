"""Classes and series that are listed with no settings file."""

import sys

import pytest

from tests.gateway.market import terms
from tests.operator.market import CALL, SETTINGS, order, quote, refusal, trade
from tests.support.feed import WebSocketFeed
from tests.support.messages import market_data_request, mass_quote_fields, padded, quote_fields
from tests.support.process import FREE_PORTS, run_command
from tests.support.wire import check_messages

APPLE, HALF = "AAPL300118C00230000", "XYZ300118C00052500"


def roots(venue):
    return [each["root"] for each in venue.api("GET", "/api/classes")]


def add(venue, *series):
    return venue.api("POST", "/api/classes/XYZ/series", series=series)["series"]


def test_tickers_on_the_command_line_get_a_usual_chain_that_the_simulation_quotes(start_venue):
    venue = start_venue("--clock", "manual", "--list", "AAPL=230, brk.b=480.5")
    for _ in range(2):
        assert roots(venue)[-2:] == ["AAPL", "BRKB"]
        book = venue.api("GET", f"/api/books/{APPLE}")
        assert (book["status"], bool(book["bids"]), bool(book["asks"])) == ("open", True, True)
        venue.api("POST", "/api/reset")
    expirations = venue.api("GET", "/api/classes")[-1]["expirations"]
    assert expirations[:4] == ["2026-01-09", "2026-01-16", "2026-01-23", "2026-01-30"]


@pytest.mark.parametrize("text", ["AAPL", "AAPL=", "AAPL=0", "=5", "AAPL=1e3", "TOOLONGX=5"])
def test_a_bad_ticker_stops_the_start(text):
    done = run_command("serve", *FREE_PORTS, "--list", text)
    assert done.returncode != 0
    assert done.stderr.startswith("strikeline: --list: expected a ticker and its price")


def test_a_class_is_listed_with_its_own_terms_and_a_reset_takes_it_away(venue, customer):
    listed = venue.api(
        "POST", "/api/classes", root="NEW", expirations=["2030-01-18"], strikes=[5, "7.5"]
    )
    assert len(listed["series"]) == 4
    customer.send("D", terms("A", price="1.21", series=listed["series"][0]))
    customer.send("D", terms("B", series=listed["series"][0]))
    check_messages(customer.drain(), "150=8|58=INVALID_INCREMENT: *", "150=0")
    add(venue, HALF)
    venue.api("POST", "/api/reset")
    assert roots(venue) == ["XYZ"]
    assert refusal(venue, "GET", f"/api/books/{HALF}") == (404, "UNKNOWN_SERIES")


@pytest.mark.parametrize(
    ("path", "body", "answer"),
    [
        ("", {"root": "XYZ", "underlying": 50}, (409, "ALREADY_LISTED")),
        ("", {"root": "NEW"}, (400, "INVALID_REQUEST")),
        ("", {"root": "NEW", "underlying": "NaN"}, (400, "INVALID_REQUEST")),
        ("", {"root": "N$W", "underlying": 5}, (400, "INVALID_REQUEST")),
        ("", {"root": "NEW", "underlying": 5, "series": "a.csv"}, (400, "INVALID_REQUEST")),
        ("", {"root": "NEW", "underlying": 5, "primary": "NOBODY"}, (400, "INVALID_REQUEST")),
        (
            "",
            {"root": "NEW", "strikes": [5], "expirations": ["2020-01-17"]},
            (422, "SERIES_EXPIRED"),
        ),
        ("", {"root": "NEW", "strikes": list(range(1, 9_000))}, (422, "LIMIT_EXCEEDED")),
        ("/XYZ/series", {"series": [HALF, APPLE]}, (404, "UNKNOWN_SERIES")),
        ("/XYZ/series", {"series": [HALF, "XYZ200117C00050000"]}, (422, "SERIES_EXPIRED")),
        ("/XYZ/series", {"series": []}, (400, "INVALID_REQUEST")),
    ],
)
def test_a_bad_listing_lists_nothing(venue, path, body, answer):
    assert refusal(venue, "POST", f"/api/classes{path}", **body) == answer
    assert len(venue.api("GET", "/api/classes/XYZ/series")) == 2
    assert roots(venue) == ["XYZ"]


def test_a_class_may_be_listed_again_on_the_same_terms(venue):
    assert venue.api("POST", "/api/classes", root="AAPL", underlying=230)["series"]
    venue.api("POST", "/api/reset", keep_sessions=True)
    assert venue.api("POST", "/api/classes", root="AAPL", underlying=230)["series"] == []
    other = refusal(venue, "POST", "/api/classes", root="AAPL", underlying=23)
    assert other == (409, "ALREADY_LISTED")


def test_the_simulation_quotes_a_series_before_the_order_that_lists_it(start_venue):
    venue = start_venue("--clock", "manual", "--auto-list")
    client = venue.logon("ME")
    for series in (APPLE, "AAPL300118P00235000"):
        client.order(series, "buy", 1, None, series)
        check_messages(client.drain(), "150=0", "150=F|39=2")
    assert venue.api("GET", f"/api/books/{add(venue, 'XYZ300118C00051000')[0]}")["asks"]


def test_an_order_is_asked_for_again_if_a_kill_comes_just_after_its_listing(start_venue, tmp_path):
    program = (
        "import os, strikeline_cli\n"
        "from strikeline_server.drivers.lister import Lister\n"
        "def list_and_die(*given, real=Lister.list_missing): real(*given), os._exit(9)\n"
        "Lister.list_missing = list_and_die\nstrikeline_cli.main()"
    )
    flags = ("--auto-list", "--data", tmp_path / "data")
    venue = start_venue(*flags, settings=SETTINGS, command=[sys.executable, "-c", program])
    client = venue.logon("ME")
    client.send("D", terms(series=APPLE))
    assert client.read() is None
    venue.close()
    venue = start_venue(*flags, settings=SETTINGS)
    venue.logon("ME", fields="", next_out=3).expect("35=2|7=2")
    assert roots(venue) == ["XYZ", "AAPL"]


def test_a_new_series_joins_the_subscriptions_that_cover_it(venue):
    feed, socket = venue.logon("DATA", feed=True), WebSocketFeed(venue.url)
    feed.send("V", market_data_request("XYZ", name="ALL"))
    feed.send("V", market_data_request("XYZ", name="CALLS") + "|461=OC")
    feed.send("V", market_data_request("XYZ", name="PUTS") + "|461=OP")
    feed.send("V", market_data_request(CALL, name="ONE"))
    feed.drain()
    assert add(venue, ".XYZ300118C52.5", CALL) == [HALF]
    new = f"35=W|48={padded(HALF)}|268=0"
    check_messages(feed.drain(), f"{new}|262=ALL", f"{new}|262=CALLS")
    trade(venue, "A", "B", 1, "1.00", HALF)
    assert {each[262] for each in feed.drain()} == {"ALL", "CALLS"}
    assert socket.next_event()["series"] == HALF
    socket.close()


def test_a_new_series_takes_the_state_of_its_class(venue):
    venue.api("POST", "/api/classes/XYZ/halt")
    add(venue, HALF)
    assert venue.api("GET", f"/api/books/{HALF}")["status"] == "halted"


def test_a_new_class_follows_the_schedule(start_venue):
    schedule = '[schedule]\ntime_zone = "UTC"\npreopen = "15:30"\nopen = "16:00"\nclose = "17:00"\n'
    venue = start_venue("--clock", "manual", settings=SETTINGS + schedule)
    venue.api("POST", "/api/classes", root="AAPL", underlying=230)
    assert venue.api("GET", f"/api/books/{APPLE}")["status"] == "closed"
    venue.advance(1_800_000)
    assert venue.api("GET", f"/api/books/{APPLE}")["status"] == "preopen"


def test_an_order_or_a_quote_lists_what_it_names(start_venue):
    venue = start_venue("--clock", "manual", "--auto-list", settings=SETTINGS)
    client = venue.logon("ME")
    client.send("D", terms("A", series=APPLE))
    client.send("D", terms("B", series="MSFT") + "|167=OPT|541=20300118|202=400|201=0")
    entries = [quote_fields(name, "1.00", 1, "2.00", 1) for name in (HALF, "SPY300118P00500000")]
    client.send("i", mass_quote_fields("M", (None, *entries)))
    client.send("D", terms("C", series="IBM200117C00100000"))
    client.send("D", terms("D", series="IBM"))
    client.send("H", "11=E|54=1|55=IBM300118C00100000")
    check_messages(
        client.drain(),
        f"150=0|48={padded(APPLE)}",
        "150=0|48=MSFT  300118P00400000",
        "35=b|297=0|296=",
        *["150=8|58=UNKNOWN_SERIES: *"] * 2,
        "150=I|39=8",
    )
    order(venue, "ME", "buy", 1, "1.00", "QQQ300118C00500000")
    quote(venue, "ME", series="IWM300118C00200000")
    assert roots(venue) == ["XYZ", "AAPL", "MSFT", "SPY", "QQQ", "IWM"]


@pytest.mark.parametrize("stop", ["close", "stop"], ids=["killed", "stopped"])
def test_listings_are_kept_with_the_data_even_when_the_settings_grow(start_durable, tmp_path, stop):
    venue = start_durable()
    venue.api("POST", "/api/classes", root="AAPL", underlying=230)
    add(venue, HALF)
    match_id = trade(venue, "A", "B", 1, "1.01", APPLE)
    order(venue, "A", "buy", 3, "1.00", HALF, cl_ord_id="KEPT")
    for settings in (SETTINGS, SETTINGS.replace("[50]", "[45, 50, 52.5]")):
        getattr(venue, stop)()
        venue = start_durable(settings=settings)
        client = venue.logon("A")
        client.send("H", f"11=KEPT|55={HALF}|54=1")
        client.expect(f"150=I|39=0|48={padded(HALF)}")
        assert venue.api("GET", "/api/positions?participant=A")[0]["series"] == APPLE
    venue.api("POST", f"/api/trades/{match_id}/bust")
    client.expect(f"150=H|48={padded(APPLE)}")
    venue.close()
    assert APPLE in run_command("audit", "trades", "--data", tmp_path / "data").stdout
