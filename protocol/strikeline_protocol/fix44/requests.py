"""Turns clients' messages into commands.

A message that breaks FIX raises Rejection. One that is good FIX and bad business becomes a
command with a `fault`, so that the engine refuses it in the message's own terms.
"""

from fractions import Fraction
from typing import Final, final

from msgspec.structs import replace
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
    RiskChange,
    SetAway,
    StockLeg,
)
from strikeline_engine.instructions import NO_INSTRUCTIONS, NO_LABELS, Instructions, Labels
from strikeline_engine.prices import DOLLAR, MAX_PRICE, MAX_QUANTITY, format_price
from strikeline_engine.reasons import Code, Reason
from strikeline_engine.terms import Acknowledge, CancelScope, Capacity, TimeInForce
from strikeline_protocol.core.dictionary import name_of
from strikeline_protocol.core.errors import missing
from strikeline_protocol.core.message import HUGE, Message
from strikeline_protocol.fix44.instruments import InstrumentRef, Instruments

_ORDER_TYPES: Final = b"123456789ABCDEFGHIJKLMP"


@final
class Requests:
    """`id_prefix` is what this process puts before the ids that it gives out."""

    def __init__(self, instruments: Instruments, id_prefix: str) -> None:
        self._instruments = instruments
        self._id_prefix = id_prefix.encode()
        self._fault: Reason | None = None  # the first found in the order or entry being read

    def new_order(self, message: Message, owner: str) -> NewOrder:
        named = self._instruments.read(message)
        self._fault = named.fault
        buy = _is_buy(message)
        price = self._limit(message)
        quantity = self._quantity(message, 38)
        time_in_force = self._time_in_force(message)
        instructions = message.get(18)
        return NewOrder(
            owner,
            message.identifier(11),
            named.series,
            buy=buy,
            quantity=quantity,
            price=price,
            time_in_force=TimeInForce.DAY if time_in_force is None else time_in_force,
            capacity=_capacity(message),
            instructions=_instructions(instructions),
            labels=_labels(message, named),
            reject_reason=self._fault or _unsupported_instruction(instructions),
        )

    def cancel(self, message: Message, owner: str) -> CancelOrder:
        return CancelOrder(owner, message.identifier(11), message.identifier(41))

    def replace(self, message: Message, owner: str) -> ReplaceOrder:
        named = self._instruments.read(message)
        # The order is known by its id, so its root alone, or no name at all, is enough.
        self._fault = named.fault if not named.root and _names_something(message) else None
        buy = _is_buy(message)
        price = self._limit(message)
        quantity = self._quantity(message, 38)
        time_in_force = self._time_in_force(message)
        instructions = message.get(18)
        return ReplaceOrder(
            owner,
            message.identifier(11),
            message.identifier(41),
            named.series,
            buy=buy,
            quantity=quantity,
            price=price,
            time_in_force=time_in_force,
            instructions=_instructions(instructions),
            reject_reason=self._fault or _unsupported_instruction(instructions),
        )

    def mass_cancel(self, message: Message, owner: str) -> MassCancel:
        kind = message.choice(530, b"1234567")
        command = self.scope(message, owner, kind)
        command.cl_ord_id = message.identifier(11)
        command.scope = list(CancelScope)[kind - ord("1")]
        return command

    def scope(self, message: Message, owner: str, kind: i64) -> MassCancel:
        """Which orders a mass cancel or mass status request is about."""
        scope = MassCancel(owner, b"", buy=_is_buy(message) if message.has(54) else None)
        if kind == ord("1") or kind == ord("2"):
            named = self._instruments.read(message, message.identifier(311))
            scope.root = named.root
            if named.series is not None and kind == ord("2"):
                scope.root = named.series.option_class.root
            else:
                scope.series = named.series
            scope.reject_reason = None if named.root else named.fault
        elif kind != ord("7"):
            words = "the request type must be 1 (a series), 2 (a class) or 7 (all orders)"
            scope.reject_reason = Reason(Code.UNSUPPORTED, words)
        return scope

    def quote(self, message: Message, owner: str) -> Quotes | Respond:
        quote_id = message.identifier(117)
        named = self._instruments.read(message)
        entry = self._entry(message, named, 0, 0)
        entry.labels = _labels(message, named)
        if message.has(131):
            # The exposure says which series it is, so the response need not.
            if named.root or not _names_something(message):
                entry = self._entry(message, InstrumentRef(None, NO_LABELS), 0, 0)
            number = message.identifier(131).removeprefix(self._id_prefix)
            known = number.isdigit() and len(number) < 18
            return Respond(owner, quote_id, int(number) if known else 0, entry)
        command = Quotes(owner, quote_id, [entry], acknowledge=_acknowledge(message))
        _read_risk(message, command)
        return command

    def mass_quote(self, message: Message, owner: str) -> Quotes:
        entries: list[QuoteEntry] = []
        command = Quotes(
            owner, message.identifier(117), entries, mass=True, acknowledge=_acknowledge(message)
        )
        self._fault = None
        bid_size = self._quantity(message, 293) if message.has(293) else 0
        ask_size = self._quantity(message, 294) if message.has(294) else 0
        command.reject_reason = self._fault
        _read_risk(message, command)
        for quote_set in message.entries(296):
            message.focus(quote_set)
            set_id, underlying = message.identifier(302), message.identifier(311)
            for at in message.entries(295):
                message.focus(at)
                named = self._instruments.read(message, underlying)
                entry = self._entry(message, named, bid_size, ask_size)
                entry.entry_id = message.identifier(299)
                entry.set_id = set_id
                entries.append(entry)
        return command

    def cancel_quotes(self, message: Message, owner: str) -> CancelQuotes:
        kind = message.choice(298, b"1234")
        command = CancelQuotes(owner, message.identifier(117), [], [])
        command.acknowledge = _acknowledge(message)
        command.everything = kind == ord("2") or kind == ord("4")
        if command.everything:
            return command
        entries = message.entries(295)
        if not entries:
            self._add_targets(message, command, kind, b"1")
        for number, entry in enumerate(entries, 1):
            message.focus(entry)
            self._add_targets(message, command, kind, b"%d" % number)
        if not command.series and not command.roots:
            command.reject_reason = command.unknown[0].reject_reason
        return command

    def cross(self, message: Message, owner: str, origin: str) -> Cross:
        named = self._instruments.read(message)
        self._fault = named.fault
        if message.choice(549, b"1234") != ord("1") or message.choice(550, b"012") != ord("0"):
            self._blame(
                Code.UNSUPPORTED, "a QCC needs CrossType(549)=1 and CrossPrioritization(550)=0"
            )
        price = self._limit(message)
        if price is None:
            self._blame(Code.UNSUPPORTED, "a QCC needs OrdType(40)=2 and a price")
        command = Cross(
            owner=owner,
            cross_id=message.identifier(548),
            series=named.series,
            price=price or 0,
            sides=[],
            origin=origin,
        )
        sides, legs = message.entries(552), message.entries(711)
        if not sides:
            raise missing(54)
        for side in sides:
            message.focus(side)
            if not message.has(11):
                raise missing(11)
            command.sides.append(
                CrossSide(
                    message.identifier(11),
                    _is_buy(message),
                    self._quantity(message, 38),
                    _capacity(message),
                    _labels(message, named),
                )
            )
        if legs:
            message.focus(legs[0])
            command.stock_leg = StockLeg(message.text(311), message.text(810), message.text(879))
        command.reject_reason = self._fault
        return command

    def away_quotes(self, message: Message, owner: str) -> SetAway | Reason:
        named = self._instruments.read(message)
        self._fault = named.fault
        entries = message.entries(268)
        venues: dict[str, AwayQuote] = {} if entries else {owner: AwayQuote(owner, 0, 0, 0, 0)}
        for entry in entries:
            message.focus(entry)
            if not message.equals(269, b"0") and not message.equals(269, b"1"):
                continue
            venue = message.text(275) or owner
            quote = venues.setdefault(venue, AwayQuote(venue, 0, 0, 0, 0))
            price, size = self._price(message, 270), self._quantity(message, 271)
            # If a venue's depth is sent, its best counts.
            if not size:
                continue
            if message.equals(269, b"0") and (not quote.bid_size or price > quote.bid):
                quote.bid, quote.bid_size = price, size
            elif message.equals(269, b"1") and (not quote.ask_size or price < quote.ask):
                quote.ask, quote.ask_size = price, size
        if self._fault is not None:
            return self._fault
        assert named.series is not None
        return SetAway(named.series, list(venues.values()))

    def _add_targets(
        self, message: Message, command: CancelQuotes, kind: i64, entry_id: bytes
    ) -> None:
        targets = [self._instruments.read(message, message.identifier(311))]
        underlyings = message.entries(711)
        if kind == ord("3") and underlyings and not targets[0].root and targets[0].series is None:
            targets = []
            for underlying in underlyings:
                message.focus(underlying)
                targets.append(self._instruments.read(message, message.identifier(311)))
        for named in targets:
            series = named.series
            if series is not None and kind == ord("1"):
                command.series.append(series)
            elif series is not None or named.root:
                command.roots.append(series.option_class.root if series else named.root)
            else:
                entry = QuoteEntry(
                    None, entry_id=entry_id, labels=named.labels, reject_reason=named.fault
                )
                command.unknown.append(entry)

    def _entry(
        self, message: Message, named: InstrumentRef, bid_size: i64, ask_size: i64
    ) -> QuoteEntry:
        """The sizes are the defaults, for a side that has a price and no size."""
        self._fault = named.fault
        bid_size = self._side_size(message, 132, 134, bid_size)
        ask_size = self._side_size(message, 133, 135, ask_size)
        bid = self._price(message, 132) if bid_size else 0
        ask = self._price(message, 133) if ask_size else 0
        return QuoteEntry(
            named.series,
            bid,
            bid_size,
            ask,
            ask_size,
            labels=named.labels,
            reject_reason=self._fault,
        )

    def _side_size(self, message: Message, price_tag: i64, size_tag: i64, default: i64) -> i64:
        if message.has(size_tag):
            return self._quantity(message, size_tag)
        if not message.decimal(price_tag):
            return 0
        return default or self._quantity(message, size_tag)

    def _limit(self, message: Message) -> int | None:
        order_type = message.choice(40, _ORDER_TYPES)
        if order_type == ord("1"):
            return None
        if order_type != ord("2"):
            self._blame(Code.UNSUPPORTED, "OrdType(40) must be 1 (market) or 2 (limit)")
        elif not message.has(44):
            self._blame(Code.INVALID_PRICE, "a limit order needs Price(44)")
        return self._price(message, 44)

    def _price(self, message: Message, tag: i64) -> i64:
        price = message.decimal(tag)
        if price >= HUGE or price <= -HUGE:
            words = f"{message.text(tag)} is not above 0 and at most {format_price(MAX_PRICE)}"
            self._blame(Code.INVALID_PRICE, words)
            return 0
        if message.inexact:
            self._blame(Code.INVALID_INCREMENT, f"{message.text(tag)} is finer than any increment")
        return price

    def _quantity(self, message: Message, tag: i64) -> i64:
        scaled = message.decimal(tag)
        quantity = scaled // DOLLAR
        if not message.has(tag):
            self._blame(Code.INVALID_QUANTITY, f"{name_of(tag)} is missing")
        elif message.inexact or quantity * DOLLAR != scaled or not 0 <= scaled < HUGE:
            words = f"{message.text(tag)} is not a number of contracts from 1 to {MAX_QUANTITY}"
            self._blame(Code.INVALID_QUANTITY, words)
            return 0
        return quantity

    def _time_in_force(self, message: Message) -> TimeInForce | None:
        code = message.choice(59, b"01234567")
        if code == ord("0"):
            return TimeInForce.DAY
        if code == ord("1"):
            return TimeInForce.GTC
        if code == ord("2"):
            return TimeInForce.OPENING
        if code == ord("3"):
            return TimeInForce.IOC
        if code == ord("4"):
            return TimeInForce.FOK
        if code:
            words = "TimeInForce(59) must be 0 (Day), 1 (GTC), 2 (opening), 3 (IOC) or 4 (FOK)"
            self._blame(Code.UNSUPPORTED, words)
        return None

    def _blame(self, code: Code, words: str) -> None:
        if self._fault is None:
            self._fault = Reason(code, words)


