"""Turns makers' quotes and away venues' quotes into commands, as orders are in `order_commands`."""

from typing import Final, final

from mypy_extensions import i64

from strikeline_engine.commands import (
    AwayQuote,
    CancelQuotes,
    QuoteEntry,
    Quotes,
    Respond,
    SetAway,
)
from strikeline_engine.instructions import NO_LABELS, Labels
from strikeline_engine.reasons import Code, Reason
from strikeline_engine.terms import Acknowledge
from strikeline_protocol.core.message import Message
from strikeline_protocol.fix44 import tags
from strikeline_protocol.fix44.contract_terms import NOT_APPLICABLE, says_call
from strikeline_protocol.fix44.dictionary import DICTIONARY
from strikeline_protocol.fix44.instruments import InstrumentRef, Instruments, names_something
from strikeline_protocol.fix44.labels import with_account
from strikeline_protocol.fix44.naming import underlying_id
from strikeline_protocol.fix44.order_commands import check_no_terms
from strikeline_protocol.fix44.order_fields import OrderFields
from strikeline_protocol.fix44.risk_fields import read_risk
from strikeline_protocol.fix44.values import (
    MDEntryType,
    QuoteCancelType,
    QuoteResponseLevel,
)
from strikeline_protocol.requests import BadRequest, QuoteStatusQuery

_QUOTE_CANCEL_TYPES: Final = DICTIONARY.codes_of(tags.QUOTE_CANCEL_TYPE)
_RESPONSE_LEVELS: Final = DICTIONARY.codes_of(tags.QUOTE_RESPONSE_LEVEL)


@final
class QuoteCommands:
    """`id_prefix` is what this process puts before the ids that it gives out."""

    def __init__(self, instruments: Instruments, id_prefix: str) -> None:
        self._instruments = instruments
        self._id_prefix = id_prefix.encode()
        self._fields = OrderFields()

    def quote(self, message: Message, owner: str) -> Quotes | Respond:
        quote_id = message.identifier(tags.QUOTE_ID)
        named = self._instruments.read(message)
        is_response = message.has(tags.QUOTE_REQ_ID)
        # The exposure says which series it is, so the response need not.
        if is_response and (named.root or not names_something(message)):
            named = InstrumentRef(None, named.labels if named.root else NO_LABELS)
        entry = self._entry(message, named, 0, 0)
        entry.labels = with_account(named.labels, message.identifier(tags.ACCOUNT))
        if is_response:
            number = message.identifier(tags.QUOTE_REQ_ID).removeprefix(self._id_prefix)
            known = number.isdigit() and len(number) < 18
            return Respond(owner, quote_id, int(number) if known else 0, entry, says_call(message))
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
        account = message.identifier(tags.ACCOUNT)
        naming: Labels | None = None  # most entries name their series alike, so share their labels
        labels = NO_LABELS
        for quote_set in message.entries(tags.NO_QUOTE_SETS):
            message.focus(quote_set)
            set_id = message.identifier(tags.QUOTE_SET_ID)
            underlying = message.identifier(tags.UNDERLYING_SYMBOL)
            security_id = underlying_id(message)
            has_other_name = len(security_id) > 0 and security_id != underlying
            self._fields.reject_reason = None
            set_until_us = self._fields.time_us(message, tags.QUOTE_SET_VALID_UNTIL_TIME)
            set_refusal: Reason | None = self._fields.reject_reason
            for at in message.entries(tags.NO_QUOTE_ENTRIES):
                message.focus(at)
                if has_other_name:
                    named = self._instruments.read_in_set(message, underlying, security_id)
                else:
                    named = self._instruments.read(message, underlying)
                entry = self._entry(message, named, bid_size, ask_size)
                entry.entry_id = message.identifier(tags.QUOTE_ENTRY_ID)
                entry.set_id = set_id
                if len(account):
                    if named.labels is not naming:
                        naming, labels = named.labels, with_account(named.labels, account)
                    entry.labels = labels
                if set_until_us or set_refusal is not None:
                    entry.valid_until_us = min(entry.valid_until_us or set_until_us, set_until_us)
                    entry.reject_reason = entry.reject_reason or set_refusal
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
        if message.has(tags.ACCOUNT):
            command.account = message.identifier(tags.ACCOUNT)
        entries = message.entries(tags.NO_QUOTE_ENTRIES)
        if kind == QuoteCancelType.CANCEL_FOR_SECURITY_TYPE:
            command.reject_reason = check_no_terms(message)
            for entry in entries:
                message.focus(entry)
                command.reject_reason = command.reject_reason or check_no_terms(message)
        if command.everything:
            return command
        by_class = kind == QuoteCancelType.CANCEL_FOR_UNDERLYING_SECURITY
        if not entries:
            self._add_targets(message, command, by_class, b"1")
        for number, entry in enumerate(entries, 1):
            message.focus(entry)
            self._add_targets(message, command, by_class, b"%d" % number)
        if not command.series and not command.roots:
            command.reject_reason = command.unknown[0].reject_reason
        return command

    def status(self, message: Message) -> QuoteStatusQuery | BadRequest:
        query = QuoteStatusQuery(
            request_id=message.identifier(tags.QUOTE_STATUS_REQ_ID),
            quote_id=message.identifier(tags.QUOTE_ID),
            account=message.identifier(tags.ACCOUNT),
        )
        underlyings = message.entries(tags.NO_UNDERLYINGS)
        reason = check_no_terms(message)
        is_named = (
            names_something(message)
            or message.has(tags.NO_SECURITY_ALT_ID)
            or message.get(tags.UNDERLYING_SYMBOL) not in (b"", NOT_APPLICABLE)
        )
        for entry in [] if is_named else underlyings:
            message.focus(entry)
            named = self._instruments.read(message, message.identifier(tags.UNDERLYING_SYMBOL))
            query.roots.append(named.root)
            reason = reason or (None if named.root else named.reject_reason)
        message.focus_top()
        if is_named:
            named = self._instruments.read(message)
            query.series, query.roots = named.series, [named.root] if named.root else []
            reason = reason if named.root else named.reject_reason
        return query if reason is None else BadRequest(reason)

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
        narrowed = check_no_terms(message) if targets[0].series is None else None
        underlyings = message.entries(tags.NO_UNDERLYINGS)
        is_named = names_something(message) or targets[0].root or targets[0].series is not None
        if by_class and underlyings and not is_named:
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
            elif series is not None or (named.root and narrowed is None):
                command.roots.append(series.option_class.root if series else named.root)
            else:
                reason = narrowed if named.root else named.reject_reason
                entry = QuoteEntry(
                    None, entry_id=entry_id, labels=named.labels, reject_reason=reason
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
            valid_until_us=self._fields.time_us(message, tags.VALID_UNTIL_TIME),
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


def _acknowledge(message: Message) -> Acknowledge:
    level = message.choice(tags.QUOTE_RESPONSE_LEVEL, _RESPONSE_LEVELS)
    if level == QuoteResponseLevel.NO_ACKNOWLEDGEMENT:
        return Acknowledge.NOTHING
    if level == QuoteResponseLevel.ACKNOWLEDGE_ONLY_NEGATIVE_OR_ERRONEOUS_QUOTES:
        return Acknowledge.ERRORS
    return Acknowledge.ALL
