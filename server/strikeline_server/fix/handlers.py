"""What each application message does, and which roles may send it."""

from typing import Final, final

from strikeline_engine.commands import NewOrder
from strikeline_engine.events import Refused
from strikeline_engine.reasons import Code, Reason
from strikeline_engine.terms import Role
from strikeline_protocol.core.dictionary import MESSAGE_NAMES
from strikeline_protocol.core.message import Message
from strikeline_protocol.fix44.requests import Requests
from strikeline_server.fix.gateway import Gateway
from strikeline_server.fix.queries import Queries, refuse
from strikeline_server.fix.sessions import Member

_ORDER_TYPES: Final = frozenset([b"D", b"F", b"G", b"H", b"AF", b"q", b"s"])
_QUOTE_TYPES: Final = frozenset([b"S", b"i", b"Z"])
_TRADING_TYPES: Final[dict[Role, frozenset[bytes]]] = {
    Role.ORDER_ENTRY: _ORDER_TYPES,
    Role.MARKET_MAKER: _ORDER_TYPES | _QUOTE_TYPES,
    Role.AWAY_MARKET: frozenset([b"W"]),
    Role.DROP_COPY: frozenset(),
    Role.MARKET_DATA: frozenset(),
}
_UNSUPPORTED_TYPE: Final = 3  # BusinessRejectReason(380)


@final
class Handlers:
    def __init__(self, gateway: Gateway) -> None:
        self._gateway = gateway
        self._requests = Requests(gateway.reporter.instruments, gateway.sequencer.id_prefix)
        self._queries = Queries(gateway, self._requests)

    def handle(self, member: Member, message: Message) -> None:
        """Raises Rejection, having changed nothing, for a message that breaks FIX."""
        kind = message.msg_type
        if not member.feed and kind in _TRADING_TYPES[member.role]:
            self._trade(member, message, kind)
        elif kind == b"V" and member.feed:
            self._queries.market_data(member, message)
        elif kind == b"x":
            self._queries.security_list(member, message)
        elif kind == b"e":
            self._queries.security_status(member, message)
        elif kind == b"g":
            self._queries.session_status(member, message)
        else:
            self._refuse_type(member, message, kind)

    def _trade(self, member: Member, message: Message, kind: bytes) -> None:
        gateway, requests, name = self._gateway, self._requests, member.name
        if kind == b"D":
            self._new_order(member, message, requests.new_order(message, name))
        elif kind == b"F":
            gateway.sequencer.submit(requests.cancel(message, name))
        elif kind == b"i":
            gateway.sequencer.submit(requests.mass_quote(message, name))
        elif kind == b"S":
            gateway.sequencer.submit(requests.quote(message, name))
        elif kind == b"G":
            gateway.sequencer.submit(requests.replace(message, name))
        elif kind == b"Z":
            gateway.sequencer.submit(requests.cancel_quotes(message, name))
        elif kind == b"q":
            gateway.sequencer.submit(requests.mass_cancel(message, name))
        elif kind == b"s":
            origin = f"FIX {member.link.peer if member.link else ''}"
            gateway.sequencer.submit(requests.cross(message, name, origin))
        elif kind == b"H":
            self._queries.order_status(member, message)
        elif kind == b"AF":
            self._queries.mass_status(member, message)
        else:
            self._away_quotes(member, message)

    def _new_order(self, member: Member, message: Message, order: NewOrder) -> None:
        # PossResend(97) asks whether it came before; if so, its state is the answer.
        if message.flag(97) and self._gateway.sequencer.engine.find_order(
            member.name, order.cl_ord_id
        ):
            self._queries.order_status(member, message)
            return
        faults = member.faults
        if faults is not None and faults.reject:
            faults.reject -= 1
            order.reject_reason = Reason(
                Code.INJECTED_FAULT, "the venue was told to reject this order"
            )
        self._gateway.sequencer.submit(order)

    def _away_quotes(self, member: Member, message: Message) -> None:
        command = self._requests.away_quotes(message, member.name)
        if isinstance(command, Reason):
            refuse(member, message, command)
            return
        for event in self._gateway.sequencer.submit(command):
            if isinstance(event, Refused):
                refuse(member, message, event.reason)

    def _refuse_type(self, member: Member, message: Message, kind: bytes) -> None:
        name = f"{MESSAGE_NAMES[kind.decode()]}({kind.decode()})"
        trading = kind in _ORDER_TYPES or kind in _QUOTE_TYPES or kind == b"W"
        if trading and not member.feed:
            words = f"the role {member.role.value} may not send {name}"
            refuse(member, message, Reason(Code.NOT_AUTHORIZED, words))
            return
        words = f"the venue does not take {name}"
        if trading or kind == b"V":
            words = f"{name} belongs on the {'FIX' if trading else 'feed'} port"
        text = Reason(Code.UNSUPPORTED, words).text()
        member.session.reject_business(message, _UNSUPPORTED_TYPE, text)
