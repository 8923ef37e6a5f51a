"""Each event that an order system must handle. `firm` stands for your own FIX engine."""

from decimal import Decimal

import pytest

from strikeline import Disconnected, Refused, Report, SequenceNumbers, TradeAmended, launch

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


def test_pending_reports_before_each_answer(tmp_path):
    settings = tmp_path / "venue.toml"
    settings.write_text(
        'class = [{ root = "XYZ", expirations = [2030-01-18], strikes = [50] }]\n'
        'participant = [{ comp_id = "FIRM", pending_reports = true }]\n'
    )
    with launch(settings) as venue:
        firm = venue.trader("FIRM")
        firm.cancel(firm.replace(firm.buy(CALL, 10, "1.00"), price="1.05"))
        pending = [each.status for each in firm.drain()]
        assert pending == ["pending-new", "pending-replace", "pending-cancel"]


def test_a_fill_overtakes_a_cancel(venue, firm):
    order = firm.buy(CALL, 10, "1.00")
    venue.inject("FIRM", hold=1)
    assert firm.cancel(order).status == "pending-cancel"
    venue.order("OTHER", CALL, "sell", 10, "1.00")
    assert firm.next_fill().leaves == 0
    venue.release("FIRM")
    assert firm.drain()[-1].code == "TOO_LATE"


def test_a_reject_of_each_kind(venue, firm):
    order = firm.buy(CALL, 10, "1.00")
    for kind, request in [
        ("order", lambda: firm.buy(CALL, 10, "1.00")),
        ("cancel", lambda: firm.cancel(order)),
        ("replace", lambda: firm.replace(order, price="1.05")),
    ]:
        venue.inject("FIRM", reject_on=kind, reject_reason=2, reject_text="not now")
        with pytest.raises(Refused, match="not now"):
            request()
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


def test_why_nothing_traded(venue, firm):
    venue.quote("MAKER", CALL, "1.00", "1.20", 10, quote_id="Q")
    venue.quote("RIVAL", CALL, "1.00", "1.15", 10)
    firm.buy(CALL, 4, "1.20")
    assert "filled at a better price, 1.15" in str(venue.explain("MAKER", "Q"))
    venue.preopen_class("XYZ")
    firm.buy(CALL, 4, "1.20", cl_ord_id="A")
    assert "waiting for the operator to tell XYZ to open" in str(venue.explain("FIRM", "A"))


def test_a_reset_in_the_middle_of_the_day(venue, firm):
    firm.buy(CALL, 10, "1.00", cl_ord_id="A")
    venue.reset(keep_sessions=True)
    assert firm.next(Report).code == "RESET"
    firm.buy(CALL, 10, "1.00", cl_ord_id="A")


def test_a_full_reset():
    with launch() as venue:
        firm = venue.trader("FIRM")
        firm.buy(CALL, 10, "1.00")
        venue.reset()
        with pytest.raises(Disconnected, match="RESET"):
            firm.next(Report)
        assert venue.trader("FIRM", resume=SequenceNumbers(1, 1)).mass_status() == []


def test_a_restart_with_data_and_without(tmp_path):
    with launch(data=tmp_path) as venue:
        firm, port = venue.trader("FIRM"), venue.address().port
        firm.buy(CALL, 10, "1.00", cl_ord_id="A")
    with launch(data=tmp_path, fix_port=port) as venue:
        assert venue.trader("FIRM", resume=firm.sequence).status("A").leaves == 10
    with launch(fix_port=port) as venue:
        assert venue.trader("FIRM", resume=SequenceNumbers(1, 1)).mass_status() == []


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
