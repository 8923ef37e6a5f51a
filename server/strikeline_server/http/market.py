"""Routes that show the market, and that set the scene around it."""

from datetime import date
from decimal import Decimal

from msgspec import Struct

from strikeline_engine.book.book import Book
from strikeline_engine.commands import AwayQuote, SetAway, SetPhase, SetUnderlying
from strikeline_engine.prices import Increments, format_price
from strikeline_engine.reasons import readable
from strikeline_engine.terms import Phase, SeriesStatus
from strikeline_server.http.backend import Backend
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
    """`away` is each away venue's quote. `open`, `high` and `low` are the day's trade prices."""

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
    open: str | None = None
    high: str | None = None
    low: str | None = None
    open_interest: int = 0


class UnderlyingView(Struct):
    bid: str
    ask: str


class UnderlyingQuoteView(Struct):
    """`symbol` is the underlying's own. The prices are null while it has no quote."""

    root: str
    symbol: str
    bid: str | None
    ask: str | None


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
def list_classes(server: Backend) -> list[ClassView]:
    """The classes that this venue serves."""
    return [_class_view(server, root) for root in server.sequencer.rulebook.listing.classes]


@routes.on("GET", "/api/classes/{root}/series")
def list_series(server: Backend, root: str, query: SeriesQuery) -> list[SeriesView]:
    """A class's series, by expiration and strike."""
    return [
        SeriesView(s.symbol, s.expiration, format_price(s.strike), "call" if s.call else "put")
        for s in server.sequencer.rulebook.listing.chains[class_named(server, root)]
        if query.expiration in (None, s.expiration)
    ]


@routes.on("GET", "/api/books/{series}")
def get_book(server: Backend, series: str) -> BookView:
    """A series' status, depth, ABBO and NBBO."""
    return _book_view(server.sequencer.engine.market.books[series_named(server, series).index])


@routes.on("GET", "/api/exposures")
def list_exposures(server: Backend) -> list[ExposureView]:
    """The exposures now running, oldest first."""
    return [
        ExposureView(
            exposure_id=f"{server.sequencer.id_prefix}{each.exposure_id}",
            series=each.order.book.series.symbol,
            participant=each.order.account.comp_id,
            cl_ord_id=readable(each.order.cl_ord_id),
            side=views.side_of(each.order.buy),
            quantity=each.quantity,
            price=format_price(each.price),
            started=views.time_of(each.started_us),
            ends=views.time_of(each.timer[0]),
            responses=len(each.responses),
        )
        for each in server.sequencer.engine.market.exposures.values()
    ]


@routes.on("POST", "/api/classes/{root}/open")
def open_class(server: Backend, root: str) -> ClassView:
    """Runs the opening. Each series opens once it has a valid-width quote."""
    return _set_phase(server, root, Phase.OPEN)


@routes.on("POST", "/api/classes/{root}/halt")
def halt_class(server: Backend, root: str) -> ClassView:
    """Stops trading. Orders and quotes stay, and more may collect."""
    return _set_phase(server, root, Phase.HALT)


@routes.on("POST", "/api/classes/{root}/close")
def close_class(server: Backend, root: str) -> ClassView:
    """Closes the class, which expires its Day orders and quotes."""
    return _set_phase(server, root, Phase.CLOSE)


@routes.on("POST", "/api/classes/{root}/preopen")
def preopen_class(server: Backend, root: str) -> ClassView:
    """Puts the class in pre-open, where orders and quotes collect."""
    return _set_phase(server, root, Phase.PREOPEN)


@routes.on("PUT", "/api/away/{venue}/{series}")
def set_away_quote(server: Backend, venue: str, series: str, body: TwoSided) -> BookView:
    """Replaces an away venue's quote in a series."""
    command = SetAway(series_named(server, series), [AwayQuote(venue, *body.sides())])
    check_accepted(server.sequencer.execute(command))
    return get_book(server, series)


@routes.on("GET", "/api/underlyings/{root}")
def get_underlying(server: Backend, root: str) -> UnderlyingQuoteView:
    """The quote of a class's underlying."""
    market, root = server.sequencer.engine.market, class_named(server, root)
    bid, ask = map(views.price_of, market.underlyings.get(root, (0, 0)))
    return UnderlyingQuoteView(root, market.listing.classes[root].underlying_symbol, bid, ask)


@routes.on("PUT", "/api/underlyings/{root}")
def set_underlying(server: Backend, root: str, body: UnderlyingInput) -> ClassView:
    """Sets the underlying's quote, which the opening's in-the-money width uses."""
    command = SetUnderlying(class_named(server, root), price_from(body.bid), price_from(body.ask))
    check_accepted(server.sequencer.execute(command))
    server.scheduler.run_due()  # so that a simulation which follows a jump has done so by now
    return _class_view(server, root)


def _set_phase(server: Backend, root: str, phase: Phase) -> ClassView:
    day = server.sequencer.rulebook.date_at(server.sequencer.clock.now_us)
    server.sequencer.execute(SetPhase(class_named(server, root), phase, day))
    return _class_view(server, root)


def _class_view(server: Backend, root: str) -> ClassView:
    market = server.sequencer.engine.market
    option_class, quote = market.listing.classes[root], market.underlyings.get(root)
    statuses: dict[SeriesStatus, int] = {}
    for book in market.chain(root):
        statuses[book.status] = statuses.get(book.status, 0) + 1
    return ClassView(
        root=root,
        increments=option_class.increments,
        primary=option_class.primary or None,
        expirations=sorted({contract[0] for contract in option_class.contracts}),
        underlying=UnderlyingView(*map(format_price, quote)) if quote else None,
        statuses=statuses,
    )


def _book_view(book: Book) -> BookView:
    bids, asks = book.bids, book.asks
    return BookView(
        series=book.series.symbol,
        status=book.status,
        bids=views.depth(book, True, 0),
        asks=views.depth(book, False, 0),
        abbo=views.top(bids.away_price, bids.away_size, asks.away_price, asks.away_size),
        nbbo=views.best(book, True),
        away=views.away_quotes(book),
        last=views.price_of(book.last_price),
        volume=book.volume,
        imbalance=views.imbalance_view(book.imbalance),
        open=views.price_of(book.open_price),
        high=views.price_of(book.high_price),
        low=views.price_of(book.low_price),
        open_interest=book.open_interest,
    )
