"""Events in plain words, each with the rule behind it. `explain` and `replay` both speak this."""

from collections.abc import Sequence
from typing import assert_never

from msgspec import Struct

from strikeline_engine.events import (
    CancelRejected,
    CrossRecorded,
    Event,
    ExposureEnded,
    ExposureStarted,
    MassCancelled,
    OrderRejected,
    QuotesAnswered,
    QuotesCancelled,
    QuoteSideRemoved,
    QuotesPurged,
    Refused,
    Report,
    ResponseAnswered,
    ResponseExpired,
    RiskTripped,
    SeriesListed,
    Share,
    StatusChanged,
    Trade,
    TradeAmended,
)
from strikeline_engine.prices import format_price
from strikeline_engine.reasons import Code, Reason, readable
from strikeline_engine.reference.rulebook import MIN_QCC_CONTRACTS
from strikeline_engine.terms import Execution, Interest, TradeKind
from strikeline_server.reporting import complex_text, exposure_text, instruction_text, operator_text
from strikeline_server.reporting.complex_text import COMPLEX
from strikeline_server.reporting.instruction_text import (
    GOOD_TILL,
    MINIMUM,
    POST_ONLY,
    RESERVE,
    STOP,
)
from strikeline_server.reporting.views import counted, time_of

BOOK = "The book"
QUOTES = "Quote decrement (Phlx Rule 1082)"
RISK = "Risk monitor (Phlx Rule 1093)"
AWAY = "Away markets"
EXPOSURE = "Exposure (ISE Rule 803)"
QCC = "Qualified contingent cross (Phlx Rule 1080(o))"
OPENING = "Opening (Phlx Rule 1017(l))"
PRICE_PROTECTION = "Price protection"
SELF_TRADE = "Self-trade prevention"

_RULE_OF_TRADE = {
    TradeKind.REGULAR: BOOK,
    TradeKind.OPENING: OPENING,
    TradeKind.EXPOSURE: EXPOSURE,
    TradeKind.PRIMARY: EXPOSURE,
    TradeKind.QCC: QCC,
    TradeKind.ROUTED: AWAY,
    TradeKind.COMPLEX: COMPLEX,
}
_RULE_OF_CODE = {
    Code.LOCKS_AWAY: AWAY,
    Code.CROSSES_AWAY: AWAY,
    Code.DO_NOT_ROUTE: EXPOSURE,
    Code.OPENING_LEFTOVER: OPENING,
    Code.PRICED_THROUGH_OPENING: OPENING,
    Code.SERIES_NOT_OPEN: OPENING,
    Code.SERIES_ALREADY_OPEN: OPENING,
    Code.RISK_MONITOR: RISK,
    Code.INVALID_RISK_SETTING: RISK,
    Code.REENTRY_REQUIRED: RISK,
    Code.PRICE_PROTECTION: PRICE_PROTECTION,
    Code.SELF_TRADE: SELF_TRADE,
    Code.SERIES_EXPIRED: BOOK,
    Code.QUOTE_CANCEL: QUOTES,
    Code.INVALID_EXPIRY: GOOD_TILL,
    Code.ORDER_EXPIRED: GOOD_TILL,
    Code.QUOTE_EXPIRED: GOOD_TILL,
    Code.MINIMUM_UNFILLED: MINIMUM,
    Code.POST_ONLY: POST_ONLY,
    Code.INVALID_STRATEGY: COMPLEX,
    Code.CANCELLED_BY_VENUE: operator_text.OPERATOR,
    Code.RESET: operator_text.OPERATOR,
}
_HOW = {
    TradeKind.REGULAR: "",
    TradeKind.OPENING: " in the opening, where all trades print at one price",
    TradeKind.EXPOSURE: " at the end of an exposure",
    TradeKind.PRIMARY: ", as the primary market maker matched the away price",
    TradeKind.QCC: " in a QCC",
    TradeKind.COMPLEX: ", as a leg of a complex order",
    TradeKind.ROUTED: ", routed to that away venue because it had the best price",
}
_ROUTED_IMBALANCE = (
    ", routed to the away best price because the opening's last round still left it unfilled"
)
_LEFT_TO_EXPOSE = "What the opening left of the order is handled as if it had just arrived."
_KINDS = {
    Interest.ORDER: "order",
    Interest.QUOTE: "quote",
    Interest.RESPONSE: "response",
    Interest.PRIMARY: "match",
}
QuoteEvent = (
    QuotesAnswered
    | QuotesCancelled
    | QuotesPurged
    | QuoteSideRemoved
    | ResponseAnswered
    | ResponseExpired
)


