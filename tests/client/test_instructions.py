"""Order instructions and labels, through a FIX session and through the venue handle."""

from datetime import UTC, date, datetime, timedelta, timezone
from decimal import Decimal

import pytest

from strikeline import Quote, QuoteRemoved, Report, Venue
from tests.client.test_trader import CALL, PUT, code_of
from tests.http.api import SETTINGS
from tests.support.process import VenueProcess

SOON = datetime(2026, 1, 5, 10, 0, 1, tzinfo=timezone(timedelta(hours=-5)))
EVERYTHING = {
    "stop_price": Decimal("2.00"),
    "display_quantity": 2,
    "post_only": True,
    "expire_time": SOON,
    "expire_date": date(2026, 1, 6),
    "account": "Ä-1",
    "position_effect": "close",
}


@pytest.fixture(scope="module")
def process(tmp_path_factory):
    path = tmp_path_factory.mktemp("client") / "venue.toml"
    path.write_text(SETTINGS + '[[participant]]\ncomp_id = "STRICT"\nstrict = true\n')
    with VenueProcess("--config", path, "--clock", "manual") as running:
        yield running


def shown(thing, names=EVERYTHING):
    return {name: getattr(thing, name) for name in names}


@pytest.mark.parametrize("who", ["C", "STRICT"])
async def test_a_replace_over_fix_keeps_all_that_it_leaves_out(api, who):
    trader = await api.trader(who)
    order = await trader.buy(CALL, 10, "1.00", time_in_force="gtd", **EVERYTHING)
    smaller = await trader.replace(order, 9, "1.00")
    for each in (order, smaller, *await api.orders()):
        assert (shown(each), each.awaits_election) == (EVERYTHING, True)
    assert (await api.orders())[0].time_in_force == "gtd"

    changes = {"display_quantity": 3, "expire_date": date(2026, 1, 7), "account": "B"}
    plain = await trader.replace(smaller, remove=["stop_price"], **changes)
    assert shown(plain) == EVERYTHING | changes | {"stop_price": None, "expire_time": None}
    assert (await api.book(CALL)).home.bid_size == 3
    assert (await trader.cancel(plain)).status == "cancelled"


@pytest.mark.parametrize("who", ["C", "STRICT"])
async def test_a_replace_over_fix_keeps_do_not_route(api, who):
    trader = await api.trader(who)
    await api.set_away("CBOE", CALL, ask="1.50", size=9)
    await trader.replace(await trader.buy(CALL, 1, "1.00", do_not_route=True), price="1.50")
    await api.advance(1000)
    assert [report.code for report in await trader.drain()] == ["DO_NOT_ROUTE"]


async def test_the_handle_sends_and_removes_them(api):
    result = await api.order("C", CALL, "buy", 10, "1.00", cl_ord_id="A", **EVERYTHING)
    assert shown(result.order) == shown(result.reports[0]) == EVERYTHING
    result = await api.replace("C", "A", remove={"stop_price", "account"}, post_only=False)
    gone = {"stop_price": None, "account": None, "post_only": False}
    assert shown(result.order) == EVERYTHING | gone
    naive = SOON.replace(tzinfo=None)
    assert await code_of(api.replace("C", "A", expire_time=naive)) == "INVALID_REQUEST"


def test_a_stop_waits_and_its_fill_comes_after_its_election(process):
    with Venue(process.url) as venue:
        venue.reset()
        trader = venue.trader("C")
        venue.quote("MM1", CALL, "1.00", "1.20", 10)
        stop = trader.buy(CALL, 3, stop_price="1.20", cl_ord_id="S")
        assert (stop.awaits_election, stop.price, trader.drain()) == (True, None, [])
        assert venue.wait_for_order("C", "S").awaits_election
        venue.order("FIRM", CALL, "buy", 1)
        assert trader.next_fill().last_quantity == 3
        (elected,) = trader.drain()
        assert (elected.execution, elected.status, elected.code) == (
            "elected",
            "new",
            "STOP_ELECTED",
        )
        assert not elected.awaits_election


async def test_an_order_that_is_cancelled_on_arrival_is_first_acknowledged(api):
    trader = await api.trader("C")
    await api.quote("MM1", CALL, "1.00", "1.20", 3)
    for code, told in {
        "POST_ONLY": {"post_only": True},
        "MINIMUM_UNFILLED": {"min_quantity": 5},
        "FOK_UNFILLED": {"all_or_none": True},
    }.items():
        in_force = "day" if code == "POST_ONLY" else "ioc"
        order = await trader.buy(CALL, 9, "1.20", time_in_force=in_force, **told)
        ended = await trader.next(Report)
        assert (order.execution, ended.code, shown(ended, told)) == ("new", code, told)
        assert (await api.wait_for_order("C", order.cl_ord_id)).status == "cancelled"


async def test_a_duplicate_is_refused_and_the_first_order_goes_on(api):
    trader = await api.trader("STRICT")
    await trader.sell(CALL, 10, "1.20", cl_ord_id="A", display_quantity=5)
    await api.order("C", CALL, "buy", 4)
    assert await code_of(trader.buy(PUT, 1, "1.00", cl_ord_id="A")) == "DUPLICATE_CLORDID"
    assert (await api.wait_for_order("STRICT", "A")).leaves == 6
    assert await code_of(api.order("STRICT", PUT, "buy", 1, cl_ord_id="A")) == "DUPLICATE_CLORDID"
    fill, refusal = await trader.drain()
    assert (refusal.execution, refusal.status, refusal.leaves) == ("rejected", fill.status, 6)
    replaced = await trader.replace(refusal, 9, "1.20")
    assert (replaced.leaves, replaced.display_quantity) == (5, 5)


