"""Who gets what at one price: customers by time, then everyone else pro rata by open size.

Each pro rata share is rounded down, and the residue goes one contract each in time order. All
that is shown goes first, and then the reserves are shared in the same way.
"""

from strikeline_engine.book.level import Level
from strikeline_engine.book.order import Order, by_priority
from strikeline_engine.events import Share


def allocate(level: Level | None, quantity: int, hidden: list[Order] | None = None) -> list[Share]:
    """Splits up to `quantity` over `level` and any `hidden` interest ranked with it.

    Changes nothing. Hidden customer interest is an arrival, so newer than any on the book.
    """
    shares: list[Share] = []
    customer = level.first_customer if level is not None else None
    while customer is not None and quantity:
        quantity = _give(shares, customer, quantity, False)
        customer = customer.behind
    pool = level.pool if level is not None else 0
    if hidden is not None:
        for order in hidden:
            if not order.customer:
                pool += order.leaves
            elif quantity:
                quantity = _give(shares, order, quantity, False)
    shared = min(quantity, pool)
    if shared:
        contenders = _contenders(level, shared, pool) if level is not None else []
        if hidden is not None:
            contenders.extend([order for order in hidden if not order.customer])
            contenders.sort(key=by_priority)
        _split(shares, contenders, shared, pool, False)
    if level is not None and level.reserve and quantity > shared:
        _allocate_reserves(shares, level, quantity - shared)
    return shares


def _allocate_reserves(shares: list[Share], level: Level, quantity: int) -> None:
    """Every order at the level has had a share by now, so visiting them all costs no more."""
    others: list[Order] = []
    for order in level.orders():
        if order.reserve and not order.customer:
            others.append(order)
        elif order.reserve and quantity:
            quantity = _give(shares, order, quantity, True)
    pool = sum([order.reserve for order in others])
    if quantity and pool:
        _split(shares, others, min(quantity, pool), pool, True)


def _give(shares: list[Share], customer: Order, quantity: int, from_reserve: bool) -> int:
    share = min(quantity, _size(customer, from_reserve))
    if share:  # a display may be used up and not yet refilled
        shares.append(Share(customer, share, 0, 0, from_reserve))
    return quantity - share


def _split(
    shares: list[Share], contenders: list[Order], shared: int, pool: int, from_reserve: bool
) -> None:
    residue = shared
    for order in contenders:
        residue -= shared * _size(order, from_reserve) // pool
    for order in contenders:
        share = shared * _size(order, from_reserve) // pool
        if residue:
            share += 1
            residue -= 1
        if share:
            shares.append(Share(order, share, shared, pool, from_reserve))


def _size(order: Order, from_reserve: bool) -> int:
    return order.reserve if from_reserve else order.shown()


def _contenders(level: Level, shared: int, pool: int) -> list[Order]:
    """In time order, every order that could get a contract.

    Those are the first `shared`, for the residue, and any whose size earns a whole contract. A
    deep level has few of those, and its index finds them.
    """
    index = level.by_magnitude
    found: list[Order] = []
    order = level.first_other
    any_whole = shared * level.largest >= pool
    while order is not None and (len(found) < shared or (any_whole and index is None)):
        found.append(order)
        order = order.behind
    if order is not None and index is not None and any_whole:
        large: list[Order] = []
        for magnitude, orders in index.items():
            if shared << magnitude > pool:
                large.extend([other for other in orders if other.priority >= order.priority])
        if large:
            large.sort(key=by_priority)
            found.extend(large)
    return found
