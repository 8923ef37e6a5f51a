"""The legs of a complex order or a strategy, read from a message and written back."""

from typing import Final

from strikeline_engine.instructions import Labels
from strikeline_engine.legs import ComplexFill, Leg
from strikeline_engine.prices import DOLLAR
from strikeline_engine.reasons import Reason, Term
from strikeline_engine.reference.strategies import (
    Strategy,
    check_count,
    check_legs,
    in_leg,
    invalid,
    is_strategy_id,
    root_in,
)
from strikeline_protocol.core.message import Message
from strikeline_protocol.core.wire import field, price_field
from strikeline_protocol.fix44 import tags
from strikeline_protocol.fix44.contract_terms import no_strategy
from strikeline_protocol.fix44.dictionary import DICTIONARY
from strikeline_protocol.fix44.instruments import InstrumentRef, Instruments
from strikeline_protocol.fix44.labels import POSITION_EFFECT_CODES, POSITION_EFFECTS
from strikeline_protocol.fix44.naming import NEEDS_TERMS
from strikeline_protocol.fix44.order_fields import day_text
from strikeline_protocol.fix44.values import CFICode, SecurityIDSource, SecurityType, Side

# A leg names its series as an order does, with fields of its own.
LEG_FIELDS: Final = {
    tags.SYMBOL: tags.LEG_SYMBOL,
    tags.SYMBOL_SFX: tags.LEG_SYMBOL_SFX,
    tags.SECURITY_ID: tags.LEG_SECURITY_ID,
    tags.SECURITY_ID_SOURCE: tags.LEG_SECURITY_ID_SOURCE,
    tags.NO_SECURITY_ALT_ID: tags.NO_LEG_SECURITY_ALT_ID,
    tags.CFI_CODE: tags.LEG_CFI_CODE,
    tags.SECURITY_TYPE: tags.LEG_SECURITY_TYPE,
    tags.MATURITY_MONTH_YEAR: tags.LEG_MATURITY_MONTH_YEAR,
    tags.MATURITY_DATE: tags.LEG_MATURITY_DATE,
    tags.STRIKE_PRICE: tags.LEG_STRIKE_PRICE,
    tags.CONTRACT_MULTIPLIER: tags.LEG_CONTRACT_MULTIPLIER,
}
MULTILEG: Final = field(tags.SECURITY_TYPE, SecurityType.MULTILEG_INSTRUMENT)
_LEG_NEEDS_TERMS: Final = (
    "a leg named by its root needs LegCFICode(608), LegMaturityDate(611) and LegStrikePrice(612)"
)


def read_legs(
    message: Message,
    instruments: Instruments,
    group: int = tags.NO_LEGS,
    stand_ins: dict[int, int] = LEG_FIELDS,
) -> tuple[tuple[Leg, ...], InstrumentRef]:
    """The legs, or none if any cannot be read; and what stands for the order's series."""
    entries, units = message.entries(group), message.decimal(tags.ORDER_QTY)
    legs: list[Leg] = []
    reason = check_count(len(entries))
    for number, entry in enumerate(entries if reason is None else [], 1):
        message.focus_as(entry, stand_ins)
        leg = _read_leg(message, instruments, units, stand_ins)
        if isinstance(leg, Reason):
            reason, legs = in_leg(number, leg), []
            break
        legs.append(leg)
    message.focus_top()
    found = tuple(legs)
    reason = reason or check_legs(found) or _check_names(message, instruments, found)
    return found, InstrumentRef(None, Labels(symbol=message.identifier(tags.SYMBOL)), "", reason)


def strategy_id_in(message: Message) -> str:
    """Of the instrument in focus. Empty if it names none."""
    for tag in (tags.SECURITY_ID, tags.SYMBOL):
        # A series' name seldom has a hyphen, and is then spared the pattern.
        if b"-" in message.get(tag) and is_strategy_id(name := message.text(tag).upper()):
            return name
    return ""


def strategy_name(strategy_id: str) -> bytes:
    return (
        field(tags.SYMBOL, root_in(strategy_id))
        + field(tags.SECURITY_ID, strategy_id)
        + field(tags.SECURITY_ID_SOURCE, SecurityIDSource.EXCHANGE_SYMBOL)
        + MULTILEG
    )


