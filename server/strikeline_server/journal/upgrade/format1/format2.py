"""Values and commands as format 2 first had them: a Row is a list, and a Record a dict."""

from datetime import date
from fractions import Fraction
from functools import lru_cache
from typing import Any, Final, get_args

import msgspec
from msgspec.structs import asdict

from . import commands, stored
from .book import Book
from .checks import Reason

Record = dict[str, Any]
RARE_TAG, REPORT_TAG, TRADE_TAG, QUOTES_TAG = range(4)


def _positions(literal: object) -> dict[str, int]:
    return {value: at for at, value in enumerate(get_args(literal))}


ACKNOWLEDGE: Final = _positions(stored.Acknowledge)
CAPACITY: Final = _positions(stored.Capacity)
EXECUTION: Final = _positions(stored.Execution)
INTEREST: Final = _positions(stored.Interest)
LIQUIDITY: Final = _positions(stored.Liquidity)
ORDER_STATUS: Final = _positions(stored.OrderStatus)
SERIES_STATUS: Final = _positions(stored.SeriesStatus)
TIME_IN_FORCE: Final = _positions(stored.TimeInForce)
TRADE_KIND: Final = _positions(stored.TradeKind)
_SCOPES: Final = {
    b"1": "series",
    b"2": "class",
    b"3": "product",
    b"4": "cfi-code",
    b"5": "security-type",
    b"6": "trading-session",
    b"7": "all",
}
_RENAMED: Final = {"risk", "away", "underlying", "phase"}
# The FIX tags that an echo may hold.
_ACCOUNT, _SECURITY_ID, _SYMBOL, _PUT_OR_CALL, _CFI_CODE = b"1", b"48", b"55", b"201", b"461"


def _plain(value: Book | Reason | Fraction) -> object:
    if isinstance(value, Book):
        return value.symbol
    return vars(value) if isinstance(value, Reason) else str(value)


encode: Final = msgspec.msgpack.Encoder(enc_hook=_plain).encode


def named(row: stored.Row | None) -> Record | None:
    return None if row is None else asdict(row)


def labels(echo: bytes, book: Book | None) -> Record:
    return _labels(echo, book.symbol if book else None)


@lru_cache(maxsize=1 << 12)
def _labels(echo: bytes, listed_symbol: str | None) -> Record:
    fields = dict(field.split(b"=", 1) for field in echo.split(b"\x01")[:-1])
    symbol = fields.get(_SYMBOL, b"")
    by_osi = listed_symbol is not None and symbol == listed_symbol.encode()
    is_unnamed = listed_symbol is None and symbol == b"[N/A]"
    found = {
        "by_osi": by_osi,
        "symbol": b"" if by_osi or is_unnamed else symbol,
        "security_id": fields.get(_SECURITY_ID),
        "with_terms": _CFI_CODE in fields,
        "with_put_or_call": _PUT_OR_CALL in fields,
        "account": fields.get(_ACCOUNT),
    }
    return {name: value for name, value in found.items() if value}


@lru_cache
def instructions(iso: bool, do_not_route: bool) -> Record:
    return {name: True for name, is_set in (("iso", iso), ("do_not_route", do_not_route)) if is_set}


def entry_row(entry: commands.QuoteEntry) -> list[object]:
    sides = [entry.bid, entry.bid_size, entry.ask, entry.ask_size]
    ids = [entry.entry_id, entry.set_id]
    return [entry.series, *sides, *ids, labels(entry.echo, entry.series), entry.reject_reason]


def order_record(order: commands.NewOrder) -> Record:
    fields = asdict(order)
    del fields["time_us"]
    fields["labels"] = labels(fields.pop("echo"), order.series)
    fields["instructions"] = instructions(fields.pop("iso"), fields.pop("do_not_route"))
    return fields


def command_row(command: commands.Command) -> list[object] | None:
    match command:
        case commands.NewOrder() | commands.CancelOrder() | commands.ReplaceOrder():
            return None
        case commands.Quotes():
            return [
                QUOTES_TAG,
                command.time_us,
                command.owner,
                command.quote_id,
                [entry_row(entry) for entry in command.entries],
                command.mass,
                ACKNOWLEDGE[command.acknowledge],
                named(command.risk),
                command.reject_reason,
            ]
    return [RARE_TAG, command.time_us, command_record(command)]


def command_record(command: commands.Command) -> Record:
    tag = command.__struct_config__.tag
    record = {"type": f"set-{tag}" if tag in _RENAMED else tag} | asdict(command)
    del record["time_us"]
    match command:
        case commands.MassCancel():
            implied = "series" if command.series else "class" if command.root else "all"
            return record | {"scope": _SCOPES.get(command.scope, implied)}
        case commands.CancelQuotes():
            return record | {"unknown": [entry_row(entry) for entry in command.unknown]}
        case commands.SetRisk():
            return record | {"change": named(command.change)}
        case commands.Respond():
            return record | {"entry": entry_row(command.entry)}
        case commands.Cross():
            sides = [asdict(side) for side in command.sides]
            for side in sides:
                side["labels"] = labels(side.pop("echo"), command.series)
            return record | {"sides": sides, "stock_leg": named(command.stock_leg)}
        case commands.SetPhase() if command.trade_date:
            return record | {"trade_date": date.fromordinal(command.trade_date).isoformat()}
    return record
