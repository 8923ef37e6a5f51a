"""Writing and reading snapshots. A forked child writes the periodic ones, so trading goes on."""

import gc
import os
import signal
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import Any, Final

import msgspec

from strikeline_server.journal.folder import Folder, file_name
from strikeline_server.journal.frames import (
    DataError,
    first_line,
    header,
    read_records,
    sync,
    write_all,
)

State = dict[str, Any]
# A large market outgrows what one record, or one read, can hold.
PIECE_BYTES: Final = 16 << 20
_INTERNAL_ERROR: Final = 255


def read_snapshot(folder: Folder, generation: int) -> State:
    name = file_name("snapshot", generation)
    fd = folder.open(name)
    try:
        payload = b"".join([piece for _, piece in read_records(fd, name)])
    finally:
        os.close(fd)
    try:
        return msgspec.msgpack.decode(payload, type=State)
    except msgspec.DecodeError:
        raise DataError(f"{name} is damaged: it does not hold a whole snapshot") from None


@contextmanager
def unpacking(generation: int) -> Iterator[None]:
    """For a snapshot whose checksums hold, and whose contents are not as this release has them."""
    try:
        yield
    except (LookupError, TypeError, ValueError) as error:
        name = file_name("snapshot", generation)
        raise DataError(f"{name} cannot be read by this release: {error!r:.200}") from None


def write_snapshot(folder: Folder, generation: int, state: State) -> None:
    name = file_name("snapshot", generation)
    fd = folder.draft(name)
    try:
        _write(fd, name, state, folder.durable)
        folder.publish(name, fd)
    finally:
        os.close(fd)
        folder.discard_drafts()


class BackgroundSnapshot:
    def __init__(self, folder: Folder, generation: int, capture: Callable[[], State]) -> None:
        self._folder = folder
        self._name = file_name("snapshot", generation)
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

    def _run_child(self, capture: Callable[[], State]) -> None:
        code = _INTERNAL_ERROR
        try:
            signal.set_wakeup_fd(-1)
            # Held here, sockets would not close and the folder would stay locked.
            os.closerange(0, self._fd)
            os.closerange(self._fd + 1, min(os.sysconf("SC_OPEN_MAX"), 1 << 16))
            gc.disable()
            os.nice(5)
            _write(self._fd, self._name, capture(), self._folder.durable)
            code = 0
        except OSError as error:
            code = error.errno or code
        finally:
            os._exit(code)


def _why_failed(code: int) -> str:
    if code < 0:
        return f"its process was ended by signal {-code}"
    return "it ran out of memory or met a bug" if code == _INTERNAL_ERROR else os.strerror(code)


def _write(fd: int, name: str, state: State, durable: bool) -> None:
    payload = memoryview(msgspec.msgpack.encode(state))
    write_all(fd, first_line(name))
    for start in range(0, len(payload), PIECE_BYTES):
        piece = payload[start : start + PIECE_BYTES]
        write_all(fd, header(piece))
        write_all(fd, piece)
    if durable:
        sync(fd)
