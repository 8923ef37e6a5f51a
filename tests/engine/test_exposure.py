import pytest

from strikeline_engine.events import ExposureEnded, ExposureStarted, Trade
from tests.engine.harness import PUT, START, Venue, one_series


def behind_away(**settings):
    venue = one_series(**settings)
    venue.quote("MM4", "1.00 x 1.30 (100)")
    venue.away("1.05 x 1.20 (100)")
    return venue


def exposed(order="buy 50 at 1.30", **settings):
    venue = behind_away(**settings)
    size = order.split()[1]
    assert venue.order("C1", order) == ["C1 accepted", f"exposure 1: buy {size} at 1.20"]
    return venue


def with_responses():
    venue = exposed()
    assert venue.respond("MM1", "- x 1.15 (10)") == ["MM1 response taken"]
    venue.respond("MM2", "- x 1.20 (15)")
    venue.respond("MM3", "- x 1.25 (20)")
    return venue


def test_responses_at_or_better_than_the_nbbo_trade_and_the_balance_is_routed():
    assert with_responses().wait(1_000) == [
        "exposure 1 ends: timer",
        "C1 buys 10 at 1.15 from MM1 (exposure)",
        "C1 buys 15 at 1.20 from MM2 (exposure)",
        "MM3 response to 1 expired: EXPOSURE_ENDED",
        "C1 buys 25 at 1.20 from AWAY (routed)",
    ]


def test_it_is_the_nbbo_at_the_end_that_counts():
    venue = with_responses()
    assert venue.away("1.05 x 1.15 (100)") == []
    assert venue.wait(1_000) == [
        "exposure 1 ends: timer",
        "C1 buys 10 at 1.15 from MM1 (exposure)",
        "MM2 response to 1 expired: EXPOSURE_ENDED",
        "MM3 response to 1 expired: EXPOSURE_ENDED",
        "C1 buys 40 at 1.15 from AWAY (routed)",
    ]


def test_a_sell_is_exposed_likewise():
    venue = behind_away()
    assert venue.order("C1", "sell 5 at market") == ["C1 accepted", "exposure 1: sell 5 at 1.05"]
    venue.respond("MM1", "1.05 (2) x -")
    venue.respond("MM2", "1.10 (2) x -")
    assert venue.wait(1_000) == [
        "exposure 1 ends: timer",
        "C1 sells 2 at 1.10 to MM2 (exposure)",
        "C1 sells 2 at 1.05 to MM1 (exposure)",
        "C1 sells 1 at 1.05 to AWAY (routed)",
    ]


def test_neither_the_order_nor_the_responses_are_displayed():
    assert with_responses().top() == "1.00 (100) x 1.30 (100)"


@pytest.mark.parametrize("ms", [1_000, 250])
def test_it_ends_at_its_deadline_and_no_sooner(ms):
    venue = exposed(timing={"exposure_ms": ms})
    deadline = START + ms * 1000
    assert venue.last(ExposureStarted).deadline == venue.engine.market.next_deadline == deadline
    assert venue.wait(ms, us=-1) == []
    assert venue.wait(us=1) == ["exposure 1 ends: timer", "C1 buys 50 at 1.20 from AWAY (routed)"]
    assert venue.engine.market.next_deadline == 0


def test_a_missed_deadline_fires_at_its_own_time_before_the_next_command():
    venue = exposed()
    venue.time += 5_000_000
    assert venue.respond("MM1", "- x 1.15 (10)") == [
        "exposure 1 ends: timer",
        "C1 buys 50 at 1.20 from AWAY (routed)",
        "MM1 response refused: UNKNOWN_EXPOSURE",
    ]
    assert venue.last(Trade).time - START == venue.last(ExposureEnded).elapsed_us == 1_000_000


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
def test_only_a_marketable_order_that_can_wait_is_exposed(terms, outcome):
    assert behind_away().order("C1", f"buy 5 at {terms}") == ["C1 accepted", *outcome]


def test_the_balance_of_an_order_that_traded_at_home_is_exposed():
    venue = behind_away()
    venue.order("F1", "sell 20 at 1.20")
    assert venue.order("C1", "buy 50 at 1.30") == [
        "C1 accepted",
        "C1 buys 20 at 1.20 from F1",
        "exposure 1: buy 30 at 1.20",
    ]


