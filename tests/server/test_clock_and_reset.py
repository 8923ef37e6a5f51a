import os
from concurrent.futures import ThreadPoolExecutor
from datetime import UTC, datetime
from pathlib import Path

import pytest

from tests.support.process import VenueProcess

CALL = "XYZ300118C00050000"
START = "2026-01-05T15:00:00.000Z"


@pytest.fixture(scope="module")
def shared_demo():
    with VenueProcess("--clock", "manual", "--seed", "7", env={"PYTHONHASHSEED": "1"}) as venue:
        yield venue


@pytest.fixture
def demo(shared_demo):
    shared_demo.api("POST", "/api/reset")
    yield shared_demo
    shared_demo.hang_up()


def test_deadlines_fire_at_their_own_times_and_sending_time_is_the_walls(start_venue):
    venue = start_venue("--clock", "manual", "--no-sim", "--clock-start", "2020-06-01T14:00:00Z")
    venue.api("PUT", f"/api/away/CBOE/{CALL}", ask="1.20", ask_size=10)
    client = venue.logon("C")
    for name in "ab":
        client.order(name, "buy", 1, "1.20", CALL)
        client.expect("150=0")
        venue.advance(300)
    venue.advance(399)
    assert [each for each in client.drain() if each[35] == "8"] == []
    before = datetime.now(UTC).strftime("%Y%m%d-%H:%M:%S")
    assert venue.advance(9001)["time"] == "2020-06-01T14:00:10.000Z"
    fills = [each for each in client.drain() if each[35] == "8"]
    assert [(each[11], each[60][:21]) for each in fills] == [
        ("a", "20200601-14:00:01.000"),
        ("b", "20200601-14:00:01.300"),
    ]
    assert all(each[52] >= before for each in fills)


def test_the_real_clock_ends_an_exposure_and_cannot_be_moved(start_venue):
    venue = start_venue(
        settings='[venue]\nopen_access = true\nexposure_ms = 20\n[[class]]\nroot = "XYZ"\n'
        "expirations = [2030-01-18]\nstrikes = [50]"
    )
    venue.api("PUT", f"/api/away/CBOE/{CALL}", ask="1.20", ask_size=10)
    client = venue.logon("C")
    client.order("a", "buy", 1, "1.20", CALL)
    while (report := client.read()).get(150) != "F":
        pass
    assert report[30] == "CBOE"
    status, answer = venue.request("POST", "/api/clock/advance", {"ms": 1})
    assert (status, answer["code"]) == (409, "CLOCK_NOT_MANUAL")


def play(venue, steps=(5000,)):
    """Everything that a client sees, apart from wall time, and the venue's trades."""
    client, seen = venue.logon("C"), []
    for number in range(4):
        client.order(f"m{number}", "buy", 150, None, CALL)
        client.order(f"l{number}", "sell", 5, "12.00", CALL)
        seen += client.drain()
        for ms in steps:
            venue.advance(ms)
        seen += client.drain()
    messages = [[pair for pair in each.pairs if pair[0] not in (52, 10)] for each in seen]
    return messages, venue.api("GET", "/api/trades"), venue.api("GET", f"/api/books/{CALL}")


def test_the_same_inputs_give_the_same_results(demo, start_venue):
    first = play(demo)
    assert len(first[0]) > 16
    assert len(first[1]) > 30
    demo.api("POST", "/api/reset")
    assert play(demo) == first
    demo.api("POST", "/api/reset")
    assert play(demo, [1, 0, 999, *[125] * 32]) == first
    other = start_venue("--clock", "manual", env={"STRIKELINE_SEED": "7", "PYTHONHASHSEED": "2"})
    assert play(other) == first
    assert play(start_venue("--clock", "manual", "--seed", "8")) != first


def test_reset_puts_everything_back(demo):
    def state():
        paths = ("clock", f"books/{CALL}", "classes", "trades", "orders", "sessions", "risk")
        return [demo.api("GET", f"/api/{path}") for path in (*paths, "messages")]

    fresh, run_id = state(), demo.api("GET", "/api/venue")["run_id"]
    client, feed = demo.logon("C"), demo.logon("F", feed=True)
    client.order("a", "buy", 1, "0.05", CALL)
    first = client.expect("150=0")
    demo.api("POST", "/api/classes/XYZ/halt")
    demo.api("POST", "/api/sessions/C/faults", reject=1)
    demo.advance(3000)

    assert demo.api("POST", "/api/reset")["time"] == START
    for each in (client, feed):
        last = list(iter(each.read, None))[-1]
        assert last.show(35, 58) == "35=5|58=RESET: the venue was reset"
    assert state() == fresh
    assert demo.api("GET", "/api/venue")["run_id"] != run_id
    client = demo.connect("C")
    assert client.logon(fields="")[34] == "1"
    client.order("a", "buy", 1, "0.05", CALL)
    client.expect(first.show(34, 150, 37, 17, 60))


def test_reset_cuts_a_long_advance_short(demo):
    with ThreadPoolExecutor() as pool:
        advance = pool.submit(demo.request, "POST", "/api/clock/advance", {"ms": 86_400_000})
        while demo.api("GET", "/api/clock")["time"] == START and not advance.done():
            pass
        demo.api("POST", "/api/reset")
        status, answer = advance.result()
    assert (status, answer["code"]) == (409, "ADVANCE_INTERRUPTED")
    assert demo.api("GET", "/api/clock")["time"] == START


def test_reset_is_refused_with_data(start_venue, tmp_path):
    venue = start_venue("--no-sim", "--data", tmp_path / "data")
    client = venue.logon("C")
    status, answer = venue.request("POST", "/api/reset")
    assert (status, answer["code"]) == (409, "RESET_REFUSED")
    assert client.drain() == []


@pytest.mark.skipif(not Path("/proc/self/statm").exists(), reason="reads Linux's /proc")
def test_resets_leak_no_memory_or_descriptors(demo):
    folder = Path(f"/proc/{demo.process.pid}")

    def use(times):
        for _ in range(times):
            demo.logon("C")
            demo.api("POST", "/api/reset")
            demo.hang_up()
        resident = int((folder / "statm").read_text().split()[1]) * os.sysconf("SC_PAGE_SIZE")
        return resident, len(list((folder / "fd").iterdir()))

    memory, descriptors = use(10)
    later_memory, later_descriptors = use(60)
    # One demo market is about half a megabyte; the last few sockets may still be closing.
    assert later_memory - memory < 4 << 20
    assert later_descriptors - descriptors < 4
