"""A torn tail is dropped. Anything else that is wrong stops the start and changes no file."""

import random
import shutil
import signal
from itertools import pairwise

import msgspec
import pytest

from strikeline_engine.commands import Tick
from strikeline_server import about
from strikeline_server.journal.folder import DataFolder
from strikeline_server.journal.frames import HEADER_BYTES, DataError, first_line, framed
from strikeline_server.journal.reading import journal_header
from tests.journal.support import (
    CALL,
    OTHER,
    SETTINGS,
    contents,
    flip,
    offsets,
    open_orders,
    order,
    refusal,
)
from tests.support.process import FREE_PORTS, VenueProcess, run_command

OLD, NEW = "journal-00000001", "journal-00000002"


@pytest.fixture(scope="module")
def killed(tmp_path_factory):
    """Two generations, the second with orders C and D in its last two batches."""
    folder = tmp_path_factory.mktemp("killed")
    (folder / "settings.toml").write_text(SETTINGS)
    arguments = ["--config", folder / "settings.toml", "--data", folder / "data"]
    for ids, ending in (("AB", signal.SIGTERM), ("CD", signal.SIGKILL)):
        with VenueProcess(*arguments, "--clock", "manual") as venue:
            order(venue, "CUST1", ids[0], "buy", 1, "1.00")
            order(venue, "CUST1", ids[1], "buy", 1, "1.01", OTHER)
            venue.stop(ending)
    return folder / "data"


@pytest.fixture
def data(killed, tmp_path):
    return shutil.copytree(killed, tmp_path / "data")


@pytest.fixture
def refused(recover, data):
    """Like `refusal`, with no process to start, for further cases of a kind."""

    def why(settings=SETTINGS):
        before = contents(data)
        with pytest.raises(DataError) as caught:
            recover(data, settings)
        assert contents(data) == before
        return str(caught.value)

    return why


def rewrite_record(path, position, change):
    """With checksums that hold, as another release would have written it."""
    whole = path.read_bytes()
    start, end = list(pairwise([*offsets(path), len(whole)]))[position]
    payload = msgspec.msgpack.encode(
        change(msgspec.msgpack.decode(whole[start + HEADER_BYTES : end]))
    )
    path.write_bytes(whole[:start] + framed(payload) + whole[end:])


def test_a_torn_tail_is_dropped_with_a_warning_and_the_journal_goes_on(start, data):
    last = offsets(data / NEW)[-1]
    (data / NEW).write_bytes((data / NEW).read_bytes()[: last + 30])
    venue = start()
    [warning] = [line for line in venue.log().splitlines() if "warning" in line]
    assert f"dropped a torn tail file='{NEW}' at={last} bytes=30" in " ".join(warning.split())
    order(venue, "CUST1", "E", "buy", 1, "1.00")
    venue.stop(signal.SIGKILL)

    venue = start()
    assert "warning" not in venue.log()
    assert sorted(open_orders(venue)) == list("ABCE")


@pytest.mark.parametrize("rest", ["nothing", "zeros", "garbage"])
def test_the_last_batch_may_end_at_any_byte(recover, data, rest):
    whole, last = (data / NEW).read_bytes(), offsets(data / NEW)[-1]
    filler = {"nothing": b"", "zeros": bytes(4096), "garbage": random.Random(1).randbytes(4096)}
    for cut in range(last, len(whole) + 1):
        torn = whole[:cut] + filler[rest]
        (data / NEW).write_bytes(torn)
        server = recover(data)
        server.sequencer.journal.close()
        is_whole = torn.startswith(whole)
        assert (
            b"".join(server.sequencer.engine.market.accounts["CUST1"].live)
            == b"ABC" + b"D" * is_whole
        )
        assert (data / NEW).read_bytes() == (whole if is_whole else whole[:last])


@pytest.mark.parametrize("name", [OLD, NEW, "snapshot-00000001", "snapshot-00000002"])
def test_a_changed_byte_anywhere_else_is_found(refused, data, name):
    path = data / name
    end = offsets(path)[-1] if name == NEW else path.stat().st_size
    for at in [*range(60), *range(60, end, 37), end - 1]:
        flip(path, at)
        assert refused().startswith(f"{name} is damaged")
        flip(path, at)


def test_damage_is_named_with_its_place(data):
    (data / "snapshot-00000002.draft").write_text("left by a kill, and left alone")
    middle = offsets(data / NEW)[1]
    flip(data / NEW, middle + HEADER_BYTES + 3)
    assert refusal(data) == f"{NEW} is damaged: the record at byte {middle} fails its checksum"


@pytest.mark.parametrize(
    ("name", "size", "words"),
    [
        (OLD, 50, "it ends in an unfinished record at byte 21"),
        (NEW, 0, "it does not start as a Strikeline file does"),
        ("snapshot-00000002", 22, "it does not hold a whole snapshot"),
    ],
)
def test_a_file_cut_short_stops_the_start(refused, data, name, size, words):
    (data / name).write_bytes((data / name).read_bytes()[:size])
    assert refused() == f"{name} is damaged: {words}"


