"""Turns clients' orders, and their requests to change them, into commands.

A message that breaks FIX raises Rejection. One that is good FIX and bad business becomes a
command with a `reject_reason`, so that the engine refuses it in the message's own terms.
"""

from typing import Final, final

from msgspec.structs import replace

from strikeline_engine.commands import (
    CancelOrder,
    Cross,
    CrossSide,
    MassCancel,
    NewOrder,
    ReplaceOrder,
    StockLeg,
)
from strikeline_engine.instructions import NO_LABELS, Labels
from strikeline_engine.reasons import Code, Reason, Term
from strikeline_engine.reference.series import Listing
from strikeline_engine.reference.strategies import root_in
from strikeline_engine.terms import CancelScope, TimeInForce
from strikeline_protocol.core.errors import missing
from strikeline_protocol.core.message import MAX_ID_LENGTH, Message
from strikeline_protocol.fix44 import tags
from strikeline_protocol.fix44.contract_terms import narrowing_term, says_call
from strikeline_protocol.fix44.dictionary import DICTIONARY
from strikeline_protocol.fix44.instruments import InstrumentRef, Instruments, names_something
from strikeline_protocol.fix44.labels import LabelReader, with_body, with_header
from strikeline_protocol.fix44.legs import read_legs, strategy_id_in
from strikeline_protocol.fix44.naming import full_name
from strikeline_protocol.fix44.order_fields import (
    OrderFields,
    is_buy,
    is_stop,
    read_capacity,
    read_order_id,
    read_side,
)
from strikeline_protocol.fix44.values import (
    MassCancelRequestType,
    SecurityType,
    Side,
)
from strikeline_protocol.requests import OrderClaim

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
_CROSS_TYPES: Final = DICTIONARY.codes_of(tags.CROSS_TYPE)
_PRIORITIZATIONS: Final = DICTIONARY.codes_of(tags.CROSS_PRIORITIZATION)
_NO_LABELS: Final = NO_LABELS  # compiled code looks up an imported name at each use


