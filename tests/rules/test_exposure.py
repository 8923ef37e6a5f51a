"""Exposure (ISE Rule 803): which orders are exposed, the responses, and the end of the time."""

import pytest

from tests.rules.scenes import behind_away, exposed
from tests.rules.settings import CALL, PUT, Settings
from tests.support.messages import padded


def with_responses(market):
    exposed(market)
    assert market.respond("MM1", "- x 1.15 (10)") == ["MM1 response taken"]
    market.check_fix("MM1", "35=AI|131=1|297=0")
    assert market.respond("MM2", "- x 1.20 (15)") == ["MM2 response taken"]
    assert market.respond("MM3", "- x 1.25 (20)") == ["MM3 response taken"]
    return market


def test_responses_at_or_better_than_the_nbbo_trade_and_the_balance_is_routed(market):
    assert with_responses(market).wait(1_000) == [
        "exposure 1 ends: timer",
        "C1 buys 10 at 1.15 from MM1 (exposure)",
        "C1 buys 15 at 1.20 from MM2 (exposure)",
        "MM3 response to 1 expired: EXPOSURE_ENDED",
        "C1 buys 25 at 1.20 from AWAY (routed)",
    ]
    assert market.abbo() == "1.05 (100) x 1.20 (75)"
    market.check_fix("C1", "151=40|851=2", "151=25|851=2", "151=0|851=3|30=AWAY|39=2|6=1.19")
    market.check_fix("MM1", "150=F|11=Q1|54=2|32=10|31=1.15|151=0|851=1")
    market.check_fix("MM2", "150=F|11=Q1|54=2|32=15|31=1.20|151=0|851=1")
    market.check_fix("MM3", "35=AI|131=1|117=Q1|297=7")
    market.check_feed("trade 1.15 (10)", "trade 1.20 (15)")


def test_it_is_the_nbbo_at_the_end_that_counts(market):
    with_responses(market)
    assert market.away("1.05 x 1.15 (100)") == []
    assert market.wait(1_000) == [
        "exposure 1 ends: timer",
        "C1 buys 10 at 1.15 from MM1 (exposure)",
        "MM2 response to 1 expired: EXPOSURE_ENDED",
        "MM3 response to 1 expired: EXPOSURE_ENDED",
        "C1 buys 40 at 1.15 from AWAY (routed)",
    ]


def test_a_sell_is_exposed_likewise(market):
    behind_away(market)
    assert market.order("C1", "sell 5 at market") == ["C1 accepted", "exposure 1: sell 5 at 1.05"]
    market.check_fix("MM4", "35=R|54=2|38=5|44=1.05")
    market.respond("MM1", "1.05 (2) x -")
    market.respond("MM2", "1.10 (2) x -")
    assert market.wait(1_000) == [
        "exposure 1 ends: timer",
        "C1 sells 2 at 1.10 to MM2 (exposure)",
        "C1 sells 2 at 1.05 to MM1 (exposure)",
        "C1 sells 1 at 1.05 to AWAY (routed)",
    ]


def test_the_classs_makers_and_the_feed_are_told_and_nobody_else(fix_market):
    fix_market.connect("MM1", "MM4", "XYZONLY", "C2")
    fix_market.quote("MM4", "1.00 x 1.30 (100)")
    fix_market.away("1.05 x 1.20 (100)")
    fix_market.order("C1", "buy 50 at 1.30")
    announced = f"35=R|131=1|146=1|55=ABC|48={padded(CALL)}|22=8|54=1|38=50|44=1.20"
    announced += "|126=20260105-15:00:01.000"
    for maker in ("MM1", "MM4"):
        fix_market.check_fix(maker, announced)
    for other in ("XYZONLY", "C2"):
        fix_market.check_fix(other)
    assert [message.matches(announced) for message in fix_market.driver.published] == [True]


def test_neither_the_order_nor_the_responses_are_displayed(market):
    with_responses(market)
    assert (market.book(), market.nbbo()) == ("1.00 (100) x 1.30 (100)", "1.05 (100) x 1.20 (100)")
    market.check_feed()


@pytest.mark.parametrize(("ms", "deadline"), [(1_000, "15:00:01.000"), (250, "15:00:00.250")])
def test_it_ends_at_its_deadline_and_no_sooner(market, ms, deadline):
    exposed(market, venue={"exposure_ms": ms})
    assert market.exposures() == [f"buy 50 at 1.20 until {deadline}"]
    assert market.wait(ms, ticks=-1) == []
    assert market.wait(ticks=1) == [
        "exposure 1 ends: timer",
        "C1 buys 50 at 1.20 from AWAY (routed)",
    ]
    assert market.exposures() == []


