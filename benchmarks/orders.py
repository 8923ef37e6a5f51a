"""The flow of limit orders that every server is given, and the check of what comes back."""

import re
from collections import Counter

from benchmarks.servers import check
from strikeline_cli.load_generator.drive import flood
from strikeline_cli.load_generator.flows import Flow
from strikeline_cli.load_generator.templates import CAPTURED, mark
from strikeline_protocol.fix44 import tags
from strikeline_protocol.fix44.values import (
    MsgType,
    OrdStatus,
)

BLOCK = 20


def limit_orders(flow: Flow, count: int) -> list[bytes]:
    """In each block, ten orders rest over five prices of one series, and ten more take them.

    So every order gets two reports: its acknowledgement and one fill.
    """
    flow.peer.restamp()
    messages: list[bytes] = []
    for _ in range(count // BLOCK):
        symbol, buy = flow.random.choice(flow.symbols), flow.random.random() < 0.5
        away = [flow.random.randrange(5) for _ in range(BLOCK // 2)]
        messages += [flow.order(symbol, buy, 10, 120 - n if buy else 120 + n) for n in away]
        messages += [flow.order(symbol, not buy, 10, 115 if buy else 125) for _ in away]
    return messages


def check_replies(data: bytes, count: int) -> None:
    reports = data.count(mark(tags.MSG_TYPE, MsgType.EXECUTION_REPORT))
    acknowledged = data.count(mark(tags.ORD_STATUS, OrdStatus.NEW))
    filled = data.count(mark(tags.ORD_STATUS, OrdStatus.FILLED))
    check(reports == 2 * count, "two reports an order")
    check(acknowledged == count, "every order to be acknowledged")
    check(filled == count, "every order to be filled")
    by_order = Counter(re.findall(mark(tags.CL_ORD_ID) + CAPTURED, data))
    check(
        len(by_order) == count and set(by_order.values()) == {2}, "the reports to be each order's"
    )


def orders_a_second(flow: Flow, count: int) -> float:
    replies = flood({flow.peer: limit_orders(flow, count)})[flow.peer]
    check_replies(replies.data(), count)
    return count / replies.seconds()
