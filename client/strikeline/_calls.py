"""Pairs each request with its answer."""

import asyncio
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field

from strikeline._decoding import is_refusal
from strikeline._errors import Refused
from strikeline._fields import Fields, Pairs
from strikeline._session import Session

# What kind of request a message answers, and that request's id.
Key = tuple[str, str | None]
IsWhole = Callable[[list[Fields]], bool]


@dataclass(eq=False)
class Call:
    is_whole: IsWhole
    replies: list[Fields] = field(default_factory=list)
    woken: asyncio.Event = field(default_factory=asyncio.Event)
    answered: bool = False


class Calls:
    def __init__(self, session: Session) -> None:
        self._session = session
        self._waiting: dict[Key, list[Call]] = {}

    async def ask(
        self, what: str, key: Key, msg_type: str, pairs: Pairs, is_whole: IsWhole = bool
    ) -> list[Fields]:
        """Raises Refused for a Reject(3) or BusinessMessageReject(j); the caller judges others."""
        with self._call(key, msg_type, pairs, is_whole) as call:
            await self._session.wait(call.woken, what, self._session.settings.timeout_s)
            if not call.answered:
                raise self._session.ended(what)
        if _is_reject(call.replies[-1]):
            raise Refused(*call.replies[-1].reason())
        return call.replies

    async def ask_one(self, what: str, key: Key, msg_type: str, pairs: Pairs) -> Fields:
        return accepted((await self.ask(what, key, msg_type, pairs))[0])

    async def tell(self, key: Key, msg_type: str, pairs: Pairs) -> list[Fields]:
        """For a request whose answer has no marked end, or that has none when all is well."""
        with self._call(key, msg_type, pairs, lambda _: False) as call:
            await self._session.sync()
        return [accepted(reply) for reply in call.replies]

    def claim(self, message: Fields) -> bool:
        """True if a call was waiting for the message."""
        for call in self._waiting.get(_key_of(message), ()):
            if not call.answered:
                call.replies.append(message)
                if _is_reject(message) or call.is_whole(call.replies):
                    call.answered = True
                    call.woken.set()
                return True
        return False

    @contextmanager
    def _call(self, key: Key, msg_type: str, pairs: Pairs, is_whole: IsWhole) -> Iterator[Call]:
        call, keys = Call(is_whole), [key, ("reject", str(self._session.send(msg_type, pairs)))]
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


def _is_reject(message: Fields) -> bool:
    return message[35] in ("3", "j")


def _key_of(message: Fields) -> Key:
    kind, execution = message[35], message.get(150)
    if _is_reject(message):
        return "reject", message.get(45)
    if execution == "I":
        return "status", message.get(584) or message.get(790)
    if message.get(548):
        return "cross", message[548]
    if execution in ("0", "8"):
        return "order", message.get(11)
    if kind in ("9", "r") or execution in ("4", "5"):
        return "change", message.get(11)
    if message.get(297) in ("0", "1", "3", "4", "5"):
        return "quote", message.get(117)
    if message.get(325) != "Y":
        return "reference", message.get(320) or message.get(324) or message.get(335)
    return "unsolicited", None
