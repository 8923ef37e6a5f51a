"""Who may connect and log on."""

import hashlib
import hmac
import re

from strikeline_config.resolved import SIMULATED_PREFIX, ResolvedSettings
from strikeline_config.settings import COMP_ID_PATTERN
from strikeline_protocol.core.message import Message
from strikeline_protocol.core.session import check_logon
from strikeline_protocol.core.wire import field
from strikeline_server.fix.gateway import Gateway
from strikeline_server.fix.handlers import Handlers
from strikeline_server.fix.link import Link
from strikeline_server.fix.sessions import Member
from strikeline_server.fix.traffic import RefusedLogon, hide_run_on, hide_secrets
from strikeline_server.logs import log, refusals

_SHOWN_BYTES = 1_024  # of a refused message


class Acceptor:
    """Outlives a reset, which gives it a new venue."""

    def __init__(self, resolved: ResolvedSettings, gateway: Gateway) -> None:
        self.limits = resolved.settings.limits
        self.message = Message()  # shared, since only one is ever being read
        self.links: set[Link] = set()
        self.gateway = gateway
        self.handlers = Handlers(gateway)
        self.accepting = True
        self._resolved = resolved
        self._listed = {each.comp_id: each for each in resolved.settings.participants}

    def serve(self, gateway: Gateway) -> None:
        self.gateway = gateway
        self.handlers = Handlers(gateway)

    def admit(self, message: Message, link: Link, feed: bool) -> Member | None:
        """Logs a connection on with its first message, or refuses and closes it."""
        gateway, name = self.gateway, hide_run_on(message.text(49))
        reason = check_logon(
            message, self._resolved.settings.venue.comp_id, gateway.sequencer.clock.wall.time_us
        )
        reason = reason or self.check_name(name)
        if reason is not None:
            self.refuse(link, feed, reason, name, message.raw())
            return None
        member = gateway.members.get(name, feed)
        if member.link is not None:
            reason = f"{name} is logged on already, from {member.link.peer}"
        elif not self._is_password_right(name, message.get(554)):
            reason = "WRONG_PASSWORD: Password(554) is missing or wrong"
            link.write(member.sender.unnumbered(b"5", 1, field(58, reason)))
        if reason is not None:
            self.refuse(link, feed, reason, name, message.raw())
            return None

        member.link = link
        member.logged_on_us = gateway.sequencer.clock.wall.time_us
        gateway.traffic.add(member.logged_on_us, name, feed, True, hide_secrets(message.raw()))
        member.session.log_on(message, name in self._listed and self._listed[name].reset_on_logon)
        member.is_admitted = not member.session.why_closed
        if not member.is_admitted:
            self._record(link, feed, member.session.why_closed, name, message.raw())
        else:
            log.info("logged on", session=name, feed=feed, peer=link.peer)
        return member

    def is_taken(self, logon: Message, feed: bool) -> bool:
        members = self.gateway.members
        member = (members.feed if feed else members.trading).get(logon.text(49))
        return member is not None and member.link is not None

    def check_name(self, name: str) -> str | None:
        """Why nobody may log on under this CompID."""
        if name in self._listed:
            return None
        if not self._resolved.settings.venue.open_access:
            return f"SenderCompID(49) {name} is not a listed participant"
        if not re.search(COMP_ID_PATTERN, name):
            return "SenderCompID(49) must be 1 to 64 printable ASCII characters"
        if self._resolved.settings.simulation is not None and name.startswith(SIMULATED_PREFIX):
            return f"CompIDs that start with {SIMULATED_PREFIX} belong to the simulation"
        guests = self.gateway.members.guests
        if name not in guests and len(guests) >= self.limits.guests:
            return (
                f"LIMIT_EXCEEDED: {self.limits.guests} unlisted CompIDs are known (limits.guests)"
            )
        return None

    def refuse(self, link: Link, feed: bool, reason: str, name: str = "", raw: bytes = b"") -> None:
        self._record(link, feed, reason, name, raw)
        link.close()

    def _record(self, link: Link, feed: bool, reason: str, name: str, raw: bytes) -> None:
        traffic, time = self.gateway.traffic, self.gateway.sequencer.clock.wall.time_us
        shown, reason = hide_secrets(raw)[:_SHOWN_BYTES], hide_run_on(reason)
        traffic.refused_logons.append(
            RefusedLogon(
                time=time, comp_id=name, feed=feed, peer=link.peer, reason=reason, message=shown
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