@pytest.mark.parametrize(
    ("pattern", "words"),
    [
        (OLD, f"{OLD} is missing"),
        ("snapshot-*", "has a journal and no snapshot to replay it from"),
    ],
)
def test_a_missing_file_stops_the_start(refused, data, pattern, words):
    for path in data.glob(pattern):
        path.unlink()
    assert refused() == words


def test_the_newest_journal_is_missed(data):
    (data / NEW).unlink()
    assert refusal(data) == f"{NEW} is missing"


def test_a_journal_is_missed_even_if_its_snapshot_was_never_finished(recover, data):
    (data / "snapshot-00000002").rename(data / "snapshot-00000002.draft")
    (data / NEW).unlink()
    with pytest.raises(DataError, match=f"{NEW} is missing"):
        recover(data)


@pytest.mark.parametrize("pattern", ["snapshot-00000002", "*-00000001"])
def test_the_latest_snapshot_or_an_earlier_generation_may_be_removed(recover, data, pattern):
    for path in data.glob(pattern):
        path.unlink()
    server = recover(data)
    server.close()
    assert b"".join(server.sequencer.engine.market.accounts["CUST1"].live) == b"ABCD"


def test_a_journal_never_replays_under_settings_from_before_a_change(start, refused, data):
    changed = SETTINGS.replace("[50]", "[45, 50]")
    venue = start(changed)
    order(venue, "CUST1", "E", "buy", 1, "1.00")
    venue.stop(signal.SIGKILL)
    (data / "snapshot-00000003").unlink()
    assert (
        refused(changed)
        == "journal-00000003 lists other series than snapshot-00000002, and has no snapshot"
    )


@pytest.mark.parametrize("name", [NEW, "snapshot-00000002"])
def test_a_newer_format_stops_the_start(data, name):
    whole, line = (data / name).read_bytes(), first_line(name)
    (data / name).write_bytes(line.replace(b" 2\n", b" 3\n") + whole[len(line) :])
    assert refusal(data) == f"{name} has format version 3, and this release reads up to 2"


def test_a_second_process_is_refused_and_the_first_goes_on(start, data):
    venue = start()
    assert refusal(data) == "is in use by another strikeline process"
    assert order(venue, "CUST1", "E", "buy", 1, "1.00")["order_id"] == "5"


@pytest.mark.parametrize(
    ("old", "new", "words"),
    [
        ("[50]", "[55]", f"{CALL} has open orders, and the settings do not list it"),
        ("CUST1", "CUST9", "participant CUST1 has open orders, and the settings do not list it"),
        ('"penny"', '"standard"', f"an open order in {OTHER} no longer fits: 1.01 "),
        (
            "[venue]",
            '[venue]\ncomp_id = "X"',
            "its sessions are with STRIKELINE, and venue.comp_id",
        ),
    ],
)
def test_settings_that_no_longer_fit_stop_the_start(refused, data, old, new, words):
    with (data / NEW).open("ab") as journal:
        journal.write(b"a torn tail, which must stay too")
    line = refused(SETTINGS.replace(old, new))
    assert line.startswith(f"the settings no longer fit the data: {words}")


def test_other_classes_stop_the_start(data):
    assert refusal(data, SETTINGS, "--classes", "XYZ").startswith("--classes no longer fits")


def test_a_field_that_only_a_later_release_knows_stops_the_start(refused, data):
    def add_a_field(header):
        header["legend"]["OrderRow"].append("colour")
        return header | {"release": "9.9.9"}

    rewrite_record(data / NEW, 0, add_a_field)
    assert refused() == (
        f"{NEW} was written by release '9.9.9', and has 'OrderRow.colour', "
        "which this release does not know"
    )


def test_a_journal_that_another_release_began_is_read_and_not_written_to(recover, data):
    def as_of_an_earlier_release(header):
        header["legend"]["OrderRow"].pop()
        return header | {"release": "0.1.9"}

    rewrite_record(data / NEW, 0, as_of_an_earlier_release)
    before = (data / NEW).read_bytes()
    server = recover(data)
    server.sequencer.execute(Tick())
    server.sequencer.journal.close()
    assert b"".join(server.sequencer.engine.market.accounts["CUST1"].live) == b"ABCD"
    assert (data / NEW).read_bytes() == before
    assert journal_header(DataFolder(data, read_only=True), 3).release == about.release()


@pytest.mark.parametrize(
    ("name", "change", "words"),
    [
        (
            NEW,
            lambda batch: [[[None, [[0, {"type": "teleport"}]]]], *batch[1:]],
            "cannot be read by",
        ),
        (NEW, lambda batch: [batch[0], ["nonsense"], batch[2]], "cannot be read by"),
        (NEW, lambda batch: "text", "is not a batch"),
        ("snapshot-00000002", lambda state: state | {"engine": {}}, "cannot be read by this"),
    ],
)
def test_contents_that_this_release_does_not_know_are_named(recover, data, name, change, words):
    rewrite_record(data / name, -1, change)
    with pytest.raises(DataError, match=f"^{name}.* {words}"):
        recover(data)


def test_a_file_is_no_data_folder(data):
    done = run_command("serve", *FREE_PORTS, "--data", data / NEW)
    words = "cannot be opened as a data folder: Not a directory"
    assert (done.returncode, done.stderr) == (1, f"strikeline: {data / NEW}: {words}\n")
