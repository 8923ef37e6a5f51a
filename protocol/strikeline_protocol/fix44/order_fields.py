"""The terms and instructions of an order, each read in one place, and written back in one.

A value that the venue does not offer is read as anything, since the table of field classes refuses
its message. ISO and do-not-route are not repeated on reports: FIX 4.4 lacks their codes, so a
client that validates would reject the report.
"""

from datetime import date
from typing import Final, final

from mypy_extensions import i64

from strikeline_engine.instructions import NO_INSTRUCTIONS, Instructions
from strikeline_engine.prices import DOLLAR, MAX_PRICE, MAX_QUANTITY, format_price
from strikeline_engine.reasons import Code, Reason, Term, format_time
from strikeline_engine.terms import Capacity, TimeInForce
from strikeline_protocol.core.errors import missing
from strikeline_protocol.core.formats import HUGE
from strikeline_protocol.core.message import Message
from strikeline_protocol.core.wire import field, price_field, timestamp
from strikeline_protocol.fix44 import tags, values
from strikeline_protocol.fix44.dictionary import DICTIONARY
from strikeline_protocol.fix44.values import ExecInst, OrderCapacity, OrdType, Side

TIME_IN_FORCE_CODES: Final = {
    TimeInForce.DAY: values.TimeInForce.DAY,
    TimeInForce.GTC: values.TimeInForce.GOOD_TILL_CANCEL,
    TimeInForce.OPENING: values.TimeInForce.AT_THE_OPENING,
    TimeInForce.IOC: values.TimeInForce.IMMEDIATE_OR_CANCEL,
    TimeInForce.FOK: values.TimeInForce.FILL_OR_KILL,
    TimeInForce.GTD: values.TimeInForce.GOOD_TILL_DATE,
}
_TIME_IN_FORCE: Final = {code: meaning for meaning, code in TIME_IN_FORCE_CODES.items()}
_TIMES_IN_FORCE: Final = DICTIONARY.codes_of(tags.TIME_IN_FORCE)
_SIDES: Final = DICTIONARY.codes_of(tags.SIDE)
_END_OF_9999_US: Final = 253_402_300_799_000_000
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

    def instructions(self, message: Message, now_us: int) -> Instructions:
        self.check_in_effect(message, now_us)
        if not (
            message.has(tags.EXEC_INST)
            or message.has(tags.STOP_PX)
            or message.has(tags.MIN_QTY)
            or message.has(tags.MAX_FLOOR)
            or message.has(tags.MAX_SHOW)
            or message.has(tags.EXPIRE_TIME)
            or message.has(tags.EXPIRE_DATE)
        ):
            return _NO_INSTRUCTIONS
        codes, stop_price = message.get(tags.EXEC_INST), self.price(message, tags.STOP_PX)
        if stop_price and not is_stop(message):
            self.refuse(Code.UNSUPPORTED, "StopPx(99) needs OrdType(40) 3 (stop) or 4 (stop limit)")
        shown = [self._optional_quantity(message, tag) for tag in (tags.MAX_FLOOR, tags.MAX_SHOW)]
        found = Instructions(
            iso=ExecInst.ISO in codes,
            do_not_route=ExecInst.DO_NOT_ROUTE in codes,
            stop_price=stop_price,
            min_quantity=self._optional_quantity(message, tags.MIN_QTY),
            all_or_none=ExecInst.ALL_OR_NONE in codes,
            display_quantity=min(shown) or max(shown),
            post_only=ExecInst.PARTICIPATE_DO_NOT_INITIATE in codes,
            expire_time_us=self.time_us(message, tags.EXPIRE_TIME),
            expire_date=self._date(message, tags.EXPIRE_DATE),
        )
        return _NO_INSTRUCTIONS if found == _NO_INSTRUCTIONS else found

    def check_in_effect(self, message: Message, now_us: int) -> None:
        if message.has(tags.EFFECTIVE_TIME) and self.time_us(message, tags.EFFECTIVE_TIME) > now_us:
            text = "EffectiveTime(168) is in the future, and no order is held until later"
            self.refuse(Code.UNSUPPORTED, f"{text}; the market's time is {format_time(now_us)}")

    def limit(self, message: Message) -> int | None:
        """None for a market order, or a stop order that becomes one."""
        order_type = message.choice(tags.ORD_TYPE, _ORDER_TYPES)
        if order_type != OrdType.LIMIT and order_type in (OrdType.MARKET, OrdType.STOP):
            return None
        if not message.has(tags.PRICE):
            self.refuse(Code.INVALID_PRICE, "a limit order needs Price(44)")
        return self.price(message, tags.PRICE)

    def time_us(self, message: Message, tag: i64) -> int:
        """0 when absent. Any time before 1970 is as long past as any other."""
        if not message.has(tag) or self._date(message, tag) is None:
            return 0
        fraction = message.get(tag).partition(b".")[2]
        time_us = int(message.seconds(tag)) * 1_000_000 + int(fraction[:6].ljust(6, b"0"))
        return min(max(time_us, 1), _END_OF_9999_US)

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
        return _TIME_IN_FORCE.get(code)

    def refuse(self, code: Code, text: str, term: Term | None = None) -> None:
        if self.reject_reason is None:
            self.reject_reason = Reason(code, text, term=term)

    def _optional_quantity(self, message: Message, tag: i64) -> int:
        if not message.has(tag):
            return 0
        earlier, quantity = self.reject_reason, self.quantity(message, tag)
        reason = self.reject_reason
        if earlier is None and reason is not None:
            text = f"{message.dictionary.name_of(tag)} {reason.message}"
            self.reject_reason = Reason(reason.code, text)
        return quantity

    def _date(self, message: Message, tag: i64) -> date | None:
        """Of a date or a timestamp, which the parser lets be the 31st of any month."""
        if not message.has(tag):
            return None
        try:
            return date.fromisoformat(message.text(tag)[:8])
        except ValueError:
            text = f"{message.dictionary.name_of(tag)} {message.text(tag)} is not on the calendar"
            self.refuse(Code.INVALID_EXPIRY, text)
            return None


