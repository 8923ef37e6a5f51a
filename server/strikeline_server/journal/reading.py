"""Reading journals and snapshots, whichever format they have. Format 2 needs no rule to be run."""

from collections.abc import Iterator
from contextlib import contextmanager
from typing import Final

import msgspec

from strikeline_engine.stored.image import MarketImage, image_of
from strikeline_server.journal import upgrade
from strikeline_server.journal.contents import Batch, Header, Snapshot, listing_hash, read_header
from strikeline_server.journal.folder import Folder, file_name
from strikeline_server.journal.frames import DataError, TornTail, read_records, read_version
from strikeline_server.journal.upgrade import Format1Batch

_decode_batch: Final = msgspec.msgpack.Decoder(Batch).decode


@contextmanager
def unpacking(name: str, offset: int | None = None) -> Iterator[None]:
    """For a record whose checksum holds, and whose contents are not as this release has them."""
    try:
        yield
    except (LookupError, TypeError, ValueError, ArithmeticError, msgspec.DecodeError) as error:
        place = name if offset is None else f"{name}: the batch at byte {offset}"
        why = str(error) if isinstance(error, ValueError) else repr(error)
        raise DataError(f"{place} cannot be read by this release: {why!r:.200}") from None


def journal_header(folder: Folder, generation: int) -> Header | None:
    """None for format 1, which has none."""
    name = file_name("journal", generation)
    with folder.reading(name) as fd:
        return _header(fd, name, read_records(fd, name))


def read_batches(
    folder: Folder, generation: int, start: int = 0
) -> Iterator[tuple[int, Batch | Format1Batch]]:
    """Each with its offset, from the one at `start` or from the first."""
    name = file_name("journal", generation)
    with folder.reading(name) as fd:
        records = read_records(fd, name, start)
        decode = upgrade.read_batch if read_version(fd, name) == 1 else _decode_batch
        if not start:
            _header(fd, name, records)
        for offset, payload in records:
            try:
                batch = decode(payload)
            except (msgspec.DecodeError, ValueError):
                message = f"{name} is damaged: the record at byte {offset} is not a batch"
                raise DataError(message) from None
            yield offset, batch


class Recording:
    """A snapshot, and the journals from there on, all in the terms of format 2."""

    def __init__(self, folder: Folder, generation: int) -> None:
        self._folder = folder
        self._name = file_name("snapshot", generation)
        self._format_1: upgrade.Format1Market | None = None
        self._market: MarketImage | None = None
        with folder.reading(self._name) as fd:
            records = read_records(fd, self._name)
            header = _header(fd, self._name, records)
            payload = b"".join([piece for _, piece in records])
        self.is_format_1 = header is None
        _check_whole(payload, self._name)
        with unpacking(self._name):
            if header is None:
                self._format_1 = upgrade.Format1Market(payload)
                self.snapshot = self._format_1.snapshot
            else:
                self.snapshot = msgspec.msgpack.decode(payload, type=Snapshot)

    def batches(self, generation: int) -> Iterator[tuple[int, Batch]]:
        """The generations must be asked for in order."""
        name = file_name("journal", generation)
        for offset, stored in read_batches(self._folder, generation):
            if isinstance(stored, Batch):
                yield offset, stored
                continue
            if self._format_1 is None:
                raise DataError(f"{name} has format 1, and {self._name} before it does not")
            with unpacking(name, offset):
                batch = self._format_1.run(stored)
            yield offset, batch

    def follow(self, generation: int) -> Iterator[tuple[int, Batch]]:
        """As `batches`, and each is laid over the `market`."""
        name, header = file_name("journal", generation), journal_header(self._folder, generation)
        market: MarketImage | None = None
        for offset, batch in self.batches(generation):
            if header is not None:
                market = market or self._market_for(header, name)
                with unpacking(name, offset):
                    market.update(batch.state)
            yield offset, batch

    def market(self) -> MarketImage:
        """As of the last batch that was followed."""
        if self._market is None:
            with unpacking(self._name):
                stored = self._format_1.market() if self._format_1 else self.snapshot.market
                if stored is None:
                    raise ValueError("it holds no market")
                self._market = image_of(stored)
            self.snapshot.market = None
        return self._market

    def _market_for(self, header: Header, name: str) -> MarketImage:
        market = self.market()
        if header.listing != listing_hash(market.symbols):
            raise DataError(f"{name} lists other series than {self._name}, and has no snapshot")
        return market


def _header(fd: int, name: str, records: Iterator[tuple[int, bytes]]) -> Header | None:
    """Takes it from the front of `records`."""
    if read_version(fd, name) == 1:
        return None
    try:
        first = next(records, None)
    except TornTail as error:
        # A header is on the disk before its file has a name, so no kill can have cut it short.
        raise DataError(str(error)) from None
    if first is None:
        what = "a whole snapshot" if name.startswith("snapshot") else "a header"
        raise DataError(f"{name} is damaged: it does not hold {what}")
    return read_header(first[1], name)


def _check_whole(payload: bytes, name: str) -> None:
    try:
        msgspec.msgpack.decode(payload, type=msgspec.Raw)
    except msgspec.DecodeError:
        raise DataError(f"{name} is damaged: it does not hold a whole snapshot") from None
