"""The routes that play the exchange's operator, and that watch and disturb FIX sessions."""

from collections.abc import Sequence
from datetime import date
from typing import Literal, TypedDict, TypeVar, Unpack

from strikeline import models
from strikeline._http import Http, path_of
from strikeline._terms import Price, decimal_text

Result = TypeVar("Result")
Port = Literal["fix", "feed"]
Table = Price | Sequence[tuple[Price, Price]]


class FaultOptions(TypedDict, total=False):
    delay_ms: int
    drop: int
    garble: int
    duplicate: int
    reject: int
    reveal_gap: bool
    stop_heartbeats: bool
    disconnect: bool
    hold: int
    reject_on: Literal["order", "cancel", "replace"]
    reject_reason: int
    reject_text: str


class ClassOptions(TypedDict, total=False):
    """As in a [[class]] table of the settings."""

    expirations: Sequence[date | str]
    strikes: Sequence[Price]
    increments: Literal["standard", "penny", "penny-all"]
    primary: str
    primary_matches_up_to: int
    oqr: Table
    valid_width: Table
    price_protection: bool
    volatility: float
    underlying_symbol: str


class Controls:
    def __init__(self, http: Http) -> None:
        self._http = http

    async def list_class(
        self, root: str, underlying: Price | None = None, **options: Unpack[ClassOptions]
    ) -> models.Listed:
        """With no expirations or strikes, it gets the usual ones around the underlying's price."""
        body = {"root": root, "underlying": decimal_text(underlying), **options}
        return await self._http.call(models.Listed, "POST", "/api/classes", body)

    async def list_series(self, root: str, series: Sequence[str]) -> models.Listed:
        path = path_of("/api/classes/{}/series", root)
        names = [series] if isinstance(series, str) else series
        return await self._http.call(models.Listed, "POST", path, {"series": names})

    async def cancel_by_venue(
        self, comp_id: str, cl_ord_id: str, text: str | None = None
    ) -> models.OrderResult:
        """Cancels an order unasked, as an exchange's operator would."""
        path = path_of("/api/orders/{}/{}/cancel", comp_id, cl_ord_id)
        return await self._http.call(models.OrderResult, "POST", path, {"text": text})

    async def bust(self, match_id: str) -> models.Amendment:
        path = path_of("/api/trades/{}/bust", match_id)
        return await self._http.call(models.Amendment, "POST", path)

    async def correct(
        self, match_id: str, *, price: Price | None = None, quantity: int | None = None
    ) -> models.Amendment:
        """What is left out stays as it is. The quantity can only be lowered."""
        path = path_of("/api/trades/{}/correct", match_id)
        body = {"price": decimal_text(price), "quantity": quantity}
        return await self._http.call(models.Amendment, "POST", path, body)

    async def sessions(self) -> list[models.Session]:
        return await self._get(list[models.Session], "/api/sessions")

    async def inject(
        self, comp_id: str, *, port: Port = "fix", **faults: Unpack[FaultOptions]
    ) -> models.Session:
        """Injects faults into what the venue sends this session."""
        path = path_of("/api/sessions/{}/faults", comp_id)
        return await self._http.call(models.Session, "POST", path, faults, {"port": port})

    async def clear_faults(self, comp_id: str, *, port: Port = "fix") -> models.Session:
        path = path_of("/api/sessions/{}/faults", comp_id)
        return await self._http.call(models.Session, "DELETE", path, query={"port": port})

    async def release(self, comp_id: str) -> models.Session:
        """Applies, in order, the requests that the fault `hold` has kept from the market."""
        return await self._http.call(
            models.Session, "POST", path_of("/api/sessions/{}/release", comp_id)
        )

    async def set_sequence(
        self,
        comp_id: str,
        *,
        next_in: int | None = None,
        next_out: int | None = None,
        port: Port = "fix",
    ) -> models.Session:
        """Sets the numbers that the venue next expects and sends. The session must be off."""
        path, body = (
            path_of("/api/sessions/{}/sequence", comp_id),
            {"next_in": next_in, "next_out": next_out},
        )
        return await self._http.call(models.Session, "PUT", path, body, {"port": port})

    async def actions(self) -> list[models.Action]:
        """The latest HTTP requests other than GETs, whoever made them, oldest first."""
        return await self._get(list[models.Action], "/api/actions")

    async def messages(
        self, comp_id: str | None = None, search: str = "", *, after: int = 0, limit: int = 100
    ) -> list[models.FixMessage]:
        """The latest FIX messages, oldest first. `search` is text such as "|35=D|"."""
        return await self._get(
            list[models.FixMessage],
            "/api/messages",
            session=comp_id,
            search=search,
            after=after,
            limit=limit,
        )

    async def refused_logons(self) -> list[models.RefusedLogon]:
        return await self._get(list[models.RefusedLogon], "/api/refused-logons")

    async def fix_fields(self, dialect: str = "fix44") -> dict[str, models.FixField]:
        return await self._get(dict[str, models.FixField], "/api/fix-fields", dialect=dialect)

    async def _get(self, result: type[Result], path: str, **query: object) -> Result:
        return await self._http.call(result, "GET", path, query=query)
