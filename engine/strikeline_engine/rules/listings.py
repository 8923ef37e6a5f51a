"""Series that are listed while the market runs. Each takes the state of its class."""

from strikeline_engine.book.book import Book
from strikeline_engine.commands import ListSeries
from strikeline_engine.events import SeriesListed
from strikeline_engine.market import Market
from strikeline_engine.stored.rows import ClassState
from strikeline_engine.terms import STATUS_IN, Phase


def list_series(market: Market, command: ListSeries) -> None:
    root, is_new = command.root, command.root not in market.listing.classes
    added = market.listing.add(command.option_class(), command.contracts)
    if not added:
        return
    if is_new:
        phase = Phase.OPEN if market.rulebook.start_open else Phase.PREOPEN
        market.class_states[root] = market.unsaved.class_states[root] = ClassState(phase)
    for series in added:
        book = Book(series, STATUS_IN[market.class_states[root].phase])
        market.books.append(book)
        market.unsaved.note_book(book)
    for day in {series.expiration for series in added}:
        market.set_timer(market.expiry_timer(day), day)
    contracts = [(series.expiration, series.strike, series.call) for series in added]
    listed = ListSeries(root, contracts, command.terms if is_new else None)
    market.listings.append(listed)
    market.unsaved.listings.append(listed)
    market.events.append(SeriesListed(time_us=market.now_us, root=root, series=added))
