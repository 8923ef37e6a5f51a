"""Where an instruction meets another rule. No event or code alone shows that a run came there."""

from strikeline_engine import commands, events
from strikeline_engine.reasons import Code
from strikeline_engine.terms import Ending, Execution, TradeKind


def _code(event):
    reason = getattr(event, "reason", None)
    return reason and reason.code


def _is_hidden_fill(event, kind):
    share = getattr(event, "share", None)
    return bool(share and share.from_reserve and event.trade.kind is kind)


def _is_fill_of(event, instruction, kind):
    is_fill = type(event) is events.Report and event.execution is Execution.FILL
    return is_fill and event.trade.kind is kind and bool(getattr(event.instructions, instruction))


def _expires_a_stop(event):
    is_expiry = type(event) is events.Report and event.execution is Execution.EXPIRED
    return is_expiry and event.instructions.stop_price > 0


def _is_election(event):
    return _code(event) is Code.STOP_ELECTED


_IN_ONE_EVENT = {
    "hidden size trades": lambda e: _is_hidden_fill(e, TradeKind.REGULAR),
    "hidden size trades in an opening": lambda e: _is_hidden_fill(e, TradeKind.OPENING),
    "a reserve order is routed": lambda e: _is_fill_of(e, "display_quantity", TradeKind.ROUTED),
    "a minimum meets an exposure": lambda e: _is_fill_of(e, "min_quantity", TradeKind.EXPOSURE),
    "a stop order is routed": lambda e: _is_fill_of(e, "stop_price", TradeKind.ROUTED),
    "a stop order expires": _expires_a_stop,
    "an exposed order expires": lambda e: getattr(e, "ending", None) is Ending.EXPIRED,
    "a response expires": lambda e: (
        type(e) is events.ResponseExpired and _code(e) is Code.QUOTE_EXPIRED
    ),
    "a duplicate is told of its order": lambda e: getattr(e, "existing", None) is not None,
}
# Each is given a command's events up to an election.
_BEFORE_AN_ELECTION = {
    "stops are elected together": _is_election,
    "an opening elects a stop": lambda e: type(e) is events.Trade and e.kind is TradeKind.OPENING,
    "an exposure elects a stop": lambda e: type(e) is events.ExposureEnded,
    "a stop is elected after a trip": lambda e: type(e) is events.RiskTripped,
}
_WITH_A_COMMAND = {
    "an order expires while the venue is down": lambda c, e: (
        type(c) is commands.Restart and _code(e) is Code.ORDER_EXPIRED
    ),
    "the close expires an order by its date": lambda c, e: (
        type(c) is commands.SetPhase and _code(e) is Code.ORDER_EXPIRED
    ),
    "an order is found by its OrderID": lambda c, e: (
        getattr(c, "orig_cl_ord_id", None) == b"" and bool(getattr(e, "orig_cl_ord_id", None))
    ),
    "a request is chained on a refused replace": lambda c, e: (
        type(e) is events.CancelRejected and c.orig_cl_ord_id not in (b"", e.orig_cl_ord_id)
    ),
}
MEETINGS = [*_IN_ONE_EVENT, *_BEFORE_AN_ELECTION, *_WITH_A_COMMAND]


def meetings(command, happened):
    for at, event in enumerate(happened):
        yield from (name for name, holds in _IN_ONE_EVENT.items() if holds(event))
        yield from (name for name, holds in _WITH_A_COMMAND.items() if holds(command, event))
        if _is_election(event):
            before = happened[:at]
            yield from (
                name for name, holds in _BEFORE_AN_ELECTION.items() if any(map(holds, before))
            )


SPREAD_MEETINGS = [
    "a spread legs on arrival",
    "a spread legs after a change in a leg",
    "a spread crosses on arrival",
    "a spread crosses after a change in a leg",
    "a spread legs and a monitor trips",
    "a spread fills as an FOK",
    "a spread legs into hidden size",
    "a spread legs into a customer",
    "a spread crosses away from the resting price",
    "a spread's cross is busted",
    "a spread's legging is busted",
    "a spread of four legs legs",
    "a spread of five legs crosses",
]


def spread_meetings(command, happened):
    when = "on arrival" if getattr(command, "legs", None) else "after a change in a leg"
    for fill in [each for each in happened if getattr(each, "complex_fill", None)]:
        if fill.execution is Execution.BUSTED:
            yield f"a spread's {'cross' if fill.complex_fill.contra else 'legging'} is busted"
            continue
        how = "crosses" if fill.complex_fill.contra else "legs"
        yield f"a spread {how} {when}"
        if fill.time_in_force == "fok":
            yield "a spread fills as an FOK"
        if how == "legs" and any(type(each).__name__ == "RiskTripped" for each in happened):
            yield "a spread legs and a monitor trips"
        if fill.share and fill.complex_fill.price != fill.complex.limit:
            yield "a spread crosses away from the resting price"
        if count := {4: "four", 5: "five"}.get(len(fill.complex.legs)):
            yield f"a spread of {count} legs {how}"
    for fill in [each for each in happened if getattr(each, "share", None) and each.trade]:
        if _is_hidden_fill(fill, TradeKind.COMPLEX):
            yield "a spread legs into hidden size"
        if fill.trade.kind is TradeKind.COMPLEX and fill.order.customer:
            yield "a spread legs into a customer"
