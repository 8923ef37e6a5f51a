"""The first start on a format 1 folder. What it must keep is in test_released_folders.py."""

import gzip
import json
import os
import shutil
import signal

import msgspec
import pytest

from strikeline_engine.stored import state
from strikeline_server.journal.frames import HEADER_BYTES, framed
from strikeline_server.journal.rollback import journaled_market
from strikeline_server.reporting.archive import Archive
from tests.bus.broker import SERVER, Broker, await_nats
from tests.journal.fixtures import observe
from tests.journal.fixtures.stage import symbol
from tests.journal.support import FIXTURES, offsets, open_orders, order, refusal
from tests.journal.test_power_loss import Disk
from tests.support.process import COMMAND

RULES, NATS = FIXTURES / "format-1-rules", FIXTURES / "format-1-nats"
SETTINGS = (RULES / "settings.toml").read_text()
TAIL, FIRST_NEW_SNAPSHOT = "journal-00000002", "snapshot-00000003"


@pytest.fixture
def data(tmp_path):
    return shutil.copytree(RULES / "data", tmp_path / "data")


def seen_in(fixture):
    return json.loads(gzip.decompress((fixture / "seen.json.gz").read_bytes()))


def all_that_it_holds(recover, folder):
    server = recover(folder, SETTINGS)
    server.sequencer.journal.close()
    snapshot = server.snapshot()
    snapshot.origin.started_ms = 0  # each start has its own
    return snapshot, [len(step.events) for step in Archive(folder).steps()]


@pytest.mark.parametrize("torn_tail", [b"", b"half a batch"], ids=["whole", "torn"])
def test_an_upgrade_that_is_cut_short_loses_nothing(
    recover, data, tmp_path, monkeypatch, torn_tail
):
    whole = all_that_it_holds(recover, shutil.copytree(data, tmp_path / "undisturbed"))
    with (data / TAIL).open("ab") as file:
        file.write(torn_tail)
    (tmp_path / "shadow").mkdir()
    with monkeypatch.context() as patch:
        disk = Disk(data, tmp_path / "shadow", patch)
        for path in [*data.iterdir(), data]:
            fd = os.open(path, os.O_RDONLY)
            os.fsync(fd)
            os.close(fd)
        # Only now is the old release's work on the disk.
        disk.after_power_loss.clear()
        recover(data, SETTINGS).sequencer.journal.close()
        disk.look()

    left = [dict(files) for files in disk.after_kill | disk.after_power_loss]
    newest = {max(name for name in files if name.startswith("snapshot")) for files in left}
    assert newest == {"snapshot-00000002", f"{FIRST_NEW_SNAPSHOT}.draft", FIRST_NEW_SNAPSHOT}
    for at, files in enumerate(left):
        folder = tmp_path / str(at)
        folder.mkdir()
        for name, content in files.items():
            (folder / name).write_bytes(content)
        assert all_that_it_holds(recover, folder) == whole, sorted(files)


def test_an_upgrade_leaves_the_old_files_as_they_were(start, data):
    assert start(SETTINGS).stop() == 0
    for old in (RULES / "data").iterdir():
        assert (data / old.name).read_bytes() == old.read_bytes()


def test_an_upgrade_is_logged_once(start):
    for expected in (1, 0):
        venue = start(SETTINGS)
        assert venue.stop() == 0
        assert venue.log().count("upgraded to format 2") == expected


def test_the_old_engine_is_loaded_only_for_old_data(start, start_venue, tmp_path):
    def loads_it(venue):
        order(venue, "CUST1", None, "buy", 1, "0.05", symbol("XYZ", 1))
        venue.stop(signal.SIGKILL)
        return "upgrade.format1" in venue.log()

    logged = {"PYTHONPROFILEIMPORTTIME": "1"}
    assert not loads_it(start_venue("--data", tmp_path / "new", settings=SETTINGS, env=logged))
    assert loads_it(start(SETTINGS, env=logged))
    assert not loads_it(start(SETTINGS, env=logged))


