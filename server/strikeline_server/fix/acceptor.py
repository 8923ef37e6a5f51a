"""Who may connect and log on.

Every refusal goes to the log and the console, with its cure. A venue that is not open to all tells
the client itself very little.
"""

import hashlib
import hmac
import re
from datetime import UTC, datetime

from strikeline_config.resolved import SIMULATED_PREFIX, ResolvedSettings
from strikeline_config.settings import COMP_ID_PATTERN
from strikeline_engine.commands import Forget
from strikeline_protocol.core.logon import (
    COMP_ID_FIELD,
    PASSWORD_FIELD,
    RESET_CURE,
    asks_for_reset,
    check_logon,
    comp_id_of,
    is_visit,
    may_be_told,
    password_of,
    refusal,
    starts_at_one,
)
from strikeline_protocol.core.message import Message
from strikeline_protocol.core.redaction import hide_run_on, hide_secrets
from strikeline_protocol.dialect import Dialect
from strikeline_server.fix.gateway import Gateway
from strikeline_server.fix.handlers import Handlers
from strikeline_server.fix.link import Link
from strikeline_server.fix.sessions import SessionState
from strikeline_server.logs import log


class Acceptor:
    """Outlives a reset, which gives it a new gateway."""

    def __init__(self, resolved: ResolvedSettings, gateway: Gateway, handlers: Handlers) -> None:
        self.limits = resolved.settings.limits
        self.links: set[Link] = set()
        self.gateway = gateway
        self.handlers = handlers
        self.accepting = True
        self._resolved = resolved
        self._listed = {each.comp_id: each for each in resolved.settings.participants}

    def serve(self, gateway: Gateway, handlers: Handlers) -> None:
        self.gateway = gateway
        self.handlers = handlers

    def admit(self, dialect: Dialect, link: Link, feed: bool) -> SessionState | None:
        """Logs a connection on with `dialect.message`, or refuses and closes it."""
        message = dialect.message
        gateway, name = self.gateway, hide_run_on(comp_id_of(message))
        if name in self._listed and self._listed[name].strict and message.rejection is None:
            message.rejection = dialect.strict_rejection(message)
        venue, dialects = self._resolved.settings.venue, gateway.sessions.dialects
        venue_name = dialects.venue_name(dialect, venue.comp_id, venue.open_access)
        reason = self._check(message, name, link, feed, venue_name)
        reason = reason or self._check_dialect(dialect, name, link, feed)
        if reason is not None:
            self.refuse(link, feed, reason, name, message.raw())
            return None

        self.make_room_for(name)
        sequencer, session = gateway.sequencer, gateway.sessions.get(name, feed)
        if is_visit(message):
            session = gateway.sessions.begin_visit(
                session, sequencer.engine.market.last_order_id + 1
            )
        changes_dialect, spoken = session.is_bound_to_other(dialect), session.dialect.name
        always_reset = self._resets_always(name) or changes_dialect
        session.speak(dialect, venue_name)
        session.link = link
        session.logged_on_us = sequencer.clock.wall.time_us
        gateway.record(session, hide_secrets(message.raw()), inbound=True)
        today, waiting = self.day_of(sequencer.clock.now_us), session.store.unseen
        # One that has never logged on has numbers only if a tester has set them.
        is_new_day = session.logon_day not in (0, today)
        session.protocol.log_on(message, always_reset, is_new_day)
        session.is_admitted = not session.protocol.why_closed
        if not session.is_admitted:
            gateway.note_refused_logon(link, feed, session.protocol.why_closed, name, message.raw())
            return session
        session.logon_day, session.store.unseen = today, 0
        log.info("logged on", session=name, feed=feed, peer=link.peer)
        if changes_dialect and waiting:
            cure = f"they were written in {spoken}; to have them in {dialect.name}, set its dialect"
            log.warning("dialect changed", session=name, reports_given_up=waiting, cure=cure)
        elif session.protocol.was_reset and waiting:
            log.warning("numbers restarted", session=name, reports_given_up=waiting)
        return session

    def day_of(self, time_us: int) -> int:
        """The schedule's date, or else UTC's, as an ordinal."""
        rulebook = self.gateway.sequencer.rulebook
        if rulebook.has_schedule:
            return rulebook.date_at(time_us).toordinal()
        return datetime.fromtimestamp(time_us // 1_000_000, UTC).toordinal()

    def is_taken(self, logon: Message, feed: bool) -> bool:
        sessions = self.gateway.sessions
        session = (sessions.feed if feed else sessions.trading).get(comp_id_of(logon))
        return session is not None and session.link is not None

    def check_name(self, name: str) -> str | None:
        """Why nobody may log on under this CompID."""
        if name in self._listed:
            return None
        if not self._resolved.settings.venue.open_access:
            cure = "add it as a [[participant]], or set venue.open_access"
            return f"{COMP_ID_FIELD} {name} is not a listed participant; {cure}"
        if not re.search(COMP_ID_PATTERN, name):
            return f"{COMP_ID_FIELD} must be 1 to 64 printable ASCII characters; choose another"
        if self._resolved.settings.simulation is not None and name.startswith(SIMULATED_PREFIX):
            taken = f"CompIDs that start with {SIMULATED_PREFIX} belong to the simulation"
            return f"{taken}; choose another"
        if self._is_full_for(name) and self._idle_guest() is None:
            return (
                f"LIMIT_EXCEEDED: {self.limits.guests} unlisted CompIDs are logged on or hold "
                "something (limits.guests); use one of them, reset the venue, or raise the limit"
            )
        return None

    def make_room_for(self, name: str) -> None:
        """For a name that `check_name` has passed."""
        while self._is_full_for(name) and (idle := self._idle_guest()) is not None:
            sequencer = self.gateway.sequencer
            sequencer.flush()
            self.gateway.sessions.forget_guest(idle)
            sequencer.submit(Forget(idle))
            sequencer.flush()
            log.info("guest forgotten", session=idle, to_make_room_for=name)
        self.gateway.sessions.note_active(name)

    def refuse(self, link: Link, feed: bool, reason: str, name: str = "", raw: bytes = b"") -> None:
        self.gateway.note_refused_logon(link, feed, reason, name, raw)
        link.close()

    def _check(
        self, logon: Message, name: str, link: Link, feed: bool, venue_name: str
    ) -> str | None:
        """Why it may not log on. It is sent that as well, where it may know."""
        venue, now_us = self._resolved.settings.venue, self.gateway.sequencer.clock.wall.time_us
        invalid, unknown = check_logon(logon, venue_name, now_us), self.check_name(name)
        if invalid is not None:
            if may_be_told(logon, venue_name, venue.open_access):
                link.write(refusal(logon, f"LOGON_REFUSED: {invalid}", now_us))
            return invalid
        if unknown is not None:
            return unknown
        sessions = self.gateway.sessions
        session = (sessions.feed if feed else sessions.trading).get(name)
        if session is not None and session.link is not None:
            cure = "end that connection, or use another CompID"
            return f"{name} is logged on already, from {session.link.peer}; {cure}"
        if not self._is_password_right(name, password_of(logon)):
            reason = f"WRONG_PASSWORD: {PASSWORD_FIELD} is missing or wrong; see the settings"
            link.write(refusal(logon, reason, now_us))
            return reason
        return None

    def _check_dialect(self, dialect: Dialect, name: str, link: Link, feed: bool) -> str | None:
        """What was sent in one dialect cannot be resent in another, so a change starts afresh."""
        sessions, logon = self.gateway.sessions, dialect.message
        session = (sessions.feed if feed else sessions.trading).get(name)
        if session is None or not session.is_bound_to_other(dialect) or is_visit(logon):
            return None
        waiting = session.store.unseen
        if (
            asks_for_reset(logon)
            or self._resets_always(name)
            or (starts_at_one(logon) and not (waiting and session.logon_day))
        ):
            return None
        reason = (
            f"DIALECT_CHANGED: this session last spoke {session.dialect.name}, and {waiting} "
            f"messages wait for it. To speak {dialect.name}, {RESET_CURE}"
        )
        link.write(refusal(logon, reason, self.gateway.sequencer.clock.wall.time_us))
        return reason

    def _resets_always(self, name: str) -> bool:
        return name in self._listed and self._listed[name].reset_on_logon

    def _is_full_for(self, name: str) -> bool:
        guests = self.gateway.sessions.guests
        return name not in self._listed and name not in guests and len(guests) >= self.limits.guests

    def _idle_guest(self) -> str | None:
        """The one that has been logged off for longest, of those that hold nothing."""
        sessions, accounts = self.gateway.sessions, self.gateway.sequencer.engine.market.accounts
        for name in sessions.guests:
            is_busy = any(each.link or each.held for each in sessions.of_guest(name))
            if not is_busy and not (name in accounts and accounts[name].holds_something()):
                return name
        return None

    def _is_password_right(self, name: str, given: bytes) -> bool:
        password = self._resolved.passwords.get(name)
        if password is None:
            return True
        # Digests are of one length, so the comparison does not give that away either.
        expected = hashlib.sha256(password.encode(errors="surrogateescape")).digest()
        return hmac.compare_digest(hashlib.sha256(given).digest(), expected)
