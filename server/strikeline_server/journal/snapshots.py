"""Writing and reading snapshots. A forked child writes the periodic ones, so trading goes on."""

import gc
import os
import signal
from collections.abc import Callable
from typing import Any

import msgspec

from strikeline_server.journal.folder import Folder, file_name
from strikeline_server.journal.frames import DataError, first_line, header, read_records, write_all

State = dict[str, Any]


def read_snapshot(folder: Folder, generation: int) -> State:
    name = file_name("snapshot", generation)
    fd = folder.open(name)
    try:
        payloads = [payload for _, payload in read_records(fd, name)]
    finally:
        os.close(fd)
    if len(payloads) != 1:
        raise DataError(f"{name} is damaged: it has {len(payloads)} records, not one")
    state: State = msgspec.msgpack.decode(payloads[0])
    return state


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
                raise OSError(code, os.strerror(code) if code > 0 else "its process was killed")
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
        code = 255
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


def _write(fd: int, name: str, state: State, durable: bool) -> None:
    payload = msgspec.msgpack.encode(state)
    write_all(fd, first_line(name) + header(payload))
    write_all(fd, payload)
    if durable:
        os.fsync(fd)
