"""A full disk, bounded disk use, and resends from what is kept."""

import resource
import signal
import time
from contextlib import suppress

import pytest
from msgspec import Raw
from msgspec.msgpack import encode

from strikeline_server.journal.contents import Batch, SessionRow, header_for
from strikeline_server.journal.folder import ScratchFolder
from strikeline_server.journal.journal import Journal
from strikeline_server.journal.sent import SentStore
from tests.journal.peer import original
from tests.journal.support import CALL, SETTINGS, chatter, open_orders, order, resend
from tests.support.process import PATIENCE_S

SMALL = f"{SETTINGS}snapshot_mb = 1\n"
MB = 1 << 20
NOTHING = Raw(encode([]))


def files_up_to(size):
    return lambda: resource.setrlimit(resource.RLIMIT_FSIZE, (size, size))


def reports_in(messages):
    return [(m[34], original(m)) for m in messages if m[35] == "8"]


def chatter_until(wire, done):
    deadline, sent = time.monotonic() + PATIENCE_S, []
    while not done():
        assert time.monotonic() < deadline
        sent += chatter(wire, 500)
    return sent


def orders_until_cut_off(wire):
    acknowledged = []
    for at in range(2000):
        wire.order(at, "buy", 1, "1.00", CALL)
        if (report := wire.read()) is None:
            return acknowledged
        acknowledged.append(report)
    pytest.fail("the venue never stopped")


def test_a_full_disk_stops_the_venue_before_it_acknowledges(start, data):
    venue = start(preexec_fn=files_up_to(20_000))
    wire = venue.logon("CUST1")
    acknowledged = orders_until_cut_off(wire)
    assert venue.process.wait(PATIENCE_S) == 1
    words = "cannot write the journal: File too large; the venue has stopped"
    assert venue.log().splitlines()[-1] == f"strikeline: {data}: {words}"

    venue = start()
    assert set(open_orders(venue)) == {report[11] for report in acknowledged}
    again = venue.logon("CUST1", fields="", next_out=wire.next_out)
    again.expect(f"35=2|7={wire.next_out - 1}")
    again.send("4", f"123=Y|36={again.next_out}", seq=wire.next_out - 1, header="43=Y")
    assert reports_in(resend(again)) == reports_in(acknowledged)


def test_a_full_disk_fails_an_http_request_that_it_cannot_keep(start):
    venue = start(preexec_fn=files_up_to(4_000))
    body, kept = {"series": CALL, "side": "buy", "quantity": 1, "price": "1.00"}, 0
    while (answer := venue.request("POST", "/api/orders/CUST1", body))[0] == 200:
        kept += 1
    assert answer[0] == 503
    assert venue.process.wait(PATIENCE_S) == 1
    assert len(open_orders(start())) == kept > 0


def test_no_room_for_the_last_snapshot_loses_nothing(start, data):
    # So many series make a snapshot larger than the journal.
    settings = SETTINGS.replace("[50]", str(list(range(1, 200))))
    start(settings).stop()
    venue = start(settings, preexec_fn=files_up_to(12_000))
    order(venue, "MM1", "BIG", "sell", 1000, "1.00")
    sent = [order(venue, "CUST1", str(at), "buy", 1, "1.00") for at in range(4)]
    assert venue.stop() == 1
    assert venue.log().endswith("cannot write a snapshot: File too large\n")
    assert not list(data.glob("*.draft"))
    assert open_orders(start(settings)) == {"BIG": 1000 - len(sent)}


def test_full_temporary_files_stop_a_venue_with_no_data_folder(start_venue):
    venue = start_venue(settings=SETTINGS, preexec_fn=files_up_to(20_000))
    orders_until_cut_off(venue.logon("CUST1"))
    assert venue.process.wait(PATIENCE_S) == 1
    assert "strikeline: temporary files: cannot write the journal" in venue.log()


def test_trading_goes_on_while_a_new_journal_cannot_be_made(start, data):
    venue = start(SMALL)
    wire, obstacle = venue.logon("CUST1"), data / "journal-00000002.draft"
    obstacle.mkdir()
    chatter_until(wire, lambda: "snapshot failed" in venue.log())
    obstacle.rmdir()
    chatter_until(wire, (data / "snapshot-00000002").exists)
    assert venue.log().count("snapshot failed") == 1


def test_a_snapshot_cut_short_is_made_up_for_at_the_next_start(start, data):
    venue = start()
    order(venue, "CUST1", "A", "buy", 1, "1.00")
    venue.stop()
    (data / "snapshot-00000002").rename(data / "snapshot-00000002.draft")
    # As under a supervisor that ignores SIGCHLD, which its children inherit.
    venue = start(preexec_fn=lambda: signal.signal(signal.SIGCHLD, signal.SIG_IGN))
    chatter_until(venue.logon("CUST1"), (data / "snapshot-00000003").exists)
    assert not list(data.glob("*.draft"))