def write_legs(legs: tuple[Leg, ...], fill: ComplexFill | None = None) -> bytes:
    """Each is named as its sender named it."""
    fields = field(tags.NO_LEGS, len(legs) or b"")
    for at, leg in enumerate(legs):
        series, effect = leg.series, leg.position_effect
        fields += field(tags.LEG_SYMBOL, series.option_class.root if leg.by_root else series.symbol)
        fields += field(tags.LEG_SECURITY_ID, series.osi)
        fields += field(tags.LEG_SECURITY_ID_SOURCE, SecurityIDSource.EXCHANGE_SYMBOL)
        if leg.by_root:
            fields += field(tags.LEG_CFI_CODE, CFICode.CALL if series.call else CFICode.PUT)
            fields += field(tags.LEG_MATURITY_DATE, day_text(series.expiration))
            fields += price_field(tags.LEG_STRIKE_PRICE, series.strike)
        fields += field(tags.LEG_RATIO_QTY, leg.ratio)
        fields += field(tags.LEG_SIDE, Side.BUY if leg.buy else Side.SELL)
        fields += field(tags.LEG_POSITION_EFFECT, POSITION_EFFECT_CODES[effect] if effect else b"")
        fields += field(tags.LEG_REF_ID, leg.ref_id)
        if fill is not None:
            fields += price_field(tags.LEG_LAST_PX, fill.leg_prices[at])
    return fields


def _read_leg(
    message: Message, instruments: Instruments, units: int, stand_ins: dict[int, int]
) -> Leg | Reason:
    """`units` is in ten-thousandths, as any decimal is read."""
    named = instruments.read(message)
    if named.series is None:
        assert named.reject_reason is not None
        return _in_leg_fields(message, named.reject_reason, stand_ins)
    symbol = named.series.symbol
    for tag in (tags.LEG_RATIO_QTY, tags.LEG_SIDE):
        if not message.has(tag):
            return invalid(Term.RATIO, f"{symbol} needs {_name(message, tag, stand_ins)}")
    ratio, fraction = divmod(int(message.decimal(tags.LEG_RATIO_QTY)), DOLLAR)
    if fraction or message.inexact:
        return invalid(
            Term.RATIO, f"the ratio of {symbol}, {message.text(tags.LEG_RATIO_QTY)}, is not whole"
        )
    if message.decimal(tags.LEG_QTY) not in (0, ratio * units):
        return invalid(Term.RATIO, f"LegQty(687) of {symbol} is not its ratio times OrderQty(38)")
    return Leg(
        series=named.series,
        buy=message.equals(tags.LEG_SIDE, Side.BUY),
        ratio=ratio,
        by_root=named.labels.with_terms,
        ref_id=message.identifier(tags.LEG_REF_ID),
        position_effect=POSITION_EFFECTS.get(message.get(tags.LEG_POSITION_EFFECT)),
    )


def _in_leg_fields(message: Message, reason: Reason, stand_ins: dict[int, int]) -> Reason:
    """It was written for an order's own fields."""
    text = reason.message
    if stand_ins is LEG_FIELDS:
        text = text.replace(NEEDS_TERMS, _LEG_NEEDS_TERMS)
    for tag in stand_ins:
        text = text.replace(DICTIONARY.name_of(tag), _name(message, tag, stand_ins))
    return Reason(reason.code, text, missing=reason.missing)


def _name(message: Message, tag: int, stand_ins: dict[int, int]) -> str:
    return message.dictionary.name_of(stand_ins.get(tag, tag))


def _check_names(
    message: Message, instruments: Instruments, legs: tuple[Leg, ...]
) -> Reason | None:
    """Whatever the message calls the whole must fit its legs."""
    strategy_id = strategy_id_in(message)
    if strategy_id and strategy_id != Strategy(legs).strategy_id:
        return invalid(
            Term.SERIES, f"the legs are those of {Strategy(legs).strategy_id}, not {strategy_id}"
        )
    tag = instruments.at_odds_with_legs(message, [leg.series for leg in legs]) or no_strategy(
        message
    )
    if not tag:
        return None
    field_and_value = f"{DICTIONARY.name_of(tag)} {message.text(tag)}".rstrip()
    return invalid(Term.SERIES, f"{field_and_value} does not agree with the legs")
