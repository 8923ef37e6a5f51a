"""The opt-in protections, and what `explain` and `replay` say on the rules' less common paths."""

import json

import pytest

from tests.http.api import CALL, PUT, Api, pick
from tests.support.process import run_command

TODAYS = "XYZ260105C00050000"
SETTINGS = """
[venue]
open_access = true
[[class]]
root = "XYZ"
expirations = [2026-01-05, 2030-01-18]
strikes = [50]
price_protection = true
[[participant]]
comp_id = "SELF"
role = "market-maker"
self_trade = "cancel-resting"
[[participant]]
comp_id = "RISK"
role = "market-maker"
risk = { volume = 5, reentry = true }
"""
BOOK, AWAY, EXPOSURE = "The book", "Away markets", "Exposure (ISE Rule 803)"
RISK, OPENING = "Risk monitor (Phlx Rule 1093)", "Opening (Phlx Rule 1017(l))"
SELF_TRADE = "Self-trade prevention"
TRIP = (
    "RISK_MONITOR: a volume of 5 contracts within 15000 ms reached the limit of 5, so all quotes "
    "in XYZ were removed. The maker must ask to re-enter before it quotes there again."
)


@pytest.fixture(scope="module")
def settings_file(tmp_path_factory):
    path = tmp_path_factory.mktemp("protections") / "venue.toml"
    path.write_text(SETTINGS)
    return path


@pytest.fixture(scope="module")
def shared_api(settings_file):
    with Api("--config", settings_file, "--clock", "manual") as venue:
        yield venue


def story(api, who, name):
    """Without the last steps of a quote, which say how its sides now stand."""
    steps = api.get(f"/api/orders/{who}/{name}")["steps"]
    return [pick(step, "rule", "text") for step in steps if not step["text"].startswith("Its ")]


def expose(api, series=CALL):
    api.away("1.00", "1.20", series=series)
    assert api.order("C", "buy", 10, "1.20", series, cl_ord_id="a")["order"]["exposed"]


def respond(api):
    api.api("POST", "/api/responses/MM1", exposure_id="1", price="1.15", quantity=4, quote_id="r")


def cross_the_away_market(api):
    api.api("PUT", f"/api/away/ISE/{CALL}", bid="1.25", bid_size=5)


def trip(api):
    api.quote("RISK", "1.00", "1.20", quote_id="q")
    api.order("C", "buy", 5)


def refused_quote(api, who, **more):
    return api.refused("POST", f"/api/quotes/{who}", series=CALL, bid="1.00", bid_size=1, **more)


def set_risk(api, **body):
    return api.api("PUT", "/api/risk/MM1/XYZ", **body)


def test_the_counts_in_contracts(api):
    set_risk(api, volume=100, delta=90, vega=80)
    api.quote("MM1", "1.00", "1.20", 200)
    api.quote("MM1", "1.00", "1.20", 200, series=PUT)
    api.order("C", "sell", 30)
    api.order("C", "buy", 20, series=PUT)
    (view,) = api.get("/api/risk")
    assert pick(view, "volume_count", "delta_count", "vega_count", "count") == (50, 50, 10, "25")
    assert pick(view, "volume", "delta", "vega", "percentage") == (100, 90, 80, None)
    assert pick(view, "window_ms", "window", "reentry") == (15000, "fixed", False)
    api.order("C", "sell", 40)
    (row,) = api.get("/api/trips")
    assert pick(row, "percentage", "limit", "quotes_removed") == ("45", "0", 2)
    assert row["reason"].startswith("RISK_MONITOR: a delta of 90 contracts within 15000 ms")


def test_a_limit_left_out_stays_and_zero_turns_one_off(api):
    keys = ("percentage", "volume", "vega", "reentry")
    set_risk(api, percentage=150, volume=9, reentry=True)
    assert pick(set_risk(api, vega=7), *keys) == ("150", 9, 7, True)
    assert pick(set_risk(api, volume=0, reentry=False), *keys) == ("150", None, 7, False)
    assert pick(api.api("DELETE", "/api/risk/MM1/XYZ"), *keys) == (None, None, None, False)
    assert set_risk(api, delta=3)["window_ms"] == 15000
    assert pick(set_risk(api, delta=0), "delta", "window_ms") == (None, None)


