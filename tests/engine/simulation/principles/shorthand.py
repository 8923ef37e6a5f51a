"""Commands and events in a line each, to read a failing seed by."""

from msgspec import Struct
from msgspec.structs import asdict

from strikeline_engine import commands, events
from strikeline_engine.prices import format_price
from strikeline_engine.reasons import Reason
from strikeline_engine.terms import Execution, TimeInForce

_PRICES = {"price", "home_price", "low", "high", "bid", "ask", "stop_price"}
_NOISE = {"time_us", "exec_id", "request", "labels", "deadline_us", "elapsed_us", "acknowledge"}


def venue_line(rulebook):
    classes = [
        f"{root} {each.increments}, primary {each.primary or 'none'}"
        f" up to {each.primary_matches_up_to}"
        for root, each in rulebook.listing.classes.items()
    ]
    start = "open" if rulebook.start_open else "before the open"
    return (
        f"starts {start}; exposure {rulebook.exposure_ms} ms;"
        f" {rulebook.imbalance_rounds} rounds of {rulebook.imbalance_ms} ms; {'; '.join(classes)}"
    )


def line(item):
    """Empty for an event that says nothing that its neighbours do not."""
    match item:
        case commands.NewOrder():
            capacity = f" as {item.capacity}" if item.capacity else ""
            legs = [f"{'+' if e.buy else '-'}{e.ratio} {e.series}" for e in item.legs or ()]
            what = " ".join(legs) or item.series
            return f"{item.owner} {_order(item)}{capacity} {what} #{item.cl_ord_id.decode()}"
        case commands.ReplaceOrder():
            names = f"#{item.orig_cl_ord_id.decode()} by #{item.cl_ord_id.decode()}"
            return f"{item.owner} replaces {names}: {_order(item)}{_how(item)}"
        case commands.CancelOrder():
            return f"{item.owner} cancels #{item.orig_cl_ord_id.decode()}{_how(item)}"
        case commands.Quotes():
            entries = "; ".join(f"{_two_sides(each)} {each.series}" for each in item.entries)
            risk = f" with {line(item.risk)}" if item.risk else ""
            again = " to re-enter" if item.reenter else ""
            return f"{item.owner} quotes {entries}{risk}{again}"
        case commands.Respond():
            return f"{item.owner} responds {_two_sides(item.entry)} to exposure {item.exposure_id}"
        case commands.SetAway():
            quotes = "; ".join(f"{each.venue} {_two_sides(each)}" for each in item.quotes)
            return f"{quotes} {item.series}"
        case events.Trade():
            price = format_price(item.price)
            return f"{item.buyer} buys {item.quantity} at {price} from {item.seller} ({item.kind})"
        case events.Report():
            if item.execution in (Execution.FILL, Execution.NEW):
                return ""
            why = f" {item.reason.code}" if item.reason else ""
            return f"#{item.cl_ord_id.decode()} {item.execution}{why}"
        case events.QuotesAnswered():
            reasons = [item.reason, *(each.reason for each in item.refused)]
            return " ".join(f"refused {reason.code}" for reason in reasons if reason)
    fields = asdict(item).items()
    said = [_field(*each) for each in fields if each[0] not in _NOISE and each[1] not in (None, "")]
    return " ".join([type(item).__name__, *said])


def _field(name, value):
    if isinstance(value, Reason):
        return value.code
    if isinstance(value, Struct):
        return f"({line(value)})"
    if isinstance(value, bytes):
        return f"#{value.decode()}"
    return f"{name}={format_price(value) if name in _PRICES else value}"


def _order(order):
    price = "market" if order.price is None else format_price(order.price)
    words = ["buys" if order.buy else "sells", f"{order.quantity} at {price}"]
    if order.time_in_force not in (None, TimeInForce.DAY):
        words.append(order.time_in_force)
    told = asdict(order.instructions).items()
    words += [name if value is True else _field(name, value) for name, value in told if value]
    words += [f"for {order.labels.account.decode()}"] if order.labels.account else []
    return " ".join(words)


def _how(request):
    stated = {name: getattr(request, name, None) for name in ("order_id", "afresh", "stop")}
    return "".join(f" {n}={v}" for n, v in stated.items() if v or (n, v) == ("stop", False))


def _two_sides(quote):
    sides = (quote.bid, quote.bid_size), (quote.ask, quote.ask_size)
    words = " x ".join(f"{format_price(price)} ({size})" if size else "-" for price, size in sides)
    until_us = getattr(quote, "valid_until_us", 0)
    return f"{words} until {until_us}" if until_us else words
