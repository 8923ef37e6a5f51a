"""Open, high, low, volume and open interest."""

from tests.rules.settings import CALL, HOUR_MS
from tests.support.messages import market_data_request as request

NAMES = {"4": "open", "7": "high", "8": "low", "B": "volume", "C": "interest"}
ACTIONS = {None: None, "0": "new", "1": "change", "2": "delete"}


def shown(messages):
    """A price is written after @."""
    return [
        " ".join(
            filter(
                None,
                [ACTIONS[e.get(279)], NAMES[e[269]], e.get(271), 270 in e and f"@{e[270]}"],
            )
        )
        for message in messages
        if message[35] in "WX"
        for e in message.entries(279 if message[35] == "X" else 269)
    ]


def trade(market, quantity, price, **more):
    market.order("C1", f"sell {quantity} at {price}", **more)
    market.order("C2", f"buy {quantity} at {price}", **more)


def test_each_is_sent_when_it_changes_and_is_in_the_snapshot_and_the_book(market, feed):
    feed.send("V", request(CALL, types="CB874"))
    feed.hears("35=W|268=0")
    trade(market, 5, "1.10")
    assert shown(feed.take()) == [
        *("new open @1.10", "new high @1.10", "new low @1.10", "new volume 5", "new interest 5")
    ]
    trade(market, 2, "1.20")
    assert shown(feed.take()) == ["change high @1.20", "change volume 7", "change interest 7"]
    trade(market, 3, "1.00", tags="77=C")
    assert shown(feed.take()) == ["change low @1.00", "change volume 10", "change interest 4"]

    feed.send("V", request(CALL, name="V2", kind=0, types="478BC"))
    assert shown(feed.take()) == [
        "open @1.10",
        "high @1.20",
        "low @1.00",
        "volume 10",
        "interest 4",
    ]
    book = market.driver.get(f"books/{CALL}")
    assert [book[key] for key in ("open", "high", "low", "volume", "open_interest")] == [
        *("1.10", "1.20", "1.00", 10, 4)
    ]


def test_a_new_day_takes_all_but_the_open_interest(market, request):
    market.configure(schedule={})
    feed = request.getfixturevalue("feed")
    market.quote("MM1", "1.00 x 1.20 (10)")
    trade(market, 5, "1.10")
    feed.watch(CALL, types="478BC")
    market.wait(24 * HOUR_MS)
    assert shown(feed.take()) == ["delete open", "delete high", "delete low", "delete volume 0"]
    book = market.driver.get(f"books/{CALL}")
    assert (book["open"], book["open_interest"]) == (None, 5)


def test_an_entry_type_that_the_venue_lacks_is_passed_over(market, feed):
    feed.send("V", request(CALL, types="3560A9Z"))
    market.quote("MM1", "1.00 x 1.20 (10)")
    feed.hears("35=W|268=0", "35=X|268=1|269=0")
