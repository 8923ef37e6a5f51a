"""Two flows that are harder than `orders.py`'s, and nearer to what a venue is really sent."""

import time
from collections import deque
from random import Random

from benchmarks.servers import Venue, check, symbols
from strikeline_cli.load_generator.drive import flood
from strikeline_cli.load_generator.flows import Flow
from strikeline_cli.load_generator.peer import Peer
from strikeline_cli.load_generator.run import REFUSAL_MARKS
from strikeline_cli.load_generator.templates import fields, mark
from strikeline_protocol.fix44 import tags
from strikeline_protocol.fix44.values import (
    ExecType,
    MDUpdateAction,
    MsgType,
    OrdStatus,
    OrdType,
    PartyIDSource,
    PartyRole,
    PutOrCall,
    SecurityType,
    Side,
)

TICKS = 15
ACCOUNTS = 50
_WORKING = 200  # how many of a broker's orders wait for their next message
_CANCELLED = 0.9
_REPORT = mark(tags.MSG_TYPE, MsgType.EXECUTION_REPORT)


def mixed_orders(flow: Flow, count: int) -> list[bytes]:
    """In one series, with random sides, sizes and prices, so that they rest and fill in parts."""
    flow.peer.restamp()
    draw, symbol = flow.random, flow.symbols[0]
    return [
        flow.order(symbol, draw.random() < 0.5, draw.randint(1, 20), 113 + draw.randrange(TICKS))
        for _ in range(count)
    ]


def check_mixed(data: bytes, count: int) -> None:
    check(data.count(mark(tags.ORD_STATUS, OrdStatus.NEW)) == count, "every order acknowledged")
    check(data.count(mark(tags.ORD_STATUS, OrdStatus.FILLED)) > count // 2, "most orders to fill")


def mixed_a_second(peer: Peer, count: int) -> float:
    replies = flood({peer: mixed_orders(Flow(peer, symbols(1)), count)})[peer]
    check_mixed(replies.data(), count)
    return count / replies.seconds()


def published_a_second(venue: Venue, count: int) -> tuple[float, float]:
    """Orders of the mixed flow and their messages, from the first order until all is stored."""
    peer, before = venue.peer(), _drain(venue)
    orders = mixed_orders(Flow(peer, symbols(1)), count)
    started = time.perf_counter()
    replies = flood({peer: orders})[peer]
    messages = _drain(venue) - before
    seconds = time.perf_counter() - started
    check_mixed(replies.data(), count)
    reports = replies.data().count(_REPORT)
    check(messages >= reports + (reports - count) // 2, "every trade and execution published")
    return count / seconds, messages / seconds


def _drain(venue: Venue) -> int:
    """Waits until nothing is left to publish; gives how much has been."""
    for _ in range(6_000):
        status = venue.api("GET", "/healthz")["nats"]
        if status["connected"] and not status["backlog"]:
            return int(status["published"])
        time.sleep(0.02)
    raise SystemExit("benchmark failed: publishing did not finish")


class Broker:
    """It names series by their terms and labels each order. It replaces each, and cancels most."""

    def __init__(self, peer: Peer, series: int) -> None:
        self._peer = peer
        self._series = series
        self._random = Random(1)
        self._count = 0

    def messages(self, count: int) -> list[bytes]:
        """At least that many."""
        self._peer.restamp()
        made: list[bytes] = []
        new: deque[tuple[int, bytes, bool]] = deque()
        replaced: deque[tuple[int, bytes, bool]] = deque()
        while len(made) < count:
            buy = self._random.random() < 0.5
            terms = self._terms(buy)
            made.append(self._send(MsgType.NEW_ORDER_SINGLE, 0, terms + self._limit(buy)))
            new.append((self._count, terms, buy))
            if len(new) > _WORKING:
                name, terms, buy = new.popleft()
                request = MsgType.ORDER_CANCEL_REPLACE_REQUEST
                made.append(self._send(request, name, terms + self._limit(buy)))
                replaced.append((self._count, terms, buy))
            if len(replaced) > _WORKING:
                name, terms, _ = replaced.popleft()
                if self._random.random() < _CANCELLED:
                    made.append(self._send(MsgType.ORDER_CANCEL_REQUEST, name, terms))
        return made

    def _send(self, msg_type: bytes, original: int, body: bytes) -> bytes:
        self._count += 1
        earlier = f"B-{original}" if original else ""
        ids = fields({tags.CL_ORD_ID: f"B-{self._count}", tags.ORIG_CL_ORD_ID: earlier})
        return self._peer.encode(msg_type, ids + body)

    def _terms(self, buy: bool) -> bytes:
        at = self._random.randrange(self._series)
        body = fields(
            {tags.ACCOUNT: f"ACCT{self._random.randrange(ACCOUNTS)}", tags.NO_PARTY_IDS: 2}
        )
        for name, role in (("BRKR", PartyRole.EXECUTING_FIRM), ("CLR", PartyRole.CLEARING_FIRM)):
            source = PartyIDSource.PROPRIETARY
            body += fields(
                {tags.PARTY_ID: name, tags.PARTY_ID_SOURCE: source, tags.PARTY_ROLE: role}
            )
        return body + fields(
            {
                tags.SYMBOL: "XYZ",
                tags.SECURITY_TYPE: SecurityType.OPTION,
                tags.MATURITY_DATE: "20300118",
                tags.PUT_OR_CALL: PutOrCall.PUT if at % 2 else PutOrCall.CALL,
                tags.STRIKE_PRICE: at // 2 + 1,
                tags.SIDE: Side.BUY if buy else Side.SELL,
                tags.ORDER_QTY: self._random.randint(1, 20),
                tags.TRANSACT_TIME: self._peer.stamp,
            }
        )

    def _limit(self, buy: bool) -> bytes:
        away = self._random.randint(1, TICKS)
        cents = 120 - away if buy else 120 + away
        return fields({tags.ORD_TYPE: OrdType.LIMIT, tags.PRICE: f"{cents / 100:.2f}"})


def broker_a_second(venue: Venue, series: int, count: int) -> float:
    """With a drop copy and a subscriber to every level, until they too have it all."""
    peer, copy, subscriber = venue.peer(), venue.peer("COPY"), venue.subscriber("WATCHER")
    messages = Broker(peer, series).messages(count)
    replies, count = flood({peer: messages}, [copy, subscriber]), len(messages)
    answers = replies[peer].data()
    check(not any(each in answers for each in REFUSAL_MARKS), "nothing to be refused")
    check(answers.count(_REPORT) == replies[copy].data().count(_REPORT) == count, "every report")
    check(answers.count(mark(tags.EXEC_TYPE, ExecType.REPLACED)) > count // 4, "the replaces")
    check(mark(tags.MD_UPDATE_ACTION, MDUpdateAction.CHANGE) in replies[subscriber].data(), "depth")
    return count / max(each.seconds() for each in replies.values())
