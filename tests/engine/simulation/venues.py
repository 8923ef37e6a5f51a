"""Random venues: a few series, and participants of every kind."""

from datetime import date
from fractions import Fraction

from strikeline_engine.prices import Increments
from strikeline_engine.reference.risk_limit import RiskLimit
from strikeline_engine.reference.rulebook import Participant, Rulebook
from strikeline_engine.reference.series import Listing, OptionClass
from strikeline_engine.terms import Capacity, Role

NEAR, FAR = date(2030, 1, 18), date(2030, 6, 21)
STRIKE = 500_000
MAKERS = ["MM1", "MM2", "MM3", "GUEST"]
TRADERS = ["C1", "C2", "C3", "F1", "F2", "MM1", "GUEST"]
CUSTOMERS = ["C1", "C2", "C3"]


def risk_protections(rng):
    """Further fields for a RiskLimit or a RiskChange."""
    fields = {}
    if rng.random() < 0.3:
        fields[rng.choice(["volume", "delta", "vega"])] = rng.choice([10, 30, 100])
    if rng.random() < 0.2:
        fields["reentry"] = rng.random() < 0.8
    return fields


def random_rulebook(rng, more_series=False):
    def option_class(root, contracts):
        primary = rng.choice(["", "MM1"])
        increments = rng.choice([Increments.STANDARD, *Increments])
        protects = rng.random() < 0.3
        matches = rng.choice([0, 5, 20])
        return OptionClass(root, contracts, increments, primary, matches, price_protection=protects)

    def participant(name, *terms, **settings):
        return Participant(name, *terms, prevents_self_trades=rng.random() < 0.2, **settings)

    def maker(name, classes=None):
        limit = RiskLimit(
            Fraction(rng.choice([100, 100, 150, 300])),
            rng.choice([100, 1_000, 15_000]),
            rng.random() < 0.5,
            **risk_protections(rng),
        )
        risk = rng.choice([limit, limit, None])
        return participant(name, Role.MARKET_MAKER, Capacity.MARKET_MAKER, classes, risk=risk)

    chain = [(NEAR, STRIKE, True), (FAR, STRIKE, True), (FAR, STRIKE, False)]
    if more_series:
        chain += [(FAR, STRIKE + 50_000, True), (FAR, STRIKE + 50_000, False)]
    classes = [
        option_class("ABC", chain),
        option_class("XYZ", [(FAR, STRIKE, False)]),
    ]
    participants = [
        maker("MM1"),
        maker("MM2"),
        maker("MM3", ["ABC"]),
        participant("C1"),
        participant("C2"),
        participant("C3", cancel_on_disconnect=True),
        participant("F1", capacity=Capacity.FIRM),
        participant("F2", capacity=Capacity.BROKER_DEALER, on_floor=True),
    ]
    return Rulebook(
        Listing(classes),
        {each.comp_id: each for each in participants},
        start_open=rng.random() < 0.6,
        exposure_ms=rng.choice([100, 1_000, 1_000]),
        imbalance_ms=rng.choice([100, 1_000]),
        imbalance_rounds=rng.choice([1, 3]),
        has_schedule=True,
    )
