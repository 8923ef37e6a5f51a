"""What publishing to NATS costs the venue."""

import time
from statistics import median

from benchmarks import servers
from benchmarks.orders import orders_a_second
from benchmarks.servers import Venue, check, symbols
from benchmarks.speed import SERIES, entries_a_second
from strikeline_cli.load_generator.flows import Flow

ORDERS = 60_000


def publishing(rounds: int) -> None:
    if servers.nats_server() is None:
        print("nats-server is not installed")
        return
    alone, matched, kept_up, messages, entries = [], [], [], [], []
    for _ in range(rounds):
        with Venue(SERIES) as venue:
            alone.append(orders_a_second(Flow(venue.peer(), symbols(SERIES)), ORDERS))
        with servers.broker() as url, Venue(SERIES, "--nats", url) as venue:
            before = _drain(venue)
            matched.append(orders_a_second(Flow(venue.peer(), symbols(SERIES)), ORDERS))
            # The checks of the replies take a while, so time what is left at its own rate.
            started, so_far = time.perf_counter(), venue.api("GET", "/healthz")["nats"]["published"]
            total = _drain(venue)
            messages.append((total - so_far) / (time.perf_counter() - started))
            check(total - before >= ORDERS * 5 // 2, "every trade and execution to be published")
            kept_up.append(1 / (1 / matched[-1] + (total - before) / ORDERS / messages[-1]))
            entries.append(entries_a_second(venue))
    print(f"orders, no NATS: {median(alone):,.0f} a second")
    print(f"orders in a burst, publishing behind: {median(matched):,.0f} a second")
    print(f"messages stored by JetStream while catching up: {median(messages):,.0f} a second")
    print(f"orders with publishing keeping up, from those two: {median(kept_up):,.0f} a second")
    print(f"quote entries, publishing: {median(entries):,.0f} a second")


def _drain(venue: Venue) -> int:
    """Waits until nothing is left to publish; gives how much has been."""
    for _ in range(6_000):
        status = venue.api("GET", "/healthz")["nats"]
        if status["connected"] and not status["backlog"]:
            return int(status["published"])
        time.sleep(0.02)
    raise SystemExit("benchmark failed: publishing did not finish")
