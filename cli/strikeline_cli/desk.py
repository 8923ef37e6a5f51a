"""The work behind `strikeline order`, `cancel` and `quote`."""

import re
import shlex
from dataclasses import dataclass
from typing import Any

from strikeline import (
    AsyncTrader,
    AsyncVenue,
    Exposure,
    Leg,
    QuoteRemoved,
    Refused,
    Report,
    Risk,
    RiskTrip,
    Side,
    models,
)
from strikeline_cli.connecting import log_on, until_interrupted
from strikeline_cli.output import cash_of, instructions_of, instrument_of, limit_of, say, two_sided
from strikeline_engine.reference.series import osi_symbol
from strikeline_engine.reference.spellings import read_root, read_symbol

_LONGEST_ROOT = 6
_CONTRACT_LENGTH = 15  # what follows the root in an OSI symbol


@dataclass(kw_only=True)
class OrderTicket:
    comp_id: str
    symbol: str
    side: Side
    quantity: int
    price: str | None
    options: dict[str, Any]


async def choose_series(venue: AsyncVenue, symbol: str) -> str:
    """For a root, the call nearest the money in the first expiration still to come."""
    if spelled := read_symbol(symbol):
        return osi_symbol(spelled[0], *spelled[1]).replace(" ", "")
    symbol = read_root(symbol) or symbol.upper()
    if len(symbol) > _LONGEST_ROOT:
        return symbol
    chain, today = await venue.series(symbol), (await venue.now()).date()
    strikes = sorted(each.strike for each in chain)
    root = chain[0].series[:-_CONTRACT_LENGTH]  # the symbol may be its underlying's
    stock = next(each.underlying for each in await venue.classes() if each.root == root)
    money = (stock.bid + stock.ask) / 2 if stock else strikes[len(strikes) // 2]
    return min(
        chain,
        key=lambda s: (
            s.expiration <= today,
            s.type != "call",
            s.expiration,
            abs(s.strike - money),
        ),
    ).series


def read_legs(text: str) -> list[Leg] | None:
    """`buy XYZ300118C50, sell 2 XYZ300118C55`. None for text that is only a symbol."""
    if "," not in text and not re.match(r"\s*(buy|sell)\s", text, re.IGNORECASE):
        return None
    legs: list[Leg] = []
    for number, part in enumerate(text.upper().split(","), 1):
        leg = re.fullmatch(r"\s*(BUY|SELL)\s+(?:([0-9]{1,9})\s+)?(\S.*?)\s*", part)
        if leg is None:
            raise ValueError(f"leg {number} must be like 'sell 2 XYZ300118C55', not {part!r:.60}")
        legs.append(Leg(leg[3], "buy" if leg[1] == "BUY" else "sell", int(leg[2] or 1)))
    return legs


async def work_order(venue: AsyncVenue, ticket: OrderTicket, wait: bool) -> None:
    series = read_legs(ticket.symbol) or await choose_series(venue, ticket.symbol)
    trader = await log_on(venue, ticket.comp_id)
    latest = await trader.order(
        series, ticket.side, ticket.quantity, ticket.price, **ticket.options
    )
    say(describe(latest))
    name, order_id = latest.cl_ord_id, latest.order_id

    def show(event: object) -> None:
        nonlocal latest
        # A rejection with this OrderID is of another order, which repeated the ClOrdID.
        if (
            isinstance(event, Report)
            and event.order_id == order_id
            and event.execution != "rejected"
        ):
            latest = latest if event.multileg == "leg" else event
            say(describe(event))

    async def follow() -> None:
        async for event in trader:
            show(event)
            if not latest.leaves:
                for each in await trader.drain():  # a spread's legs follow its last fill
                    show(each)
                return

    exposures = await venue.exposures()
    exposure = next(
        (e for e in exposures if (e.participant, e.cl_ord_id) == (ticket.comp_id, name)), None
    )
    for event in await trader.drain():
        show(event)
    info = await venue.info()
    if exposure is not None and latest.leaves:
        say(f"exposed    {exposure.quantity} at {exposure.price} for {info.exposure_ms} ms")
        if info.clock == "real":
            left = max((exposure.ends - info.time).total_seconds(), 0)
            await until_interrupted(follow(), left)
            for event in await trader.drain():
                show(event)
    if wait and latest.leaves:
        await until_interrupted(follow(), None)
    if latest.awaits_election:
        say(f"waiting    {latest.leaves} for the stop price {latest.stop_price}")
    elif latest.leaves:
        say(f"open       {latest.leaves} left")
    say(f"Why: strikeline explain {shlex.join([ticket.comp_id, name])}")


async def cancel_order(venue: AsyncVenue, comp_id: str, cl_ord_id: str) -> models.Order:
    """Over HTTP, so that the owner's own engine can stay logged on, and hears of it."""
    try:
        return (await venue.cancel(comp_id, cl_ord_id)).order
    except Refused as refusal:
        if refusal.code != "UNKNOWN_ORDER":
            raise
        raise ValueError(f"{refusal}; if it is another CompID's, name that with --as") from None


async def work_quote(
    venue: AsyncVenue,
    *,
    comp_id: str,
    symbol: str,
    bid: str | None,
    ask: str | None,
    size: int,
    seconds: float | None,
    limits: dict[str, Any],
    reenter: bool,
) -> None:
    series = await choose_series(venue, symbol)
    if bid is None:
        nbbo = (await venue.book(series)).nbbo
        if nbbo.bid is None and nbbo.ask is None:
            raise ValueError(f"{series} has no NBBO to join; give a bid and an ask")
        bid, ask = str(nbbo.bid or 0), str(nbbo.ask or 0)
    bid, ask = (None if re.fullmatch(r"0+\.?0*", side or "0") else side for side in (bid, ask))
    trader = await log_on(venue, comp_id)
    risk = Risk(**limits, **await _window(venue, comp_id, series)) if limits else None
    await trader.quote(series, bid, ask, size, risk=risk, reenter=reenter)

    async def stay() -> None:
        say(f"quoting    {series} {two_sided(bid, size, ask, size)} as {comp_id}; Ctrl-C ends it")
        await _show_events(trader, series)

    await until_interrupted(stay(), seconds)


async def _window(venue: AsyncVenue, comp_id: str, series: str) -> dict[str, Any]:
    """The window that the maker has in the class, if any, so that new limits leave it as it is."""
    root = series[:-_CONTRACT_LENGTH]
    for state in await venue.risk():
        if (state.participant, state.root) == (comp_id, root) and state.window:
            return {"window_ms": state.window_ms, "window": state.window}
    return {}


async def _show_events(trader: AsyncTrader, series: str) -> None:
    async for event in trader:
        if isinstance(event, Report):
            say(describe(event))
        elif isinstance(event, QuoteRemoved):
            side = {"buy": "the bid; ", "sell": "the offer; ", None: ""}[event.side]
            say(f"removed    {side}{event.code}: {event.message}")
        elif isinstance(event, RiskTrip):
            say(f"removed    RISK_MONITOR: {event.message}")
        elif isinstance(event, Exposure) and event.series == series:
            say(f"exposure   a customer would {event.side} {event.quantity} at {event.price}")


def describe(report: Report) -> str:
    if report.execution == "fill":
        verb = "bought" if report.side == "buy" else "sold"
        if report.multileg == "leg":
            return f"  {verb:<8} {report.last_quantity} {report.series} at {report.last_price}"
        where = f", routed to {report.venue}" if report.venue else ""
        where += cash_of(report, report.last_price, "paying", "receiving")
        left = f"; {report.leaves} left" if report.leaves else ""
        return f"{verb:<10} {report.last_quantity} at {report.last_price}{where}{left}"
    if report.execution == "new":
        terms = f"{report.quantity} {instrument_of(report)} at {limit_of(report)}"
        return f"accepted   {report.side} {terms}{instructions_of(report)}"
    why = f"{report.code}: {report.message}" if report.code else ""
    return f"{report.execution:<10} {why}".rstrip()
