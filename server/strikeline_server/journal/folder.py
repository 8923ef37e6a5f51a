"""Where the files live: the data folder, or nameless temporary files when there is none.

Generation N is `snapshot-N`, the state at one moment, and `journal-N`, what happened next. A file
is made under a temporary name and published whole, so none is ever seen half begun. A journal is
made before its snapshot and removed after it, so a snapshot with no journal means a lost file.
"""

import fcntl
import os
import re
import tempfile
from abc import ABC, abstractmethod
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

from strikeline_server.journal.frames import DataError, sync

CURSOR_FILE = "published"  # how far NATS has got
_NAME = re.compile(r"(journal|snapshot)-([0-9]{8})")


def file_name(kind: str, generation: int) -> str:
    return f"{kind}-{generation:08d}"


class Folder(ABC):
    durable = False

    def generations(self, kind: str) -> list[int]:
        matches = [_NAME.fullmatch(name) for name in self.names()]
        return sorted(int(match[2]) for match in matches if match and match[1] == kind)

    def drafted(self, kind: str) -> list[int]:
        """The generations whose drafts a killed process left behind."""
        return []

    def sync(self) -> None:
        """Makes the names, as they now stand, survive a power loss."""
        return

    def sync_all(self) -> None:
        """Makes every file survive a power loss too, whichever process wrote it."""
        return

    @contextmanager
    def reading(self, name: str) -> Iterator[int]:
        fd = self.open(name)
        try:
            yield fd
        finally:
            os.close(fd)

    @abstractmethod
    def names(self) -> list[str]: ...

    @abstractmethod
    def draft(self, name: str) -> int:
        """A new file, open for appending, that becomes `name` when it is published."""

    @abstractmethod
    def publish(self, name: str, fd: int) -> None: ...

    @abstractmethod
    def open(self, name: str, append: bool = False) -> int:
        """The caller closes the descriptor."""

    @abstractmethod
    def remove(self, name: str) -> None: ...

    @abstractmethod
    def size(self, name: str) -> int: ...

    @abstractmethod
    def discard_drafts(self) -> None: ...

    @abstractmethod
    def close(self) -> None: ...


def check_complete(folder: Folder) -> None:
    """Raises DataError unless there is a snapshot, and every journal from the first to the last."""
    snapshots, journals = folder.generations("snapshot"), folder.generations("journal")
    if not snapshots:
        raise DataError("has a journal and no snapshot to replay it from")
    known = [*snapshots, *journals, *folder.drafted("snapshot")]
    for generation in range(min([*snapshots, *journals]), max(known) + 1):
        if generation not in journals:
            raise DataError(f"{file_name('journal', generation)} is missing")


def unusable(error: OSError) -> DataError:
    name = f"{Path(error.filename).name}: " if error.filename else ""
    return DataError(f"{name}{error.strerror}")


class DataFolder(Folder):
    durable = True

    def __init__(self, path: Path, read_only: bool = False) -> None:
        self.path = path
        try:
            if not read_only and not path.exists():
                _make_folder(path)
            self._fd = os.open(path, os.O_RDONLY | os.O_DIRECTORY)
        except OSError as error:
            raise DataError(f"cannot be opened as a data folder: {error.strerror}") from None
        if not read_only:
            try:
                # On the folder itself, so that a refused start creates nothing.
                fcntl.flock(self._fd, fcntl.LOCK_EX | fcntl.LOCK_NB)
            except OSError as error:
                self.close()
                if isinstance(error, BlockingIOError):
                    raise DataError("is in use by another strikeline process") from None
                raise DataError(f"cannot be locked: {error.strerror}") from None

    def drafted(self, kind: str) -> list[int]:
        matches = [_NAME.fullmatch(draft.stem) for draft in self.path.glob(f"{kind}-*.draft")]
        return sorted(int(match[2]) for match in matches if match)

    def sync(self) -> None:
        sync(self._fd)

    def sync_all(self) -> None:
        for name in [*self.names(), CURSOR_FILE]:
            with suppress(FileNotFoundError), self.reading(name) as fd:
                sync(fd)
        self.sync()

    def names(self) -> list[str]:
        return [name for name in os.listdir(self.path) if _NAME.fullmatch(name)]

    def draft(self, name: str) -> int:
        path = self.path / f"{name}.draft"
        # Never the same file again: a killed venue's child may still be writing to it.
        path.unlink(missing_ok=True)
        return os.open(path, os.O_RDWR | os.O_CREAT | os.O_EXCL | os.O_APPEND, 0o600)

    def publish(self, name: str, fd: int) -> None:
        os.rename(self.path / f"{name}.draft", self.path / name)
        self.sync()

    def open(self, name: str, append: bool = False) -> int:
        return os.open(self.path / name, os.O_RDWR | os.O_APPEND if append else os.O_RDONLY)

    def remove(self, name: str) -> None:
        (self.path / name).unlink(missing_ok=True)
        self.sync()  # removals that reached the disk out of order would look like a lost file

    def size(self, name: str) -> int:
        return (self.path / name).stat().st_size

    def discard_drafts(self) -> None:
        for draft in self.path.glob("*.draft"):
            if _NAME.fullmatch(draft.stem):
                with suppress(OSError):
                    draft.unlink()

    def close(self) -> None:
        os.close(self._fd)


def _make_folder(path: Path) -> None:
    missing = [each for each in (path, *path.parents) if not each.exists()]
    path.mkdir(parents=True, mode=0o700, exist_ok=True)
    for each in missing:
        with suppress(PermissionError):  # a parent that may be written and not read
            fd = os.open(each.parent, os.O_RDONLY | os.O_DIRECTORY)
            try:
                sync(fd)
            finally:
                os.close(fd)


class ScratchFolder(Folder):
    """Keeps resends out of memory, and leaves nothing behind however the process ends."""

    def __init__(self) -> None:
        self._files: dict[str, int] = {}

    def names(self) -> list[str]:
        return list(self._files)

    def draft(self, name: str) -> int:
        try:
            with tempfile.TemporaryFile(mode="a+b", buffering=0) as file:
                return os.dup(file.fileno())
        except OSError:
            if not hasattr(os, "memfd_create"):
                raise
            return os.memfd_create(name)  # a container with no writable folder

    def publish(self, name: str, fd: int) -> None:
        self._files[name] = os.dup(fd)

    def open(self, name: str, append: bool = False) -> int:
        if name not in self._files:
            raise FileNotFoundError(name)
        return os.dup(self._files[name])

    def remove(self, name: str) -> None:
        if name in self._files:
            os.close(self._files.pop(name))

    def size(self, name: str) -> int:
        return os.fstat(self._files[name]).st_size

    def discard_drafts(self) -> None:
        """A draft here has no name, so it goes when it is closed."""

    def close(self) -> None:
        for name in self.names():
            self.remove(name)
