"""Routes to see and set any market maker's risk monitor."""

from decimal import ROUND_DOWN, Decimal
from fractions import Fraction

from msgspec import Struct

from strikeline_config.settings import Window
from strikeline_engine.commands import Reenter, RiskChange, SetRisk
from strikeline_engine.orders.accounts import Maker
from strikeline_engine.reasons import Code, Reason
from strikeline_engine.reference.risk_limit import MAX_WINDOW_MS, RiskLimit, format_percentage
from strikeline_server.http.backend import Backend
from strikeline_server.http.inputs import (
    Input,
    Quantity,
    check_accepted,
    class_named,
    participant_named,
)
from strikeline_server.http.routing import Routes, refusal

routes = Routes()


class RiskInput(Input):
    """`volume`, `delta` and `vega` are limits in contracts, and 0 turns one off.

    A limit or `reentry` that is left out stays as it is.
    """

    percentage: Decimal | None = None
    window_ms: Quantity = MAX_WINDOW_MS
    window: Window = Window.FIXED
    volume: Quantity | None = None
    delta: Quantity | None = None
    vega: Quantity | None = None
    reentry: bool | None = None


class RiskView(Struct):
    """`count` is the issue percentage now, and `percentage` the limit, or null when it is off.

    `volume`, `delta` and `vega` are limits too, each with its count beside it.
    """

    participant: str
    root: str
    count: str
    percentage: str | None
    window_ms: int | None
    window: Window | None
    quotes: int
    volume: int | None
    volume_count: int
    delta: int | None
    delta_count: int
    vega: int | None
    vega_count: int
    reentry: bool
    awaits_reentry: bool


@routes.on("GET", "/api/risk")
def list_risk(server: Backend) -> list[RiskView]:
    """Each maker's count against its limit, in the classes that it has quoted or set."""
    accounts = server.sequencer.engine.market.accounts.values()
    return [_risk_view(server, maker) for account in accounts for maker in account.makers.values()]


@routes.on("PUT", "/api/risk/{comp_id}/{root}")
def set_risk(server: Backend, comp_id: str, root: str, body: RiskInput) -> RiskView:
    """Sets this maker's risk monitor in a class."""
    change = RiskChange(
        percentage=_percentage(body.percentage),
        window_ms=body.window_ms,
        rolling=body.window is Window.ROLLING,
        volume=body.volume,
        delta=body.delta,
        vega=body.vega,
        reentry=body.reentry,
    )
    return _outcome(server, SetRisk(comp_id, root, change))


@routes.on("DELETE", "/api/risk/{comp_id}/{root}")
def clear_risk(server: Backend, comp_id: str, root: str) -> RiskView:
    """Turns this maker's risk monitor off in a class."""
    return _outcome(server, SetRisk(comp_id, root, None))


@routes.on("POST", "/api/risk/{comp_id}/{root}/reenter")
def reenter(server: Backend, comp_id: str, root: str) -> RiskView:
    """Lets this maker quote in a class again, after a trip that requires it to ask."""
    return _outcome(server, Reenter(comp_id, root))


def _percentage(given: Decimal | None) -> Fraction | None:
    if given is None:
        return None
    if not given.is_finite() or not -9 < given.adjusted() < 9:
        raise refusal(Reason(Code.INVALID_RISK_SETTING, "the percentage must be from 100 to 10^9"))
    return Fraction(given.quantize(Decimal("1e-6"), ROUND_DOWN))


def _outcome(server: Backend, command: SetRisk | Reenter) -> RiskView:
    owner, root = participant_named(server, command.owner), class_named(server, command.root)
    check_accepted(server.sequencer.execute(command))
    return _risk_view(server, server.sequencer.engine.market.accounts[owner].makers[root])


def _risk_view(server: Backend, maker: Maker) -> RiskView:
    monitor = maker.monitor
    is_on, limit = monitor.limit is not None, monitor.limit or RiskLimit()
    counts = monitor.counts_at(server.sequencer.clock.now_us)
    contracts = counts.contracts()
    return RiskView(
        participant=maker.account.comp_id,
        root=maker.option_class.root,
        count=format_percentage(counts.percentage()),
        percentage=None if limit.percentage is None else format_percentage(limit.percentage),
        window_ms=limit.window_ms if is_on else None,
        window=(Window.ROLLING if limit.rolling else Window.FIXED) if is_on else None,
        quotes=len(maker.quotes),
        volume=limit.volume or None,
        volume_count=contracts["volume"],
        delta=limit.delta or None,
        delta_count=contracts["delta"],
        vega=limit.vega or None,
        vega_count=contracts["vega"],
        reentry=limit.reentry,
        awaits_reentry=monitor.awaits_reentry,
    )
