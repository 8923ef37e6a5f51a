"""Routes to send, change, list and explain any participant's orders and crosses."""

from collections.abc import Iterable
from decimal import Decimal
from hashlib import sha256
from heapq import nlargest
from itertools import islice
from typing import Literal

from msgspec import Struct

from strikeline_config.resolved import SIMULATED_PREFIX
from strikeline_engine.book.order import Order
from strikeline_engine.commands import (
    CancelOrder,
    Command,
    Cross,
    CrossSide,
    MassCancel,
    NewOrder,
    ReplaceOrder,
    StockLeg,
)
from strikeline_engine.events import (
    CancelRejected,
    Event,
    MassCancelled,
    OrderRejected,
    Refused,
    Report,
)
from strikeline_engine.instructions import NO_LABELS, Instructions
from strikeline_engine.reasons import Code, Reason
from strikeline_engine.reference.strategies import is_strategy_id
from strikeline_engine.terms import CancelScope, Capacity, Execution, Interest, Role, TimeInForce
from strikeline_server.http import spread_cash
from strikeline_server.http.backend import Backend
from strikeline_server.http.inputs import (
    Id,
    Input,
    Limit,
    Quantity,
    made_up_id,
    participant_named,
    price_from,
    series_in,
    series_to_trade,
)
from strikeline_server.http.instructions import Optionals, Removable
from strikeline_server.http.quoting import Cancelled
from strikeline_server.http.routing import ApiError, MarketRefusal, Routes, refusal
from strikeline_server.http.strategies import Legs, legs_from, strategy_named
from strikeline_server.reporting.explain import Explanation, explain
from strikeline_server.reporting.order_shapes import OrderView, ReportView
from strikeline_server.reporting.order_views import order_view, report_view
from strikeline_server.reporting.views import Side, price_of, time_of

routes = Routes()
MAX_ID_LENGTH = 128


class OrderInput(Optionals):
    """With no `price` it is a market order. With no `cl_ord_id` the venue makes one up.

    A complex order has `legs` in the place of `series`. Its `price` is the net price of one unit,
    which a buyer pays and a seller receives, so it is negative if the legs make a credit.
    """

    side: Side
    quantity: Quantity
    series: str | None = None
    legs: Legs | None = None
    price: Decimal | None = None
    cl_ord_id: Id | None = None
    time_in_force: TimeInForce = TimeInForce.DAY
    capacity: Capacity | None = None
    iso: bool = False
    do_not_route: bool = False


class ReplaceInput(Optionals):
    """What is left out stays, unless `remove` names it. `quantity` is the total, with fills."""

    quantity: Quantity | None = None
    price: Decimal | None = None
    time_in_force: TimeInForce | None = None
    cl_ord_id: Id | None = None
    remove: tuple[Removable, ...] = ()


class StockLegInput(Input):
    symbol: Id
    quantity: Quantity | None = None
    price: Decimal | None = None


class CrossInput(Input):
    """The sides' ClOrdIDs are `cross_id` and then -B or -S, shortened to fit 128 characters."""

    series: str
    quantity: Quantity
    price: Decimal
    cross_id: Id | None = None
    sell_quantity: Quantity | None = None
    buy_capacity: Capacity | None = None
    sell_capacity: Capacity | None = None
    stock_leg: StockLegInput | None = None


class OrderResult(Struct):
    """The order as it now stands, and the reports that the request caused for it."""

    order: OrderView
    reports: list[ReportView]


class CrossResult(Struct):
    cross_id: str
    buy: OrderView
    sell: OrderView


class OrdersQuery(Input):
    """`symbol` is a series, a root or a strategy's id.

    `simulated=false` leaves out the simulation's orders.
    """

    participant: str | None = None
    symbol: str | None = None
    status: Literal["open", "all"] = "all"
    limit: Limit = 100
    simulated: bool = True


class CancelOrdersQuery(Input):
    """`symbol` is a root, a strategy's id, or a series, which covers no complex order."""

    symbol: str | None = None


@routes.on("GET", "/api/orders")
def list_orders(server: Backend, query: OrdersQuery) -> list[OrderView]:
    """Open orders and recently finished ones, newest first."""
    sequencer = server.sequencer
    symbol = query.symbol or ""
    strategy_id = symbol.upper() if is_strategy_id(symbol.upper()) else ""
    wanted = set(series_in(server, symbol)) if symbol and not strategy_id else None
    hides = not query.simulated and server.resolved.settings.simulation is not None

    def fits(order: Order) -> bool:
        owner = order.account.comp_id
        owned = query.participant in (None, owner)
        owned &= not (hides and owner.startswith(SIMULATED_PREFIX))
        if strategy_id:
            return owned and order.strategy_id() == strategy_id
        legs = order.complex.legs if order.complex else [order.book]
        return owned and (wanted is None or any(leg.series in wanted for leg in legs))

    found: dict[int, Order] = {}
    for account in sequencer.engine.market.accounts.values():
        if query.participant in (None, account.comp_id):
            newest = islice(filter(fits, reversed(account.live.values())), query.limit)
            found |= {order.order_id: order for order in newest}
    if query.status == "all":
        # Orders end in any sequence, but begin in that of their ids.
        begun = 0
        for event in server.history.events.newest_first():
            if (
                isinstance(event, Report)
                and event.order.kind is Interest.ORDER
                and fits(event.order)
            ):
                # A bust restates a finished order in a copy, which only its own report holds.
                found.setdefault(event.order_id, event.order)
                begun += event.execution is Execution.NEW
                if begun == query.limit:
                    break
    views = {
        key: order_view(found[key], sequencer.id_prefix) for key in nlargest(query.limit, found)
    }
    _add_times(views, server.history.events.newest_first())
    return list(views.values())


