"""Routes that show what participants hold: positions with their profit, and live quotes."""

from msgspec import Struct

from strikeline_engine.book.book import Book, Quote
from strikeline_engine.orders.positions import Position
from strikeline_engine.prices import format_average, format_price
from strikeline_engine.reasons import readable
from strikeline_server.http.backend import Backend
from strikeline_server.http.inputs import Input, series_in
from strikeline_server.http.routing import ApiError, Routes
from strikeline_server.reporting.views import price_of, time_of

routes = Routes()
SHARES_A_CONTRACT = 100


class PositionView(Struct):
    """`quantity` is negative when short. `realised` and `unrealised` are in dollars.

    `mark` is the middle of the NBBO, or else the last price here, or else the average price.
    """

    participant: str
    series: str
    quantity: int
    average_price: str | None
    realised: str
    unrealised: str
    mark: str | None


class LiveQuote(Struct):
    """The sizes are what is left."""

    quote_id: str
    series: str
    bid: str | None
    bid_size: int
    ask: str | None
    ask_size: int
    valid_until: str | None
    account: str | None


class SymbolQuery(Input):
    """`symbol` is a series or a root."""

    symbol: str | None = None


class PositionsQuery(SymbolQuery):
    participant: str | None = None


@routes.on("GET", "/api/positions")
def list_positions(server: Backend, query: PositionsQuery) -> list[PositionView]:
    """Each series that a participant has traded, flat ones included."""
    market, wanted = server.sequencer.engine.market, _wanted(server, query)
    return [
        _position_view(name, market.books[index], position)
        for name, account in sorted(market.accounts.items())
        if query.participant in (None, name)
        for index, position in sorted(account.positions.items())
        if wanted is None or index in wanted
    ]


@routes.on("GET", "/api/quotes/{comp_id}")
def list_quotes(server: Backend, comp_id: str, query: SymbolQuery) -> list[LiveQuote]:
    """This maker's live quotes."""
    account, wanted = server.sequencer.engine.market.accounts.get(comp_id), _wanted(server, query)
    if account is None and not server.resolved.settings.venue.open_access:
        raise ApiError(404, "UNKNOWN_PARTICIPANT", f"{comp_id[:64]} is not a listed participant")
    makers = account.makers.values() if account else ()
    quotes = {index: quote for maker in makers for index, quote in maker.quotes.items()}
    return [
        _live_quote(quote)
        for index, quote in sorted(quotes.items())
        if quote.bid.leaves + quote.ask.leaves and (wanted is None or index in wanted)
    ]


def _wanted(server: Backend, query: SymbolQuery) -> set[int] | None:
    return {series.index for series in series_in(server, query.symbol)} if query.symbol else None


def _position_view(name: str, book: Book, position: Position) -> PositionView:
    bid, ask, held = book.bids.national_price(), book.asks.national_price(), abs(position.quantity)
    mark = (bid + ask) // 2 if bid and ask else book.last_price
    average = format_average(position.cost, held) if held else None
    return PositionView(
        participant=name,
        series=book.series.symbol,
        quantity=position.quantity,
        average_price=average,
        realised=format_price(position.realised * SHARES_A_CONTRACT),
        unrealised=format_price(position.unrealised(mark) * SHARES_A_CONTRACT if mark else 0),
        mark=price_of(mark) or average,
    )


def _live_quote(quote: Quote) -> LiveQuote:
    bid, ask = quote.bid, quote.ask
    until_us = bid.instructions.expire_time_us
    return LiveQuote(
        quote_id=readable(bid.cl_ord_id),
        series=bid.book.series.symbol,
        bid=price_of(bid.leaves and bid.price),
        bid_size=bid.leaves,
        ask=price_of(ask.leaves and ask.price),
        ask_size=ask.leaves,
        valid_until=time_of(until_us) if until_us else None,
        account=readable(bid.labels.account) or None,
    )
