"""Pairs each request with its answer."""

import asyncio
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field

from strikeline import _fix44 as fix
from strikeline._decoding import is_refusal, is_reject
from strikeline._errors import Refused
from strikeline._fields import Fields, Pairs
from strikeline._session import Session

# What kind of request a message answers, and that request's id.
Key = tuple[str, str | None]
IsComplete = Callable[[list[Fields]], bool]
_PENDING_CHANGES = (fix.EXECTYPE_PENDING_CANCEL, fix.EXECTYPE_PENDING_REPLACE)
_PENDING = (fix.EXECTYPE_PENDING_NEW, *_PENDING_CHANGES)
_QUOTE_ANSWERS = (
    fix.QUOTESTATUS_ACCEPTED,
    fix.QUOTESTATUS_CANCELED_FOR_SYMBOL,
    fix.QUOTESTATUS_CANCELED_FOR_UNDERLYING,
    fix.QUOTESTATUS_CANCELED_ALL,
    fix.QUOTESTATUS_REJECTED,
)


@dataclass(eq=False)
class Call:
    is_complete: IsComplete
    replies: list[Fields] = field(default_factory=list)
    woken: asyncio.Event = field(default_factory=asyncio.Event)
    answered: bool = False
    pending: Fields | None = None


class Calls:
    def __init__(self, session: Session) -> None:
        self._session = session
        self._waiting: dict[Key, list[Call]] = {}

    async def ask(
        self, what: str, key: Key, msg_type: bytes, pairs: Pairs, *, is_complete: IsComplete = bool
    ) -> list[Fields]:
        """Raises Refused for a Reject(3) or BusinessMessageReject(j); the caller judges others."""
        with self._call(key, msg_type, pairs, is_complete) as call:
            await self._session.wait(call.woken, what, self._session.settings.timeout_s)
            if call.pending is not None and not call.answered:
                await self._session.sync()
                if not call.answered:
                    return [call.pending]  # the venue holds the request
            if not call.answered:
                raise self._session.ended(what)
        if is_reject(call.replies[-1]):
            raise Refused(*call.replies[-1].reason())
        return call.replies

    async def ask_one(self, what: str, key: Key, msg_type: bytes, pairs: Pairs) -> Fields:
        return accepted((await self.ask(what, key, msg_type, pairs))[0])

    async def tell(self, key: Key, msg_type: bytes, pairs: Pairs) -> list[Fields]:
        """For a request whose answer has no marked end, or that has none when all is well."""
        with self._call(key, msg_type, pairs, lambda _: False) as call:
            await self._session.sync()
        return [accepted(reply) for reply in call.replies]

    def claim(self, message: Fields) -> bool:
        """True if a call was waiting for the message. A pending report is an event as well."""
        for call in self._waiting.get(_key_of(message), ()):
            if not call.answered:
                if message.code(fix.TAG_EXECTYPE) in _PENDING:
                    call.pending = message
                    call.woken.set()
                    return False
                call.replies.append(message)
                if is_reject(message) or call.is_complete(call.replies):
                    call.answered = True
                    call.woken.set()
                return True
        return False

    @contextmanager
    def _call(
        self, key: Key, msg_type: bytes, pairs: Pairs, is_complete: IsComplete
    ) -> Iterator[Call]:
        call, keys = Call(is_complete), [key, ("reject", str(self._session.send(msg_type, pairs)))]
        for each in keys:
            self._waiting.setdefault(each, []).append(call)
        try:
            yield call
        finally:
            for each in keys:
                self._waiting[each].remove(call)
                if not self._waiting[each]:
                    del self._waiting[each]


def accepted(reply: Fields) -> Fields:
    if is_refusal(reply):
        raise Refused(*reply.reason())
    return reply


def _key_of(message: Fields) -> Key:
    exec_type, get = message.code(fix.TAG_EXECTYPE), message.get
    if is_reject(message):
        return "reject", get(fix.TAG_REFSEQNUM)
    if exec_type == fix.EXECTYPE_ORDERSTATUS:
        return "status", get(fix.TAG_MASSSTATUSREQID) or get(fix.TAG_ORDSTATUSREQID)
    if get(fix.TAG_EXECREFID):
        return "unsolicited", None
    if cross_id := get(fix.TAG_CROSSID):
        return "cross", cross_id
    if exec_type in (fix.EXECTYPE_NEW, fix.EXECTYPE_REJECTED, fix.EXECTYPE_PENDING_NEW):
        return "order", get(fix.TAG_CLORDID)
    if exec_type in (fix.EXECTYPE_CANCELED, fix.EXECTYPE_REPLACE, *_PENDING_CHANGES):
        return "change", get(fix.TAG_CLORDID)
    if message.msg_type in (fix.MSGTYPE_ORDER_CANCEL_REJECT, fix.MSGTYPE_ORDER_MASS_CANCEL_REPORT):
        return "change", get(fix.TAG_CLORDID)
    if message.code(fix.TAG_QUOTESTATUS) in _QUOTE_ANSWERS:
        return "quote", get(fix.TAG_QUOTEID)
    if message.code(fix.TAG_UNSOLICITEDINDICATOR) != fix.YES:
        request_id = get(fix.TAG_SECURITYREQID) or get(fix.TAG_SECURITYSTATUSREQID)
        return "reference", request_id or get(fix.TAG_TRADSESREQID)
    return "unsolicited", None