def test_a_folder_opens_whole_without_its_first_new_snapshot(start, data):
    venue = start(SETTINGS)
    order(venue, "CUST2", "AFTER", "sell", 12, "1.20", symbol("XYZ", 7))
    before = observe.views(venue, RULES)
    assert len(before["GET /api/trades?limit=1000"]) == len(seen_in(RULES)["audit trades"]) + 2
    venue.stop(signal.SIGKILL)
    history = observe.history(COMMAND, data)

    (data / FIRST_NEW_SNAPSHOT).unlink()
    assert observe.history(COMMAND, data) == history
    venue = start(SETTINGS)
    assert observe.views(venue, RULES) == before
    assert "AFTER" not in open_orders(venue)


def test_a_failed_command_can_be_undone_after_an_upgrade_that_was_cut_short(recover, data):
    recover(data, SETTINGS).sequencer.journal.close()
    (data / FIRST_NEW_SNAPSHOT).unlink()
    sequencer = recover(data, SETTINGS).sequencer
    rebuilt = journaled_market(sequencer.journal, sequencer.rulebook)
    sequencer.journal.close()
    assert state.snapshot(rebuilt) == state.snapshot(sequencer.engine.market)


def rewrite(path, is_wanted, change):
    """Changes the first such record, with good checksums, and drops the rest. Gives its offset."""
    stored, starts = path.read_bytes(), offsets(path)
    for at, end in zip(starts, [*starts[1:], len(stored)], strict=True):
        record = msgspec.msgpack.decode(stored[at + HEADER_BYTES : end])
        if is_wanted(record):
            path.write_bytes(stored[:at] + framed(msgspec.msgpack.encode(change(record))))
            return at
    raise AssertionError(f"{path.name} has no such record")


def has_an_order(batch):
    return batch[0] and batch[0][0][0] == "order"


def with_the_order_doubled(batch):
    [[kind, time, owner, cl_ord_id, series, buy, quantity, *more]], *rest = batch
    return [[[kind, time, owner, cl_ord_id, series, buy, 2 * quantity, *more]], *rest]


@pytest.mark.parametrize(
    ("change", "words"),
    [
        (with_the_order_doubled, "gives results that differ from those recorded"),
        (lambda batch: [[["teleport", 1]], *batch[1:]], "teleport"),
        (lambda batch: [[["away", 1, 9999, []]], *batch[1:]], "cannot be read by this release"),
        (lambda batch: "text", "is not a batch"),
    ],
    ids=["other-results", "unknown-command", "unknown-series", "no-batch"],
)
def test_a_batch_that_cannot_be_replayed_stops_the_start(data, change, words):
    at = rewrite(data / TAIL, has_an_order, change)
    line = refusal(data, SETTINGS)
    assert line.startswith(TAIL)
    assert f" at byte {at} " in line
    assert words in line


@pytest.mark.parametrize("part", ["engine", "rulebook", "sessions"])
def test_a_snapshot_with_unknown_contents_stops_the_start(data, part):
    rewrite(data / "snapshot-00000002", bool, lambda snapshot: snapshot | {part: {}})
    assert refusal(data, SETTINGS).startswith("snapshot-00000002 cannot be read by this release")


@pytest.mark.skipif(SERVER is None, reason="nats-server is not installed")
def test_what_waited_for_nats_is_published_once_and_first(tmp_path):
    data = shutil.copytree(NATS / "data", tmp_path / "publishing")
    executions = "strikeline-executions.>"
    waiting = [tuple(each.values()) for each in seen_in(NATS)[f"NATS {executions}"]]
    broker = Broker(tmp_path / "jetstream")
    try:
        broker.kill()
        with observe.serve(COMMAND, NATS, data, broker) as venue:
            order(venue, "CUST1", "AFTER", "buy", 1, "0.05", symbol("XYZ", 1))
        broker.start()
        for _ in range(2):
            with observe.serve(COMMAND, NATS, data, broker) as venue:
                await_nats(venue, connected=True, backlog=0)
            *earlier, (_, _, last) = broker.read(executions)
            assert earlier == waiting
            assert last["cl_ord_id"] == "AFTER"
            # As if the kill had come before the file was written.
            shutil.copy(NATS / "data" / "published", data)
    finally:
        broker.kill()
