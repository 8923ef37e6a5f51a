import random
from decimal import Decimal

import pytest

from strikeline import Exposure, Gap, Level, Refused, Trade

CALL, PUT, OTHER = "XYZ300118C00050000", "XYZ300118P00050000", "ABC300118C00120000"


async def assert_same_books(feed, api, depth=None):
    for series in (CALL, PUT):
        kept, true = await feed.book(series), await api.book(series)
        assert kept.bids == [(each.price, each.size) for each in true.bids[:depth]]
        assert kept.asks == [(each.price, each.size) for each in true.asks[:depth]]
        assert (kept.status, kept.last and kept.last.price) == (true.status, true.last)


async def random_flow(api, chance, count):
    for _ in range(count):
        series, side = chance.choice((CALL, PUT)), chance.choice(("buy", "sell"))
        price = Decimal(chance.randint(17, 23) + (2 if side == "sell" else -2)) / 20
        await api.order("CUST1", series, side, chance.randint(1, 9), price)


@pytest.mark.parametrize("depth", [0, 1, 3])
async def test_the_book_is_the_venues_and_overlapping_symbols_are_heard_once(api, depth):
    chance = random.Random(depth)
    feed = await api.feed("W", CALL, depth=depth)
    await feed.subscribe("XYZ")
    for _ in range(5):
        await random_flow(api, chance, 20)
        await assert_same_books(feed, api, depth or None)
    heard = [event.match_id for event in await feed.drain() if isinstance(event, Trade)]
    assert heard == [trade.match_id for trade in await api.trades()] != []


@pytest.mark.parametrize(
    "fault",
    [{"drop": 1}, {"drop": 7}, {"garble": 2}, {"disconnect": True}, {"duplicate": 9}],
    ids=str,
)
async def test_the_book_mends_after_a_fault(api, fault):
    feed = await api.feed("W", CALL, PUT)
    await api.inject("W", port="feed", **fault)
    await random_flow(api, random.Random(1), 10)
    await assert_same_books(feed, api)
    assert (Gap() in await feed.drain()) == ("duplicate" not in fault)
    await random_flow(api, random.Random(2), 10)
    await assert_same_books(feed, api)
    assert [each.subscriptions for each in await api.sessions() if each.port == "feed"] == [1]


async def test_a_refused_or_ended_subscription_leaves_the_others(api):
    feed = await api.feed("W", CALL, "ABC")
    with pytest.raises(Refused, match="UNKNOWN_SERIES"):
        await feed.subscribe("NOPE")
    await feed.unsubscribe("ABC")
    await api.order("CUST1", OTHER, "buy", 1, 1)
    await api.order("CUST1", CALL, "buy", 2, 1)
    assert (await feed.book(CALL)).bids == [Level(Decimal(1), 2)]
    assert list(feed.books) == [CALL]
    await feed.unsubscribe(CALL)
    with pytest.raises(KeyError, match="not subscribed"):
        await feed.book(CALL)


async def test_nbbo_statuses_exposures_and_kinds_of_trade(api):
    await api.halt_class("XYZ")
    feed = await api.feed("W", CALL, nbbo=True)
    assert (await feed.book(CALL)).status == "halted"
    await api.quote("MM1", CALL, "1.10", "1.30", 10)
    await api.order("CUST1", CALL, "sell", 1, "1.10")
    await api.open_class("XYZ")
    await api.set_away("CBOE", CALL, "1.00", "1.20", 7)
    await api.qcc("FIRM1", CALL, 1000, "1.15")
    await api.order("CUST1", CALL, "buy", 3, "1.20")

    book = await feed.book(CALL)
    assert book.status == "open"
    assert book.bids + book.asks == [(Decimal("1.10"), 9), (Decimal("1.20"), 7)]
    assert [(await feed.next(Trade)).kind for _ in range(2)] == ["opening", "qcc"]
    assert (await feed.next(Exposure)).quantity == 3


@pytest.mark.parametrize("name", ["xyz", ".XYZ300118C50", "XYZ 01/18/2030 50.00 C"])
async def test_a_subscription_may_use_any_spelling(api, name):
    feed = await api.feed("W", name)
    await api.order("CUST1", CALL, "buy", 3, "1.00")
    assert (await feed.book(CALL)).bids == [(Decimal("1.00"), 3)]
    await feed.unsubscribe(name)
    assert feed.books == {}
