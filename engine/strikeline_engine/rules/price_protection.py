"""Price protection, in a class that has it: a limit far through the market is taken for a slip."""

from typing import Final

from strikeline_engine.book.book import Book
from strikeline_engine.prices import DOLLAR, format_price
from strikeline_engine.reasons import Code, Reason, Term
from strikeline_engine.terms import SeriesStatus

_PERCENT_THROUGH: Final = 50
_PERCENT_THROUGH_A_LOW_PRICE: Final = 100
_LOW_PRICE: Final = DOLLAR


def check(book: Book, buy: bool, price: int | None) -> Reason | None:
    if not book.series.option_class.price_protection or price is None:
        return None
    far_side = book.ladder(not buy)
    # One of the prices of a crossed ABBO is wrong, so neither is a measure.
    best = far_side.best_price() if book.away_crossed else far_side.national_price()
    if not best or book.status is not SeriesStatus.OPEN:
        return None
    allowed = _PERCENT_THROUGH if best > _LOW_PRICE else _PERCENT_THROUGH_A_LOW_PRICE
    through = price - best if buy else best - price
    if 100 * through <= allowed * best:
        return None
    where = "above the national best offer" if buy else "below the national best bid"
    message = f"{format_price(price)} is more than {allowed}% {where} {format_price(best)}"
    return Reason(Code.PRICE_PROTECTION, message, term=Term.BUY_LIMIT if buy else Term.SELL_LIMIT)
