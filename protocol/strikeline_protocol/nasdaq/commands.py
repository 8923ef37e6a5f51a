"""Turns the dialect's messages into commands. What FIX 4.4 reads alike is read by its code."""

from typing import Final, final

from msgspec.structs import replace

from strikeline_engine.commands import CancelOrder, Cross, CrossSide, NewOrder, ReplaceOrder
from strikeline_engine.instructions import Instructions, Labels, UnlistedTerms
from strikeline_engine.prices import DOLLAR, MAX_QUANTITY
from strikeline_engine.reasons import Code, Reason, Term
from strikeline_engine.reference.strategies import MAX_LEGS, Strategy, invalid
from strikeline_engine.terms import Capacity, TimeInForce
from strikeline_protocol.core.dictionary import Layout
from strikeline_protocol.core.message import Message
from strikeline_protocol.fix42.dictionary import SIDES
from strikeline_protocol.fix42.parties import with_parties
from strikeline_protocol.fix44.instruments import Instruments, names_something
from strikeline_protocol.fix44.labels import POSITION_EFFECTS, with_body, with_header
from strikeline_protocol.fix44.legs import LEG_FIELDS, read_legs
from strikeline_protocol.fix44.order_commands import OrderCommands, with_side
from strikeline_protocol.fix44.order_fields import TIME_IN_FORCE_CODES, OrderFields
from strikeline_protocol.fix44.values import CFICode, MsgType, PutOrCall, SecurityType, Side
from strikeline_protocol.nasdaq import tags
from strikeline_protocol.nasdaq.values import CustomerOrFirm, RoutingStrategy
from strikeline_protocol.requests import BadRequest, Request

MAX_CL_ORD_ID: Final = 30  # characters
# Any other origin trades as a broker-dealer, which has no customer priority.
CAPACITIES: Final = {
    CustomerOrFirm.CUSTOMER: Capacity.CUSTOMER,
    CustomerOrFirm.FIRM: Capacity.FIRM,
    CustomerOrFirm.BROKER_DEALER: Capacity.BROKER_DEALER,
    CustomerOrFirm.HOME_MAKER: Capacity.MARKET_MAKER,
}
_ROUTED: Final = (b"", RoutingStrategy.FIND, RoutingStrategy.SEARCH)
_ORIGINS: Final = (0, 1, 2, 4, 5, 7, 8)


