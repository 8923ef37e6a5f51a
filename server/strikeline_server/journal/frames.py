"""The layout of journal and snapshot files: a line that names the format, then records.

A record is a 20-byte header and a MessagePack payload. The header holds a marker, the payload's
length and XXH3, and an XXH32 of those. A checked length is what tells a write that was cut short
from damage.
"""

import fcntl
import mmap
import os
import struct
from collections.abc import Iterator
from contextlib import suppress
from typing import Final

from xxhash import xxh3_64_intdigest, xxh32_intdigest

FORMAT_VERSION: Final = 2
HEADER_BYTES: Final = 20
_MARKER: Final = b"\xf5SLR"
_FRONT: Final = struct.Struct("<4sIQ")
_CHECK: Final = struct.Struct("<I")


class DataError(Exception):
    """The data cannot be used or kept. The message is one plain line."""


class TornTail(DataError):
    """The file ends in a record that was never finished."""

    def __init__(self, name: str, offset: int) -> None:
        super().__init__(f"{name} is damaged: it ends in an unfinished record at byte {offset}")
        self.offset = offset


def first_line(name: str, version: int = FORMAT_VERSION) -> bytes:
    return b"strikeline %b %d\n" % (name.partition("-")[0].encode(), version)


def header(payload: bytes | bytearray | memoryview) -> bytes:
    front = _FRONT.pack(_MARKER, len(payload), xxh3_64_intdigest(payload))
    return front + _CHECK.pack(xxh32_intdigest(front))


def framed(payload: bytes) -> bytes:
    return header(payload) + payload


def write_all(fd: int, data: bytes | bytearray | memoryview) -> None:
    written = os.write(fd, data)
    while written < len(data):
        written += os.write(fd, data[written:])


def sync(fd: int) -> None:
    """Returns once the file, or a folder's names, would survive a power loss."""
    # On macOS, fsync stops at the drive's own cache.
    full_sync = getattr(fcntl, "F_FULLFSYNC", None)
    if full_sync is not None:
        with suppress(OSError):  # not every file system has it
            fcntl.fcntl(fd, full_sync)
            return
    os.fsync(fd)


def read_records(fd: int, name: str, start: int = 0) -> Iterator[tuple[int, bytes]]:
    """Each record's offset and payload, from the record at `start` or from the first."""
    offset, size = start or len(first_line(name, read_version(fd, name))), os.fstat(fd).st_size
    while offset < size:
        if offset + HEADER_BYTES > size:
            raise TornTail(name, offset)
        head = os.pread(fd, HEADER_BYTES, offset)
        if not _is_header(head):
            raise _damage(fd, name, offset, offset + 1)
        _, length, checksum = _FRONT.unpack_from(head)
        end = offset + HEADER_BYTES + length
        if end > size:
            raise TornTail(name, offset)
        payload = os.pread(fd, length, offset + HEADER_BYTES)
        if xxh3_64_intdigest(payload) != checksum:
            raise _damage(fd, name, offset, end)
        yield offset, payload
        offset = end


def read_version(fd: int, name: str) -> int:
    """The file's format, if this release reads it."""
    found = os.pread(fd, 64, 0)
    for version in range(FORMAT_VERSION, 0, -1):
        if found.startswith(first_line(name, version)):
            return version
    kind, _, number = found.partition(b"\n")[0].rpartition(b" ")
    if first_line(name).startswith(kind + b" ") and number.isdigit():
        reads = f"this release reads up to {FORMAT_VERSION}"
        raise DataError(f"{name} has format version {int(number)}, and {reads}")
    raise DataError(f"{name} is damaged: it does not start as a Strikeline file does")


def _is_header(head: bytes) -> bool:
    return head.startswith(_MARKER) and head[16:] == _CHECK.pack(xxh32_intdigest(head[:16]))


def _damage(fd: int, name: str, offset: int, search_from: int) -> DataError:
    """A bad record is a torn tail only if no record comes after it."""
    with mmap.mmap(fd, 0, access=mmap.ACCESS_READ) as data:
        at = data.find(_MARKER, search_from)
        while at >= 0:
            if _is_header(data[at : at + HEADER_BYTES]):
                return DataError(
                    f"{name} is damaged: the record at byte {offset} fails its checksum"
                )
            at = data.find(_MARKER, at + 1)
    return TornTail(name, offset)
