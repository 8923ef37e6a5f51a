"""Where the files live: the data folder, or nameless temporary files when there is none.

Generation N is `snapshot-N`, the state at one moment, and `journal-N`, what happened next. A file
is made under a temporary name and published whole, so none is ever seen half begun.
"""

import fcntl
import os
import re
import tempfile
from abc import ABC, abstractmethod
from contextlib import suppress
from pathlib import Path

from strikeline_server.journal.frames import DataError

_NAME = re.compile(r"(journal|snapshot)-([0-9]{8})")


def file_name(kind: str, generation: int) -> str:
    return f"{kind}-{generation:08d}"


class Folder(ABC):
    durable = False

    def generations(self, kind: str) -> list[int]:
        matches = [_NAME.fullmatch(name) for name in self.names()]
        return sorted(int(match[2]) for match in matches if match and match[1] == kind)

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


class DataFolder(Folder):
    durable = True

    def __init__(self, path: Path, read_only: bool = False) -> None:
        self.path = path
        try:
            if not read_only and not path.exists():
                path.mkdir(parents=True, mode=0o700)
            self._fd = os.open(path, os.O_RDONLY | os.O_DIRECTORY)
        except OSError as error:
            raise DataError(f"cannot be opened as a data folder: {error.strerror}") from None
        if not read_only:
            try:
                # On the folder itself, so that a refused start creates nothing.
                fcntl.flock(self._fd, fcntl.LOCK_EX | fcntl.LOCK_NB)
            except BlockingIOError:
                self.close()
                raise DataError("is in use by another strikeline process") from None

    def names(self) -> list[str]:
        return [name for name in os.listdir(self.path) if _NAME.fullmatch(name)]

    def draft(self, name: str) -> int:
        flags = os.O_RDWR | os.O_CREAT | os.O_TRUNC | os.O_APPEND
        return os.open(self.path / f"{name}.draft", flags, 0o600)

    def publish(self, name: str, fd: int) -> None:
        os.rename(self.path / f"{name}.draft", self.path / name)
        os.fsync(self._fd)

    def open(self, name: str, append: bool = False) -> int:
        return os.open(self.path / name, os.O_RDWR | os.O_APPEND if append else os.O_RDONLY)

    def remove(self, name: str) -> None:
        (self.path / name).unlink(missing_ok=True)

    def size(self, name: str) -> int:
        return (self.path / name).stat().st_size

    def discard_drafts(self) -> None:
        for draft in self.path.glob("*.draft"):
            if _NAME.fullmatch(draft.stem):
                with suppress(OSError):
                    draft.unlink()

    def close(self) -> None:
        os.close(self._fd)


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
