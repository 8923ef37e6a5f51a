"""The opening, and the second look at each book where an opening or an exposure may end."""

from bisect import bisect_right
from heapq import heappop
from itertools import accumulate
from typing import NamedTuple

from . import incoming
from .book import Book, Ladder, Order, Quote, Share, by_priority
from .checks import Reason, dollars
from .market import Market
from .matching import check_risk, enter_quote_side, route_to_best
from .stored import Imbalance, Steps


class Match(NamedTuple):
    price: int
    buy_volume: int
    sell_volume: int
    contracts: int
    imbalance: int


class Demand:
    """How much of one side would trade at each price."""

    def __init__(self, ladder: Ladder, held_out: list[Order]) -> None:
        self.sizes = {price: ladder.levels[price].size for price in ladder.prices()}
        for side in held_out:
            if side.buy == ladder.buy:
                self.sizes[side.price] -= side.leaves
        prices = [price for price, size in self.sizes.items() if size]
        self.best_price = prices[0] if prices else 0
        self.at_market = ladder.levels[0].size if 0 in ladder.levels else 0
        self._sign = -1 if ladder.buy else 1
        self._ranks = [self._sign * price for price in prices]
        self._totals = list(accumulate(map(self.sizes.__getitem__, prices), initial=self.at_market))

    def at_or_better(self, price: int) -> int:
        return self._totals[bisect_right(self._ranks, self._sign * price)]


def review_books(market: Market) -> None:
    while market.to_review:
        book = market.books[heappop(market.to_review)]
        book.needs_review = False
        if book.is_opening():
            review(market, book, round_ended=False)
        else:
            incoming.review_exposures(market, book)


def review(market: Market, book: Book, *, round_ended: bool) -> None:
    valid: list[Quote] = []
    held_out: list[Order] = []
    for quote in book.quotes.values():
        if _is_valid_width(book, quote, market.underlyings.get(book.root)):
            valid.append(quote)
        else:
            held_out += [side for side in quote if side.leaves]
    if book.is_away_crossed() or not valid:
        market.set_status(book, "delayed" if book.is_away_crossed() else "opening")
        return
    last, first = book.imbalance, None
    if last is None:
        if not _locks(book, held_out):
            _open(market, book, None, held_out)
            return
        inside = max(quote.bid.price for quote in valid), min(quote.ask.price for quote in valid)
        first = _best(book, held_out, min(inside), max(inside))
        if first and not first.imbalance:
            _open(market, book, first, held_out)
            return
    low, high = _quote_range(book, valid)
    held_out += [side for quote in valid for side in quote if not low <= side.price <= high]
    match = _best(book, held_out, low, high)
    if last and match and not match.imbalance:
        _open(market, book, match, held_out)
    elif last and round_ended and last.round >= market.rulebook.imbalance_rounds:
        held_out = _hold_out(market, held_out)
        if match:
            _route_imbalance(market, book, match=match, low=low, high=high)
        _open(market, book, _best(book, [], low, high), held_out)
    else:
        if last is None or round_ended:
            book.timer = market.timer_after(market.rulebook.imbalance_ms)
            market.set_timer(book)
        # When the wider range clears the imbalance, the one that caused the wait is announced.
        shown = (match if match and match.imbalance else first or match) or _match_at(
            *_demands(book, held_out), book.bids.away_price or book.asks.away_price
        )
        imbalance = Imbalance(
            buy=shown.buy_volume >= shown.sell_volume,
            price=shown.price,
            buy_volume=shown.buy_volume,
            sell_volume=shown.sell_volume,
            unfilled=shown.imbalance,
            low=low,
            high=high,
            round=last.round + round_ended if last else 1,
        )
        market.set_status(book, "imbalance", imbalance)


def _step_for(steps: Steps, bid: int) -> int:
    return next((amount for floor, amount in reversed(steps) if bid >= floor), 0)


def _round_down(book: Book, price: int) -> int:
    return price - price % book.increment_at(price)


def _round_up(book: Book, price: int) -> int:
    return price + -price % book.increment_at(price)


def _is_valid_width(book: Book, quote: Quote, underlying: tuple[int, int] | None) -> bool:
    if not quote.bid.leaves or not quote.ask.leaves:
        return False
    allowed = _step_for(book.option_class.valid_width, quote.bid.price)
    if underlying is not None:
        low, high = underlying
        if 2 * book.strike < low + high if book.call else 2 * book.strike > low + high:
            allowed = max(allowed, high - low + (low - high) % book.increment_at(quote.bid.price))
    return quote.ask.price - quote.bid.price <= allowed