def write_instructions(told: Instructions) -> bytes:
    codes = [ExecInst.PARTICIPATE_DO_NOT_INITIATE] * told.post_only
    codes += [ExecInst.ALL_OR_NONE] * told.all_or_none
    day = told.expire_date
    return (
        (price_field(tags.STOP_PX, told.stop_price) if told.stop_price else b"")
        + field(tags.EXEC_INST, b" ".join(codes))
        + field(tags.MIN_QTY, told.min_quantity or b"")
        + field(tags.MAX_FLOOR, told.display_quantity or b"")
        + field(tags.EXPIRE_TIME, timestamp(told.expire_time_us) if told.expire_time_us else b"")
        + field(tags.EXPIRE_DATE, day_text(day) if day else b"")
    )


def day_text(day: date) -> str:
    return day.isoformat().replace("-", "")


def is_stop(message: Message) -> bool:
    return message.equals(tags.ORD_TYPE, OrdType.STOP) or message.equals(
        tags.ORD_TYPE, OrdType.STOP_LIMIT
    )


def read_side(message: Message) -> bytes:
    """Any that FIX has. Empty when absent."""
    return message.choice(tags.SIDE, _SIDES)


def is_buy(side: bytes) -> bool:
    """A complex order may also be bought as its legs define it."""
    return side == Side.BUY or side == Side.AS_DEFINED


def read_order_id(message: Message, id_prefix: bytes, instead_of: i64) -> int:
    """0 if it is absent or not one of ours. The order must be named one way or the other."""
    if not message.has(tags.ORDER_ID):
        if not message.has(instead_of):
            raise missing(instead_of)
        return 0
    order_id = message.get(tags.ORDER_ID)
    number = order_id[len(id_prefix) :]
    is_ours = order_id.startswith(id_prefix) and number.isdigit() and len(number) < 18
    return int(number) if is_ours else 0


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
