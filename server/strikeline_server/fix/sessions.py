"""What the server keeps for each CompID on each port, which outlives its connections.

The FIX rules and numbers are in `protocol`. `dialect` reads all that the session says and writes
all that it is told, and is chosen at each Logon.
"""

from collections.abc import Iterator
from typing import final

from strikeline_engine.reasons import Reason
from strikeline_engine.reference.rulebook import Participant, guest
from strikeline_engine.terms import Role
from strikeline_protocol.core.message import Message
from strikeline_protocol.core.sender import Sender
from strikeline_protocol.core.session import Session
from strikeline_protocol.core.wire import Stamp
from strikeline_protocol.dialect import Dialect
from strikeline_protocol.dialects import Dialects
from strikeline_server.fix.faults import Faults
from strikeline_server.fix.held import Held
from strikeline_server.fix.link import Link
from strikeline_server.journal.contents import SessionRecord, SessionRow
from strikeline_server.journal.sent import SentStore


@final
class SessionState:
    def __init__(
        self, name: str, feed: bool, protocol: Session, dialect: Dialect, listed: Participant | None
    ) -> None:
        self.name = name
        self.feed = feed
        self.protocol = protocol
        self.dialect = dialect
        self.sender = protocol.sender
        self.listed = listed is not None
        self.participant = listed or guest(name)
        self.role = self.participant.role
        self.store = SentStore(name)  # stays empty on the feed port, which is never resent
        self.link: Link | None = None
        self.is_admitted = False  # a link alone may be there only to carry a refusal
        # A long answer being made in steps, which the session's next message waits for.
        self.answer: Iterator[bool] | None = None
        self.awaits_reports = False  # of its mass cancel, and so does its next message
        self.faults: Faults | None = None
        self.held: Held | None = None
        self.logged_on_us = 0
        self.logon_day = 0  # the ordinal of the market's date at its last Logon
        # A visit stands in for its `host`, which still gets the reports of earlier orders.
        self.host: SessionState | None = None
        self.first_order_id = 0
        self.last_close = ""
        self.follows_market = False  # whether it has a subscription to market data
        self.venue_status_request = b""  # the id of its subscription, if it has one

    def speak(self, dialect: Dialect, venue: str) -> None:
        """While it is offline."""
        self.dialect = dialect
        self.protocol.addresses_rejects = dialect.addresses_rejects
        self.protocol.speak_as(dialect.dictionary.begin_string, venue)

    def is_bound_to_other(self, dialect: Dialect) -> bool:
        """Whether it has spoken another dialect, or has messages in another waiting."""
        return dialect is not self.dialect and bool(self.logon_day or self.store.unseen)

    def end_faults(self) -> None:
        self.faults = None
        self.protocol.silent = False
        if self.link is not None:
            self.link.end_delay()

    def refuse(self, message: Message, reason: Reason) -> None:
        self.dialect.refuse(self.protocol, message, reason)


@final
class Sessions:
    def __init__(
        self, venue: str, wall: Stamp, participants: dict[str, Participant], dialects: Dialects
    ) -> None:
        self.dialects = dialects
        self.all: list[SessionState] = []
        self.trading: dict[str, SessionState] = {}
        self.feed: dict[str, SessionState] = {}
        self.drop_copies: list[SessionState] = []
        self.guests: dict[str, None] = {}  # the longest idle first
        self.pending: list[Sender] = []  # those with something to journal or send
        self._venue = venue
        self._wall = wall
        self._participants = participants
        for name in participants:
            self.get(name, False)

    def get(self, name: str, feed: bool) -> SessionState:
        port = self.feed if feed else self.trading
        session = port.get(name)
        if session is None:
            session = port[name] = self._new(name, feed)
            if session.role is Role.DROP_COPY and not feed:
                self.drop_copies.append(session)
        return session

    def note_active(self, name: str) -> None:
        if name not in self._participants:
            self.guests.pop(name, None)
            self.guests[name] = None

    def begin_visit(self, host: SessionState, first_order_id: int) -> SessionState:
        """A session that lasts for one connection, and of which nothing is stored."""
        visit = (self.feed if host.feed else self.trading)[host.name] = self._new(
            host.name, host.feed
        )
        visit.host, visit.first_order_id = host, first_order_id
        return visit

    def end_visit(self, visit: SessionState, host: SessionState) -> None:
        (self.feed if host.feed else self.trading)[host.name] = host
        self._remove(visit)

    def of_guest(self, name: str) -> list[SessionState]:
        return [port[name] for port in (self.trading, self.feed) if name in port]

    def forget_guest(self, name: str) -> None:
        for session in self.of_guest(name):
            del (self.feed if session.feed else self.trading)[name]
            self._remove(session)
        del self.guests[name]

    def connected(self) -> list[SessionState]:
        return [session for session in self.all if session.link is not None]

    def records(self) -> list[SessionRecord]:
        return [
            each.store.record(
                each.feed,
                each.protocol.next_in,
                each.sender.next_out,
                each.logon_day,
                each.dialect.name,
            )
            for each in self.all
            if each.host is None
        ]

    def restore(self, records: list[SessionRecord]) -> None:
        for each in records:
            self._recall(each).store.restore(each)

    def follow(self, rows: list[SessionRow], generation: int, offset: int) -> None:
        """Takes the sessions of a batch that recovery has read at this place."""
        for row in rows:
            store = self._recall(row).store
            if row.was_reset or row.first == 1:  # a guest that was forgotten starts again too
                store.clear()
            if not row.offline:
                store.unseen = 0
            if row.sent:
                store.note(row.first, row.sent, generation, offset, row.offline)

    def _recall(self, stored: SessionRecord | SessionRow) -> SessionState:
        session = self.get(stored.name, stored.feed)
        session.protocol.next_in, session.logon_day = stored.next_in, stored.logon_day
        session.sender.restart_at(stored.next_out)
        # One that has not begun follows the settings, which may have changed.
        if stored.dialect != session.dialect.name and (stored.logon_day or stored.next_out > 1):
            session.speak(self.dialects.named(stored.dialect), self._venue)
        self.note_active(stored.name)
        return session

    def _new(self, name: str, feed: bool) -> SessionState:
        dialect, listed = self.dialects.first_of(name), self._participants.get(name)
        version = dialect.dictionary.begin_string
        protocol = Session(version, self._venue, name, self._wall, self.pending)
        session = SessionState(name, feed, protocol, dialect, listed)
        session.sender.number = len(self.all)
        self.all.append(session)
        self.note_active(name)
        return session

    def _remove(self, session: SessionState) -> None:
        if session.sender in self.pending:
            self.pending.remove(session.sender)
        last = self.all.pop()
        if last is not session:
            last.sender.number = session.sender.number
            self.all[last.sender.number] = last
