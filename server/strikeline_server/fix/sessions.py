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
        self.faults: Faults | None = None
        self.logged_on_us = 0
        self.last_close = ""
        self.follows_market = False  # whether it has a subscription to market data
        self.venue_status_request = b""  # the id of its subscription, if it has one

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
        self.guests: set[str] = set()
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
            dialect, listed = self.dialects.default, self._participants.get(name)
            version = dialect.dictionary.begin_string
            protocol = Session(version, self._venue, name, self._wall, self.pending)
            session = port[name] = SessionState(name, feed, protocol, dialect, listed)
            session.sender.number = len(self.all)
            self.all.append(session)
            if not session.listed:
                self.guests.add(name)
            if session.role is Role.DROP_COPY and not feed:
                self.drop_copies.append(session)
        return session

    def connected(self) -> list[SessionState]:
        return [session for session in self.all if session.link is not None]

    def records(self) -> list[SessionRecord]:
        return [m.store.record(m.feed, m.protocol.next_in, m.sender.next_out) for m in self.all]

    def restore(self, records: list[SessionRecord]) -> None:
        for each in records:
            self.set_numbers(each.name, each.feed, each.next_in, each.next_out).store.restore(each)

    def follow(self, rows: list[SessionRow], generation: int, offset: int) -> None:
        """Takes the sessions of a batch that recovery has read at this place."""
        for row in rows:
            store = self.set_numbers(row.name, row.feed, row.next_in, row.next_out).store
            if row.was_reset:
                store.clear()
            if row.sent:
                store.note(row.first, row.sent, generation, offset, row.offline)

    def set_numbers(self, name: str, feed: bool, next_in: int, next_out: int) -> SessionState:
        session = self.get(name, feed)
        session.protocol.next_in = next_in
        session.sender.restart_at(next_out)
        return session