class Step(Struct):
    time: str
    event: str
    rule: str
    text: str


def narrate(event: Event, prefix: str, among: Sequence[Event] = ()) -> Step:
    """`among` are the events around it."""
    return Step(time_of(event.time_us), *_tell(event, prefix, among))


def interest_name(report: Report) -> str:
    return f"{report.order.account.comp_id}'s {_KINDS[report.order.kind]}"


def why_share(share: Share) -> str:
    if not share.pool:
        return "customers go first, in time order"
    if share.shared == share.pool:
        return "there was enough to fill everyone at the price"
    if share.size == share.pool:
        return (
            f"no other non-customer {'had a reserve' if share.from_reserve else 'was'} at the price"
        )
    whole = share.shared * share.size // share.pool
    verb = "rounds down to" if share.shared * share.size % share.pool else "is"
    text = f"pro rata, {share.shared} x {share.size}/{share.pool} {verb} {whole}"
    return text + (", plus 1 of the residue, by time" if share.quantity > whole else "")


def _tell(event: Event, prefix: str, among: Sequence[Event]) -> tuple[str, str, str]:
    """The event's name, its rule, and a sentence."""
    if isinstance(event, Report):
        return _report(event, prefix)
    if isinstance(event, Trade):
        terms = f"{event.quantity} {event.series.symbol} at {format_price(event.price)}"
        text = f"{event.buyer} bought {terms} from {event.seller} ({event.kind.value})."
        return "trade", _RULE_OF_TRADE[event.kind], text
    if isinstance(event, OrderRejected):
        rule = QCC if event.cross_id else _rule(event.reason, BOOK)
        return "rejected", rule, _rejected(event, prefix)
    if isinstance(event, CancelRejected):
        request = f"{'replace' if event.replace else 'cancel'} {readable(event.orig_cl_ord_id)}"
        text = f"A request to {request} was refused. {event.reason.text()}."
        return "request-rejected", _rule(event.reason, BOOK), text
    if isinstance(event, MassCancelled):
        found = f"found {counted(event.count, 'order')}"
        if event.request.account:
            found += f" of the account {readable(event.request.account)}"
        return "mass-cancel", BOOK, _outcome("A mass cancel", event.reason, found)
    if isinstance(event, ExposureStarted):
        first = f"{_LEFT_TO_EXPOSE} " if event.left_by_opening else ""
        return "exposed", EXPOSURE, first + exposure_text.exposed(event, prefix)
    if isinstance(event, ExposureEnded):
        return "exposure-ended", EXPOSURE, exposure_text.ended(event, prefix, among)
    if isinstance(event, CrossRecorded):
        return "qcc", QCC, _cross(event)
    if isinstance(event, RiskTripped):
        waits = " The maker must ask to re-enter before it quotes there again."
        return "risk-trip", RISK, f"{event.reason.text()}.{waits * event.limit.reentry}"
    if isinstance(event, StatusChanged):
        return "status", BOOK if event.expired else OPENING, _status(event)
    if isinstance(event, Refused):
        return (
            "rejected",
            _rule(event.reason, AWAY),
            f"A setting was refused. {event.reason.text()}.",
        )
    if isinstance(event, TradeAmended | SeriesListed):
        return operator_text.tell(event, prefix)
    return _about_quotes(event, prefix)


