"""The values that requests share, and the look-ups that turn names into the venue's own things."""

from collections.abc import Callable
from decimal import Decimal
from typing import Annotated

from aiohttp import web
from aiohttp.typedefs import Handler, Middleware
from msgspec import Meta, Struct

from strikeline_engine.events import Event, Refused
from strikeline_engine.prices import parse_price
from strikeline_engine.reasons import Code, Reason
from strikeline_engine.reference.series import Series
from strikeline_engine.reference.spellings import read_root
from strikeline_protocol.core.logon import COMP_ID_FIELD
from strikeline_server.http.backend import Backend
from strikeline_server.http.routing import ApiError, refusal

# Wide enough that the engine, which knows the real limits, is the one to refuse.
Quantity = Annotated[int, Meta(ge=-(10**12), le=10**12)]
# It may come back in a FIX field, so it cannot hold a delimiter.
Id = Annotated[str, Meta(min_length=1, max_length=128, pattern=r"^[^\x00-\x1f]+$(?!\n)")]
Text = Annotated[str, Meta(min_length=1, max_length=256, pattern=r"^[^\x00-\x1f]+$(?!\n)")]
Limit = Annotated[int, Meta(ge=1, le=50_000)]


class Input(Struct, forbid_unknown_fields=True):
    """A misspelt key is an error, never a silent default."""


class TwoSided(Input, kw_only=True):
    """A side that is left out, or has size 0, is absent."""

    bid: Decimal | None = None
    bid_size: Quantity | None = None
    ask: Decimal | None = None
    ask_size: Quantity | None = None

    def sides(self) -> tuple[int, int, int, int]:
        for name, price, size in (
            ("bid", self.bid, self.bid_size),
            ("ask", self.ask, self.ask_size),
        ):
            if price is not None and size is None:
                raise refusal(Reason(Code.INVALID_QUANTITY, f"{name} needs {name}_size"))
            if price is None and size:
                raise refusal(Reason(Code.INVALID_PRICE, f"{name}_size needs {name}"))
        return price_from(self.bid), self.bid_size or 0, price_from(self.ask), self.ask_size or 0


def price_from(price: Decimal | None) -> int:
    if price is None or price.is_zero():
        return 0
    if not price.is_finite() or price.adjusted() > 9:
        raise refusal(Reason(Code.INVALID_PRICE, f"{price!s:.40} is not a price"))
    try:
        if price.adjusted() >= -4:
            return parse_price(f"{price:f}")
    except ValueError:
        pass
    raise refusal(Reason(Code.INVALID_INCREMENT, f"{price!s:.40} is finer than any increment"))


def series_named(server: Backend, symbol: str) -> Series:
    listing = server.sequencer.rulebook.listing
    series = listing.find(symbol)
    if series is None:
        raise refusal(listing.unlisted(symbol))
    return series


def series_to_trade(server: Backend, symbol: str) -> Series | None:
    """An order or a quote lists what it names, on a venue that lists by itself."""
    listing = server.sequencer.rulebook.listing
    if server.lister.auto and listing.find(symbol) is None:
        server.lister.list_missing([listing.unlisted(symbol)])
    return listing.find(symbol)


def class_named(server: Backend, name: str) -> str:
    """The root, which may be spelled otherwise than `name`."""
    listing = server.sequencer.rulebook.listing
    root = listing.find_class(name)
    if root is None:
        raise refusal(listing.unlisted_class(name))
    return root


def series_in(server: Backend, symbol: str) -> list[Series]:
    """A series, or all of a class."""
    listing = server.sequencer.rulebook.listing
    if listing.find_class(symbol) is None and len(symbol) > 6 and not read_root(symbol):
        return [series_named(server, symbol)]
    return listing.chains[class_named(server, symbol)]


def plain_names(server: Backend) -> Middleware:
    """Respells a path's `root` and a query's `symbol`, so that routes see only listed names."""

    @web.middleware
    async def respell(request: web.Request, handler: Handler) -> web.StreamResponse:
        listing, path = server.sequencer.rulebook.listing, request.match_info
        if "root" in path:
            path["root"] = listing.find_class(path["root"]) or path["root"]
        if symbol := request.query.get("symbol"):
            series = listing.find(symbol)
            plain = series.symbol if series else listing.find_class(symbol)
            if plain and plain != symbol:
                request = request.clone(rel_url=request.rel_url.update_query(symbol=plain))
        return await handler(request)

    return respell


def participant_named(server: Backend, comp_id: str) -> str:
    sequencer = server.sequencer
    if comp_id not in sequencer.rulebook.participants:
        reason = server.acceptor.check_name(comp_id)
        if reason is not None:
            raise ApiError(404, "UNKNOWN_PARTICIPANT", reason.replace(f"{COMP_ID_FIELD} ", ""))
        server.acceptor.make_room_for(comp_id)
    return comp_id


def made_up_id(server: Backend, stem: str, is_used: Callable[[bytes], bool]) -> bytes:
    """From the engine's counters, so that the same inputs give the same id."""
    first = made = f"HTTP-{server.sequencer.id_prefix}{stem}".encode()
    tries = 1
    while is_used(made):
        tries += 1
        made = b"%b.%d" % (first, tries)
    return made


def check_accepted(events: list[Event]) -> None:
    for event in events:
        if isinstance(event, Refused):
            raise refusal(event.reason)
