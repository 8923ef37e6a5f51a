"""One connection to JetStream: the streams, what they hold, and publishing with acknowledgement."""

import asyncio
import re
import secrets
from collections.abc import Callable
from contextlib import suppress
from typing import Any

import msgspec
from nats.aio.client import Client
from nats.aio.msg import Msg
from nats.js.api import RetentionPolicy, StreamConfig
from nats.js.errors import APIError, NotFoundError
from nats.protocol.parser import Parser

from strikeline_server.logs import log
from strikeline_server.nats import subjects
from strikeline_server.nats.address import BusError, StreamSettings, describe
from strikeline_server.nats.frames import ID_HEADER, framed
from strikeline_server.nats.outbox import OutboxMessage, Position

MAX_AGE_S = 7 * 86_400
MAX_LATEST_BYTES = 16 << 20
# Each is answered on a subject that ends in its number. The server remembers where to deliver
# 1,024 subjects, and does less work if the same ones come round again.
MAX_UNANSWERED = 1_000
_NUMBERS = [b"%d" % number for number in range(MAX_UNANSWERED)] * 2
_PIECE = MAX_UNANSWERED // 4
_PATIENCE_S = 5
_OPTIONAL_PATIENCE_S = 2
_STORED = b'{"stream":'  # how an acknowledgement starts


class _Cause(msgspec.Struct):
    description: str


class _Refusal(msgspec.Struct):
    error: _Cause
    stream: str


class _BulkParser(Parser):
    """Takes whole acknowledgements out of each read at once. The library parses what is left."""

    def __init__(
        self, client: Client, inbox: str, on_stored: Callable[[list[bytes]], None]
    ) -> None:
        super().__init__(client)
        start, stored = re.escape(inbox.encode()), re.escape(_STORED)
        # Server 2.9 leaves a second space where a reply's subject would be.
        pattern = rb"MSG %b\.(\d+) \d+ +\d+\r\n%b[^\r]*\r\n" % (start, stored)
        self._split = re.compile(pattern).split
        self._on_stored = on_stored

    async def parse(self, data: bytes = b"") -> None:
        parts = self._split(data)
        self._on_stored(parts[1::2])
        await super().parse(b"".join(parts[::2]))


