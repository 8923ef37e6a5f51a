"""What the auditor expects of a new order, a cancel, a replace and a mass cancel."""

from msgspec.structs import asdict, replace

from strikeline_engine import commands
from strikeline_engine.instructions import Instructions
from strikeline_engine.reasons import Code
from strikeline_engine.terms import Capacity, Ending, SeriesStatus, TimeInForce
from tests.engine.simulation import terms, trading
from tests.engine.simulation.picture import Interest
from tests.engine.simulation.trading import IMMEDIATE

_EXPIRY = ("expire_time_us", "expire_date")
_CHANGEABLE_LABELS = [
    "account", "position_effect", "secondary_id", "parties", "sender_sub_id", "on_behalf_of",
]  # fmt: skip


def reused(picture, owner, name):
    return Code.DUPLICATE_CLORDID if name in picture.orders[owner] else None


def accept(picture, owner, series, price, asked, **conditions):
    name = asked.cl_ord_id
    order = Interest("order", owner, name, series, asked.buy, price, asked.quantity, **conditions)
    order.first_name, order.arrival, order.labels = name, picture.next_arrival(), asked.labels
    order.capacity = asked.capacity or terms.participant(picture, owner).capacity
    picture.orders[owner][name] = order
    picture.expect("accepted", owner, name, *order.terms())
    return order


def reject(picture, owner, name, code):
    first = picture.orders[owner].get(name)
    picture.expect("rejected", owner, name, code, first and first.state())


def new_order(picture, command):
    owner, told = command.owner, command.instructions
    conditions = {
        "time_in_force": _time_in_force(command.time_in_force, told),
        "told": told,
        "waits": bool(told.stop_price),
    }
    code = reused(picture, owner, command.cl_ord_id)
    if command.series is None:
        code = code or Code.UNKNOWN_SERIES
    if code := code or _bad_order(picture, command.series.index, command, **conditions):
        reject(picture, owner, command.cl_ord_id, code)
    else:
        order = accept(picture, owner, command.series.index, command.price, command, **conditions)
        trading.enter_order(picture, order)


def cancel_order(picture, command):
    if order := _target(picture, command):
        _rename(picture, order, command.cl_ord_id)
        trading.withdraw(picture, order, None)


def replace_order(picture, command):
    if not (order := _target(picture, command)):
        return
    told = _told_after(order, command)
    kept = TimeInForce.DAY if command.afresh else order.time_in_force
    time_in_force = _time_in_force(command.time_in_force or kept, told)
    waits = bool(told.stop_price) and (order.waits or told.stop_price != order.told.stop_price)
    code = _bad_change(order, command, told) or _bad_order(
        picture, order.series, command, time_in_force=time_in_force, told=told, waits=waits
    )
    if code:
        _refuse(picture, command, order, code)
        return
    left, shown = command.quantity - order.filled, order.shown
    keeps_place = command.price == order.limit and 0 < left < order.open
    keeps_place &= left <= shown or 0 < told.display_quantity <= order.told.display_quantity
    if waits:
        keeps_place &= told.stop_price == order.told.stop_price
    else:
        keeps_place &= order in picture.books[order.series].resting
        keeps_place &= time_in_force not in IMMEDIATE
    if keeps_place:
        picture.changed.add(order.series)
    else:
        trading.stop_exposure(picture, order, Ending.REPLACED)
        picture.remove_from_book(order)
        order.was_exposed, order.arrival = False, picture.next_arrival()
    _rename(picture, order, command.cl_ord_id)
    order.size, order.limit = order.filled + max(left, 0), command.price
    order.time_in_force, order.told, order.waits = time_in_force, told, waits and left > 0
    order.labels = _labels_after(order, command)
    picture.expect("replaced", order.owner, order.name, order.open, keeps_place, *order.terms())
    if keeps_place and not waits:
        order.hidden = max(order.beyond_display(), left - shown)
    elif order.open and not keeps_place:
        trading.enter_order(picture, order)


def mass_cancel(picture, command):
    orders = [
        order
        for order in picture.open_orders(command.owner)
        if _is_named(picture, order, command) and command.account in (b"", order.labels.account)
    ]
    picture.expect("mass cancelled", command.owner, len(orders))
    for order in orders:
        trading.withdraw(picture, order, Code.MASS_CANCEL)


def _time_in_force(asked, told):
    asked = TimeInForce.IOC if told.iso and asked not in IMMEDIATE else asked
    return TimeInForce.FOK if told.all_or_none and asked is TimeInForce.IOC else asked


