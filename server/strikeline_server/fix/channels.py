"""The feed's channels. Each writes an update once, and sends it to all of its subscriptions.

Market data is never resent, so whatever goes to a subscriber is left out of the journal.
"""

from __future__ import annotations

from typing import Final, final

from librt.strings import BytesWriter

from strikeline_protocol.core.wire import byte_sum
from strikeline_protocol.dialect import Dialect
from strikeline_protocol.requests import Target, View
from strikeline_server.fix.sessions import SessionState

MAX_ENTRIES: Final = 500  # in one message
STATUS_ONLY: Final = View(depth=1, national=False, bids=False, offers=False, trades=False)


@final
class Subscription:
    """A request for snapshots alone is one too, with no channels."""

    def __init__(self, session: SessionState, request_id: bytes, view: View) -> None:
        self.session = session
        self.status_only = view == STATUS_ONLY
        self.request_id = request_id
        self.label = session.dialect.feed_label(request_id)
        self.channels: list[Channel] = []

    def send(self, body: bytes, total: int, *, is_snapshot: bool) -> None:
        dialect, sender = self.session.dialect, self.session.sender
        start = sender.untaken_bytes()
        if is_snapshot:
            dialect.send_snapshot(sender, self.label, body, total)
        else:
            dialect.send_update(sender, self.label, body, total)
        sender.never_resend(start)

    def send_snapshot(self, body: bytes) -> None:
        self.send(body, byte_sum(body, 0, len(body)), is_snapshot=True)


@final
class Channel:
    """`pending` is a list that the channel joins while it has entries to send."""

    def __init__(
        self, target: Target, view: View, dialect: Dialect, pending: list[Channel]
    ) -> None:
        self.target = target
        self.dialect = dialect
        self.view = view
        self.subscriptions: list[Subscription] = []
        self.entries = 0
        self.is_pending = False
        self.held: list[bytes] | None = []  # None once it is shared
        self.is_closed = False  # its watches are then cleared away as they are met
        self._out = BytesWriter()
        self._pending = pending

    def entry(self) -> BytesWriter:
        """Makes room for one more entry. Only a very large change is cut inside a series."""
        if self.entries >= 2 * MAX_ENTRIES:
            self.send_entries()
        if not self.is_pending:
            self.is_pending = True
            self._pending.append(self)
        self.entries += 1
        return self._out

    def send_entries(self) -> None:
        if self.entries:
            self.send(self.dialect.update_body(self.entries, self._out.getvalue()))
            self._out.truncate(0)
            self.entries = 0

    def send(self, body: bytes) -> None:
        """An update, or on a channel of full refreshes a snapshot."""
        total = byte_sum(body, 0, len(body))
        for subscription in self.subscriptions:
            subscription.send(body, total, is_snapshot=self.view.full_refresh)
        if self.held is not None:
            self.held.append(body)

    def release(self, subscription: Subscription) -> None:
        """Sends what it has held, and holds no more."""
        for body in self.held or []:
            total = byte_sum(body, 0, len(body))
            subscription.send(body, total, is_snapshot=self.view.full_refresh)
        self.held = None
