"""Setting the risk monitor, what happens when it trips, and re-entry (Phlx Rule 1093)."""

from strikeline_engine.commands import Reenter, RiskChange, SetRisk
from strikeline_engine.events import Refused, RiskTripped
from strikeline_engine.market import Market
from strikeline_engine.orders.accounts import Maker
from strikeline_engine.orders.validation import check_class, check_may_quote
from strikeline_engine.reasons import Code, Reason
from strikeline_engine.reference.risk_limit import RiskLimit, format_percentage
from strikeline_engine.rules.exposure import responses
from strikeline_engine.rules.quotes import removal
from strikeline_engine.rules.risk.monitor import Counts


def apply(market: Market, command: SetRisk | Reenter) -> None:
    account = market.account(command.owner)
    reason = check_class(market.listing, command.root) or check_may_quote(account, command.root)
    if reason is None:
        maker = account.maker(market.listing.classes[command.root])
        if isinstance(command, Reenter):
            reenter(market, maker)
        elif command.change is None:
            _set_limit(market, maker, None)
        else:
            reason = change_limits(market, [maker], command.change)
    if reason is not None:
        market.events.append(Refused(time_us=market.now_us, reason=reason))


def change_limits(market: Market, makers: list[Maker], change: RiskChange) -> Reason | None:
    """Changes all of the limits or, with a reason, none. The counts go on."""
    limits = [(maker.monitor.limit or _turned_on(maker)).changed_by(change) for maker in makers]
    turns_one_off = 0 in (change.volume, change.delta, change.vega)
    for limit in limits:
        reason = None if turns_one_off and limit.is_off() else limit.check()
        if reason is not None:
            return reason
    for maker, limit in zip(makers, limits, strict=True):
        _set_limit(market, maker, None if limit.is_off() else limit)
    return None


def reenter(market: Market, maker: Maker) -> None:
    if maker.monitor.awaits_reentry:
        maker.monitor.awaits_reentry = False
        market.unsaved.note_maker(maker)


def check_may_enter(market: Market, maker: Maker) -> Reason | None:
    """For each entry of a quote."""
    if market.tripped and maker in market.tripped:
        return Reason(Code.RISK_MONITOR, "the monitor tripped earlier in this mass quote")
    if maker.monitor.awaits_reentry:
        root = maker.option_class.root
        message = f"the risk monitor tripped in {root}; ask to re-enter before quoting there again"
        return Reason(Code.REENTRY_REQUIRED, message)
    return None


def check(market: Market) -> None:
    """Trips each maker whose quotes have traded, since the last check, up to a limit."""
    if not market.filled_makers:
        return
    makers, market.filled_makers = market.filled_makers, []
    for maker in makers:
        maker.filled_unchecked = False
        limit = maker.monitor.limit
        if limit is not None:
            reached = _reached(maker.monitor.counts, limit)
            if reached:
                _trip(market, maker, limit, reached)


def _turned_on(maker: Maker) -> RiskLimit:
    """FIX has no field that asks for `reentry`, so the settings' choice must come back."""
    configured = maker.account.participant.risk
    return RiskLimit(reentry=configured is not None and configured.reentry)


def _set_limit(market: Market, maker: Maker, limit: RiskLimit | None) -> None:
    maker.monitor.set_limit(limit)
    market.unsaved.note_maker(maker)


def _reached(counts: Counts, limit: RiskLimit) -> str:
    """Says which limit has been reached, if any has."""
    if limit.percentage is not None and counts.percentage() >= limit.percentage:
        return (
            f"{format_percentage(counts.percentage())}% traded within {limit.window_ms} ms "
            f"reached the limit of {format_percentage(limit.percentage)}%"
        )
    if limit.volume or limit.delta or limit.vega:
        contracts = counts.contracts()
        for name, most in limit.contracts().items():
            if 0 < most <= contracts[name]:
                return (
                    f"a {name} of {contracts[name]} contracts within {limit.window_ms} ms "
                    f"reached the limit of {most}"
                )
    return ""


def _trip(market: Market, maker: Maker, limit: RiskLimit, reached: str) -> None:
    monitor, root = maker.monitor, maker.option_class.root
    reason = Reason(Code.RISK_MONITOR, f"{reached}, so all quotes in {root} were removed")
    market.events.append(
        RiskTripped(
            time_us=market.now_us,
            owner=maker.account.comp_id,
            root=root,
            percentage=monitor.counts.percentage(),
            calls=monitor.counts.calls,
            puts=monitor.counts.puts,
            limit=limit,
            quotes_removed=removal.purge(market, maker),
            reason=reason,
        )
    )
    responses.withdraw(market, maker, reason)
    monitor.restart()
    monitor.awaits_reentry = limit.reentry
    market.tripped.append(maker)
