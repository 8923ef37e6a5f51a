"""One call for each route of the HTTP API. Each returns after the engine has applied it."""

from collections.abc import AsyncGenerator, Collection
from contextlib import aclosing
from dataclasses import asdict
from datetime import date, datetime
from typing import Any, TypedDict, Unpack

import msgspec

from strikeline import models
from strikeline._controls import Controls
from strikeline._http import path_of
from strikeline._terms import (
    Capacity,
    Instructions,
    Instrument,
    Moment,
    OrderOptions,
    Price,
    Quote,
    Removable,
    Side,
    StockLeg,
    TimeInForce,
    Window,
    decimal_text,
    sides_of,
)


class RecordFilter(TypedDict, total=False):
    participant: str | None
    symbol: str | None
    limit: int


class Routes(Controls):
    async def info(self) -> models.VenueInfo:
        return await self._get(models.VenueInfo, "/api/venue")

    async def health(self) -> models.Health:
        return await self._get(models.Health, "/healthz")

    async def metrics(self) -> str:
        """In Prometheus' text format."""
        return (await self._http.fetch("GET", "/metrics")).decode()

    async def openapi(self) -> dict[str, Any]:
        return await self._get(dict[str, Any], "/openapi.json")

    async def now(self) -> datetime:
        """Market time."""
        return (await self._get(models.Clock, "/api/clock")).time

    async def advance(self, ms: int) -> datetime:
        """Moves the manual clock, firing each deadline on the way, and gives the new time."""
        return (await self._http.call(models.Clock, "POST", "/api/clock/advance", {"ms": ms})).time

    async def reset(self, *, keep_sessions: bool = False) -> None:
        """Puts the market back as it started, and by default logs every session out."""
        body = {"keep_sessions": keep_sessions or None}
        await self._http.call(models.Clock, "POST", "/api/reset", body)

    async def classes(self) -> list[models.OptionClass]:
        return await self._get(list[models.OptionClass], "/api/classes")

    async def series(self, root: str, expiration: date | None = None) -> list[models.Series]:
        path = path_of("/api/classes/{}/series", root)
        return await self._get(list[models.Series], path, expiration=expiration)

    async def book(self, series: str) -> models.ConsolidatedBook:
        return await self._get(models.ConsolidatedBook, path_of("/api/books/{}", series))

    async def chain(self, root: str, expiration: date | None = None) -> list[models.ChainRow]:
        """One expiration's series with their quotes; by default, the first that has not expired."""
        path = path_of("/api/classes/{}/chain", root)
        return await self._get(list[models.ChainRow], path, expiration=expiration)

    async def quote_history(self, series: str) -> list[models.PastQuote]:
        """The latest changes of price, oldest first, as sampled once a second."""
        return await self._get(list[models.PastQuote], path_of("/api/books/{}/history", series))

    async def strategies(
        self, symbol: str | None = None, *, limit: int = 1_000
    ) -> list[models.StrategyBook]:
        """Those with resting orders: in a class, with a series as a leg, or all."""
        return await self._get(
            list[models.StrategyBook], "/api/strategies", symbol=symbol, limit=limit
        )

    async def strategy(self, legs: Instrument) -> models.StrategyBook:
        """By its legs or its id. Its own legs may all be the opposite of those given."""
        if isinstance(legs, str):
            return await self._get(models.StrategyBook, path_of("/api/strategies/{}", legs))
        body = _instrument(legs)
        return await self._http.call(models.StrategyBook, "POST", "/api/strategies", body)

    async def exposures(self) -> list[models.RunningExposure]:
        """Those now running, oldest first."""
        return await self._get(list[models.RunningExposure], "/api/exposures")

    async def preopen_class(self, root: str) -> models.OptionClass:
        return await self._set_phase(root, "preopen")

    async def open_class(self, root: str) -> models.OptionClass:
        """Runs the opening."""
        return await self._set_phase(root, "open")

    async def halt_class(self, root: str) -> models.OptionClass:
        return await self._set_phase(root, "halt")

    async def close_class(self, root: str) -> models.OptionClass:
        return await self._set_phase(root, "close")

    async def set_away(
        self,
        venue: str,
        series: str,
        bid: Price | None = None,
        ask: Price | None = None,
        size: int | None = None,
        *,
        bid_size: int | None = None,
        ask_size: int | None = None,
    ) -> models.ConsolidatedBook:
        """Replaces an away venue's quote. With no prices, removes it."""
        body = _two_sided(Quote(series, bid, ask, size, bid_size=bid_size, ask_size=ask_size))
        path = path_of("/api/away/{}/{}", venue, series)
        return await self._http.call(models.ConsolidatedBook, "PUT", path, body)

    async def underlying(self, root: str) -> models.UnderlyingQuote:
        return await self._get(models.UnderlyingQuote, path_of("/api/underlyings/{}", root))

    async def set_underlying(self, root: str, bid: Price, ask: Price) -> models.OptionClass:
        path = path_of("/api/underlyings/{}", root)
        body = {"bid": decimal_text(bid), "ask": decimal_text(ask)}
        return await self._http.call(models.OptionClass, "PUT", path, body)

    async def order(
        self,
        comp_id: str,
        series: Instrument,
        side: Side,
        quantity: int,
        price: Price | None = None,
        **options: Unpack[OrderOptions],
    ) -> models.OrderResult:
        """Sends an order as this participant, which needs no session. Legs make it a spread."""
        body = {
            **_instrument(series),
            "side": side,
            "quantity": quantity,
            "price": decimal_text(price),
        }
        path = path_of("/api/orders/{}", comp_id)
        return await self._http.call(models.OrderResult, "POST", path, body | _options(options))

    async def replace(
        self,
        comp_id: str,
        cl_ord_id: str,
        quantity: int | None = None,
        price: Price | None = None,
        *,
        time_in_force: TimeInForce | None = None,
        new_cl_ord_id: str | None = None,
        remove: Collection[Removable] = (),
        **changes: Unpack[Instructions],
    ) -> models.OrderResult:
        """What is left out stays, unless `remove` names it. `quantity` is the total, with fills."""
        body = {
            "quantity": quantity,
            "price": decimal_text(price),
            "time_in_force": time_in_force,
            "cl_ord_id": new_cl_ord_id,
            "remove": remove or None,
            **_options(changes),
        }
        path = path_of("/api/orders/{}/{}", comp_id, cl_ord_id)
        return await self._http.call(models.OrderResult, "PUT", path, body)

    async def cancel(self, comp_id: str, cl_ord_id: str) -> models.OrderResult:
        path = path_of("/api/orders/{}/{}", comp_id, cl_ord_id)
        return await self._http.call(models.OrderResult, "DELETE", path)

    async def cancel_orders(self, comp_id: str, symbol: str | None = None) -> int:
        """In a series, a strategy, a class, or everywhere. Gives how many went."""
        path = path_of("/api/orders/{}", comp_id)
        answer = await self._http.call(dict[str, int], "DELETE", path, query={"symbol": symbol})
        return answer["cancelled"]

    async def orders(
        self, *, open_only: bool = False, simulated: bool = True, **only: Unpack[RecordFilter]
    ) -> list[models.Order]:
        """Open and recently finished orders, newest first, with or without the simulation's."""
        query = {
            "status": "open" if open_only else "all",
            "simulated": None if simulated else "false",
        }
        return await self._get(list[models.Order], "/api/orders", **query, **only)

    async def explain(self, comp_id: str, cl_ord_id: str) -> models.Explanation:
        """The order's state, and each step of its life with the rule behind it."""
        path = path_of("/api/orders/{}/{}", comp_id, cl_ord_id)
        return await self._get(models.Explanation, path)

    async def quote(
        self,
        comp_id: str,
        series: str,
        bid: Price | None = None,
        ask: Price | None = None,
        size: int | None = None,
        *,
        bid_size: int | None = None,
        ask_size: int | None = None,
        quote_id: str | None = None,
        reenter: bool = False,
        valid_until: Moment | None = None,
        account: str | None = None,
    ) -> models.QuoteResult:
        """Replaces this maker's quote in a series. With `reenter`, it first asks to re-enter."""
        sides = _two_sided(Quote(series, bid, ask, size, bid_size=bid_size, ask_size=ask_size))
        body = {"series": series, "quote_id": quote_id, "reenter": reenter or None, **sides}
        body |= {"valid_until": valid_until, "account": account}
        path = path_of("/api/quotes/{}", comp_id)
        return await self._http.call(models.QuoteResult, "POST", path, body)

    async def quotes(self, comp_id: str, symbol: str | None = None) -> list[models.LiveQuote]:
        """This maker's live quotes in a series, in a class, or everywhere."""
        path = path_of("/api/quotes/{}", comp_id)
        return await self._get(list[models.LiveQuote], path, symbol=symbol)

    async def positions(
        self, participant: str | None = None, symbol: str | None = None
    ) -> list[models.Position]:
        only = {"participant": participant, "symbol": symbol}
        return await self._get(list[models.Position], "/api/positions", **only)

    async def cancel_quotes(self, comp_id: str, symbol: str | None = None) -> int:
        """In a series, in a class, or everywhere. Gives how many went."""
        path = path_of("/api/quotes/{}", comp_id)
        answer = await self._http.call(dict[str, int], "DELETE", path, query={"symbol": symbol})
        return answer["cancelled"]

    async def respond(
        self,
        comp_id: str,
        exposure_id: str,
        quantity: int,
        price: Price,
        *,
        quote_id: str | None = None,
    ) -> models.QuoteResult:
        body = {
            "exposure_id": exposure_id,
            "quantity": quantity,
            "price": decimal_text(price),
            "quote_id": quote_id,
        }
        path = path_of("/api/responses/{}", comp_id)
        return await self._http.call(models.QuoteResult, "POST", path, body)

    async def qcc(
        self,
        comp_id: str,
        series: str,
        quantity: int,
        price: Price,
        *,
        cross_id: str | None = None,
        sell_quantity: int | None = None,
        buy_capacity: Capacity | None = None,
        sell_capacity: Capacity | None = None,
        stock_leg: StockLeg | None = None,
    ) -> models.CrossResult:
        body = {
            "series": series,
            "quantity": quantity,
            "price": decimal_text(price),
            "cross_id": cross_id,
            "sell_quantity": sell_quantity,
            "buy_capacity": buy_capacity,
            "sell_capacity": sell_capacity,
            "stock_leg": stock_leg,
        }
        path = path_of("/api/crosses/{}", comp_id)
        return await self._http.call(models.CrossResult, "POST", path, body)

    async def risk(self) -> list[models.RiskState]:
        """Each maker's count against its limit, by class."""
        return await self._get(list[models.RiskState], "/api/risk")

    async def set_risk(
        self,
        comp_id: str,
        root: str,
        percentage: Price | None = None,
        window_ms: int = 15_000,
        window: Window = "fixed",
        *,
        volume: int | None = None,
        delta: int | None = None,
        vega: int | None = None,
        reentry: bool | None = None,
    ) -> models.RiskState:
        """A limit or `reentry` that is left out stays. 0 turns off `volume`, `delta` or `vega`."""
        body = {
            "percentage": decimal_text(percentage),
            "window_ms": window_ms,
            "window": window,
            "volume": volume,
            "delta": delta,
            "vega": vega,
            "reentry": reentry,
        }
        path = path_of("/api/risk/{}/{}", comp_id, root)
        return await self._http.call(models.RiskState, "PUT", path, body)

    async def clear_risk(self, comp_id: str, root: str) -> models.RiskState:
        path = path_of("/api/risk/{}/{}", comp_id, root)
        return await self._http.call(models.RiskState, "DELETE", path)

    async def reenter(self, comp_id: str, root: str) -> models.RiskState:
        """Lets this maker quote in a class again, after a trip that requires it to ask."""
        path = path_of("/api/risk/{}/{}/reenter", comp_id, root)
        return await self._http.call(models.RiskState, "POST", path)

    async def trades(self, **only: Unpack[RecordFilter]) -> list[models.TradeRecord]:
        """The latest, oldest first, as for the other kinds of record."""
        return await self._get(list[models.TradeRecord], "/api/trades", **only)

    async def qcc_records(self, **only: Unpack[RecordFilter]) -> list[models.CrossRecord]:
        return await self._get(list[models.CrossRecord], "/api/qcc", **only)

    async def trips(self, **only: Unpack[RecordFilter]) -> list[models.Trip]:
        return await self._get(list[models.Trip], "/api/trips", **only)

    async def early_endings(self, **only: Unpack[RecordFilter]) -> list[models.EarlyEnding]:
        return await self._get(list[models.EarlyEnding], "/api/early-endings", **only)

    async def spread_records(self, **only: Unpack[RecordFilter]) -> list[models.SpreadRecord]:
        return await self._get(list[models.SpreadRecord], "/api/spreads", **only)

    async def stream(
        self, *symbols: str, depth: int = 10, interval_ms: int = 0, away: bool = False
    ) -> AsyncGenerator[models.Update]:
        """The WebSocket feed: a snapshot, then updates. With no symbols, every series."""
        messages = self.stream_json(*symbols, depth=depth, interval_ms=interval_ms, away=away)
        async with aclosing(messages):
            async for message in messages:
                yield msgspec.convert(message, models.Update)

    def stream_json(
        self, *symbols: str, depth: int = 10, interval_ms: int = 0, away: bool = False
    ) -> AsyncGenerator[dict[str, Any]]:
        """As `stream`, with each message as it came."""
        query = {"symbols": ",".join(symbols), "depth": depth, "interval_ms": interval_ms}
        # A venue from before this parameter would refuse it.
        return self._http.stream("/ws/feed", query | ({"away": "true"} if away else {}))

    async def _set_phase(self, root: str, phase: str) -> models.OptionClass:
        path = path_of("/api/classes/{}/{}", root, phase)
        return await self._http.call(models.OptionClass, "POST", path)


def _instrument(series: Instrument) -> dict[str, object]:
    return {"series": series} if isinstance(series, str) else {"legs": list(map(asdict, series))}


def _options(given: Instructions) -> dict[str, object]:
    return {**given, "stop_price": decimal_text(given.get("stop_price"))}


def _two_sided(quote: Quote) -> dict[str, object]:
    return dict(zip(("bid", "bid_size", "ask", "ask_size"), sides_of(quote), strict=True))
