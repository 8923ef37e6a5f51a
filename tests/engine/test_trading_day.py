import pytest

from strikeline_engine.commands import NewDay
from strikeline_engine.reference.rulebook import Participant
from tests.engine.harness import CALL, JANUARY, JUNE_CALL, OTHER_CLASS, PUT, Venue, one_series


def test_a_halt_keeps_the_book_and_the_series_reopens_by_auction():
    venue = one_series()
    venue.quote("MM1", "1.00 x 1.20 (10)")
    assert venue.phase("halt") == ["halted"]
    assert venue.order("C1", "buy 5 at 1.25") == ["C1 accepted"]
    assert venue.order("C2", "buy 5 at 1.25 ioc") == ["C2 rejected: SERIES_NOT_OPEN"]
    assert venue.phase("open") == ["opening", "C1 buys 5 at 1.20 from MM1 (opening)", "open"]


def test_a_halt_stops_an_opening_and_its_timer():
    venue = one_series(start_open=False)
    venue.quote("MM1", "1.00 x 1.20 (10)")
    venue.order("C1", "buy 50 at market")
    venue.phase("open")
    assert venue.phase("halt") == ["halted"]
    assert venue.wait(5_000) == []


def test_each_series_opens_on_its_own_and_other_classes_not_at_all():
    venue = Venue(start_open=False)
    venue.mass_quote("MM1", (CALL, "1.00 x 1.20 (10)"), (OTHER_CLASS, "1.00 x 1.20 (10)"))
    venue.phase("open")
    statuses = [venue.book(series).status for series in (CALL, PUT, OTHER_CLASS)]
    assert statuses == ["open", "opening", "preopen"]


@pytest.mark.parametrize(("first", "then"), [("open", "open"), ("halt", "halt"), ("close", "halt")])
def test_a_phase_that_changes_nothing_says_nothing(first, then):
    venue = one_series()
    venue.phase(first)
    assert venue.phase(then) == []


def test_the_close_expires_day_orders_and_quotes_and_keeps_gtc():
    venue = one_series()
    venue.quote("MM1", "1.00 x 1.20 (10)")
    venue.order("C1", "buy 5 at 1.05")
    venue.order("C2", "buy 5 at 0.95 gtc")
    assert venue.phase("close") == [
        "closed",
        "MM1 loses 1 quoted in ABC: MARKET_CLOSED",
        "C1 expired: MARKET_CLOSED",
    ]
    assert venue.top() == "0.95 (5) x -"


def test_a_closed_series_takes_only_cancels():
    venue = one_series()
    venue.order("C1", "buy 5 at 0.95 gtc")
    venue.phase("close")
    assert venue.order("C2", "buy 5 at 1.00") == ["C2 rejected: SERIES_CLOSED"]
    assert venue.quote("MM1", "1.00 x 1.20 (10)") == ["MM1 quote refused: SERIES_CLOSED"]
    assert venue.replace("C1", "buy 4 at 0.95") == ["replace of C1 refused: SERIES_CLOSED"]
    assert venue.cancel("C1") == ["C1 cancelled"]


def test_gtc_orders_expire_with_their_series_which_never_reopens():
    venue = Venue()
    venue.order("C1", "buy 5 at 1.00 gtc")
    venue.order("C2", "buy 5 at 1.00 gtc", JUNE_CALL)
    assert venue.phase("close", trade_date=JANUARY.replace(day=17)) == ["closed"] * 6
    assert venue.phase("close", trade_date=JANUARY) == ["C1 expired: SERIES_EXPIRED"]
    assert venue.phase("preopen") == ["preopen"]
    assert venue.order("C3", "buy 5 at 1.00") == ["C3 rejected: SERIES_EXPIRED"]
    assert venue.top(JUNE_CALL) == "1.00 (5) x -"


def test_the_next_day_starts_clean_apart_from_gtc_orders():
    venue = one_series()
    venue.risk("MM1")
    venue.quote("MM1", "1.00 x 1.20 (10)")
    venue.order("C1", "buy 9 at 1.20", name="DAY")
    venue.order("C2", "buy 5 at 1.05 gtc")
    venue.replace("C2", "buy 4 at 1.05")
    venue.away("1.00 x 1.10 (10)")
    venue.underlying("50.00", "51.00")
    venue.phase("close")
    assert venue.send(NewDay()) == []
    assert (venue.book().volume, venue.book().away, venue.engine.market.underlyings) == (0, {}, {})

    venue.phase("preopen")
    venue.quote("MM1", "1.00 x 1.20 (10)")
    assert venue.order("C1", "buy 9 at 1.20", name="DAY") == ["DAY accepted"]
    assert venue.phase("open") == ["opening", "DAY buys 9 at 1.20 from MM1 (opening)", "open"]
    assert venue.cancel("C2.2") == ["C2.2 cancelled"]


def test_a_disconnect_cancels_orders_only_for_those_who_asked():
    venue = Venue(participants=[Participant("C1", cancel_on_disconnect=True)])
    venue.order("C1", "buy 5 at 1.00 gtc")
    venue.order("C2", "buy 5 at 1.00")
    assert venue.disconnect("C2") == []
    assert venue.disconnect("C1") == ["C1 cancelled: DISCONNECTED"]


@pytest.mark.parametrize(("bid", "ask"), [("0", "1"), ("2", "1"), ("1", "100000")])
def test_a_bad_underlying_quote_is_refused(bid, ask):
    assert Venue().underlying(bid, ask) == ["refused: INVALID_PRICE"]


def test_an_unlisted_class_is_refused():
    venue = Venue()
    assert venue.phase("open", "NONE") == ["refused: UNKNOWN_CLASS"]
    assert venue.underlying("1", "2", "NONE") == ["refused: UNKNOWN_CLASS"]


def test_market_time_never_runs_backwards():
    venue = Venue()
    venue.wait(10)
    latest = venue.time
    venue.time -= 5_000
    venue.order("C1", "buy 1 at 1.00")
    assert venue.events[0].time == latest
