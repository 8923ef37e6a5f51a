import asyncio
from datetime import UTC, date, datetime
from decimal import Decimal

import pytest

from strikeline import (
    AsyncVenue,
    Exposure,
    Quote,
    QuoteRemoved,
    Refusal,
    Refused,
    Report,
    Risk,
    RiskTrip,
    Security,
    SeriesStatus,
    StockLeg,
    TimedOut,
)

CALL, PUT, OTHER = "XYZ300118C00050000", "XYZ300118P00050000", "ABC300118C00120000"


async def code_of(call):
    with pytest.raises(Refused) as caught:
        await call
    assert str(caught.value) == f"{caught.value.code}: {caught.value.message}"
    return caught.value.code


async def test_both_sides_get_typed_fills(api):
    maker, customer = await api.trader("MM1"), await api.trader("CUST1")
    quote = await maker.quote(CALL, "1.00", Decimal("1.20"), 10)
    order = await customer.buy("XYZ   300118C00050000", 4, "1.25", cl_ord_id="é 1")
    assert (order.execution, order.cl_ord_id, order.series, order.leaves) == ("new", "é 1", CALL, 4)

    bought, sold = await customer.next_fill(), await maker.next_fill()
    assert (bought.status, bought.last_quantity, bought.liquidity) == ("filled", 4, "removed")
    assert bought.last_price == bought.average_price == Decimal("1.20")
    assert bought.time == datetime(2026, 1, 5, 15, tzinfo=UTC)
    assert bought.fix.get(31) == b"1.20"
    assert (sold.cl_ord_id, sold.side, sold.leaves) == (quote.quote_id, "sell", 6)
    assert sold.match_id == bought.match_id
    assert await customer.drain() == await maker.drain() == []


async def test_replace_keeps_what_is_left_out(api):
    trader = await api.trader("CUST1")
    order = await trader.sell(CALL, 10, "1.20", time_in_force="gtc")
    smaller = await trader.replace(order, 5)
    moved = await trader.replace(smaller.cl_ord_id, price="1.30")
    assert (moved.execution, moved.quantity, moved.price) == ("replaced", 5, Decimal("1.30"))
    assert (await api.explain("CUST1", moved.cl_ord_id)).order.time_in_force == "gtc"
    assert (await trader.status(moved)).leaves == 5
    assert (await trader.cancel(moved.cl_ord_id)).status == "cancelled"
    assert await code_of(trader.cancel(moved)) == "TOO_LATE"


async def test_replace_down_to_the_fills_ends_the_order(api):
    trader = await api.trader("CUST1")
    order = await trader.sell(CALL, 10, "1.20")
    await api.order("CUST2", CALL, "buy", 4, "1.20")
    assert (await trader.replace(order, 4, "1.20")).leaves == 0


async def test_mass_status_and_cancel_by_scope(api):
    trader = await api.trader("CUST1")
    assert await trader.mass_status() == []
    for series, side in ((CALL, "buy"), (PUT, "buy"), (PUT, "sell"), (OTHER, "buy")):
        await trader.order(series, side, 1, "1.00" if side == "buy" else "2.00")
    scopes = [(), ("XYZ",), (PUT,), (PUT, "sell")]
    assert [len(await trader.mass_status(*scope)) for scope in scopes] == [4, 3, 2, 1]
    assert [await trader.mass_cancel(*scope) for scope in reversed(scopes)] == [1, 1, 1, 1]
    assert [report.code for report in await trader.drain()] == ["MASS_CANCEL"] * 4


async def test_a_short_spelling_of_a_series_is_not_taken_for_its_class(api):
    maker, short = await api.trader("MM1"), ".XYZ300118C50"
    quoted = await maker.mass_quote([Quote(name, 1, 2, 1) for name in (short, ".XYZ300118P50")])
    for series in (CALL, PUT):
        await maker.buy(series, 1, "0.50")
    assert (quoted.refused, len(await maker.mass_status(short))) == ((), 1)
    await maker.mass_cancel("XYZ 300118 50C")
    await maker.cancel_quotes(short)
    assert [len((await api.book(series)).bids) for series in (CALL, PUT)] == [0, 2]


