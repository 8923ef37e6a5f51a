"""The operator busts a trade of the day, or corrects its price or lowers its size.

The orders' totals, the positions and the series' statistics become what they would have been had
the trade been so from the first. No order is reopened, and risk counts and stops stay as they are.
A complex order's step is busted whole, and cannot be corrected.
"""

from msgspec.structs import replace

from strikeline_engine.book.book import Book
from strikeline_engine.book.order import Order
from strikeline_engine.commands import BustTrade, CorrectTrade
from strikeline_engine.events import Refused, Report, TradeAmended
from strikeline_engine.legs import ComplexFill, ComplexTerms, cash_moved, units_text
from strikeline_engine.market import Market
from strikeline_engine.orders.validation import check_price
from strikeline_engine.prices import format_price
from strikeline_engine.reasons import Code, Reason
from strikeline_engine.reference.strategies import as_listed
from strikeline_engine.rules.complex.steps import add_to_totals
from strikeline_engine.stored.members import INTERESTS, TRADE_KINDS
from strikeline_engine.stored.order_rows import decode_order, order_from, pack_order
from strikeline_engine.stored.rows import KeptFillRow, KeptTradeRow
from strikeline_engine.stored.trade_log import KEPT_TRADES, repacked
from strikeline_engine.terms import Execution, Interest, Liquidity, OrderStatus


def amend(market: Market, command: BustTrade | CorrectTrade) -> None:
    found = market.trades.find(command.match_id)
    rows = [] if found is None else market.trades.of_step(found) if found.step else [found]
    reason = _check_amendable(market, rows[0] if rows else None)
    if reason is None and isinstance(command, CorrectTrade):
        reason = _check_correction(market.books[rows[0].series], rows[0], command)
    if reason is None and rows[0].step:
        reason = _restate_complex_orders(market, rows)
    if reason is not None:
        market.events.append(Refused(time_us=market.now_us, reason=reason))
        return
    for index in dict.fromkeys([row.series for row in rows]):
        match_ids = [row.match_id for row in rows if row.series == index]
        _amend_in_series(market, market.books[index], match_ids, command)


def _amend_in_series(
    market: Market, book: Book, match_ids: list[int], command: BustTrade | CorrectTrade
) -> None:
    """The `match_ids` are consecutive."""
    in_series = market.trades.in_series(book.series.index)
    since = [row for row in in_series if row.match_id >= match_ids[0]]
    owners: dict[str, None] = {}
    for row in since[: len(match_ids)]:
        amended = _amendment(market, book, row, command)
        market.events.append(amended)
        row.price, row.quantity = amended.price, amended.quantity
        for fill in row.fills:
            owners[fill.owner] = None
            if INTERESTS[fill.kind] is not Interest.LEG:
                _restate_order(market, book, fill, amended, since)
        if not row.away_venue:
            removed = amended.old_quantity - amended.quantity
            opened = 1 - sum([fill.closes for fill in row.fills])
            book.volume -= removed
            book.open_interest = max(book.open_interest - removed * opened, 0)
    for owner in owners:
        _restate_position(market, owner, since)
    for row in since:
        if any(fill.owner in owners for fill in row.fills):
            market.keep_trade(repacked(row))
    if not since[0].away_venue:
        _restate_sales(market, book, in_series)


def _check_amendable(market: Market, row: KeptTradeRow | None) -> Reason | None:
    date_at = market.rulebook.date_at
    if row is None or date_at(row.time_us) != date_at(market.now_us):
        message = f"no trade among the latest {KEPT_TRADES} of today has that id"
        return Reason(Code.UNKNOWN_TRADE, message)
    return None if row.quantity else Reason(Code.TOO_LATE, "the trade is already busted")


def _check_correction(book: Book, row: KeptTradeRow, command: CorrectTrade) -> Reason | None:
    if row.step:
        message = "the trade is a leg of a complex order, which can only be busted"
        return Reason(Code.UNSUPPORTED, message)
    price, quantity = command.price, command.quantity
    if quantity is not None and not 0 < quantity <= row.quantity:
        message = (
            f"{quantity} is not from 1 to the trade's {row.quantity}; a size can only be lowered"
        )
        return Reason(Code.INVALID_QUANTITY, message)
    if price in (None, row.price) and quantity in (None, row.quantity):
        message = f"the trade is {row.quantity} at {format_price(row.price)} already"
        return Reason(Code.UNSUPPORTED, f"{message}; give another price or a lower quantity")
    return None if price is None else check_price(book.series, price)


