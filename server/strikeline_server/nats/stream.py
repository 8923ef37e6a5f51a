"""One connection to JetStream: the streams, what they hold, and publishing with acknowledgement."""

import asyncio
from contextlib import suppress
from typing import Any

from nats.aio.client import Client
from nats.aio.msg import Msg
from nats.js.api import StreamConfig
from nats.js.errors import APIError, NotFoundError

from strikeline_server.logs import log
from strikeline_server.nats import subjects
from strikeline_server.nats.address import BusError, describe

MAX_STREAM_BYTES = 1 << 30
MAX_AGE_S = 7 * 86_400
MAX_LATEST_BYTES = 16 << 20
_PATIENCE_S = 5
_OPTIONAL_PATIENCE_S = 2
_MESSAGES_A_TURN = 50
_ID = "Nats-Msg-Id"


class Stream:
    """It never reconnects by itself, since the library would then send its buffer out of turn."""

    def __init__(self, options: dict[str, Any]) -> None:
        self._options = options
        self._client = Client()
        self._jetstream = self._client.jetstream(timeout=_PATIENCE_S)
        self._inbox = ""
        self._unanswered = 0
        self._answered = asyncio.Event()
        self._error = ""
        # Which messages of the last `publish` JetStream turned down.
        self.refused: set[int] = set()

    async def open(self) -> None:
        async def note(error: Exception) -> None:
            self._error = describe(error)

        async def closed() -> None:
            self._answered.set()

        await self._client.connect(
            **self._options,
            name="strikeline",
            error_cb=note,
            closed_cb=closed,
            skip_subject_validation=True,
        )
        for name, prefix in (
            (subjects.FEED_STREAM, subjects.FEED_PREFIX),
            (subjects.EXECUTIONS_STREAM, subjects.EXECUTIONS_PREFIX),
        ):
            try:
                await self._jetstream.stream_info(name)  # one that exists keeps its own limits
            except NotFoundError:
                await self._jetstream.add_stream(
                    StreamConfig(
                        name,
                        subjects=[f"{prefix}.>"],
                        max_bytes=MAX_STREAM_BYTES,
                        max_age=MAX_AGE_S,
                    )
                )
        await self._keep_latest(subjects.UNDERLYINGS_STREAM, subjects.UNDERLYINGS_PREFIX)
        await self._keep_latest(subjects.STRATEGIES_STREAM, subjects.STRATEGIES_PREFIX)
        self._inbox = self._client.new_inbox()
        await self._client.subscribe(f"{self._inbox}.*", cb=self._take_answer)

    async def close(self) -> None:
        with suppress(Exception):
            await asyncio.wait_for(self._client.close(), 1)

    def check(self) -> None:
        if not self._client.is_connected:
            raise BusError(describe(self._client.last_error or BusError("the connection was lost")))

    async def feed_span(self) -> tuple[int, int]:
        """The first and last sequence numbers that the feed's stream holds."""
        state = (await self._jetstream.stream_info(subjects.FEED_STREAM)).state
        return state.first_seq, state.last_seq

    async def last_id(self, subject: str) -> str:
        try:
            message = await self._jetstream.get_last_msg(subjects.stream_of(subject), subject)
        except NotFoundError:
            return ""
        return str((message.headers or {}).get(_ID, ""))

    async def publish(self, messages: list[tuple[str, str, bytes]]) -> None:
        """Ids, subjects and payloads. Returns once all are stored, and raises otherwise."""
        self.refused, self._error = set(), ""
        self._unanswered = len(messages)
        self._answered.clear()
        try:
            async with asyncio.timeout(_PATIENCE_S):
                for at, (message_id, subject, payload) in enumerate(messages):
                    reply = f"{self._inbox}.{at}"
                    await self._client.publish(subject, payload, reply, {_ID: message_id})
                    if at % _MESSAGES_A_TURN == _MESSAGES_A_TURN - 1:
                        await asyncio.sleep(0)  # matching shares this thread
                await self._answered.wait()
        except TimeoutError:
            raise BusError(self._error or "JetStream did not answer in time") from None
        if self._unanswered:
            self.check()
        if self.refused:
            raise BusError(self._error)

    async def announce(self, messages: list[tuple[str, bytes]]) -> None:
        """Subjects and payloads, with no wait for an answer, so a refusal holds nothing up."""
        for subject, payload in messages:
            await self._client.publish(subject, payload)

    async def _keep_latest(self, name: str, prefix: str) -> None:
        """An account that is allowed only the two main streams can do without this one."""
        jetstream = self._client.jetstream(timeout=_OPTIONAL_PATIENCE_S)
        try:
            try:
                await jetstream.stream_info(name)
            except NotFoundError:
                await jetstream.add_stream(
                    StreamConfig(
                        name,
                        subjects=[f"{prefix}.>"],
                        max_bytes=MAX_LATEST_BYTES,
                        max_msgs_per_subject=1,
                    )
                )
        except (APIError, TimeoutError) as error:
            reason = self._error or describe(error)
            log.warning("NATS does not keep this stream", stream=name, reason=reason)

    async def _take_answer(self, answer: Msg) -> None:
        if not answer.data or b'"error"' in answer.data:
            self.refused.add(int(answer.subject.rpartition(".")[2]))
            self._error = f"JetStream refused a message: {answer.data.decode() or 'no such stream'}"
        self._unanswered -= 1
        if not self._unanswered:
            self._answered.set()
