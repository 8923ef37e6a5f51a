"""The engine's events and orders as the lines and audit rows that the examples expect."""

from datetime import UTC, datetime

from strikeline_engine import events as ev
from strikeline_engine.prices import format_average, format_price
from strikeline_engine.reference.risk_limit import format_percentage
from strikeline_engine.terms import Ending, Execution, Interest, TradeKind
from tests.rules.settings import FIRST_DAY


def describe(events, watched):
    lines = []
    remaining = iter(events)
    for event in remaining:
        if isinstance(event, ev.Trade):
            fills = [next(remaining) for _ in range(1 if event.kind is TradeKind.ROUTED else 2)]
            lines.append(_trade(event, fills))
        elif not isinstance(event, ev.StatusChanged) or event.series.symbol in watched:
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
    raise TypeError(f"no line for {type(e).__name__}")


def price_or_none(price):
    return format_price(price) if price else None


def _instant(time_us):
    second = datetime.fromtimestamp(time_us // 1_000_000, UTC)
    return f"{second:%Y-%m-%dT%H:%M:%S}.{time_us // 1000 % 1000:03d}Z"


def _state(order):
    average = f" at {format_average(order.notional, order.filled)}" if order.filled else ""
    return f"{order.status}, {order.filled} filled{average}, {order.leaves} open"


def running_exposure(exposure):
    wanted = f"{_side(exposure.order.buy)} {exposure.quantity} at {format_price(exposure.price)}"
    return f"{wanted} until {_instant(exposure.timer[0])[11:-1]}"


def _instructions(given):
    until = given.expire_time_us and _instant(given.expire_time_us)[:19]
    words = [
        given.stop_price and f" stop {format_price(given.stop_price)}",
        given.min_quantity and f" minimum {given.min_quantity}",
        given.display_quantity and f" showing {given.display_quantity}",
        given.all_or_none and " all-or-none",
        given.post_only and " post-only",
        until and f" until {until.removeprefix(f'{FIRST_DAY}T')}",
        given.expire_date and f" through {given.expire_date}",
    ]
    return "".join(filter(None, words))


def order_status(order):
    terms = f"{_side(order.buy)} {order.quantity} {order.book.series.symbol}"
    terms += f" at {price_or_none(order.price) or 'market'} {order.time_in_force}"
    terms += _instructions(order.instructions)
    terms += f" for {order.labels.account.decode()}" if order.labels.account else ""
    return f"{order.cl_ord_id.decode()} {terms}: {_state(order)}"


def report(e):
    if isinstance(e, ev.CancelRejected):
        return f"{e.orig_cl_ord_id.decode()} {e.status}"
    return f"{e.cl_ord_id.decode()} {_state(e)}" + (f", {e.liquidity}" if e.liquidity else "")


def record(kind, e):
    """The columns of the audit's row for an event, or None if it has none of this kind."""
    match kind, e:
        case "trades", ev.Trade():
            row = {"match_id": str(e.match_id), "sell_order_id": str(e.sell_order_id)}
        case "qcc", ev.CrossRecorded():
            row = _cross_row(e)
        case "trips", ev.RiskTripped():
            counts = {"percentage": e.percentage, "calls": e.calls, "puts": e.puts}
            row = {name: format_percentage(count) for name, count in counts.items()}
            row |= {"participant": e.owner, "root": e.root}
        case "early-endings", ev.ExposureEnded(ending=Ending.UNRELATED_ORDER):
            row = {"participant": e.ended_by, "order_id": str(e.ended_by_order_id)}
            row |= {"exposure_id": str(e.exposure_id), "after_ms": e.elapsed_us / 1000}
        case _:
            return None
    return row | {"time": _instant(e.time_us)}


def _cross_row(e):
    leg = e.stock_leg
    return {
        "participant": e.owner,
        "origin": e.origin,
        "cross_id": e.cross_id.decode(),
        "series": e.series.symbol,
        "quantity": e.quantity,
        "price": format_price(e.price),
        "national_bid": price_or_none(e.national_bid),
        "national_ask": price_or_none(e.national_ask),
        "stock": leg and leg.symbol,
        "stock_price": leg and leg.price,
        "stock_quantity": leg and leg.quantity,
        "match_id": str(e.match_id) if e.match_id else None,
    }
