import re

from tests.feed.subscription import Subscriber, Subscription
from tests.rules.scenes import exposed
from tests.rules.settings import CALL, PUT
from tests.support.messages import market_data_request as request
from tests.support.messages import padded


def test_the_top_changes_only_with_the_best_level(market, feed):
    feed.watch(CALL, depth=1)
    market.order("C1", "buy 5 at 1.00")
    market.order("C1", "buy 7 at 0.95")
    market.order("C2", "buy 2 at 0.95")
    assert feed.news() == ["new bid 1.00 (5)"]
    market.cancel("C1")
    market.order("C2", "buy 1 at 0.95")
    assert feed.news() == ["delete bid 1.00", "new bid 0.95 (9)", "change bid 0.95 (10)"]


def test_a_level_pushed_out_of_the_depth_is_deleted_and_comes_back(market, feed):
    market.order("C1", "sell 1 at 1.25")
    market.order("C1", "sell 2 at 1.30")
    feed.watch(CALL, depth=2)
    market.order("C1", "sell 3 at 1.20")
    assert feed.news() == ["delete offer 1.30", "new offer 1.20 (3)"]
    market.cancel("C1.3")
    assert feed.news() == ["delete offer 1.20", "new offer 1.30 (2)"]


def test_a_requote_that_changes_nothing_sends_nothing(market, feed):
    market.quote("MM1", "1.00 x 1.20 (10)")
    feed.watch(CALL)
    market.quote("MM1", "1.00 x 1.20 (10)")
    market.away("1.05 x 1.15 (10)")
    feed.hears()


def test_the_nbbo_adds_sizes_at_one_price_and_falls_back_to_home(market, feed):
    market.quote("MM1", "1.00 x 1.20 (10)")
    feed.watch(CALL, depth=1, more="546=2")
    market.away("1.00 x 1.15 (7)")
    assert feed.news() == ["change bid 1.00 (17)", "delete offer 1.20", "new offer 1.15 (7)"]
    market.order("C1", "buy 7 at 1.15")
    market.wait(1000)
    assert feed.news() == ["35=R|54=1|38=7|44=1.15", "delete offer 1.15", "new offer 1.20 (10)"]


def test_home_leaves_the_nbbo_at_a_halt_and_returns_at_the_open(market, feed):
    market.quote("MM1", "1.00 x 1.20 (10)")
    market.away("1.00 x 1.25 (7)")
    feed.watch(CALL, depth=1, more="546=2")
    market.phase("halt")
    assert feed.news() == [
        "326=2",
        "change bid 1.00 (7)",
        "delete offer 1.20",
        "new offer 1.25 (7)",
    ]
    market.order("C1", "buy 5 at 1.05")
    feed.hears()
    market.phase("open")
    assert feed.news() == [
        *("326=22", "326=17"),
        *("delete bid 1.00", "new bid 1.05 (5)", "delete offer 1.25", "new offer 1.20 (10)"),
    ]


def test_a_series_that_opens_on_a_late_quote_joins_the_nbbo(market, feed):
    market.phase("preopen")
    market.order("C1", "buy 5 at 1.05")
    feed.watch(CALL, depth=1, more="546=2")
    market.phase("open")
    assert feed.news() == ["326=22"]
    market.quote("MM1", "1.00 x 1.20 (10)")
    assert feed.news() == ["326=17", "new bid 1.05 (5)", "new offer 1.20 (10)"]
    market.phase("close")
    assert feed.news() == ["326=18", "delete bid 1.05", "delete offer 1.20"]


def test_a_trade_has_the_fills_match_id_and_the_market_time(market, feed):
    market.quote("MM1", "1.00 x 1.20 (10)")
    feed.send("V", request("ABC", types="2"))
    feed.take()
    market.wait(1234)
    market.order("C1", "buy 4 at 1.20")
    match_id = market.driver.received["C1"][-1][527]
    feed.hears(
        f"35=X|262=V1|268=1|279=0|269=2|278={match_id}|55=ABC|48={padded(CALL)}|22=8"
        "|270=1.20|271=4|272=20260105|273=15:00:01.234|277=|58="
    )


