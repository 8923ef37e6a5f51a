"""Every folder that a kill or a power loss between two system calls could leave must recover.

A file's bytes are safe once it is synced, and its name once its folder is. Until then the disk may
have either, or neither.
"""

import fcntl
import os
import time
from itertools import product

import pytest

from strikeline_engine.commands import NewOrder
from strikeline_server.journal import journal, snapshots
from tests.journal.support import CALL, SETTINGS


class Disk:
    def __init__(self, data, shadow, monkeypatch):
        self.acknowledged = 0
        self.after_kill, self.after_power_loss = {}, {}  # the files, and the orders they owe
        self._data, self._shadow, self._synced_names = data, shadow, {}
        self._process = os.getpid()
        monkeypatch.delattr(fcntl, "F_FULLFSYNC", raising=False)
        for name in ("open", "write", "fsync", "rename", "unlink", "ftruncate", "fork"):
            monkeypatch.setattr(os, name, self._watched(name, getattr(os, name)))

    def look(self):
        names = self._names()
        self.after_kill[self._files(names, "current")] = self.acknowledged
        for each in product((names, self._synced_names), ("current", "synced", "zeroed")):
            self.after_power_loss[self._files(*each)] = self.acknowledged

    def unsynced(self):
        """The files that a power loss now could change or take away."""
        now = self._files(self._names(), "current")
        return {name for name, _ in now - self._files(self._synced_names, "synced")}

    def _watched(self, name, real):
        def call(*arguments, **options):
            if os.getpid() == self._process and self._data.exists():
                self.look()
            result = real(*arguments, **options)
            if name == "fsync":
                self._note_synced(os.fstat(arguments[0]).st_ino)
            return result

        return call

    def _note_synced(self, inode):
        """In files, since a snapshot is synced by a child process."""
        if inode == self._data.stat().st_ino:
            self._synced_names = self._names()
        elif (link := self._shadow / f"{inode}.current").exists():
            link.with_suffix(".synced").write_bytes(link.read_bytes())

    def _names(self):
        names = {path.name: path.stat().st_ino for path in self._data.iterdir()}
        for name, inode in names.items():
            if not (link := self._shadow / f"{inode}.current").exists():
                link.with_suffix(".synced").write_bytes(b"")
                link.hardlink_to(self._data / name)
        return names

    def _files(self, names, kind):
        def content(inode):
            synced = (self._shadow / f"{inode}.synced").read_bytes()
            current = (self._shadow / f"{inode}.current").read_bytes()
            return {"current": current, "synced": synced}.get(
                kind, synced.ljust(len(current), b"\0")
            )

        return frozenset((name, content(inode)) for name, inode in names.items())


@pytest.mark.parametrize("fsync", [False, True])
def test_no_moment_loses_an_acknowledged_order(recover, data, tmp_path, monkeypatch, fsync):
    settings = f"{SETTINGS}fsync = {str(fsync).lower()}"
    changed = settings.replace("[50]", "[45, 50]")
    (tmp_path / "shadow").mkdir()
    with monkeypatch.context() as patch:
        patch.setattr(journal, "MAX_GENERATIONS", 2)
        patch.setattr(snapshots, "PIECE_BYTES", 400)
        disk = Disk(data, tmp_path / "shadow", patch)

        def trade(server):
            series = server.sequencer.rulebook.listing.find(CALL)
            server.sequencer.execute(
                NewOrder("CUST1", b"%d" % disk.acknowledged, series, True, 1, 10_000)
            )
            disk.acknowledged += 1
            disk.look()

        def roll(server):
            trade(server)
            server.sequencer.journal.roll(server.snapshot)
            trade(server)

        server = recover(data, settings)
        for _ in range(3):
            roll(server)
            deadline = time.monotonic() + 30
            while any(data.glob("*.draft")) and time.monotonic() < deadline:
                server.sequencer.journal.poll()
        roll(server)
        server.sequencer.journal.close()  # as a kill would: before the snapshot, and in a write
        with max(data.glob("journal-*")).open("ab") as file:
            file.write(b"half a batch")
            file.flush()
            os.fsync(file.fileno())
        server = recover(data, changed)
        trade(server)
        server.close()
        disk.look()
    assert sorted(path.name for path in data.glob("journal-*")) == [
        "journal-00000006",
        "journal-00000007",
    ]

    for at, (files, owed) in enumerate(
        (disk.after_power_loss if fsync else disk.after_kill).items()
    ):
        folder = tmp_path / str(at)
        folder.mkdir()
        for name, content in files:
            (folder / name).write_bytes(content)
        server = recover(folder, changed)
        server.sequencer.journal.close()
        assert owed <= server.sequencer.engine.market.last_order_id <= owed + 1, sorted(dict(files))


@pytest.mark.parametrize("trades_again", [True, False])
def test_a_clean_stop_leaves_every_file_on_the_disk(
    recover, data, tmp_path, monkeypatch, trades_again
):
    """Also those of a roll, of NATS publishing, and of an earlier process that was killed."""
    (tmp_path / "shadow").mkdir()
    disk = Disk(data, tmp_path / "shadow", monkeypatch)
    server = recover(data)
    series = server.sequencer.rulebook.listing.find(CALL)
    server.sequencer.execute(NewOrder("CUST1", b"A", series, True, 1, 10_000))
    server.sequencer.journal.roll(server.snapshot)
    deadline = time.monotonic() + 30
    while any(data.glob("*.draft")) and time.monotonic() < deadline:
        server.sequencer.journal.poll()
    (data / "published").write_text("1 0\n")
    if trades_again:
        server.sequencer.execute(NewOrder("CUST1", b"B", series, True, 1, 10_000))
    assert disk.unsynced() >= {"journal-00000001", "published"}
    server.close()
    assert disk.unsynced() == set()
