"""An order's life in plain steps, from the events that are still in memory."""

from collections.abc import Iterable
from itertools import groupby

from msgspec import Struct

from strikeline_engine.events import (
    CancelRejected,
    CrossRecorded,
    Event,
    ExposureEnded,
    ExposureStarted,
    OrderRejected,
    QuotesAnswered,
    QuoteSideRemoved,
    Report,
    ResponseAnswered,
    ResponseExpired,
    RiskTripped,
    Share,
    StatusChanged,
    Trade,
)
from strikeline_engine.prices import format_price
from strikeline_engine.reasons import Code, Reason
from strikeline_engine.terms import Execution, Interest, SeriesStatus, TradeKind
from strikeline_server.core.history import MAX_EVENTS, History
from strikeline_server.core.sequencer import Sequencer
from strikeline_server.reporting import instruction_text, standing
from strikeline_server.reporting.instruction_text import RESERVE, STOP
from strikeline_server.reporting.narration import (
    BOOK,
    Step,
    interest_name,
    narrate,
    why_share,
)
from strikeline_server.reporting.order_shapes import OrderView
from strikeline_server.reporting.order_views import order_view
from strikeline_server.reporting.views import time_of

_MAX_SHARES_SHOWN = 20


class Explanation(Struct):
    """`order` is null when it was refused. `complete` is false once early steps have aged out."""

    order: OrderView | None
    complete: bool
    steps: list[Step]


def explain(
    sequencer: Sequencer, history: History, owner: str, cl_ord_id: bytes
) -> Explanation | None:
    order, events = sequencer.engine.find_order(owner, cl_ord_id), history.events.items()
    follower = Follower(owner, cl_ord_id, order.order_id if order else 0)
    steps: list[Step] = []
    untold_trips: dict[str, RiskTripped] = {}  # the owner's latest, by root
    accepted = False
    for _, run in groupby(events, _allocation):
        together = list(run)
        own = [event for event in together if follower.concerns(event)]
        if not own and isinstance(trip := together[0], RiskTripped) and trip.owner == owner:
            untold_trips[trip.root] = trip
        for event in own:
            if cause := untold_trips.pop(_root_to_reenter(event), None):
                steps.append(narrate(cause, sequencer.id_prefix))
            steps.append(narrate(event, sequencer.id_prefix, events))
        accepted |= any(isinstance(e, Report) and e.execution is Execution.NEW for e in own)
        if own and isinstance(own[0], Report) and own[0].trade and not own[0].fill_exec_id:
            steps += _shares(own[0], together)
            steps += refills(own).values()
    market, now_us = sequencer.engine.market, sequencer.clock.now_us
    if order is None:
        steps += standing.of_quotes(market, owner, cl_ord_id, events, now_us)
        return Explanation(None, True, steps) if steps else None
    if not accepted:
        steps.insert(0, _aged_out(events[0].time_us if events else sequencer.clock.now_us))
    if order.level is not None:
        steps.append(standing.of_order(market, order, now_us))
    elif order.awaits_election:
        text = instruction_text.waiting(order.buy, order.instructions)
        if order.book.status is not SeriesStatus.OPEN:
            text += f" The series is not open. {standing.waiting_for(market, order.book)}"
        steps.append(Step(time_of(now_us), "waiting", STOP, text))
    return Explanation(order_view(order, sequencer.id_prefix), accepted, steps)


def refills(events: Iterable[Event]) -> dict[Report, Step]:
    """Each refill of a reserve order's display, by the fill that it follows."""
    found: dict[Report, Step] = {}
    for _, run in groupby((each for each in events if not isinstance(each, Trade)), _allocation):
        last_fills = {each.order_id: each for each in run if isinstance(each, Report)}
        for fill in filter(instruction_text.was_refilled, last_fills.values()):
            text = instruction_text.refilled(fill)
            found[fill] = Step(time_of(fill.time_us), "refilled", RESERVE, text)
    return found