def test_resends_reach_across_generations_and_restarts(start, data):
    wire, sent = None, []
    for ending in (signal.SIGKILL, signal.SIGTERM, None):
        venue = start(SMALL)
        wire = venue.logon("CUST1", fields="", next_out=wire.next_out if wire else 1)
        if ending:
            sent += chatter(wire, 2500)
            venue.hang_up()
            venue.stop(ending)
    assert len(list(data.glob("journal-*"))) >= 4
    assert reports_in(resend(wire)) == reports_in(sent)
    first, last = int(sent[1234][34]), int(sent[3456][34])
    assert reports_in(resend(wire, first, last)) == reports_in(sent[1234:3457])


@pytest.mark.parametrize("durable", [True, False], ids=["data", "scratch"])
def test_pruning_spares_what_an_absent_participant_has_not_seen(
    start_venue, data, tmp_path, durable
):
    scratch = tmp_path / "scratch"
    scratch.mkdir()

    def start():
        arguments = ["--data", data] * durable
        return start_venue(*arguments, settings=f"{SMALL}keep_mb = 2", env={"TMPDIR": str(scratch)})

    venue = start()
    absent, busy = venue.logon("CUST1"), venue.logon("CUST2")
    absent.order("A", "buy", 5, "1.00", CALL)
    on_the_way = absent.expect("150=0")
    absent.send("5")
    absent.expect("35=5")
    busy.order("B", "sell", 2, "1.00", CALL)
    sent = chatter(busy, 100)
    sent += chatter_until(busy, lambda: not reports_in(resend(busy, 2, 2)))
    kept = reports_in(resend(busy))
    assert len(kept) < len(sent)
    assert kept[-1000:] == reports_in(sent)[-1000:]
    assert list(scratch.iterdir()) == []
    if durable:
        venue.stop(signal.SIGKILL)
        venue = start()

    again = venue.logon("CUST1", fields="", next_out=absent.next_out)
    for _ in range(2):  # the first resend may be lost too
        accepted, filled = [m for m in resend(again) if m[35] == "8"]
        assert original(accepted) == original(on_the_way)
        assert filled.show(11, 150, 32) == "11=A|150=F|32=2"


def test_disk_use_stays_bounded(start, data):
    def size():
        total = 0
        for path in data.iterdir():
            with suppress(FileNotFoundError):
                total += path.stat().st_size
        return total

    wire, largest = start(f"{SMALL}keep_mb = 2").logon("CUST1"), 0
    while not any(int(path.name[-8:]) >= 6 for path in data.glob("journal-????????")):
        chatter(wire, 200)
        # However long a snapshot takes, the bound is for when it has been written.
        while any(data.glob("*.draft")):
            wire.drain()
        wire.drain()
        largest = max(largest, size())
    assert 2 * MB < largest < 4 * MB


@pytest.fixture
def journal():
    journal = Journal(ScratchFolder(), header_for([]), fsync=False, snapshot_mb=1, keep_mb=1)
    journal.begin()
    yield journal
    journal.close()


def note(journal, store, number, chunk, offline):
    row = SessionRow("A", False, 1, number + 1, False, offline, number, chunk)
    offset = journal.append(Batch(NOTHING, NOTHING, [row]))
    store.note(number, chunk, journal.generation, offset, offline)


def push_out(journal):
    """Others' traffic, until no generation so far is kept."""
    last = journal.generation
    journal.begin()
    journal.append(Batch(Raw(encode(bytes(MB))), NOTHING, []))
    journal.checkpoint({})
    assert journal.oldest > last


def test_a_snapshot_larger_than_all_that_may_be_kept_leaves_some_journal(journal):
    journal.append(Batch(Raw(encode(bytes(MB))), NOTHING, []))
    journal.checkpoint({"large": bytes(2 * MB)})
    assert len(list(journal.read(1))) == 1


def test_pruning_in_the_middle_of_a_resend_skips_nothing_that_waited(journal):
    store = SentStore("A")
    for number in (1, 2, 3):
        note(journal, store, number, bytes(MB), True)
        journal.begin()
    chunks = store.chunks(journal, 1, 3)
    first = next(chunks)
    push_out(journal)
    assert [number for number, _ in [first, *chunks]] == [1, 2, 3]


def test_what_waits_is_bounded_and_is_let_go_once_the_client_has_moved_on(journal):
    def held():
        return [number for number, _ in store.chunks(journal, 1, 99)]

    store = SentStore("A")
    for number in range(1, 21):
        note(journal, store, number, bytes(MB), True)
    push_out(journal)
    assert held() == list(range(5, 21))
    store.delivered(1, 10)
    assert held() == list(range(5, 21))
    store.delivered(11, 20)
    assert held() == list(range(11, 21))