@pytest.mark.parametrize(
    ("body", "status", "words"),
    [
        ({"window_ms": 5}, 422, "the monitor needs a percentage, a volume, a delta or a vega"),
        ({"reentry": True}, 422, "the monitor needs a percentage"),
        ({"delta": -1}, 422, "the delta is -1"),
        ({"vega": 10**9 + 1}, 422, "the vega is 1000000001"),
        ({"volume": 1.5}, 400, "volume"),
        ({"volume": 1, "reentry": "soon"}, 400, "reentry"),
    ],
)
def test_a_bad_limit_names_its_cause(api, body, status, words):
    answered, answer = api.request("PUT", "/api/risk/MM1/XYZ", body)
    assert answered == status
    assert words in answer["message"]


def test_reentry_by_the_route_and_by_a_quote(api):
    trip(api)
    assert refused_quote(api, "RISK") == (422, "REENTRY_REQUIRED")
    assert [view["awaits_reentry"] for view in api.get("/api/risk")] == [True]
    assert not api.api("POST", "/api/risk/RISK/XYZ/reenter")["awaits_reentry"]
    trip(api)
    assert refused_quote(api, "RISK") == (422, "REENTRY_REQUIRED")
    api.quote("RISK", "1.00", "1.20", reenter=True)
    assert pick(api.get("/api/risk")[0], "quotes", "awaits_reentry") == (1, False)
    assert api.refused("POST", "/api/risk/RISK/NONE/reenter")[0] == 404


def test_a_trip_is_told_to_the_quote_that_caused_it_and_to_the_one_it_bars(api):
    api.quote("RISK", "1.00", "1.20", series=PUT, quote_id="earlier")
    api.order("C", "buy", 1, series=PUT)
    api.quote("RISK", "1.00", "1.20", quote_id="q")
    api.order("C", "buy", 4)
    refused_quote(api, "RISK", quote_id="next")
    assert story(api, "RISK", "earlier") == [(BOOK, "Quote earlier sold 1 at 1.20 to C; 9 left.")]
    assert story(api, "RISK", "q")[1:] == [(RISK, TRIP)]
    assert story(api, "RISK", "next") == [
        (RISK, TRIP),
        (
            RISK,
            "Quote next was refused. REENTRY_REQUIRED: the risk monitor tripped in XYZ; ask to "
            "re-enter before quoting there again.",
        ),
    ]


def test_price_protection(api):
    api.quote("MM1", "0.50", "0.80")
    slip = {"series": CALL, "side": "buy", "quantity": 1, "price": "1.65", "cl_ord_id": "z"}
    assert api.refused("POST", "/api/orders/C", **slip) == (422, "PRICE_PROTECTION")
    api.order("C", "buy", 1, "0.50", cl_ord_id="y")
    api.refused("PUT", "/api/orders/C/y", price="1.65")
    why = "refused. PRICE_PROTECTION: 1.65 is more than 100% above the national best offer 0.80."
    assert story(api, "C", "z") == [("Price protection", f"Order z was {why}")]
    assert story(api, "C", "y")[1:] == [
        ("Price protection", f"A request to replace y was {why}"),
        (BOOK, "1 contract rests on the book at 0.50; the best offer here is 0.80."),
    ]


def test_self_trade_prevention_is_told_to_both(api):
    api.order("SELF", "buy", 1, "0.50", cl_ord_id="bystander")
    api.order("SELF", "sell", 5, "1.20", cl_ord_id="s")
    api.quote("SELF", "1.00", "1.20", quote_id="q")
    api.order("SELF", "buy", 5, "1.20", cl_ord_id="b")
    api.quote("SELF", "0.90", "1.10", quote_id="q2")
    why = "SELF_TRADE: your own {} would have traded with it at 1.20."
    order = SELF_TRADE, "Order s was cancelled with 0 of 5 filled. " + why.format("order b")
    side = SELF_TRADE, "The offer of quote q, 10 at 1.20, was removed. " + why.format("order b")
    last = SELF_TRADE, "Order b was cancelled with 0 of 5 filled. " + why.format("quote q2")
    assert story(api, "SELF", "s")[1:] == [order]
    assert story(api, "SELF", "q") == [side]
    assert story(api, "SELF", "b")[1:] == [order, side, last]
    assert story(api, "SELF", "q2") == [last]
    assert [rule for rule, _ in story(api, "SELF", "bystander")] == [BOOK, BOOK]