def test_on_the_real_clock_it_ends_by_itself(start_venue):
    settings = Settings()
    settings.change(venue={"exposure_ms": 20})
    venue = start_venue(settings=settings.toml())
    venue.api("PUT", f"/api/away/CBOE/{CALL}", ask="1.20", ask_size=100)
    customer = venue.logon("C1")
    customer.order("O1", "buy", 50, "1.20", CALL)
    customer.expect("150=0")
    customer.expect("150=F|32=50|31=1.20|851=3|30=CBOE")


@pytest.mark.parametrize(
    ("terms", "outcome"),
    [
        ("1.20", ["exposure 1: buy 5 at 1.20"]),
        ("1.15", []),
        ("1.20 ioc", ["C1 cancelled: IOC_UNFILLED"]),
        ("1.20 fok", ["C1 cancelled: FOK_UNFILLED"]),
        ("1.20 iso", ["C1 cancelled: IOC_UNFILLED"]),
    ],
)
def test_only_a_marketable_order_that_can_wait_is_exposed(market, terms, outcome):
    assert behind_away(market).order("C1", f"buy 5 at {terms}") == ["C1 accepted", *outcome]


@pytest.mark.parametrize(("home", "limit"), [("1.20", "1.30"), ("1.20", "1.20"), ("1.15", "1.20")])
def test_the_balance_of_an_order_that_traded_at_home_is_exposed(market, home, limit):
    behind_away(market)
    market.order("F1", f"sell 20 at {home}")
    assert market.order("C1", f"buy 50 at {limit}") == [
        "C1 accepted",
        f"C1 buys 20 at {home} from F1",
        "exposure 1: buy 30 at 1.20",
    ]


@pytest.mark.parametrize(
    ("owner", "response", "names", "code"),
    [
        ("MM1", "- x 1.20 (51)", {}, "INVALID_RESPONSE"),
        ("MM1", "1.20 (10) x -", {}, "INVALID_RESPONSE"),
        ("MM1", "1.00 x 1.20 (10)", {}, "INVALID_RESPONSE"),
        ("MM1", "- x 1.19 (10)", {}, "INVALID_INCREMENT"),
        ("MM1", "- x 1.20 (10)", {"series": PUT}, "INVALID_RESPONSE"),
        ("MM1", "- x 1.20 (10)", {"exposure": 2}, "UNKNOWN_EXPOSURE"),
        ("XYZONLY", "- x 1.20 (10)", {}, "NOT_AUTHORIZED"),
        ("F1", "- x 1.20 (10)", {}, "NOT_AUTHORIZED"),
    ],
)
def test_bad_responses_are_refused(market, owner, response, names, code):
    exposed(market)
    assert market.respond(owner, response, **names) == [f"{owner} response refused: {code}"]
    refusal = f"35=AI|131={names.get('exposure', 1)}|297=5"
    market.check_fix(owner, "35=j" if owner == "F1" else refusal)
    assert market.wait(1_000) == ["exposure 1 ends: timer", "C1 buys 50 at 1.20 from AWAY (routed)"]


def test_a_late_response_is_refused(market):
    exposed(market)
    market.wait(1_000)
    assert market.respond("MM1", "- x 1.15 (10)") == ["MM1 response refused: UNKNOWN_EXPOSURE"]


def test_a_new_response_replaces_the_last_and_an_empty_one_withdraws_it(market):
    exposed(market, "buy 5 at 1.30")
    market.respond("MM1", "- x 1.10 (5)")
    market.respond("MM2", "- x 1.20 (5)")
    market.respond("MM3", "- x 1.10 (5)")
    market.respond("MM1", "- x 1.20 (5)")
    market.respond("MM3", "- x -")
    assert market.wait(1_000) == [
        "exposure 1 ends: timer",
        "C1 buys 3 at 1.20 from MM2 (exposure)",
        "C1 buys 2 at 1.20 from MM1 (exposure)",
        "MM2 response to 1 expired: EXPOSURE_ENDED",
        "MM1 response to 1 expired: EXPOSURE_ENDED",
    ]


def test_a_new_response_may_be_smaller_and_may_name_the_series(market):
    exposed(market)
    market.respond("MM1", "- x 1.10 (50)")
    market.respond("MM1", "- x 1.20 (5)", series=CALL)
    assert market.wait(1_000) == [
        "exposure 1 ends: timer",
        "C1 buys 5 at 1.20 from MM1 (exposure)",
        "C1 buys 45 at 1.20 from AWAY (routed)",
    ]
    market.check_fix("MM1", "150=F|11=Q2")


def test_responses_at_one_price_share_pro_rata(market):
    exposed(market)
    market.respond("MM1", "- x 1.20 (25)")
    market.respond("MM2", "- x 1.20 (50)")
    assert market.wait(1_000) == [
        "exposure 1 ends: timer",
        "C1 buys 17 at 1.20 from MM1 (exposure)",
        "C1 buys 33 at 1.20 from MM2 (exposure)",
        "MM1 response to 1 expired: EXPOSURE_ENDED",
        "MM2 response to 1 expired: EXPOSURE_ENDED",
    ]
    market.check_fix("MM1", "32=17|151=8", "297=7")
    market.check_fix("MM2", "32=33|151=17", "297=7")


