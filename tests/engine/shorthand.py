"""Events as short lines. A trade's line stands for the trade and for its fill reports."""

from strikeline_engine import events as ev
from strikeline_engine.prices import format_price
from strikeline_engine.reference.rulebook import format_percentage
from strikeline_engine.terms import Execution, Interest, TradeKind


def describe(events):
    lines = []
    remaining = iter(events)
    for event in remaining:
        if isinstance(event, ev.Trade):
            fills = [next(remaining) for _ in range(1 if event.kind is TradeKind.ROUTED else 2)]
            lines.append(_trade(event, fills))
        else:
            reason = getattr(event, "reason", None)
            lines.append(_line(event) + (f": {reason.code}" if reason else ""))
    return lines


def _name(report):
    order = report.order
    return report.cl_ord_id.decode() if order.kind is Interest.ORDER else order.account.comp_id


def _trade(trade, fills):
    """The side that took liquidity comes first."""
    assert all(fill.execution is Execution.FILL and fill.trade is trade for fill in fills)
    verb, towards = ("buys", "from") if fills[0].order.buy else ("sells", "to")
    other = trade.away_venue() or _name(fills[1])
    kind = "" if trade.kind is TradeKind.REGULAR else f" ({trade.kind})"
    price = format_price(trade.price)
    return f"{_name(fills[0])} {verb} {trade.quantity} at {price} {towards} {other}{kind}"


def _side(buy):
    return "buy" if buy else "sell"


def _line(e):
    match e:
        case ev.Report(execution=Execution.NEW):
            return f"{_name(e)} accepted"
        case ev.Report(execution=Execution.REPLACED):
            place = ", in place" if e.kept_place else ""
            return f"{_name(e)} replaces {e.orig_cl_ord_id.decode()}, {e.leaves} open{place}"
        case ev.Report() if e.orig_cl_ord_id:
            return f"{e.orig_cl_ord_id.decode()} {e.execution}"
        case ev.Report():
            return f"{_name(e)} {e.execution}"
        case ev.OrderRejected():
            return f"{e.request.cl_ord_id.decode()} rejected"
        case ev.CancelRejected():
            return f"{'replace' if e.replace else 'cancel'} of {e.orig_cl_ord_id.decode()} refused"
        case ev.MassCancelled():
            return f"mass cancel of {e.count}"
        case ev.QuotesAnswered() if e.reason:
            return f"{e.owner} quote refused"
        case ev.QuotesAnswered():
            return f"{e.owner} quoted" + "".join(f", but {r.reason.code}" for r in e.refused)
        case ev.QuotesCancelled():
            return f"{e.request.owner} cancels {e.count} quoted"
        case ev.QuotesPurged():
            return f"{e.owner} loses {e.count} quoted in {e.root}"
        case ev.QuoteSideRemoved():
            side = "bid" if e.buy else "offer"
            return f"{e.owner} {side} of {e.size} at {format_price(e.price)} removed"
        case ev.RiskTripped():
            percentage = format_percentage(e.percentage)
            return f"{e.owner} trips at {percentage}% and loses {e.quotes_removed} quoted"
        case ev.ExposureStarted():
            wanted = f"{_side(e.buy)} {e.quantity} at {format_price(e.price)}"
            return f"exposure {e.exposure_id}: {wanted}"
        case ev.ExposureEnded():
            return f"exposure {e.exposure_id} ends: {e.ending} {e.ended_by}".strip()
        case ev.ResponseAnswered():
            return f"{e.request.owner} response {'refused' if e.reason else 'taken'}"
        case ev.ResponseExpired():
            return f"{e.owner} response to {e.exposure_id} expired"
        case ev.CrossRecorded():
            return "cross recorded"
        case ev.StatusChanged(imbalance=None):
            return e.status.value
        case ev.StatusChanged(imbalance=at):
            return (
                f"round {at.round}: {at.unfilled} to {_side(at.buy)} at {format_price(at.price)}, "
                f"range {format_price(at.low)} to {format_price(at.high)}"
            )
        case ev.Refused():
            return "refused"
    raise TypeError(f"no shorthand for {type(e).__name__}")
