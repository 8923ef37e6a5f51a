"""Where NATS is, and how to get in."""

import re
import ssl
from dataclasses import dataclass
from importlib.util import find_spec
from pathlib import Path
from typing import Any
from urllib.parse import unquote, urlsplit


class BusError(Exception):
    """One plain line, with no credentials in it."""


@dataclass
class StreamSettings:
    """For the streams that the venue creates."""

    replicas: int = 1
    max_mb: int = 1024


@dataclass
class BusAddress:
    """`url` may list several servers between commas, and hold a user and password or a token."""

    url: str
    creds: Path | None = None
    ca: Path | None = None
    cert: Path | None = None
    key: Path | None = None
    inbox: str | None = None  # how the subjects start on which it gets answers

    def connect_options(self) -> dict[str, Any]:
        """For `nats.connect`. Raises BusError for anything that no retry could mend."""
        if find_spec("nats") is None:
            raise BusError("--nats needs the nats extra: pip install '.[nats]' in the checkout")
        options: dict[str, Any] = {"servers": [_server(url) for url in self.url.split(",")]}
        # Left to itself, the library tries a first connection for two minutes before it says why.
        options |= {"allow_reconnect": False, "max_reconnect_attempts": 1, "reconnect_time_wait": 0}
        options |= _decoded_login(options["servers"])
        if self.inbox is not None:
            if not re.fullmatch(r"[\w-]+(\.[\w-]+)*", self.inbox, re.ASCII):
                raise BusError("--nats-inbox: expected the start of a subject, such as _VENUE")
            options["inbox_prefix"] = self.inbox
        try:
            if self.creds is not None:
                options |= _credentials(self.creds)
            if self.ca or self.cert or any(url.startswith("tls:") for url in options["servers"]):
                context = options["tls"] = ssl.create_default_context(cafile=self.ca)
                if self.cert is not None:
                    context.load_cert_chain(self.cert, self.key, password="")
        except OSError as error:
            given = [str(path) for path in (self.creds, self.ca, self.cert, self.key) if path]
            raise BusError(f"--nats: cannot load {', '.join(given)}: {error.strerror}") from None
        return options


def describe(error: BaseException) -> str:
    return str(error).removeprefix("nats: ") or type(error).__name__


def _server(url: str) -> str:
    url = url.strip() if "://" in url else f"nats://{url.strip()}"
    try:
        parts = urlsplit(url)
        if parts.scheme in ("nats", "tls") and parts.hostname:
            return url if parts.port else f"{parts.scheme}://{parts.netloc}:4222"
    except ValueError:
        pass
    raise BusError("--nats: expected a URL such as nats://127.0.0.1:4222 or tls://HOST:PORT")


def _decoded_login(servers: list[str]) -> dict[str, str]:
    """The library takes a URL's user and password as they stand, percent signs and all."""
    for parts in map(urlsplit, servers):
        if parts.username is not None and "%" in parts.netloc:
            if parts.password is None:
                return {"token": unquote(parts.username)}
            return {"user": unquote(parts.username), "password": unquote(parts.password)}
    return {}


def _credentials(path: Path) -> dict[str, str]:
    text = path.read_bytes()
    if b"BEGIN NATS USER JWT" in text and b"BEGIN USER NKEY SEED" in text:
        return {"user_credentials": str(path)}
    if text.strip().startswith(b"SU"):
        return {"nkeys_seed_str": text.strip().decode("latin-1")}
    raise BusError(f"--nats-creds: {path} is neither a .creds file nor a user's NKey seed")
