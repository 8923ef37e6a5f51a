"""Holds each event, and the market that each command leaves, against the principles."""

from math import inf
from typing import NamedTuple

from strikeline_engine import commands, events
from strikeline_engine.reasons import Code
from strikeline_engine.reference.series import Series
from strikeline_engine.terms import Execution, Interest, SeriesStatus, TradeKind
from tests.engine.simulation.principles import (
    away,
    conditions,
    endings,
    good_till,
    opening,
    orderly,
    priority,
    reserve,
    risk,
    stops,
)
from tests.engine.simulation.principles.interest import ARRIVING
from tests.engine.simulation.principles.picture import Picture
from tests.engine.simulation.principles.spread_observer import SpreadObserver

# No event marks the moment of these among deadlines that fall at the very same time.
_UNANSWERED = {
    commands.SetAway,
    commands.SetPhase,
    commands.SetRisk,
    commands.Disconnect,
    commands.NewDay,
}
_OPEN = SeriesStatus.OPEN
_OPENING = (SeriesStatus.OPENING, SeriesStatus.IMBALANCE, SeriesStatus.DELAYED)
_STOCKTAKE_EVERY = 50


def needs_tick_first(command, time_us, market):
    return 0 < market.next_deadline_us <= time_us and type(command) in _UNANSWERED


class Breach(NamedTuple):
    principle: str
    series: Series | None
    words: str


