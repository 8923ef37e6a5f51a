"""Complex orders: how fast they trade, and what resting ones cost a mass quote."""

from itertools import combinations, islice
from statistics import median

from benchmarks.servers import Venue, check, symbols
from strikeline_cli.load_generator.drive import flood
from strikeline_cli.load_generator.flows import MASS_QUOTE_ENTRIES, Flow
from strikeline_cli.load_generator.run import REFUSAL_MARKS
from strikeline_cli.load_generator.templates import mark
from strikeline_protocol.fix44 import tags
from strikeline_protocol.fix44.values import MultiLegReportingType, QuoteStatus

SERIES = 400
SPREADS = 20_000
MASS_QUOTES = 300
STRATEGIES = (1_000, 10_000)
_LEG_FILL = mark(tags.MULTI_LEG_REPORTING_TYPE, MultiLegReportingType.INDIVIDUAL_LEG)


def spreads(rounds: int) -> None:
    for name, legging in (("with each other", False), ("with their legs", True)):
        rates = [_spreads_a_second(legging) for _ in range(rounds)]
        print(f"two-leg spreads trading {name}: {median(rates):,.0f} a second")
    quoted, others = symbols(SERIES)[:MASS_QUOTE_ENTRIES], symbols(SERIES)[MASS_QUOTE_ENTRIES:]
    print(f"a mass quote of {len(quoted)} series, no strategies: {_cost([], rounds):,.0f} µs")
    for count in STRATEGIES:
        apart = list(islice(combinations(others, 2), count))
        touching = [(quoted[n % len(quoted)], others[n // len(quoted)]) for n in range(count)]
        print(
            f"with {count:,} strategies in its class: {_cost(apart, rounds):,.0f} µs if none is on "
            f"those series, {_cost(touching, rounds):,.0f} µs if all are"
        )


def _spreads_a_second(legging: bool) -> float:
    with Venue(SERIES) as venue:
        flow = Flow(venue.peer(), symbols(MASS_QUOTE_ENTRIES))
        depth = [
            (s, buy, 900_000, 100 if buy else 120) for s in flow.symbols for buy in (True, False)
        ]
        flood({flow.peer: [flow.order(*terms) for terms in depth]})
        messages: list[bytes] = []
        for _ in range(SPREADS // 2):
            bought, sold = flow.random.sample(flow.symbols, 2)
            limit = 20 if legging else 3
            messages.append(flow.spread(bought, sold, 5, limit))
            messages.append(flow.spread(sold, bought, 5, limit if legging else -limit))
        replies = flood({flow.peer: messages})[flow.peer]
    check(replies.data().count(_LEG_FILL) == 2 * SPREADS, "a fill in each leg of every spread")
    return SPREADS / replies.seconds()


def _cost(strategies: list[tuple[bytes, bytes]], rounds: int) -> float:
    """Of a mass quote that moves every price, and lets no resting spread trade."""
    with Venue(SERIES) as venue:
        trader, maker = Flow(venue.peer(), []), Flow(venue.peer("MAKER"), symbols(SERIES))
        flood({maker.peer: [maker.mass_quote(maker.symbols, 100, 120)]})
        rested = flood({trader.peer: [trader.spread(*legs, 1, -50) for legs in strategies]})
        check(not any(each in rested[trader.peer].data() for each in REFUSAL_MARKS), "all to rest")
        costs, chain = [], maker.symbols[:MASS_QUOTE_ENTRIES]
        for _ in range(rounds):
            quotes = [maker.mass_quote(chain, 100 + n % 7, 120 + n % 7) for n in range(MASS_QUOTES)]
            replies = flood({maker.peer: quotes})[maker.peer]
            accepted = replies.data().count(mark(tags.QUOTE_STATUS, QuoteStatus.ACCEPTED))
            check(accepted == MASS_QUOTES, "every mass quote to be accepted")
            costs.append(replies.seconds() / MASS_QUOTES * 1e6)
        return median(costs)
