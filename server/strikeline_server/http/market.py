"""Routes that show the market, and that set the scene around it."""

from datetime import date
from decimal import Decimal

from msgspec import Struct

from strikeline_engine.book.book import Book
from strikeline_engine.commands import AwayQuote, SetAway, SetPhase, SetUnderlying
from strikeline_engine.prices import Increments, format_price
from strikeline_engine.reasons import readable
from strikeline_engine.terms import Phase, SeriesStatus
from strikeline_server.app.server import Exchange
from strikeline_server.drivers.schedule import trade_date
from strikeline_server.http.inputs import (
    Input,
    TwoSided,
    check_accepted,
    class_named,
    price_from,
    series_named,
)
from strikeline_server.http.routing import Routes
from strikeline_server.reporting import views
from strikeline_server.reporting.views import ImbalanceView, PriceLevel, Side, Top

routes = Routes()


class BookView(Struct):
    """`away` is each away venue's quote."""

    series: str
    status: SeriesStatus
    bids: list[PriceLevel]
    asks: list[PriceLevel]
    abbo: Top
    nbbo: Top
    away: dict[str, Top]
    last: str | None
    volume: int
    imbalance: ImbalanceView | None


class UnderlyingView(Struct):
    bid: str
    ask: str


class ClassView(Struct):
    """`statuses` counts the class's series by status."""

    root: str
    increments: Increments
    primary: str | None
    expirations: list[date]
    underlying: UnderlyingView | None
    statuses: dict[SeriesStatus, int]


class SeriesView(Struct):
    series: str
    expiration: date
    strike: str
    type: str


class SeriesQuery(Input):
    expiration: date | None = None


class ExposureView(Struct):
    exposure_id: str
    series: str
    participant: str
    cl_ord_id: str
    side: Side
    quantity: int
    price: str
    started: str
    ends: str
    responses: int


class UnderlyingInput(Input):
    bid: Decimal
    ask: Decimal


@routes.on("GET", "/api/classes")
def list_classes(exchange: Exchange) -> list[ClassView]:
    """The classes that this venue serves."""
    return [_class_view(exchange, root) for root in exchange.venue.rulebook.listing.classes]


@routes.on("GET", "/api/classes/{root}/series")
def list_series(exchange: Exchange, root: str, query: SeriesQuery) -> list[SeriesView]:
    """A class's series, by expiration and strike."""
    return [
        SeriesView(s.symbol, s.expiration, format_price(s.strike), "call" if s.call else "put")
        for s in exchange.venue.rulebook.listing.chains[class_named(exchange, root)]
        if query.expiration in (None, s.expiration)
    ]


@routes.on("GET", "/api/books/{series}")
def get_book(exchange: Exchange, series: str) -> BookView:
    """A series' status, depth, ABBO and NBBO."""
    return _book_view(exchange.venue.engine.market.books[series_named(exchange, series).index])


@routes.on("GET", "/api/exposures")
def list_exposures(exchange: Exchange) -> list[ExposureView]:
    """The exposures now running, oldest first."""
    return [
        ExposureView(
            f"{exchange.venue.id_prefix}{each.exposure_id}", each.order.book.series.symbol,
            each.order.account.comp_id, readable(each.order.cl_ord_id),
            views.side_of(each.order.buy), each.quantity, format_price(each.price),
            views.time_of(each.started), views.time_of(each.timer[0]), len(each.responses),
        )
        for each in exchange.venue.engine.market.exposures.values()
    ]  # fmt: skip


@routes.on("POST", "/api/classes/{root}/open")
def open_class(exchange: Exchange, root: str) -> ClassView:
    """Runs the opening. Each series opens once it has a valid-width quote."""
    return _set_phase(exchange, root, Phase.OPEN)


@routes.on("POST", "/api/classes/{root}/halt")
def halt_class(exchange: Exchange, root: str) -> ClassView:
    """Stops trading. Orders and quotes stay, and more may collect."""
    return _set_phase(exchange, root, Phase.HALT)


@routes.on("POST", "/api/classes/{root}/close")
def close_class(exchange: Exchange, root: str) -> ClassView:
    """Closes the class, which expires its Day orders and quotes."""
    return _set_phase(exchange, root, Phase.CLOSE)


@routes.on("POST", "/api/classes/{root}/preopen")
def preopen_class(exchange: Exchange, root: str) -> ClassView:
    """Puts the class in pre-open, where orders and quotes collect."""
    return _set_phase(exchange, root, Phase.PREOPEN)


@routes.on("PUT", "/api/away/{venue}/{series}")
def set_away_quote(exchange: Exchange, venue: str, series: str, body: TwoSided) -> BookView:
    """Replaces an away venue's quote in a series."""
    command = SetAway(series_named(exchange, series), [AwayQuote(venue, *body.sides())])
    check_accepted(exchange.venue.execute(command))
    return get_book(exchange, series)


@routes.on("PUT", "/api/underlyings/{root}")
def set_underlying(exchange: Exchange, root: str, body: UnderlyingInput) -> ClassView:
    """Sets the underlying's quote, which the opening's in-the-money width uses."""
    command = SetUnderlying(class_named(exchange, root), price_from(body.bid), price_from(body.ask))
    check_accepted(exchange.venue.execute(command))
    return _class_view(exchange, root)


def _set_phase(exchange: Exchange, root: str, phase: Phase) -> ClassView:
    day = trade_date(exchange.resolved.settings.schedule, exchange.venue.clock.now)
    exchange.venue.execute(SetPhase(class_named(exchange, root), phase, day))
    return _class_view(exchange, root)


def _class_view(exchange: Exchange, root: str) -> ClassView:
    market = exchange.venue.engine.market
    option_class, quote = market.listing.classes[root], market.underlyings.get(root)
    statuses: dict[SeriesStatus, int] = {}
    for book in market.chain(root):
        statuses[book.status] = statuses.get(book.status, 0) + 1
    return ClassView(
        root, option_class.increments, option_class.primary or None,
        sorted({contract[0] for contract in option_class.contracts}),
        UnderlyingView(*map(format_price, quote)) if quote else None, statuses,
    )  # fmt: skip


def _book_view(book: Book) -> BookView:
    bids, asks = book.bids, book.asks
    return BookView(
        book.series.symbol, book.status, views.depth(book, True, 0), views.depth(book, False, 0),
        views.top(bids.away_price, bids.away_size, asks.away_price, asks.away_size),
        views.best(book, True),
        {name: views.top(q.bid, q.bid_size, q.ask, q.ask_size) for name, q in book.away.items()},
        views.price_of(book.last_price), book.volume, views.imbalance_view(book.imbalance),
    )  # fmt: skip