class Stream:
    """It never reconnects by itself, since the library would then send its buffer out of turn."""

    def __init__(self, options: dict[str, Any], settings: StreamSettings) -> None:
        self._options = options
        self._settings = settings
        self._client = Client()
        self._jetstream = self._client.jetstream(timeout=_PATIENCE_S)
        self._inbox = f"{options.get('inbox_prefix', '_INBOX')}.{secrets.token_hex(8)}"
        self._client._ps = _BulkParser(self._client, self._inbox, self._note_stored)
        self._answered = asyncio.Event()
        self._error = ""
        # What has been sent since the last `confirm`, and the places in it of those refused.
        self._sent: list[OutboxMessage] = []
        self._refused: set[int] = set()
        self._unanswered: set[bytes] = set()  # their numbers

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
            config = StreamConfig(name, max_bytes=self._settings.max_mb << 20, max_age=MAX_AGE_S)
            await self._create(config, prefix, _PATIENCE_S)
        await self._keep_latest(subjects.UNDERLYINGS_STREAM, subjects.UNDERLYINGS_PREFIX)
        await self._keep_latest(subjects.STRATEGIES_STREAM, subjects.STRATEGIES_PREFIX)
        await self._client.subscribe(f"{self._inbox}.*", cb=self._take_answer)

    async def close(self) -> None:
        with suppress(Exception):
            await asyncio.wait_for(self._client.close(), 1)

    def check(self) -> None:
        if not self._client.is_connected:
            raise BusError(describe(self._client.last_error or BusError("the connection was lost")))

    async def feed_span(self) -> tuple[int, int]:
        """The first and last sequence numbers in the feed's stream. The first is 0 if reading
        is what removes its messages."""
        info = await self._jetstream.stream_info(subjects.FEED_STREAM)
        is_by_limits = info.config.retention == RetentionPolicy.LIMITS
        return info.state.first_seq if is_by_limits else 0, info.state.last_seq

    async def last(self, subject: str) -> tuple[int, str]:
        """The sequence number and id of the last message that matches, or 0 and nothing."""
        try:
            message = await self._jetstream.get_last_msg(subjects.stream_of(subject), subject)
        except NotFoundError:
            return 0, ""
        return message.seq or 0, str((message.headers or {}).get(ID_HEADER, ""))

    async def send(self, id_prefix: str, messages: list[OutboxMessage]) -> None:
        """Waits while too many are unanswered. Then `confirm`."""
        for start in range(0, len(messages), _PIECE):
            piece = messages[start : start + _PIECE]
            first = len(self._sent) % MAX_UNANSWERED
            numbers = _NUMBERS[first : first + len(piece)]
            frames = framed(piece, id_prefix.encode(), self._inbox.encode(), numbers)
            await self._await_answers(numbers)
            self.check()
            self._sent += piece
            self._unanswered.update(numbers)
            await self._client._send_command(frames)
            await self._client._flush_pending()

    async def confirm(self) -> int:
        """Gives how many were sent once all of them are stored, and raises otherwise."""
        await self._await_answers(list(self._unanswered))
        if self._refused:
            raise BusError(self._error)
        count, self._sent, self._error = len(self._sent), [], ""
        return count

    def outcome(self) -> tuple[set[Position], set[Position]]:
        """After a failure: those stored, and those passed over.

        The second were refused, or are unanswered though a later one was stored, as when a cluster
        changes its leader.
        """
        unanswered = set(map(self._latest_with, self._unanswered))
        stored: set[Position] = set()
        passed_over: set[Position] = set()
        moved_on: set[str] = set()
        for at, message in reversed(list(enumerate(self._sent))):
            name = subjects.stream_of(message.subject)
            if at not in unanswered and at not in self._refused:
                stored.add(message.position)
                moved_on.add(name)
            elif at in self._refused or name in moved_on:
                passed_over.add(message.position)
        return stored, passed_over

    async def announce(self, messages: list[tuple[str, bytes]]) -> None:
        """Subjects and payloads, with no wait for an answer, so a refusal holds nothing up."""
        for subject, payload in messages:
            await self._client.publish(subject, payload)

    async def _keep_latest(self, name: str, prefix: str) -> None:
        """An account that is allowed only the two main streams can do without this one."""
        config = StreamConfig(name, max_bytes=MAX_LATEST_BYTES, max_msgs_per_subject=1)
        try:
            await self._create(config, prefix, _OPTIONAL_PATIENCE_S)
        except (APIError, BusError, TimeoutError) as error:
            reason = self._error or describe(error)
            log.warning("NATS does not keep this stream", stream=name, reason=reason)

    async def _create(self, config: StreamConfig, prefix: str, patience_s: int) -> None:
        """One that exists keeps its own limits."""
        jetstream = self._client.jetstream(timeout=patience_s)
        try:
            replicas = (await jetstream.stream_info(str(config.name))).config.num_replicas or 1
            if replicas < self._settings.replicas:
                log.warning(
                    "--nats-replicas does not change a stream that exists",
                    stream=config.name,
                    replicas=replicas,
                )
            return
        except NotFoundError:
            config.subjects, config.num_replicas = [f"{prefix}.>"], self._settings.replicas
        try:
            await jetstream.add_stream(config)
        except APIError as error:
            raise BusError(
                f"cannot create {config.name}: {error.description}; "
                "see --nats-max-mb and --nats-replicas"
            ) from None

    async def _await_answers(self, numbers: list[bytes]) -> None:
        try:
            async with asyncio.timeout(_PATIENCE_S):
                while not self._unanswered.isdisjoint(numbers):
                    self.check()
                    self._answered.clear()
                    await self._answered.wait()
        except TimeoutError:
            raise BusError(self._error or "JetStream did not answer in time") from None

    def _latest_with(self, number: bytes) -> int:
        """Its place in `_sent`."""
        last = len(self._sent) - 1
        return last - (last - int(number)) % MAX_UNANSWERED

    def _note_stored(self, numbers: list[bytes]) -> None:
        self._unanswered.difference_update(numbers)
        self._answered.set()

    async def _take_answer(self, answer: Msg) -> None:
        """A plain subscriber's answer comes here too, and means nothing."""
        number = answer.subject.rpartition(".")[2].encode()
        if answer.data.startswith(_STORED):
            self._note_stored([number])
        elif (answer.headers or {}).get("Status") == "503":
            self._note_refused(number, "no such stream")
        else:
            with suppress(msgspec.DecodeError):
                refusal = msgspec.json.decode(answer.data, type=_Refusal)
                self._note_refused(number, f"{refusal.stream}: {refusal.error.description}")

    def _note_refused(self, number: bytes, why: str) -> None:
        if number not in self._unanswered:
            return
        self._unanswered.remove(number)
        self._refused.add(self._latest_with(number))
        self._error = f"JetStream refused a message: {why}"
        self._answered.set()