def test_a_response_through_the_other_side_of_the_nbbo_ranks_and_trades_there(market):
    exposed(market, "buy 10 at 1.30")
    market.respond("MM1", "- x 1.05 (5)")
    market.respond("MM2", "- x 0.50 (5)")
    assert market.wait(1_000) == [
        "exposure 1 ends: timer",
        "C1 buys 5 at 1.05 from MM1 (exposure)",
        "C1 buys 5 at 1.05 from MM2 (exposure)",
    ]


def test_a_response_through_the_other_side_of_the_nbbo_gains_no_larger_share(market):
    exposed(market)
    market.respond("MM1", "- x 0.90 (50)")
    market.respond("MM2", "- x 1.05 (50)")
    assert market.wait(1_000) == [
        "exposure 1 ends: timer",
        *(f"C1 buys 25 at 1.05 from {maker} (exposure)" for maker in ("MM1", "MM2")),
        *(f"{maker} response to 1 expired: EXPOSURE_ENDED" for maker in ("MM1", "MM2")),
    ]


@pytest.mark.parametrize("away", ["- x -", "1.05 x 1.25 (100)"])
def test_an_order_no_longer_marketable_waits_and_then_goes_on_the_book(market, away):
    exposed(market, "buy 50 at 1.20")
    market.respond("MM1", "- x 1.20 (50)")
    market.respond("MM2", "- x 1.15 (10)")
    assert market.away(away) == []
    assert market.wait(1_000) == [
        "exposure 1 ends: timer",
        *(f"{maker} response to 1 expired: EXPOSURE_ENDED" for maker in ("MM1", "MM2")),
    ]
    assert market.book() == "1.20 (50), 1.00 (100) x 1.30 (100)"


def test_a_do_not_route_balance_is_cancelled(market):
    exposed(market, "buy 50 at 1.30 do-not-route")
    market.respond("MM1", "- x 1.20 (10)")
    assert market.wait(1_000) == [
        "exposure 1 ends: timer",
        "C1 buys 10 at 1.20 from MM1 (exposure)",
        "C1 cancelled: DO_NOT_ROUTE",
    ]
    assert market.abbo() == "1.05 (100) x 1.20 (100)"
    market.check_fix("C1", "150=F|32=10", "150=4|14=10|151=0")


@pytest.mark.parametrize(
    ("order", "outcome"),
    [
        ("buy 10 at 1.30", "C1 buys 10 at 1.20 from MM1 (primary)"),
        ("buy 11 at 1.30", "C1 buys 11 at 1.20 from AWAY (routed)"),
        ("buy 10 at 1.30 do-not-route", "C1 buys 10 at 1.20 from MM1 (primary)"),
        ("buy 11 at 1.30 do-not-route", "C1 cancelled: DO_NOT_ROUTE"),
    ],
)
def test_the_primary_matches_a_small_balance(market, order, outcome):
    exposed(market, order, primary="MM1", primary_matches_up_to=10)
    # Were the match counted against this quote, it would trip the monitor.
    market.quote("MM1", "1.00 x 1.30 (10)", risk={"percentage": 100})
    assert market.wait(1_000) == ["exposure 1 ends: timer", outcome]


def test_the_primary_fills_even_when_it_is_not_connected(market):
    exposed(market, "buy 10 at 1.30", primary="MM1", primary_matches_up_to=10)
    assert market.wait(1_000) == ["exposure 1 ends: timer", "C1 buys 10 at 1.20 from MM1 (primary)"]


@pytest.mark.parametrize(
    ("price", "outcome"), [("market", ["C1 cancelled: NO_LIQUIDITY"]), ("1.35", [])]
)
def test_a_routed_balance_trades_at_home_when_that_is_next_and_is_not_exposed_again(
    market, price, outcome
):
    exposed(market, f"buy 300 at {price}")
    market.away("- x 1.30 (10)", "SECOND")
    market.away("- x 1.35 (10)", "THIRD")
    assert market.wait(1_000) == [
        "exposure 1 ends: timer",
        "C1 buys 100 at 1.20 from AWAY (routed)",
        "C1 buys 100 at 1.30 from MM4",
        "C1 buys 10 at 1.30 from SECOND (routed)",
        "C1 buys 10 at 1.35 from THIRD (routed)",
        *outcome,
    ]


def test_under_a_crossed_abbo_it_runs_out_and_nothing_is_routed(market):
    exposed(market)
    market.respond("MM1", "- x 1.15 (10)")
    assert market.away("1.25 x 1.45 (10)", "OTHER") == []
    assert market.wait(1_000, ticks=-1) == []
    assert market.wait(ticks=1) == [
        "exposure 1 ends: timer",
        "C1 buys 10 at 1.15 from MM1 (exposure)",
        "C1 buys 40 at 1.30 from MM4 (exposure)",
    ]
