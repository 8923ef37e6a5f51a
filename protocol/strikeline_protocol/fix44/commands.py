"""Turns clients' messages into commands.

A message that breaks FIX raises Rejection. One that is good FIX and bad business becomes a
command with a `reject_reason`, so that the engine refuses it in the message's own terms.
"""

from typing import Final, final

from mypy_extensions import i64

from strikeline_engine.commands import (
    AwayQuote,
    CancelOrder,
    CancelQuotes,
    Cross,
    CrossSide,
    MassCancel,
    NewOrder,
    QuoteEntry,
    Quotes,
    ReplaceOrder,
    Respond,
    SetAway,
    StockLeg,
)
from strikeline_engine.instructions import NO_LABELS
from strikeline_engine.reasons import Code, Reason
from strikeline_engine.terms import Acknowledge, CancelScope, TimeInForce
from strikeline_protocol.core.errors import missing
from strikeline_protocol.core.message import Message
from strikeline_protocol.fix44 import tags
from strikeline_protocol.fix44.dictionary import DICTIONARY
from strikeline_protocol.fix44.instruments import InstrumentRef, Instruments, names_something
from strikeline_protocol.fix44.order_fields import OrderFields, read_capacity, read_is_buy
from strikeline_protocol.fix44.risk_fields import read_risk
from strikeline_protocol.fix44.values import (
    CrossPrioritization,
    CrossType,
    MassCancelRequestType,
    MDEntryType,
    QuoteCancelType,
    QuoteResponseLevel,
)
from strikeline_protocol.requests import BadRequest

CANCEL_SCOPE_CODES: Final = {
    CancelScope.SERIES: MassCancelRequestType.CANCEL_ORDERS_FOR_A_SECURITY,
    CancelScope.CLASS: MassCancelRequestType.CANCEL_ORDERS_FOR_AN_UNDERLYING_SECURITY,
    CancelScope.PRODUCT: MassCancelRequestType.CANCEL_ORDERS_FOR_A_PRODUCT,
    CancelScope.CFI_CODE: MassCancelRequestType.CANCEL_ORDERS_FOR_A_CFI_CODE,
    CancelScope.SECURITY_TYPE: MassCancelRequestType.CANCEL_ORDERS_FOR_A_SECURITY_TYPE,
    CancelScope.TRADING_SESSION: MassCancelRequestType.CANCEL_ORDERS_FOR_A_TRADING_SESSION,
    CancelScope.ALL: MassCancelRequestType.CANCEL_ALL_ORDERS,
}
_CANCEL_SCOPE: Final = {code: scope for scope, code in CANCEL_SCOPE_CODES.items()}
_MASS_CANCEL_TYPES: Final = DICTIONARY.codes_of(tags.MASS_CANCEL_REQUEST_TYPE)
_QUOTE_CANCEL_TYPES: Final = DICTIONARY.codes_of(tags.QUOTE_CANCEL_TYPE)
_RESPONSE_LEVELS: Final = DICTIONARY.codes_of(tags.QUOTE_RESPONSE_LEVEL)
_CROSS_TYPES: Final = DICTIONARY.codes_of(tags.CROSS_TYPE)
_PRIORITIZATIONS: Final = DICTIONARY.codes_of(tags.CROSS_PRIORITIZATION)


