import re

from tests.feed.subscription import Subscription, request
from tests.rules.market import CALL, PENNY_ALL, PUT, padded


def test_the_top_changes_only_with_the_best_level(market):
    feed = market.watch(view="264=1")
    best = market.cust1.buy(5, "1.00")
    market.cust1.buy(7, "0.95")
    market.cust2.buy(2, "0.95")
    assert feed.news() == ["new bid 5@1.00"]
    market.cust1.cancel(best)
    market.cust2.buy(1, "0.95")
    assert feed.news() == ["delete bid 1.00", "new bid 9@0.95", "change bid 10@0.95"]


def test_a_level_pushed_out_of_the_depth_is_deleted_and_comes_back(market):
    market.cust1.sell(1, "1.25")
    market.cust1.sell(2, "1.30")
    feed = market.watch(view="264=2")
    better = market.cust1.sell(3, "1.20")
    assert feed.news() == ["delete offer 1.30", "new offer 3@1.20"]
    market.cust1.cancel(better, side=2)
    assert feed.news() == ["delete offer 1.20", "new offer 2@1.30"]


def test_a_requote_that_changes_nothing_sends_nothing(market):
    market.mm1.quote("1.00 x 1.20 (10)")
    feed = market.watch()
    market.mm1.quote("1.00 x 1.20 (10)")
    market.set_away("1.05 x 1.15 (10)")
    feed.hears_nothing()


def test_the_nbbo_adds_sizes_at_one_price_and_falls_back_to_home(market):
    market.mm1.quote("1.00 x 1.20 (10)")
    feed = market.watch(view="264=1|546=2")
    market.set_away("1.00 x 1.15 (7)")
    assert feed.news() == ["change bid 17@1.00", "delete offer 1.20", "new offer 7@1.15"]
    market.cust1.buy(7, "1.15")
    market.advance(1000)
    assert feed.news() == ["35=R|54=1|38=7|44=1.15", "delete offer 1.15", "new offer 10@1.20"]


def test_a_trade_has_the_fills_match_id_and_the_market_time(market, feed):
    market.mm1.quote("1.00 x 1.20 (10)")
    feed.send("V", request("XYZ", types="2"))
    feed.take()
    market.advance(1234)
    market.cust1.buy(4, "1.20")
    match_id = market.cust1.take()[-1][527]
    feed.hears(
        f"35=X|262=V1|268=1|279=0|269=2|278={match_id}|55=XYZ|48={padded(CALL)}|22=8"
        "|270=1.20|271=4|272=20260105|273=15:00:01.234|277=|58="
    )


def test_opening_trades_and_qccs_are_marked(market):
    market.mm1.quote("1.00 x 1.20 (10)")
    market.tell("halt")
    market.cust1.buy(3, "1.20")
    feed = market.watch()
    market.tell("open")
    market.cust1.buy(2, "1.20")
    market.firm.cross(1000, "1.10")
    trades = [
        (entry[271], entry.get(277), entry.get(58))
        for message in feed.take()
        for entry in message.entries(279)
        if entry[269] == "2"
    ]
    assert trades == [("3", "R", None), ("2", None, None), ("1000", None, "QCC")]


def test_exposures_and_statuses_come_once_however_many_requests_cover_them(market, feed):
    feed.send("V", request(CALL, name="A", types="2"))
    feed.send("V", request("XYZ", name="B", types="2"))
    feed.take()
    _, exposure = market.expose()
    feed.hears(f"35=R|131={exposure}|146=1|48={padded(CALL)}|54=1|38=50|44=1.20")
    market.tell("halt")
    told = feed.hears(*["35=f|326=2|55=XYZ|22=8"] * 8)
    assert len({message[48] for message in told}) == 8


def test_every_status_of_the_day(market):
    market.mm1.quote("1.00 x 1.20 (10)")
    feed = market.watch()
    market.tell("preopen")
    market.set_away("1.05 x 1.00 (10)")
    market.tell("open")
    buy = market.cust1.buy(50)
    market.set_away("- x - (0)")
    market.cust1.sell(100)
    market.cust1.cancel(buy)
    market.advance(3000)
    market.tell("halt")
    market.tell("close")
    statuses = [line.split("|")[0][4:] for line in feed.statuses()]
    assert statuses == ["21", "22", "1", "7", "8", "8", "8", "8", "17", "2", "18"]


def test_a_late_subscriber_learns_of_a_series_that_is_not_open(market, feed):
    market.mm1.quote("1.00 x 1.20 (10)")
    market.tell("halt")
    market.cust1.buy(50)
    market.tell("open")
    feed.send("V", request(CALL, PUT))
    feed.hears(
        "35=W|268=2",
        "35=W|268=0",
        f"35=f|48={padded(CALL)}|326=7|330=50|331=10|332=1.30|333=0.90",
        f"35=f|48={padded(PUT)}|326=22",
    )


def test_the_feed_never_names_a_participant_or_its_ids(market, feed):
    feed.send("V", request("XYZ", name="A"))
    feed.send("V", request("XYZ", name="B", depth=1, more="546=2"))
    _, exposure = market.expose()
    market.mm2.respond(exposure, "- x 1.15 (10)")
    market.advance(1000)
    market.firm.cross(1000, "1.10")
    market.fixed.quote("1.05 x 1.15 (10)")
    market.cust2.sell(10, "1.05")
    market.tell("close")
    feed.send("V", request("XYZ", name="C", kind=0))

    messages = feed.take()
    assert {message[35] for message in messages} == {"W", "X", "R", "f"}
    private = re.compile(r"MM\d|CUST\d|FIRM|FIXED|=[OQX]\d|\|(1|11|37|117|448|528)=")
    assert [message for message in messages if private.search(repr(message))] == []


def test_a_change_too_large_for_one_message_arrives_whole(market, feed):
    for cents in range(1, 1201):
        market.cust1.wire.order(f"B{cents}", "buy", 1, f"{cents / 100:.2f}", PENNY_ALL)
    market.cust1.take()
    subscription = Subscription("V1", PENNY_ALL)
    feed.send("V", subscription.request())
    subscription.apply(*feed.take())
    assert len(subscription.books[PENNY_ALL]["0"]) == 1200

    market.firm.sell(1199, "0.01", series=PENNY_ALL)
    updates = feed.take()
    for message in updates:
        subscription.apply(message)
    assert max(int(message[268]) for message in updates) <= 1000
    assert subscription.books[PENNY_ALL] == {"0": {"0.01": 1}, "1": {}}
    assert len(subscription.trades) == 1199
