"""The bodies of the messages that tell a participant about its orders."""

from typing import Final, final

from librt.strings import BytesWriter

from strikeline_engine.events import CancelRejected, MassCancelled, OrderRejected, Report
from strikeline_engine.prices import MAX_PRICE, format_average, format_price
from strikeline_engine.reasons import Code, Reason
from strikeline_engine.terms import (
    CancelScope,
    Capacity,
    Execution,
    Liquidity,
    OrderStatus,
    TimeInForce,
    TradeKind,
)
from strikeline_protocol.core.wire import Stamp, field, write_int, write_price
from strikeline_protocol.fix44.instruments import NO_SYMBOL, Instruments

_EXEC_TYPE: Final = {
    Execution.NEW: b"\x01150=0\x0139=",
    Execution.FILL: b"\x01150=F\x0139=",
    Execution.CANCELLED: b"\x01150=4\x0139=",
    Execution.REPLACED: b"\x01150=5\x0139=",
    Execution.EXPIRED: b"\x01150=C\x0139=",
    Execution.STATUS: b"\x01150=I\x0139=",
}
_ORD_STATUS: Final = {
    OrderStatus.NEW: b"0\x01",
    OrderStatus.PARTIALLY_FILLED: b"1\x01",
    OrderStatus.FILLED: b"2\x01",
    OrderStatus.CANCELLED: b"4\x01",
    OrderStatus.EXPIRED: b"C\x01",
}
_TIME_IN_FORCE: Final = {
    TimeInForce.DAY: b"\x0159=0",
    TimeInForce.GTC: b"\x0159=1",
    TimeInForce.OPENING: b"\x0159=2",
    TimeInForce.IOC: b"\x0159=3",
    TimeInForce.FOK: b"\x0159=4",
}
_CAPACITY: Final = {
    Capacity.CUSTOMER: b"\x01528=A",
    Capacity.FIRM: b"\x01528=P",
    Capacity.BROKER_DEALER: b"\x01528=W",
    Capacity.MARKET_MAKER: b"\x01528=P\x01529=5",
}
_ORD_REJ_REASON: Final = {
    Code.UNKNOWN_SERIES: 1,
    Code.CLASS_SERVED_ELSEWHERE: 1,
    Code.SERIES_CLOSED: 2,
    Code.SERIES_EXPIRED: 2,
    Code.SERIES_NOT_OPEN: 2,
    Code.QCC_NOT_OPEN: 2,
    Code.LIMIT_EXCEEDED: 3,
    Code.SERIES_ALREADY_OPEN: 4,
    Code.UNKNOWN_ORDER: 5,
    Code.DUPLICATE_CLORDID: 6,
    Code.UNSUPPORTED: 11,
    Code.INVALID_QUANTITY: 13,
    Code.QCC_BELOW_MINIMUM: 13,
    Code.QCC_UNEQUAL_SIDES: 13,
}
_CXL_REJ_REASON: Final = {Code.TOO_LATE: 0, Code.UNKNOWN_ORDER: 1, Code.DUPLICATE_CLORDID: 6}
_OTHER: Final = 99
_NOTHING_OPEN: Final = b"151=0\x0114=0\x016=0\x01"