def _amendment(
    market: Market, book: Book, row: KeptTradeRow, command: BustTrade | CorrectTrade
) -> TradeAmended:
    parties = {fill.buy: (fill.owner, fill.order_id) for fill in row.fills}
    buyer, seller = parties.get(True, (row.away_venue, 0)), parties.get(False, (row.away_venue, 0))
    price, quantity = row.price, 0
    if isinstance(command, CorrectTrade):
        price, quantity = command.price or row.price, command.quantity or row.quantity
    return TradeAmended(
        time_us=market.now_us,
        match_id=row.match_id,
        series=book.series,
        kind=TRADE_KINDS[row.kind],
        traded_us=row.time_us,
        buyer=buyer[0],
        buy_order_id=buyer[1],
        seller=seller[0],
        sell_order_id=seller[1],
        old_price=row.price,
        old_quantity=row.quantity,
        price=price,
        quantity=quantity,
    )


def _restate_order(
    market: Market, book: Book, fill: KeptFillRow, amended: TradeAmended, since: list[KeptTradeRow]
) -> None:
    kind, account = INTERESTS[fill.kind], market.account(fill.owner)
    if kind is Interest.ORDER:
        order = account.find(fill.first_cl_ord_id, market.books)
        if order is None or order.order_id != fill.order_id:
            return  # its owner was a guest, and has been forgotten
        _take_back(order, amended)
        if not order.leaves:
            account.restate(order)
    else:
        order = _restate_interest(market, book, fill, amended, since)
    if order.leaves:
        market.unsaved.note_order(order)
    execution = Execution.CORRECTED if amended.quantity else Execution.BUSTED
    report = Report(market.now_us, market.next_exec_id(), execution, order)
    report.trade, report.fill_exec_id = amended.trade(), fill.exec_id
    report.reason = _why(amended, fill.last_correction)
    if amended.quantity:
        report.liquidity, fill.last_correction = _liquidity(fill, amended, since), report.exec_id
    market.events.append(report)


def _liquidity(fill: KeptFillRow, amended: TradeAmended, since: list[KeptTradeRow]) -> Liquidity:
    """A trade is kept with its remover's fill first."""
    row = next(each for each in since if each.match_id == amended.match_id)
    if row.away_venue:
        return Liquidity.ROUTED
    return Liquidity.REMOVED if fill is row.fills[0] else Liquidity.ADDED


def _restate_interest(
    market: Market, book: Book, fill: KeptFillRow, amended: TradeAmended, since: list[KeptTradeRow]
) -> Order:
    """A quote side, a response or the primary's match. Its latest fill holds its latest totals."""
    latest = [each for row in since for each in row.fills if each.order_id == fill.order_id][-1]
    account = market.account(fill.owner)
    kept = order_from(decode_order(latest.interest), INTERESTS[fill.kind], account, book, b"")
    quote = book.quotes.get(fill.owner)
    live = [] if quote is None else [quote.bid, quote.ask]
    live += [each for exposure in book.exposures for each in exposure.responses.values()]
    found = [each for each in live if each.order_id == fill.order_id and each.leaves]
    if not found and kept.leaves:
        kept.leaves, kept.status = 0, OrderStatus.CANCELLED
    for each in [kept, *found]:
        _take_back(each, amended)
    latest.interest = pack_order(kept, whole=True)
    for exposure in book.exposures:
        market.unsaved.note_exposure(exposure.exposure_id)
    return found[0] if found else kept


