"""Lists classes and series while the venue runs: when told to, or when an order names one."""

from collections import Counter
from collections.abc import Callable
from datetime import date, timedelta
from decimal import Decimal
from pathlib import Path

from msgspec.structs import replace

from strikeline_config.chains.files import ChainFiles
from strikeline_config.contracts import MAX_SERIES, MAX_UNDERLYING
from strikeline_config.demo import monthly_expirations
from strikeline_config.resolved import resolve_class
from strikeline_config.settings import ClassSettings
from strikeline_config.usual_chain import usual_class, usual_expirations, usual_strikes
from strikeline_engine.commands import ClassTerms, ListSeries
from strikeline_engine.prices import DOLLAR
from strikeline_engine.reasons import Code, Reason
from strikeline_engine.reference.series import OQR_AMOUNTS, VALID_WIDTH, Contract, osi_symbol
from strikeline_engine.reference.spellings import read_symbol
from strikeline_server.core.sequencer import CommandFailed, Sequencer
from strikeline_server.logs import log

MAX_ADDED_CLASSES = 1_000
MAX_LISTED_AT_ONCE = 20_000


class Unlistable(Exception):
    def __init__(self, code: Code, message: str) -> None:
        super().__init__(message)
        self.reason = Reason(code, message)


class Lister:
    """Each method raises Unlistable, having listed nothing, or ValueError for a bad setting."""

    def __init__(self, sequencer: Sequencer, auto: bool) -> None:
        self.auto = auto
        self.on_new_class: Callable[[], None] | None = None
        self.on_missing_listed: Callable[[], None] | None = None
        self._sequencer = sequencer
        self._listing = sequencer.rulebook.listing

    def list_class(self, settings: ClassSettings) -> None:
        """With no expirations or no strikes, it gets the usual ones. It may be listed already."""
        self._submit(self._command_for(settings))

    def list_new_class(self, settings: ClassSettings) -> None:
        """It may be asked for again on the same terms, since not every reset takes it away."""
        root, listings = settings.root, self._sequencer.engine.market.listings
        earlier = [each.terms for each in listings if each.root == root and each.terms is not None]
        if root in self._listing.classes and (
            not earlier or self._command_for(settings).terms != earlier[0]
        ):
            message = f"{root} is listed on other terms; POST /api/classes/{root}/series adds to it"
            raise Unlistable(Code.ALREADY_LISTED, message)
        self.list_class(settings)

    def list_series(self, root: str, names: list[str]) -> None:
        contracts: list[Contract] = []
        for name in names:
            spelled = read_symbol(name)
            if spelled is None or spelled[0] != root or not spelled[1][1]:
                example = self._listing.chains[root][0].symbol
                message = f"{name[:64]} is not a series of {root}, such as {example}"
                raise Unlistable(Code.UNKNOWN_SERIES, message)
            contracts.append(spelled[1])
        self._submit(ListSeries(root, contracts))

    def list_monthlies(self, root: str, gone: date) -> None:
        """Lists the next monthlies that it lacks, with the strikes of one that has gone."""
        listed = self._listing.classes[root].contracts
        days = monthly_expirations(max(self._first_open_day(root), gone + timedelta(days=1)))
        like = [(strike, call) for day, strike, call in listed if day == gone]
        # An order may have listed a series or two of a month that is otherwise missing.
        counts = Counter(day for day, _, _ in listed)
        missing = [day for day in days if counts[day] < len(like)]
        try:
            if missing:
                self._submit(ListSeries(root, [(day, *each) for day in missing for each in like]))
        except Unlistable as error:
            log.warning("not listed", root=root, reason=error.reason.text())

    def list_missing(self, refusals: list[Reason | None]) -> bool:
        """Lists what a request was refused for naming, if it may. Gives whether it listed any."""
        count = len(self._listing.series)
        by_root: dict[str, list[Contract]] = {}
        for symbol in [each.missing for each in refusals if each and each.missing and self.auto]:
            spelled = read_symbol(symbol)
            if (
                spelled is not None
                and spelled[1][1]
                and spelled[1][0] >= self._first_open_day(spelled[0])
            ):
                by_root.setdefault(spelled[0], []).append(spelled[1])
        for root, contracts in by_root.items():
            try:
                self._submit(ListSeries(root, contracts, _terms_around(root, contracts[0][1])))
            except Unlistable as error:
                log.warning("not listed", root=root, reason=error.reason.text())
        has_listed = len(self._listing.series) > count
        if has_listed and self.on_missing_listed is not None:
            self.on_missing_listed()
        return has_listed

    def _command_for(self, settings: ClassSettings) -> ListSeries:
        if not settings.strikes and settings.underlying is None:
            raise ValueError("class.underlying: is missing; expected its price, or else strikes")
        price = settings.underlying
        if price is not None and not (price.is_finite() and 1 <= price <= MAX_UNDERLYING):
            raise ValueError(f"class.underlying: expected 1 to {MAX_UNDERLYING}, got {price!s:.20}")
        settings = replace(
            settings,
            expirations=settings.expirations
            or usual_expirations(self._first_open_day(settings.root)),
            strikes=settings.strikes or usual_strikes(settings.underlying or Decimal(1)),
        )
        self._check_count(2 * len(settings.expirations) * len(settings.strikes))
        participants = self._sequencer.rulebook.participants
        resolved = resolve_class(settings, ChainFiles(Path(), []), participants, "class")
        terms = ClassTerms(
            increments=resolved.increments,
            primary=resolved.primary,
            primary_matches_up_to=resolved.primary_matches_up_to,
            oqr=resolved.oqr,
            valid_width=resolved.valid_width,
            price_protection=resolved.price_protection,
            underlying_symbol=resolved.underlying_symbol,
            underlying_price=int((settings.underlying or 0) * DOLLAR),
            volatility=settings.volatility,
        )
        return ListSeries(settings.root, resolved.contracts, terms)

    def _submit(self, command: ListSeries) -> None:
        sequencer, listing, root = self._sequencer, self._listing, command.root
        self._check(command)
        is_new = root not in listing.classes
        sequencer.flush()
        try:
            sequencer.submit(command)
        except CommandFailed:
            sequencer.fail("an internal error left the listing half changed; see the log")
            raise
        sequencer.flush()
        if is_new and self.on_new_class is not None:
            self.on_new_class()
            sequencer.flush()

    def _check(self, command: ListSeries) -> None:
        listing, root = self._listing, command.root
        if root in listing.elsewhere:
            raise Unlistable(Code.CLASS_SERVED_ELSEWHERE, listing.unlisted(root).message)
        self._check_count(len(command.contracts))
        listings = self._sequencer.engine.market.listings
        is_new = root not in listing.classes
        if is_new and sum(each.terms is not None for each in listings) >= MAX_ADDED_CLASSES:
            message = f"at most {MAX_ADDED_CLASSES} classes may be listed beyond the settings"
            raise Unlistable(Code.LIMIT_EXCEEDED, message)
        first = min(command.contracts)
        if first[0] < self._first_open_day(root):
            symbol = osi_symbol(root, *first).replace(" ", "")
            raise Unlistable(Code.SERIES_EXPIRED, f"{symbol} has expired")

    def _check_count(self, count: int) -> None:
        if count > MAX_LISTED_AT_ONCE or len(self._listing.series) + count > MAX_SERIES:
            message = f"at most {MAX_LISTED_AT_ONCE} series at once, and {MAX_SERIES} in all"
            raise Unlistable(Code.LIMIT_EXCEEDED, message)

    def _first_open_day(self, root: str) -> date:
        """Today, unless today's close has passed. A new class goes by the schedule's last close."""
        sequencer = self._sequencer
        states = sequencer.engine.market.class_states
        scheduled = [each for each in states.values() if each.is_scheduled][:1]
        closes = [each.last_close for each in ([states[root]] if root in states else scheduled)]
        today = sequencer.rulebook.date_at(sequencer.clock.now_us)
        return today + timedelta(days=any(each and each >= today for each in closes))


def _terms_around(root: str, strike: int) -> ClassTerms:
    """Nothing says where the underlying is, so the first strike that is named stands for it."""
    usual = usual_class(root, Decimal(strike) / DOLLAR)
    return ClassTerms(
        increments=usual.increments,
        oqr=OQR_AMOUNTS,
        valid_width=VALID_WIDTH,
        underlying_price=strike,
        volatility=usual.volatility,
    )
