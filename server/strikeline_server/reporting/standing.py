"""How an order or a quote stands now, and why it has not traded: the last steps of `explain`."""

from strikeline_engine.book.book import Book, Quote
from strikeline_engine.book.order import Order
from strikeline_engine.events import Event, Report
from strikeline_engine.market import Market
from strikeline_engine.prices import format_price
from strikeline_engine.rules.opening.pricing import bid_of, is_valid_width, valid_width
from strikeline_engine.terms import Execution, Liquidity, SeriesStatus, TradeKind
from strikeline_server.reporting import complex_text
from strikeline_server.reporting.narration import BOOK, OPENING, QUOTES, Step
from strikeline_server.reporting.views import counted, time_of

_MAX_QUOTES_SHOWN = 20


def of_order(market: Market, order: Order, now_us: int) -> Step:
    book, leaves = order.book, order.leaves
    if order.strategy is not None:
        shut = [leg for leg in order.strategy.legs if leg.status is not SeriesStatus.OPEN]
        text = _waits_for_leg(market, shut[0]) if shut else complex_text.resting(order)
        return Step(time_of(now_us), "resting", complex_text.COMPLEX, text)
    if book.status is not SeriesStatus.OPEN:
        waiting = counted(leaves, "contract waits", "contracts wait")
        text = f"{waiting} for the series to open; its status is {book.status.value}."
        return Step(time_of(now_us), "resting", OPENING, f"{text} {waiting_for(market, book)}")
    resting = counted(leaves, "contract rests", "contracts rest")
    shown = f", showing {order.shown()}" if order.reserve else ""
    text = f"{resting} on the book at {format_price(order.price)}{shown}; {_against(order)}."
    return Step(time_of(now_us), "resting", BOOK, text)


def of_quotes(
    market: Market, owner: str, quote_id: bytes, events: list[Event], now_us: int
) -> list[Step]:
    """Each live side with that id. Those in series that have traded come first."""
    account = market.accounts.get(owner)
    quotes = [
        quote
        for maker in (account.makers.values() if account else ())
        for quote in maker.quotes.values()
        if quote.bid.cl_ord_id == quote_id and quote.bid.leaves + quote.ask.leaves
    ]
    quotes.sort(key=lambda quote: not quote.bid.book.volume)
    fills = [
        each
        for each in events
        if isinstance(each, Report)
        and each.execution is Execution.FILL
        and each.trade is not None  # a complex order's own fill has none
        and (each.share is not None or each.liquidity is Liquidity.ROUTED)
    ]
    steps = [
        Step(time_of(now_us), "resting", *_of_side(market, quote, side, fills))
        for quote in quotes[:_MAX_QUOTES_SHOWN]
        for side in (quote.bid, quote.ask)
        if side.leaves
    ]
    if more := len(quotes[_MAX_QUOTES_SHOWN:]):
        text = f"The quote also rests in {more} more series."
        steps.append(Step(time_of(now_us), "resting", QUOTES, text))
    return steps


def waiting_for(market: Market, book: Book) -> str:
    """For a series that is not open."""
    status = book.status
    if status is SeriesStatus.HALTED:
        return "A halt lasts until the class is told to open, or closes."
    if status is SeriesStatus.DELAYED:
        crossed = f"{format_price(book.bids.away_price)} x {format_price(book.asks.away_price)}"
        return f"It is waiting for the away market to uncross, which is {crossed}."
    if book.imbalance is not None:
        at, rounds = book.imbalance, market.rulebook.imbalance_rounds
        return (
            f"It is waiting for {'sellers' if at.buy else 'buyers'} of {at.unfilled} at "
            f"{format_price(at.price)}, or for its last round to end; "
            f"this is {at.round} of {rounds}."
        )
    if status is SeriesStatus.OPENING:
        quotes = [each for each in book.quotes.values() if each.bid.leaves + each.ask.leaves]
        found = "; ".join(_why_invalid(market, each) for each in quotes[:_MAX_QUOTES_SHOWN])
        return f"It is waiting for a maker's quote of valid width: {found or 'nobody quotes it'}."
    by = "the schedule or the operator" if market.rulebook.has_schedule else "the operator"
    return f"It is waiting for {by} to tell {book.series.option_class.root} to open."


def _waits_for_leg(market: Market, leg: Book) -> str:
    text = f"It waits for every leg to be open, and the status of {leg.series.symbol} is"
    return f"{text} {leg.status.value}. {waiting_for(market, leg)}"


def _of_side(market: Market, quote: Quote, side: Order, fills: list[Report]) -> tuple[str, str]:
    book, name = side.book, "bid" if side.buy else "offer"
    text = (
        f"Its {name} of {side.leaves} at {format_price(side.price)} rests in {book.series.symbol}"
    )
    if book.status is not SeriesStatus.OPEN:
        text += f", whose status is {book.status.value}. {waiting_for(market, book)}"
        if not is_valid_width(book, quote, _underlying(market, book)):
            text += f" It takes no part in the opening, since {_why_invalid(market, quote)}."
        return OPENING, text
    text += f"; {_against(side)}."
    return (
        QUOTES,
        text if side.filled else f"{text} It has got nothing: {_passed_over(side, fills)}.",
    )


def _passed_over(side: Order, fills: list[Report]) -> str:
    """Going by the last order that has traded against that side of the book since it was quoted."""
    series = side.book.series
    # A fill with a share is the resting side's, and a routed one is the taker's.
    last = next(
        (
            fill
            for fill in reversed(fills)
            if fill.order.book.series is series and (fill.order.buy == side.buy) == bool(fill.share)
        ),
        None,
    )
    nobody = f"nobody has {'sold' if side.buy else 'bought'} here since"
    if last is None or last.trade is None:
        return f"{nobody} it was quoted"
    trade, price = last.trade, format_price(last.trade.price)
    if trade.kind is TradeKind.OPENING or trade.in_opening:
        return f"{nobody} the opening, which traded at {price}"
    if (trade.sell_order_id if side.buy else trade.buy_order_id) <= side.order_id:
        return f"{nobody} it was quoted"
    if last.share is None:
        return f"the last order was routed to {trade.away_venue()}, at a better price, {price}"
    if trade.price != side.price:
        return f"the last order was filled at a better price, {price}"
    if not last.share.pool:
        return "customers at its price go first, and they took all of the last order"
    return (
        "its pro rata share of the last order, "
        f"{last.share.shared} x {side.leaves}/{last.share.pool}, "
        "rounds down to 0, and the residue went to those ahead of it in time"
    )


def _against(order: Order) -> str:
    other, name = order.book.ladder(not order.buy).best_price(), "offer" if order.buy else "bid"
    return f"the best {name} here is {format_price(other)}" if other else f"there is no {name} here"


def _why_invalid(market: Market, quote: Quote) -> str:
    book, bid, whose = quote.bid.book, bid_of(quote), f"{quote.bid.account.comp_id}'s"
    if not quote.ask.leaves:
        return f"{whose} has no offer"
    allowed = format_price(valid_width(book, bid, _underlying(market, book)))
    return f"{whose} is {format_price(quote.ask.price - bid)} wide, and {allowed} is allowed"


def _underlying(market: Market, book: Book) -> tuple[int, int] | None:
    return market.underlyings.get(book.series.option_class.root)
