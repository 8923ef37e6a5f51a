import random

from tests.feed.subscription import Subscriber
from tests.rules.settings import CALL, PUT
from tests.support.messages import market_data_request as request


def rows(snapshot):
    return [" ".join(entry.values()) for entry in snapshot.entries(269)]


def test_each_change_of_the_view_brings_a_snapshot_and_no_other_change_does(market, feed):
    feed.watch(CALL, depth=1, more="265=0")
    market.quote("MM1", "1.00 x 1.20 (10)")
    market.quote("MM2", "0.95 x 1.25 (10)")
    market.order("C1", "buy 1 at 1.00", PUT)
    market.order("C1", "buy 4 at 1.20")
    market.cancel_quotes("MM1")
    assert [rows(each) for each in feed.hears(*["35=W|262=V1"] * 3)] == [
        ["0 1.00 10", "1 1.20 10"],
        ["0 1.00 10", "1 1.20 6", "2 1.20 4"],
        ["0 0.95 10", "1 1.25 10", "2 1.20 4"],
    ]


def test_a_trade_just_like_the_last_is_still_news(market, feed):
    feed.watch(CALL, types="2", more="265=0")
    market.quote("MM1", "1.00 x 1.20 (10)")
    for _ in range(2):
        market.order("C1", "buy 1 at 1.20")
    feed.hears(*["35=W|269=2|270=1.20|271=1"] * 2)


def test_it_shares_nothing_with_incremental_updates_and_stops_when_asked(market, feed):
    feed.watch(CALL, name="FULL", more="265=0")
    feed.watch(CALL, name="PART")
    market.order("C1", "buy 1 at 1.00")
    feed.send("V", request(CALL, name="FULL", kind=2))
    market.order("C1", "buy 1 at 1.00")
    feed.hears("35=W|262=FULL", "35=X|262=PART", "35=X|262=PART")


def test_the_last_refresh_is_always_the_snapshot_of_that_moment(market, feed):
    views = {
        "ALL": {"depth": 0, "types": "012478BC"},
        "TWO": {"depth": 2, "types": "01"},
        "NBBO": {"depth": 1, "types": "01", "more": "546=2"},
    }
    asker, chance, latest = Subscriber(market.driver.venue.logon("F4")), random.Random(1), {}
    for name, view in views.items():
        more = "|".join(filter(None, ["265=0", view.get("more")]))
        feed.send("V", request(CALL, name=name, **view | {"more": more}))
    for _ in range(40):
        price = chance.choice(["1.00", "1.05", "1.10", "1.15"])
        market.order("C1", f"{chance.choice(['buy', 'sell'])} {chance.randint(1, 9)} at {price}")
        latest |= {each[262]: rows(each) for each in feed.take()}
        for name, view in views.items():
            asker.send("V", request(CALL, name=name, kind=0, **view))
        assert latest == {each[262]: rows(each) for each in asker.take()}
    assert {row[0] for row in latest["ALL"]} >= set("2478BC")
