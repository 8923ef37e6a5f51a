"""Setting the risk monitor, and what happens when it trips (Phlx Rule 1093)."""

from msgspec.structs import asdict, replace

from strikeline_engine.commands import RiskChange, SetRisk
from strikeline_engine.events import Refused, RiskTripped
from strikeline_engine.market import Market
from strikeline_engine.orders.accounts import Maker
from strikeline_engine.orders.validation import check_class, check_may_quote
from strikeline_engine.reasons import Code, Reason
from strikeline_engine.reference.risk_limit import RiskLimit, format_percentage
from strikeline_engine.rules.exposure import responses
from strikeline_engine.rules.quotes import decrement


def set_risk(market: Market, command: SetRisk) -> None:
    account = market.account(command.owner)
    reason = check_class(market.listing, command.root) or check_may_quote(account, command.root)
    if reason is None:
        maker = account.maker(market.listing.classes[command.root])
        if command.change is None:
            maker.monitor.limit = None
            maker.monitor.restart()
            market.unsaved.note_maker(maker)
        else:
            reason = change_limits(market, [maker], command.change)
    if reason is not None:
        market.events.append(Refused(time_us=market.now_us, reason=reason))


def change_limits(market: Market, makers: list[Maker], change: RiskChange) -> Reason | None:
    """Changes all of the limits or, with a reason, none. The counts go on."""
    limits: list[RiskLimit] = []
    for maker in makers:
        old = maker.monitor.limit
        if old is None:
            if change.percentage is None:
                return Reason(Code.INVALID_RISK_SETTING, "a window needs a percentage")
            old = RiskLimit(change.percentage)
        stated = {name: value for name, value in asdict(change).items() if value is not None}
        limit = replace(old, **stated)
        reason = limit.check()
        if reason is not None:
            return reason
        limits.append(limit)
    for maker, limit in zip(makers, limits, strict=True):
        maker.monitor.limit = limit
        market.unsaved.note_maker(maker)
    return None


def check(market: Market) -> None:
    """Trips each maker whose quotes have traded, since the last check, up to its limit."""
    if not market.filled_makers:
        return
    makers, market.filled_makers = market.filled_makers, []
    for maker in makers:
        maker.filled_unchecked = False
        limit = maker.monitor.limit
        if limit is not None and maker.monitor.is_breached():
            _trip(market, maker, limit)


def _trip(market: Market, maker: Maker, limit: RiskLimit) -> None:
    monitor, root = maker.monitor, maker.option_class.root
    percentage = abs(monitor.calls) + abs(monitor.puts)
    count = decrement.purge(market, maker)
    reason = Reason(
        Code.RISK_MONITOR,
        f"{format_percentage(percentage)}% traded within {limit.window_ms} ms reached the limit of "
        f"{format_percentage(limit.percentage)}%, so all quotes in {root} were removed",
    )
    market.events.append(
        RiskTripped(
            time_us=market.now_us,
            owner=maker.account.comp_id,
            root=root,
            percentage=percentage,
            calls=monitor.calls,
            puts=monitor.puts,
            limit=limit,
            quotes_removed=count,
            reason=reason,
        )
    )
    responses.withdraw_all(market, maker, reason)
    monitor.restart()
    market.tripped.append(maker)