@final
class Commands:
    """`id_prefix` is what this process puts before the ids that it gives out."""

    def __init__(self, instruments: Instruments, id_prefix: str) -> None:
        self._instruments = instruments
        self._id_prefix = id_prefix.encode()
        self._fields = OrderFields()

    def new_order(self, message: Message, owner: str) -> NewOrder:
        named = self._instruments.read(message)
        self._fields.reject_reason = named.reject_reason
        buy = read_is_buy(message)
        price = self._fields.limit(message)
        quantity = self._fields.quantity(message, tags.ORDER_QTY)
        time_in_force = self._fields.time_in_force(message)
        instructions = self._fields.instructions(message)
        return NewOrder(
            owner,
            message.identifier(tags.CL_ORD_ID),
            named.series,
            buy=buy,
            quantity=quantity,
            price=price,
            time_in_force=TimeInForce.DAY if time_in_force is None else time_in_force,
            capacity=read_capacity(message),
            instructions=instructions,
            labels=self._fields.labels(message, named.labels),
            reject_reason=self._fields.reject_reason,
        )

    def cancel(self, message: Message, owner: str) -> CancelOrder:
        return CancelOrder(
            owner, message.identifier(tags.CL_ORD_ID), message.identifier(tags.ORIG_CL_ORD_ID)
        )

    def replace(self, message: Message, owner: str) -> ReplaceOrder:
        named = self._instruments.read(message)
        # The order is known by its id, so its root alone, or no name at all, is enough.
        self._fields.reject_reason = (
            named.reject_reason if not named.root and names_something(message) else None
        )
        buy = read_is_buy(message)
        price = self._fields.limit(message)
        quantity = self._fields.quantity(message, tags.ORDER_QTY)
        time_in_force = self._fields.time_in_force(message)
        instructions = self._fields.instructions(message)
        return ReplaceOrder(
            owner,
            message.identifier(tags.CL_ORD_ID),
            message.identifier(tags.ORIG_CL_ORD_ID),
            named.series,
            buy=buy,
            quantity=quantity,
            price=price,
            time_in_force=time_in_force,
            instructions=instructions,
            reject_reason=self._fields.reject_reason,
        )

    def mass_cancel(self, message: Message, owner: str) -> MassCancel:
        scope = _CANCEL_SCOPE[message.choice(tags.MASS_CANCEL_REQUEST_TYPE, _MASS_CANCEL_TYPES)]
        command = read_scope(message, owner, scope, self._instruments)
        command.cl_ord_id = message.identifier(tags.CL_ORD_ID)
        command.scope = scope
        return command

    def quote(self, message: Message, owner: str) -> Quotes | Respond:
        quote_id = message.identifier(tags.QUOTE_ID)
        named = self._instruments.read(message)
        entry = self._entry(message, named, 0, 0)
        entry.labels = self._fields.labels(message, named.labels)
        if message.has(tags.QUOTE_REQ_ID):
            # The exposure says which series it is, so the response need not.
            if named.root or not names_something(message):
                entry = self._entry(message, InstrumentRef(None, NO_LABELS), 0, 0)
            number = message.identifier(tags.QUOTE_REQ_ID).removeprefix(self._id_prefix)
            known = number.isdigit() and len(number) < 18
            return Respond(owner, quote_id, int(number) if known else 0, entry)
        command = Quotes(owner, quote_id, [entry], acknowledge=_acknowledge(message))
        read_risk(message, command)
        return command

    def mass_quote(self, message: Message, owner: str) -> Quotes:
        entries: list[QuoteEntry] = []
        command = Quotes(
            owner,
            message.identifier(tags.QUOTE_ID),
            entries,
            mass=True,
            acknowledge=_acknowledge(message),
        )
        self._fields.reject_reason = None
        bid_size = (
            self._fields.quantity(message, tags.DEF_BID_SIZE)
            if message.has(tags.DEF_BID_SIZE)
            else 0
        )
        ask_size = (
            self._fields.quantity(message, tags.DEF_OFFER_SIZE)
            if message.has(tags.DEF_OFFER_SIZE)
            else 0
        )
        command.reject_reason = self._fields.reject_reason
        read_risk(message, command)
        for quote_set in message.entries(tags.NO_QUOTE_SETS):
            message.focus(quote_set)
            set_id = message.identifier(tags.QUOTE_SET_ID)
            underlying = message.identifier(tags.UNDERLYING_SYMBOL)
            for at in message.entries(tags.NO_QUOTE_ENTRIES):
                message.focus(at)
                named = self._instruments.read(message, underlying)
                entry = self._entry(message, named, bid_size, ask_size)
                entry.entry_id = message.identifier(tags.QUOTE_ENTRY_ID)
                entry.set_id = set_id
                entries.append(entry)
        return command

    def cancel_quotes(self, message: Message, owner: str) -> CancelQuotes:
        kind = message.choice(tags.QUOTE_CANCEL_TYPE, _QUOTE_CANCEL_TYPES)
        command = CancelQuotes(owner, message.identifier(tags.QUOTE_ID), [], [])
        command.acknowledge = _acknowledge(message)
        command.everything = kind in (
            QuoteCancelType.CANCEL_FOR_SECURITY_TYPE,
            QuoteCancelType.CANCEL_ALL_QUOTES,
        )
        if command.everything:
            return command
        by_class = kind == QuoteCancelType.CANCEL_FOR_UNDERLYING_SECURITY
        entries = message.entries(tags.NO_QUOTE_ENTRIES)
        if not entries:
            self._add_targets(message, command, by_class, b"1")
        for number, entry in enumerate(entries, 1):
            message.focus(entry)
            self._add_targets(message, command, by_class, b"%d" % number)
        if not command.series and not command.roots:
            command.reject_reason = command.unknown[0].reject_reason
        return command

    def cross(self, message: Message, owner: str) -> Cross:
        named = self._instruments.read(message)
        self._fields.reject_reason = named.reject_reason
        if (
            message.choice(tags.CROSS_TYPE, _CROSS_TYPES) != CrossType.CROSS_AON
            or message.choice(tags.CROSS_PRIORITIZATION, _PRIORITIZATIONS)
            != CrossPrioritization.NONE
        ):
            self._fields.refuse(
                Code.UNSUPPORTED, "a QCC needs CrossType(549)=1 and CrossPrioritization(550)=0"
            )
        price = self._fields.limit(message)
        if price is None:
            self._fields.refuse(Code.UNSUPPORTED, "a QCC needs OrdType(40)=2 and a price")
        command = Cross(
            owner=owner,
            cross_id=message.identifier(tags.CROSS_ID),
            series=named.series,
            price=price or 0,
            sides=[],
        )
        sides, legs = message.entries(tags.NO_SIDES), message.entries(tags.NO_UNDERLYINGS)
        if not sides:
            raise missing(tags.SIDE)
        for side in sides:
            message.focus(side)
            if not message.has(tags.CL_ORD_ID):
                raise missing(tags.CL_ORD_ID)
            command.sides.append(
                CrossSide(
                    message.identifier(tags.CL_ORD_ID),
                    read_is_buy(message),
                    self._fields.quantity(message, tags.ORDER_QTY),
                    read_capacity(message),
                    self._fields.labels(message, named.labels),
                )
            )
        if legs:
            message.focus(legs[0])
            command.stock_leg = StockLeg(
                message.text(tags.UNDERLYING_SYMBOL),
                message.text(tags.UNDERLYING_PX),
                message.text(tags.UNDERLYING_QTY),
            )
        command.reject_reason = self._fields.reject_reason
        return command

    def away_quotes(self, message: Message, owner: str) -> SetAway | BadRequest:
        named = self._instruments.read(message)
        self._fields.reject_reason = named.reject_reason
        entries = message.entries(tags.NO_MD_ENTRIES)
        venues: dict[str, AwayQuote] = {} if entries else {owner: AwayQuote(owner, 0, 0, 0, 0)}
        for entry in entries:
            message.focus(entry)
            is_bid = message.equals(tags.MD_ENTRY_TYPE, MDEntryType.BID)
            if not is_bid and not message.equals(tags.MD_ENTRY_TYPE, MDEntryType.OFFER):
                continue
            venue = message.text(tags.MD_MKT) or owner
            quote = venues.setdefault(venue, AwayQuote(venue, 0, 0, 0, 0))
            price = self._fields.price(message, tags.MD_ENTRY_PX)
            size = self._fields.quantity(message, tags.MD_ENTRY_SIZE)
            if is_bid and size:
                price = self._bid_price(message, tags.MD_ENTRY_PX)
            # If a venue's depth is sent, its best counts.
            if not size:
                continue
            if is_bid and (not quote.bid_size or price > quote.bid):
                quote.bid, quote.bid_size = price, size
            elif not is_bid and (not quote.ask_size or price < quote.ask):
                quote.ask, quote.ask_size = price, size
        if self._fields.reject_reason is not None:
            return BadRequest(self._fields.reject_reason)
        assert named.series is not None
        return SetAway(named.series, list(venues.values()))

    def _add_targets(
        self, message: Message, command: CancelQuotes, by_class: bool, entry_id: bytes
    ) -> None:
        targets = [self._instruments.read(message, message.identifier(tags.UNDERLYING_SYMBOL))]
        underlyings = message.entries(tags.NO_UNDERLYINGS)
        if by_class and underlyings and not targets[0].root and targets[0].series is None:
            targets = []
            for underlying in underlyings:
                message.focus(underlying)
                targets.append(
                    self._instruments.read(message, message.identifier(tags.UNDERLYING_SYMBOL))
                )
        for named in targets:
            series = named.series
            if series is not None and not by_class:
                command.series.append(series)
            elif series is not None or named.root:
                command.roots.append(series.option_class.root if series else named.root)
            else:
                entry = QuoteEntry(
                    None, entry_id=entry_id, labels=named.labels, reject_reason=named.reject_reason
                )
                command.unknown.append(entry)

    def _entry(
        self, message: Message, named: InstrumentRef, bid_size: i64, ask_size: i64
    ) -> QuoteEntry:
        """The sizes are the defaults, for a side that has a price and no size."""
        self._fields.reject_reason = named.reject_reason
        bid_size = self._side_size(message, tags.BID_PX, tags.BID_SIZE, bid_size)
        ask_size = self._side_size(message, tags.OFFER_PX, tags.OFFER_SIZE, ask_size)
        bid = self._bid_price(message, tags.BID_PX) if bid_size else 0
        ask = self._fields.price(message, tags.OFFER_PX) if ask_size else 0
        return QuoteEntry(
            named.series,
            bid,
            bid_size,
            ask,
            ask_size,
            labels=named.labels,
            reject_reason=self._fields.reject_reason,
        )

    def _bid_price(self, message: Message, tag: i64) -> i64:
        """A bid of 0 is no bid, but a size with no price at all is a mistake."""
        if not message.has(tag):
            self._fields.refuse(Code.INVALID_PRICE, f"a bid needs {DICTIONARY.name_of(tag)}")
        return self._fields.price(message, tag)

    def _side_size(self, message: Message, price_tag: i64, size_tag: i64, default: i64) -> i64:
        if message.has(size_tag):
            return self._fields.quantity(message, size_tag)
        if not message.decimal(price_tag):
            return 0
        return default or self._fields.quantity(message, size_tag)


