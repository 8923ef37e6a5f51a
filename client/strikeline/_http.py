"""Requests to the HTTP port, and their failures in the client's own terms."""

import ssl
from collections.abc import AsyncGenerator, Iterator, Mapping
from contextlib import contextmanager
from typing import Any, TypeVar
from urllib.parse import quote

import aiohttp
import msgspec
from yarl import URL

from strikeline._errors import Disconnected, Refused, StrikelineError, TimedOut
from strikeline._session import cause_of

Result = TypeVar("Result")
Values = Mapping[str, object]  # a value of None is left out
_MAX_SNAPSHOT_BYTES = 256 << 20


class _Problem(msgspec.Struct):
    code: str
    message: str


class Http:
    def __init__(
        self, url: str, token: str | None, tls: ssl.SSLContext | None, timeout_s: float
    ) -> None:
        try:
            self.url = URL(url if "://" in url else f"http{'s' if tls else ''}://{url}").origin()
        except ValueError:
            self.url = URL()
        if self.url.scheme not in ("http", "https") or not self.url.host:
            raise ValueError(f"expected a URL such as http://127.0.0.1:9880, got {url!r}")
        self.tls = (tls or ssl.create_default_context()) if self.url.scheme == "https" else None
        self.timeout_s = timeout_s
        self._headers = {"Authorization": f"Bearer {token.strip()}"} if token else {}
        self._session: aiohttp.ClientSession | None = None

    async def close(self) -> None:
        if self._session is not None:
            session, self._session = self._session, None
            await session.close()

    async def call(
        self,
        result: type[Result],
        method: str,
        path: str,
        body: Values | None = None,
        query: Values | None = None,
    ) -> Result:
        raw = await self.fetch(method, path, body, query)
        try:
            return msgspec.json.decode(raw, type=result)
        except msgspec.DecodeError as error:
            raise self._not_a_venue(f"{method} {path}", error) from None

    async def fetch(
        self, method: str, path: str, body: Values | None = None, query: Values | None = None
    ) -> bytes:
        data = None if body is None else msgspec.json.encode(_given(body))
        with self._translated(f"the answer to {method} {path}"):
            async with self._client().request(
                method,
                self._at(path, query),
                data=data,
                allow_redirects=False,
                headers={"Content-Type": "application/json"} if data else None,
            ) as response:
                raw = await response.read()
        # A venue that is stopping still says how it is.
        if response.status == 200 or (response.status, path) == (503, "/healthz"):
            return raw
        try:
            problem = msgspec.json.decode(raw, type=_Problem)
        except msgspec.DecodeError:
            raise self._not_a_venue(f"{method} {path}", f"status {response.status}") from None
        raise Refused(problem.code, problem.message)

    async def stream(self, path: str, query: Values) -> AsyncGenerator[dict[str, Any]]:
        with self._translated(f"the WebSocket {path}"):
            try:
                socket = await self._client().ws_connect(
                    self._at(path, query), max_msg_size=_MAX_SNAPSHOT_BYTES, heartbeat=30
                )
            except aiohttp.WSServerHandshakeError:
                # aiohttp keeps the refusal's body to itself, so ask again without the upgrade.
                await self.fetch("GET", path, query=query)
                raise
        async with socket:
            async for message in socket:
                if message.type is aiohttp.WSMsgType.TEXT:
                    yield msgspec.json.decode(message.data)
        raise Disconnected(f"the venue at {self.url} closed the feed")

    def _client(self) -> aiohttp.ClientSession:
        if self._session is None:
            self._session = aiohttp.ClientSession(
                connector=aiohttp.TCPConnector(ssl=self.tls or True),
                headers=self._headers,
                timeout=aiohttp.ClientTimeout(total=self.timeout_s),
            )
        return self._session

    def _at(self, path: str, query: Values | None) -> URL:
        pairs = {key: str(value) for key, value in _given(query or {}).items()}
        return URL(f"{self.url}{path}", encoded=True).with_query(pairs)

    def _not_a_venue(self, request: str, why: object) -> StrikelineError:
        return StrikelineError(f"{self.url} did not answer {request} as a venue does: {why}")

    @contextmanager
    def _translated(self, what: str) -> Iterator[None]:
        try:
            yield
        except StrikelineError:
            raise
        except TimeoutError:
            raise TimedOut(f"timed out waiting for {what} from {self.url}") from None
        except aiohttp.ClientConnectorError as error:
            raise Disconnected(f"no venue at {self.url}: {cause_of(error.os_error)}") from None
        except (aiohttp.ClientError, OSError) as error:
            why = cause_of(error).partition("\n")[0]
            raise Disconnected(f"no answer from the HTTP port at {self.url}: {why}") from None


def path_of(template: str, *parts: str) -> str:
    """An id may hold slashes and the like."""
    if "" in parts:
        raise ValueError(f"a name in {template} is empty")
    return template.format(*[quote(part, safe="") for part in parts])


def _given(values: Values) -> dict[str, object]:
    return {key: value for key, value in values.items() if value is not None}
