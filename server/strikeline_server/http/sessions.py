"""Routes that show FIX sessions and their traffic, and that inject faults into them."""

from collections.abc import Iterator
from itertools import islice
from typing import Annotated, Literal

from msgspec import Meta, Struct

from strikeline_engine.reasons import readable
from strikeline_protocol.core.dictionary import FIELDS, MESSAGE_NAMES
from strikeline_protocol.core.session import State
from strikeline_server.fix.faults import Faults
from strikeline_server.fix.sessions import Member
from strikeline_server.fix.traffic import messages_in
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
    return [_session_view(server, member) for member in server.gateway.members.all]


@routes.on("POST", "/api/sessions/{comp_id}/faults")
def inject_faults(
    server: Backend, comp_id: str, query: PortQuery, body: FaultsInput
) -> SessionView:
    """Injects faults into what the venue sends this session."""
    sequencer, member = server.sequencer, _member(server, comp_id, query.port)
    link = member.link
    if link is None and (body.disconnect or body.stop_heartbeats):
        raise ApiError(409, "NOT_LOGGED_ON", f"{comp_id} is not logged on")
    faults = member.faults = member.faults or Faults()
    for name in ("delay_ms", "drop", "garble", "duplicate", "reject", "reveal_gap"):
        if getattr(body, name) is not None:
            setattr(faults, name, getattr(body, name))
    if body.stop_heartbeats is not None:
        member.session.silent = body.stop_heartbeats
    if link is not None and body.disconnect:
        link.abort()
        server.gateway.detach(member, "a disconnect was injected")
        sequencer.flush()
    elif link is not None and body.delay_ms == 0:
        link.end_delay()
    return _session_view(server, member)


@routes.on("DELETE", "/api/sessions/{comp_id}/faults")
def clear_faults(server: Backend, comp_id: str, query: PortQuery) -> SessionView:
    """Ends this session's faults."""
    member = _member(server, comp_id, query.port)
    member.faults = None
    member.session.silent = False
    if member.link is not None:
        member.link.end_delay()
    return _session_view(server, member)


@routes.on("GET", "/api/messages")
def list_messages(server: Backend, query: MessagesQuery) -> list[MessageView]:
    """The latest FIX messages in and out, oldest first."""
    return list(islice(_newest_messages(server, query), query.limit))[::-1]


@routes.on("GET", "/api/refused-logons")
def list_refused_logons(server: Backend) -> list[RefusedLogonView]:
    """The latest connections that did not get to log on, and why, oldest first."""
    return [
        RefusedLogonView(
            time=time_of(each.time),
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
    fields = {str(tag): FieldView(field.name, field.meanings) for tag, field in FIELDS.items()}
    return fields | {
        "18": FieldView("ExecInst", FIELDS[18].meanings | {"f": "iso", "h": "do_not_route"}),
        "35": FieldView("MsgType", MESSAGE_NAMES),
        "7001": FieldView("RiskPercentage", {}),
        "7002": FieldView("RiskWindowMs", {}),
        "7003": FieldView("RiskWindowKind", {"F": "fixed", "R": "rolling"}),
    }


def _newest_messages(server: Backend, query: MessagesQuery) -> Iterator[MessageView]:
    # The fields of a message are searched as they are shown, with bars between them.
    search = query.search.encode(errors="replace").lower()
    for serial, time, name, feed, inbound, chunk in reversed(server.gateway.traffic.chunks):
        if (serial + 1) << 16 <= query.after:
            return
        if query.session not in (None, name):
            continue
        if search and search not in chunk.replace(b"\x01", b"|").lower():
            continue
        for at, raw in reversed(list(enumerate(messages_in(chunk)))):
            barred = raw.replace(b"\x01", b"|")
            if (serial << 16) + at > query.after and search in barred.lower():
                parts = [readable(part).partition("=") for part in raw.split(b"\x01") if part]
                yield MessageView(
                    id=(serial << 16) + at,
                    time=time_of(time),
                    session=name,
                    port=_port(feed),
                    direction="in" if inbound else "out",
                    message=readable(barred),
                    fields=[(tag, value) for tag, _, value in parts],
                )


def _port(feed: bool) -> Port:
    return "feed" if feed else "fix"


def _member(server: Backend, comp_id: str, port: Port) -> Member:
    """A guest's session is made here if need be, so that a fault can be set before it logs on."""
    reason = server.acceptor.check_name(participant_named(server, comp_id))
    if reason is not None:
        raise ApiError(404, "UNKNOWN_PARTICIPANT", reason)
    return server.gateway.members.get(comp_id, port == "feed")


def _session_view(server: Backend, member: Member) -> SessionView:
    session, link, faults = member.session, member.link, member.faults or Faults()
    return SessionView(
        comp_id=member.name,
        port=_port(member.feed),
        role=member.role.value if member.listed else "guest",
        state=session.state,
        peer=link.peer if link else None,
        logged_on=time_of(member.logged_on_us) if link else None,
        heartbeat_s=session.heartbeat_s if link else None,
        next_in=session.next_in,
        next_out=member.sender.next_out,
        subscriptions=server.gateway.reporter.feed.count(member),
        last_close=member.last_close or None,
        faults=FaultsView(
            delay_ms=faults.delay_ms,
            drop=faults.drop,
            garble=faults.garble,
            duplicate=faults.duplicate,
            reject=faults.reject,
            stop_heartbeats=session.silent,
        ),
    )
