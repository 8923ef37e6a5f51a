"""The messages of a load. Request N has the id `<prefix>N`, by which its answer is known."""

import secrets
from collections import deque
from collections.abc import Callable
from random import Random

from strikeline_cli.load_generator.peer import LoadError, Peer

MASS_QUOTE_ENTRIES = 50
KINDS = ("trade", "rest", "cancel", "replace", "quote", "mass-quote")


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
        return self.peer.encode(b"D", self._id(11) + self._terms(symbol, buy, size, cents) + more)

    def cancel(self, cl_ord_id: bytes, symbol: bytes, buy: bool) -> bytes:
        body = b"41=%b\x0155=%b\x0154=%d\x0160=%b\x01" % (
            cl_ord_id,
            symbol,
            2 - buy,
            self.peer.stamp,
        )
        return self.peer.encode(b"F", self._id(11) + body)

    def replace(self, cl_ord_id: bytes, symbol: bytes, buy: bool, size: int, cents: int) -> bytes:
        body = b"41=%b\x01%b" % (cl_ord_id, self._terms(symbol, buy, size, cents))
        return self.peer.encode(b"G", self._id(11) + body)

    def quote(self, symbol: bytes, bid: int, ask: int) -> bytes:
        return self.peer.encode(b"S", self._id(117) + _two_sided(symbol, bid, ask))

    def mass_quote(self, symbols: list[bytes], bid: int, ask: int) -> bytes:
        entries = [b"299=%d\x01%b" % (at, _two_sided(s, bid, ask)) for at, s in enumerate(symbols)]
        head = b"296=1\x01302=1\x01304=%d\x01295=%d\x01" % (len(entries), len(entries))
        return self.peer.encode(b"i", self._id(117) + head + b"".join(entries))

    def cancel_quotes(self) -> bytes:
        return self.peer.encode(b"Z", self._id(117) + b"298=4\x01")

    def mass_cancel(self, symbol: bytes) -> bytes:
        body = b"530=1\x0155=%b\x0160=%b\x01" % (symbol, self.peer.stamp)
        return self.peer.encode(b"q", self._id(11) + body)

    def _id(self, tag: int) -> bytes:
        self.count += 1
        return b"%d=%b\x01" % (tag, self.last_id())

    def _terms(self, symbol: bytes, buy: bool, size: int, cents: int) -> bytes:
        return b"21=1\x0155=%b\x0154=%d\x0138=%d\x0140=2\x0144=%b\x0159=0\x0160=%b\x01" % (
            symbol,
            2 - buy,
            size,
            _dollars(cents),
            self.peer.stamp,
        )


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
    return b"%d.%02d" % divmod(cents, 100)


def _two_sided(symbol: bytes, bid: int, ask: int) -> bytes:
    return b"55=%b\x01132=%b\x01133=%b\x01134=10\x01135=10\x01" % (
        symbol,
        _dollars(bid),
        _dollars(ask),
    )
