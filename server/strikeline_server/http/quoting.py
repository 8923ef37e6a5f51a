"""Routes to quote, answer exposures and set the risk monitor as any market maker."""

from decimal import ROUND_DOWN, Decimal
from fractions import Fraction

from msgspec import Struct

from strikeline_config.settings import Window
from strikeline_engine.commands import (
    CancelQuotes,
    Command,
    QuoteEntry,
    Quotes,
    Respond,
    RiskChange,
    SetRisk,
)
from strikeline_engine.events import (
    QuotesAnswered,
    QuotesCancelled,
    QuoteSideRemoved,
    Report,
    ResponseAnswered,
)
from strikeline_engine.orders.accounts import Maker
from strikeline_engine.reasons import Code, Reason
from strikeline_engine.reference.risk_limit import MAX_WINDOW_MS, RiskLimit, format_percentage
from strikeline_server.http.backend import Backend
from strikeline_server.http.inputs import (
    Id,
    Input,
    Quantity,
    TwoSided,
    check_accepted,
    class_named,
    made_up_id,
    participant_named,
    price_from,
    series_in,
    series_named,
)
from strikeline_server.http.routing import Routes, refusal
from strikeline_server.reporting.views import ReportView, report_view

routes = Routes()


class QuoteInput(TwoSided):
    series: str
    quote_id: Id | None = None


class ResponseInput(Input):
    """It is on the other side from the exposed order. Quantity 0 withdraws the last one."""

    exposure_id: str
    price: Decimal
    quantity: Quantity
    quote_id: Id | None = None


class QuoteResult(Struct):
    """`reports` are its fills. `removed` says why a side that met the away market did not rest."""

    quote_id: str
    reports: list[ReportView]
    removed: list[str]


class CancelQuery(Input):
    """`symbol` is a series or a root; with none, all quotes go."""

    symbol: str | None = None


class Cancelled(Struct):
    cancelled: int


class RiskInput(Input):
    percentage: Decimal
    window_ms: Quantity = MAX_WINDOW_MS
    window: Window = Window.FIXED


class RiskView(Struct):
    """`count` is the issue percentage now, and `percentage` the limit, or null when it is off."""

    participant: str
    root: str
    count: str
    percentage: str | None
    window_ms: int | None
    window: Window | None
    quotes: int


@routes.on("POST", "/api/quotes/{comp_id}")
def send_quote(server: Backend, comp_id: str, body: QuoteInput) -> QuoteResult:
    """Replaces this maker's quote in a series."""
    owner, quote_id = participant_named(server, comp_id), _id(server, comp_id, body.quote_id)
    entry = QuoteEntry(series_named(server, body.series), *body.sides())
    return _outcome(server, Quotes(owner, quote_id, [entry]), owner, quote_id)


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


@routes.on("GET", "/api/risk")
def list_risk(server: Backend) -> list[RiskView]:
    """Each maker's count against its limit, in the classes that it has quoted or set."""
    accounts = server.sequencer.engine.market.accounts.values()
    return [_risk_view(server, maker) for account in accounts for maker in account.makers.values()]


@routes.on("PUT", "/api/risk/{comp_id}/{root}")
def set_risk(server: Backend, comp_id: str, root: str, body: RiskInput) -> RiskView:
    """Sets this maker's risk monitor in a class."""
    if not body.percentage.is_finite() or not -9 < body.percentage.adjusted() < 9:
        raise refusal(Reason(Code.INVALID_RISK_SETTING, "the percentage must be from 100 to 10^9"))
    percentage = Fraction(body.percentage.quantize(Decimal("1e-6"), ROUND_DOWN))
    change = RiskChange(percentage, body.window_ms, body.window is Window.ROLLING)
    return _set_risk(server, comp_id, root, change)


@routes.on("DELETE", "/api/risk/{comp_id}/{root}")
def clear_risk(server: Backend, comp_id: str, root: str) -> RiskView:
    """Turns this maker's risk monitor off in a class."""
    return _set_risk(server, comp_id, root, None)


def _set_risk(server: Backend, comp_id: str, root: str, change: RiskChange | None) -> RiskView:
    command = SetRisk(participant_named(server, comp_id), class_named(server, root), change)
    check_accepted(server.sequencer.execute(command))
    return _risk_view(server, server.sequencer.engine.market.accounts[comp_id].makers[root])


def _risk_view(server: Backend, maker: Maker) -> RiskView:
    limit: RiskLimit | None = maker.monitor.limit
    return RiskView(
        participant=maker.account.comp_id,
        root=maker.option_class.root,
        count=format_percentage(maker.monitor.percentage_at(server.sequencer.clock.now_us)),
        percentage=format_percentage(limit.percentage) if limit else None,
        window_ms=limit.window_ms if limit else None,
        window=(Window.ROLLING if limit.rolling else Window.FIXED) if limit else None,
        quotes=len(maker.quotes),
    )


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
