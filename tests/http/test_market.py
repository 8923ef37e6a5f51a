from urllib.parse import quote

import pytest

from tests.http.api import CALL, OTHER, PUT, START, pick


def test_the_venue_describes_itself(api):
    venue = api.get("/api/venue")
    assert pick(venue, "comp_id", "clock", "time") == ("STRIKELINE", "manual", START)
    assert venue["ports"] == {"fix": api.fix_port, "feed": api.feed_port, "http": api.http_port}
    assert {"comp_id": "FIRM", "role": "order-entry", "capacity": "firm"} in venue["participants"]
    assert "hunter2" not in str(venue)
    assert api.get("/healthz") == {"status": "ok"}
    assert api.get("/api/clock") == {"clock": "manual", "time": START}


def test_classes_and_series(api):
    assert api.get("/api/classes")[1] == {
        "root": "ABC", "increments": "penny", "primary": "MM1", "expirations": ["2030-01-18"],
        "underlying": None, "statuses": {"open": 2},
    }  # fmt: skip
    listed = api.get("/api/classes/XYZ/series?expiration=2030-01-18")
    assert [pick(each, "series", "strike", "type") for each in listed] == [
        (PUT, "50.00", "put"),
        (CALL, "50.00", "call"),
    ]
    assert api.get("/api/classes/XYZ/series?expiration=2030-02-15") == []


def test_a_book_by_either_spelling_of_its_symbol(api):
    api.quote("MM1", "1.00", "1.30")
    api.order("FIRM", "buy", 5, "0.95")
    api.away("0.90", "1.20", 7)
    book = api.get("/api/books/" + quote("XYZ   300118C00050000"))
    assert book == api.get(f"/api/books/{CALL}")
    assert book["bids"] == [{"price": "1.00", "size": 10}, {"price": "0.95", "size": 5}]
    assert book["abbo"] == {"bid": "0.90", "bid_size": 7, "ask": "1.20", "ask_size": 7}
    assert book["away"] == {"CBOE": book["abbo"]}
    assert book["nbbo"] == {"bid": "1.00", "bid_size": 10, "ask": "1.20", "ask_size": 7}
    assert api.api("PUT", f"/api/away/CBOE/{CALL}")["away"] == {}


def test_halt_open_close_and_preopen(api):
    def tell(phase):
        return api.api("POST", f"/api/classes/XYZ/{phase}")["statuses"]

    api.quote("MM1", "1.00", "1.20")
    assert tell("halt") == {"halted": 2}
    assert tell("open") == {"open": 1, "opening": 1}
    assert tell("close") == {"closed": 2}
    assert api.get(f"/api/books/{CALL}")["bids"] == []
    assert tell("preopen") == {"preopen": 2}
    assert api.get(f"/api/books/{OTHER}")["status"] == "open"


def test_an_imbalance_shows_its_range(api):
    api.api("POST", "/api/classes/XYZ/preopen")
    api.quote("MM1", "1.00", "1.20")
    api.quote("MM2", "0.95", "1.15")
    api.order("C", "buy", 50)
    api.api("POST", "/api/classes/XYZ/open")
    imbalance = api.get(f"/api/books/{CALL}")["imbalance"]
    assert pick(imbalance, "side", "low", "high", "unfilled") == ("buy", "0.90", "1.25", 30)


def test_the_underlying(api):
    answer = api.api("PUT", "/api/underlyings/XYZ", bid="49.90", ask=50.1)
    assert answer["underlying"] == {"bid": "49.90", "ask": "50.10"}


def test_quotes_trade_trip_and_cancel(api):
    limit = api.api("PUT", "/api/risk/MM1/XYZ", percentage=100, window_ms=500, window="rolling")
    assert pick(limit, "percentage", "window_ms", "window") == ("100", 500, "rolling")
    api.order("C", "sell", 6, "1.00")
    filled = api.quote("MM1", "1.00", "1.20", quote_id="q")["reports"]
    assert [pick(each, "cl_ord_id", "last_quantity", "leaves") for each in filled] == [("q", 6, 4)]
    assert [pick(each, "participant", "count") for each in api.get("/api/risk")] == [("MM1", "60")]
    api.order("C", "sell", 4, "1.00")
    (trip,) = api.get("/api/trips?participant=MM1&symbol=XYZ")
    assert pick(trip, "percentage", "calls", "puts") == ("100", "100", "0")
    assert api.get("/api/trips?symbol=ABC") == []
    assert api.api("DELETE", "/api/risk/MM1/XYZ")["percentage"] is None

    for series in (CALL, PUT, OTHER):
        api.quote("MM1", "1.00", "1.20", series=series)
    assert api.api("DELETE", f"/api/quotes/MM1?symbol={PUT}") == {"cancelled": 1}
    assert api.api("DELETE", "/api/quotes/MM1") == {"cancelled": 2}


def test_a_quote_side_that_would_lock_away_is_removed(api):
    api.away("0.90", "1.00")
    assert api.quote("MM1", "1.00", "1.20")["removed"] == [
        "LOCKS_AWAY: a bid of 1.00 would lock the away best offer 1.00"
    ]