@final
class Commands:
    def __init__(self, instruments: Instruments, orders: OrderCommands) -> None:
        self._instruments = instruments
        self._orders = orders

    def read(self, message: Message, owner: str, strict: bool, now_us: int) -> Request:
        kind, orders, lacking = message.msg_type, self._orders, _missing_field(message)
        if lacking:
            text = f"{message.dictionary.name_of(lacking)} is required in {message.type_name()}"
            return BadRequest(Reason(Code.FIELD_MISSING, text))
        if kind not in (MsgType.NEW_ORDER_MULTILEG, MsgType.MULTILEG_ORDER_CANCEL_REPLACE):
            message.choice(tags.SIDE, SIDES)  # an answer could not repeat a later one
        if kind == MsgType.ORDER_CANCEL_REQUEST:
            return self._cancel(message, owner)
        if kind == MsgType.NEW_ORDER_CROSS:
            return self._cross(message, owner, now_us)
        order: NewOrder | ReplaceOrder
        if kind == MsgType.NEW_ORDER_SINGLE:
            order = orders.new_order(message, owner, now_us)
        elif kind == MsgType.NEW_ORDER_MULTILEG:
            order = orders.new_multileg(message, owner, now_us)
        elif kind == MsgType.ORDER_CANCEL_REPLACE_REQUEST:
            order = orders.replace(message, owner, now_us, afresh=strict)
        else:
            order = orders.replace_multileg(message, owner, now_us, afresh=strict)
            if order.legs and order.reject_reason is None:
                order.root = Strategy(order.legs).strategy_id
        message.focus_top()
        _add_own_terms(message, order)
        if isinstance(order, ReplaceOrder):
            order.reply_to = order.labels.sender_sub_id
        return order

    def _cancel(self, message: Message, owner: str) -> CancelOrder:
        """A complex order has no one side or series to hold its cancel to."""
        command = self._orders.cancel(message, owner, strict=False)
        command.reply_to = message.identifier(tags.SENDER_SUB_ID)
        reason: Reason | None = None
        if message.entries(tags.NO_LEGS):
            legs, named = read_legs(message, self._instruments)
            reason = named.reject_reason
            command.root = "" if reason else Strategy(legs).strategy_id
        elif not message.equals(tags.SECURITY_TYPE, SecurityType.MULTILEG_INSTRUMENT):
            named = self._instruments.read(message)
            command.series, command.root = named.series, named.root
            command.buy = message.equals(tags.SIDE, Side.BUY) if message.has(tags.SIDE) else None
            reason = named.reject_reason if names_something(message) and not named.root else None
        command.reject_reason = _check_id(message) or reason
        return command

    def _cross(self, message: Message, owner: str, now_us: int) -> Cross:
        named, fields = self._instruments.read(message), OrderFields()
        fields.reject_reason = named.reject_reason
        price, quantity = fields.limit(message), fields.quantity(message, tags.ORDER_QTY)
        fields.check_in_effect(message, now_us)
        fields.reject_reason = _with_term(message, fields.reject_reason)
        shared, terms = with_header(message, named.labels), _series_as_sent(message)
        command = Cross(owner, message.identifier(tags.CROSS_ID), named.series, price or 0, [])
        command.accept_first = True
        entries = message.entries(tags.NO_SIDES)
        for entry, buy in zip(entries, _sides_of_cross(message, entries), strict=True):
            message.focus(entry)
            fields.reject_reason = fields.reject_reason or _check_id(message)
            side = message.choice(tags.SIDE, SIDES) or Side.BUY
            capacity, labels = _with_own_labels(message, with_side(shared, side))
            if named.series is None:
                labels = replace(labels, unlisted=(replace(terms, buy=buy),))
            name = message.identifier(tags.CL_ORD_ID)
            command.sides.append(
                CrossSide(name, buy, quantity, capacity, with_body(message, labels))
            )
        if len({each.cl_ord_id for each in command.sides}) < len(command.sides):
            fields.refuse(Code.DUPLICATE_CLORDID, "each side needs a ClOrdID of its own")
        command.reject_reason = fields.reject_reason
        return command


def _missing_field(message: Message) -> int:
    """The first, or 0."""
    layout = message.dictionary.layout_of(message.msg_type)
    assert layout is not None
    found = _first_absent(message, layout)
    if not found and tags.STRIKE_PRICE in layout.expected and not _expiration(message):
        found = tags.MATURITY_DATE
    for count, group in layout.groups.items():
        entries = message.entries(count) if count in layout.expected else []
        if count == tags.NO_SIDES and not entries:
            found = found or tags.CL_ORD_ID
        for entry in entries:
            message.focus(entry)
            # A stock leg has no terms, and is refused for what it is.
            if message.get(tags.LEG_CFI_CODE) in (b"", CFICode.CALL, CFICode.PUT):
                found = found or _first_absent(message, group)
        message.focus_top()
    return found


def _first_absent(message: Message, layout: Layout) -> int:
    for tag in layout.expected:
        if not message.has(tag):
            return tag
    return 0


def _add_own_terms(message: Message, order: NewOrder | ReplaceOrder) -> None:
    order.capacity, order.labels = _with_own_labels(message, order.labels)
    order.time_in_force = order.time_in_force or TimeInForce.DAY
    if order.instructions.all_or_none:  # it trades as an FOK, whichever it was sent as
        order.labels = replace(order.labels, time_in_force=TIME_IN_FORCE_CODES[order.time_in_force])
    order.reject_reason = _with_term(message, order.reject_reason)
    # A replace keeps the order's routing, whatever it says.
    routed = (
        _routed(message, order.instructions) if isinstance(order, NewOrder) else order.instructions
    )
    if isinstance(routed, Reason):
        order.reject_reason = order.reject_reason or routed
    else:
        order.instructions = routed
    order.reject_reason = order.reject_reason or _check_id(message)
    if order.legs is None:
        unlisted = [_series_as_sent(message)] if order.series is None else []
    else:
        # The legs say what the sender does, so it always buys the whole.
        order.buy, order.labels = True, replace(order.labels, side=b"")
        ids = {leg.ref_id for leg in order.legs}
        if order.reject_reason is None and len(ids) < len(order.legs):
            order.reject_reason = invalid(Term.LEG_ID, "two legs have the same LegRefID(654)")
        unlisted = [] if order.legs else _legs_as_sent(message)
    if unlisted:
        order.labels = replace(order.labels, unlisted=tuple(unlisted))