def _is_buy(message: Message) -> bool:
    return message.choice(54, b"12") == ord("1")


def _names_something(message: Message) -> bool:
    return message.has(48) or (message.has(55) and not message.equals(55, b"[N/A]"))


def _labels(message: Message, named: InstrumentRef) -> Labels:
    return replace(named.labels, account=message.identifier(1)) if message.has(1) else named.labels


def _instructions(codes: bytes) -> Instructions:
    if not codes:
        return NO_INSTRUCTIONS
    return Instructions(iso=ord("f") in codes, do_not_route=ord("h") in codes)


def _unsupported_instruction(instructions: bytes) -> Reason | None:
    # Ignoring these two would trade the order in a way that its sender ruled out.
    if ord("G") in instructions or ord("6") in instructions:
        words = "ExecInst(18) G (all or none) and 6 (participate, do not initiate) are not offered"
        return Reason(Code.UNSUPPORTED, words)
    return None


def _capacity(message: Message) -> Capacity | None:
    code = message.choice(528, b"AGIPRW")
    if code == ord("A") or code == ord("I"):
        return Capacity.CUSTOMER
    if code:
        return Capacity.BROKER_DEALER if code == ord("W") else Capacity.FIRM
    if not message.has(204):
        return None
    return Capacity.FIRM if message.integer(204) else Capacity.CUSTOMER


