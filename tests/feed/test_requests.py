import pytest

from tests.feed.subscription import Subscriber
from tests.rules.settings import CALL, OTHER_CLASS, PUT
from tests.support.messages import market_data_request as request
from tests.support.messages import order_fields, padded


def rows(snapshot):
    return [f"{entry[269]} {entry[271]}@{entry[270]}" for entry in snapshot.entries(269)]


@pytest.fixture
def deep(market):
    market.quote("MM1", "1.00 x 1.20 (10)")
    market.quote("MM2", "0.95 x 1.25 (20)")
    market.quote("MM3", "0.90 x 1.20 (30)")
    market.order("C1", "buy 4 at 1.20")
    market.away("1.05 x 1.20 (7)")


def test_an_empty_book_has_a_snapshot_with_no_entries(feed):
    feed.send("V", request(CALL))
    feed.hears(f"35=W|262=V1|55=ABC|48={padded(CALL)}|22=8|268=0")


@pytest.mark.usefixtures("deep")
@pytest.mark.parametrize(
    ("view", "entries"),
    [
        ({}, ["0 10@1.00", "0 20@0.95", "0 30@0.90", "1 36@1.20", "1 20@1.25", "2 3@1.20"]),
        ({"depth": 1, "types": "01"}, ["0 10@1.00", "1 36@1.20"]),
        ({"depth": 2, "types": "0"}, ["0 10@1.00", "0 20@0.95"]),
        ({"depth": 5, "types": "1"}, ["1 36@1.20", "1 20@1.25"]),
        ({"types": "2"}, ["2 3@1.20"]),
        ({"depth": 1, "types": "01", "more": "546=2"}, ["0 7@1.05", "1 43@1.20"]),
        ({"depth": 0, "types": "01", "more": "546=2"}, ["0 7@1.05", "1 43@1.20"]),
    ],
)
def test_a_snapshot_shows_the_view_asked_for_best_first(feed, view, entries):
    feed.send("V", request(CALL, kind=0, **view))
    assert rows(*feed.hears(f"35=W|268={len(entries)}")) == entries


@pytest.mark.parametrize(
    "naming",
    [
        f"55={padded(CALL)}",
        f"55=ABC|48={padded(CALL)}|22=8",
        "55=ABC|541=20300118|202=50|201=1",
        "55=ABC|461=OCXXXX|541=20300118|202=50",
    ],
)
def test_a_series_may_be_named_in_any_way(feed, naming):
    feed.send("V", f"262=V1|263=0|264=0|267=1|269=0|146=1|{naming}")
    feed.hears(f"35=W|55=ABC|48={padded(CALL)}")


def test_a_class_gives_each_of_its_series_once(market, feed):
    feed.send("V", request(CALL, "ABC", OTHER_CLASS, OTHER_CLASS))
    listed = [each["series"] for each in market.driver.get("classes/ABC/series")]
    assert sorted(message[48] for message in feed.take()) == sorted(
        map(padded, [*listed, OTHER_CLASS])
    )
    market.order("C1", "buy 1 at 1.00")
    feed.hears("35=X|268=1")


def test_a_subscription_hears_only_of_its_series(market, feed):
    feed.send("V", request(CALL))
    market.order("C1", "buy 1 at 1.00", PUT)
    market.phase("halt", "XYZ")
    feed.hears("35=W")


def test_a_snapshot_alone_brings_no_updates_and_spends_no_id(market, feed):
    feed.send("V", request(CALL, kind=0))
    market.order("C1", "buy 1 at 1.00")
    feed.send("V", request(CALL, kind=0))
    feed.hears("35=W|268=0", "35=W|268=1")


def test_unsubscribing_stops_that_request_only_and_frees_its_id(market, feed):
    feed.send("V", request(CALL, name="A"))
    feed.send("V", request(CALL, name="B"))
    feed.send("V", request(CALL, name="A", kind=2))
    market.order("C1", "buy 1 at 1.00")
    feed.send("V", request(CALL, name="A"))
    feed.hears("35=W|262=A", "35=W|262=B", "35=X|262=B", "35=W|262=A|268=1")


def test_subscriptions_end_with_the_connection(market, feed):
    feed.send("V", request(CALL))
    feed.wire.drop()
    again = Subscriber(market.driver.venue.logon("FEED", feed=True))
    market.order("C1", "buy 1 at 1.00")
    again.send("V", request(CALL))
    again.hears("35=W|268=1")


@pytest.mark.parametrize(
    ("fields", "told"),
    [
        (request("NOPE"), "281=0|58=UNKNOWN_*"),
        (request(CALL, "ABC300118C00051000"), "281=0|58=UNKNOWN_SERIES: *"),
        (request(), "281=0|58=UNKNOWN_SERIES: *"),
        (request(CALL, depth=-1), "281=5|58=UNSUPPORTED: *"),
        (request(CALL, depth=1001), "281=5|58=UNSUPPORTED: *"),
        (request(CALL, more="265=2"), "281=6|58=UNSUPPORTED: *"),
        (request(CALL, more="266=N"), "281=7|58=UNSUPPORTED: *"),
        (request(CALL, types="59"), "281=8|58=UNSUPPORTED: *"),
        (request(CALL, types=""), "281=8|58=UNSUPPORTED: *"),
        (request(CALL, kind=2), "281=|58=UNKNOWN_REQUEST: *"),
    ],
)
def test_a_bad_request_is_refused_and_subscribes_to_nothing(market, feed, fields, told):
    feed.send("V", fields)
    market.order("C1", "buy 1 at 1.00")
    feed.hears(f"35=Y|262=V1|{told}")


def test_an_id_in_use_is_refused_and_the_first_request_goes_on(market, feed):
    feed.send("V", request(CALL))
    feed.send("V", request(PUT))
    market.order("C1", "buy 1 at 1.00")
    feed.hears("35=W", "35=Y|262=V1|281=1|58=DUPLICATE_REQUEST: *", "35=X|262=V1")


def test_a_participant_has_a_feed_session_beside_its_own_and_cannot_trade_on_it(market):
    market.quote("MM1", "1.00 x 1.20 (10)")
    feed = Subscriber(market.driver.venue.logon("MM1", feed=True))
    feed.send("D", order_fields("A", "buy", 1, "1.05", CALL))
    feed.send("V", request(CALL))
    feed.hears("35=j|34=2|372=D", "35=W|268=2")
    feed.wire.drop()
    assert market.book() == "1.00 (10) x 1.20 (10)"
