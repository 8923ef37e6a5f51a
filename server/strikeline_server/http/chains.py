"""Routes for a trader's screen: a chain with the model's figures, and a series' recent quotes."""

from datetime import date
from typing import Literal

from msgspec import Struct

from strikeline_engine.book.book import Book
from strikeline_engine.prices import DOLLAR, format_price
from strikeline_engine.terms import SeriesStatus
from strikeline_server.http.backend import Backend
from strikeline_server.http.inputs import Input, class_named, series_named
from strikeline_server.http.routing import ApiError, Routes
from strikeline_server.reporting import pricing
from strikeline_server.reporting.views import Top, best, price_of, time_of

routes = Routes()
# Up to this offer, a missing bid means that the option is worth little, and counts as 0.
_NEARLY_WORTHLESS = DOLLAR // 4


class ChainQuery(Input):
    """With no `expiration`, it is the first that has not expired."""

    expiration: date | None = None


class ChainRow(Struct):
    """`days` are calendar days to the expiration.

    `implied_volatility` and `delta` are by Black-Scholes, with no interest or dividends, from the
    middles of the NBBO and of the underlying's quote. They are null where those give none.
    """

    series: str
    expiration: date
    days: int
    strike: str
    type: Literal["call", "put"]
    status: SeriesStatus
    home: Top
    nbbo: Top
    last: str | None
    volume: int
    implied_volatility: float | None
    delta: float | None


class PastQuote(Struct):
    """The prices from `time` until the next one's."""

    time: str
    bid: str | None
    ask: str | None
    national_bid: str | None
    national_ask: str | None


@routes.on("GET", "/api/classes/{root}/chain")
def get_chain(server: Backend, root: str, query: ChainQuery) -> list[ChainRow]:
    """One expiration's series with their quotes, by strike."""
    sequencer = server.sequencer
    market, now_us = sequencer.engine.market, sequencer.clock.now_us
    books = market.chain(class_named(server, root))
    first = next((book for book in books if not book.expired), books[-1])
    expiration = query.expiration or first.series.expiration
    chosen = [book for book in books if book.series.expiration == expiration]
    if not chosen:
        nearest = min((book.series.expiration for book in books), key=lambda d: abs(d - expiration))
        message = f"{root} has no expiration {expiration}; the nearest is {nearest}"
        raise ApiError(404, "UNKNOWN_SERIES", message)
    spot = sum(market.underlyings.get(root, ())) / 2 / DOLLAR
    days = (expiration - sequencer.rulebook.date_at(now_us)).days
    years = pricing.years_to(expiration, now_us)
    return [_chain_row(book, spot, days, years) for book in chosen]


@routes.on("GET", "/api/books/{series}/history")
def get_quote_history(server: Backend, series: str) -> list[PastQuote]:
    """The series' latest changes of price, oldest first, as sampled once a second."""
    return [
        PastQuote(time_of(time_us), *map(price_of, prices))
        for time_us, prices in server.quote_history.of(series_named(server, series))
    ]


def _chain_row(book: Book, spot: float, days: int, years: float) -> ChainRow:
    series = book.series
    volatility, delta = _volatility_and_delta(book, spot, years)
    return ChainRow(
        series=series.symbol,
        expiration=series.expiration,
        days=days,
        strike=format_price(series.strike),
        type="call" if series.call else "put",
        status=book.status,
        home=best(book, False),
        nbbo=best(book, True),
        last=price_of(book.last_price),
        volume=book.volume,
        implied_volatility=volatility,
        delta=delta,
    )


def _volatility_and_delta(
    book: Book, spot: float, years: float
) -> tuple[float | None, float | None]:
    bid, ask = book.bids.national_price(), book.asks.national_price()
    if not (spot and ask and (bid or ask <= _NEARLY_WORTHLESS)):
        return None, None
    strike, call, price = book.series.strike / DOLLAR, book.series.call, (bid + ask) / 2 / DOLLAR
    volatility = pricing.implied_volatility(spot, strike, years, price, call)
    if volatility is not None:
        return round(volatility, 4), round(pricing.delta(spot, strike, years, volatility, call), 4)
    if price <= pricing.intrinsic_value(spot, strike, call) + 1e-9:
        return None, 1.0 if call else -1.0  # with no time value, it moves as the underlying does
    return None, None
