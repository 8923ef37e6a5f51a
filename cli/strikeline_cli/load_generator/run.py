"""One run of `strikeline load`."""

import re
import time
from collections import Counter
from dataclasses import dataclass, field

from strikeline_cli.load_generator.drive import flood, new_histogram, pace
from strikeline_cli.load_generator.flows import Flow, Mix
from strikeline_cli.load_generator.peer import LoadError, Peer
from strikeline_cli.load_generator.templates import CAPTURED, fields, mark
from strikeline_protocol.core.values import SessionMsgType
from strikeline_protocol.fix44 import tags
from strikeline_protocol.fix44.values import (
    ExecType,
    MassCancelResponse,
    MsgType,
    QuoteStatus,
    SecurityListRequestType,
)

# A round is encoded and then sent, which bounds memory and keeps SendingTime(52) fresh.
_ROUND_MESSAGES = 50_000
_ROUND_S = 10
REFUSAL_MARKS = (
    mark(tags.MSG_TYPE, SessionMsgType.REJECT),
    mark(tags.MSG_TYPE, MsgType.ORDER_CANCEL_REJECT),
    mark(tags.MSG_TYPE, MsgType.BUSINESS_MESSAGE_REJECT),
    mark(tags.EXEC_TYPE, ExecType.REJECTED),
    mark(tags.QUOTE_STATUS, QuoteStatus.REJECTED),
    mark(tags.MASS_CANCEL_RESPONSE, MassCancelResponse.CANCEL_REQUEST_REJECTED),
)
# One of those, and then the code that starts the Text of the same message.
_REFUSAL = re.compile(
    b"(?:%b)(?:(?!%d=)[^\x01]*\x01)*?%d=([A-Z_]+):"
    % (b"|".join(REFUSAL_MARKS), tags.CHECK_SUM, tags.TEXT)
)
_MESSAGE = mark(tags.MSG_TYPE)
_HEARTBEAT = mark(tags.MSG_TYPE, SessionMsgType.HEARTBEAT)
_FILL = mark(tags.EXEC_TYPE, ExecType.TRADE)
_PERCENTILES = {"median": 50, "p99": 99, "p99.9": 99.9, "max": 100}


@dataclass
class Outcome:
    """`latency_us` is empty when there was no fixed rate to measure it against."""

    sent: int = 0
    seconds: float = 0
    received: int = 0
    fills: int = 0
    refused: dict[str, int] = field(default_factory=dict)
    latency_us: dict[str, int] = field(default_factory=dict)


def listed_symbols(peer: Peer, symbol: str) -> list[bytes]:
    """`symbol` is a class or a series; with none, every series."""
    scope = SecurityListRequestType.SYMBOL if symbol else SecurityListRequestType.ALL_SECURITIES
    request = fields(
        {tags.SECURITY_REQ_ID: "load", tags.SECURITY_LIST_REQUEST_TYPE: scope, tags.SYMBOL: symbol}
    )
    answer = peer.ask(MsgType.SECURITY_LIST_REQUEST, request)
    found = re.findall(mark(tags.SECURITY_ID) + CAPTURED, answer)
    if not found:
        raise LoadError(f"the venue does not list {symbol}")
    return [each.replace(b" ", b"") for each in found]


def run(
    peer: Peer, *, symbol: str, mix: dict[str, int], rate: float, seconds: float, seed: int
) -> Outcome:
    """A `rate` of 0 is as fast as the venue goes."""
    flow = Flow(peer, listed_symbols(peer, symbol), seed)
    source, outcome, latencies = Mix(flow, mix), Outcome(), new_histogram()
    refused: Counter[bytes] = Counter()
    total = max(round(rate * seconds), 1)
    while outcome.sent < total if rate else outcome.seconds < seconds:
        if rate:
            count = min(total - outcome.sent, _ROUND_MESSAGES, max(round(rate * _ROUND_S), 1))
        else:
            count = min(max(outcome.sent, 500), _ROUND_MESSAGES)
        peer.restamp()
        first, messages = flow.count, [source.next() for _ in range(count)]
        if rate:
            replies = pace(
                peer, messages, rate=rate, prefix=flow.prefix, first=first, latencies=latencies
            )
            time.sleep(max(count / rate - replies.seconds(), 0))
            outcome.seconds += max(replies.seconds(), count / rate)
            data = replies.data() + flood({peer: []})[peer].data()
        else:
            replies = flood({peer: messages})[peer]
            outcome.seconds += replies.seconds()
            data = replies.data()
        outcome.sent += count
        outcome.received += data.count(_MESSAGE) - data.count(_HEARTBEAT)
        outcome.fills += data.count(_FILL)
        refused.update(_REFUSAL.findall(data))
    peer.restamp()
    while cancels := source.take_back(_ROUND_MESSAGES):
        flood({peer: cancels})
        peer.restamp()
    outcome.refused = {code.decode(): count for code, count in refused.most_common()}
    if rate:
        outcome.latency_us = {
            k: latencies.get_value_at_percentile(p) for k, p in _PERCENTILES.items()
        }
    return outcome
