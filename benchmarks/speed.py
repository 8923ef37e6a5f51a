"""Throughput and latency, beside ordermatch."""

import shutil
from collections import defaultdict
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager
from statistics import median

from benchmarks import servers
from benchmarks.orders import check_replies, limit_orders, orders_a_second
from benchmarks.servers import Venue, check, symbols
from benchmarks.traffic import broker_a_second, mixed_a_second, mixed_orders, published_a_second
from strikeline_cli.load_generator.drive import flood, new_histogram, pace
from strikeline_cli.load_generator.flows import MASS_QUOTE_ENTRIES, Flow
from strikeline_cli.load_generator.templates import mark
from strikeline_protocol.fix44 import tags
from strikeline_protocol.fix44.values import (
    MDUpdateAction,
    QuoteStatus,
)

SERIES = 100
ORDERS = 200_000
ORDERMATCH_ORDERS = 20_000
NATS_ORDERS = 60_000
MASS_QUOTES = 5_000
LATENCY_RATE = 2_000


def entries_a_second(venue: Venue) -> float:
    """Each entry moves both its prices, so the subscriber gets four updates for it."""
    subscriber, flow = venue.subscriber("WATCHER"), Flow(venue.peer("MAKER"), symbols(SERIES))
    chain = flow.symbols[:MASS_QUOTE_ENTRIES]
    messages = [flow.mass_quote(chain, 100 + n % 7, 120 + n % 7) for n in range(MASS_QUOTES)]
    replies = flood({flow.peer: messages}, [subscriber])
    answers, count = replies[flow.peer].data(), MASS_QUOTES * len(chain)
    accepted = answers.count(mark(tags.QUOTE_STATUS, QuoteStatus.ACCEPTED))
    sides = replies[subscriber].data().count(mark(tags.MD_UPDATE_ACTION, MDUpdateAction.NEW))
    check(accepted == MASS_QUOTES, "every mass quote to be accepted")
    check(mark(tags.QUOTE_ENTRY_REJECT_REASON) not in answers, "every entry to be accepted")
    check(sides == 2 * count, "every side on the feed")
    return count / replies[subscriber].seconds()


# Each gives a rate.
FLOWS: dict[str, Callable[[Venue], float]] = {
    "plain": lambda venue: orders_a_second(Flow(venue.peer(), symbols(SERIES)), ORDERS),
    "mixed": lambda venue: mixed_a_second(venue.peer(), ORDERS),
    "broker": lambda venue: broker_a_second(venue, SERIES, ORDERS // 2),
    "nats": lambda venue: published_a_second(venue, NATS_ORDERS)[0],
    "quotes": entries_a_second,
}


@contextmanager
def venue_for(flow: str) -> Iterator[Venue]:
    with ExitStack() as stack:
        nats = ["--nats", stack.enter_context(servers.broker())] if flow == "nats" else []
        yield stack.enter_context(Venue(SERIES, *nats, copied=flow == "broker"))


def throughput(rounds: int) -> None:
    """Every server and flow has a turn in each round, so that each meets the same machine."""
    rates: dict[str, list[float]] = defaultdict(list)
    for _ in range(rounds):
        if servers.has_ordermatch():
            with servers.ordermatch() as peer:
                plain = Flow(peer, symbols(SERIES))
                rates["ordermatch, plain"].append(orders_a_second(plain, ORDERMATCH_ORDERS))
            with servers.ordermatch() as peer:
                rates["ordermatch, mixed"].append(mixed_a_second(peer, ORDERMATCH_ORDERS))
        for name, measure in FLOWS.items():
            if name != "nats" or servers.nats_server():
                with venue_for(name) as venue:
                    rates[name].append(measure(venue))
        if shutil.which("cc"):
            rates["the limit"].append(_floor_a_second())
    if not servers.has_ordermatch():
        print("ordermatch is not installed, so there are no ratios")
    for name, found in rates.items():
        line = f"{name}: {median(found):,.0f} a second ({min(found):,.0f} to {max(found):,.0f})"
        if servers.has_ordermatch() and not name.startswith("ordermatch"):
            rival = "mixed" if name in ("mixed", "nats", "the limit") else "plain"
            ratio = median(found) / median(rates[f"ordermatch, {rival}"])
            line += f", {ratio:.1f} x ordermatch's {rival}"
        print(line)


def _floor_a_second() -> float:
    with servers.floor() as peer:
        replies = flood({peer: mixed_orders(Flow(peer, symbols(1)), ORDERS)})[peer]
    check(replies.data().count(mark(tags.CL_ORD_ID)) == 2 * ORDERS, "two answers an order")
    return ORDERS / replies.seconds()


def latency(rounds: int) -> None:
    """The servers take turns of half a second, so that each meets the same machine."""
    with ExitStack() as stack:
        peers = {
            "strikeline": stack.enter_context(Venue(SERIES)).peer(),
            "uvloop echo": stack.enter_context(servers.echo()),
        }
        if servers.has_ordermatch():
            peers["ordermatch"] = stack.enter_context(servers.ordermatch())
        flows = {name: Flow(peer, symbols(SERIES)) for name, peer in peers.items()}
        latencies = {name: new_histogram() for name in peers}
        for turn in range(4 * rounds + 1):
            for name, flow in flows.items():
                first, messages = flow.count, limit_orders(flow, LATENCY_RATE // 2)
                histogram = latencies[name] if turn else new_histogram()  # the first warms up
                replies = pace(
                    flow.peer,
                    messages,
                    rate=LATENCY_RATE,
                    prefix=flow.prefix,
                    first=first,
                    latencies=histogram,
                )
                data = replies.data() + flood({flow.peer: []})[flow.peer].data()
                if name != "uvloop echo":
                    check_replies(data, len(messages))
    for name, histogram in latencies.items():
        middle, tail = (histogram.get_value_at_percentile(p) for p in (50, 99))
        print(f"{name}: median {middle} µs, 99th percentile {tail} µs")
