"""A trading session."""

import itertools
import secrets
from collections.abc import Iterable
from typing import Literal, Unpack

from strikeline import _decoding, _requests
from strikeline._calls import Calls, accepted
from strikeline._errors import Refused
from strikeline._events import (
    Cross,
    Exposure,
    QuoteAck,
    Reconnected,
    Report,
    Security,
    SeriesStatus,
    TraderEvent,
)
from strikeline._fields import Fields, Pairs, now
from strikeline._inbox import Inbox
from strikeline._session import Listener, Session, SessionOptions, Settings
from strikeline._terms import (
    Capacity,
    OrderOptions,
    Price,
    Quote,
    Risk,
    Side,
    StockLeg,
    TimeInForce,
    decimal_text,
    is_root,
)

MarketStatus = Literal["halted", "open", "closed", "preopen"]
_MARKET_STATUSES: dict[str, MarketStatus] = {
    "1": "halted", "2": "open", "3": "closed", "4": "preopen",
}  # fmt: skip


class AsyncTrader(Inbox[TraderEvent]):
    """A session on the FIX port.

    Each call returns once the venue has applied it, with the answer, or raises Refused. Whatever
    else the venue says, fills above all, waits for `next`, `next_fill`, `drain` or `async for`.
    """

    def __init__(self, comp_id: str, **options: Unpack[SessionOptions]) -> None:
        options.setdefault("port", 9878)
        listener = Listener(self._hear, lambda why: self._deliver(Reconnected(why)))
        super().__init__(Session(comp_id, Settings(**options), listener))
        self._calls = Calls(self._session)
        # The venue remembers a ClOrdID for longer than one connection.
        prefix = secrets.token_hex(3)
        self._ids = (f"{prefix}-{number}" for number in itertools.count(1))

    async def order(
        self,
        series: str,
        side: Side,
        quantity: int,
        price: Price | None = None,
        **options: Unpack[OrderOptions],
    ) -> Report:
        """Gives the acknowledgement. With no price it is a market order."""
        if unknown := options.keys() - OrderOptions.__optional_keys__:
            raise TypeError(f"an order has no option {min(unknown)!r}")
        name = options.get("cl_ord_id") or next(self._ids)
        terms = _requests.terms(series, side, quantity, price, options.get("time_in_force"))
        pairs = [(11, name), *terms, *_requests.instructions(options)]
        what = f"the answer to order {name}"
        return _decoding.report(await self._calls.ask_one(what, ("order", name), "D", pairs))

    async def buy(
        self,
        series: str,
        quantity: int,
        price: Price | None = None,
        **options: Unpack[OrderOptions],
    ) -> Report:
        return await self.order(series, "buy", quantity, price, **options)

    async def sell(
        self,
        series: str,
        quantity: int,
        price: Price | None = None,
        **options: Unpack[OrderOptions],
    ) -> Report:
        return await self.order(series, "sell", quantity, price, **options)

    async def cancel(self, order: Report | str, *, cl_ord_id: str | None = None) -> Report:
        """`order` is any report of it, or its ClOrdID."""
        return await self._change("F", "cancel", order, cl_ord_id, [*_naming(order), (60, now())])

    async def replace(
        self,
        order: Report | str,
        quantity: int | None = None,
        price: Price | None = None,
        *,
        time_in_force: TimeInForce | None = None,
        cl_ord_id: str | None = None,
    ) -> Report:
        """What is left out stays as it is. `quantity` is the new total, fills included."""
        if isinstance(order, str) or quantity is None or price is None:
            order = await self.status(order)
        terms = _requests.terms(
            order.series, order.side, order.quantity if quantity is None else quantity,
            order.price if price is None else price, time_in_force,
        )  # fmt: skip
        return await self._change("G", "replace", order, cl_ord_id, terms)

    async def status(self, order: Report | str) -> Report:
        name, what = next(self._ids), f"the status of order {_id_of(order)}"
        pairs = [(11, _id_of(order)), (790, name), *_naming(order)]
        return _decoding.report(await self._calls.ask_one(what, ("status", name), "H", pairs))

    async def mass_status(
        self, symbol: str | None = None, side: Side | None = None
    ) -> list[Report]:
        """The open orders in a series, in a class, or everywhere."""
        name = next(self._ids)
        replies = await self._calls.ask(
            "the status of open orders", ("status", name), "AF",
            [(584, name), *_requests.scope(585, symbol, side)],
            lambda replies: replies[-1].get(912) == "Y",
        )  # fmt: skip
        return [_decoding.report(reply) for reply in replies if reply.number(911)]

    async def mass_cancel(self, symbol: str | None = None, side: Side | None = None) -> int:
        """Gives how many orders it cancelled. Their reports are events."""
        name, what = next(self._ids), "the answer to a mass cancel"
        pairs = [(11, name), *_requests.scope(530, symbol, side), (60, now())]
        return (await self._calls.ask_one(what, ("change", name), "q", pairs)).number(533)

    async def quote(
        self,
        series: str,
        bid: Price | None = None,
        ask: Price | None = None,
        size: int | None = None,
        *,
        bid_size: int | None = None,
        ask_size: int | None = None,
        risk: Risk | None = None,
        quote_id: str | None = None,
    ) -> QuoteAck:
        """Replaces this maker's quote in a series. `risk` sets its monitor for the class."""
        entry = Quote(series, bid, ask, size, bid_size=bid_size, ask_size=ask_size)
        reply = await self._quoting("S", quote_id, _requests.quote(entry) + _requests.risk(risk))
        return QuoteAck(reply[117])

    async def mass_quote(
        self, quotes: Iterable[Quote], *, risk: Risk | None = None, quote_id: str | None = None
    ) -> QuoteAck:
        """A bad entry does not raise: it is listed in `refused`, and the others go in."""
        entries = list(quotes)
        pairs = _requests.risk(risk) + _requests.quote_sets(entries)
        name = quote_id or next(self._ids)
        (reply,) = await self._calls.ask(
            f"the answer to mass quote {name}", ("quote", name), "i", [(117, name), *pairs]
        )
        refused = _decoding.refused_quotes(reply, [entry.series for entry in entries])
        return QuoteAck((reply if refused else accepted(reply))[117], refused)

    async def cancel_quotes(self, symbol: str | None = None) -> None:
        """Removes this maker's quotes in a series, in a class, or everywhere."""
        pairs: Pairs = [(298, 4)]
        if symbol is not None:
            pairs = [(298, 3 if is_root(symbol) else 1), (295, 1), (55, symbol)]
        await self._quoting("Z", None, pairs)

    async def respond(
        self, exposure: Exposure, quantity: int, price: Price, *, quote_id: str | None = None
    ) -> QuoteAck:
        """Answers an exposure, on the other side. A quantity of 0 withdraws the last response."""
        bid, ask = (None, price) if exposure.side == "buy" else (price, None)
        entry = _requests.quote(Quote(exposure.series, bid, ask, quantity))
        reply = await self._quoting("S", quote_id, [(131, exposure.exposure_id), *entry])
        return QuoteAck(reply[117])

    async def qcc(
        self,
        series: str,
        quantity: int,
        price: Price,
        *,
        cross_id: str | None = None,
        sell_quantity: int | None = None,
        buy_capacity: Capacity | None = None,
        sell_capacity: Capacity | None = None,
        stock_leg: StockLeg | None = None,
    ) -> Cross:
        """A qualified contingent cross. The sides' ClOrdIDs are `cross_id` and then -B or -S."""
        name = cross_id or next(self._ids)
        sold = quantity if sell_quantity is None else sell_quantity
        pairs: Pairs = [
            (548, name), (549, 1), (550, 0), (552, 2),
            *_requests.cross_side("buy", f"{name}-B", quantity, buy_capacity),
            *_requests.cross_side("sell", f"{name}-S", sold, sell_capacity),
            (55, series), *_requests.stock_leg(stock_leg), (60, now()), (40, 2),
            (44, decimal_text(price)),
        ]  # fmt: skip
        replies = await self._calls.ask(
            f"the answer to QCC {name}", ("cross", name), "s", pairs,
            lambda replies: sum(reply[150] != "0" for reply in replies) == 2,
        )  # fmt: skip
        latest = {reply.side(): _decoding.report(accepted(reply)) for reply in replies}
        return Cross(name, latest["buy"], latest["sell"])

    async def set_away(
        self,
        venue: str,
        series: str,
        bid: Price | None = None,
        ask: Price | None = None,
        size: int | None = None,
        *,
        bid_size: int | None = None,
        ask_size: int | None = None,
    ) -> None:
        """Replaces an away venue's quote. Only for the role away-market."""
        entry = Quote(series, bid, ask, size, bid_size=bid_size, ask_size=ask_size)
        await self._calls.tell(("away", None), "W", _requests.away_quote(venue, entry))

    async def securities(self, symbol: str | None = None) -> list[Security]:
        """The series of a class, or all of them."""
        name = next(self._ids)
        replies = await self._calls.ask(
            "the security list", ("reference", name), "x",
            [(320, name), (559, 4 if symbol is None else 0), (55, symbol)],
            lambda replies: replies[-1].get(893) != "N",
        )  # fmt: skip
        if replies[0][560] != "0":
            # A SecurityList has no Text(58) to say so in.
            raise Refused("UNKNOWN_SERIES", f"{symbol} is not a listed series or class")
        return [_decoding.security(entry) for reply in replies for entry in reply.entries(55)]

    async def security_status(self, symbol: str, *, follow: bool = False) -> list[SeriesStatus]:
        """Of a series, or each of a class. With `follow`, later changes come as events."""
        name = next(self._ids)
        pairs: Pairs = [(324, name), (55, symbol), (263, int(follow))]
        replies = await self._calls.tell(("reference", name), "e", pairs)
        return [_decoding.series_status(reply) for reply in replies]

    async def market_status(self) -> MarketStatus:
        """The furthest on that any series is."""
        name, what = next(self._ids), "the trading session's status"
        reply = await self._calls.ask_one(what, ("reference", name), "g", [(335, name), (263, 0)])
        return _MARKET_STATUSES[reply[340]]

    async def send(self, msg_type: str, fields: Iterable[tuple[int, object]]) -> None:
        """Sends any message body as it is. Reports and refusals of it come as events."""
        self._session.send(msg_type, list(fields))
        await self.sync()

    async def next_fill(self, *, timeout_s: float | None = None) -> Report:
        """Takes the oldest unread fill, of an order, a quote or a response."""
        return await self._next(Report, lambda each: each.execution == "fill", "a fill", timeout_s)

    async def _change(
        self, msg_type: str, verb: str, order: Report | str, cl_ord_id: str | None, rest: Pairs
    ) -> Report:
        name, what = cl_ord_id or next(self._ids), f"the answer to the {verb} of {_id_of(order)}"
        pairs = [(41, _id_of(order)), (11, name), *rest]
        return _decoding.report(await self._calls.ask_one(what, ("change", name), msg_type, pairs))

    async def _quoting(self, msg_type: str, quote_id: str | None, pairs: Pairs) -> Fields:
        name = quote_id or next(self._ids)
        return await self._calls.ask_one(
            f"the answer to quote {name}", ("quote", name), msg_type, [(117, name), *pairs]
        )

    def _hear(self, message: Fields) -> None:
        if not self._calls.claim(message) and (event := _decoding.trader_event(message)):
            self._deliver(event)


def _id_of(order: Report | str) -> str:
    return order if isinstance(order, str) else order.cl_ord_id


def _naming(order: Report | str) -> Pairs:
    """FIX requires a symbol and a side, though the venue knows an order by its id alone."""
    if isinstance(order, str):
        return [(55, _requests.NO_SYMBOL), (54, 1)]
    return [(55, order.series), (54, 1 if order.side == "buy" else 2)]
