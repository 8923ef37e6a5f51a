"""Many subscribers and many sessions, and whether any is starved."""

from bisect import bisect_left
from statistics import median

from benchmarks.orders import check_replies, limit_orders
from benchmarks.servers import Venue, check, symbols
from strikeline_cli.load_generator.drive import Replies, flood
from strikeline_cli.load_generator.flows import Flow
from strikeline_cli.load_generator.templates import mark
from strikeline_protocol.fix44 import tags
from strikeline_protocol.fix44.values import (
    MDEntryType,
)

SERIES = 100
SESSIONS = 200


def subscribers(rounds: int) -> None:
    for count in (1, 10, 100):
        orders = 100_000 if count < 100 else 20_000
        rates, spreads = [], []
        for _ in range(rounds):
            with Venue(SERIES) as venue:
                watchers = [venue.subscriber(f"WATCHER{n}") for n in range(count)]
                flow = Flow(venue.peer(), symbols(SERIES))
                replies = flood({flow.peer: limit_orders(flow, orders)}, watchers)
            check_replies(replies[flow.peer].data(), orders)
            for watcher in watchers:
                trades = replies[watcher].data().count(mark(tags.MD_ENTRY_TYPE, MDEntryType.TRADE))
                check(trades == orders // 2, "every subscriber to see every trade")
            rates.append(orders / max(each.seconds() for each in replies.values()))
            spreads.append(_least_share([replies[watcher] for watcher in watchers]))
        print(
            f"{count} subscribers: {median(rates):,.0f} orders a second; halfway, the one furthest "
            f"behind had {min(spreads):.0%} of the average"
        )


def sessions(rounds: int) -> None:
    each, rates, spreads = 4_000, [], []
    for _ in range(rounds):
        with Venue(SESSIONS) as venue:
            flows = [Flow(venue.peer(f"T{n}"), [s]) for n, s in enumerate(symbols(SESSIONS))]
            replies = list(flood({flow.peer: limit_orders(flow, each) for flow in flows}).values())
        for got in replies:
            check_replies(got.data(), each)
        rates.append(SESSIONS * each / max(got.seconds() for got in replies))
        spreads.append(_least_share(replies))
    print(
        f"{SESSIONS} sessions: {median(rates):,.0f} orders a second; halfway, the one furthest "
        f"behind had {min(spreads):.0%} of the average"
    )


def _least_share(replies: list[Replies]) -> float:
    halfway = max(each.seconds() for each in replies) / 2
    had = [sum(map(len, each.chunks[: bisect_left(each.times, halfway)])) for each in replies]
    return min(had) * len(had) / sum(had)
