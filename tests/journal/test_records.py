import inspect
from datetime import date
from enum import Enum
from fractions import Fraction
from typing import get_args

import msgspec
import pytest

from strikeline_engine import commands as c
from strikeline_engine.reasons import Code, Reason
from strikeline_engine.reference.series import Listing, OptionClass, Series
from strikeline_engine.terms import Acknowledge, Capacity, Phase, TimeInForce
from strikeline_server.journal.records import from_record, to_record

DAY = date(2030, 1, 18)
LISTED = Listing([OptionClass("XYZ", [(DAY, 50_000, True), (DAY, 50_000, False)])]).series
A, B = LISTED
FAULT = Reason(Code.UNKNOWN_SERIES, "naïve words")
ENTRY = c.QuoteEntry(B, 1, 2, 3, 4, b"entry", b"set", b"echo", FAULT)
BARE_ENTRY = c.QuoteEntry(None, 0, 0, 0, 0)
GTC = TimeInForce.GTC
RISK = c.RiskChange(Fraction(301, 3), 500, True)
SIDES = [c.CrossSide(b"b", True, 1, Capacity.FIRM, b"echo"), c.CrossSide(b"s", False, 2)]
# Of each kind, one with every field set and one with as few as can be.
COMMANDS = [
    c.NewOrder("O", b"\xff", B, True, 1, 2, GTC, Capacity.FIRM, True, False, b"e", FAULT),
    c.NewOrder("O", b"i", A, False, 1, 0, TimeInForce.FOK, Capacity.CUSTOMER, False, True),
    c.NewOrder("O", b"i", None, False, -1, None),
    c.CancelOrder("O", b"new", b"old"),
    c.ReplaceOrder("O", b"new", b"old", B, True, 1, 2, TimeInForce.IOC, True, False, FAULT),
    c.ReplaceOrder("O", b"new", b"old", None, False, 1, None, None, False, True),
    c.MassCancel("O", b"i", A, "XYZ", False, b"echo", FAULT),
    c.MassCancel("O", b"i"),
    c.Quotes("O", b"q", [ENTRY, BARE_ENTRY], True, Acknowledge.ERRORS, RISK, FAULT),
    c.Quotes("O", b"q", [], risk=c.RiskChange()),
    c.CancelQuotes("O", b"q", [B, A], ["XYZ"], True, Acknowledge.NOTHING, FAULT),
    c.CancelQuotes("O", b"q", [], []),
    c.SetRisk("O", "XYZ", RISK),
    c.SetRisk("O", "XYZ", None),
    c.Respond("O", b"q", 7, ENTRY),
    c.Cross("O", b"x", B, 3, SIDES, "HTTP", c.StockLeg("XYZ", "50.1", "100"), FAULT),
    c.Cross("O", b"x", None, 0, []),
    c.SetAway(B, [c.AwayQuote("CBOE", 1, 2, 3, 4)]),
    c.SetUnderlying("XYZ", 1, 2),
    c.SetPhase("XYZ", Phase.CLOSE, DAY),
    c.SetPhase("XYZ", Phase.HALT),
    c.NewDay(),
    c.Disconnect("O"),
    c.Restart(),
    c.Tick(),
]  # fmt: skip


def fields(value):
    """Every attribute, found by looking, so that one added later is compared too."""
    if isinstance(value, list):
        return [fields(each) for each in value]
    if isinstance(value, Series | Enum) or not type(value).__module__.startswith("strikeline"):
        return type(value), value
    found = inspect.getmembers(value, lambda each: not callable(each))
    return type(value), {name: fields(each) for name, each in found if not name.startswith("_")}


def test_no_kind_of_command_is_left_out():
    assert {type(command) for command in COMMANDS} == set(get_args(c.Command))


@pytest.mark.parametrize("command", COMMANDS, ids=lambda command: type(command).__name__)
def test_a_command_comes_back_as_it_was_stored(command):
    record = msgspec.msgpack.decode(msgspec.msgpack.encode(to_record(command, 123)))
    assert record[1] == 123
    assert fields(from_record(record, LISTED)) == fields(command)
