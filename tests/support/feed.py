"""A venue's two public feeds, as tests read them."""

import asyncio

import aiohttp

from tests.support.wire import PATIENCE_S


def feed_lines(messages):
    """The FIX feed in short: `new bid 1.00 (10)`, `trade 1.10 (5) R`, `326=17`, `35=R|...`."""
    lines = []
    for message in messages:
        if message[35] == "X":
            lines += map(update_line, message.entries(279))
        elif message[35] == "f":
            lines.append(message.show(326, 330, 331, 332, 333))
        else:
            lines.append(message.show(35, 54, 38, 44))
    return lines


def update_line(entry):
    if entry[269] == "2":
        return f"trade {entry[270]} ({entry[271]}) {entry.get(277) or entry.get(58) or ''}".strip()
    side = "bid" if entry[269] == "0" else "offer"
    if entry[279] == "2":
        return f"delete {side} {entry[270]}"
    return f"{'new' if entry[279] == '0' else 'change'} {side} {entry[270]} ({entry[271]})"


class WebSocketFeed:
    """A blocking reader of /ws/feed."""

    def __init__(self, url):
        self._loop = asyncio.new_event_loop()
        self._loop.run_until_complete(self._connect(url))
        assert self._read()["type"] == "snapshot"

    def next_event(self):
        """The next trade, status or exposure."""
        while (message := self._read())["type"] == "quote":
            pass
        return message

    def close(self):
        self._loop.run_until_complete(self._socket.close())
        self._loop.run_until_complete(self._session.close())
        self._loop.close()

    async def _connect(self, url):
        self._session = aiohttp.ClientSession()
        self._socket = await self._session.ws_connect(f"{url}/ws/feed?depth=1")

    def _read(self):
        return self._loop.run_until_complete(self._socket.receive_json(timeout=PATIENCE_S))
