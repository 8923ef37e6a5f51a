"""Reading every venue's feed from JetStream as one market."""

import asyncio
import json
import time
from collections.abc import AsyncIterator
from typing import Any

from strikeline_server.nats.address import BusAddress, BusError, describe
from strikeline_server.nats.subjects import FEED_PREFIX, FEED_STREAM

_PATIENCE_S = 5
_RETRY_S = 0.2


async def follow(address: BusAddress, symbols: list[str]) -> AsyncIterator[dict[str, Any]]:
    """The last quote of each series, then everything as it comes. `symbols` are series or roots."""
    options = address.connect_options()
    import nats
    from nats.js.api import DeliverPolicy
    from nats.js.errors import NotFoundError

    async def quietly(_: Exception) -> None:
        """A failure that matters is raised below."""

    wanted = {symbol.replace(" ", "").upper() for symbol in symbols}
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
        while True:
            try:
                history_ends = (await jetstream.stream_info(FEED_STREAM)).state.last_seq
                break
            except NotFoundError:
                await wait_or_raise(f"NATS has no {FEED_STREAM} stream; start a venue with --nats")
        subscription = await jetstream.subscribe(
            f"{FEED_PREFIX}.>",
            stream=FEED_STREAM,
            ordered_consumer=True,
            deliver_policy=DeliverPolicy.LAST_PER_SUBJECT,
        )
        while True:
            message = await subscription.next_msg(timeout=None)
            _, kind, root, series = message.subject.split(".")
            is_news = kind == "quote" or message.metadata.sequence.stream > history_ends
            if is_news and (not wanted or root in wanted or series in wanted):
                yield json.loads(message.data)
    except (OSError, nats.errors.Error) as error:
        raise BusError(f"cannot read from NATS: {describe(error)}") from None
    finally:
        await asyncio.shield(client.close())
