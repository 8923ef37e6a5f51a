"""What the simulated participants share: their settings, their dice, and what they plan to do."""

import heapq
from collections.abc import Callable
from random import Random

from strikeline_config.settings import SimulationSettings
from strikeline_engine.book.book import Book
from strikeline_engine.market import Market
from strikeline_engine.reference.series import Series
from strikeline_server.core.sequencer import Sequencer


class Stage:
    def __init__(self, settings: SimulationSettings, sequencer: Sequencer) -> None:
        self.settings = settings
        self.random = Random(settings.seed)
        self.submit = sequencer.submit
        self._sequencer = sequencer
        self._agenda: list[tuple[int, int, Callable[[], None]]] = []
        self._serial = 0

    @property
    def market(self) -> Market:
        return self._sequencer.engine.market

    @property
    def now_us(self) -> int:
        return self._sequencer.clock.now_us

    @property
    def next_time_us(self) -> int:
        return self._agenda[0][0] if self._agenda else 0

    def after(self, delay_us: int, action: Callable[[], None]) -> None:
        self._serial += 1
        heapq.heappush(self._agenda, (self.now_us + delay_us, self._serial, action))

    def do_next(self) -> None:
        heapq.heappop(self._agenda)[2]()

    def book(self, series: Series) -> Book:
        return self.market.books[series.index]

    def quote_size(self) -> int:
        size = self.settings.quote_size
        return max(size // 2, 1) + int(self.random.random() * size)

    def new_id(self) -> bytes:
        # The engine's counter survives a restart, so an id is never used twice.
        return b"SIM-%d" % (self.market.last_exec_id + 1)
