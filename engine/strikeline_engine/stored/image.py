"""The market as stored: a snapshot's rows, with each batch's rows laid over them."""

from collections import deque
from fractions import Fraction
from typing import Final, final

import msgspec

from strikeline_engine.commands import ListSeries
from strikeline_engine.reference.risk_limit import Fill
from strikeline_engine.reference.series import osi_symbol
from strikeline_engine.stored.order_rows import ALIAS
from strikeline_engine.stored.rows import (
    BookRow,
    ClassState,
    CountersRow,
    ExposureRecord,
    MakerRecord,
    MarketSnapshot,
    MassEndingRecord,
    PositionRow,
    QuoteRow,
    RareState,
    StateRow,
)
from strikeline_engine.stored.trade_log import TradeLog

_decode_state: Final = msgspec.msgpack.Decoder(
    StateRow, dec_hook=lambda _, text: Fraction(text)
).decode


@final
class MakerImage:
    def __init__(self, record: MakerRecord) -> None:
        self.record = record
        self.fills: deque[Fill] = deque()

    def update(self, record: MakerRecord) -> None:
        self.record = record
        while len(self.fills) > record.kept:
            self.fills.popleft()
        self.fills.extend(record.fills)


@final
class AccountImage:
    def __init__(self) -> None:
        self.open_orders: dict[bytes, bytes] = {}
        self.spent: dict[bytes, bytes] = {}
        self.spent_earlier: dict[bytes, bytes] = {}
        self.makers: dict[str, MakerImage] = {}
        self.quotes: dict[int, QuoteRow] = {}
        self.positions: dict[int, PositionRow] = {}


@final
class MarketImage:
    """`symbols` and `participants` are those of the settings that it was written under."""

    def __init__(self, symbols: list[str], participants: list[str]) -> None:
        self.symbols = symbols
        self.participants = participants
        self.counters = CountersRow()
        self.accounts: dict[str, AccountImage] = {}
        self.books: dict[int, BookRow] = {}
        self.exposures: dict[int, ExposureRecord] = {}
        self.underlyings: dict[str, tuple[int, int]] = {}
        self.class_states: dict[str, ClassState] = {}
        self.trades = TradeLog()
        self.listings: list[ListSeries] = []
        self.mass_endings: list[MassEndingRecord] = []

    def update(self, packed: bytes | msgspec.Raw) -> None:
        """Takes a StateRow."""
        state: StateRow = _decode_state(packed)
        self.counters = state.counters
        self._update_rare(state.rare)
        for row in state.spent:
            self._spend(self.account(row.owner), row.cl_ord_id, row.entry)
        for row in state.open_orders:
            self.account(row.owner).open_orders[row.cl_ord_id] = row.entry
        for quote in state.quotes:
            if quote.bid is None:
                self.account(quote.owner).quotes.pop(quote.series, None)
            else:
                self.account(quote.owner).quotes[quote.series] = quote
        for book in state.books:
            self.books[book.series] = book
        for trade in state.trades:
            self.trades.put(trade)
        for position in state.positions:
            self.account(position.owner).positions[position.series] = position

    def account(self, comp_id: str) -> AccountImage:
        account = self.accounts.get(comp_id)
        if account is None:
            account = self.accounts[comp_id] = AccountImage()
        return account

    def _spend(self, account: AccountImage, cl_ord_id: bytes, entry: bytes) -> None:
        if not entry:
            account.spent_earlier, account.spent = account.spent, {}
            return
        account.spent[cl_ord_id] = entry
        if not entry.startswith(ALIAS):
            account.open_orders.pop(cl_ord_id, None)

    def _update_rare(self, rare: RareState) -> None:
        for each in rare.listings:
            self.listings.append(each)
            self.symbols += [osi_symbol(each.root, *one).replace(" ", "") for one in each.contracts]
        for comp_id in rare.accounts_forgotten:
            self.accounts.pop(comp_id, None)
        for comp_id in rare.accounts:
            self.account(comp_id)
        for maker in rare.makers:
            self.account(maker.owner).makers.setdefault(maker.root, MakerImage(maker)).update(maker)
        for exposure_id, running in rare.exposures.items():
            if running is None:
                self.exposures.pop(exposure_id, None)
            else:
                self.exposures[exposure_id] = running
        self.class_states.update(rare.class_states)
        self.mass_endings += rare.mass_endings
        if rare.positions_forgotten:
            for account in self.accounts.values():
                account.positions.clear()
        if rare.underlyings is not None:
            self.underlyings = rare.underlyings


def image_of(snapshot: MarketSnapshot) -> MarketImage:
    image = MarketImage(snapshot.symbols, snapshot.participants)
    image.update(snapshot.state)
    image.listings = snapshot.listings
    image.trades.first_match_id, image.trades.rows = snapshot.first_match_id, snapshot.trades
    for comp_id, (spent, spent_earlier) in snapshot.spent.items():
        account = image.account(comp_id)
        account.spent, account.spent_earlier = spent, spent_earlier
    return image
