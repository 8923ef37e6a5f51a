"""What the routes need of the running server, which stands above them."""

from collections.abc import Callable
from pathlib import Path
from typing import Protocol

from strikeline_config.resolved import ResolvedSettings
from strikeline_server.core.history import History
from strikeline_server.core.sequencer import Sequencer
from strikeline_server.drivers.lister import Lister
from strikeline_server.drivers.scheduler import Scheduler
from strikeline_server.fix.acceptor import Acceptor
from strikeline_server.fix.gateway import Gateway
from strikeline_server.journal.contents import Origin
from strikeline_server.reporting.quote_history import QuoteHistory


class Backend(Protocol):
    """A reset replaces most of these, so a route keeps none of them across an `await`."""

    resolved: ResolvedSettings
    data: Path | None
    ports: dict[str, int]
    origin: Origin
    sequencer: Sequencer
    history: History
    quote_history: QuoteHistory
    gateway: Gateway
    acceptor: Acceptor
    scheduler: Scheduler
    lister: Lister
    observers: list[Callable[[Sequencer], None]]

    def reset(self) -> None: ...

    def reset_market(self) -> None: ...