async def test_each_kind_of_refusal_carries_its_code_and_leaves_the_session_up(api):
    trader, away = await api.trader("CUST1"), await api.trader("AWAY")
    await trader.buy(CALL, 1, "1.00", cl_ord_id="A")
    unlisted = "XYZ300118C00051000"
    for call, code in (
        (trader.buy(CALL, 1, "1.01"), "INVALID_INCREMENT"),
        (trader.buy(CALL, 0, "1.00"), "INVALID_QUANTITY"),
        (trader.buy(CALL, 1, "1.00", cl_ord_id="A"), "DUPLICATE_CLORDID"),
        (trader.buy(unlisted, 1, "1.00"), "UNKNOWN_SERIES"),
        (trader.cancel("B"), "UNKNOWN_ORDER"),
        (trader.status("B"), "UNKNOWN_ORDER"),
        (trader.replace("A", price="1.01"), "INVALID_INCREMENT"),
        (trader.mass_cancel(unlisted), "UNKNOWN_SERIES"),
        (trader.mass_status(unlisted), "UNKNOWN_SERIES"),
        (trader.quote(CALL, "1.20", "1.10", 1), "CROSSED_QUOTE"),
        (trader.quote(CALL, "1.00", "1.10", 1, risk=Risk(99)), "INVALID_RISK_SETTING"),
        (trader.mass_quote([Quote(CALL, 1, 2, 1)], risk=Risk(99)), "INVALID_RISK_SETTING"),
        (trader.cancel_quotes(unlisted), "UNKNOWN_SERIES"),
        (trader.qcc(CALL, 1000, 1, sell_quantity=1001), "QCC_UNEQUAL_SIDES"),
        (trader.securities(unlisted), "UNKNOWN_SERIES"),
        (trader.security_status(unlisted), "UNKNOWN_SERIES"),
        (trader.set_away("CBOE", CALL, 1, 2, 1), "NOT_AUTHORIZED"),
        (away.buy(CALL, 1), "NOT_AUTHORIZED"),
    ):
        assert await code_of(call) == code
    assert await trader.drain() == await away.drain() == []


async def test_bad_arguments_are_caught_before_anything_is_sent(api):
    trader = await api.trader("CUST1")
    before = trader.sequence
    for call, expected_text in (
        (trader.buy(CALL, 1, "1,20"), "expected a number"),
        (trader.buy(CALL, 1, "1e999999"), "expected a number"),
        (trader.order(CALL, "b", 1), "side must be one of buy, sell"),
        (trader.buy(CALL, 1, time_in_force="gtx"), "time_in_force must be"),
        (trader.buy(CALL, 1, cl_ord_id="A\x0144=9"), "tag 11 may not"),
        (trader.quote(CALL, "1.00"), "needs size or bid_size"),
    ):
        with pytest.raises(ValueError, match=expected_text):
            await call
    with pytest.raises(TypeError, match="no option 'tif'"):
        await trader.buy(CALL, 1, tif="ioc")
    assert trader.sequence == before


async def test_calls_made_together_each_get_their_own_answer(api):
    trader = await api.trader("CUST1")
    orders = await asyncio.gather(*[trader.buy(CALL, size, "1.00") for size in range(1, 201)])
    assert [order.quantity for order in orders] == list(range(1, 201))


async def test_one_bad_entry_does_not_sink_a_mass_quote(api):
    maker = await api.trader("MM1")
    bad = [Quote(PUT, "1.01", "1.20", 5)] * 11
    ack = await maker.mass_quote([Quote(CALL, 1, 2, 5), Quote(OTHER, ask=3, ask_size=7), *bad])
    assert [(each.series, each.reason) for each in ack.refused] == [(PUT, 8)] * 11
    assert [each.code for each in ack.refused] == ["INVALID_INCREMENT"] * 10 + [None]
    assert (await api.book(OTHER)).home.ask_size == 7

    async def quoted():
        return [series for series in (CALL, PUT, OTHER) if (await api.book(series)).asks]

    await maker.quote(PUT, 1, 2, 5)
    for symbol, left in ((CALL, [PUT, OTHER]), ("XYZ", [OTHER]), (None, [])):
        await maker.cancel_quotes(symbol)
        assert await quoted() == left


