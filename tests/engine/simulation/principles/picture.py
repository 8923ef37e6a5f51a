"""Follows live interest through commands and events, and judges nothing."""

from datetime import datetime

from strikeline_engine.reference.rulebook import guest
from strikeline_engine.terms import (
    Execution,
    Interest,
    Liquidity,
    Phase,
    SeriesStatus,
    TimeInForce,
    TradeKind,
)
from tests.engine.simulation.principles.interest import (
    ARRIVING,
    EXPOSED,
    HIDDEN,
    NEW_YORK,
    RESTING,
    UNSURE,
    WAITING,
    Exposure,
    Live,
    Print,
    SeenBook,
    midnight_ending,
)
from tests.engine.simulation.principles.risk import Position

_OUTLAST_THE_DAY = (TimeInForce.GTC, TimeInForce.GTD)


class Picture:
    def __init__(self, rulebook):
        self.rulebook = rulebook
        status = SeriesStatus.OPEN if rulebook.start_open else SeriesStatus.PREOPEN
        self.books = [SeenBook(series, status) for series in rulebook.listing.series]
        self.makers = set()
        self.positions = {}  # by owner and root
        self.unsettled = []  # book, key and interest that may be about to come to rest
        self._arrivals = 0
        self._quoting = None  # owner and QuoteID
        self._entries = []  # those of its mass quote that are not known to have taken hold
        self._cancels = {}  # what last took away a quote, a response or an order

    def chain(self, root):
        return [self.books[series.index] for series in self.rulebook.listing.chains[root]]

    def position(self, owner, root):
        if (owner, root) not in self.positions:
            self.positions[owner, root] = Position(owner, self.configured_limit(owner))
        return self.positions[owner, root]

    def configured_limit(self, owner):
        return (self.rulebook.participants.get(owner) or guest(owner)).risk

    def enter_order(self, book, report):
        """At its acceptance, its replace or its election."""
        self.refill(book)
        order, number, asked = report.order, report.order_id, report.instructions
        side = book.sides[order.buy]
        before = side.pop(number, None) or book.stops.pop(number, None)
        self._arrivals += 1
        live = _live_order(book, report, self._arrivals)
        if not report.leaves:
            return live
        stays = before and report.kept_place and before.price == live.price
        if stays:
            live.since = before.since
        # A replace says for itself whether the order waits, since a stop may have been elected.
        if asked.stop_price if report.execution is Execution.NEW else report.awaits_election:
            live.place = WAITING
            book.stops[number] = live
            return live
        side[number] = live
        if stays and before.place is not WAITING:
            live.hidden = max(live.hidden, live.leaves - before.shown())
            live.refilled = before.refilled
        elif book.is_open():
            self._unsettle(book, number, live, ARRIVING)
        return live

    def end_order(self, book, report):
        """Gives what has ended, as it stood."""
        order = report.order
        key = report.order_id if order.kind is Interest.ORDER else order.account.comp_id
        if order.kind is Interest.RESPONSE:
            return None
        live = book.sides[order.buy].pop(key, None) or book.stops.pop(key, None)
        if live:
            self._cancels[book, order.kind, key] = f"it was reported {report.status}"
        return live

    def mass_cancel(self, request):
        if request.strategy_id:
            return
        for book in self.chain(request.root) if request.root else self.books:
            if request.series in (None, book.series):
                for live in book.everything():
                    mine = live.owner == request.owner and live.kind is Interest.ORDER
                    covered = request.buy in (None, live.buy) and _carries(live, request.account)
                    if mine and covered:
                        live.cancelled_by = "a mass cancel"

    def refill(self, book, sides=(False, True)):
        """No event marks a refill: it has come by the time that anyone else trades or arrives."""
        for buy in sides:
            if book.used_up[buy]:
                for live in sorted(book.used_up[buy], key=lambda each: each.since):
                    self._arrivals += 1
                    live.since, live.refilled = self._arrivals, True
                    live.fill_display()
                book.used_up[buy].clear()

    def enter_quotes(self, owner, quote_id, entries):
        self.makers.add(owner)
        self._quoting, self._entries = (owner, quote_id), list(entries)
        for entry in entries:
            self.books[entry.series.index].entries_to_come.append(entry)
        if entries:
            self._take_entries(1)
        for entry in self._entries:
            self._doubt_quote(self.books[entry.series.index], owner)

    def hear_of_entry(self, owner, quote_id, entry_id):
        """An event that names an entry shows that it, and all before it, have taken hold."""
        if self._entries and (owner, quote_id) == self._quoting:
            names = [entry.entry_id for entry in self._entries]
            if entry_id in names:
                self._take_entries(names.index(entry_id) + 1)

    def withdraw_maker(self, owner, books, cause, account=b""):
        for book in books:
            for place in (*book.sides, *(each.responses for each in book.exposures.values())):
                if owner in place and _carries(place[owner], account):
                    del place[owner]
            self._cancels[book, Interest.QUOTE, owner] = cause
            self._cancels[book, Interest.RESPONSE, owner] = cause
            if book.entries_to_come and owner == self._quoting[0]:
                book.entries_to_come = []
                self._entries = [each for each in self._entries if each.series is not book.series]

    def start_exposure(self, book, event):
        live = book.sides[event.buy][event.order_id]
        live.place, live.exposure = EXPOSED, Exposure(event.exposure_id, live, event.price)
        book.exposures[event.exposure_id] = live.exposure
        live.fill_display()
        return live

    def end_exposure(self, book, event):
        exposure = book.exposures[event.exposure_id]
        exposure.running, exposure.ended_by_arrival = False, bool(event.ended_by)
        self.unsettled.append((book, event.order_id, exposure.order))

    def respond(self, book, request):
        exposure, entry = book.exposures[request.exposure_id], request.entry
        self.makers.add(request.owner)
        buy = not exposure.order.buy
        price, size = (entry.bid, entry.bid_size) if buy else (entry.ask, entry.ask_size)
        exposure.responses.pop(request.owner, None)
        if price and size:
            response = Live(request.owner, Interest.RESPONSE, buy, price, size, HIDDEN)
            response.account = entry.labels.account
            book.expire_by(response, entry.valid_until_us)
            exposure.responses[request.owner] = response

    def set_phase(self, command, time_us):
        """Gives the halted books that the schedule's open is to pass over."""
        books = self.chain(command.root)
        if command.scheduled and command.phase is Phase.OPEN:
            halted = [book for book in books if book.status is SeriesStatus.HALTED]
            if halted:
                return halted
        today = command.trade_date or datetime.fromtimestamp(time_us // 10**6, NEW_YORK).date()
        for book in books:
            book.told_to_open = command.phase is Phase.OPEN
            if command.phase is not Phase.CLOSE:
                continue
            book.last_close = max(book.last_close, today)
            if today >= book.series.expiration:
                book.expires_us = min(book.expires_us, time_us)
            for live in book.everything():
                last_day = live.expire_date is not None and today >= live.expire_date
                if last_day or live.time_in_force not in _OUTLAST_THE_DAY:
                    book.expire_by(live, time_us)
        return []

    def open(self, book):
        """Leftovers may now be handled as incoming, and quotes that were held out may enter."""
        self.refill(book)
        traded = {party for each in book.opening_prints for party in each.parties}
        for side in book.sides:
            for key, live in side.items():
                surely_on = live.kind is Interest.ORDER or live in traded
                self._unsettle(book, key, live, live.place if surely_on else UNSURE)

    def parties_to(self, book, trade, reports):
        for report in reports:
            if report.order.kind is Interest.QUOTE:
                self.hear_of_entry(report.order.account.comp_id, report.cl_ord_id, report.entry_id)
        printed = Print(trade, [], None)
        for report in reports:
            live = self._party(book, trade, report)
            printed.parties.append(live)
            if report.liquidity is Liquidity.REMOVED:
                printed.remover = live
            elif trade.kind is TradeKind.REGULAR and live.price and not book.entries_to_come:
                live.place = WAITING if live.place is WAITING else RESTING
        if trade.kind is TradeKind.COMPLEX:
            buy = not printed.parties[0].buy
            owner = trade.buyer if buy else trade.seller
            printed.remover = Live(owner, Interest.LEG, buy, trade.price, trade.quantity, ARRIVING)
            printed.parties.append(printed.remover)
        elif book.is_open():
            for live in printed.parties:
                taker = printed.against(live), trade.price
                if _is_at_rest(live, printed) and taker != book.taker[live.buy]:
                    book.taker[live.buy] = taker
                    self.refill(book, [live.buy])
        return printed

    def fill(self, book, printed):
        trade = printed.trade
        for live in printed.parties:
            _take_size(book, live, printed)
            if live.leaves:
                continue
            if live.kind is Interest.ORDER:
                number = trade.buy_order_id if live.buy else trade.sell_order_id
                book.sides[live.buy].pop(number, None)
                book.stops.pop(number, None)
            elif live.kind is Interest.QUOTE:
                book.sides[live.buy].pop(live.owner, None)
            elif live.kind is Interest.RESPONSE and (exposure := printed.against(live).exposure):
                exposure.responses.pop(live.owner, None)
        if trade.kind is TradeKind.ROUTED:
            book.take_away(trade.away_venue(), not printed.parties[0].buy, trade.quantity)
        elif trade.kind not in (TradeKind.QCC, TradeKind.COMPLEX):
            book.note_sale(trade.price)

    def settle(self, only=None):
        """An input has finished. Gives the book and interest of all that came to rest in it.

        An election shows as much of `only` its own book, though a mass quote may have more to come.
        """
        if self._entries and not only:
            self._take_entries(len(self._entries))
        for book in [only] if only else self.books:
            if any(book.used_up) and book.is_open():
                self.refill(book)
        rested, unsettled, self.unsettled = [], self.unsettled, []
        for book, key, live in unsettled:
            in_doubt = live.kind is Interest.QUOTE and book.entries_to_come
            if only and (book is not only or in_doubt):
                self.unsettled.append((book, key, live))
                continue
            if live.exposure:
                if live.exposure.running:
                    continue
                del book.exposures[live.exposure.number]
                live.exposure = None
            if book.sides[live.buy].get(key) is live:
                live.place = RESTING
                rested.append((book, live))
        return rested

    def _unsettle(self, book, key, live, place):
        live.place = place
        self.unsettled.append((book, key, live))

    def _doubt_quote(self, book, owner):
        for side in book.sides:
            if owner in side:
                side[owner].place = UNSURE

    def _take_entries(self, count):
        owner = self._quoting[0]
        for entry in self._entries[:count]:
            book = self.books[entry.series.index]
            book.entries_to_come.pop(0)
            for buy, price, size in (
                (True, entry.bid, entry.bid_size),
                (False, entry.ask, entry.ask_size),
            ):
                side = book.sides[buy]
                before = side.pop(owner, None)
                if price and size:
                    live = Live(owner, Interest.QUOTE, buy, price, size, RESTING, quoted=size)
                    live.account = entry.labels.account
                    book.expire_by(live, entry.valid_until_us)
                    side[owner] = live
                    stays = before and before.price == price and before.leaves >= size
                    if book.status is SeriesStatus.OPEN and not stays:
                        self._unsettle(book, owner, live, ARRIVING)
            if book.entries_to_come:
                self._doubt_quote(book, owner)
        del self._entries[:count]

    def _party(self, book, trade, report):
        order = report.order
        kind, owner, buy = order.kind, order.account.comp_id, order.buy
        key = report.order_id if kind is Interest.ORDER else owner
        if kind is Interest.PRIMARY:
            return Live(owner, kind, buy, trade.price, trade.quantity, HIDDEN)
        if kind is Interest.RESPONSE:
            exposed = book.sides[not buy].get(trade.sell_order_id if buy else trade.buy_order_id)
            live = exposed and exposed.exposure and exposed.exposure.responses.get(owner)
        else:
            live = book.find(buy, key)
        if live:
            return live
        place = HIDDEN if kind is Interest.RESPONSE else RESTING
        gone = Live(owner, kind, buy, report.price, trade.quantity, place, quoted=report.quantity)
        gone.cancelled_by = self._cancels.get((book, kind, key), "its end")
        return gone


def _carries(live, account):
    return account in (b"", live.account)


def _live_order(book, report, since):
    order, asked = report.order, report.instructions
    is_whole = report.time_in_force is TimeInForce.FOK or asked.all_or_none
    live = Live(
        owner=order.account.comp_id,
        kind=Interest.ORDER,
        buy=order.buy,
        price=report.price,
        leaves=report.leaves,
        place=RESTING,
        customer=order.customer,
        since=since,
        iso=asked.iso,
        time_in_force=report.time_in_force,
        account=report.labels.account,
        expire_date=asked.expire_date,
        minimum=report.leaves if is_whole else min(asked.min_quantity, report.leaves),
        post_only=asked.post_only,
        display=asked.display_quantity,
        stop_price=asked.stop_price,
    )
    live.fill_display()
    book.expire_by(live, asked.expire_time_us)
    if day := asked.expire_date:
        book.expire_by(live, midnight_ending(day) if day > book.last_close else report.time_us)
    return live


def _take_size(book, live, printed):
    quantity, shown = printed.trade.quantity, live.shown()
    live.traded += quantity
    live.leaves = max(live.leaves - quantity, 0)
    if not live.hidden:
        return
    if not _is_at_rest(live, printed):
        live.hidden = max(live.hidden - quantity, 0)
    elif quantity >= shown:
        live.hidden = live.leaves
        live.gave_hidden |= quantity > shown
        if shown:
            book.used_up[live.buy].append(live)


def _is_at_rest(live, printed):
    kind = printed.trade.kind
    if kind is TradeKind.REGULAR:
        return live is not printed.remover
    if kind is TradeKind.EXPOSURE and live.place is ARRIVING:
        exposure = printed.against(live).exposure  # which its coming to rest may have ended
        return exposure is not None and not exposure.ended_by_arrival
    return kind is not TradeKind.ROUTED and live.place is RESTING