class Follower:
    """Picks one order's events out of a stream, following it through its changes of ClOrdID.

    `order_id` tells it apart from a quote, or an earlier day's order, with the same id.
    """

    def __init__(self, owner: str | None, cl_ord_id: bytes, order_id: int = 0) -> None:
        self._owner = owner
        self._cl_ord_id = cl_ord_id
        self._order_ids = {order_id} - {0}
        self._is_pinned = bool(order_id)
        self._crosses: set[tuple[int, str, bytes]] = set()
        self._live: dict[int, Report] = {}  # the latest report of each order that is open
        self._rounds: dict[str, int] = {}  # of each series' imbalance, as last seen
        self._traded_last: set[tuple[str, str]] = set()  # makers and roots

    def concerns(self, event: Event) -> bool:
        if isinstance(event, Report):
            owner = event.order.account.comp_id
            return self._follow(event) or self._is_displaced(owner, event.reason)
        if isinstance(event, QuoteSideRemoved) and self._is_displaced(event.owner, event.reason):
            return True
        if isinstance(event, RiskTripped):
            return (event.owner, event.root) in self._traded_last
        if isinstance(event, StatusChanged):
            return self._is_new_round(event)
        if isinstance(event, ExposureStarted):
            return event.order_id in self._order_ids
        if isinstance(event, ExposureEnded):
            if not self._is_pinned and self._is_named(event.ended_by, event.ended_by_quote_id):
                return True
            return not self._order_ids.isdisjoint((event.order_id, event.ended_by_order_id))
        if isinstance(event, CancelRejected):
            ids = (event.cl_ord_id, event.orig_cl_ord_id)
            return event.order_id in self._order_ids or self._is_named(event.owner, *ids)
        if isinstance(event, OrderRejected):
            repeats_its_id = bool(event.existing and event.existing.order_id in self._order_ids)
            return repeats_its_id or self._is_named(event.request.owner, event.request.cl_ord_id)
        if isinstance(event, CrossRecorded):
            return (
                not event.reason and (event.time_us, event.owner, event.cross_id) in self._crosses
            )
        if self._is_pinned:
            return False
        if isinstance(event, QuotesAnswered | QuoteSideRemoved | ResponseExpired):
            return self._is_named(event.owner, event.quote_id)
        if isinstance(event, ResponseAnswered):
            return self._is_named(event.request.owner, event.request.quote_id)
        return False

    def _follow(self, report: Report) -> bool:
        order, owner = report.order, report.order.account.comp_id
        if not self._is_pinned and self._is_named(owner, report.cl_ord_id):
            self._order_ids.add(report.order_id)
        is_own = report.order_id in self._order_ids
        if (
            order.kind is Interest.QUOTE
            and not report.fill_exec_id
            and (is_own or self._traded_last)
        ):
            # A trip comes of the last of the maker's quotes to trade in the class.
            note = self._traded_last.add if is_own else self._traded_last.discard
            note((owner, order.book.series.option_class.root))
        if is_own and order.cross_id:
            self._crosses.add((report.time_us, owner, order.cross_id))
        if is_own and order.kind is Interest.ORDER:
            self._live[report.order_id] = report
            if not report.leaves:
                del self._live[report.order_id]
        return is_own

    def _is_new_round(self, event: StatusChanged) -> bool:
        """Whether it starts a round of an imbalance that the order waits through."""
        symbol, at = event.series.symbol, event.imbalance
        on_the_book = (each for each in self._live.values() if not each.awaits_election)
        if not any(each.order.book.series.symbol == symbol for each in on_the_book):
            return False
        before, self._rounds[symbol] = self._rounds.get(symbol), at.round if at else 0
        return at is not None and at.round != before

    def _is_displaced(self, owner: str, reason: Reason | None) -> bool:
        """Whether self-trade prevention removed something for the sake of what is followed."""
        if reason is None or not reason.caused_by:
            return False
        live = {(each.order.account.comp_id, each.cl_ord_id) for each in self._live.values()}
        is_quote = not self._is_pinned and self._is_named(owner, reason.caused_by)
        return is_quote or (owner, reason.caused_by) in live

    def _is_named(self, owner: str, *ids: bytes) -> bool:
        return self._cl_ord_id in ids and self._owner in (None, owner)


def _root_to_reenter(event: Event) -> str:
    """The class in which this quote was refused for want of a re-entry, or nothing."""
    if not isinstance(event, QuotesAnswered) or not event.reason or not event.single:
        return ""
    series = event.single.series
    return series.option_class.root if series and event.reason.code is Code.REENTRY_REQUIRED else ""


def _allocation(event: Event) -> object:
    """Equal for the consecutive fills that come of sharing out one price."""
    if not isinstance(event, Report) or event.trade is None or event.fill_exec_id:
        return id(event)
    trade = event.trade
    if trade.kind is TradeKind.OPENING:
        return trade.series, trade.time_us
    # The side with no share is the one that took liquidity.
    takes_as_buyer = event.order.buy == (event.share is None)
    taker = trade.buy_order_id if takes_as_buyer else trade.sell_order_id
    return taker, trade.series, trade.price, trade.time_us


def _shares(own: Report, fills: list[Event]) -> list[Step]:
    """Who got what at the price, on the side that was shared out."""
    assert own.trade is not None
    side = own.order.buy if own.share is not None else not own.order.buy
    shared = {
        (fill.order_id, share.from_reserve): _got(fill, share)
        for fill in fills
        if isinstance(fill, Report) and (share := fill.share) and fill.order.buy == side
    }
    shown = [text for (_, from_reserve), text in shared.items() if not from_reserve]
    hidden = [text for (_, from_reserve), text in shared.items() if from_reserve]
    time, at, steps = time_of(own.time_us), f"At {format_price(own.trade.price)}", []
    if len(shown) > 1:
        steps.append(Step(time, "allocation", BOOK, f"{at}: {_listed(shown)}."))
    if hidden:
        text = f"{at}, once all that was shown had traded: {_listed(hidden)}."
        steps.append(Step(time, "allocation", RESERVE, text))
    return steps


def _got(fill: Report, share: Share) -> str:
    size = "showing" if fill.instructions.display_quantity and fill.price else "of"
    return (
        f"{interest_name(fill)} {'hiding' if share.from_reserve else size} {share.size} "
        f"got {share.quantity} ({why_share(share)})"
    )


def _listed(parts: list[str]) -> str:
    more = len(parts) - _MAX_SHARES_SHOWN
    return "; ".join(parts[:_MAX_SHARES_SHOWN]) + (f"; and {more} more" if more > 0 else "")


def _aged_out(time_us: int) -> Step:
    text = (
        f"Earlier steps are gone: the venue keeps its last {MAX_EVENTS} events, and at a start"
        " only those since its latest snapshot."
    )
    return Step(time_of(time_us), "aged-out", BOOK, text)
