"""Work that once grew badly, and each newer feature: its cost, and how long a bystander waits.

Each is measured at one size and at ten times it.
"""

import multiprocessing
import time
from collections.abc import Callable
from ctypes import c_double
from functools import partial
from itertools import combinations, islice

from benchmarks.servers import Venue, check, symbols
from strikeline_cli.load_generator.drive import flood
from strikeline_cli.load_generator.flows import Flow
from strikeline_cli.load_generator.peer import Peer
from strikeline_cli.load_generator.run import REFUSAL_MARKS
from strikeline_cli.load_generator.templates import fields, mark
from strikeline_protocol.core.values import SessionMsgType
from strikeline_protocol.fix44 import tags
from strikeline_protocol.fix44.values import ExecType, MsgType, OrderCapacity, OrdType, Side

SERIES = 200
SYMBOL = symbols(1)[0]
_PROBES = 1_000
_FIRM = fields({tags.ORDER_CAPACITY: OrderCapacity.PRINCIPAL})
# It prepares a market of that size, and gives what is to be timed.
Case = Callable[[Venue, Flow, int], Callable[[], object]]


def _send(flow: Flow, messages: list[bytes], wanted: bytes = ExecType.NEW, count: int = 0) -> None:
    answers = flood({flow.peer: messages})[flow.peer].data()
    check(not any(each in answers for each in REFUSAL_MARKS), "nothing to be refused")
    check(answers.count(mark(tags.EXEC_TYPE, wanted)) >= (count or len(messages)), "every report")


def _bids(flow: Flow, count: int, levels: int = 50, more: bytes = b"") -> list[bytes]:
    return [flow.order(SYMBOL, True, 10, 100 + n % levels, more) for n in range(count)]


def _exposures(venue: Venue, flow: Flow, size: int) -> Callable[[], object]:
    venue.api("PUT", f"/api/away/AWAY/{SYMBOL.decode()}", ask="1.00", ask_size=1_000_000)
    return partial(_send, flow, _bids(flow, size, 10))


def _mass_cancel(venue: Venue, flow: Flow, size: int) -> Callable[[], object]:
    _send(flow, _bids(flow, size))
    return lambda: _send(flow, [flow.mass_cancel(SYMBOL)], ExecType.CANCELED, size)


def _close(venue: Venue, flow: Flow, size: int) -> Callable[[], object]:
    _send(flow, _bids(flow, size))
    flow.peer.log_out()
    return partial(venue.api, "POST", "/api/classes/XYZ/close")


def _imbalance(venue: Venue, flow: Flow, size: int) -> Callable[[], object]:
    venue.api("POST", "/api/classes/XYZ/halt")
    _send(flow, _bids(flow, size, size))
    sides = {"bid": "1.00", "bid_size": 1, "ask": "1.10", "ask_size": 1}
    venue.api("POST", "/api/quotes/MM", series=SYMBOL.decode(), **sides)
    venue.api("POST", "/api/classes/XYZ/open")
    check(venue.api("GET", f"/api/books/{SYMBOL.decode()}")["status"] == "imbalance", "imbalance")
    return partial(_send, flow, _bids(flow, _PROBES))


def _depths(venue: Venue, flow: Flow, size: int) -> Callable[[], object]:
    _send(flow, _bids(flow, size, size))
    venue.subscriber("WATCHER", range(size - 15, size + 1))
    return partial(_send, flow, _bids(flow, _PROBES))


def _stops(venue: Venue, flow: Flow, size: int) -> Callable[[], object]:
    body = fields({tags.SYMBOL: SYMBOL, tags.SIDE: Side.BUY, tags.ORDER_QTY: 1, tags.PRICE: "1.00"})
    stop = fields({tags.ORD_TYPE: OrdType.STOP_LIMIT, tags.STOP_PX: "2.00"})
    body += fields({tags.TRANSACT_TIME: flow.peer.stamp}) + stop
    names = [fields({tags.CL_ORD_ID: number}) for number in range(size)]
    _send(flow, [flow.peer.encode(MsgType.NEW_ORDER_SINGLE, name + body) for name in names])
    trade = [flow.order(SYMBOL, buy, 1, 200) for buy in (False, True)]
    return partial(_send, flow, trade, ExecType.RESTATED, size)