def test_an_exposure_ended_by_a_quote(api):
    api.quote("MM1", "1.00", "1.50")
    expose(api)
    api.quote("MM2", "0.80", "1.00", quote_id="q")
    ended = (
        EXPOSURE,
        "Exposure 1 ended after 0 ms because quote q of MM2 reached the other side of the NBBO, "
        "and so ranks as a response. It had no responses, and the national best price on the "
        "other side was 1.20.",
    )
    assert story(api, "C", "a")[2:] == [
        ended,
        (EXPOSURE, "Order a bought 10 at 1.00 from MM2 at the end of an exposure; 0 left."),
    ]
    assert story(api, "MM2", "q") == [
        ended,
        (EXPOSURE, "Quote q sold 10 at 1.00 to C at the end of an exposure; 0 left."),
    ]
    assert [row["participant"] for row in api.get("/api/early-endings")] == ["MM2"]


@pytest.mark.parametrize(("kind", "name"), [("Order", "order 2"), ("Quote", "quote d")])
def test_an_exposure_ended_by_an_arrival_after_a_fade(api, kind, name):
    expose(api)
    api.away("1.00", "1.40")
    if kind == "Order":
        api.order("D", "sell", 10, "1.00", cl_ord_id="d")
    else:
        api.quote("D", "0.80", "1.15", quote_id="d")
    ended = (
        EXPOSURE,
        f"Exposure 1 ended after 0 ms because {name} of D came to the limit of the exposed order, "
        "which was no longer marketable. It had no responses, and the national best price on the "
        "other side was 1.40. The exposed order goes on the book ahead of that arrival, and keeps "
        "its time.",
    )
    assert story(api, "C", "a")[2] == ended
    assert story(api, "D", "d")[-2:] == [ended, (BOOK, f"{kind} d sold 10 at 1.20 to C; 0 left.")]


CROSSED = (
    "It had 1 response, and the away market was crossed. So nothing is routed, and the exposed "
    "order trades with any responses and the book in price order, up to its limit."
)


def test_an_exposure_that_runs_out_under_a_crossed_away_market(api):
    expose(api)
    respond(api)
    cross_the_away_market(api)
    api.advance(1000)
    assert story(api, "C", "a")[2:] == [
        (EXPOSURE, f"Exposure 1 ended after 1000 ms because its time ran out. {CROSSED}"),
        (EXPOSURE, "Order a bought 4 at 1.15 from MM1 at the end of an exposure; 6 left."),
        (BOOK, "6 contracts rest on the book at 1.20; there is no offer here."),
    ]


def test_a_quote_that_ends_an_exposure_under_a_crossed_away_market(api):
    expose(api)
    respond(api)
    cross_the_away_market(api)
    api.quote("MM2", "0.80", "1.15", quote_id="q")
    assert story(api, "MM2", "q") == [
        (
            EXPOSURE,
            "Exposure 1 ended after 0 ms because quote q of MM2 came to the limit of the exposed "
            f"order. {CROSSED} What is left of it goes on the book ahead of that arrival, and "
            "keeps its time.",
        ),
        (BOOK, "Quote q sold 6 at 1.20 to C; 4 left."),
    ]


def test_expiry_ends_an_exposure_an_order_and_a_quote(api):
    api.advance(14 * 3_600_000 - 500)
    api.quote("MM2", "0.80", "1.50", series=TODAYS, quote_id="q")
    expose(api, TODAYS)
    api.advance(500)
    api.refused("POST", "/api/orders/C", series=TODAYS, side="buy", quantity=1, cl_ord_id="z")
    why = f"SERIES_EXPIRED: {TODAYS} has expired."
    assert story(api, "C", "a")[2:] == [
        (
            EXPOSURE,
            "Exposure 1 ended after 500 ms because the series expired. It had no responses, and "
            "the national best price on the other side was 1.20. Nothing trades.",
        ),
        (BOOK, f"Order a expired with 0 of 10 filled. {why}"),
    ]
    assert story(api, "MM2", "q") == [
        (BOOK, f"The bid of quote q, 10 at 0.80, was removed. {why}"),
        (BOOK, f"The offer of quote q, 10 at 1.50, was removed. {why}"),
    ]
    assert story(api, "C", "z") == [(BOOK, f"Order z was refused. {why}")]


