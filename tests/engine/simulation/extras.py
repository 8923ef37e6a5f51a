"""Random instructions, labels and expiries. Most fit together, and some are meant to be refused."""

from datetime import datetime, timedelta

from strikeline_engine.instructions import NO_INSTRUCTIONS, NO_LABELS, Instructions, Labels, Party
from strikeline_engine.terms import PositionEffect, SeriesStatus, TimeInForce
from tests.engine.simulation.principles.interest import NEW_YORK
from tests.engine.simulation.venues import FAR, NEAR

# They land on the generator's steps, and on the ends of exposures and of an opening's rounds.
_LIVES_US = [1, 10_000, 50_000, 100_000, 100_000, 300_000, 1_000_000, 1_000_000, 3_000_000]
_IMMEDIATE = (TimeInForce.IOC, TimeInForce.FOK)


def account(dice):
    return dice.pick([b"", b"A", b"B"])


def labels(dice):
    if not dice.chance(dice.spice):
        return NO_LABELS
    return Labels(
        account=account(dice),
        position_effect=dice.pick([None, PositionEffect.CLOSE, *PositionEffect]),
        secondary_id=dice.pick([b"", b"S%d" % dice.names]),
        parties=dice.pick([(), (Party(party_id=b"P", role=3, sub_ids=((b"desk", 1),)),)]),
        sender_sub_id=dice.pick([b"", b"DESK"]),
        on_behalf_of=dice.pick([b"", b"CLIENT"]),
        by_osi=dice.chance(0.2),
    )


def expiry_us(dice):
    if dice.chance(0.05):
        return dice.time - dice.pick([0, 1])
    if dice.market.next_deadline_us > dice.time and dice.chance(0.15):
        return dice.market.next_deadline_us
    return dice.time + dice.pick(_LIVES_US)


def for_quote(dice):
    """Further fields for a QuoteEntry."""
    if not dice.chance(dice.spice):
        return {}
    valid_until_us = expiry_us(dice) if dice.chance(0.6) else 0
    return {"valid_until_us": valid_until_us, "labels": Labels(account=account(dice))}


def instructions(dice, series, buy, time_in_force, **fields):
    """`fields` are those that the order has in any case."""
    fields = {name: value for name, value in fields.items() if value}
    if time_in_force is TimeInForce.GTD and dice.chance(0.95):
        fields |= _expiry(dice)
    if dice.chance(dice.spice):
        fields |= _some(dice, series, buy, time_in_force)
    # The engine knows the usual order by this very object, and must also do without it.
    return Instructions(**fields) if fields or dice.chance(0.2) else NO_INSTRUCTIONS


def stop_price(dice, series, buy):
    return dice.price(series, 1 if buy else -1, 2)


def _some(dice, series, buy, time_in_force):
    immediate = time_in_force in _IMMEDIATE
    is_open = dice.book(series).status is SeriesStatus.OPEN

    def takes(probability, fits=True):
        return dice.chance(probability if fits else 0.02)

    fields = _expiry(dice) if takes(0.2) else {}
    if takes(0.3):
        fields["stop_price"] = stop_price(dice, series, buy)
    if takes(0.5, not immediate):
        fields["display_quantity"] = dice.pick([1, 2, 2, 3, 5, 10, dice.size()])
    if takes(0.2, is_open and not immediate):
        fields["post_only"] = True
    if takes(0.7, immediate):
        fields["min_quantity"] = dice.pick([1, 2, 2, 5, 5, 10, dice.size()])
    if takes(0.15, immediate):
        fields["all_or_none"] = True
    return fields


def _expiry(dice):
    today = datetime.fromtimestamp(dice.time // 1_000_000, NEW_YORK).date()
    day = today + timedelta(days=dice.pick([-1, 0, 0, 0, 0, 1]))
    by_date = {"expire_date": dice.pick([day, day, NEAR, FAR])}
    by_time = {"expire_time_us": expiry_us(dice)}
    return dice.pick([by_time, by_time, by_time, by_date, by_date, by_time | by_date])
