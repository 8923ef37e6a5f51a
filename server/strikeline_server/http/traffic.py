"""Routes that show recent FIX traffic and refused logons, and name the fields in them."""

from collections.abc import Iterator
from itertools import islice
from typing import Annotated, Literal

from msgspec import Meta, Struct

from strikeline_config.settings import DialectName
from strikeline_engine.reasons import readable
from strikeline_protocol.core.redaction import messages_in
from strikeline_server.http.backend import Backend
from strikeline_server.http.inputs import Input
from strikeline_server.http.routing import Routes
from strikeline_server.http.sessions import Port, port_of
from strikeline_server.reporting.views import time_of

routes = Routes()


class MessageView(Struct):
    """`message` has a bar for each SOH, and passwords hidden. `id` rises with time."""

    id: int
    time: str
    session: str
    port: Port
    direction: Literal["in", "out"]
    message: str
    fields: list[tuple[str, str]]
    dialect: DialectName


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


class ActionView(Struct):
    """`request` is the method, the path and the body. `id` sorts with those of the messages."""

    id: int
    time: str
    request: str
    refusal: str | None


class DialectQuery(Input):
    dialect: DialectName = DialectName.FIX44


class FieldView(Struct):
    name: str
    values: dict[str, str]


@routes.on("GET", "/api/messages")
def list_messages(server: Backend, query: MessagesQuery) -> list[MessageView]:
    """The latest FIX messages in and out, oldest first."""
    return list(islice(_newest_messages(server, query), query.limit))[::-1]


@routes.on("GET", "/api/actions")
def list_actions(server: Backend) -> list[ActionView]:
    """The latest HTTP requests other than GETs, oldest first."""
    return [
        ActionView(each.serial << 16, time_of(each.time_us), each.request, each.refusal or None)
        for each in server.gateway.traffic.actions
    ]


@routes.on("GET", "/api/refused-logons")
def list_refused_logons(server: Backend) -> list[RefusedLogonView]:
    """The latest connections that did not get to log on, and why, oldest first."""
    return [
        RefusedLogonView(
            time=time_of(each.time_us),
            comp_id=each.comp_id or None,
            port=port_of(each.feed),
            peer=each.peer,
            reason=each.reason,
            message=readable(each.message).replace("\x01", "|") or None,
        )
        for each in server.gateway.traffic.refused_logons
    ]


@routes.on("GET", "/api/fix-fields")
def list_fix_fields(server: Backend, query: DialectQuery) -> dict[str, FieldView]:
    """The names of FIX fields and of their values, by tag."""
    fields = server.gateway.sessions.dialects.named(query.dialect.value).tables.glossary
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
                    port=port_of(chunk.feed),
                    direction="in" if chunk.inbound else "out",
                    message=readable(barred),
                    fields=[(tag, value) for tag, _, value in parts],
                    dialect=DialectName(chunk.dialect),
                )