@pytest.mark.parametrize(
    ("owner", "response", "exposure", "code"),
    [
        ("MM1", "- x 1.20 (51)", 1, "INVALID_RESPONSE"),
        ("MM1", "1.20 (10) x -", 1, "INVALID_RESPONSE"),
        ("MM1", "1.00 x 1.20 (10)", 1, "INVALID_RESPONSE"),
        ("MM1", "- x 1.19 (10)", 1, "INVALID_INCREMENT"),
        ("MM1", "- x 1.20 (10)", 2, "UNKNOWN_EXPOSURE"),
        ("F1", "- x 1.20 (10)", 1, "NOT_AUTHORIZED"),
    ],
)
def test_bad_responses_are_refused(owner, response, exposure, code):
    assert exposed().respond(owner, response, exposure) == [f"{owner} response refused: {code}"]


def test_a_response_that_names_another_series_is_refused():
    venue = Venue()
    venue.away("1.05 x 1.20 (100)")
    venue.order("C1", "buy 5 at 1.20")
    assert venue.respond("MM1", "- x 1.20 (5)", 1, PUT) == [
        "MM1 response refused: INVALID_RESPONSE"
    ]


def test_a_new_response_replaces_the_last_and_an_empty_one_withdraws_it():
    venue = exposed("buy 5 at 1.30")
    venue.respond("MM1", "- x 1.10 (5)")
    venue.respond("MM2", "- x 1.20 (5)")
    venue.respond("MM3", "- x 1.10 (5)")
    venue.respond("MM1", "- x 1.20 (5)")
    venue.respond("MM3", "- x -")
    assert venue.wait(1_000) == [
        "exposure 1 ends: timer",
        "C1 buys 3 at 1.20 from MM2 (exposure)",
        "C1 buys 2 at 1.20 from MM1 (exposure)",
        "MM2 response to 1 expired: EXPOSURE_ENDED",
        "MM1 response to 1 expired: EXPOSURE_ENDED",
    ]


def test_a_response_through_the_other_side_of_the_nbbo_ranks_and_trades_there():
    venue = exposed("buy 10 at 1.30")
    venue.respond("MM1", "- x 1.05 (5)")
    venue.respond("MM2", "- x 0.50 (5)")
    assert venue.wait(1_000) == [
        "exposure 1 ends: timer",
        "C1 buys 5 at 1.05 from MM1 (exposure)",
        "C1 buys 5 at 1.05 from MM2 (exposure)",
    ]


def test_a_home_quote_at_the_nbbo_ends_it_and_shares_with_the_responses():
    venue = exposed()
    venue.respond("MM1", "- x 1.20 (25)")
    assert venue.quote("MM2", "1.00 x 1.25 (75)") == ["MM2 quoted"]
    assert venue.quote("MM2", "1.00 x 1.20 (75)") == [
        "MM2 quoted",
        "exposure 1 ends: home-at-nbbo",
        "C1 buys 13 at 1.20 from MM1 (exposure)",
        "C1 buys 37 at 1.20 from MM2 (exposure)",
        "MM1 response to 1 expired: EXPOSURE_ENDED",
    ]


def test_the_away_price_fading_to_home_ends_it():
    venue = exposed()
    venue.respond("MM1", "- x 1.25 (20)")
    assert venue.away("1.05 x 1.30 (100)") == [
        "exposure 1 ends: home-at-nbbo",
        "C1 buys 20 at 1.25 from MM1 (exposure)",
        "C1 buys 30 at 1.30 from MM4 (exposure)",
    ]


def test_an_order_no_longer_marketable_waits_and_then_goes_on_the_book():
    venue = exposed("buy 50 at 1.20")
    venue.respond("MM1", "- x 1.20 (50)")
    assert venue.away("- x -") == []
    assert venue.wait(1_000) == [
        "exposure 1 ends: timer",
        "MM1 response to 1 expired: EXPOSURE_ENDED",
    ]
    assert venue.top() == "1.20 (50) x 1.30 (100)"


def test_an_unrelated_order_ends_it_trades_at_the_nbbo_and_is_recorded():
    venue = exposed()
    venue.respond("MM1", "- x 1.15 (10)")
    venue.respond("MM2", "- x 1.20 (50)")
    venue.wait(300)
    assert venue.order("C2", "sell 45 at 1.10") == [
        "C2 accepted",
        "exposure 1 ends: unrelated-order C2",
        "C1 buys 10 at 1.15 from MM1 (exposure)",
        "C1 buys 40 at 1.20 from C2 (exposure)",
        "MM2 response to 1 expired: EXPOSURE_ENDED",
    ]
    ended = venue.last(ExposureEnded)
    assert (ended.elapsed_us, ended.responses) == (300_000, 2)
    assert ended.ended_by_order_id == venue.last(Trade).sell_order_id
    assert venue.top() == "1.00 (100) x 1.10 (5)"