def test_a_response_withdrawn_by_a_quote_cancel(api):
    expose(api)
    respond(api)
    api.api("DELETE", "/api/quotes/MM1")
    assert story(api, "MM1", "r")[-1] == (
        "Quote decrement (Phlx Rule 1082)",
        "Response r to exposure 1 went with its maker's quotes. QUOTE_CANCEL: withdrawn by "
        "request HTTP-Q3.",
    )


def test_an_order_in_a_halted_series(api):
    expose(api)
    api.api("POST", "/api/classes/XYZ/halt")
    (_, ended), waiting = story(api, "C", "a")[2:]
    assert ended.endswith("Nothing trades: the order goes on the book, and keeps its time.")
    assert waiting == (
        OPENING,
        "10 contracts wait for the series to open; its status is halted. A halt lasts until the "
        "class is told to open, or closes.",
    )


def open_with_routing(api):
    api.api("POST", "/api/classes/XYZ/preopen")
    api.quote("MM1", "1.00", "1.20")
    api.away("1.00", "1.15", 5)
    api.api("PUT", f"/api/away/ISE/{CALL}", ask="1.25", ask_size=100)
    api.order("C", "buy", 12, cl_ord_id="a")
    api.api("POST", "/api/classes/XYZ/open")
    api.advance(3000)


def test_routing_in_the_opening(api):
    open_with_routing(api)
    quote_range = "the opening quote range is 0.90 to 1.25."
    *rounds, routed, at_home = story(api, "C", "a")[1:]
    assert [(rule, text.partition(" has ")[2]) for rule, text in rounds] == [
        (OPENING, f"a buy imbalance of 12 at 1.15 in round {number}; {quote_range}")
        for number in (1, 2, 3)
    ]
    assert routed == (
        OPENING,
        "Order a bought 5 at 1.15 from CBOE, routed to the away best price because the opening's "
        "last round still left it unfilled; 7 left.",
    )
    assert at_home[1].startswith("Order a bought 7 at 1.20 from MM1 in the opening")


def test_what_an_opening_leaves(api):
    api.api("POST", "/api/classes/XYZ/preopen")
    api.away("1.00", "1.20")
    api.quote("MM1", "1.00", "1.20", 3)
    api.order("C", "buy", 5, "1.20", cl_ord_id="a")
    api.order("C", "buy", 5, "1.05", cl_ord_id="o", time_in_force="opening")
    api.api("POST", "/api/classes/XYZ/open")
    api.advance(1000)
    rules, texts = zip(*story(api, "C", "a"), strict=True)
    assert rules == (BOOK, OPENING, EXPOSURE, EXPOSURE, AWAY)
    assert texts[2].startswith(
        "What the opening left of the order is handled as if it had just arrived. A customer's "
        "buy of 2 can trade"
    )
    assert story(api, "C", "o")[-1] == (
        OPENING,
        "Order o was cancelled with 0 of 5 filled. OPENING_LEFTOVER: 5 of an at-the-opening order "
        "did not trade in the opening.",
    )


def test_replay_tells_the_same_and_what_only_a_data_folder_has(settings_file, tmp_path):
    def replay(*options):
        lines = run_command("replay", tmp_path / "data", "--json", *options).stdout.splitlines()
        return [json.loads(line) for line in lines]

    with Api("--config", settings_file, "--clock", "manual", "--data", tmp_path / "data") as api:
        open_with_routing(api)
        explained = story(api, "C", "a")
        api.api("DELETE", "/api/quotes/MM1")
        trip(api)
        api.api("POST", "/api/risk/RISK/XYZ/reenter")
        api.api("PUT", "/api/risk/RISK/XYZ", volume=0, vega=7)
        api.quote("RISK", "0", "1.20", quote_id="back", reenter=True)
        api.advance(86_400_000)
        assert api.stop() == 0

    entries = replay("--order", "a")
    assert [pick(entry, "rule", "text") for entry in entries] == explained
    statuses = [entry["text"] for entry in entries if entry["event"] == "status"]
    assert ["imbalance of" in text for text in statuses] == [True, True, True]
    assert [entry["text"] for entry in replay("--participant", "RISK")][-4:] == [
        TRIP,
        "RISK asked to re-enter XYZ.",
        "The risk monitor in XYZ was given a change: window 15000 ms, volume off, vega 7.",
        "Quote back is none x 1.20 (10). It asked to re-enter.",
    ]
    expired = (BOOK, f"{TODAYS} has expired, so its status is closed.")
    assert expired in [pick(entry, "rule", "text") for entry in replay("--series", TODAYS)]
