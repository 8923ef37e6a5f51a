"""How the rest of the server hears from the sequencer."""

from mypy_extensions import mypyc_attr

from strikeline_engine.events import Event
from strikeline_engine.market import Market
from strikeline_server.journal.contents import SessionRow


@mypyc_attr(allow_interpreted_subclasses=True)
class Listener:
    """The calls come in this order. Nothing may leave the process before `after_journal`."""

    def begin_run(self) -> None:
        """Only orders and their changes come until `end_run`, so work can be put off until then."""

    def on_events(self, market: Market, events: list[Event]) -> None:
        """After each command."""

    def end_run(self) -> None:
        """What was put off is done now."""

    def has_output(self) -> bool:
        """Whether it needs a batch written even though no command has come."""
        return False

    def is_behind(self) -> bool:
        """Whether it has work waiting, which takes many turns of the event loop."""
        return False

    def before_journal(self, sessions: list[SessionRow]) -> None:
        """Adds what the batch is to keep of its sessions."""

    def on_steps(self, steps: bytes, reports: int) -> None:
        """The batch's events as the journal has them, and how many of them are Reports."""

    def after_journal(self, generation: int, offset: int) -> None:
        """The batch is safe, at this place."""
