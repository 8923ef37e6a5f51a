"""The rules' market on a rulebook made by hand, for tests that look inside the engine."""

from datetime import date

from strikeline_engine.reference.rulebook import Participant, Rulebook
from strikeline_engine.reference.series import Listing, OptionClass
from strikeline_engine.terms import Capacity, Role
from tests.rules.engine_driver import EngineDriver
from tests.rules.market import Market
from tests.rules.settings import CALL, JUNE_CALL

__all__ = ["CALL", "JANUARY", "JUNE", "JUNE_CALL", "START", "Venue", "one_series", "rulebook"]

JANUARY, JUNE = date(2030, 1, 18), date(2030, 6, 21)
START = 1_000_000_000


def rulebook(participants=(), contracts=None, timing=None, start_open=True, **class_settings):
    if contracts is None:
        contracts = [(JANUARY, strike * 10_000, True) for strike in (50, 55, 60, 65)]
        contracts += [(JANUARY, 500_000, False), (JUNE, 500_000, True)]
    classes = [
        OptionClass("ABC", contracts, **class_settings),
        OptionClass("XYZ", [(JANUARY, 500_000, True)]),
    ]
    everyone = [
        Participant(f"{prefix}{number}", role, capacity)
        for prefix, role, capacity in [
            ("MM", Role.MARKET_MAKER, Capacity.MARKET_MAKER),
            ("C", Role.ORDER_ENTRY, Capacity.CUSTOMER),
            ("F", Role.ORDER_ENTRY, Capacity.FIRM),
        ]
        for number in range(1, 5)
    ]
    by_name = {each.comp_id: each for each in [*everyone, *participants]}
    return Rulebook(Listing(classes, ["FAR"]), by_name, start_open, **timing or {})


class Venue(Market):
    def __init__(self, **settings):
        super().__init__(lambda _, watched: EngineDriver(rulebook(**settings), watched, START))
        self.send, self.restore = self.driver.send, self.driver.restore

    @property
    def engine(self):
        return self.driver.engine

    @property
    def events(self):
        return self.driver.events

    def last(self, kind):
        return [event for event in self.events if isinstance(event, kind)][-1]


def one_series(**settings):
    return Venue(contracts=[(JANUARY, 500_000, True)], **settings)
