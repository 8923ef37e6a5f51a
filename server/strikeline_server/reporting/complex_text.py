"""A complex order in plain words, which always say what is paid or received."""

from strikeline_engine.book.order import Order
from strikeline_engine.book.strategy_book import StrategyBook, is_within, own_terms
from strikeline_engine.events import Report
from strikeline_engine.events.leg_reports import leg_reports
from strikeline_engine.legs import ComplexFill, ComplexTerms, cash_limit, cash_moved
from strikeline_engine.prices import format_price
from strikeline_engine.reasons import readable
from strikeline_server.reporting.views import counted

COMPLEX = "Complex orders"


def _legs_to_trade(terms: ComplexTerms, buy: bool) -> str:
    """What its owner does in each leg, for one unit."""
    return ", ".join(
        f"{'buy' if each.buy else 'sell'} {each.leg.ratio} {each.series.symbol}"
        for each in leg_reports(terms, buy)
    )


def legs_traded(terms: ComplexTerms, buy: bool, fill: ComplexFill) -> str:
    return ", ".join(
        f"{'bought' if each.buy else 'sold'} {each.contracts(fill.quantity)} "
        f"{each.series.symbol} at {format_price(each.price_in(fill))}"
        for each in leg_reports(terms, buy)
    )


def asked(report: Report, terms: ComplexTerms) -> str:
    buy, limit = report.order.buy, "market" if terms.limit is None else format_price(terms.limit)
    return (
        f"{'buy' if buy else 'sell'} {counted(report.quantity, 'unit')} of {terms.strategy_id} "
        f"at {limit}, "
        f"which is to {_legs_to_trade(terms, buy)}, and {cash_limit(buy, terms.limit)}"
    )


def filled(report: Report, terms: ComplexTerms, fill: ComplexFill) -> str:
    buy = report.order.buy
    where = f"with {fill.contra}'s complex order" if fill.contra else "in the legs' own books"
    return (
        f"Order {readable(report.cl_ord_id)} traded {counted(fill.quantity, 'unit')} at "
        f"{format_price(fill.price)} {where}, and {cash_moved(buy, fill.price)}: "
        f"it {legs_traded(terms, buy, fill)}; {report.leaves} left."
    )


def resting(order: Order) -> str:
    """Why it has not traded, in an open market."""
    terms, book = order.complex, order.strategy
    assert terms is not None
    assert book is not None
    text = (
        f"It rests with {counted(order.leaves, 'unit')}, and {cash_limit(order.buy, terms.limit)}."
    )
    buys_strategy, limit = own_terms(order)
    text += _other_side(book, buys_strategy, limit)
    price, units = book.derived(not buys_strategy)
    if not book.strategy.may_leg:
        return f"{text} A strategy of this shape trades only with other complex orders."
    if not units:
        return f"{text} The legs' books do not show a whole unit on its other side."
    paid = price if buys_strategy else -price
    text += f" At the legs' best prices here it {_would(paid)}, for up to {counted(units, 'unit')}."
    if terms.limit is not None and paid <= (terms.limit if order.buy else -terms.limit):
        text += " A leg is held back by an exposure, or is over 0.10 through its away market."
    return text


def _other_side(book: StrategyBook, buy: bool, limit: int | None) -> str:
    level = book.ladder(not buy).best()
    if level is None:
        return ""
    would = _would(level.price if buy else -level.price)
    text = f" With the best complex order on its other side it {would}"
    if not is_within(buy, limit, level.price):
        return f"{text}."
    return (
        f"{text}, but no price between their limits has leg prices that are inside the legs' "
        "markets and go ahead of no customer."
    )


def _would(paid: int) -> str:
    return f"would {'pay' if paid >= 0 else 'receive'} {format_price(abs(paid))} a unit"