@pytest.mark.parametrize("order", ["sell 10 at 1.25", "buy 10 at 1.15"])
def test_an_order_that_could_not_trade_with_it_at_the_nbbo_does_not_end_it(order):
    assert exposed().order("F1", order) == ["F1 accepted"]


def test_an_unrelated_fok_ends_it_only_if_its_share_would_fill_it():
    venue = exposed()
    venue.respond("MM1", "- x 1.15 (10)")
    assert venue.order("F1", "sell 41 at 1.20 fok") == ["F1 accepted", "F1 cancelled: FOK_UNFILLED"]
    assert venue.order("F2", "sell 40 at 1.20 fok") == [
        "F2 accepted",
        "exposure 1 ends: unrelated-order F2",
        "C1 buys 10 at 1.15 from MM1 (exposure)",
        "C1 buys 40 at 1.20 from F2 (exposure)",
    ]


@pytest.mark.parametrize(
    ("order", "outcome"),
    [
        ("buy 10 at 1.30", "C1 buys 10 at 1.20 from MM1 (primary)"),
        ("buy 11 at 1.30", "C1 buys 11 at 1.20 from AWAY (routed)"),
        ("buy 10 at 1.30 do-not-route", "C1 buys 10 at 1.20 from MM1 (primary)"),
        ("buy 11 at 1.30 do-not-route", "C1 cancelled: DO_NOT_ROUTE"),
    ],
)
def test_the_primary_matches_a_small_balance(order, outcome):
    venue = exposed(order, primary="MM1", primary_matches_up_to=10)
    assert venue.wait(1_000) == ["exposure 1 ends: timer", outcome]


@pytest.mark.parametrize(
    ("price", "outcome"), [("market", ["C1 cancelled: NO_LIQUIDITY"]), ("1.35", [])]
)
def test_a_routed_balance_trades_at_home_when_that_is_next_and_is_not_exposed_again(price, outcome):
    venue = exposed(f"buy 300 at {price}")
    venue.away("- x 1.30 (10)", "SECOND")
    venue.away("- x 1.35 (10)", "THIRD")
    assert venue.wait(1_000) == [
        "exposure 1 ends: timer",
        "C1 buys 100 at 1.20 from AWAY (routed)",
        "C1 buys 100 at 1.30 from MM4",
        "C1 buys 10 at 1.30 from SECOND (routed)",
        "C1 buys 10 at 1.35 from THIRD (routed)",
        *outcome,
    ]


def test_under_a_crossed_abbo_it_runs_out_and_trades_with_the_book_alone():
    venue = exposed()
    venue.respond("MM1", "- x 1.20 (50)")
    assert venue.away("1.25 x 1.45 (10)", "OTHER") == []
    assert venue.wait(1_000) == [
        "exposure 1 ends: timer",
        "MM1 response to 1 expired: EXPOSURE_ENDED",
        "C1 buys 50 at 1.30 from MM4",
    ]


def test_a_cancel_ends_it():
    venue = exposed()
    venue.respond("MM1", "- x 1.20 (50)")
    assert venue.cancel("C1") == [
        "exposure 1 ends: cancelled",
        "MM1 response to 1 expired: EXPOSURE_ENDED",
        "C1 cancelled",
    ]
    assert venue.wait(1_000) == []


def test_a_replace_ends_it_and_the_order_is_handled_anew():
    assert exposed().replace("C1", "buy 40 at 1.30") == [
        "exposure 1 ends: replaced",
        "C1.2 replaces C1, 40 open",
        "exposure 2: buy 40 at 1.20",
    ]


def test_a_halt_ends_it_with_no_trade_and_the_order_waits_on_the_book():
    venue = exposed()
    venue.respond("MM1", "- x 1.20 (50)")
    assert venue.phase("halt") == [
        "exposure 1 ends: halted",
        "MM1 response to 1 expired: EXPOSURE_ENDED",
        "halted",
    ]
    assert (venue.wait(1_000), venue.top()) == ([], "1.30 (50) x 1.30 (100)")


def test_the_close_ends_it_with_no_trade():
    assert exposed().phase("close") == [
        "exposure 1 ends: closed",
        "closed",
        "MM4 loses 1 quoted in ABC: MARKET_CLOSED",
        "C1 expired: MARKET_CLOSED",
    ]