def test_exposures_and_early_endings(api):
    api.away("1.00", "1.20")
    api.order("C", "buy", 5, "1.20", cl_ord_id="a")
    api.api("POST", "/api/responses/MM1", exposure_id="1", price="1.15", quantity=2)
    (running,) = api.get("/api/exposures")
    assert pick(running, "cl_ord_id", "responses", "ends") == ("a", 1, "2026-01-05T15:00:01.000Z")
    api.advance(400)
    api.order("FIRM", "sell", 3, "1.20")
    assert api.get("/api/exposures") == []
    (ending,) = api.get("/api/early-endings?participant=FIRM")
    assert pick(ending, "exposure_id", "after_ms") == ("1", 400)


def test_trades_are_filtered_and_limited(api):
    for series in (CALL, OTHER, CALL):
        api.order("FIRM", "sell", 1, "1.00", series)
        api.order(f"C{series[:3]}", "buy", 1, None, series)

    def matches(query):
        return [trade["match_id"] for trade in api.get(f"/api/trades?{query}")]

    assert matches("") == matches("participant=FIRM") == ["1", "2", "3"]
    assert matches("symbol=XYZ") == matches(f"symbol={CALL}") == ["1", "3"]
    assert matches("participant=CABC") == ["2"]
    assert matches("limit=2") == ["2", "3"]


SIDES = {"bid": "1.00", "bid_size": 1, "ask": "1.20", "ask_size": 1}
AWAY, QUOTE, RISK = f"/api/away/CBOE/{CALL}", {"series": CALL, **SIDES}, "/api/risk/MM1/XYZ"
RESPONSE = {"exposure_id": "9", "price": "1", "quantity": 1}


@pytest.mark.parametrize(
    ("method", "path", "body", "status", "code"),
    [
        ("GET", "/api/books/XYZ", {}, 404, "UNKNOWN_SERIES"),
        ("GET", "/api/classes/NO/series", {}, 404, "UNKNOWN_CLASS"),
        ("GET", "/api/classes/XYZ/series?expiration=soon", {}, 400, "INVALID_REQUEST"),
        ("GET", "/api/trades?limit=0", {}, 400, "INVALID_REQUEST"),
        ("GET", "/api/trades?particpant=A", {}, 400, "INVALID_REQUEST"),
        ("POST", "/api/classes/NO/halt", {}, 404, "UNKNOWN_CLASS"),
        ("POST", "/api/clock/advance", {"ms": -1}, 400, "INVALID_REQUEST"),
        ("POST", "/api/clock/advance", {}, 400, "INVALID_REQUEST"),
        ("PUT", AWAY, {"bid": "1.00"}, 422, "INVALID_QUANTITY"),
        ("PUT", AWAY, {"bid_size": 1}, 422, "INVALID_PRICE"),
        ("PUT", AWAY, SIDES | {"bid": "1.01"}, 422, "INVALID_INCREMENT"),
        ("PUT", f"/api/away/a%20b/{CALL}", SIDES, 422, "INVALID_VENUE"),
        ("PUT", "/api/underlyings/XYZ", {"bid": "2", "ask": "1"}, 422, "INVALID_PRICE"),
        ("POST", "/api/quotes/FIRM", QUOTE, 403, "NOT_AUTHORIZED"),
        ("POST", "/api/quotes/MM1", QUOTE | {"bid": "1.20"}, 422, "CROSSED_QUOTE"),
        ("POST", "/api/quotes/%C3%A9", QUOTE, 404, "UNKNOWN_PARTICIPANT"),
        ("POST", "/api/responses/MM1", RESPONSE, 404, "UNKNOWN_EXPOSURE"),
        ("PUT", RISK, {"percentage": "99.9999999"}, 422, "INVALID_RISK_SETTING"),
        ("PUT", RISK, {"percentage": 100, "window_ms": 15001}, 422, "INVALID_RISK_SETTING"),
        ("PUT", "/api/risk/FIRM/XYZ", {"percentage": 100}, 403, "NOT_AUTHORIZED"),
        ("GET", "/api/nothing", {}, 404, "NOT_FOUND"),
        ("GET", "/api/reset", {}, 405, "METHOD_NOT_ALLOWED"),
    ],
)
def test_refusals(api, method, path, body, status, code):
    assert api.refused(method, path, **body) == (status, code)


def test_metrics_count_what_happened(api):
    client = api.logon("C")
    client.order("a", "buy", 1, "1.00", CALL)
    client.drain()
    api.logon("D")
    api.order("FIRM", "sell", 3, "1.00")
    api.refused("POST", "/api/orders/C", series=CALL, side="buy", quantity=0)
    expected = {
        "trades_total": 1, "open_orders": 1, "sessions": 2, "series": 4,
        'refusals_total{code="INVALID_QUANTITY"}': 1,
    }  # fmt: skip
    assert {name: api.metric(f"strikeline_{name}") for name in expected} == expected
