"""Reading every venue's feed from JetStream as one market."""

import asyncio
import json
import time
from collections.abc import AsyncGenerator, AsyncIterator
from contextlib import aclosing
from typing import TYPE_CHECKING, Any

from strikeline_server.nats.address import BusAddress, BusError, describe
from strikeline_server.nats.subjects import (
    FEED_PREFIX,
    FEED_STREAM,
    STRATEGIES_PREFIX,
    STRATEGIES_STREAM,
    UNDERLYINGS_PREFIX,
    UNDERLYINGS_STREAM,
)

if TYPE_CHECKING:
    from nats.aio.msg import Msg
    from nats.js import JetStreamContext

_PATIENCE_S = 5
_RETRY_S = 0.2


async def follow(
    address: BusAddress, symbols: list[str], underlyings: bool = False, strategies: bool = False
) -> AsyncIterator[dict[str, Any]]:
    """The last quote of each series, then everything as it comes. `symbols` are series or roots."""
    options = address.connect_options()
    import nats
    from nats.js.errors import NotFoundError

    async def quietly(_: Exception) -> None:
        """A failure that matters is raised below."""

    wanted = {symbol.replace(" ", "").upper() for symbol in symbols}
    # An OSI symbol is its root and 15 characters more.
    roots = {each[:-15] or each for each in wanted}
    # A venue or a broker that was started a moment ago may not be ready yet.
    deadline = time.monotonic() + _PATIENCE_S

    async def wait_or_raise(why: str) -> None:
        if time.monotonic() > deadline:
            raise BusError(why) from None
        await asyncio.sleep(_RETRY_S)

    while True:
        try:
            client = await nats.connect(**options, error_cb=quietly)
            break
        except (OSError, nats.errors.Error) as error:
            await wait_or_raise(f"cannot connect to NATS: {describe(error)}")
    # A broker that goes later is waited for without end.
    client.options.update(allow_reconnect=True, max_reconnect_attempts=-1, reconnect_time_wait=1)
    try:
        jetstream = client.jetstream()
        streams = {FEED_STREAM: FEED_PREFIX}
        if underlyings:
            streams[UNDERLYINGS_STREAM] = UNDERLYINGS_PREFIX
        if strategies:
            streams[STRATEGIES_STREAM] = STRATEGIES_PREFIX
        history_ends: dict[str, int] = {}
        for name in streams:
            while name not in history_ends:
                try:
                    history_ends[name] = (await jetstream.stream_info(name)).state.last_seq
                except NotFoundError:
                    await wait_or_raise(f"NATS has no {name} stream; start a venue with --nats")
        async with aclosing(_merged(jetstream, streams)) as messages:
            async for message in messages:
                prefix, *names = message.subject.split(".")
                if prefix != FEED_PREFIX:
                    is_shown = not wanted or names[0] in roots
                else:
                    kind, root, series = names
                    is_late = message.metadata.sequence.stream > history_ends[FEED_STREAM]
                    is_wanted = not wanted or root in wanted or series in wanted
                    is_shown = is_wanted and (kind == "quote" or is_late)
                if is_shown:
                    yield json.loads(message.data)
    except (OSError, nats.errors.Error) as error:
        raise BusError(f"cannot read from NATS: {describe(error)}") from None
    finally:
        await asyncio.shield(client.close())


async def _merged(jetstream: "JetStreamContext", streams: dict[str, str]) -> AsyncGenerator["Msg"]:
    """Each subject's last message and all later ones. `streams` gives each one's prefix."""
    from nats.js.api import DeliverPolicy

    reading = {}
    try:
        for name, prefix in streams.items():
            subscription = await jetstream.subscribe(
                f"{prefix}.>",
                stream=name,
                ordered_consumer=True,
                deliver_policy=DeliverPolicy.LAST_PER_SUBJECT,
            )
            reading[asyncio.create_task(subscription.next_msg(timeout=None))] = subscription
        while True:
            done, _ = await asyncio.wait(reading, return_when=asyncio.FIRST_COMPLETED)
            for task in done:
                subscription = reading.pop(task)
                yield task.result()
                reading[asyncio.create_task(subscription.next_msg(timeout=None))] = subscription
    finally:
        for task in reading:
            task.cancel()
        # Before the client closes, which would turn each cancellation into an error.
        await asyncio.gather(*reading, return_exceptions=True)
