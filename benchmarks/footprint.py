"""Memory, and the time to start and to reset."""

import time
from statistics import median

from benchmarks.orders import orders_a_second
from benchmarks.servers import Venue, check, scratch, symbols
from strikeline_cli.load_generator.drive import flood
from strikeline_cli.load_generator.flows import Flow
from strikeline_cli.load_generator.templates import mark
from strikeline_protocol.fix44 import tags
from strikeline_protocol.fix44.values import (
    ExecType,
    QuoteStatus,
)

SERIES = 100
STEP = 100_000
MB = 1 << 20


def memory(_: int) -> None:
    with Venue(None) as venue:
        print(f"idle, the demo venue: {venue.resident_bytes() / MB:.0f} MB")
    with Venue(SERIES) as venue:
        flow, before = Flow(venue.peer(), symbols(SERIES)), venue.resident_bytes()
        _rest(flow, STEP)
        print(f"a resting order: {(venue.resident_bytes() - before) / STEP:.0f} bytes")
    for name, send in (("an order", orders_a_second), ("a quote", _quote)):
        with Venue(SERIES) as venue:
            flow, sizes = Flow(venue.peer(), symbols(SERIES)), []
            for _ in range(50):
                send(flow, STEP)
                sizes.append(venue.resident_bytes())
        print(
            f"over 5 million messages: {sizes[4] / MB:.0f} MB at half a million, "
            f"{sizes[-1] / MB:.0f} MB at the end, so "
            f"{(sizes[-1] - sizes[4]) / (45 * STEP):.0f} bytes {name}"
        )


def start(rounds: int) -> None:
    for name, series in (("the demo venue", None), ("100,000 series", 100_000)):
        seconds = []
        for _ in range(rounds):
            with Venue(series) as venue:
                seconds.append(venue.start_s)
        print(f"start, {name}: {median(seconds):.2f} s")
    for name, send in (("traded", orders_a_second), ("resting", _rest)):
        with scratch() as folder:
            with Venue(SERIES, folder=folder) as venue:
                flow = Flow(venue.peer(), symbols(SERIES))
                for _ in range(10):
                    send(flow, STEP)
            seconds = []
            for _ in range(rounds):
                with Venue(SERIES, folder=folder) as venue:
                    last = venue.api("GET", f"/api/orders/TRADER/{flow.last_id().decode()}")
                    check(last["order"]["order_id"] == str(10 * STEP), "the last order to be back")
                    seconds.append(venue.start_s)
            print(f"start, after a million orders {name} and a kill: {median(seconds):.2f} s")


def reset(rounds: int) -> None:
    with Venue(None) as venue:
        seconds = []
        for _ in range(10 * rounds):
            venue.peer()
            started = time.perf_counter()
            venue.api("POST", "/api/reset")
            seconds.append(time.perf_counter() - started)
    print(
        f"reset, the demo venue: median {1000 * median(seconds):.1f} ms, "
        f"worst {1000 * max(seconds):.1f} ms"
    )


def _rest(flow: Flow, count: int) -> None:
    flow.peer.restamp()
    choose = flow.random.choice
    orders = [flow.order(choose(flow.symbols), True, 10, 100 - n % 50) for n in range(count)]
    data = flood({flow.peer: orders})[flow.peer].data()
    check(data.count(mark(tags.EXEC_TYPE, ExecType.NEW)) == count, "every order to rest")


def _quote(flow: Flow, count: int) -> None:
    flow.peer.restamp()
    quotes = [flow.quote(flow.random.choice(flow.symbols), 100 - n % 9, 120) for n in range(count)]
    data = flood({flow.peer: quotes})[flow.peer].data()
    accepted = data.count(mark(tags.QUOTE_STATUS, QuoteStatus.ACCEPTED))
    check(accepted == count, "every quote to be accepted")