async def test_a_trip_and_a_removed_side_are_events(api):
    maker = await api.trader("MM1")
    await maker.quote(CALL, "1.00", "1.20", 10, risk=Risk(100, 500, "rolling"))
    assert [(each.window_ms, each.window) for each in await api.risk()] == [(500, "rolling")]
    await api.order("CUST1", CALL, "buy", 10)
    assert (await maker.next(RiskTrip)).root == "XYZ"

    await (await api.trader("AWAY")).set_away("CBOE", CALL, ask="1.00", size=5)
    await maker.quote(CALL, "1.00", "1.20", 10)
    removed = await maker.next(QuoteRemoved)
    assert (removed.symbol, removed.side, removed.code) == (CALL, "buy", "LOCKS_AWAY")
    assert [event.execution for event in await maker.drain()] == ["fill"]


async def test_a_maker_answers_an_exposure(api):
    maker, customer = await api.trader("MM1"), await api.trader("CUST1")
    await maker.quote(CALL, "0.90", "1.30", 10)
    await api.set_away("CBOE", CALL, "1.00", "1.20", 100)
    await customer.sell(CALL, 50, "0.90", do_not_route=True)
    exposure = await maker.next(Exposure)
    assert (exposure.side, exposure.quantity, exposure.price) == ("sell", 50, Decimal(1))
    assert await code_of(maker.respond(exposure, 51, "1.00")) == "INVALID_RESPONSE"
    await maker.respond(exposure, 5, "0.95")

    assert await api.advance(1000) == exposure.ends
    assert (await maker.next(QuoteRemoved)).exposure_id == exposure.exposure_id
    assert (await customer.next(Report)).code == "DO_NOT_ROUTE"


async def test_a_qcc_gives_both_fills_and_records_its_stock_leg(api):
    await api.quote("MM1", CALL, "1.00", "1.30", 10)
    firm = await api.trader("FIRM1")
    leg = StockLeg("XYZ", 50_000, "50.10")
    cross = await firm.qcc(CALL, 1000, "1.20", cross_id="X", buy_capacity="firm", stock_leg=leg)
    assert [(side.cl_ord_id, side.filled) for side in (cross.buy, cross.sell)] == [
        ("X-B", 1000),
        ("X-S", 1000),
    ]
    (record,) = await api.qcc_records()
    assert (record.stock, record.stock_quantity, record.stock_price) == ("XYZ", "50000", "50.10")


async def test_reference_data(api):
    trader = await api.trader("CUST1")
    chain = await trader.securities("XYZ")
    assert [each.series for each in chain] == [each.series for each in await api.series("XYZ")]
    assert Security(PUT, "XYZ", date(2030, 1, 18), Decimal(50), "put") in chain
    assert {each.root for each in await trader.securities()} == {"XYZ", "ABC", "ZZZ"}
    assert len(await trader.security_status("XYZ")) == len(chain)
    assert await trader.security_status(CALL, follow=True) == [SeriesStatus(CALL, "open", None)]
    for root in ("XYZ", "ABC", "ZZZ"):
        await api.halt_class(root)
    assert await trader.market_status() == "halted"
    assert await trader.drain() == [SeriesStatus(CALL, "halted", None)]


async def test_a_raw_message_that_is_rejected_comes_back_as_an_event(api):
    trader = await api.trader("CUST1")
    await trader.send("D", [(11, "A")])
    assert (await trader.next(Refusal, timeout_s=0)).code == "REQUIRED_TAG_MISSING"