def _restate_complex_orders(market: Market, rows: list[KeptTradeRow]) -> Reason | None:
    """They have the same legs, so a refusal comes before the first change."""
    fills = [fill for row in rows for fill in row.fills if INTERESTS[fill.kind] is Interest.LEG]
    for order_id, fill in {each.order_id: each for each in fills}.items():
        order = market.account(fill.owner).find(fill.first_cl_ord_id, market.books)
        if order is None or order.order_id != order_id or order.complex is None:
            continue  # its owner was a guest, and has been forgotten
        legs = as_listed(order.complex.legs, market.listing)
        if isinstance(legs, Reason):
            return legs
        order.complex = replace(order.complex, legs=legs)
        others = [each.owner for each in fills if each.order_id != order_id]
        step = _as_it_was(market, order.complex, rows, others[0] if others else "")
        add_to_totals(order, step, -1)
        _restate_sizes(order, step.quantity)
        if order.leaves:
            market.unsaved.note_order(order)
        else:
            order.account.restate(order)
        report = Report(market.now_us, market.next_exec_id(), Execution.BUSTED, order)
        text = (
            f"the trade of {units_text(step.quantity)}, which {cash_moved(order.buy, step.price)},"
        )
        report.reason = Reason(Code.TRADE_BUSTED, f"{text} was busted")
        report.complex_fill, report.fill_exec_id = step, fill.exec_id
        market.events.append(report)
    return None


def _as_it_was(
    market: Market, terms: ComplexTerms, rows: list[KeptTradeRow], contra: str
) -> ComplexFill:
    by_leg = [
        [row for row in rows if market.books[row.series].series.symbol == leg.series.symbol]
        for leg in terms.legs
    ]
    prices = [each[0].price for each in by_leg]
    signed = [leg.ratio if leg.buy else -leg.ratio for leg in terms.legs]
    return ComplexFill(
        quantity=sum([row.quantity for row in by_leg[0]]) // terms.legs[0].ratio,
        price=sum([ratio * price for ratio, price in zip(signed, prices, strict=True)]),
        leg_prices=tuple(prices),
        match_ids=tuple([each[0].match_id for each in by_leg]),
        contra=contra,
    )


def _take_back(order: Order, amended: TradeAmended) -> None:
    removed = amended.old_quantity - amended.quantity
    order.filled -= removed
    order.notional += amended.quantity * amended.price - amended.old_quantity * amended.old_price
    _restate_sizes(order, removed)


def _restate_sizes(order: Order, removed: int) -> None:
    if order.leaves:
        order.quantity -= removed
        order.busted += removed if order.kind is Interest.QUOTE else 0
        order.status = OrderStatus.PARTIALLY_FILLED if order.filled else OrderStatus.NEW
    elif removed and order.status is OrderStatus.FILLED:
        order.status = OrderStatus.CANCELLED


def _restate_position(market: Market, owner: str, since: list[KeptTradeRow]) -> None:
    """An average cost depends on the order of the fills, so those since are added again."""
    fills = [(row, fill) for row in since for fill in row.fills if fill.owner == owner]
    position, first = market.account(owner).position(since[0].series), fills[0][1]
    position.set_to(first.held, first.cost, first.realised)
    for row, fill in fills:
        fill.held, fill.cost, fill.realised = position.quantity, position.cost, position.realised
        position.add_fill(fill.buy, row.quantity, row.price)
    market.unsaved.note_position(position)


def _restate_sales(market: Market, book: Book, in_series: list[KeptTradeRow]) -> None:
    sales = [each for each in in_series if each.quantity and not each.away_venue]
    prices = [each.price for each in sales]
    book.last_price, book.last_size = (sales[-1].price, sales[-1].quantity) if sales else (0, 0)
    # With trades that are no longer kept, the range can only be widened.
    if sum([each.quantity for each in sales]) < book.volume:
        prices = [book.open_price, book.high_price, book.low_price, *prices]
    book.open_price = prices[0] if prices else 0
    book.high_price, book.low_price = max(prices, default=0), min(prices, default=0)
    market.touch(book)
    market.unsaved.note_book(book)


def _why(amended: TradeAmended, last_correction: int) -> Reason:
    was = f"the trade of {amended.old_quantity} at {format_price(amended.old_price)}"
    if not amended.quantity:
        return Reason(Code.TRADE_BUSTED, f"{was} was busted", last_correction=last_correction)
    now = f"{amended.quantity} at {format_price(amended.price)}"
    text = f"{was} was corrected to {now}"
    return Reason(Code.TRADE_CORRECTED, text, last_correction=last_correction)