@final
class OrderCommands:
    """`id_prefix` is what this process puts before the ids that it gives out."""

    def __init__(self, instruments: Instruments, id_prefix: str) -> None:
        self._instruments = instruments
        self._id_prefix = id_prefix.encode()
        self._fields = OrderFields()
        self._order_labels, self._replace_labels = LabelReader(), LabelReader()

    def new_order(self, message: Message, owner: str, now_us: int) -> NewOrder:
        return self._new_order(message, owner, now_us, self._instruments.read(message))

    def new_multileg(self, message: Message, owner: str, now_us: int) -> NewOrder:
        legs, named = read_legs(message, self._instruments)
        command = self._new_order(message, owner, now_us, named)
        command.legs = legs
        return command

    def _new_order(
        self, message: Message, owner: str, now_us: int, named: InstrumentRef
    ) -> NewOrder:
        fields = self._fields
        fields.reject_reason = named.reject_reason
        side = read_side(message)
        price = fields.limit(message)
        quantity = fields.quantity(message, tags.ORDER_QTY)
        time_in_force = fields.time_in_force(message)
        instructions = fields.instructions(message, now_us)
        if is_stop(message) and not instructions.stop_price:
            fields.refuse(Code.INVALID_PRICE, "a stop order needs StopPx(99)", Term.STOP_PRICE)
        command = NewOrder(
            owner,
            message.identifier(tags.CL_ORD_ID),
            named.series,
            buy=is_buy(side),
            quantity=quantity,
            price=price,
            time_in_force=TimeInForce.DAY if time_in_force is None else time_in_force,
            capacity=read_capacity(message),
            instructions=instructions,
            reject_reason=fields.reject_reason,
        )
        command.labels = self._order_labels.read(message, with_side(named.labels, side))
        return command

    def cancel(self, message: Message, owner: str, strict: bool) -> CancelOrder:
        """Only a strict client is held to the side and the series that it repeats."""
        command = CancelOrder(
            owner,
            message.identifier(tags.CL_ORD_ID),
            message.identifier(tags.ORIG_CL_ORD_ID),
            order_id=read_order_id(message, self._id_prefix, tags.ORIG_CL_ORD_ID),
        )
        if strict:
            said = read_claim(message, self._instruments)
            command.series, command.root, command.buy = said.series, said.root, said.buy
            command.call, command.reject_reason = said.call, said.reject_reason
        return command

    def replace(self, message: Message, owner: str, now_us: int, afresh: bool) -> ReplaceOrder:
        named = self._instruments.read(message)
        self._fields.reject_reason = _unless_left_out(message, named)
        call = says_call(message) if named.series is None else None
        command = self._replace(message, owner, now_us, named, afresh)
        command.call = call
        return command

    def replace_multileg(
        self, message: Message, owner: str, now_us: int, afresh: bool
    ) -> ReplaceOrder:
        legs, named = read_legs(message, self._instruments)
        self._fields.reject_reason = named.reject_reason
        command = self._replace(message, owner, now_us, named, afresh)
        command.legs = legs
        return command

    def _replace(
        self, message: Message, owner: str, now_us: int, named: InstrumentRef, afresh: bool
    ) -> ReplaceOrder:
        fields = self._fields
        command = ReplaceOrder(
            owner,
            message.identifier(tags.CL_ORD_ID),
            message.identifier(tags.ORIG_CL_ORD_ID),
            named.series,
            buy=is_buy(read_side(message)),
            price=fields.limit(message),
            quantity=fields.quantity(message, tags.ORDER_QTY),
            order_id=read_order_id(message, self._id_prefix, tags.ORIG_CL_ORD_ID),
            root=named.root,
            capacity=read_capacity(message),
            time_in_force=fields.time_in_force(message),
            stop=is_stop(message),
            instructions=fields.instructions(message, now_us),
            afresh=afresh,
        )
        command.reject_reason = fields.reject_reason
        command.labels = self._replace_labels.read(message, _NO_LABELS)
        return command

    def mass_cancel(self, message: Message, owner: str) -> MassCancel:
        scope = _CANCEL_SCOPE[message.choice(tags.MASS_CANCEL_REQUEST_TYPE, _MASS_CANCEL_TYPES)]
        command = read_scope(message, owner, scope, self._instruments)
        command.cl_ord_id = message.identifier(tags.CL_ORD_ID)
        command.scope = scope
        if scope is CancelScope.ALL:
            command.unused_name = _listed_name(message, self._instruments.listing)
        return command

    def cross(self, message: Message, owner: str, now_us: int) -> Cross:
        named = self._instruments.read(message)
        self._fields.reject_reason = named.reject_reason
        # A value that FIX lacks is a session's error. The table of field classes sees to the rest.
        message.choice(tags.CROSS_TYPE, _CROSS_TYPES)
        message.choice(tags.CROSS_PRIORITIZATION, _PRIORITIZATIONS)
        price = self._fields.limit(message)
        self._fields.check_in_effect(message, now_us)
        shared = with_header(message, named.labels)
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
            code = read_side(message)
            command.sides.append(
                CrossSide(
                    message.identifier(tags.CL_ORD_ID),
                    code == Side.BUY,
                    self._fields.quantity(message, tags.ORDER_QTY),
                    read_capacity(message),
                    with_body(message, with_side(shared, code)),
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


def read_scope(
    message: Message, owner: str, scope: CancelScope | None, instruments: Instruments
) -> MassCancel:
    """Which orders a mass cancel or mass status request is about."""
    side = read_side(message)
    found = MassCancel(owner, b"", buy=side == Side.BUY if len(side) else None)
    if message.has(tags.ACCOUNT):
        found.account = message.identifier(tags.ACCOUNT)
    strategy_id = strategy_id_in(message) if scope is CancelScope.SERIES else ""
    if strategy_id:
        found.root, found.strategy_id = root_in(strategy_id), strategy_id
    elif scope is CancelScope.SERIES or scope is CancelScope.CLASS:
        named = instruments.read(message, message.identifier(tags.UNDERLYING_SYMBOL))
        found.root = named.root
        if named.series is not None and scope is CancelScope.CLASS:
            found.root = named.series.option_class.root
        else:
            found.series = named.series
        found.reject_reason = None if named.root else named.reject_reason
        if named.root:
            found.reject_reason = check_no_terms(message)
    else:
        found.reject_reason = check_no_terms(message)
    return found


def _listed_name(message: Message, listing: Listing) -> str:
    """Empty for a placeholder such as NA, which many engines put in a field that they require."""
    for tag in (tags.SECURITY_ID, tags.SYMBOL, tags.UNDERLYING_SYMBOL, tags.UNDERLYING_SECURITY_ID):
        name = full_name(message) if tag == tags.SYMBOL else message.text(tag)
        if listing.find(name) is not None or listing.roots_for(name):
            return name[:MAX_ID_LENGTH]
    return strategy_id_in(message)[:MAX_ID_LENGTH]


def check_no_terms(message: Message) -> Reason | None:
    """For a request about whole classes, which would otherwise reach further than was meant."""
    tag = narrowing_term(message)
    if not tag:
        return None
    text = f"{DICTIONARY.name_of(tag)} cannot narrow this request; name each series instead"
    return Reason(Code.UNSUPPORTED, text)


def read_claim(message: Message, instruments: Instruments) -> OrderClaim:
    side, strategy_id = read_side(message), strategy_id_in(message)
    if strategy_id or message.equals(tags.SECURITY_TYPE, SecurityType.MULTILEG_INSTRUMENT):
        root = instruments.listing.find_class(message.text(tags.SYMBOL))
        return OrderClaim(None, strategy_id or root or "", is_buy(side), None)
    named = instruments.read(message)
    reason = _unless_left_out(message, named)
    if reason is None and side not in (Side.BUY, Side.SELL):
        reason = Reason(Code.ORDER_MISMATCH, f"no order has Side(54) {side.decode()}")
    return OrderClaim(named.series, named.root, side == Side.BUY, reason, says_call(message))


def _unless_left_out(message: Message, named: InstrumentRef) -> Reason | None:
    """The order is known by its id, so its root alone, or no name at all, is enough."""
    return named.reject_reason if not named.root and names_something(message) else None


def with_side(labels: Labels, side: bytes) -> Labels:
    return labels if side == Side.BUY or side == Side.SELL else replace(labels, side=side)
