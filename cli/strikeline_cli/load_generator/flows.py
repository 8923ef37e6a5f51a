"""The messages of a load. Request N has the id `<prefix>N`, by which its answer is known."""

import secrets
from collections import deque
from collections.abc import Callable
from random import Random

from strikeline_cli.load_generator.peer import LoadError, Peer
from strikeline_cli.load_generator.templates import NUMBER, TEXT, fields
from strikeline_protocol.core.wire import field
from strikeline_protocol.fix44 import tags
from strikeline_protocol.fix44.contract_terms import NOT_APPLICABLE
from strikeline_protocol.fix44.values import (
    HandlInst,
    MassCancelRequestType,
    MsgType,
    OrdType,
    QuoteCancelType,
    Side,
    TimeInForce,
)

MASS_QUOTE_ENTRIES = 50
KINDS = ("trade", "rest", "cancel", "replace", "quote", "mass-quote")

_SIDES = {True: Side.BUY, False: Side.SELL}
_CL_ORD_ID, _QUOTE_ID = field(tags.CL_ORD_ID, TEXT), field(tags.QUOTE_ID, TEXT)
_TERMS = fields(
    {
        tags.HANDL_INST: HandlInst.AUTOMATED_NO_INTERVENTION,
        tags.SYMBOL: TEXT,
        tags.SIDE: TEXT,
        tags.ORDER_QTY: NUMBER,
        tags.ORD_TYPE: OrdType.LIMIT,
        tags.PRICE: TEXT,
        tags.TIME_IN_FORCE: TimeInForce.DAY,
        tags.TRANSACT_TIME: TEXT,
    }
)
_CANCEL = fields(
    {tags.ORIG_CL_ORD_ID: TEXT, tags.SYMBOL: TEXT, tags.SIDE: TEXT, tags.TRANSACT_TIME: TEXT}
)
_TWO_LEGS = field(tags.NO_LEGS, 2) + b"".join(
    fields({tags.LEG_SYMBOL: TEXT, tags.LEG_RATIO_QTY: 1, tags.LEG_SIDE: side})
    for side in (Side.BUY, Side.SELL)
)
_REPLACE = field(tags.ORIG_CL_ORD_ID, TEXT) + TEXT
_MASS_CANCEL = fields(
    {
        tags.MASS_CANCEL_REQUEST_TYPE: MassCancelRequestType.CANCEL_ORDERS_FOR_A_SECURITY,
        tags.SYMBOL: TEXT,
        tags.TRANSACT_TIME: TEXT,
    }
)
_TWO_SIDED = fields(
    {
        tags.SYMBOL: TEXT,
        tags.BID_PX: TEXT,
        tags.OFFER_PX: TEXT,
        tags.BID_SIZE: 10,
        tags.OFFER_SIZE: 10,
    }
)
_QUOTE_SET = fields(
    {
        tags.NO_QUOTE_SETS: 1,
        tags.QUOTE_SET_ID: 1,
        tags.TOT_NO_QUOTE_ENTRIES: NUMBER,
        tags.NO_QUOTE_ENTRIES: NUMBER,
    }
)
_QUOTE_ENTRY = field(tags.QUOTE_ENTRY_ID, NUMBER) + TEXT
_CANCEL_QUOTES = field(tags.QUOTE_CANCEL_TYPE, QuoteCancelType.CANCEL_ALL_QUOTES)


class Flow:
    """Prices are in cents."""

    def __init__(self, peer: Peer, symbols: list[bytes], seed: int = 1) -> None:
        self.peer = peer
        self.symbols = symbols
        self.random = Random(seed)
        self.prefix = secrets.token_hex(3).encode() + b"-"
        self.count = 0

    def last_id(self) -> bytes:
        return b"%b%d" % (self.prefix, self.count - 1)

    def order(self, symbol: bytes, buy: bool, size: int, cents: int, more: bytes = b"") -> bytes:
        body = self._id(_CL_ORD_ID) + self._terms(symbol, buy, size, cents) + more
        return self.peer.encode(MsgType.NEW_ORDER_SINGLE, body)

    def spread(self, bought: bytes, sold: bytes, size: int, cents: int) -> bytes:
        legs = _TWO_LEGS % (bought, sold)
        body = self._id(_CL_ORD_ID) + self._terms(NOT_APPLICABLE, True, size, cents) + legs
        return self.peer.encode(MsgType.NEW_ORDER_MULTILEG, body)

    def cancel(self, cl_ord_id: bytes, symbol: bytes, buy: bool) -> bytes:
        body = _CANCEL % (cl_ord_id, symbol, _SIDES[buy], self.peer.stamp)
        return self.peer.encode(MsgType.ORDER_CANCEL_REQUEST, self._id(_CL_ORD_ID) + body)

    def replace(self, cl_ord_id: bytes, symbol: bytes, buy: bool, size: int, cents: int) -> bytes:
        body = _REPLACE % (cl_ord_id, self._terms(symbol, buy, size, cents))
        return self.peer.encode(MsgType.ORDER_CANCEL_REPLACE_REQUEST, self._id(_CL_ORD_ID) + body)

    def quote(self, symbol: bytes, bid: int, ask: int) -> bytes:
        return self.peer.encode(MsgType.QUOTE, self._id(_QUOTE_ID) + _two_sided(symbol, bid, ask))

    def mass_quote(self, symbols: list[bytes], bid: int, ask: int) -> bytes:
        entries = [_QUOTE_ENTRY % (at, _two_sided(s, bid, ask)) for at, s in enumerate(symbols)]
        head = _QUOTE_SET % (len(entries), len(entries))
        return self.peer.encode(MsgType.MASS_QUOTE, self._id(_QUOTE_ID) + head + b"".join(entries))

    def cancel_quotes(self) -> bytes:
        return self.peer.encode(MsgType.QUOTE_CANCEL, self._id(_QUOTE_ID) + _CANCEL_QUOTES)

    def mass_cancel(self, symbol: bytes) -> bytes:
        body = _MASS_CANCEL % (symbol, self.peer.stamp)
        return self.peer.encode(MsgType.ORDER_MASS_CANCEL_REQUEST, self._id(_CL_ORD_ID) + body)

    def _id(self, template: bytes) -> bytes:
        self.count += 1
        return template % self.last_id()

    def _terms(self, symbol: bytes, buy: bool, size: int, cents: int) -> bytes:
        return _TERMS % (symbol, _SIDES[buy], size, _dollars(cents), self.peer.stamp)


