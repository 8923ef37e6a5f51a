"""A trading session."""

import itertools
import secrets
from collections import deque
from collections.abc import Collection, Iterable, Mapping, Sequence
from typing import Literal, Unpack

from strikeline import _decoding, _requests
from strikeline import _fix44 as fix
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
    Strategy,
    TraderEvent,
)
from strikeline._fields import Fields, Pairs, now
from strikeline._inbox import Inbox
from strikeline._session import Listener, Session, SessionOptions, Settings
from strikeline._terms import (
    Capacity,
    Instructions,
    Instrument,
    Leg,
    MarketStatus,
    Moment,
    OrderOptions,
    Price,
    Quote,
    Risk,
    Side,
    StockLeg,
    TimeInForce,
)

MAX_UNROUTED = 100_000


class AsyncTrader(Inbox[TraderEvent]):
    """A session on the FIX port.

    Each call returns once the venue has applied it, with the answer, or raises Refused. Whatever
    else the venue says, fills above all, waits for `next`, `next_fill`, `drain` or `async for`.
    """

    def __init__(self, comp_id: str, **options: Unpack[SessionOptions]) -> None:
        options.setdefault("port", 9878)
        listener = Listener(self._on_message, lambda why: self._deliver(Reconnected(why)))
        super().__init__(Session(comp_id, Settings(**options), listener))
        self._calls = Calls(self._session)
        # The venue remembers a ClOrdID for longer than one connection.
        prefix = secrets.token_hex(3)
        self._ids = (f"{prefix}-{number}" for number in itertools.count(1))
        # The OrderIDs of the latest do-not-route orders. No report says so, and a replace must.
        self._unrouted: deque[str] = deque(maxlen=MAX_UNROUTED)

    async def order(
        self,
        series: Instrument,
        side: Side,
        quantity: int,
        price: Price | None = None,
        **options: Unpack[OrderOptions],
    ) -> Report:
        """Gives the acknowledgement. With no price it is a market order.

        Legs in the place of a series make a spread, whose price a buyer pays and a seller receives.
        """
        _check_options("an order", options, OrderOptions.__optional_keys__)
        name = options.get("cl_ord_id") or next(self._ids)
        pairs = [(fix.TAG_CLORDID, name), *_requests.order(series, side, quantity, price, options)]
        what = f"the answer to order {name}"
        is_single = isinstance(series, str)
        msg_type = fix.MSGTYPE_NEW_ORDER_SINGLE if is_single else fix.MSGTYPE_NEW_ORDER_MULTILEG
        reply = await self._calls.ask_one(what, ("order", name), msg_type, pairs)
        if options.get("do_not_route"):
            self._unrouted.append(reply[fix.TAG_ORDERID])
        return _decoding.report(reply)

    async def buy(
        self,
        series: Instrument,
        quantity: int,
        price: Price | None = None,
        **options: Unpack[OrderOptions],
    ) -> Report:
        return await self.order(series, "buy", quantity, price, **options)

    async def sell(
        self,
        series: Instrument,
        quantity: int,
        price: Price | None = None,
        **options: Unpack[OrderOptions],
    ) -> Report:
        return await self.order(series, "sell", quantity, price, **options)

    async def cancel(
        self, order: Report | str = "", *, cl_ord_id: str | None = None, order_id: str | None = None
    ) -> Report:
        """`order` is any report of it, or its ClOrdID. Or else give the venue's `order_id`."""
        if bool(order) == bool(order_id):
            raise ValueError("a cancel takes either an order or its order_id")
        pairs = [
            (fix.TAG_ORDERID, order_id),
            *_symbol_and_side(order),
            (fix.TAG_ORDERQTY, None if isinstance(order, str) else order.quantity),
            (fix.TAG_TRANSACTTIME, now()),
        ]
        return await self._change(
            fix.MSGTYPE_ORDER_CANCEL_REQUEST, "cancel", order, cl_ord_id, pairs
        )

    async def replace(
        self,
        order: Report | str,
        quantity: int | None = None,
        price: Price | None = None,
        *,
        time_in_force: TimeInForce | None = None,
        cl_ord_id: str | None = None,
        remove: Collection[Literal["stop_price"]] = (),
        **changes: Unpack[Instructions],
    ) -> Report:
        """What is left out stays as it is. `quantity` is the new total, fills included."""
        _check_options("a replace", changes, Instructions.__optional_keys__)
        if isinstance(order, str) or None in (quantity, price) or not _states_order(order):
            order = await self.status(order)
        options = _requests.restated(order, changes, remove)
        options["do_not_route"] = order.order_id in self._unrouted
        if time_in_force is not None:
            options["time_in_force"] = time_in_force
        pairs = _requests.order(
            order.legs or order.series,
            order.side,
            quantity=order.quantity if quantity is None else quantity,
            price=order.price if price is None else price,
            options=options,
        )
        msg_type = fix.MSGTYPE_ORDER_CANCEL_REPLACE_REQUEST
        if order.legs:
            msg_type = fix.MSGTYPE_MULTILEG_ORDER_CANCEL_REPLACE
        return await self._change(msg_type, "replace", order, cl_ord_id, pairs)

    async def status(self, order: Report | str) -> Report:
        name, what = next(self._ids), f"the status of order {_id_of(order)}"
        pairs = [
            (fix.TAG_CLORDID, _id_of(order)),
            (fix.TAG_ORDSTATUSREQID, name),
            *_symbol_and_side(order),
        ]
        reply = await self._calls.ask_one(
            what, ("status", name), fix.MSGTYPE_ORDER_STATUS_REQUEST, pairs
        )
        return _decoding.report(reply)

    async def mass_status(
        self, symbol: str | None = None, side: Side | None = None
    ) -> list[Report]:
        """The open orders in a series, in a class, or everywhere."""
        name = next(self._ids)
        replies = await self._calls.ask(
            "the status of open orders",
            ("status", name),
            fix.MSGTYPE_ORDER_MASS_STATUS_REQUEST,
            [
                (fix.TAG_MASSSTATUSREQID, name),
                *_requests.scope(fix.TAG_MASSSTATUSREQTYPE, symbol, side),
            ],
            is_complete=lambda replies: replies[-1].code(fix.TAG_LASTRPTREQUESTED) == fix.YES,
        )
        return [_decoding.report(reply) for reply in replies if reply.number(fix.TAG_TOTNUMREPORTS)]

    async def mass_cancel(
        self, symbol: str | None = None, side: Side | None = None, *, account: str | None = None
    ) -> int:
        """Gives how many orders it cancelled. Their reports are events."""
        name, what = next(self._ids), "the answer to a mass cancel"
        pairs = [
            (fix.TAG_CLORDID, name),
            *_requests.scope(fix.TAG_MASSCANCELREQUESTTYPE, symbol, side),
            (fix.TAG_ACCOUNT, account),
            (fix.TAG_TRANSACTTIME, now()),
        ]
        reply = await self._calls.ask_one(
            what, ("change", name), fix.MSGTYPE_ORDER_MASS_CANCEL_REQUEST, pairs
        )
        return reply.number(fix.TAG_TOTALAFFECTEDORDERS)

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
        reenter: bool = False,
        quote_id: str | None = None,
        valid_until: Moment | None = None,
        account: str | None = None,
    ) -> QuoteAck:
        """Replaces this maker's quote in a series.

        `risk` sets its monitor for the class, and `reenter` asks to quote there again after a trip.
        """
        entry = Quote(
            series, bid, ask, size, bid_size=bid_size, ask_size=ask_size, valid_until=valid_until
        )
        pairs = [
            *_requests.quote(entry),
            (fix.TAG_ACCOUNT, account),
            *_requests.risk(risk, reenter),
        ]
        reply = await self._ask_about_quote(fix.MSGTYPE_QUOTE, quote_id, pairs)
        return QuoteAck(reply[fix.TAG_QUOTEID])

    async def mass_quote(
        self,
        quotes: Iterable[Quote],
        *,
        risk: Risk | None = None,
        reenter: bool = False,
        quote_id: str | None = None,
        account: str | None = None,
    ) -> QuoteAck:
        """A bad entry does not raise: it is listed in `refused`, and the others go in."""
        entries = list(quotes)
        pairs = _requests.risk(risk, reenter) + _requests.quote_sets(entries)
        name = quote_id or next(self._ids)
        (reply,) = await self._calls.ask(
            f"the answer to mass quote {name}",
            ("quote", name),
            fix.MSGTYPE_MASS_QUOTE,
            [(fix.TAG_QUOTEID, name), (fix.TAG_ACCOUNT, account), *pairs],
        )
        refused = _decoding.refused_quotes(reply, [entry.series for entry in entries])
        return QuoteAck((reply if refused else accepted(reply))[fix.TAG_QUOTEID], refused)

    async def cancel_quotes(self, symbol: str | None = None) -> None:
        """Removes this maker's quotes and responses in a series, in a class, or everywhere."""
        await self._ask_about_quote(fix.MSGTYPE_QUOTE_CANCEL, None, _requests.quote_cancel(symbol))

    async def respond(
        self, exposure: Exposure, quantity: int, price: Price, *, quote_id: str | None = None
    ) -> QuoteAck:
        """Answers an exposure, on the other side. A quantity of 0 withdraws the last response."""
        bid, ask = (None, price) if exposure.side == "buy" else (price, None)
        entry = _requests.quote(Quote(exposure.series, bid, ask, quantity))
        pairs = [(fix.TAG_QUOTEREQID, exposure.exposure_id), *entry]
        reply = await self._ask_about_quote(fix.MSGTYPE_QUOTE, quote_id, pairs)
        return QuoteAck(reply[fix.TAG_QUOTEID])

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
        stem = _requests.stem_of_sides(name)
        sold = quantity if sell_quantity is None else sell_quantity
        sides = [
            *_requests.cross_side("buy", f"{stem}-B", quantity, buy_capacity),
            *_requests.cross_side("sell", f"{stem}-S", sold, sell_capacity),
        ]
        replies = await self._calls.ask(
            f"the answer to QCC {name}",
            ("cross", name),
            fix.MSGTYPE_NEW_ORDER_CROSS,
            _requests.cross(name, series, price, sides, stock_leg),
            is_complete=_both_sides_ended,
        )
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
        pairs = _requests.away_quote(venue, entry)
        await self._calls.tell(("away", None), fix.MSGTYPE_MARKET_DATA_SNAPSHOT_FULL_REFRESH, pairs)

    async def securities(self, symbol: str | None = None) -> list[Security]:
        """The series of a class, or all of them."""
        name = next(self._ids)
        replies = await self._calls.ask(
            "the security list",
            ("reference", name),
            fix.MSGTYPE_SECURITY_LIST_REQUEST,
            _requests.security_list(name, symbol),
            is_complete=lambda replies: replies[-1].code(fix.TAG_LASTFRAGMENT) != fix.NO,
        )
        if replies[0].code(fix.TAG_SECURITYREQUESTRESULT) != fix.SECURITYREQUESTRESULT_VALID:
            # A SecurityList has no Text(58) to say so in.
            raise Refused("UNKNOWN_SERIES", f"{symbol} is not a listed series or class")
        entries = [entry for reply in replies for entry in reply.entries(fix.TAG_SYMBOL)]
        return [_decoding.security(entry) for entry in entries]

    async def define(self, legs: Sequence[Leg]) -> Strategy:
        """The strategy that these legs make. Its own legs may all be the opposite of them."""
        name, what = next(self._ids), "a strategy's definition"
        pairs = _requests.definition(name, legs)
        reply = await self._calls.ask_one(
            what, ("reference", name), fix.MSGTYPE_SECURITY_DEFINITION_REQUEST, pairs
        )
        if reply.get(fix.TAG_NOLEGS) is None:
            raise Refused(*reply.reason())
        return Strategy(reply.series(), _decoding.legs(reply))

    async def security_status(self, symbol: str, *, follow: bool = False) -> list[SeriesStatus]:
        """Of a series, or each of a class. With `follow`, later changes come as events."""
        name = next(self._ids)
        pairs = _requests.security_status(name, symbol, follow)
        replies = await self._calls.tell(
            ("reference", name), fix.MSGTYPE_SECURITY_STATUS_REQUEST, pairs
        )
        return [_decoding.series_status(reply) for reply in replies]

    async def market_status(self) -> MarketStatus:
        """The furthest on that any series is."""
        name, what = next(self._ids), "the trading session's status"
        pairs = _requests.market_status(name)
        reply = await self._calls.ask_one(
            what, ("reference", name), fix.MSGTYPE_TRADING_SESSION_STATUS_REQUEST, pairs
        )
        return _decoding.market_status(reply)

    async def send(self, msg_type: str, fields: Iterable[tuple[int, object]]) -> None:
        """Sends any message body as it is. Reports and refusals of it come as events."""
        self._session.send(str(msg_type).encode(), list(fields))
        await self.sync()

    async def next_fill(self, *, timeout_s: float | None = None) -> Report:
        """Takes the oldest unread fill, of an order, a quote or a response."""
        return await self._next(Report, lambda each: each.execution == "fill", "a fill", timeout_s)

    async def _change(
        self, msg_type: bytes, verb: str, order: Report | str, cl_ord_id: str | None, rest: Pairs
    ) -> Report:
        name, previous = cl_ord_id or next(self._ids), _id_of(order) or None
        what = f"the answer to the {verb} of {previous or 'an order'}"
        pairs = [(fix.TAG_ORIGCLORDID, previous), (fix.TAG_CLORDID, name), *rest]
        return _decoding.report(await self._calls.ask_one(what, ("change", name), msg_type, pairs))

    async def _ask_about_quote(self, msg_type: bytes, quote_id: str | None, pairs: Pairs) -> Fields:
        name = quote_id or next(self._ids)
        return await self._calls.ask_one(
            f"the answer to quote {name}",
            ("quote", name),
            msg_type,
            [(fix.TAG_QUOTEID, name), *pairs],
        )

    def _on_message(self, message: Fields) -> None:
        if not self._calls.claim(message) and (event := _decoding.trader_event(message)):
            self._deliver(event)


def _check_options(call: str, given: Mapping[str, object], known: frozenset[str]) -> None:
    if unknown := given.keys() - known:
        raise TypeError(f"{call} has no option {min(unknown)!r}")


def _id_of(order: Report | str) -> str:
    return order if isinstance(order, str) else order.cl_ord_id


def _states_order(report: Report) -> bool:
    """A rejection does not repeat the order's instructions, and a leg's report is not the whole."""
    return report.execution != "rejected" and report.multileg != "leg"


def _symbol_and_side(order: Report | str) -> Pairs:
    if isinstance(order, str) or order.multileg == "leg":
        return _requests.symbol_and_side()
    return _requests.symbol_and_side(order.series, order.side)


def _both_sides_ended(replies: list[Fields]) -> bool:
    return sum(reply.code(fix.TAG_EXECTYPE) != fix.EXECTYPE_NEW for reply in replies) == 2