def _quote_range(book: Book, valid: list[Quote]) -> tuple[int, int]:
    bids, asks = [quote.bid.price for quote in valid], [quote.ask.price for quote in valid]
    away_bid, away_ask = book.bids.away_price, book.asks.away_price
    highest_bid, lowest_ask = max(*bids, away_bid), min(*asks, away_ask or min(asks))
    if highest_bid > lowest_ask:
        low, high = away_bid or min(bids), away_ask or max(asks)
    else:
        amount = _step_for(book.option_class.oqr, highest_bid)
        low, high = highest_bid - amount, lowest_ask + amount
    return _round_up(book, max(low, 1)), _round_down(book, high)


def _demands(book: Book, held_out: list[Order]) -> tuple[Demand, Demand]:
    return Demand(book.bids, held_out), Demand(book.asks, held_out)


def _locks(book: Book, held_out: list[Order]) -> bool:
    buys, sells = _demands(book, held_out)
    return (
        buys.best_price >= min(sells.best_price, book.asks.away_price or sells.best_price)
        or sells.best_price <= book.bids.away_price
        or buys.at_market + sells.at_market > 0
    )


def _match_at(buys: Demand, sells: Demand, price: int) -> Match:
    buy_volume, sell_volume = buys.at_or_better(price), sells.at_or_better(price)
    contracts = min(buy_volume, sell_volume)
    better = max(buy_volume - buys.sizes.get(price, 0), sell_volume - sells.sizes.get(price, 0))
    return Match(price, buy_volume, sell_volume, contracts, imbalance=max(better - contracts, 0))


def _best(book: Book, held_out: list[Order], low: int, high: int) -> Match | None:
    low, high = max(low, book.bids.away_price), min(high, book.asks.away_price or high)
    buys, sells = _demands(book, held_out)
    prices = {low, high}
    for limit in [*buys.sizes, *sells.sizes]:
        prices.update((_round_down(book, limit - 1), limit, _round_up(book, limit + 1)))
    matches = [_match_at(buys, sells, price) for price in sorted(prices) if low <= price <= high]
    if not matches:
        return None
    best = max((match.contracts, -match.imbalance) for match in matches)
    tied = [match for match in matches if (match.contracts, -match.imbalance) == best]
    if all(match.buy_volume > match.contracts for match in tied):
        return tied[-1]
    if all(match.sell_volume > match.contracts for match in tied):
        return tied[0]
    return _match_at(buys, sells, _round_up(book, (tied[0].price + tied[-1].price) // 2))


def _route_imbalance(market: Market, book: Book, *, match: Match, low: int, high: int) -> None:
    heavy = book.bids if match.buy_volume > match.sell_volume else book.asks
    at_home = {share.order: share.quantity for share in _shares(heavy, match.contracts)}
    for order in heavy.orders():
        if order.customer and not order.do_not_route and _is_through(order, match.price):
            unfilled, far = order.leaves - at_home.get(order, 0), order.far
            while unfilled and low <= far.away_price <= high and order.reaches(far.away_price):
                unfilled -= route_to_best(market, order, unfilled)


def _open(market: Market, book: Book, match: Match | None, held_out: list[Order]) -> None:
    held_out = _hold_out(market, held_out)
    if match:
        _trade(market, book, match)
    market.set_status(book, "open")
    check_risk(market)
    for order in book.orders():
        if order.time_in_force == "opening":
            message = f"{order.leaves} of an at-the-opening order did not trade in the opening"
            market.cancel(order, Reason("OPENING_LEFTOVER", message))
        elif match and order.kind == "order" and _is_through(order, match.price):
            message = f"{order.leaves} left priced through the opening at {dollars(match.price)}"
            market.cancel(order, Reason("PRICED_THROUGH_OPENING", message))
    locking = [o for o in book.orders() if not o.price or o.reaches(o.far.national_price())]
    for order in held_out + _hold_out(market, locking):
        if order.kind == "quote":
            enter_quote_side(market, order)
            check_risk(market)
        else:
            incoming.enter(market, order)


def _hold_out(market: Market, orders: list[Order]) -> list[Order]:
    for order in orders:
        market.take_off(order)
    return sorted(orders, key=by_priority)


def _trade(market: Market, book: Book, match: Match) -> None:
    buys, sells = _shares(book.bids, match.contracts), _shares(book.asks, match.contracts)
    at = taken = 0
    for buy in buys:
        wanted = buy.quantity
        while wanted:
            sell = sells[at]
            quantity = min(wanted, sell.quantity - taken)
            earlier, later = sorted((buy, sell), key=lambda share: share.order.priority)
            market.trade(
                later.order,
                earlier.order,
                quantity=quantity,
                price=match.price,
                kind="opening",
                remover_share=later,
                adder_share=earlier,
            )
            wanted -= quantity
            taken += quantity
            if taken == sell.quantity:
                at, taken = at + 1, 0


def _shares(ladder: Ladder, contracts: int) -> list[Share]:
    shares: list[Share] = []
    for level in ladder.by_rank():
        shares += level.allocate(contracts, [])
        contracts -= min(contracts, level.size)
    return shares


def _is_through(order: Order, price: int) -> bool:
    return order.reaches(price) and order.price != price
