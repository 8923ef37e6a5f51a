"""The HTTP port's token: making one up, and telling it to whoever runs the venue."""

import json
import os
import secrets
import tempfile
from pathlib import Path

from strikeline_server import logs
from strikeline_server.app.options import Options
from strikeline_server.http.guard import Guard, is_loopback

_EVERY_ADDRESS = ("", "0.0.0.0", "::")


def guard_for(options: Options) -> Guard:
    token = options.token or None
    if token is None and not is_loopback(options.host):
        token = secrets.token_urlsafe(24)
        # Not as a line of the log, whose level could hide it.
        line = json.dumps({"event": "token", "token": token}) if options.json_logs else None
        logs.stream.write((line or f"strikeline token {token}") + "\n")
        logs.stream.flush()
        if options.token_file:
            _leave(token, Path(options.token_file))
    return Guard(is_loopback(options.host), token, [name.lower() for name in options.allowed_hosts])


def console_link(options: Options, guard: Guard, port: int, has_tls: bool) -> str:
    """A token that the user chose may be a secret, so the link only names it."""
    host = "127.0.0.1" if options.host in _EVERY_ADDRESS else options.host
    link = f"http{'s' if has_tls else ''}://{f'[{host}]' if ':' in host else host}:{port}/"
    if guard.token is None:
        return link
    return f"{link}?token={'$STRIKELINE_TOKEN' if options.token else guard.token}"


def _leave(token: str, path: Path) -> None:
    """In a new file that only this user can read, whatever was at that path before."""
    try:
        fd, draft = tempfile.mkstemp(dir=path.parent)
        with os.fdopen(fd, "w", encoding="ascii") as file:
            file.write(token + "\n")
        Path(draft).replace(path)
    except OSError as error:
        logs.log.warning("the token was not saved", file=str(path), reason=error.strerror)
