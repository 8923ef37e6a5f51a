"""Snapshots that take many turns, while the market moves."""

import random
import threading

import pytest

from tests.feed.subscription import Subscription
from tests.support.messages import market_data_request as request

STRIKES = 5_000
SETTINGS = f"""
[venue]
open_access = true
[[class]]
root = "A"
expirations = [2030-01-18]
strikes = {list(range(1, STRIKES + 1))}
"""
TRADED = [f"A300118C{strike:05d}000" for strike in (1, 2, STRIKES // 2, STRIKES)]


@pytest.fixture
def large(start_venue):
    return start_venue("--clock", "manual", settings=SETTINGS)


def trade_until(wire, done):
    chance = random.Random(1)
    for number in range(200_000):
        if done.is_set():
            return
        side, price = chance.choice(["buy", "sell"]), chance.choice(["1.10", "1.15", "1.20"])
        wire.order(f"o{number}", side, chance.randint(1, 9), price, chance.choice(TRADED))
        wire.drain()


def test_joining_a_moving_class_gives_every_snapshot_and_then_exact_updates(large):
    done = threading.Event()
    trader = threading.Thread(target=trade_until, args=(large.logon("TRADER"), done))
    trader.start()
    # The second joins the channel that the first has left running.
    subscribers = [(large.logon(name, feed=True), Subscription("V", "A")) for name in "12"]
    received = []
    try:
        for wire, subscription in subscribers:
            wire.send("V", subscription.request())
            received.append(wire.drain())
    finally:
        done.set()
        trader.join()

    for (wire, subscription), messages in zip(subscribers, received, strict=True):
        # What the snapshots' turns let happen comes after the last of them.
        assert [each[35] for each in messages[: 2 * STRIKES]] == ["W"] * 2 * STRIKES
        for message in messages + wire.drain():
            subscription.apply(message)
        for series in TRADED:
            expected = subscription.expected(large.api("GET", f"/api/books/{series}"))
            assert subscription.books[series] == expected


def test_leaving_in_the_middle_of_the_snapshots_harms_nobody(large):
    quitter = large.logon("QUITTER", feed=True)
    quitter.send("V", request("A"))
    quitter.expect("35=W")
    quitter.close()
    watcher = large.logon("QUITTER", feed=True)
    watcher.send("V", request(TRADED[0]))
    watcher.expect("35=W|268=0")
    large.api("POST", "/api/orders/C", series=TRADED[0], side="buy", quantity=1, price="1.00")
    assert [each.show(35, 268, 270) for each in watcher.drain()] == ["35=X|268=1|270=1.00"]
    assert "Traceback" not in large.log()


def test_one_session_cannot_multiply_the_cost_of_a_series(large):
    wire = large.logon("MANY", feed=True)
    for depth in range(1, 18):
        wire.send("V", request(TRADED[0], name=f"V{depth}", depth=depth))
    *taken, refused = wire.drain()
    assert [each[35] for each in taken] == ["W"] * 16
    assert refused.show(35, 281) == "35=Y|281=2"
    wire.send("V", request(TRADED[0], name="V1", kind=2))
    wire.send("V", request(TRADED[0], name="V17"))
    wire.expect("35=W|262=V17")


def test_a_session_watches_the_listed_series_at_most_four_times_over(large):
    wire = large.logon("GREEDY", feed=True)
    for number in range(4):
        wire.send("V", request("A", name=number))
    assert len(wire.drain()) == 4 * 2 * STRIKES
    wire.send("V", request(TRADED[0]))
    wire.expect("35=Y|281=2|58=LIMIT_EXCEEDED: *")
    wire.send("V", request("A", name=0, kind=2))
    wire.send("V", request(TRADED[0]))
    wire.expect("35=W")


def test_on_a_small_venue_a_session_may_still_watch_ten_thousand_series(start_venue):
    strikes = list(range(1, 501))
    venue = start_venue(settings=SETTINGS.rpartition("strikes")[0] + f"strikes = {strikes}")
    wire = venue.logon("GREEDY", feed=True)
    for number in range(10):
        wire.send("V", request("A", name=number))
    assert [each[35] for each in wire.drain()] == ["W"] * 10_000
    wire.send("V", request(TRADED[0]))
    wire.expect("35=Y|281=2|58=LIMIT_EXCEEDED: *")