async def test_a_timeout_says_what_was_awaited_and_what_came_instead(api):
    trader = await api.trader("CUST1")
    await trader.buy(CALL, 1, "1.00", time_in_force="ioc")
    await trader.sync()
    with pytest.raises(TimedOut, match=r"CUST1 timed out waiting for a fill.*IOC_UNFILLED"):
        await trader.next_fill(timeout_s=0.01)


async def test_limits_in_contracts_and_reentry(api):
    maker = await api.trader("MM1")
    await api.set_risk("MM1", "XYZ", volume=500, reentry=True)
    await maker.quote(CALL, "1.00", "1.20", 100, risk=Risk(delta=20, vega=30))
    await api.order("CUST1", CALL, "buy", 19)
    (state,) = await api.risk()
    assert (state.percentage, state.volume, state.delta, state.vega) == (None, 500, 20, 30)
    assert (state.volume_count, state.reentry, state.awaits_reentry) == (19, True, False)

    async def trip(quantity):
        await api.order("CUST1", CALL, "buy", quantity)
        assert (await maker.next(RiskTrip)).message.startswith("a delta of 20 contracts")
        assert await code_of(maker.quote(CALL, "1.00", "1.20", 100)) == "REENTRY_REQUIRED"

    await trip(1)
    await maker.quote(CALL, "1.00", "1.20", 100, reenter=True)
    await trip(20)
    quotes = [Quote(CALL, "1.00", "1.20", 100)]
    assert [each.code for each in (await maker.mass_quote(quotes)).refused] == ["REENTRY_REQUIRED"]
    assert (await maker.mass_quote(quotes, reenter=True)).refused == ()
    await trip(20)
    await api.quote("MM1", CALL, "1.00", "1.20", 100, reenter=True)
    await trip(20)
    assert not (await api.reenter("MM1", "XYZ")).awaits_reentry
    last = (await api.trips())[-1]
    assert (last.limit, last.percentage) == (0, 20)
    assert last.reason.startswith("RISK_MONITOR: a delta of 20 contracts")


async def test_a_side_removed_for_a_self_trade_is_no_risk_trip(start_venue):
    process = start_venue(
        settings='[[class]]\nroot = "XYZ"\nexpirations = [2030-01-18]\nstrikes = [50]\n'
        '[[participant]]\ncomp_id = "MM1"\nrole = "market-maker"\nself_trade = "cancel-resting"'
    )
    async with AsyncVenue(process.url) as venue:
        maker = await venue.trader("MM1")
        await maker.quote(CALL, "1.00", "1.20", 10, quote_id="q")
        await maker.buy(CALL, 1, "1.20", cl_ord_id="b")
        assert await maker.drain() == [
            QuoteRemoved(
                symbol=CALL,
                quote_id="q",
                side="sell",
                exposure_id=None,
                code="SELF_TRADE",
                message="your own order b would have traded with it at 1.20",
            )
        ]


async def test_an_expiry_and_a_quote_cancel_say_what_they_removed(api):
    maker, expiring = await api.trader("MM1"), "XYZ260116C00050000"
    await maker.quote(PUT, "1.00", "1.20", 10)  # a guest hears of exposures once it has quoted
    await api.set_away("CBOE", CALL, "1.00", "1.20", 10)
    await api.order("CUST1", CALL, "buy", 5)
    await maker.respond(await maker.next(Exposure), 5, "1.20", quote_id="r")
    await maker.cancel_quotes()
    await maker.quote(expiring, "1.00", "1.20", 10, quote_id="q")
    await api.advance(12 * 86_400_000)
    assert [(type(e), e.symbol, e.quote_id, e.side, e.code) for e in await maker.drain()] == [
        (QuoteRemoved, CALL, "r", None, "QUOTE_CANCEL"),
        (QuoteRemoved, expiring, "q", "buy", "SERIES_EXPIRED"),
        (QuoteRemoved, expiring, "q", "sell", "SERIES_EXPIRED"),
    ]