def test_opening_trades_and_qccs_are_marked(market, feed):
    market.quote("MM1", "1.00 x 1.20 (10)")
    market.phase("halt")
    market.order("C1", "buy 3 at 1.20")
    feed.watch(CALL)
    market.phase("open")
    market.order("C1", "buy 2 at 1.20")
    market.cross(1000, "1.10")
    trades = [
        (entry[271], entry.get(277), entry.get(58))
        for message in feed.take()
        for entry in message.entries(279)
        if entry[269] == "2"
    ]
    assert trades == [("3", "R", None), ("2", None, None), ("1000", None, "QCC")]


def test_exposures_and_statuses_come_once_however_many_requests_cover_them(market, feed):
    feed.send("V", request(CALL, name="A", types="2"))
    feed.send("V", request("ABC", name="B", types="2"))
    feed.take()
    exposed(market)
    feed.hears(f"35=R|131=1|146=1|48={padded(CALL)}|54=1|38=50|44=1.20")
    market.phase("halt")
    told = feed.hears(*["35=f|326=2|55=ABC|22=8"] * 16)
    assert len({message[48] for message in told}) == 16


def test_every_status_of_the_day(market, feed):
    market.quote("MM1", "1.00 x 1.20 (10)")
    feed.watch(CALL)
    market.phase("preopen")
    market.away("1.05 x 1.00 (10)")
    market.phase("open")
    market.order("C1", "buy 50 at market")
    market.away("- x -")
    market.order("C1", "sell 100 at market")
    market.cancel("C1")
    market.wait(3000)
    market.phase("halt")
    market.phase("close")
    statuses = [line.split("|")[0][4:] for line in feed.news() if line.startswith("326")]
    assert statuses == ["21", "22", "1", "7", "8", "8", "8", "8", "17", "2", "18"]


def test_a_late_subscriber_learns_of_a_series_that_is_not_open(market, feed):
    market.quote("MM1", "1.00 x 1.20 (10)")
    market.phase("halt")
    market.order("C1", "buy 50 at market")
    market.phase("open")
    feed.send("V", request(CALL, PUT))
    feed.hears(
        "35=W|268=2",
        "35=W|268=0",
        f"35=f|48={padded(CALL)}|326=7|330=50|331=10|332=1.30|333=0.90",
        f"35=f|48={padded(PUT)}|326=22",
    )


def test_the_feed_never_names_a_participant_or_its_ids(market, feed):
    feed.send("V", request("ABC", name="A"))
    feed.send("V", request("ABC", name="B", depth=1, more="546=2"))
    exposed(market)
    market.respond("MM2", "- x 1.15 (10)")
    market.wait(1000)
    market.cross(1000, "1.10")
    market.quote("MM1", "1.05 x 1.15 (10)", risk={"percentage": 100})
    market.order("C2", "sell 10 at 1.05")
    market.phase("close")
    feed.send("V", request("ABC", name="C", kind=0))

    messages = feed.take()
    assert {message[35] for message in messages} == {"W", "X", "R", "f"}
    private = re.compile(r"\b(MM|C|F|Q)\d|\|(1|11|37|117|448|528|548)=")
    assert [message for message in messages if private.search(repr(message))] == []


def test_a_change_too_large_for_one_message_arrives_whole(market):
    market.configure(increments="penny-all")
    customer = market.driver.connect("C1")
    for cents in range(1, 1201):
        customer.order(f"B{cents}", "buy", 1, f"{cents / 100:.2f}", CALL)
    customer.drain()
    feed = Subscriber(market.driver.venue.logon("FEED", feed=True))
    subscription = Subscription("V1", CALL)
    feed.send("V", subscription.request())
    subscription.apply(*feed.take())
    assert len(subscription.books[CALL]["0"]) == 1200

    customer.order("S", "sell", 1199, "0.01", CALL)
    customer.drain()
    updates = feed.take()
    for message in updates:
        subscription.apply(message)
    assert max(int(message[268]) for message in updates) <= 1000
    assert subscription.books[CALL] == {"0": {"0.01": 1}, "1": {}}
    assert len(subscription.trades) == 1199
