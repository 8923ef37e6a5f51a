"""The JSON of each event that is published.

The views say what it is. Making and encoding a view costs more than matching the order, so trades
and plain reports are written straight into a buffer. A test holds those bytes to the views'.
"""

from typing import Final, final

import msgspec
from librt.strings import BytesWriter
from mypy_extensions import i64

from strikeline_engine.events import Report, Trade
from strikeline_engine.instructions import BY_OSI, NO_INSTRUCTIONS
from strikeline_engine.reference.series import Series
from strikeline_engine.terms import TradeKind
from strikeline_protocol.core.wire import write_int, write_price
from strikeline_server.nats.subjects import Published
from strikeline_server.reporting.order_shapes import BriefReportView
from strikeline_server.reporting.order_views import report_view
from strikeline_server.reporting.views import event_message, time_of

encode: Final = msgspec.json.Encoder().encode
# Compiled code looks up an imported name at each use.
_BY_OSI: Final = BY_OSI
_NO_INSTRUCTIONS: Final = NO_INSTRUCTIONS


@final
class Payloads:
    def __init__(self, id_prefix: str) -> None:
        self._id_prefix = id_prefix
        self._id_prefix_bytes = id_prefix.encode()
        self._out: Final = BytesWriter()
        self._time_us = -1
        self._time = b""

    def of(self, event: Published) -> bytes:
        self._out.truncate(0)
        if isinstance(event, Trade):
            self._write_trade(event)
        elif not isinstance(event, Report):
            return encode(event_message(event, self._id_prefix))
        elif _is_plain(event):
            self._write_report(event)
        else:
            return encode(report_view(event, self._id_prefix, BriefReportView))
        return self._out.getvalue()

    def _write_trade(self, trade: Trade) -> None:
        self._text(b'{"type":"trade","time":"', self._time_of(trade.time_us))
        self._series(trade.series)
        self._id(b'","match_id":"', trade.match_id)
        self._price(b'","price":"', trade.price)
        self._number(b'","quantity":', trade.quantity)
        self._word(b',"kind":"', trade.kind)
        self._out.write(b'"}')

    def _write_report(self, report: Report) -> None:
        order, trade, liquidity = report.order, report.trade, report.liquidity
        self._text(b'{"time":"', self._time_of(report.time_us))
        self._text(b'","participant":"', order.account.comp_id_bytes)
        self._id(b'","exec_id":"', report.exec_id)
        self._word(b'","execution":"', report.execution)
        self._word(b'","interest":"', order.kind)
        self._id(b'","order_id":"', report.order_id)
        self._text(b'","cl_ord_id":"', report.cl_ord_id)
        self._series(order.book.series)
        self._text(b'","side":"', b"buy" if order.buy else b"sell")
        self._word(b'","status":"', report.status)
        self._price(b'","price":"', report.price)
        self._number(b'","quantity":', report.quantity)
        self._number(b',"filled":', report.filled)
        self._number(b',"leaves":', report.leaves)
        if trade is None or liquidity is None:
            self._out.write(b',"last_price":null,"last_quantity":null,"match_id":null')
            self._out.write(b',"liquidity":null,"venue":null,"reason":null}')
            return
        self._price(b',"last_price":"', trade.price)
        self._number(b'","last_quantity":', trade.quantity)
        self._id(b',"match_id":"', trade.match_id)
        self._word(b'","liquidity":"', liquidity)
        self._out.write(b'","venue":null,"reason":null}')

    def _series(self, series: Series) -> None:
        self._text(b'","root":"', series.option_class.root_bytes)
        self._text(b'","series":"', series.symbol_bytes)

    def _text(self, before: bytes, value: bytes) -> None:
        self._out.write(before)
        self._out.write(value)

    def _word(self, before: bytes, member: str) -> None:
        self._text(before, member.encode())

    def _number(self, before: bytes, value: i64) -> None:
        self._out.write(before)
        write_int(self._out, value)

    def _id(self, before: bytes, number: i64) -> None:
        self._text(before, self._id_prefix_bytes)
        write_int(self._out, number)

    def _price(self, before: bytes, price: i64) -> None:
        self._out.write(before)
        write_price(self._out, price)

    def _time_of(self, time_us: int) -> bytes:
        if time_us != self._time_us:
            self._time_us, self._time = time_us, time_of(time_us).encode()
        return self._time


def _is_plain(report: Report) -> bool:
    """Whether it has a limit, none of the view's optional fields, and no text to escape."""
    labels, trade = report.labels, report.trade
    return (
        report.price != 0
        and report.complex is None
        and report.reason is None
        and not report.fill_exec_id
        and report.instructions is _NO_INSTRUCTIONS
        and (labels is _BY_OSI or not (labels.account or labels.position_effect))
        and (trade is None or trade.kind is not TradeKind.ROUTED)
        and _needs_no_escape(report.cl_ord_id)
        and _needs_no_escape(report.order.account.comp_id_bytes)
    )


def _needs_no_escape(text: bytes) -> bool:
    for at in range(i64(len(text))):
        code = i64(text[at])
        if not ord(" ") <= code <= ord("~") or code == ord('"') or code == ord("\\"):
            return False
    return True
