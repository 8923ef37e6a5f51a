"""Routes for what an exchange's operator does unasked: cancel an order, bust or correct a trade."""

from decimal import Decimal

from msgspec import Struct

from strikeline_engine.commands import BustTrade, CancelByVenue, CorrectTrade
from strikeline_engine.events import Report
from strikeline_server.http.backend import Backend
from strikeline_server.http.inputs import Input, Quantity, Text, check_accepted, price_from
from strikeline_server.http.orders import OrderResult, order_named, outcome
from strikeline_server.http.routing import Routes
from strikeline_server.reporting.order_shapes import ReportView
from strikeline_server.reporting.order_views import report_view

routes = Routes()
_MAX_ID_DIGITS = 17


class CancelInput(Input):
    """`text` follows the code CANCELLED_BY_VENUE in the report."""

    text: Text | None = None


class CorrectionInput(Input):
    """What is left out stays as it is. The quantity can only be lowered."""

    price: Decimal | None = None
    quantity: Quantity | None = None


class Amendment(Struct):
    """`reports` are what the parties were sent."""

    match_id: str
    reports: list[ReportView]


@routes.on("POST", "/api/orders/{comp_id}/{cl_ord_id}/cancel")
def cancel_as_operator(
    server: Backend, comp_id: str, cl_ord_id: str, body: CancelInput
) -> OrderResult:
    """Cancels an order unasked. Its owner is told under the order's own ClOrdID."""
    current = order_named(server, comp_id, cl_ord_id).cl_ord_id
    return outcome(server, CancelByVenue(comp_id, current, body.text or ""), comp_id, current)


@routes.on("POST", "/api/trades/{match_id}/bust")
def bust_trade(server: Backend, match_id: str) -> Amendment:
    """Undoes a trade of the current day. No order is reopened."""
    return _amend(server, match_id, BustTrade(_number(server, match_id)))


@routes.on("POST", "/api/trades/{match_id}/correct")
def correct_trade(server: Backend, match_id: str, body: CorrectionInput) -> Amendment:
    """Changes the price of a trade of the current day, or lowers its size."""
    price = None if body.price is None else price_from(body.price)
    return _amend(server, match_id, CorrectTrade(_number(server, match_id), price, body.quantity))


def _number(server: Backend, match_id: str) -> int:
    """0, which no trade has, for an id that is not one of this venue's."""
    prefix = server.sequencer.id_prefix
    digits = match_id[len(prefix) :]
    is_ours = match_id.startswith(prefix) and digits.isascii() and digits.isdigit()
    return int(digits) if is_ours and len(digits) <= _MAX_ID_DIGITS else 0


def _amend(server: Backend, match_id: str, command: BustTrade | CorrectTrade) -> Amendment:
    events = server.sequencer.execute(command)
    check_accepted(events)
    reports = [each for each in events if isinstance(each, Report)]
    return Amendment(match_id, [report_view(each, server.sequencer.id_prefix) for each in reports])
