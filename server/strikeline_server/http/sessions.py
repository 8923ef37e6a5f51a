"""Routes that show FIX sessions and their traffic, and that inject faults into them."""

from collections.abc import Iterator
from itertools import islice
from typing import Annotated, Literal

from msgspec import Meta, Struct

from strikeline_engine.reasons import readable
from strikeline_protocol.core.redaction import messages_in
from strikeline_protocol.core.session import State
from strikeline_server.fix.faults import Faults
from strikeline_server.fix.sessions import SessionState
from strikeline_server.http.backend import Backend
from strikeline_server.http.inputs import Input, participant_named
from strikeline_server.http.routing import ApiError, Routes
from strikeline_server.reporting.views import time_of

routes = Routes()
Port = Literal["fix", "feed"]
Count = Annotated[int, Meta(ge=0, le=1_000_000)]


class FaultsView(Struct):
    """What is still to happen."""

    delay_ms: int
    drop: int
    garble: int
    duplicate: int
    reject: int
    stop_heartbeats: bool


class SessionView(Struct):
    """`role` is "guest" for an unlisted CompID on an open-access venue."""

    comp_id: str
    port: Port
    role: str
    state: State
    peer: str | None
    logged_on: str | None
    heartbeat_s: int | None
    next_in: int
    next_out: int
    subscriptions: int
    last_close: str | None
    faults: FaultsView


class FaultsInput(Input):
    """What is left out stays as it is. The counts are of the application messages to come.

    `reject` refuses that many new orders. With `reveal_gap`, a Heartbeat follows a dropped or
    garbled message, so that the client sees the gap at once.
    """

    delay_ms: Annotated[int, Meta(ge=0, le=60_000)] | None = None
    drop: Count | None = None
    garble: Count | None = None
    duplicate: Count | None = None
    reject: Count | None = None
    reveal_gap: bool | None = None
    stop_heartbeats: bool | None = None
    disconnect: bool = False


class PortQuery(Input):
    port: Port = "fix"


class MessageView(Struct):
    """`message` has a bar for each SOH, and passwords hidden. `id` rises with time."""

    id: int
    time: str
    session: str
    port: Port
    direction: Literal["in", "out"]
    message: str
    fields: list[tuple[str, str]]


class MessagesQuery(Input):
    """`search` is text to look for, in any letter case. `after` is the last `id` seen."""

    session: str | None = None
    search: str = ""
    after: int = 0
    limit: Annotated[int, Meta(ge=1, le=1_000)] = 100


class RefusedLogonView(Struct):
    time: str
    comp_id: str | None
    port: Port
    peer: str
    reason: str
    message: str | None


class FieldView(Struct):
    name: str
    values: dict[str, str]


@routes.on("GET", "/api/sessions")
def list_sessions(server: Backend) -> list[SessionView]:
    """Every FIX session, logged on or not."""
    return [_session_view(server, session) for session in server.gateway.sessions.all]


@routes.on("POST", "/api/sessions/{comp_id}/faults")
def inject_faults(
    server: Backend, comp_id: str, query: PortQuery, body: FaultsInput
) -> SessionView:
    """Injects faults into what the venue sends this session."""
    sequencer, session = server.sequencer, _session(server, comp_id, query.port)
    link = session.link
    if link is None and (body.disconnect or body.stop_heartbeats):
        raise ApiError(409, "NOT_LOGGED_ON", f"{comp_id} is not logged on")
    faults = session.faults = session.faults or Faults()
    for name in ("delay_ms", "drop", "garble", "duplicate", "reject", "reveal_gap"):
        if getattr(body, name) is not None:
            setattr(faults, name, getattr(body, name))
    if body.stop_heartbeats is not None:
        session.protocol.silent = body.stop_heartbeats
    if link is not None and body.disconnect:
        link.abort()
        server.gateway.detach(session, "a disconnect was injected")
        sequencer.flush()
    elif link is not None and body.delay_ms == 0:
        link.end_delay()
    return _session_view(server, session)