class Observer:
    def __init__(self, rulebook, stocktake_every=_STOCKTAKE_EVERY):
        self._rulebook = rulebook
        self._picture = Picture(rulebook)
        self._books = self._picture.books
        self._stocktake_every = stocktake_every
        self._commands = 0
        self._command = None
        self._breaches = []
        self._fills = []  # the reports so far of the trade that is printing
        self._filled = {}  # positions that are yet to be judged, in order
        self._halted = []
        self._stirred = {}  # books in which a stop may have come due
        self._spreads = SpreadObserver(self._judge_spread)
        self._handlers = {
            events.Report: self._report,
            events.QuotesAnswered: self._quotes_answered,
            events.QuoteSideRemoved: self._side_removed,
            events.QuotesCancelled: self._quotes_cancelled,
            events.QuotesPurged: self._quotes_purged,
            events.MassCancelled: self._mass_cancelled,
            events.RiskTripped: self._tripped,
            events.ExposureStarted: self._exposure_started,
            events.ExposureEnded: self._exposure_ended,
            events.ResponseAnswered: self._response_answered,
            events.ResponseExpired: self._response_expired,
            events.StatusChanged: self._status_changed,
        }

    def watch(self, command, time_us, happened, shown):
        """Gives the breaches. `shown` is the engine's books after the command."""
        self._command, self._breaches = command, []
        unanswered = type(command) in _UNANSWERED or type(command) is commands.Restart
        to_take = unanswered and not any(type(event) is events.Refused for event in happened)
        now_us = happened[0].time_us if happened else time_us
        for event in happened:
            if event.time_us != now_us:
                now_us = event.time_us
                self._settle()
            if to_take and now_us >= time_us:
                to_take = False
                self._take(command, time_us)
            if handler := self._handlers.get(type(event)):
                handler(event)
        self._settle()
        if to_take:
            self._take(command, time_us)
        self._look(time_us, shown, unanswered)
        self._spreads.end_command()
        return self._breaches

    def _judge(self, check, book, *facts):
        if words := check(book, *facts):
            self._breaches.append(Breach(check.__name__, book and book.series, words))

    def _judge_spread(self, check, *facts):
        if words := check(self._books, *facts):
            self._breaches.append(Breach(check.__name__, None, words))

    def _take(self, command, time_us):
        picture = self._picture
        match command:
            case commands.SetAway():
                book = self._books[command.series.index]
                for quote in command.quotes:
                    book.set_away(quote)
                book.refresh_abbo()
            case commands.SetPhase():
                self._halted = picture.set_phase(command, time_us)
            case commands.SetRisk(change=None):
                picture.position(command.owner, command.root).set_limit(None)
            case commands.SetRisk():
                picture.position(command.owner, command.root).change_limit(command.change)
            case commands.Disconnect():
                picture.withdraw_maker(command.owner, self._books, "a disconnect")
            case commands.Restart():
                for owner in picture.makers:
                    picture.withdraw_maker(owner, self._books, "a restart")
                for book in self._books:
                    book.imbalance_since_us = time_us  # no round ran while the venue was down
            case commands.NewDay():
                for position in picture.positions.values():
                    same = position.limit == picture.configured_limit(position.owner)
                    position.set_limit(position.limit if same else None)

    def _come_to_rest(self, only=None):
        for book, live in self._picture.settle(only):
            if book.status is _OPEN and live.price:
                self._judge(away.nothing_comes_to_rest_locking_the_abbo, book, live)

    def _settle(self):
        self._come_to_rest()
        while self._stirred:
            book = self._stirred.popitem()[0]
            if book.stops and book.status is _OPEN:
                for stop in book.stops.values():
                    stop.maybe_due = stop.surely_due
                book.note_best_prices()
                self._judge(stops.no_stop_waits_once_it_is_due, book)
        while self._filled:
            self._judge(risk.a_maker_over_its_limit_trips, None, self._filled.popitem()[0])

    def _look(self, time_us, shown, unanswered):
        self._commands += 1
        stocktake = self._commands % self._stocktake_every == 0
        while self._halted:
            self._judge(opening.the_schedule_never_ends_a_halt, self._halted.pop(), time_us)
        may_clear_away = unanswered and type(self._command) is not commands.SetAway
        for book, its in zip(self._books, shown, strict=True):
            if may_clear_away:
                book.copy_away(its.away.values())  # the rules do not say how long they last
            if time_us >= book.expires_us:
                self._judge(endings.nothing_rests_after_expiry, book)
                book.copy_away(its.away.values())
            elif book.status is _OPEN:
                if its.changed:
                    self._judge(orderly.an_open_book_is_never_locked, book, its)
            elif book.status is SeriesStatus.IMBALANCE:
                check = opening.an_imbalance_ends_within_its_rounds
                self._judge(check, book, time_us, self._rulebook)
            elif book.told_to_open and (its.changed or unanswered):
                self._judge(opening.a_quoted_series_opens, book)
            if book.soonest_expiry_us <= time_us < book.expires_us:
                self._judge(good_till.nothing_outlives_its_time, book, time_us)
                times = [live.expires_us for live in book.everything()]
                book.soonest_expiry_us = min(times, default=inf)
            if its.changed and (book.stops or book.has_had_reserve):
                self._judge(reserve.no_more_than_the_display_is_shown, book, its)
            if stocktake:
                self._judge(orderly.the_book_shows_what_is_live, book, its)

    def _report(self, report):
        if report.fill_exec_id:
            return  # a bust or a correction changes nothing that is live
        if report.complex is not None:
            if report.complex_fill is not None:
                self._come_to_rest()
            self._spreads.report(report)
            return
        execution, book = report.execution, self._books[report.order.book.series.index]
        self._stirred[book] = None
        if execution is Execution.FILL:
            self._fills.append(report)
            if len(self._fills) == 2 or report.trade.kind in (TradeKind.ROUTED, TradeKind.COMPLEX):
                reports, self._fills = self._fills, []
                self._trade(book, self._picture.parties_to(book, report.trade, reports))
        elif execution is Execution.NEW or execution is Execution.REPLACED:
            live = self._picture.enter_order(book, report)
            if live.iso:
                self._judge(orderly.a_market_iso_is_never_accepted, book, live)
            self._accepted(book, live.owner, live.expires_us, report.time_us)
            check = conditions.no_condition_is_accepted_that_cannot_be_kept
            self._judge(check, book, live, report.instructions)
            book.has_had_reserve |= live.display > 0
        elif execution is Execution.ELECTED:
            self._elected(book, report)
        elif not report.leaves and (live := self._picture.end_order(book, report)):
            self._ended(book, live, report)

    def _accepted(self, book, owner, expires_us, time_us):
        self._judge(endings.nothing_is_accepted_after_expiry, book, time_us, owner)
        self._judge(good_till.nothing_is_accepted_past_its_time, book, owner, expires_us, time_us)

    def _elected(self, book, report):
        self._come_to_rest(book)
        book.note_best_prices()
        stop = book.find(report.order.buy, report.order_id)
        self._judge(stops.no_stop_is_elected_without_cause, book, stop)
        self._judge(stops.stops_enter_oldest_first, book, stop)
        book.turn += 1
        self._picture.enter_order(book, report)

    def _ended(self, book, live, report):
        code = report.reason and report.reason.code
        if report.execution is Execution.EXPIRED:
            self._judge(good_till.nothing_expires_early, book, live, report.time_us)
        elif code is Code.POST_ONLY:
            self._judge(conditions.no_post_only_order_is_cancelled_without_cause, book, live)
        elif live.minimum and live.place is ARRIVING and code is not Code.PRICE_PROTECTION:
            self._judge(conditions.a_minimum_trades_or_nothing_does, book, live)
            self._judge(conditions.no_minimum_fails_that_could_be_met, book, live, self._rulebook)

    def _trade(self, book, printed):
        judge, trade = self._judge, printed.trade
        judge(endings.nothing_trades_after_expiry, book, printed)
        judge(endings.nothing_trades_after_a_cancel, book, printed)
        judge(good_till.nothing_trades_past_its_time, book, printed)
        judge(stops.a_waiting_stop_never_trades, book, printed)
        judge(conditions.a_post_only_order_never_takes, book, printed)
        if trade.kind is TradeKind.ROUTED:
            judge(away.routes_go_to_the_best_away_price, book, printed)
        if book.status in _OPENING and trade.kind in (TradeKind.OPENING, TradeKind.ROUTED):
            book.opening_prints.append(printed)
            if trade.kind is TradeKind.OPENING:
                judge(opening.opening_price_is_inside_the_abbo, book, printed)
        else:
            judge(orderly.only_an_open_series_trades, book, printed)
            if trade.kind is TradeKind.ROUTED:
                judge(away.no_route_while_home_is_better, book, printed)
            elif trade.kind is not TradeKind.QCC:
                judge(priority.no_trade_through_live_interest, book, printed)
                judge(priority.customers_first_and_by_time, book, printed)
                judge(reserve.hidden_size_trades_last, book, printed)
                judge(reserve.a_refill_has_a_new_time, book, printed)
                if trade.kind is not TradeKind.COMPLEX:
                    judge(away.no_trade_through_the_abbo, book, printed)
                judge(orderly.no_prevented_self_trade, book, printed, self._rulebook)
        self._picture.fill(book, printed)
        for live in printed.parties:
            if live.kind is Interest.QUOTE:
                position = self._picture.position(live.owner, book.series.option_class.root)
                bought = trade.quantity if live.buy else -trade.quantity
                position.add(risk.Fill(trade.time_us, book.series, bought, live.quoted))
                self._filled[position] = None

    def _status_changed(self, event):
        book = self._books[event.series.index]
        self._stirred[book] = None
        if event.imbalance is not None:
            self._judge(opening.range_low_is_not_above_high, book, event.imbalance)
            self._judge(opening.no_imbalance_of_nothing, book, event.imbalance)
            if book.status is not SeriesStatus.IMBALANCE:
                book.imbalance_since_us = event.time_us
        if event.status is SeriesStatus.OPEN:
            self._judge(priority.opening_fills_in_priority, book, book.opening_prints)
            self._judge(reserve.hidden_size_opens_last, book, book.opening_prints)
            self._judge(away.no_opening_route_while_home_is_better, book, book.opening_prints)
            self._picture.open(book)
            self._spreads.note_opening(book.series)
        book.status, book.imbalance, book.opening_prints = event.status, event.imbalance, []
        if event.expired:
            for side in book.sides:
                for owner in self._picture.makers:
                    side.pop(owner, None)

    def _quotes_answered(self, event):
        if event.reason is not None:
            return
        self._settle()
        command, picture = self._command, self._picture
        entries = command.entries
        if event.refused:
            refused = {each.position for each in event.refused}
            entries = [entry for at, entry in enumerate(entries) if at not in refused]
        for entry in entries:
            book = self._books[entry.series.index]
            if entry.bid_size or entry.ask_size:
                self._stirred[book] = None
                self._accepted(book, event.owner, entry.valid_until_us or inf, event.time_us)
        if command.risk is not None:
            quoted = {entry.series.option_class.root for entry in entries}
            for root in {each.series.option_class.root for each in command.entries if each.series}:
                position = picture.position(event.owner, root)
                if root in quoted:
                    position.change_limit(command.risk)
                else:
                    position.set_limit(None)
        picture.enter_quotes(event.owner, event.quote_id, entries)

    def _side_removed(self, event):
        self._picture.hear_of_entry(event.owner, event.quote_id, event.entry_id)
        book = self._books[event.series.index]
        live = book.sides[event.buy].pop(event.owner, None)
        if live and event.reason.code is Code.QUOTE_EXPIRED:
            self._judge(good_till.nothing_expires_early, book, live, event.time_us)

    def _quotes_cancelled(self, event):
        request = event.request
        if event.reason is None:
            covered = [
                book
                for book in self._books
                if request.everything
                or book.series in request.series
                or book.series.option_class.root in request.roots
            ]
            self._picture.withdraw_maker(request.owner, covered, "a quote cancel", request.account)

    def _quotes_purged(self, event):
        books = self._picture.chain(event.root)
        if event.reason.code is not Code.DISCONNECTED:
            books = [
                book
                for book in books
                if book.status is SeriesStatus.CLOSED or event.time_us >= book.expires_us
            ]
        self._picture.withdraw_maker(event.owner, books, f"a purge ({event.reason.code})")

    def _mass_cancelled(self, event):
        if event.reason is None:
            self._picture.mass_cancel(event.request)

    def _tripped(self, event):
        position = self._picture.position(event.owner, event.root)
        self._judge(risk.no_trip_under_the_limit, None, position, event.limit)
        position.limit = event.limit
        position.restart()
        self._filled.pop(position, None)
        self._picture.withdraw_maker(event.owner, self._picture.chain(event.root), "a risk trip")

    def _exposure_started(self, event):
        book = self._books[event.series.index]
        live = self._picture.start_exposure(book, event)
        self._judge(conditions.a_post_only_order_is_never_exposed, book, live)
        self._judge(reserve.an_exposure_shows_the_whole_size, book, live, event.quantity)

    def _exposure_ended(self, event):
        book = self._books[event.series.index]
        self._stirred[book] = None
        self._picture.end_exposure(book, event)

    def _response_answered(self, event):
        if event.reason is None:
            book, request = self._books[event.series.index], event.request
            entry = request.entry
            expires_us = entry.valid_until_us if entry.bid_size or entry.ask_size else 0
            self._accepted(book, request.owner, expires_us or inf, event.time_us)
            self._picture.respond(book, request)

    def _response_expired(self, event):
        book = self._books[event.series.index]
        exposure = book.exposures.get(event.exposure_id)
        live = exposure and exposure.responses.pop(event.owner, None)
        if live and event.reason.code is Code.QUOTE_EXPIRED:
            self._judge(good_till.nothing_expires_early, book, live, event.time_us)
