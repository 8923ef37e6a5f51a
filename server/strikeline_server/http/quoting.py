"""Routes to quote and answer exposures as any market maker."""

from decimal import Decimal

from msgspec import Struct

from strikeline_engine.commands import (
    CancelQuotes,
    Command,
    QuoteEntry,
    Quotes,
    Respond,
)
from strikeline_engine.events import (
    QuotesAnswered,
    QuotesCancelled,
    QuoteSideRemoved,
    Report,
    ResponseAnswered,
)
from strikeline_engine.reasons import Code, Reason
from strikeline_server.http.backend import Backend
from strikeline_server.http.inputs import (
    Id,
    Input,
    Quantity,
    TwoSided,
    made_up_id,
    participant_named,
    price_from,
    series_in,
    series_named,
    series_to_trade,
)
from strikeline_server.http.instructions import Moment, expiry_from, labels_from
from strikeline_server.http.routing import Routes, refusal
from strikeline_server.reporting.order_shapes import ReportView
from strikeline_server.reporting.order_views import report_view

routes = Routes()


class QuoteInput(TwoSided):
    """With `reenter`, it also asks to re-enter the class after a trip of the risk monitor."""

    series: str
    quote_id: Id | None = None
    reenter: bool = False
    valid_until: Moment | None = None
    account: Id | None = None


class ResponseInput(Input):
    """It is on the other side from the exposed order. Quantity 0 withdraws the last one."""

    exposure_id: str
    price: Decimal
    quantity: Quantity
    quote_id: Id | None = None


class QuoteResult(Struct):
    """`reports` are its fills. `removed` says why a side of its maker's was taken away."""

    quote_id: str
    reports: list[ReportView]
    removed: list[str]


class CancelQuery(Input):
    """`symbol` is a series or a root; with none, all quotes go."""

    symbol: str | None = None


class Cancelled(Struct):
    cancelled: int


@routes.on("POST", "/api/quotes/{comp_id}")
def send_quote(server: Backend, comp_id: str, body: QuoteInput) -> QuoteResult:
    """Replaces this maker's quote in a series."""
    owner, quote_id = participant_named(server, comp_id), _id(server, comp_id, body.quote_id)
    entry = QuoteEntry(
        series_to_trade(server, body.series) or series_named(server, body.series),
        *body.sides(),
        valid_until_us=expiry_from("valid_until", body.valid_until),
        labels=labels_from(body.account),
    )
    return _outcome(server, Quotes(owner, quote_id, [entry], reenter=body.reenter), owner, quote_id)


@routes.on("DELETE", "/api/quotes/{comp_id}")
def cancel_quotes(server: Backend, comp_id: str, query: CancelQuery) -> Cancelled:
    """Removes this maker's quotes."""
    series = series_in(server, query.symbol) if query.symbol else []
    owner = participant_named(server, comp_id)
    events = server.sequencer.execute(
        CancelQuotes(owner, _id(server, owner, None), series, [], not series)
    )
    return Cancelled(sum(event.count for event in events if isinstance(event, QuotesCancelled)))


@routes.on("POST", "/api/responses/{comp_id}")
def send_response(server: Backend, comp_id: str, body: ResponseInput) -> QuoteResult:
    """Responds to an exposure as this maker."""
    sequencer = server.sequencer
    owner, quote_id = participant_named(server, comp_id), _id(server, comp_id, body.quote_id)
    running = {
        f"{sequencer.id_prefix}{key}": each
        for key, each in sequencer.engine.market.exposures.items()
    }
    exposure = running.get(body.exposure_id)
    if exposure is None:
        raise refusal(Reason(Code.UNKNOWN_EXPOSURE, "no exposure with that id is running"))
    price = price_from(body.price)
    bid_size, ask_size = (0, body.quantity) if exposure.order.buy else (body.quantity, 0)
    entry = QuoteEntry(None, price, bid_size, price, ask_size)
    return _outcome(server, Respond(owner, quote_id, exposure.exposure_id, entry), owner, quote_id)


def _id(server: Backend, owner: str, given: str | None) -> bytes:
    if given is not None:
        return given.encode()
    market = server.sequencer.engine.market
    account = market.accounts.get(owner)
    live: set[bytes] = set()
    for maker in account.makers.values() if account else ():
        live.update(quote.bid.cl_ord_id for quote in maker.quotes.values())
        live.update(response.cl_ord_id for response in maker.responses.values())

    def is_used(made: bytes) -> bool:
        return made in live or bool(account and account.has_used(made))

    return made_up_id(server, f"Q{market.last_order_id + 1}", is_used)


def _outcome(server: Backend, command: Command, owner: str, quote_id: bytes) -> QuoteResult:
    result = QuoteResult(quote_id.decode(), [], [])
    for event in server.sequencer.execute(command):
        if isinstance(event, QuotesAnswered | ResponseAnswered) and event.reason is not None:
            raise refusal(event.reason)
        if isinstance(event, QuoteSideRemoved) and event.owner == owner:
            result.removed.append(event.reason.text())
        elif isinstance(event, Report) and (event.order.account.comp_id, event.cl_ord_id) == (
            owner,
            quote_id,
        ):
            result.reports.append(report_view(event, server.sequencer.id_prefix))
    return result
