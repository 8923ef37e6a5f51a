"""Throughput and latency, beside ordermatch."""

from contextlib import ExitStack
from statistics import median

from benchmarks import servers
from benchmarks.orders import check_replies, limit_orders, orders_a_second
from benchmarks.servers import Venue, check, symbols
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
ORDERMATCH_ORDERS = 40_000
MASS_QUOTES = 5_000
LATENCY_RATE = 2_000


def throughput(rounds: int) -> None:
    orders: list[float] = []
    entries: list[float] = []
    theirs: list[float] = []
    for _ in range(rounds):
        with Venue(SERIES) as venue:
            orders.append(orders_a_second(Flow(venue.peer(), symbols(SERIES)), ORDERS))
        if servers.has_ordermatch():
            with servers.ordermatch() as peer:
                theirs.append(orders_a_second(Flow(peer, symbols(SERIES)), ORDERMATCH_ORDERS))
        with Venue(SERIES) as venue:
            entries.append(entries_a_second(venue))
    if not theirs:
        print("ordermatch is not installed, so there are no ratios")
    for name, rates in (
        ("ordermatch orders", theirs),
        ("orders", orders),
        ("quote entries", entries),
    ):
        if rates:
            ratio = f", {median(rates) / median(theirs):.1f} x ordermatch" if theirs else ""
            print(
                f"{name}: {median(rates):,.0f} a second "
                f"({min(rates):,.0f} to {max(rates):,.0f}){ratio}"
            )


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
