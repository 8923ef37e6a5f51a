"""The fields of an order, each read in one place, and its labels written in one.

A new order field is read in `OrderFields.labels` or `OrderFields.instructions`. A label is written
back in `write_labels`. ISO and do-not-route are not repeated on reports: FIX 4.4 lacks their codes,
so a client that validates would reject the report.
"""

from typing import Final, final

from msgspec.structs import replace
from mypy_extensions import i64

from strikeline_engine.instructions import NO_INSTRUCTIONS, Instructions, Labels
from strikeline_engine.prices import DOLLAR, MAX_PRICE, MAX_QUANTITY, format_price
from strikeline_engine.reasons import Code, Reason
from strikeline_engine.terms import Capacity, TimeInForce
from strikeline_protocol.core.formats import HUGE
from strikeline_protocol.core.message import Message
from strikeline_protocol.core.wire import field
from strikeline_protocol.fix44 import tags, values
from strikeline_protocol.fix44.dictionary import DICTIONARY
from strikeline_protocol.fix44.values import ExecInst, OrderCapacity, OrdType, Side

SIDES: Final = Side.BUY + Side.SELL
TIME_IN_FORCE_CODES: Final = {
    TimeInForce.DAY: values.TimeInForce.DAY,
    TimeInForce.GTC: values.TimeInForce.GOOD_TILL_CANCEL,
    TimeInForce.OPENING: values.TimeInForce.AT_THE_OPENING,
    TimeInForce.IOC: values.TimeInForce.IMMEDIATE_OR_CANCEL,
    TimeInForce.FOK: values.TimeInForce.FILL_OR_KILL,
}
_TIME_IN_FORCE: Final = {code: meaning for meaning, code in TIME_IN_FORCE_CODES.items()}
_TIMES_IN_FORCE: Final = DICTIONARY.codes_of(tags.TIME_IN_FORCE)
_CAPACITIES: Final = DICTIONARY.codes_of(tags.ORDER_CAPACITY)
# With those that FIX 4.4 retired, so that an older client's is refused as an order.
_ORDER_TYPES: Final = b"123456789ABCDEFGHIJKLMP"
_NO_INSTRUCTIONS: Final = NO_INSTRUCTIONS  # compiled code looks up an imported name at each use


@final
class OrderFields:
    """Reads the part in focus, and keeps the first reason it finds to refuse the order or entry.

    Set `reject_reason` before each one. A value that breaks FIX raises Rejection instead.
    """

    def __init__(self) -> None:
        self.reject_reason: Reason | None = None

    def labels(self, message: Message, naming: Labels) -> Labels:
        """`naming` are those that say how the series was named."""
        labels = naming
        if message.has(tags.ACCOUNT):
            labels = replace(labels, account=message.identifier(tags.ACCOUNT))
        return labels

    def instructions(self, message: Message) -> Instructions:
        instructions = _NO_INSTRUCTIONS
        if message.has(tags.EXEC_INST):
            codes = message.get(tags.EXEC_INST)
            iso, do_not_route = ExecInst.ISO in codes, ExecInst.DO_NOT_ROUTE in codes
            instructions = replace(instructions, iso=iso, do_not_route=do_not_route)
            # Ignoring these two would trade the order in a way that its sender ruled out.
            if ExecInst.ALL_OR_NONE in codes or ExecInst.PARTICIPATE_DO_NOT_INITIATE in codes:
                text = "G (all or none) and 6 (participate, do not initiate) are not offered"
                self.refuse(Code.UNSUPPORTED, f"ExecInst(18) {text}")
        return instructions

    def limit(self, message: Message) -> int | None:
        """None for a market order."""
        order_type = message.choice(tags.ORD_TYPE, _ORDER_TYPES)
        if order_type == OrdType.LIMIT:
            if not message.has(tags.PRICE):
                self.refuse(Code.INVALID_PRICE, "a limit order needs Price(44)")
        elif order_type == OrdType.MARKET:
            return None
        else:
            self.refuse(Code.UNSUPPORTED, "OrdType(40) must be 1 (market) or 2 (limit)")
        return self.price(message, tags.PRICE)

    def price(self, message: Message, tag: i64) -> i64:
        price = message.decimal(tag)
        if price >= HUGE or price <= -HUGE:
            text = f"{message.text(tag)} is not above 0 and at most {format_price(MAX_PRICE)}"
            self.refuse(Code.INVALID_PRICE, text)
            return 0
        if message.inexact:
            self.refuse(Code.INVALID_INCREMENT, f"{message.text(tag)} is finer than any increment")
        return price

    def quantity(self, message: Message, tag: i64) -> i64:
        scaled = message.decimal(tag)
        quantity = scaled // DOLLAR
        if not scaled and not message.has(tag):
            self.refuse(Code.INVALID_QUANTITY, f"{message.dictionary.name_of(tag)} is missing")
        elif message.inexact or quantity * DOLLAR != scaled or not 0 <= scaled < HUGE:
            text = f"{message.text(tag)} is not a number of contracts from 1 to {MAX_QUANTITY}"
            self.refuse(Code.INVALID_QUANTITY, text)
            return 0
        return quantity

    def time_in_force(self, message: Message) -> TimeInForce | None:
        code = message.choice(tags.TIME_IN_FORCE, _TIMES_IN_FORCE)
        if not len(code):
            return None
        found = _TIME_IN_FORCE.get(code)
        if found is None:
            text = "TimeInForce(59) must be 0 (Day), 1 (GTC), 2 (opening), 3 (IOC) or 4 (FOK)"
            self.refuse(Code.UNSUPPORTED, text)
        return found

    def refuse(self, code: Code, text: str) -> None:
        if self.reject_reason is None:
            self.reject_reason = Reason(code, text)


def write_labels(labels: Labels) -> bytes:
    """Those that do not name the series. They go on every report, reject and drop copy."""
    return field(tags.ACCOUNT, labels.account) if labels.account else b""


def read_is_buy(message: Message) -> bool:
    return message.choice(tags.SIDE, SIDES) == Side.BUY


def side_field(buy: bool) -> bytes:
    return field(tags.SIDE, Side.BUY if buy else Side.SELL)


def read_capacity(message: Message) -> Capacity | None:
    code = message.choice(tags.ORDER_CAPACITY, _CAPACITIES)
    if not len(code):
        if not message.has(tags.CUSTOMER_OR_FIRM):
            return None
        return Capacity.FIRM if message.integer(tags.CUSTOMER_OR_FIRM) else Capacity.CUSTOMER
    if code in (OrderCapacity.AGENCY, OrderCapacity.INDIVIDUAL):
        return Capacity.CUSTOMER
    return Capacity.BROKER_DEALER if code == OrderCapacity.AGENT_FOR_OTHER_MEMBER else Capacity.FIRM
