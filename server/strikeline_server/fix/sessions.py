"""Members: each CompID's session on each port, which outlives its connections."""

from collections.abc import Iterator
from typing import final

from strikeline_engine.reference.rulebook import Participant
from strikeline_engine.terms import Role
from strikeline_protocol.core.sender import Sender
from strikeline_protocol.core.session import Session
from strikeline_protocol.core.wire import Stamp
from strikeline_server.fix.faults import Faults
from strikeline_server.fix.link import Link
from strikeline_server.journal.contents import SessionRecord, SessionRow
from strikeline_server.journal.sent import SentStore


@final
class Member:
    def __init__(self, name: str, feed: bool, session: Session, listed: Participant | None) -> None:
        self.name = name
        self.feed = feed
        self.session = session
        self.sender = session.sender
        self.listed = listed is not None
        self.role = Role.MARKET_MAKER if listed is None else listed.role
        self.store = SentStore(name)  # stays empty on the feed port, which is never resent
        self.link: Link | None = None
        self.is_admitted = False  # a link alone may be there only to carry a refusal
        # A long answer being made in steps, which the member's next message waits for.
        self.answer: Iterator[bool] | None = None
        self.faults: Faults | None = None
        self.logged_on_us = 0
        self.last_close = ""
        self.session_status_request = b""


@final
class Members:
    def __init__(self, venue: str, wall: Stamp, participants: dict[str, Participant]) -> None:
        self.all: list[Member] = []
        self.trading: dict[str, Member] = {}
        self.feed: dict[str, Member] = {}
        self.drop_copies: list[Member] = []
        self.guests: set[str] = set()
        self.pending: list[Sender] = []  # those with something to journal or send
        self._gateway = venue
        self._wall = wall
        self._participants = participants
        for name in participants:
            self.get(name, False)

    def get(self, name: str, feed: bool) -> Member:
        port = self.feed if feed else self.trading
        member = port.get(name)
        if member is None:
            session = Session(self._gateway, name, self._wall, self.pending)
            member = port[name] = Member(name, feed, session, self._participants.get(name))
            member.sender.number = len(self.all)
            self.all.append(member)
            if not member.listed:
                self.guests.add(name)
            if member.role is Role.DROP_COPY and not feed:
                self.drop_copies.append(member)
        return member

    def connected(self) -> list[Member]:
        return [member for member in self.all if member.link is not None]

    def records(self) -> list[SessionRecord]:
        return [m.store.record(m.feed, m.session.next_in, m.sender.next_out) for m in self.all]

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

    def set_numbers(self, name: str, feed: bool, next_in: int, next_out: int) -> Member:
        member = self.get(name, feed)
        member.session.next_in = next_in
        member.sender.restart_at(next_out)
        return member
