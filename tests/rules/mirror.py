"""Runs an example on the other side of the market too.

In the mirror a buy is a sell, a bid is an offer, and prices are reflected about 1.10, so that
1.00 x 1.20 is its own image. What the market answers is reflected back.
"""

import re
from decimal import Decimal

import pytest

from tests.rules.fix_lines import Lines

both_sides = pytest.mark.parametrize("view", ["as-written", "mirrored"])

_PAIRS = [("buy", "sell"), ("bid", "offer"), ("54=1", "54=2"), ("132", "133"), ("134", "135")]
_OPPOSITE = dict(_PAIRS) | {second: first for first, second in _PAIRS}
_WORD = re.compile(r"\b(buy|sell|bid|offer|54=[12]|13[2-5](?==))\b")
_TRADE = re.compile(r"(buys|sells) (\d+ at \S+) (?:from|to)")
_PRICE = re.compile(r"\b\d\.\d\d\b")


def reflect(value):
    if isinstance(value, Lines):
        return value.reworded(reflect)
    if isinstance(value, list | tuple):
        return type(value)(map(reflect, value))
    if isinstance(value, dict):
        return {key: reflect(each) for key, each in value.items()}
    return _reflect_text(value) if isinstance(value, str) else value


def _reflect_text(text):
    text = _PRICE.sub(lambda price: str(Decimal("2.20") - Decimal(price[0])), text)
    text = _WORD.sub(lambda word: _OPPOSITE[word[0]], text)
    text = _TRADE.sub(
        lambda trade: f"sells {trade[2]} to" if trade[1] == "buys" else f"buys {trade[2]} from",
        text,
    )
    text = re.sub(r"range (\S+) to (\S+)", r"range \2 to \1", text)
    if " x " in text and " until " in text:
        sides, _, until = text.partition(" until ")
        return f"{_swap_sides(sides)} until {until}"
    return _swap_sides(text)


def _swap_sides(text):
    # A size that both sides share stays at the end.
    if shared := re.fullmatch(r"([\d.]+) x ([\d.]+) (\(\d+\))", text):
        return f"{shared[2]} x {shared[1]} {shared[3]}"
    return " x ".join(reversed(text.split(" x ")))


class Mirror:
    def __init__(self, market):
        self._market = market

    def __getattr__(self, name):
        step = getattr(self._market, name)
        return lambda *given, **named: reflect(step(*reflect(given), **reflect(named)))