@final
class Reports:
    def __init__(self, instruments: Instruments, id_prefix: str) -> None:
        self._instruments = instruments
        self._prefix = id_prefix.encode()
        self._time = Stamp()
        self._out = BytesWriter()

    def execution(self, report: Report) -> bytes:
        out, order, prefix = self._out, report.order, self._prefix
        out.truncate(0)
        out.write(b"37=")
        out.write(prefix)
        write_int(out, report.order_id)
        out.write(b"\x0111=")
        out.write(report.cl_ord_id)
        if report.orig_cl_ord_id:
            out.write(b"\x0141=")
            out.write(report.orig_cl_ord_id)
        if report.entry_id:
            out.write(b"\x01526=")
            out.write(report.entry_id)
        if order.cross_id:
            out.write(b"\x01548=")
            out.write(order.cross_id)
        out.write(b"\x0117=")
        if report.exec_id:
            out.write(prefix)
        write_int(out, report.exec_id)
        out.write(_EXEC_TYPE[report.execution])
        out.write(_ORD_STATUS[report.status])
        out.write(self._instruments.echoed(order.book.series, report.labels))
        out.write(b"54=1\x0138=" if order.buy else b"54=2\x0138=")
        write_int(out, report.quantity)
        if report.price:
            out.write(b"\x0140=2\x0144=")
            write_price(out, report.price)
        else:
            out.write(b"\x0140=1")
        out.write(_TIME_IN_FORCE[report.time_in_force])
        out.write(_CAPACITY[order.capacity])
        self._write_fill(report)
        out.write(b"\x01151=")
        write_int(out, report.leaves)
        out.write(b"\x0114=")
        write_int(out, report.filled)
        out.write(b"\x016=")
        if not report.filled:
            out.write(b"0")
        elif report.notional % report.filled:
            out.write(format_average(report.notional, report.filled).encode())
        else:
            write_price(out, report.notional // report.filled)
        out.write(b"\x0160=")
        out.write(self._time.set(report.time_us))
        out.append(1)
        if report.reason is not None:
            out.write(b"378=8\x01" + field(58, report.reason.text()))
        return out.getvalue()

    def rejection(self, event: OrderRejected) -> bytes:
        order = event.request
        priced = order.price is not None and 0 < order.price <= MAX_PRICE
        return (
            b"37=NONE\x01"
            + field(11, order.cl_ord_id)
            + field(548, event.cross_id)
            + self._id(17, event.exec_id)
            + b"150=8\x0139=8\x01"
            + field(103, _ORD_REJ_REASON.get(event.reason.code, _OTHER))
            + self._instruments.echoed(order.series, order.labels)
            + (b"54=1\x01" if order.buy else b"54=2\x01")
            + field(38, order.quantity if order.quantity > 0 else "")
            + field(44, format_price(order.price or 0) if priced else "")
            + _NOTHING_OPEN
            + field(60, self._time.set(event.time_us))
            + field(58, event.reason.text())
        )

    def no_order(self, cl_ord_id: bytes, echo: bytes, side: bytes, reason: Reason) -> bytes:
        """The answer to a status request that found nothing."""
        return (
            b"37=NONE\x01"
            + field(11, cl_ord_id)
            + b"17=0\x01150=I\x0139=8\x01"
            + field(103, _ORD_REJ_REASON.get(reason.code, _OTHER))
            + (echo or NO_SYMBOL)
            + field(54, side or b"7")
            + _NOTHING_OPEN
            + field(58, reason.text())
        )

    def cancel_rejection(self, event: CancelRejected) -> bytes:
        return (
            (self._id(37, event.order_id) if event.order_id else b"37=NONE\x01")
            + field(11, event.cl_ord_id)
            + field(41, event.orig_cl_ord_id)
            + (b"39=8\x01" if event.status is None else b"39=" + _ORD_STATUS[event.status])
            + field(60, self._time.set(event.time_us))
            + field(434, 2 if event.replace else 1)
            + field(102, _CXL_REJ_REASON.get(event.reason.code, _OTHER))
            + field(58, event.reason.text())
        )

    def mass_cancel(self, event: MassCancelled) -> bytes:
        request = event.request
        kind = b"%d" % (list(CancelScope).index(request.scope) + 1)
        body = field(11, request.cl_ord_id) + self._id(37, event.request_id) + field(530, kind)
        if event.reason is not None:
            code = 0 if event.reason.code is Code.UNSUPPORTED else int(kind)
            body += b"531=0\x01" + field(532, code) + field(58, event.reason.text())
        else:
            body += field(531, kind) + field(533, event.count)
            series = request.series
            body += self._instruments.feed_name(series) if series else field(55, request.root)
        return body + field(60, self._time.set(event.time_us))

    def _write_fill(self, report: Report) -> None:
        trade, out = report.trade, self._out
        if trade is None:
            return
        out.write(b"\x0132=")
        write_int(out, trade.quantity)
        out.write(b"\x0131=")
        write_price(out, trade.price)
        out.write(b"\x01527=")
        out.write(self._prefix)
        write_int(out, trade.match_id)
        if trade.kind is TradeKind.ROUTED:
            out.write(b"\x01851=3\x0130=")
            out.write(trade.away_venue().encode())
        else:
            out.write(b"\x01851=1" if report.liquidity is Liquidity.ADDED else b"\x01851=2")

    def _id(self, tag: int, number: int) -> bytes:
        return b"%d=%b%d\x01" % (tag, self._prefix, number)


def drop_copy(body: bytes, owner: str) -> bytes:
    """An execution report's body again, naming the participant as the executing firm."""
    return body + b"453=1\x01" + field(448, owner) + b"447=D\x01452=1\x01797=Y\x01"