def _add_times(views: dict[int, OrderView], newest_first: Iterable[Event]) -> None:
    oldest = min(views, default=0)
    for event in newest_first if views else []:
        if isinstance(event, Report) and event.execution is Execution.NEW:
            if event.order_id in views:
                views[event.order_id].time = time_of(event.time_us)
            if event.order_id <= oldest:
                return


@routes.on("DELETE", "/api/orders/{comp_id}")
def cancel_orders(server: Backend, comp_id: str, query: CancelOrdersQuery) -> Cancelled:
    """Cancels this participant's open orders, as its own mass cancel would."""
    owner = _trader(server, comp_id)
    command = MassCancel(owner, _id(server, owner, None))
    if query.symbol and is_strategy_id(query.symbol):
        strategy, command.scope = strategy_named(server, query.symbol), CancelScope.SERIES
        command.root, command.strategy_id = strategy.root, strategy.strategy_id
    elif query.symbol:
        series = series_in(server, query.symbol)[0]
        if query.symbol == series.option_class.root:
            command.root, command.scope = query.symbol, CancelScope.CLASS
        else:
            command.series, command.scope = series, CancelScope.SERIES
    events = server.sequencer.execute(command)
    return Cancelled(sum(event.count for event in events if isinstance(event, MassCancelled)))


@routes.on("POST", "/api/orders/{comp_id}", lambda _server, _path, raw: spread_cash.of_order(raw))
def send_order(server: Backend, comp_id: str, body: OrderInput) -> OrderResult:
    """Sends an order as this participant. Its FIX session, if it has one, gets the reports too."""
    if (body.series is None) == (body.legs is None):
        raise ApiError(400, "INVALID_REQUEST", "in the body: give either series or legs")
    owner, listing = _trader(server, comp_id), server.sequencer.rulebook.listing
    cl_ord_id, series, legs = _id(server, owner, body.cl_ord_id), None, None
    if body.series is None:
        legs, reason = legs_from(server, body.legs or [])
    else:
        series = series_to_trade(server, body.series)
        reason = None if series else listing.unlisted(body.series)
    command = NewOrder(
        owner,
        cl_ord_id,
        series,
        buy=body.side is Side.BUY,
        quantity=body.quantity,
        price=None if body.price is None else price_from(body.price),
        time_in_force=body.time_in_force,
        capacity=body.capacity,
        instructions=body.instructions(Instructions(iso=body.iso, do_not_route=body.do_not_route)),
        labels=body.labels(NO_LABELS),
        reject_reason=reason,
        legs=legs,
    )
    return outcome(server, command, owner, cl_ord_id)


@routes.on("GET", "/api/orders/{comp_id}/{cl_ord_id}")
def explain_order(server: Backend, comp_id: str, cl_ord_id: str) -> Explanation:
    """The order's state, and each step that happened to it with the rule behind it."""
    for raw in _spellings(cl_ord_id):
        if explanation := explain(server.sequencer, server.history, comp_id, raw):
            return explanation
    session = server.gateway.sessions.trading.get(comp_id)
    held = session.held.by_cl_ord_id if session and session.held else {}
    text = f"{comp_id[:64]} has no order {cl_ord_id[:128]}"
    if any(raw in held for raw in _spellings(cl_ord_id)):
        text += f" yet; the request is held until POST /api/sessions/{comp_id}/release"
    else:
        text += ", and no quote of that id that is live or has traded"
    raise refusal(Reason(Code.UNKNOWN_ORDER, text))


def _cash_of_replace(server: Backend, path: dict[str, str], raw: bytes) -> str:
    try:
        return spread_cash.of_replace(raw, order_named(server, path["comp_id"], path["cl_ord_id"]))
    except ApiError:
        return ""


@routes.on("PUT", "/api/orders/{comp_id}/{cl_ord_id}", _cash_of_replace)
def replace_order(server: Backend, comp_id: str, cl_ord_id: str, body: ReplaceInput) -> OrderResult:
    """Replaces an order."""
    order, new_id = order_named(server, comp_id, cl_ord_id), _id(server, comp_id, body.cl_ord_id)
    told, labels = body.without(body.remove, order.instructions, order.labels)
    limit = order.complex.limit if order.complex else order.price or None
    # Only a replace that states the order afresh can take something away from it.
    command = ReplaceOrder(
        owner=comp_id,
        cl_ord_id=new_id,
        orig_cl_ord_id=order.cl_ord_id,
        series=None,
        buy=order.buy,
        quantity=order.quantity if body.quantity is None else body.quantity,
        price=limit if body.price is None else price_from(body.price),
        time_in_force=body.time_in_force or order.time_in_force,
        instructions=body.instructions(told),
        labels=body.labels(labels),
        afresh=True,
        legs=order.complex.legs if order.complex else None,
    )
    return outcome(server, command, comp_id, new_id)


