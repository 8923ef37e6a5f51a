"""Each event that an order system must handle. `firm` stands for your own FIX engine."""

from decimal import Decimal

import pytest

from strikeline import Refused, Report, SequenceNumbers, TradeAmended

CALL = "XYZ300118C00050000"


@pytest.fixture(scope="session")
def engine(session_venue):
    return session_venue.trader("FIRM")


@pytest.fixture
def firm(venue, engine):
    engine.drain()  # the reset has cancelled what the last test left open
    return engine


def test_an_unsolicited_cancel(venue, firm):
    firm.buy(CALL, 10, "1.00", cl_ord_id="A")
    venue.cancel_by_venue("FIRM", "A", "by the help desk")
    report = firm.next(Report)
    assert (report.cl_ord_id, report.status, report.code) == (
        "A",
        "cancelled",
        "CANCELLED_BY_VENUE",
    )


def test_a_correction_and_a_bust(venue, firm):
    venue.quote("MAKER", CALL, "1.00", "1.20", 10)
    firm.buy(CALL, 4, "1.20")
    fill, feed = firm.next_fill(), venue.feed("WATCHER", CALL)
    venue.correct(fill.match_id, price="1.15")
    assert firm.next(Report).average_price == Decimal("1.15")
    venue.bust(fill.match_id)
    bust = firm.next(Report)
    assert (bust.execution, bust.fill_exec_id, bust.filled) == ("busted", fill.exec_id, 0)
    assert [feed.next(TradeAmended).quantity for _ in range(2)] == [4, 0]
    assert feed.book(CALL).last is None


def test_a_fill_overtakes_a_cancel(venue, firm):
    order = firm.buy(CALL, 10, "1.00")
    venue.inject("FIRM", hold=1)
    assert firm.cancel(order).status == "pending-cancel"
    venue.order("OTHER", CALL, "sell", 10, "1.00")
    assert firm.next_fill().leaves == 0
    venue.release("FIRM")
    assert firm.drain()[-1].code == "TOO_LATE"


def test_a_rejected_replace(venue, firm):
    order = firm.buy(CALL, 10, "1.00")
    venue.inject("FIRM", reject_on="replace", reject_reason=2, reject_text="not now")
    with pytest.raises(Refused, match="not now"):
        firm.replace(order, price="1.05")
    assert firm.status(order).price == Decimal("1.00")


def test_a_real_ticker(venue, firm):
    venue.list_class("AAPL", 230)
    assert firm.buy("AAPL300118C00230000", 1, "12.50").status == "new"


def test_positions_and_profit(venue, firm):
    venue.quote("MAKER", CALL, "1.00", "1.20", 10)
    firm.buy(CALL, 4, "1.20")
    (held,) = venue.positions("FIRM")
    assert (held.quantity, held.unrealised) == (4, Decimal("-40"))
    assert venue.quotes("MAKER")[0].ask_size == 6


def test_a_reset_in_the_middle_of_the_day(venue, firm):
    firm.buy(CALL, 10, "1.00", cl_ord_id="A")
    venue.reset(keep_sessions=True)
    assert firm.next(Report).code == "RESET"
    firm.buy(CALL, 10, "1.00", cl_ord_id="A")


def test_a_new_day(venue):
    with venue.trader("DAILY") as daily:
        daily.buy(CALL, 10, "1.00", time_in_force="gtc", cl_ord_id="A")
    venue.advance(24 * 3_600_000)
    with venue.trader("DAILY", resume=SequenceNumbers(1, 1)) as daily:
        assert daily.status("A").leaves == 10


def test_numbers_that_are_out_of_step(venue):
    venue.set_sequence("KEEPER", next_in=500, next_out=700)
    with venue.trader("KEEPER", resume=SequenceNumbers(500, 700)) as keeper:
        assert keeper.buy(CALL, 1, "1.00").status == "new"