def _about_quotes(event: QuoteEvent, prefix: str) -> tuple[str, str, str]:
    if isinstance(event, QuotesAnswered):
        name, entry = f"Quote {readable(event.quote_id)}", event.single
        accepted = counted(event.accepted, "entry", "entries")
        taken = f"had {accepted} accepted and {len(event.refused)} refused"
        if entry is not None:
            taken = f"is {two_sided(entry.bid, entry.bid_size, entry.ask, entry.ask_size)}"
            if entry.valid_until_us:
                taken += f", {instruction_text.good_until(entry.valid_until_us)}"
        rule = _rule(event.reason, QUOTES)
        return "quote", rule, _outcome(name, event.reason, taken)
    if isinstance(event, QuotesCancelled):
        text = _outcome("A quote cancel", event.reason, f"removed {counted(event.count, 'quote')}")
        return "quotes-cancelled", QUOTES, text
    if isinstance(event, QuotesPurged):
        quotes = f"{counted(event.count, 'quote')} in {event.root}"
        text = f"{quotes} {'was' if event.count == 1 else 'were'} removed. {event.reason.text()}."
        return "quotes-removed", QUOTES, text
    if isinstance(event, QuoteSideRemoved):
        text = (
            f"The {'bid' if event.buy else 'offer'} of quote {readable(event.quote_id)}, "
            f"{event.size} at {format_price(event.price)}, was removed. {event.reason.text()}."
        )
        return "side-removed", _rule(event.reason, AWAY), text
    if isinstance(event, ResponseAnswered):
        entry = event.request.entry
        name = f"A response to exposure {prefix}{event.request.exposure_id}"
        taken = f"is {two_sided(entry.bid, entry.bid_size, entry.ask, entry.ask_size)}"
        return "response", EXPOSURE, _outcome(name, event.reason, taken)
    if isinstance(event, ResponseExpired):
        name = f"Response {readable(event.quote_id)} to exposure {prefix}{event.exposure_id}"
        text = f"{name} expired. {event.reason.text()}."
        if event.reason.code is Code.QUOTE_CANCEL:
            text = f"{name} went with its maker's quotes. {event.reason.text()}."
        return "response-expired", _rule(event.reason, EXPOSURE), text
    assert_never(event)


def two_sided(bid: int, bid_size: int, ask: int, ask_size: int) -> str:
    sides = [(bid, bid_size), (ask, ask_size)]
    return " x ".join(
        f"{format_price(price)} ({size})" if price and size else "none" for price, size in sides
    )


def _rejected(event: OrderRejected, prefix: str) -> str:
    text = f"Order {readable(event.request.cl_ord_id)} was refused. {event.reason.text()}."
    if first := event.existing:
        text += (
            f" The first order with that id, {prefix}{first.order_id}, stays as it was: "
            f"{first.filled} of {first.quantity} filled, and {first.leaves} left."
        )
    return text