async def test_only_a_drop_copy_names_a_participant_and_it_is_the_owner(api):
    trader, copy = await api.trader("C"), await api.trader("COPY")
    order = [(11, "A"), (55, CALL), (54, 1), (60, "20260105-15:00:00"), (38, 1), (40, 2), (44, 1)]
    await trader.send("D", [*order, (453, 1), (448, "DESK"), (447, "D"), (452, 11)])
    own, copied = await trader.next(Report), await copy.next(Report)
    assert (own.participant, own.fix.get(448)) == (None, b"DESK")
    assert (copied.participant, copied.fix.get(448, 2)) == ("C", b"DESK")


async def test_cancels_by_order_id_and_by_account(api):
    trader = await api.trader("C")
    orders = [await trader.buy(CALL, 1, "1.00", account=name) for name in "AAB"]
    assert await trader.mass_cancel(account="A") == 2
    assert (await trader.cancel(order_id=orders[2].order_id)).account == "B"
    assert await code_of(trader.cancel(order_id="99")) == "UNKNOWN_ORDER"


async def test_quotes_lapse_and_carry_their_account(api):
    maker = await api.trader("MM1")
    for send in (
        lambda time: maker.quote(CALL, "1.00", size=2, valid_until=time, account="Q"),
        lambda time: maker.mass_quote([Quote(CALL, "1.00", size=2, valid_until=time)], account="Q"),
        lambda time: api.quote("MM1", CALL, "1.00", size=2, valid_until=time, account="Q"),
    ):
        await send(await api.now() + timedelta(seconds=1))
        await api.order("C", CALL, "sell", 1)
        assert (await maker.next_fill()).account == "Q"
        await api.advance(1000)
        assert (await maker.next(QuoteRemoved)).code == "QUOTE_EXPIRED"


async def test_what_fix_would_drop_is_caught_before_it_is_sent(api):
    trader = await api.trader("C")
    order = await trader.buy(CALL, 10, "1.00", **EVERYTHING)
    before = trader.sequence
    for told, text in [
        ({"stop_price": "0.00"}, "stop_price must be above 0"),
        ({"min_quantity": 0}, "min_quantity must be above 0"),
        ({"display_quantity": 0}, "display_quantity must be above 0"),
        ({"expire_time": SOON.replace(tzinfo=None)}, "expire_time must be a time with a zone"),
        ({"expire_time": "tomorrow"}, "expire_time must be a time with a zone"),
        ({"expire_date": datetime(2026, 1, 6, tzinfo=UTC)}, "expire_date must be a date"),
        ({"position_effect": "O"}, "position_effect must be one of"),
        ({"position_effect": ""}, "tag 77 may not be empty"),
    ]:
        for call in (trader.buy(CALL, 1, 1, **told), trader.replace(order, 9, 1, **told)):
            with pytest.raises(ValueError, match=text):
                await call
    for call, text in [
        (trader.replace(order, 9, 1, post_only=False), "cannot remove 'post_only'"),
        (trader.replace(order, 9, 1, remove=["account"]), "cannot remove 'account'"),
        (trader.replace(order, 9, 1, remove=["stop_price"], stop_price=3), "both given and"),
        (trader.cancel(order, order_id="1"), "either an order or its order_id"),
    ]:
        with pytest.raises(ValueError, match=text):
            await call
    assert trader.sequence == before


@pytest.mark.parametrize("letter", ["a", "é", "😀"])
async def test_the_longest_id_from_one_port_is_cancelled_on_the_other(api, letter):
    trader = await api.trader("FIRM")
    by_fix, by_http = letter * 127 + "1", letter * 127 + "2"
    await trader.buy(CALL, 1, "1.00", cl_ord_id=by_fix)
    await api.order("FIRM", CALL, "buy", 1, "1.00", cl_ord_id=by_http)
    assert (await api.cancel("FIRM", by_fix)).order.status == "cancelled"
    assert (await trader.cancel(by_http)).status == "cancelled"
    too_long = {"cl_ord_id": letter * 129}
    assert await code_of(api.order("FIRM", CALL, "buy", 1, **too_long)) == "INVALID_REQUEST"
    assert await code_of(trader.buy(CALL, 1, **too_long)) == "LIMIT_EXCEEDED"


async def test_the_sides_of_a_cross_have_ids_that_both_ports_take(api):
    trader, other = await api.trader("FIRM"), await api.trader("C")
    await api.quote("MM1", CALL, "1.00", "1.20", 10)
    for name in ("é" * 126, "é" * 127, "é" * 127 + "1", "é" * 127 + "2"):
        by_http = await api.qcc("FIRM", CALL, 1000, "1.10", cross_id=name)
        by_fix = await other.qcc(CALL, 1000, "1.10", cross_id=name)
        side = by_http.sell.cl_ord_id
        assert (by_http.cross_id, side) == (by_fix.cross_id, by_fix.sell.cl_ord_id)
        assert (side == f"{name}-S") == (len(name) <= 126)
        assert (await trader.status(side)).filled == 1000
