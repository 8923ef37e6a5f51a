"""Writing snapshots. A forked child writes the periodic ones, so trading goes on."""

import gc
import os
import signal
from collections.abc import Callable
from typing import Final

import msgspec

from strikeline_server.journal.folder import Folder, file_name
from strikeline_server.journal.frames import (
    first_line,
    header,
    sync,
    write_all,
)

# A large market outgrows what one record, or one read, can hold.
PIECE_BYTES: Final = 16 << 20
_INTERNAL_ERROR: Final = 255


def write_snapshot(folder: Folder, generation: int, start: bytes, state: object) -> None:
    """`start` is the record of its header."""
    name = file_name("snapshot", generation)
    fd = folder.draft(name)
    try:
        _write(fd, first_line(name) + start, state, folder.durable)
        folder.publish(name, fd)
    finally:
        os.close(fd)
        folder.discard_drafts()


class BackgroundSnapshot:
    def __init__(
        self, folder: Folder, generation: int, start: bytes, capture: Callable[[], object]
    ) -> None:
        self._folder = folder
        self._name = file_name("snapshot", generation)
        self._start = first_line(self._name) + start
        self._fd = folder.draft(self._name)
        # Left ignored by whatever started the venue, it would hide how the child ended.
        if signal.getsignal(signal.SIGCHLD) is signal.SIG_IGN:
            signal.signal(signal.SIGCHLD, signal.SIG_DFL)
        try:
            self._pid = os.fork()
        except OSError:
            self._release()
            raise
        if not self._pid:
            self._run_child(capture)

    def finish(self) -> bool:
        """False while the child is at work. Raises OSError if it failed."""
        pid, status = os.waitpid(self._pid, os.WNOHANG)
        if not pid:
            return False
        try:
            code = os.waitstatus_to_exitcode(status)
            if code:
                raise OSError(code, _why_failed(code))
            # Only the parent publishes, so the child of a killed venue can do no harm.
            self._folder.publish(self._name, self._fd)
        finally:
            self._release()
        return True

    def abandon(self) -> None:
        os.kill(self._pid, signal.SIGKILL)
        os.waitpid(self._pid, 0)
        self._release()

    def _release(self) -> None:
        os.close(self._fd)
        self._folder.discard_drafts()

    def _run_child(self, capture: Callable[[], object]) -> None:
        code = _INTERNAL_ERROR
        try:
            signal.set_wakeup_fd(-1)
            # Held here, sockets would not close and the folder would stay locked.
            os.closerange(0, self._fd)
            os.closerange(self._fd + 1, min(os.sysconf("SC_OPEN_MAX"), 1 << 16))
            gc.disable()
            os.nice(5)
            _write(self._fd, self._start, capture(), self._folder.durable)
            code = 0
        except OSError as error:
            code = error.errno or code
        finally:
            os._exit(code)


def _why_failed(code: int) -> str:
    if code < 0:
        return f"its process was ended by signal {-code}"
    return "it ran out of memory or met a bug" if code == _INTERNAL_ERROR else os.strerror(code)


def _write(fd: int, start: bytes, state: object, durable: bool) -> None:
    payload = memoryview(msgspec.msgpack.encode(state))
    write_all(fd, start)
    for at in range(0, len(payload), PIECE_BYTES):
        piece = payload[at : at + PIECE_BYTES]
        write_all(fd, header(piece))
        write_all(fd, piece)
    if durable:
        sync(fd)
