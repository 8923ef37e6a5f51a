"""Routes that show FIX sessions, set their numbers, and inject faults into them."""

from typing import Annotated, Literal

from msgspec import Meta, Struct

from strikeline_config.settings import DialectName
from strikeline_protocol.core.session import State
from strikeline_server.fix.faults import Faults, RequestKind
from strikeline_server.fix.held import MAX_HELD
from strikeline_server.fix.sessions import SessionState
from strikeline_server.http.backend import Backend
from strikeline_server.http.inputs import Input, Text, participant_named
from strikeline_server.http.routing import ApiError, Routes
from strikeline_server.logs import log
from strikeline_server.reporting.views import time_of

routes = Routes()
Port = Literal["fix", "feed"]
Count = Annotated[int, Meta(ge=0, le=1_000_000)]


class FaultsView(Struct):
    """What is still to happen. `held` is how many requests wait to be released."""

    delay_ms: int
    drop: int
    garble: int
    duplicate: int
    reject: int
    stop_heartbeats: bool
    reject_on: RequestKind = "order"
    hold: int = 0
    held: int = 0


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
    dialect: DialectName


class FaultsInput(Input):
    """What is left out stays as it is. The counts are of the application messages to come.

    With `reveal_gap`, a Heartbeat follows a dropped or garbled message, so that the client sees
    the gap at once. `hold` answers that many orders, cancels or replaces as pending, and keeps them
    until a release. `reject` refuses that many requests of the kind `reject_on`, new orders by
    default, with FIX's numeric `reject_reason` and with `reject_text`. These three are given
    together, and alone they mean one request.
    """

    delay_ms: Annotated[int, Meta(ge=0, le=60_000)] | None = None
    drop: Count | None = None
    garble: Count | None = None
    duplicate: Count | None = None
    reject: Count | None = None
    reveal_gap: bool | None = None
    stop_heartbeats: bool | None = None
    disconnect: bool = False
    hold: Annotated[int, Meta(ge=0, le=MAX_HELD)] | None = None
    reject_on: RequestKind | None = None
    reject_reason: int | None = None
    reject_text: Text | None = None


class SequenceInput(Input):
    """The next MsgSeqNum that the venue expects, and the next that it sends."""

    next_in: Annotated[int, Meta(ge=1, lt=10**15)] | None = None
    next_out: Annotated[int, Meta(ge=1, lt=10**15)] | None = None


class PortQuery(Input):
    port: Port = "fix"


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
    _check_reject_reason(session, body)
    faults = session.faults = session.faults or Faults()
    chosen = body.reject_on, body.reject_reason, body.reject_text
    if body.reject is not None or chosen != (None, None, None):
        faults.reject = 1 if body.reject is None else body.reject
        faults.reject_on, faults.reject_reason = body.reject_on or "order", body.reject_reason
        faults.reject_text = body.reject_text
    for name in ("delay_ms", "drop", "garble", "duplicate", "hold", "reveal_gap"):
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
    """Ends this session's faults, and releases what is held."""
    session = _session(server, comp_id, query.port)
    session.end_faults()
    return _release(server, session)


@routes.on("POST", "/api/sessions/{comp_id}/release")
def release(server: Backend, comp_id: str) -> SessionView:
    """Applies the session's held requests, in order."""
    return _release(server, _session(server, comp_id, "fix"))


@routes.on("PUT", "/api/sessions/{comp_id}/sequence")
def set_sequence(
    server: Backend, comp_id: str, query: PortQuery, body: SequenceInput
) -> SessionView:
    """Sets a logged-off session's numbers. A lower `next_out` gives up all that it was sent."""
    session = _session(server, comp_id, query.port)
    if body.next_in is None and body.next_out is None:
        raise ApiError(400, "INVALID_REQUEST", "give next_in, next_out or both")
    if session.link is not None:
        raise ApiError(
            409, "LOGGED_ON", f"{comp_id} is logged on; its numbers can be set after it logs off"
        )
    protocol, waiting = session.protocol, session.store.unseen
    protocol.set_numbers(body.next_in or protocol.next_in, body.next_out or session.sender.next_out)
    # Or a Logon at 1 would pass for the day's first, and undo this.
    session.logon_day = session.logon_day and server.acceptor.day_of(server.sequencer.clock.now_us)
    given_up = waiting if protocol.was_reset else 0
    server.sequencer.flush()
    log.info("numbers set", session=comp_id, reports_given_up=given_up)
    return _session_view(server, session)


def _release(server: Backend, session: SessionState) -> SessionView:
    try:
        if session.host is not None:
            server.acceptor.handlers.intake.release(session.host)
        server.acceptor.handlers.intake.release(session)
    finally:
        server.sequencer.flush()
    return _session_view(server, session)


def _check_reject_reason(session: SessionState, body: FaultsInput) -> None:
    """One that FIX lacks would have a client that validates drop the very answer under test."""
    kind = body.reject_on or "order"
    known = session.dialect.reject_reasons(of_orders=kind == "order")
    if body.reject_reason is not None and body.reject_reason not in known:
        numbers = ", ".join(map(str, known))
        raise ApiError(
            400, "INVALID_REQUEST", f"the reject_reason of a refused {kind} is one of {numbers}"
        )


def port_of(feed: bool) -> Port:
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
        port=port_of(session.feed),
        role=session.role.value if session.listed else "guest",
        state=protocol.state,
        peer=link.peer if link else None,
        logged_on=time_of(session.logged_on_us) if link else None,
        heartbeat_s=protocol.heartbeat_s if link else None,
        next_in=protocol.next_in,
        next_out=session.sender.next_out,
        subscriptions=server.gateway.reporter.feed.count(session),
        last_close=session.last_close or None,
        dialect=DialectName(session.dialect.name),
        faults=FaultsView(
            delay_ms=faults.delay_ms,
            drop=faults.drop,
            garble=faults.garble,
            duplicate=faults.duplicate,
            reject=faults.reject,
            stop_heartbeats=protocol.silent,
            reject_on=faults.reject_on,
            hold=faults.hold,
            held=len(session.held.requests) if session.held else 0,
        ),
    )