def read_scope(
    message: Message, owner: str, scope: CancelScope | None, instruments: Instruments
) -> MassCancel:
    """Which orders a mass cancel or mass status request is about."""
    found = MassCancel(owner, b"", buy=read_is_buy(message) if message.has(tags.SIDE) else None)
    if scope is CancelScope.SERIES or scope is CancelScope.CLASS:
        named = instruments.read(message, message.identifier(tags.UNDERLYING_SYMBOL))
        found.root = named.root
        if named.series is not None and scope is CancelScope.CLASS:
            found.root = named.series.option_class.root
        else:
            found.series = named.series
        found.reject_reason = None if named.root else named.reject_reason
    elif scope is not CancelScope.ALL:
        text = "the request type must be 1 (a series), 2 (a class) or 7 (all orders)"
        found.reject_reason = Reason(Code.UNSUPPORTED, text)
    return found


def _acknowledge(message: Message) -> Acknowledge:
    level = message.choice(tags.QUOTE_RESPONSE_LEVEL, _RESPONSE_LEVELS)
    if level == QuoteResponseLevel.NO_ACKNOWLEDGEMENT:
        return Acknowledge.NOTHING
    if level == QuoteResponseLevel.ACKNOWLEDGE_ONLY_NEGATIVE_OR_ERRONEOUS_QUOTES:
        return Acknowledge.ERRORS
    return Acknowledge.ALL
