"""The engine's events, restated as the plain tuples that the auditor predicts."""

from strikeline_engine import events as ev
from strikeline_engine.instructions import NO_LABELS
from strikeline_engine.terms import Execution, Interest


def facts_of(events):
    facts = [
        (event.time_us, *_fact(event, events[at + 1 : at + 3])) for at, event in enumerate(events)
    ]
    return [fact for fact in facts if fact[1] != "fill"]


def _code(event):
    return event.reason and event.reason.code


def _name(trade, fills, buy):
    """The ClOrdID or QuoteID on one side, and its labels. Away venues and the primary give none."""
    for fill in fills:
        if isinstance(fill, ev.Report) and fill.trade is trade and fill.order.buy == buy:
            return b"" if fill.order.kind is Interest.PRIMARY else fill.cl_ord_id, fill.labels
    return b"", NO_LABELS


def _report(report):
    who = (report.order.account.comp_id, report.cl_ord_id)
    terms = (report.time_in_force, report.instructions, report.labels, report.awaits_election)
    match report.execution:
        case Execution.NEW:
            return "accepted", *who, *terms
        case Execution.REPLACED:
            return "replaced", *who, report.leaves, report.kept_place, *terms
    return report.execution.value, *who, _code(report), report.labels


def _existing(order):
    if order is None:
        return None
    sizes = order.quantity, order.filled, order.leaves
    return order.series.index, order.buy, order.price, order.status, *sizes, order.labels


def _imbalance(at):
    return at and (at.price, at.buy_volume, at.sell_volume, at.unfilled, at.low, at.high, at.round)


def _fact(e, following):
    match e:
        case ev.Report():
            return _report(e)
        case ev.Trade():
            return (
                "trade", e.series.index, e.kind, e.quantity, e.price,
                e.buyer, *_name(e, following, True), e.seller, *_name(e, following, False),
            )  # fmt: skip
        case ev.OrderRejected():
            return "rejected", e.request.owner, e.request.cl_ord_id, _code(e), _existing(e.existing)
        case ev.CancelRejected():
            state = e.status and (e.status, e.labels)
            return "cancel rejected", e.owner, e.cl_ord_id, e.orig_cl_ord_id, _code(e), state
        case ev.MassCancelled():
            return "mass cancelled", e.request.owner, e.count
        case ev.QuotesAnswered():
            return "quotes answered", e.owner, e.accepted, tuple(map(_code, e.refused)), _code(e)
        case ev.QuotesCancelled():
            return "quotes cancelled", e.request.owner, e.count
        case ev.QuotesPurged():
            return "purged", e.owner, e.root, e.count, _code(e)
        case ev.QuoteSideRemoved():
            return "side removed", e.owner, e.series.index, e.buy, e.size, _code(e), e.labels
        case ev.RiskTripped():
            return "tripped", e.owner, e.root, e.calls, e.puts, e.quotes_removed
        case ev.ExposureStarted():
            return "exposed", e.exposure_id, e.owner, e.buy, e.quantity, e.price, e.deadline_us
        case ev.ExposureEnded():
            return "exposure ended", e.exposure_id, e.ending, e.ended_by or None
        case ev.ResponseAnswered():
            return "response answered", e.request.owner, _code(e)
        case ev.ResponseExpired():
            return "response expired", e.owner, e.exposure_id, _code(e), e.labels
        case ev.CrossRecorded():
            return "cross recorded", e.owner, e.national_bid, e.national_ask, _code(e)
        case ev.StatusChanged():
            return "status", e.series.index, e.status, _imbalance(e.imbalance)
        case ev.Refused():
            return "refused", _code(e)
    raise TypeError(f"the auditor does not know {type(e).__name__}")