def _reserves(venue: Venue, flow: Flow, size: int) -> Callable[[], object]:
    _send(flow, _bids(flow, size, 1, _FIRM + fields({tags.MAX_FLOOR: 1})))
    return partial(_send, flow, [flow.order(SYMBOL, False, 1, 100) for _ in range(_PROBES)])


def _good_till(venue: Venue, flow: Flow, size: int) -> Callable[[], object]:
    _send(flow, _bids(flow, size, 50, fields({tags.EXPIRE_TIME: "20260105-15:00:01"})))
    flow.peer.log_out()
    return partial(venue.api, "POST", "/api/clock/advance", ms=1_000)


def _spreads(venue: Venue, flow: Flow, size: int) -> Callable[[], object]:
    pairs = islice(combinations(symbols(SERIES), 2), size)
    return partial(_send, flow, [flow.spread(*legs, 1, -50) for legs in pairs])


def _bust(venue: Venue, flow: Flow, size: int) -> Callable[[], object]:
    _send(flow, [flow.order(SYMBOL, n % 2 == 0, 1, 100) for n in range(2 * size)])
    return partial(venue.api, "POST", f"/api/trades/{size}/bust")


def _listing(venue: Venue, flow: Flow, size: int) -> Callable[[], object]:
    terms = {"expirations": ["2030-01-18"], "strikes": list(range(1, size // 2 + 1))}
    return partial(venue.api, "POST", "/api/classes", root="NEW", **terms)


CASES: list[tuple[str, int, Case]] = [
    ("start {:,} exposures in one series", 2_000, _exposures),
    ("mass cancel {:,} orders", 30_000, _mass_cancel),
    ("close with {:,} orders", 30_000, _close),
    ("expire {:,} orders at one time", 10_000, _good_till),
    ("1,000 orders in an imbalance of {:,} levels", 500, _imbalance),
    ("1,000 orders under 16 subscriptions about {:,} deep", 100, _depths),
    ("one trade elects {:,} stops", 1_000, _stops),
    ("1,000 one-lots against {:,} reserve orders", 10_000, _reserves),
    ("rest spreads in {:,} strategies", 1_000, _spreads),
    ("bust the last of a series' {:,} trades", 5_000, _bust),
    ("list {:,} series", 2_000, _listing),
]


def stalls(rounds: int) -> None:
    for name, small, case in CASES:
        for size in (small, 10 * small):
            with Venue(SERIES, "--clock", "manual") as venue:
                work = case(venue, Flow(venue.peer(), symbols(SERIES)), size)
                seconds, waited = _beside_a_bystander(venue.peer("BYSTANDER"), work)
            print(
                f"{name.format(size)}: {seconds * 1e3:,.0f} ms, longest wait {waited * 1e3:,.0f} ms"
            )


def _beside_a_bystander(bystander: Peer, work: Callable[[], object]) -> tuple[float, float]:
    context = multiprocessing.get_context("fork")
    longest, asking, done = context.RawValue(c_double), context.Event(), context.Event()

    def keep_asking() -> None:
        bystander.ask(SessionMsgType.HEARTBEAT, b"")
        asking.set()
        while not done.wait(0.002):
            asked = time.perf_counter()
            bystander.ask(SessionMsgType.HEARTBEAT, b"")
            longest.value = max(longest.value, time.perf_counter() - asked)

    process = context.Process(target=keep_asking, daemon=True)
    process.start()
    check(asking.wait(10), "the bystander to be answered")
    started = time.perf_counter()
    work()
    seconds = time.perf_counter() - started
    done.set()
    process.join()
    return seconds, longest.value
