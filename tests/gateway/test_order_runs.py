"""Orders that arrive together are handled in runs, and no client may be able to tell."""

import asyncio
import re
import time
from functools import partial
from random import Random

import pytest

from strikeline_config.resolved import load
from strikeline_server.app.server import Server
from strikeline_server.core.listener import Listener
from strikeline_server.fix.connection import Connection
from strikeline_server.fix.order_run import MAX_ORDERS
from tests.gateway.market import CALL, PUT, SETTINGS, session, terms
from tests.support.messages import cancel_fields
from tests.support.wire import Wire, check_messages

_NUMBERS_AND_WALL_TIMES = re.compile(rb"\x01(9|10|34|45|52)=[^\x01]*")


def traffic(seed):
    """Mostly orders, cancels and replaces, with one of everything that ends a run among them."""
    rng, messages = Random(seed), []
    for at in range(400):
        side, series = rng.choice(["buy", "sell"]), rng.choice([CALL, PUT])
        order = terms(f"N{at}", side, rng.randint(1, 9), f"1.{rng.randint(2, 6) * 5}", series)
        earlier = f"N{rng.randrange(at + 1)}"
        odd = [
            ("D", terms(earlier)),
            ("D", terms(f"N{at}", series="NO-SUCH-SERIES")),
            ("D", order.replace("|54=", "|54=Z|58=")),
            ("D", f"{order}|59=3"),
            ("D", f"{order}|44=1.00"),
            ("D", order, None, "97=Y"),
            ("H", f"11={earlier}|54=1"),
            ("q", f"11=M{at}|530=1|55={PUT}|60=20260105-15:00:00"),
            ("1", f"112=T{at}"),
        ]
        usual = [
            *[("D", order)] * 4,
            ("F", cancel_fields(f"C{at}", earlier, series, side)),
            ("G", f"41={earlier}|{order}"),
        ]
        is_odd = at > 2 * MAX_ORDERS and rng.random() < 0.2
        messages.append(rng.choice(odd if is_odd else usual))
    return messages


def answers(venue_pool, messages, at_once):
    venue = venue_pool.fresh(SETTINGS)
    customer, copy, got = venue.logon("CUST1"), venue.logon("COPY"), []
    for start in range(0, len(messages), at_once):
        some = messages[start : start + at_once]
        customer.socket.sendall(b"".join(customer.encode(*each) for each in some))
        got += customer.drain()
    got += copy.drain()
    assert session(venue, "CUST1")["next_in"] == customer.next_out
    venue.hang_up()
    return [_NUMBERS_AND_WALL_TIMES.sub(b"", each.raw) for each in got]


@pytest.mark.parametrize("seed", range(2))
def test_messages_sent_together_are_answered_as_if_sent_one_by_one(venue_pool, seed):
    messages = traffic(seed)
    together = answers(venue_pool, messages, len(messages))
    assert together == answers(venue_pool, messages, 1)
    kinds = {re.search(rb"35=(\w+)", each)[1] for each in together}
    assert kinds >= {b"8", b"9", b"3", b"r", b"0"}


def test_a_garbled_order_in_a_run_leaves_a_gap_behind_the_orders_before_it(customer):
    first, garbled, last = (customer.encode("D", terms(name)) for name in "ABC")
    customer.socket.sendall(first + garbled.replace(b"11=B", b"11=X") + last)
    customer.expect("150=0|11=A")
    customer.expect("35=2|7=3")
    customer.socket.sendall(garbled)
    check_messages(customer.drain(), "150=0|11=B", "150=0|11=C")


def test_market_data_does_not_overtake_the_fills_of_a_subscriber_that_trades(venue, customer):
    seller = venue.logon("CUST2")
    seller.send("D", terms("S", "sell", 10))
    seller.send("V", f"262=V|263=1|264=1|265=0|267=1|269=1|146=1|55={CALL}")
    seller.drain()
    customer.socket.sendall(b"".join(customer.encode("D", terms(n, quantity=1)) for n in "AB"))
    customer.drain()
    check_messages(seller.drain(), "35=8|151=9", "35=W|271=9", "35=8|151=8", "35=W|271=8")


async def test_what_a_run_has_no_time_for_is_read_again(tmp_path):
    """The venue runs in this process, where each order can be made to outlast a slice."""

    class Slow(Listener):
        def on_events(self, market, events):
            ends = time.time() + 0.005
            while time.time() < ends:
                pass
            batch.append(events[0].cl_ord_id)

        def before_journal(self, sessions):
            done.extend(batch)
            own = [row for row in sessions if row.name == "CUST1" and batch]
            kept.extend((row.next_in, len(done), len(batch)) for row in own)
            batch.clear()

    def send():
        wire.logon()
        wire.socket.sendall(b"".join(wire.encode("D", terms(name)) for name in "ABCDE"))
        return [wire.read() for _ in range(5)]

    batch, done, kept = [], [], []
    (tmp_path / "settings.toml").write_text(SETTINGS)
    server = Server(load(tmp_path / "settings.toml", [], False), None, True)
    server.start()
    listener = await asyncio.get_running_loop().create_server(
        partial(Connection, server.acceptor, False), "127.0.0.1", 0
    )
    wire = Wire(listener.sockets[0].getsockname()[1], "CUST1")
    server.sequencer.listeners.append(Slow())
    try:
        check_messages(await asyncio.to_thread(send), *[f"150=0|11={name}" for name in "ABCDE"])
    finally:
        server.sequencer.listeners.pop()
        wire.close()
        listener.close()
        await server.stop()
        server.close()
    # Each batch has one order, and counts in no message that a kill would then lose.
    assert kept == [(count + 2, count, 1) for count in range(1, 6)]