def _acknowledge(message: Message) -> Acknowledge:
    level = message.choice(301, b"012", ord("2"))
    if level == ord("2"):
        return Acknowledge.ALL
    return Acknowledge.ERRORS if level == ord("1") else Acknowledge.NOTHING


def _read_risk(message: Message, command: Quotes) -> None:
    """Our tags may stand anywhere, even after the last group, where they look like part of it."""
    percentage, window, kind = (
        message.anywhere(7001),
        message.anywhere(7002),
        message.anywhere(7003),
    )
    if not (percentage or window or kind):
        return
    change = command.risk = RiskChange()
    words = ""
    if len(percentage) <= 12 and percentage.replace(b".", b"", 1).isdigit():
        change.percentage = Fraction(percentage.decode())
    elif percentage:
        words = "tag 7001 must be a percentage of at least 100"
    if len(window) <= 12 and window.isdigit():
        change.window_ms = int(window)
    elif window:
        words = "tag 7002 must be a whole number of milliseconds from 1 to 15000"
    if kind in (b"F", b"R"):
        change.rolling = kind == b"R"
    elif kind:
        words = "tag 7003 must be F (fixed) or R (rolling)"
    if words and command.reject_reason is None:
        command.reject_reason = Reason(Code.INVALID_RISK_SETTING, words)