def _bad_order(picture, series, command, *, time_in_force, told, waits):
    book = picture.books[series]
    code = (
        terms.bad_size(command.quantity)
        or terms.bad_price(picture, series, command.price)
        or _bad_numbers(picture, series, command, told)
        or _bad_mixture(time_in_force, told)
        or _bad_expiry(picture, series, time_in_force, told)
        or terms.closed(book)
    )
    if code:
        return code
    if book.status is not SeriesStatus.OPEN:
        needs_market = told.post_only or (time_in_force in IMMEDIATE and not waits)
        return Code.SERIES_NOT_OPEN if needs_market else None
    if time_in_force is TimeInForce.OPENING:
        return Code.SERIES_ALREADY_OPEN
    return None if waits else terms.far_through(picture, book, command.buy, command.price)


def _bad_numbers(picture, series, command, told):
    if command.price is None and (told.iso or told.post_only):
        return Code.INVALID_PRICE
    return (
        terms.bad_price(picture, series, told.stop_price or None)
        or terms.bad_size(told.min_quantity or 1)
        or terms.bad_size(told.display_quantity or 1)
        or (Code.INVALID_QUANTITY if told.min_quantity > command.quantity else None)
    )


def _bad_mixture(time_in_force, told):
    immediate, at_opening = time_in_force in IMMEDIATE, time_in_force is TimeInForce.OPENING
    clashes = [
        (told.all_or_none or told.min_quantity > 1) and not immediate,
        told.post_only and (immediate or at_opening),
        told.stop_price and (told.iso or at_opening),
    ]
    return Code.UNSUPPORTED if any(clashes) else None


def _bad_expiry(picture, series, time_in_force, told):
    day, closed_days = told.expire_date, picture.closed_days[picture.option_class(series).root]
    if time_in_force is TimeInForce.GTD and not (told.expire_time_us or day):
        return Code.INVALID_EXPIRY
    if day and (day < picture.today() or any(day <= closed for closed in closed_days)):
        return Code.INVALID_EXPIRY
    return terms.past(picture, told.expire_time_us)


def _bad_change(order, command, told):
    also_itself = Capacity.FIRM if order.capacity is Capacity.MARKET_MAKER else None
    if command.capacity not in (None, order.capacity, also_itself):
        return Code.ORDER_MISMATCH
    return Code.INVALID_PRICE if command.stop and not told.stop_price else None


def _told_after(order, command):
    stated = {name: value for name, value in asdict(command.instructions).items() if value}
    kept = {} if command.afresh else asdict(order.told) | {"iso": False}
    if any(name in stated for name in _EXPIRY):
        kept = {name: value for name, value in kept.items() if name not in _EXPIRY}
    told = Instructions(**kept | stated)
    return replace(told, stop_price=0) if command.stop is False else told


def _labels_after(order, command):
    stated = {name: getattr(command.labels, name) for name in _CHANGEABLE_LABELS}
    return replace(order.labels, **{n: v for n, v in stated.items() if v or command.afresh})


def _is_named(picture, order, command):
    return (
        command.series in (None, picture.listed(order.series))
        and command.root in ("", picture.option_class(order.series).root)
        and command.buy in (None, order.buy)
    )


def _target(picture, command):
    """The order that it may change. With None, the refusal is expected."""
    owner, named = command.owner, command.orig_cl_ord_id
    by_name = picture.orders[owner].get(named)
    order = by_name or picture.numbered.get((owner, command.order_id))
    chained = None if order else picture.refused.get((owner, named))
    order = order or chained
    if order and not order.open:
        code = Code.TOO_LATE
    elif not order or chained or (by_name and order.name != named):
        code = Code.UNKNOWN_ORDER
    else:
        code = reused(picture, owner, command.cl_ord_id)
        code = code or (None if _is_named(picture, order, command) else Code.ORDER_MISMATCH)
    if code:
        _refuse(picture, command, order, code, chained=bool(chained))
    return None if code else order


def _refuse(picture, command, order, code, chained=False):
    named = command.orig_cl_ord_id
    if order and (chained or not named):
        named = order.name
    if order and isinstance(command, commands.ReplaceOrder):
        picture.refused[command.owner, command.cl_ord_id] = order
    state = order and (order.status(), order.labels)
    picture.expect("cancel rejected", command.owner, command.cl_ord_id, named, code, state)


def _rename(picture, order, name):
    order.name = name
    picture.orders[order.owner][name] = order