@routes.on("DELETE", "/api/orders/{comp_id}/{cl_ord_id}")
def cancel_order(server: Backend, comp_id: str, cl_ord_id: str) -> OrderResult:
    """Cancels an order, by any ClOrdID that it has had."""
    order, new_id = order_named(server, comp_id, cl_ord_id), _id(server, comp_id, None)
    return outcome(server, CancelOrder(comp_id, new_id, order.cl_ord_id), comp_id, new_id)


@routes.on("POST", "/api/crosses/{comp_id}")
def send_cross(server: Backend, comp_id: str, body: CrossInput) -> CrossResult:
    """Sends a qualified contingent cross as this participant."""
    owner, listing = _trader(server, comp_id), server.sequencer.rulebook.listing
    cross_id, series = _id(server, owner, body.cross_id), series_to_trade(server, body.series)
    sold = body.quantity if body.sell_quantity is None else body.sell_quantity
    stem = _stem_of_sides(cross_id)
    sides = [
        CrossSide(stem + b"-B", True, body.quantity, body.buy_capacity),
        CrossSide(stem + b"-S", False, sold, body.sell_capacity),
    ]
    command = Cross(
        owner=owner,
        cross_id=cross_id,
        series=series,
        price=price_from(body.price),
        sides=sides,
        origin="HTTP",
        stock_leg=_stock_leg(body.stock_leg),
        reject_reason=None if series else listing.unlisted(body.series),
    )
    buy = outcome(server, command, owner, sides[0].cl_ord_id).order
    sell = order_named(server, owner, sides[1].cl_ord_id.decode())
    return CrossResult(cross_id.decode(), buy, order_view(sell, server.sequencer.id_prefix))


def _trader(server: Backend, comp_id: str) -> str:
    listed = server.sequencer.rulebook.participants.get(participant_named(server, comp_id))
    if listed is not None and listed.role not in (Role.ORDER_ENTRY, Role.MARKET_MAKER):
        raise refusal(Reason(Code.NOT_AUTHORIZED, f"the role {listed.role.value} may not trade"))
    return comp_id


def _stem_of_sides(cross_id: bytes) -> bytes:
    """Leaves room for -B or -S. A digest keeps apart long ids that differ only at the end."""
    text, room = cross_id.decode(), MAX_ID_LENGTH - len("-B")
    if len(text) <= room:
        return cross_id
    digest = "~" + sha256(cross_id).hexdigest()[:12]
    return (text[: room - len(digest)] + digest).encode()


def _stock_leg(leg: StockLegInput | None) -> StockLeg | None:
    if leg is None:
        return None
    price = price_from(leg.price)
    if price < 0:
        raise refusal(Reason(Code.INVALID_PRICE, "the stock leg's price is under 0"))
    return StockLeg(leg.symbol, price_of(price) or "", str(leg.quantity or ""))


def _id(server: Backend, owner: str, given: str | None) -> bytes:
    if given is not None:
        return given.encode()
    market = server.sequencer.engine.market
    account = market.accounts.get(owner)

    def is_used(made: bytes) -> bool:
        # A cross makes its sides' ids from this one.
        return bool(account and any(account.has_used(made + end) for end in (b"", b"-B", b"-S")))

    return made_up_id(server, str(market.last_exec_id + 1), is_used)


def _spellings(text: str) -> list[bytes]:
    """An id shown as text came as UTF-8 or as Latin-1."""
    is_latin = not text.isascii() and max(text) <= "\xff"
    return [text.encode(), text.encode("latin-1")] if is_latin else [text.encode()]


def order_named(server: Backend, comp_id: str, cl_ord_id: str) -> Order:
    for raw in _spellings(cl_ord_id):
        if order := server.sequencer.engine.find_order(comp_id, raw):
            return order
    raise refusal(Reason(Code.UNKNOWN_ORDER, f"{comp_id[:64]} has no order {cl_ord_id[:128]}"))


def outcome(server: Backend, command: Command, owner: str, cl_ord_id: bytes) -> OrderResult:
    sequencer = server.sequencer
    events = sequencer.execute(command)
    for event in events:
        if isinstance(event, OrderRejected | CancelRejected | Refused):
            raise refusal(event.reason, MarketRefusal)
    order = sequencer.engine.find_order(owner, cl_ord_id)
    assert order is not None
    reports = [e for e in events if isinstance(e, Report) and e.order_id == order.order_id]
    return OrderResult(
        order_view(order, sequencer.id_prefix),
        [report_view(e, sequencer.id_prefix) for e in reports],
    )
