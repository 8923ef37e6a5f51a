"""Who may connect and log on.

A refused Logon is told nothing, unless only its password is wrong. The reason goes to the log and
the console.
"""

import hashlib
import hmac
import re

from strikeline_config.resolved import SIMULATED_PREFIX, ResolvedSettings
from strikeline_config.settings import COMP_ID_PATTERN
from strikeline_protocol.core.logon import (
    COMP_ID_FIELD,
    PASSWORD_FIELD,
    check_logon,
    comp_id_of,
    password_of,
)
from strikeline_protocol.core.message import Message
from strikeline_protocol.core.redaction import hide_run_on, hide_secrets
from strikeline_protocol.dialect import Dialect
from strikeline_server.core.history import History
from strikeline_server.fix.gateway import Gateway
from strikeline_server.fix.handlers import Handlers
from strikeline_server.fix.link import Link
from strikeline_server.fix.sessions import SessionState
from strikeline_server.fix.traffic import RefusedLogon
from strikeline_server.logs import log, refusals

_SHOWN_BYTES = 1_024  # of a refused message


class Acceptor:
    """Outlives a reset, which gives it a new gateway."""

    def __init__(self, resolved: ResolvedSettings, gateway: Gateway, history: History) -> None:
        self.limits = resolved.settings.limits
        self.links: set[Link] = set()
        self.gateway = gateway
        self.handlers = Handlers(gateway, history)
        self.accepting = True
        self._resolved = resolved
        self._listed = {each.comp_id: each for each in resolved.settings.participants}

    def serve(self, gateway: Gateway, history: History) -> None:
        self.gateway = gateway
        self.handlers = Handlers(gateway, history)

    def admit(self, dialect: Dialect, link: Link, feed: bool) -> SessionState | None:
        """Logs a connection on with `dialect.message`, or refuses and closes it."""
        message = dialect.message
        gateway, name = self.gateway, hide_run_on(comp_id_of(message))
        if name in self._listed and self._listed[name].strict and message.rejection is None:
            message.rejection = dialect.strict_rejection(message)
        reason = check_logon(
            message, self._resolved.settings.venue.comp_id, gateway.sequencer.clock.wall.time_us
        )
        reason = reason or self.check_name(name)
        if reason is not None:
            self.refuse(link, feed, reason, name, message.raw())
            return None
        session = gateway.sessions.get(name, feed)
        if session.link is not None:
            reason = f"{name} is logged on already, from {session.link.peer}"
        elif not self._is_password_right(name, password_of(message)):
            reason = f"WRONG_PASSWORD: {PASSWORD_FIELD} is missing or wrong"
            link.write(session.protocol.logon_refusal(message, reason))
        if reason is not None:
            self.refuse(link, feed, reason, name, message.raw())
            return None

        session.link, session.dialect = link, dialect
        session.logged_on_us = gateway.sequencer.clock.wall.time_us
        gateway.record(session, hide_secrets(message.raw()), inbound=True)
        session.protocol.log_on(message, name in self._listed and self._listed[name].reset_on_logon)
        session.is_admitted = not session.protocol.why_closed
        if not session.is_admitted:
            self._record(link, feed, session.protocol.why_closed, name, message.raw())
        else:
            log.info("logged on", session=name, feed=feed, peer=link.peer)
        return session

    def is_taken(self, logon: Message, feed: bool) -> bool:
        sessions = self.gateway.sessions
        session = (sessions.feed if feed else sessions.trading).get(comp_id_of(logon))
        return session is not None and session.link is not None

    def check_name(self, name: str) -> str | None:
        """Why nobody may log on under this CompID."""
        if name in self._listed:
            return None
        if not self._resolved.settings.venue.open_access:
            return f"{COMP_ID_FIELD} {name} is not a listed participant"
        if not re.search(COMP_ID_PATTERN, name):
            return f"{COMP_ID_FIELD} must be 1 to 64 printable ASCII characters"
        if self._resolved.settings.simulation is not None and name.startswith(SIMULATED_PREFIX):
            return f"CompIDs that start with {SIMULATED_PREFIX} belong to the simulation"
        guests = self.gateway.sessions.guests
        if name not in guests and len(guests) >= self.limits.guests:
            return (
                f"LIMIT_EXCEEDED: {self.limits.guests} unlisted CompIDs are known (limits.guests)"
            )
        return None

    def refuse(self, link: Link, feed: bool, reason: str, name: str = "", raw: bytes = b"") -> None:
        self._record(link, feed, reason, name, raw)
        link.close()

    def _record(self, link: Link, feed: bool, reason: str, name: str, raw: bytes) -> None:
        traffic, time_us = self.gateway.traffic, self.gateway.sequencer.clock.wall.time_us
        shown, reason = hide_secrets(raw)[:_SHOWN_BYTES], hide_run_on(reason)
        traffic.refused_logons.append(
            RefusedLogon(
                time_us=time_us,
                comp_id=name,
                feed=feed,
                peer=link.peer,
                reason=reason,
                message=shown,
            )
        )
        traffic.refused_count += 1
        refusals.log("logon refused", session=name, feed=feed, peer=link.peer, reason=reason)

    def _is_password_right(self, name: str, given: bytes) -> bool:
        password = self._resolved.passwords.get(name)
        if password is None:
            return True
        # Digests are of one length, so the comparison does not give that away either.
        expected = hashlib.sha256(password.encode(errors="surrogateescape")).digest()
        return hmac.compare_digest(hashlib.sha256(given).digest(), expected)
