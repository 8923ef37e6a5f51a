"""Moves each underlying in its turn, and tells the simulated participants what has happened."""

from collections.abc import Callable
from functools import partial

from strikeline_config.settings import ClassSettings, SimulationSettings
from strikeline_engine.commands import ListSeries, SetUnderlying
from strikeline_engine.events import Event, ExposureStarted, RiskTripped, SeriesListed, Trade
from strikeline_engine.market import Market
from strikeline_engine.prices import CENT, DOLLAR
from strikeline_server.core.listener import Listener
from strikeline_server.core.sequencer import Sequencer
from strikeline_server.drivers.lister import Lister
from strikeline_server.drivers.simulation.customer import Customer
from strikeline_server.drivers.simulation.makers import Makers
from strikeline_server.drivers.simulation.stage import Stage
from strikeline_server.drivers.simulation.underlying import Underlying

_SERIES_A_STEP = 50


class Simulation(Listener):
    def __init__(
        self,
        settings: SimulationSettings,
        classes: list[ClassSettings],
        sequencer: Sequencer,
        lister: Lister,
        rearm: Callable[[], None],
    ) -> None:
        """`rearm` is called when an event may have brought `next_time_us` forward."""
        self._rearm = rearm
        self._lister = lister
        self._stage = Stage(settings, sequencer)
        self._makers = Makers(self._stage)
        self._underlyings: dict[str, Underlying] = {}
        for each in classes:
            self._follow(each.root, float(each.underlying or 0), each.volatility)
        self._follow_listings(self._stage.market.listings)
        Customer(self._stage, self._underlyings)

    @property
    def next_time_us(self) -> int:
        return self._stage.next_time_us

    def fire(self) -> None:
        self._stage.do_next()

    def on_events(self, market: Market, events: list[Event]) -> None:
        settings, due_us = self._stage.settings, self.next_time_us
        for event in events:
            if type(event) is ExposureStarted:
                self._makers.on_exposure(event)
            elif type(event) is RiskTripped and event.owner in self._makers.names:
                self._makers.on_trip(self._underlyings[event.root], event.owner)
            elif type(event) is SeriesListed:
                self._quote_new(event)
                self._follow_listings(market.listings[-1:])
            elif settings.moves_when_hit and isinstance(event, Trade):
                self._hear_trade(event)
        if settings.jumps_stay:
            for root in market.changed_underlyings:
                self._hear_underlying(root)
        if self.next_time_us != due_us:
            self._rearm()

    def _follow(self, root: str, price: float, volatility: float) -> None:
        stage = self._stage
        chain = stage.market.listing.chains.get(root)
        if chain and root not in self._underlyings:
            strikes = sorted(series.strike for series in chain)
            stored = self._quoted_price(root) if stage.settings.jumps_stay else 0
            spot = stored or price or strikes[len(strikes) // 2] / DOLLAR
            underlying = self._underlyings[root] = Underlying(stage, root, volatility, chain, spot)
            stage.after(0, partial(self._move, underlying))

    def _follow_listings(self, listings: list[ListSeries]) -> None:
        for each in listings:
            if each.terms is not None:
                self._follow(each.root, each.terms.underlying_price / DOLLAR, each.terms.volatility)

    def _quote_new(self, event: SeriesListed) -> None:
        """Those of a new class are quoted with its first move."""
        underlying = self._underlyings.get(event.root)
        if underlying is not None:
            for first in range(0, len(event.series), _SERIES_A_STEP):
                some = event.series[first : first + _SERIES_A_STEP]
                self._stage.after(0, partial(self._makers.requote, underlying, some))

    def _hear_trade(self, trade: Trade) -> None:
        sold = trade.seller in self._makers.names
        if sold or trade.buyer in self._makers.names:
            underlying = self._underlyings[trade.series.option_class.root]
            self._makers.on_hit(underlying, trade.series, sold)

    def _hear_underlying(self, root: str) -> None:
        underlying, quote = self._underlyings.get(root), self._stage.market.underlyings.get(root)
        if underlying and quote and quote != underlying.own_quote():
            underlying.jump_to(self._quoted_price(root))
            self._stage.after(0, partial(self._requote, underlying, 0, then_move=False))

    def _quoted_price(self, root: str) -> float:
        quote = self._stage.market.underlyings.get(root)
        return max(sum(quote) / 2, CENT) / DOLLAR if quote else 0

    def _move(self, underlying: Underlying) -> None:
        if self._stage.settings.lists_expirations:
            self._replace_expired(underlying)
        underlying.spot = underlying.next_spot
        self._stage.submit(SetUnderlying(underlying.root, *underlying.own_quote()))
        self._requote(underlying, 0, then_move=True)

    def _requote(self, underlying: Underlying, first: int, then_move: bool) -> None:
        """A few series at a time, so that a long chain does not hold up the venue."""
        stage, rest = self._stage, first + _SERIES_A_STEP
        self._makers.requote(underlying, underlying.chain[first:rest])
        if rest < len(underlying.chain):
            stage.after(0, partial(self._requote, underlying, rest, then_move))
        elif then_move:
            underlying.draw_next_spot()
            stage.after(stage.settings.requote_ms * 1000, partial(self._move, underlying))

    def _replace_expired(self, underlying: Underlying) -> None:
        expired = [series for series in underlying.chain if self._stage.book(series).expired]
        if len(expired) > underlying.expired_series:
            underlying.expired_series = len(expired)
            self._lister.list_monthlies(underlying.root, expired[-1].expiration)