def _report(report: Report, prefix: str) -> tuple[str, str, str]:
    order, trade, name = report.order, report.trade, readable(report.cl_ord_id)
    if report.fill_exec_id:
        return operator_text.restated(report)
    if report.complex is not None and report.complex_fill is not None:
        return "filled", COMPLEX, complex_text.filled(report, report.complex, report.complex_fill)
    if trade is not None and trade.in_opening:
        return "routed", OPENING, _fill(report, _ROUTED_IMBALANCE)
    if trade is not None:
        event = "routed" if trade.kind is TradeKind.ROUTED else "filled"
        if report.share is not None and report.share.from_reserve:
            return event, RESERVE, _fill(report, f", out of its reserve{_HOW[trade.kind]}")
        return event, _RULE_OF_TRADE[trade.kind], _fill(report, _HOW[trade.kind])
    if report.execution is Execution.ELECTED:
        return "elected", STOP, instruction_text.elected(report)
    limit = format_price(report.price) if report.price else "market"
    terms = (
        f"{'buy' if order.buy else 'sell'} {report.quantity} {order.book.series.symbol} at {limit}"
    )
    usual = QCC if order.cross_id else BOOK
    if report.complex is not None:
        terms, usual = complex_text.asked(report, report.complex), COMPLEX
    if report.execution is Execution.NEW:
        marks = [report.time_in_force.value, order.capacity.value]
        marks += ["ISO"] * report.instructions.iso
        marks += ["do not route"] * report.instructions.do_not_route
        marks += instruction_text.marks(report)
        text = (
            f"Order {name} was accepted as {prefix}{report.order_id}: {terms} ({', '.join(marks)})."
        )
        if report.awaits_election:
            waiting = instruction_text.waiting(order.buy, report.instructions)
            return "accepted", STOP, f"{text} {waiting}"
        return "accepted", usual, text
    if report.execution is Execution.REPLACED:
        if marks := instruction_text.marks(report):
            terms += f" ({', '.join(marks)})"
        place = instruction_text.place(report)
        if not report.leaves:
            traded = counted(report.filled, "unit" if report.complex else "contract")
            place = f"It ends, since {traded} had traded already."
        text = f"Order {readable(report.orig_cl_ord_id)} was replaced by {name}: {terms}. {place}"
        return "replaced", STOP if report.awaits_election else usual, text
    ended = "expired" if report.execution is Execution.EXPIRED else "was cancelled"
    who, why = ("", f" {report.reason.text()}.") if report.reason else (" by its owner", "")
    text = (
        f"Order {readable(report.orig_cl_ord_id or report.cl_ord_id)} {ended}{who} "
        f"with {report.filled} of {report.quantity} filled.{why}"
    )
    # All-or-none is traded as an FOK, and so has its code.
    is_unfilled = report.reason is not None and report.reason.code is Code.FOK_UNFILLED
    rule = MINIMUM if is_unfilled and report.instructions.all_or_none else usual
    return report.status.value, _rule(report.reason, rule), text


def _fill(report: Report, how: str) -> str:
    order, trade, share = report.order, report.trade, report.share
    assert trade is not None
    contra = trade.seller if order.buy else trade.buyer
    verb, preposition = ("bought", "from") if order.buy else ("sold", "to")
    text = (
        f"{_KINDS[order.kind].capitalize()} {readable(report.cl_ord_id)} {verb} {trade.quantity} "
        f"at {format_price(trade.price)} {preposition} {contra}{how}; {report.leaves} left."
    )
    # Alone at its price, an order has no share to account for.
    if share is not None and share.size != share.pool:
        text += f" Its share was {share.quantity}: {why_share(share)}."
    return text


def _cross(event: CrossRecorded) -> str:
    prices = (event.national_bid, event.national_ask)
    nbbo = " x ".join(format_price(price) if price else "none" for price in prices)
    name = f"QCC {readable(event.cross_id)} from {event.origin}, with the NBBO at {nbbo},"
    traded = (
        f"traded whole: it has at least {MIN_QCC_CONTRACTS} contracts, "
        f"{format_price(event.price)} is at or inside the NBBO, "
        "and no customer order is at that price"
    )
    return _outcome(name, event.reason, traded)


def _status(event: StatusChanged) -> str:
    at = event.imbalance
    if event.expired:
        return f"{event.series.symbol} has expired, so its status is {event.status.value}."
    if at is None:
        return f"The status of {event.series.symbol} is {event.status.value}."
    return (
        f"{event.series.symbol} has a {'buy' if at.buy else 'sell'} imbalance of {at.unfilled} at "
        f"{format_price(at.price)} in round {at.round}; the opening quote range is "
        f"{format_price(at.low)} to {format_price(at.high)}."
    )


def _outcome(subject: str, reason: Reason | None, otherwise: str) -> str:
    return f"{subject} was refused. {reason.text()}." if reason else f"{subject} {otherwise}."


def _rule(reason: Reason | None, default: str) -> str:
    return _RULE_OF_CODE.get(reason.code, default) if reason else default