def parse_mix(text: str) -> dict[str, int]:
    mix: dict[str, int] = {}
    for part in text.split(","):
        kind, equals, weight = part.strip().partition("=")
        if kind not in KINDS or (equals and not (weight.isascii() and weight.isdigit())):
            raise LoadError(
                f"--mix: expected KIND=WEIGHT, with a kind among {', '.join(KINDS)}; got {part!r}"
            )
        mix[kind] = int(weight or 1)
    if not any(mix.values()):
        raise LoadError("--mix: expected at least one weight above 0")
    return mix


class Mix:
    """A seeded stream of messages. Its prices are multiples of 0.10, so fit every increment.

    A `trade` sells at 1.20, and the next one buys that. The other kinds stay clear of 1.20, and a
    cancel or replace that finds no order to change rests one.
    """

    def __init__(self, flow: Flow, weights: dict[str, int]) -> None:
        self._flow = flow
        builders: dict[str, Callable[[], bytes]] = {
            "trade": self._trade,
            "rest": self._rest,
            "cancel": self._cancel,
            "replace": self._replace,
            "quote": self._quote,
            "mass-quote": self._mass_quote,
        }
        self._builders = [builders[kind] for kind in weights]
        self._weights = list(weights.values())
        self._offered: bytes | None = None
        self._offer_id = b""
        self._resting: deque[tuple[bytes, bytes, bool]] = deque()

    def next(self) -> bytes:
        return self._flow.random.choices(self._builders, self._weights)[0]()

    def take_back(self, count: int) -> list[bytes]:
        """Cancels for up to `count` of the orders that it has left resting."""
        if self._offered is not None:
            self._resting.append((self._offer_id, self._offered, False))
            self._offered = None
        return [
            self._flow.cancel(*self._resting.pop()) for _ in range(min(count, len(self._resting)))
        ]

    def _trade(self) -> bytes:
        symbol, buy = self._offered or self._symbol(), self._offered is not None
        message = self._flow.order(symbol, buy, 10, 120)
        self._offered = None if buy else symbol
        self._offer_id = self._flow.last_id()
        return message

    def _rest(self) -> bytes:
        symbol, buy = self._symbol(), self._flow.random.random() < 0.5
        message = self._flow.order(symbol, buy, 10, self._passive(buy))
        self._resting.append((self._flow.last_id(), symbol, buy))
        return message

    def _cancel(self) -> bytes:
        return self._flow.cancel(*self._resting.popleft()) if self._resting else self._rest()

    def _replace(self) -> bytes:
        if not self._resting:
            return self._rest()
        cl_ord_id, symbol, buy = self._resting.popleft()
        message = self._flow.replace(cl_ord_id, symbol, buy, 10, self._passive(buy))
        self._resting.append((self._flow.last_id(), symbol, buy))
        return message

    def _quote(self) -> bytes:
        return self._flow.quote(self._symbol(), self._passive(True), self._passive(False))

    def _mass_quote(self) -> bytes:
        symbols = self._flow.symbols
        chosen = self._flow.random.sample(symbols, min(MASS_QUOTE_ENTRIES, len(symbols)))
        return self._flow.mass_quote(chosen, self._passive(True), self._passive(False))

    def _symbol(self) -> bytes:
        return self._flow.random.choice(self._flow.symbols)

    def _passive(self, buy: bool) -> int:
        away = 10 * self._flow.random.randint(1, 5)
        return 120 - away if buy else 120 + away


def _dollars(cents: int) -> bytes:
    return b"%.2f" % (cents / 100)


def _two_sided(symbol: bytes, bid: int, ask: int) -> bytes:
    return _TWO_SIDED % (symbol, _dollars(bid), _dollars(ask))
