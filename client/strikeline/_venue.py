"""The venue handle: the HTTP routes, sessions that find their own port, and waits."""

import asyncio
import ssl
from collections.abc import Awaitable, Callable
from typing import NamedTuple, Self, TypedDict, TypeVar, Unpack
from weakref import WeakSet

from strikeline import models
from strikeline._controls import Port
from strikeline._errors import HungUp, Refused, TimedOut
from strikeline._feed import AsyncFeed
from strikeline._http import Http
from strikeline._routes import Routes
from strikeline._session import SessionOptions
from strikeline._trader import AsyncTrader

DEFAULT_URL = "http://127.0.0.1:9880"
Found = TypeVar("Found")
Client = TypeVar("Client", AsyncTrader, AsyncFeed)
_FIRST_POLL_S, _LAST_POLL_S = 0.002, 0.05


class Address(NamedTuple):
    host: str
    port: int


class VenueOptions(TypedDict, total=False):
    token: str | None
    tls: ssl.SSLContext | None
    fix_port: int | None
    feed_port: int | None
    timeout_s: float


class AsyncVenue(Routes):
    """A running venue. `fix_port` and `feed_port` are for a container that maps them elsewhere."""

    def __init__(
        self,
        url: str = DEFAULT_URL,
        *,
        token: str | None = None,
        tls: ssl.SSLContext | None = None,
        fix_port: int | None = None,
        feed_port: int | None = None,
        timeout_s: float = 10.0,
    ) -> None:
        super().__init__(Http(url, token, tls, timeout_s))
        self._ports = {"fix": fix_port, "feed": feed_port}
        self._clients: WeakSet[AsyncTrader | AsyncFeed] = WeakSet()

    @property
    def url(self) -> str:
        return str(self._http.url)

    async def close(self) -> None:
        """Logs out the sessions that it made. The venue runs on."""
        await asyncio.gather(*[client.close() for client in self._clients])
        await self._http.close()

    async def __aenter__(self) -> Self:
        return self

    async def __aexit__(self, *_: object) -> None:
        await self.close()

    async def address(self, port: Port = "fix") -> Address:
        """Where to point a FIX engine of your own."""
        return self._address(await self.info(), port)

    async def trader(self, comp_id: str, **options: Unpack[SessionOptions]) -> AsyncTrader:
        """Logs on to the FIX port."""
        return await self._logon(AsyncTrader(comp_id, **await self._options("fix", options)))

    async def feed(
        self,
        comp_id: str,
        *symbols: str,
        depth: int = 0,
        nbbo: bool = False,
        **options: Unpack[SessionOptions],
    ) -> AsyncFeed:
        """Logs on to the feed port, and subscribes to these series or classes."""
        options = await self._options("feed", options)
        feed = await self._logon(AsyncFeed(comp_id, depth=depth, nbbo=nbbo, **options))
        try:
            await feed.subscribe(*symbols)
        except BaseException:
            await feed.close()
            raise
        return feed

    async def wait_for_logon(
        self, comp_id: str, *, port: Port = "fix", timeout_s: float | None = None
    ) -> models.Session:
        async def look() -> models.Session | None:
            wanted = (comp_id, port, "active")
            return next(
                (s for s in await self.sessions() if (s.comp_id, s.port, s.state) == wanted), None
            )

        return await self._poll(look, comp_id, f"{comp_id} to log on", timeout_s)

    async def wait_for_order(
        self, comp_id: str, cl_ord_id: str, *, timeout_s: float | None = None
    ) -> models.Order:
        """Gives the order once the venue has it, or raises Refused if the venue rejected it.

        An HTTP call can overtake a FIX message in flight. Call this between your own engine's
        order and, say, `advance`.
        """

        async def look() -> models.Explanation | None:
            try:
                return await self.explain(comp_id, cl_ord_id)
            except Refused as refusal:
                if refusal.code != "UNKNOWN_ORDER":
                    raise
                return None

        found = await self._poll(look, comp_id, f"order {cl_ord_id} from {comp_id}", timeout_s)
        if found.order is None:
            raise Refused("ORDER_REJECTED", found.steps[-1].text)
        return found.order

    async def wait_for_message(
        self, comp_id: str, search: str, *, after: int = 0, timeout_s: float | None = None
    ) -> models.FixMessage:
        """Gives the first message from this session with `search` in it, once it is applied.

        `search` is text such as "|117=Q1|". `after` is the `id` of a message seen before.
        """

        async def look() -> models.FixMessage | None:
            found = await self.messages(comp_id, search, after=after, limit=1_000)
            return next((each for each in found if each.direction == "in"), None)

        return await self._poll(look, comp_id, f"a message from {comp_id} with {search}", timeout_s)

    async def _poll(
        self,
        look: Callable[[], Awaitable[Found | None]],
        comp_id: str,
        what: str,
        seconds: float | None,
    ) -> Found:
        clock, pause = asyncio.get_running_loop().time, _FIRST_POLL_S
        deadline = clock() + (self._http.timeout_s if seconds is None else seconds)
        while (found := await look()) is None:
            if clock() >= deadline:
                reason = await self._last_refusal(comp_id)
                hint = f"; a logon of it was refused: {reason}" if reason else ""
                raise TimedOut(f"timed out waiting for {what}{hint}")
            await asyncio.sleep(pause)
            pause = min(2 * pause, _LAST_POLL_S)
        return found

    async def _logon(self, client: Client) -> Client:
        try:
            await client.logon()
        except HungUp:
            # Over FIX the venue gives a stranger no reason, but it gives one here.
            if reason := await self._last_refusal(client.comp_id):
                raise Refused("LOGON_REFUSED", reason) from None
            raise
        self._clients.add(client)
        return client

    async def _last_refusal(self, comp_id: str) -> str | None:
        refused = reversed(await self.refused_logons())
        return next((each.reason for each in refused if each.comp_id == comp_id), None)

    async def _options(self, name: Port, given: SessionOptions) -> SessionOptions:
        info = await self.info()
        host, port = self._address(info, name)
        return {
            "host": host,
            "port": port,
            "target": info.comp_id,
            "tls": self._http.tls,
            "timeout_s": self._http.timeout_s,
            **given,
        }

    def _address(self, info: models.VenueInfo, port: Port) -> Address:
        return Address(self._http.url.host or "", self._ports[port] or info.ports[port])
