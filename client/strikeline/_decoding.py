"""From the venue's FIX messages to typed events."""

import re
from datetime import date
from decimal import Decimal

from strikeline._events import (
    Exposure,
    Imbalance,
    QuoteRemoved,
    Refusal,
    RefusedQuote,
    Report,
    RiskTrip,
    Security,
    SeriesStatus,
    Trade,
    TraderEvent,
)
from strikeline._fields import Fields, instant
from strikeline._terms import Execution, Liquidity, OrderStatus, TradingStatus

_EXECUTIONS: dict[str, Execution] = {
    "0": "new", "F": "fill", "4": "cancelled", "5": "replaced", "C": "expired", "8": "rejected",
    "I": "status",
}  # fmt: skip
_STATUSES: dict[str, OrderStatus] = {
    "0": "new", "1": "partially-filled", "2": "filled", "4": "cancelled", "C": "expired",
    "8": "rejected",
}  # fmt: skip
_LIQUIDITY: dict[str | None, Liquidity] = {"1": "added", "2": "removed", "3": "routed"}
_TRADING: dict[str, TradingStatus] = {
    "21": "preopen", "22": "opening", "1": "delayed", "7": "imbalance", "8": "imbalance",
    "17": "open", "2": "halted", "18": "closed",
}  # fmt: skip
_ENTRY_TEXT = re.compile(r"([A-Z_]+): (.*?) \(entry (\d+)\)(?:; |$)")


def is_refusal(message: Fields) -> bool:
    return (
        message[35] in ("3", "j", "9", "Y")
        or message.get(39) == "8"
        or message.get(297) == "5"
        or message.get(531) == "0"
    )


def trader_event(message: Fields) -> TraderEvent | None:
    """None for a bare acknowledgement."""
    kind, quote_status = message[35], message.get(297)
    if kind == "8":
        return report(message)
    if kind == "R":
        return exposure(message)
    if kind == "f":
        return series_status(message)
    if is_refusal(message):
        return Refusal(*message.reason())
    if quote_status == "6":
        return RiskTrip(message[311], message.reason()[1])
    if quote_status in ("7", "14", "15"):
        return QuoteRemoved(
            message.get(311) or message.series(), message.get(117),
            message.side() if message.get(54) else None, message.get(131), *message.reason(),
        )  # fmt: skip
    return None


def report(message: Fields) -> Report:
    code, words = message.reason() if message.get(58) else (None, None)
    filled, time = message.number(14), message.get(60)
    return Report(
        _EXECUTIONS[message[150]], _STATUSES[message[39]], message.get(11) or "", message[37],
        message[17], message.series(), message.side(), message.number(38), message.price(44),
        filled, message.number(151), message.price(6) if filled else None, message.number(32),
        message.price(31), message.get(527), _LIQUIDITY.get(message.get(851)), message.get(30),
        message.get(448), code, words, instant(time) if time else None, message.fix,
    )  # fmt: skip


def exposure(message: Fields) -> Exposure:
    return Exposure(
        message[131], message.series(), message.side(), message.number(38), Decimal(message[44]),
        instant(message[126]),
    )  # fmt: skip


def series_status(message: Fields) -> SeriesStatus:
    status, imbalance = _TRADING[message[326]], None
    if status == "imbalance":
        imbalance = Imbalance(
            "buy" if message[326] == "7" else "sell", message.number(330), message.number(331),
            Decimal(message[333]), Decimal(message[332]),
        )  # fmt: skip
    return SeriesStatus(message.series(), status, imbalance)


def security(entry: Fields) -> Security:
    return Security(
        entry.series(), entry[55], date.fromisoformat(entry[541]), Decimal(entry[202]),
        "call" if entry[461].startswith("OC") else "put",
    )  # fmt: skip


def trade(entry: Fields) -> Trade:
    return Trade(
        entry.series(), entry.number(271), Decimal(entry[270]),
        "opening" if entry.get(277) == "R" else "qcc" if entry.get(58) == "QCC" else "regular",
        entry[278], instant(f"{entry[272]}-{entry[273]}"),
    )  # fmt: skip


def refused_quotes(message: Fields, series: list[str]) -> tuple[RefusedQuote, ...]:
    """Each entry's id is its place in `series`."""
    texts = {at: (code, words) for code, words, at in _ENTRY_TEXT.findall(message.get(58) or "")}
    return tuple(
        RefusedQuote(series[entry.number(299)], entry.number(368), code, words)
        for entry in sorted(message.entries(299), key=lambda entry: entry.number(299))
        for code, words in [texts.get(entry[299], (None, None))]
    )
