"""Who may use the HTTP port, which can act as any participant.

A page on another site must not: the Origin check stops its requests, and the Host check stops it
from pointing a name of its own at this address. Beyond loopback, a token is needed as well.
"""

import hashlib
import hmac
import ipaddress
import re
from dataclasses import dataclass
from urllib.parse import urlsplit

from aiohttp import web

from strikeline_server.http.routing import ApiError


def is_loopback(host: str) -> bool:
    try:
        return ipaddress.ip_address(host).is_loopback
    except ValueError:
        return host.lower() == "localhost"


def cookie_name(request: web.Request) -> str:
    # Browsers share cookies between ports, and each venue has its own token.
    port = re.search(r":([0-9]{1,5})\Z", request.headers.get("Host", ""))
    return f"strikeline-{port[1] if port else 'default'}"


@dataclass
class Guard:
    loopback_only: bool
    token: str | None
    allowed_hosts: list[str]

    def check(self, request: web.Request) -> None:
        probe = request.path == "/healthz"
        host = request.headers.get("Host", "localhost")
        # A page that points its own name here does not know the token, so with it any name will do.
        is_vouched_for = self.token is not None and self._has_token(request)
        if not (self._is_our_name(host) or is_vouched_for or (probe and not self.loopback_only)):
            message = (
                f"{host[:80]} is not a name of this venue; send its token, or see --allow-host"
            )
            raise ApiError(403, "FORBIDDEN_HOST", message)
        origin = request.headers.get("Origin")
        foreign = origin is not None and origin.partition("://")[2].lower() != host.lower()
        # A browser sends no Origin for an image or a script, but does say whose page asked.
        embedded = request.headers.get("Sec-Fetch-Site") in ("cross-site", "same-site")
        if foreign or (embedded and request.headers.get("Sec-Fetch-Dest") != "document"):
            raise ApiError(403, "FORBIDDEN_ORIGIN", "pages of other sites may not use this venue")
        if not probe and not self._has_token(request):
            message = (
                "send the venue's token as 'Authorization: Bearer TOKEN', or open /?token=TOKEN"
            )
            raise ApiError(401, "TOKEN_REQUIRED", message)

    def _is_our_name(self, host: str) -> bool:
        try:
            name = urlsplit(f"//{host}").hostname or ""
        except ValueError:
            return False
        if is_loopback(name) or name in self.allowed_hosts:
            return True
        # No site can own an address, or a name with no dots such as a container's.
        is_address = ":" in name or name.replace(".", "").isdigit()
        return not self.loopback_only and (is_address or "." not in name)

    def _has_token(self, request: web.Request) -> bool:
        if self.token is None:
            return True
        scheme, _, bearer = request.headers.get("Authorization", "").partition(" ")
        given = bearer.strip() if scheme.lower() == "bearer" else request.query.get("token")
        given = given or request.cookies.get(cookie_name(request), "")
        digests = [hashlib.sha256(t.encode(errors="replace")).digest() for t in (given, self.token)]
        return hmac.compare_digest(*digests)