def _with_term(message: Message, reason: Reason | None) -> Reason | None:
    """Tells apart the faults that share a code of ours, and have a text each in the dialect."""
    is_oversize = message.decimal(tags.ORDER_QTY) > MAX_QUANTITY * DOLLAR
    if is_oversize and (reason is None or reason.code is Code.INVALID_QUANTITY):
        text = f"{message.text(tags.ORDER_QTY)} is over the limit of {MAX_QUANTITY} contracts"
        return Reason(Code.INVALID_QUANTITY, text, term=Term.OVERSIZE)
    if reason is None:
        return None
    of_stop = OrderFields()
    of_stop.price(message, tags.STOP_PX)
    return replace(reason, term=Term.STOP_PRICE) if reason == of_stop.reject_reason else reason


def _with_own_labels(message: Message, labels: Labels) -> tuple[Capacity, Labels]:
    number = message.integer(tags.CUSTOMER_OR_FIRM)
    origin = b"%d" % number if number in _ORIGINS else b""
    labels = with_parties(message, replace(labels, origin=origin))
    return CAPACITIES.get(origin, Capacity.BROKER_DEALER), labels


def _routed(message: Message, told: Instructions) -> Instructions | Reason:
    strategy = message.get(tags.ROUTING_STRATEGY)
    if strategy == RoutingStrategy.DO_NOT_ROUTE:
        return replace(told, do_not_route=True)
    if strategy == RoutingStrategy.POST_ONLY:
        return replace(told, post_only=True)
    if strategy in _ROUTED:
        return told
    text = "RoutingStrategy(847) must be DNR, FIND, SRCH or POST"
    return Reason(Code.UNSUPPORTED, text, term=Term.ROUTING)


def _check_id(message: Message) -> Reason | None:
    if len(message.text(tags.CL_ORD_ID)) <= MAX_CL_ORD_ID:
        return None
    return Reason(Code.LIMIT_EXCEEDED, f"ClOrdID(11) may have {MAX_CL_ORD_ID} characters")


def _sides_of_cross(message: Message, entries: list[int]) -> list[bool]:
    """One with no Side(54) is the opposite of the other. If neither has one, the first buys."""
    given: list[bytes] = []
    for entry in entries:
        message.focus(entry)
        given.append(message.get(tags.SIDE))
    return [
        side == Side.BUY if side else Side.BUY not in given and (Side.SELL in given or not at)
        for at, side in enumerate(given)
    ]


def _expiration(message: Message) -> bytes:
    month, day = message.get(tags.MATURITY_MONTH_YEAR), message.integer(tags.MATURITY_DAY)
    if len(month) == len("YYYYMM") or not month.isdigit():  # the latter names a week
        month = b"%b%02d" % (month[:6], min(day, 31)) if month and day > 0 else b""
    return message.get(tags.MATURITY_DATE) or month


def _series_as_sent(message: Message) -> UnlistedTerms:
    return UnlistedTerms(
        root=message.identifier(tags.SYMBOL),
        expiration=_expiration(message),
        call=message.equals(tags.PUT_OR_CALL, PutOrCall.CALL),
        strike=message.get(tags.STRIKE_PRICE),
        buy=message.equals(tags.SIDE, Side.BUY),
        position_effect=POSITION_EFFECTS.get(message.get(tags.POSITION_EFFECT)),
    )


def _legs_as_sent(message: Message) -> list[UnlistedTerms]:
    found: list[UnlistedTerms] = []
    for entry in message.entries(tags.NO_LEGS)[:MAX_LEGS]:
        message.focus_as(entry, LEG_FIELDS)
        leg = replace(
            _series_as_sent(message),
            call=message.equals(tags.LEG_CFI_CODE, CFICode.CALL),
            buy=message.equals(tags.LEG_SIDE, Side.BUY),
            ratio=message.integer(tags.LEG_RATIO_QTY, 1),
            ref_id=message.identifier(tags.LEG_REF_ID),
            position_effect=POSITION_EFFECTS.get(message.get(tags.LEG_POSITION_EFFECT)),
        )
        found.append(leg)
    return found
