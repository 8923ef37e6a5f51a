"""What a channel's subscribers were last shown of a strategy's book, and what is new."""

from typing import final

from strikeline_engine.book.strategy_book import StrategyBook
from strikeline_engine.events import Report
from strikeline_engine.terms import Execution
from strikeline_protocol.dialect import StrategyPicture, StrategyTrade
from strikeline_protocol.requests import View
from strikeline_server.fix.channels import Channel
from strikeline_server.fix.watches import level_changes


@final
class StrategyWatch:
    """It goes by the id, since a strategy's book is released whenever it is empty."""

    def __init__(self, channel: Channel, strategy_id: str, shown: StrategyPicture) -> None:
        self.channel = channel
        self._strategy_id = strategy_id
        self._shown = shown
        self._new_trade: StrategyTrade | None = None
        self._last_match_id = 0  # of the trade that a full refresh shows

    def publish(self, book: StrategyBook | None) -> None:
        channel, before = self.channel, self._shown
        trade, self._new_trade = self._new_trade, None
        shown = self._shown = picture_of(book, channel.view)
        shown.last = before.last if trade is None else [(trade.price, trade.quantity)]
        if channel.view.full_refresh:
            if trade is not None or shown != before:
                channel.send(channel.dialect.strategy_body(self._strategy_id, shown))
            return
        for buy, old, new in ((True, before.bids, shown.bids), (False, before.asks, shown.asks)):
            for change, price, size in level_changes(dict(old), dict(new)):
                channel.dialect.write_strategy_level(
                    channel.entry(), change, self._strategy_id, buy=buy, price=price, size=size
                )

    def publish_trade(self, trade: StrategyTrade) -> None:
        view = self.channel.view
        if view.trades and not view.full_refresh:
            self.channel.dialect.write_strategy_trade(self.channel.entry(), trade)
        elif view.trades and not trade.is_busted:
            self._new_trade, self._last_match_id = trade, trade.match_id
        elif trade.match_id == self._last_match_id:
            self._shown.last = []
            self.channel.send(self.channel.dialect.strategy_body(self._strategy_id, self._shown))


def picture_of(book: StrategyBook | None, view: View) -> StrategyPicture:
    bids = book.bids.shown(view.depth) if book is not None and view.bids else []
    asks = book.asks.shown(view.depth) if book is not None and view.offers else []
    return StrategyPicture(bids, asks, [])


def strategy_trade(report: Report) -> StrategyTrade | None:
    """A step between two complex orders has two reports, of which the buyer's stands for it."""
    terms, fill = report.complex, report.complex_fill
    if terms is None or fill is None or (fill.contra and report.order.buy == terms.flipped):
        return None
    return StrategyTrade(
        strategy_id=terms.strategy_id,
        match_id=min(fill.match_ids),
        time_us=report.time_us,
        price=-fill.price if terms.flipped else fill.price,
        quantity=fill.quantity,
        is_busted=report.execution is Execution.BUSTED,
    )
