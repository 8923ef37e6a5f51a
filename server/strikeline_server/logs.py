"""Logs, on standard error."""

import atexit
import logging
import sys
import time
import traceback
from typing import Any, Final, TextIO, cast

import structlog
from structlog.typing import ExcInfo

from strikeline_server.log_stream import LogStream

log: Final = structlog.get_logger()
stream: Final = LogStream()

# A client can cause refusals faster than a terminal can show them.
MAX_REFUSALS_A_SECOND: Final = 200
# By name, so that commands with no HTTP in them need not import aiohttp.
_CLIENT_ERRORS: Final = ("aiohttp.http_exceptions", "aiohttp.web_protocol")


def configure(level: str, as_json: bool) -> None:
    renderer: Any = structlog.processors.JSONRenderer()
    if not as_json:
        # repr keeps a client's newlines and escape codes from acting on the terminal.
        renderer = structlog.dev.ConsoleRenderer(
            colors=sys.stderr is not None and sys.stderr.isatty(),
            repr_native_str=True,
            sort_keys=False,
            pad_event_to=20,
            exception_formatter=_write_traceback,
        )
    structlog.configure(
        processors=[
            structlog.processors.add_log_level,
            structlog.processors.TimeStamper(fmt="iso"),
            *([structlog.processors.format_exc_info] if as_json else []),
            renderer,
        ],
        wrapper_class=structlog.make_filtering_bound_logger(level.upper()),
        logger_factory=structlog.WriteLoggerFactory(cast("TextIO", stream)),
    )
    logging.basicConfig(handlers=[_Forward()], level=logging.WARNING, force=True)
    logging.captureWarnings(True)
    atexit.register(stream.finish)


def _write_traceback(out: TextIO, exc_info: ExcInfo) -> None:
    """Indented and escaped, since an exception's text may quote a client."""
    for line in "".join(traceback.format_exception(*exc_info)).rstrip("\n").split("\n"):
        out.write(f"\n    {line if line.isprintable() else repr(line)}")


class _Forward(logging.Handler):
    """Puts what libraries log into the same format."""

    def emit(self, record: logging.LogRecord) -> None:
        error = record.exc_info[1] if record.exc_info else None
        # Bytes that are not HTTP are the client's doing, and need no traceback. Nor their text,
        # which could hold a token.
        if type(error).__module__ in _CLIENT_ERRORS:
            refusals.log("request refused", reason=f"not valid HTTP ({type(error).__name__})")
            return
        log.log(
            record.levelno,
            "library",
            name=record.name,
            message=record.getMessage(),
            exc_info=record.exc_info,
        )


class _Refusals:
    def __init__(self) -> None:
        self._second = 0
        self._count = 0
        self._lost = 0  # as last told

    def log(self, event: str, **fields: object) -> None:
        self.catch_up()
        self._count += 1
        if self._count <= MAX_REFUSALS_A_SECOND:
            log.warning(event, **fields)

    def catch_up(self) -> None:
        """Also goes on with what the log's reader had no room for, and counts any lines lost."""
        stream.flush()
        second = int(time.monotonic())
        if second != self._second:
            if self._count > MAX_REFUSALS_A_SECOND:
                log.warning("refusals not logged", count=self._count - MAX_REFUSALS_A_SECOND)
            if stream.lost > self._lost and not stream.is_behind():
                lost = stream.lost
                log.warning("log lines lost", count=lost - self._lost)
                # If that line was lost too, the next one counts from the same place.
                self._lost, stream.lost = lost if stream.lost == lost else self._lost, lost
            self._second, self._count = second, 0


refusals: Final = _Refusals()
