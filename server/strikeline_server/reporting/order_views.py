"""An order and its reports as JSON shows them."""

from strikeline_engine.book.order import Order
from strikeline_engine.events import Report
from strikeline_engine.events.leg_reports import leg_reports
from strikeline_engine.instructions import NO_INSTRUCTIONS
from strikeline_engine.legs import ComplexFill, ComplexTerms
from strikeline_engine.prices import format_average, format_price
from strikeline_engine.reasons import readable
from strikeline_server.reporting.order_shapes import LegView, OrderView, ReportView
from strikeline_server.reporting.views import price_of, side_of, time_of


def order_view(order: Order, id_prefix: str) -> OrderView:
    view = OrderView(
        participant=order.account.comp_id,
        cl_ord_id=readable(order.cl_ord_id),
        order_id=f"{id_prefix}{order.order_id}",
        series=order.strategy_id() or order.book.series.symbol,
        side=side_of(order.buy),
        status=order.status,
        price=_limit(order),
        quantity=order.quantity,
        filled=order.filled,
        leaves=order.leaves,
        average_price=format_average(order.notional, order.filled) if order.filled else None,
        time_in_force=order.time_in_force,
        capacity=order.capacity,
        exposed=order.exposure is not None,
        legs=_legs(order.complex, order.filled, None, id_prefix) if order.complex else None,
    )
    _add_optionals(view, order)
    return view


def report_view(report: Report, id_prefix: str, shape: type[ReportView] = ReportView) -> ReportView:
    order, trade, step = report.order, report.trade, report.complex_fill
    series, match_id, price, quantity = order.book.series, 0, 0, 0
    if trade is not None:
        match_id, price, quantity = trade.match_id, trade.price, trade.quantity
    elif step is not None:
        match_id, price, quantity = min(step.match_ids), step.price, step.quantity
    view = shape(
        time=time_of(report.time_us),
        participant=order.account.comp_id,
        exec_id=f"{id_prefix}{report.exec_id}",
        execution=report.execution,
        interest=order.kind,
        order_id=f"{id_prefix}{report.order_id}",
        cl_ord_id=readable(report.cl_ord_id),
        root=series.option_class.root,
        series=order.strategy_id() or series.symbol,
        side=side_of(order.buy),
        status=report.status,
        price=_limit(report),
        quantity=report.quantity,
        filled=report.filled,
        leaves=report.leaves,
        last_price=format_price(price) if match_id else None,
        last_quantity=quantity if match_id else None,
        match_id=f"{id_prefix}{match_id}" if match_id else None,
        liquidity=report.liquidity,
        venue=(trade.away_venue() or None) if trade else None,
        reason=report.reason.text() if report.reason else None,
        fill_exec_id=f"{id_prefix}{report.fill_exec_id}" if report.fill_exec_id else None,
        legs=_legs(report.complex, report.filled, step, id_prefix) if report.complex else None,
    )
    _add_optionals(view, report)
    return view


def _limit(of: Order | Report) -> str | None:
    if of.complex is None:
        return format_price(of.price) if of.price else None
    return None if of.complex.limit is None else format_price(of.complex.limit)


def _legs(
    terms: ComplexTerms, filled: int, step: ComplexFill | None, id_prefix: str
) -> list[LegView]:
    return [
        LegView(
            series=leg.series.symbol,
            side=side_of(leg.buy),
            ratio=leg.leg.ratio,
            filled=leg.contracts(filled),
            average_price=format_average(leg.notional, leg.contracts(filled)) if filled else None,
            position_effect=leg.leg.position_effect,
            last_price=format_price(leg.price_in(step)) if step else None,
            last_quantity=leg.contracts(step.quantity) if step else None,
            match_id=f"{id_prefix}{leg.match_id_in(step)}" if step else None,
        )
        for leg in leg_reports(terms, buys_whole=True)
    ]


def _add_optionals(view: OrderView | ReportView, of: Order | Report) -> None:
    told, labels = of.instructions, of.labels
    if told is not NO_INSTRUCTIONS:
        view.stop_price = price_of(told.stop_price)
        view.awaits_election = of.awaits_election and of.leaves > 0
        view.min_quantity = told.min_quantity or None
        view.all_or_none = told.all_or_none
        view.display_quantity = told.display_quantity or None
        view.post_only = told.post_only
        view.expire_time = time_of(told.expire_time_us) if told.expire_time_us else None
        view.expire_date = told.expire_date
    if labels.account or labels.position_effect:
        view.account = readable(labels.account) or None
        view.position_effect = labels.position_effect