@routes.on("DELETE", "/api/sessions/{comp_id}/faults")
def clear_faults(server: Backend, comp_id: str, query: PortQuery) -> SessionView:
    """Ends this session's faults."""
    session = _session(server, comp_id, query.port)
    session.faults = None
    session.protocol.silent = False
    if session.link is not None:
        session.link.end_delay()
    return _session_view(server, session)


@routes.on("GET", "/api/messages")
def list_messages(server: Backend, query: MessagesQuery) -> list[MessageView]:
    """The latest FIX messages in and out, oldest first."""
    return list(islice(_newest_messages(server, query), query.limit))[::-1]


@routes.on("GET", "/api/refused-logons")
def list_refused_logons(server: Backend) -> list[RefusedLogonView]:
    """The latest connections that did not get to log on, and why, oldest first."""
    return [
        RefusedLogonView(
            time=time_of(each.time_us),
            comp_id=each.comp_id or None,
            port=_port(each.feed),
            peer=each.peer,
            reason=each.reason,
            message=readable(each.message).replace("\x01", "|") or None,
        )
        for each in server.gateway.traffic.refused_logons
    ]


@routes.on("GET", "/api/fix-fields")
def list_fix_fields(server: Backend) -> dict[str, FieldView]:
    """The names of FIX fields and of their values, by tag."""
    fields = server.gateway.sessions.dialects.default.glossary()
    return {str(tag): FieldView(field.name, field.meanings) for tag, field in fields.items()}


def _newest_messages(server: Backend, query: MessagesQuery) -> Iterator[MessageView]:
    # The fields of a message are searched as they are shown, with bars between them.
    search = query.search.encode(errors="replace").lower()
    for chunk in reversed(server.gateway.traffic.chunks):
        if (chunk.serial + 1) << 16 <= query.after:
            return
        if query.session not in (None, chunk.comp_id):
            continue
        if search and search not in chunk.data.replace(b"\x01", b"|").lower():
            continue
        for at, raw in reversed(list(enumerate(messages_in(chunk.data)))):
            barred = raw.replace(b"\x01", b"|")
            if (chunk.serial << 16) + at > query.after and search in barred.lower():
                parts = [readable(part).partition("=") for part in raw.split(b"\x01") if part]
                yield MessageView(
                    id=(chunk.serial << 16) + at,
                    time=time_of(chunk.time_us),
                    session=chunk.comp_id,
                    port=_port(chunk.feed),
                    direction="in" if chunk.inbound else "out",
                    message=readable(barred),
                    fields=[(tag, value) for tag, _, value in parts],
                )


def _port(feed: bool) -> Port:
    return "feed" if feed else "fix"


def _session(server: Backend, comp_id: str, port: Port) -> SessionState:
    """A guest's session is made here if need be, so that a fault can be set before it logs on."""
    reason = server.acceptor.check_name(participant_named(server, comp_id))
    if reason is not None:
        raise ApiError(404, "UNKNOWN_PARTICIPANT", reason)
    return server.gateway.sessions.get(comp_id, port == "feed")


def _session_view(server: Backend, session: SessionState) -> SessionView:
    protocol, link, faults = session.protocol, session.link, session.faults or Faults()
    return SessionView(
        comp_id=session.name,
        port=_port(session.feed),
        role=session.role.value if session.listed else "guest",
        state=protocol.state,
        peer=link.peer if link else None,
        logged_on=time_of(session.logged_on_us) if link else None,
        heartbeat_s=protocol.heartbeat_s if link else None,
        next_in=protocol.next_in,
        next_out=session.sender.next_out,
        subscriptions=server.gateway.reporter.feed.count(session),
        last_close=session.last_close or None,
        faults=FaultsView(
            delay_ms=faults.delay_ms,
            drop=faults.drop,
            garble=faults.garble,
            duplicate=faults.duplicate,
            reject=faults.reject,
            stop_heartbeats=protocol.silent,
        ),
    )
