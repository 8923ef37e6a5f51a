import json
import shutil
import signal

import nats.js.api
import pytest

from strikeline_config.resolved import load
from strikeline_engine.commands import NewOrder
from strikeline_engine.engine import Engine
from strikeline_engine.market import Market
from strikeline_server.app.server import Server
from strikeline_server.nats.address import StreamSettings
from strikeline_server.nats.outbox import JournalOutbox, MemoryOutbox, OutboxMessage
from strikeline_server.nats.status import BusStatus
from strikeline_server.nats.stream import MAX_UNANSWERED, Stream
from tests.bus.broker import await_nats
from tests.bus.market import SETTINGS, XYZ, send_pairs, trade


def assert_once_and_in_order(broker, pairs):
    trades = [body["match_id"] for _, _, body in broker.read("strikeline.trade.>")]
    assert trades == [str(number) for number in range(1, pairs + 1)]
    executions = [body["exec_id"] for _, _, body in broker.read("strikeline-executions.>")]
    assert executions == [str(number) for number in range(1, 4 * pairs + 1)]


def forget_ids_at_once(broker):
    """So that only the publisher's own care can prevent a repeat."""
    for name, prefix in (
        ("STRIKELINE", "strikeline"),
        ("STRIKELINE_EXECUTIONS", "strikeline-executions"),
    ):
        config = nats.js.api.StreamConfig(name, subjects=[f"{prefix}.>"], duplicate_window=0.1)
        broker.run(lambda jetstream, config=config: jetstream.add_stream(config))


@pytest.mark.parametrize("durable", [True, False])
def test_a_broker_killed_under_load_loses_and_doubles_nothing(
    start_venue, broker, tmp_path, durable
):
    forget_ids_at_once(broker)
    data = ["--data", tmp_path / "data"] * durable
    venue = start_venue("--nats", broker.url, *data, settings=SETTINGS)
    client = venue.logon("FIRM")
    for turn in range(3):
        before = await_nats(venue, connected=True)["nats"]["published"]
        send_pairs(client, f"up{turn}-", 500)
        await_nats(venue, published=lambda count, before=before: count > before)
        send_pairs(client, f"dying{turn}-", 200)
        broker.kill()
        client.drain()
        assert len(trade(client, f"down{turn}-", 100)) == 400
        assert await_nats(venue, connected=False)["status"] == "degraded"
        assert "strikeline_nats_connected 0.0" in venue.api("GET", "/metrics")
        broker.start()
    assert await_nats(venue, connected=True, backlog=0)["status"] == "ok"
    assert_once_and_in_order(broker, 2400)


@pytest.mark.parametrize("ending", [signal.SIGKILL, signal.SIGTERM])
def test_what_waited_is_published_after_a_venue_restart(start_venue, broker, tmp_path, ending):
    forget_ids_at_once(broker)
    arguments = "--nats", broker.url, "--data", tmp_path / "data"
    venue = start_venue(*arguments, settings=SETTINGS)
    client = venue.logon("FIRM")
    trade(client, "a", 50)
    await_nats(venue, backlog=0)
    broker.kill()
    # Several generations of journal, far more than the settings would otherwise keep.
    for part in range(5):
        trade(client, f"b{part}-", 300)
    venue.hang_up()
    venue.stop(ending)

    venue = start_venue(*arguments, settings=SETTINGS)
    waiting = await_nats(venue, error=bool)["nats"]
    assert "no servers available" in waiting["error"]
    assert waiting["backlog"] >= 1500 * 5
    broker.start()
    await_nats(venue, published=lambda count: count > 0)
    venue.stop(signal.SIGKILL)

    venue = start_venue(*arguments, settings=SETTINGS)
    trade(venue.logon("FIRM"), "c", 10)
    await_nats(venue, connected=True, backlog=0)
    assert_once_and_in_order(broker, 1560)


def test_a_run_without_nats_is_published_by_the_next_run_with_it(start_venue, broker, tmp_path):
    data = "--data", tmp_path / "data"
    for name, nats_flags in (
        ("a", ["--nats", broker.url]),
        ("b", []),
        ("c", ["--nats", broker.url]),
    ):
        venue = start_venue(*nats_flags, *data, settings=SETTINGS)
        trade(venue.logon("FIRM"), name, 5)
        if nats_flags:
            await_nats(venue, connected=True, backlog=0)
        venue.hang_up()
        assert venue.stop() == 0
    assert_once_and_in_order(broker, 15)


@pytest.mark.parametrize("between", [0, 1])
def test_trades_after_a_restore_from_a_backup_are_published(start_venue, broker, tmp_path, between):
    data, backup = tmp_path / "data", tmp_path / "backup"

    def run(name, pairs, publishes=True):
        flags = ["--nats", broker.url] * publishes
        venue = start_venue(*flags, "--data", data, "--clock", "manual", settings=SETTINGS)
        trade(venue.logon("FIRM"), name, pairs)
        if publishes:
            await_nats(venue, connected=True, backlog=0)
        venue.hang_up()
        assert venue.stop() == 0

    run("a", 1)
    shutil.copytree(data, backup)
    run("b", 5)
    shutil.rmtree(data)
    backup.rename(data)
    if between:
        run("c", 1, publishes=False)
    run("d", 2)
    names = [body["cl_ord_id"][0] for _, _, body in broker.read("strikeline-executions.>")]
    assert "".join(names[::4]) == "abbbbb" + "c" * between + "dd"


def test_a_restore_onto_a_host_with_a_slower_clock_publishes_too(start_venue, broker, tmp_path):
    venue = start_venue("--nats", broker.url, "--data", tmp_path / "data", settings=SETTINGS)
    client = venue.logon("FIRM")
    trade(client, "a", 1)
    await_nats(venue, connected=True, backlog=0)
    subject, message_id, _ = broker.read("strikeline-executions.>")[-1]
    folder_id, started_ms, *place = message_id.split("-")
    headers = {"Nats-Msg-Id": "-".join([folder_id, str(int(started_ms) + 3_600_000), *place])}
    lost = b'{"cl_ord_id": "lost"}'
    broker.run(lambda jetstream: jetstream.publish(subject, lost, headers=headers))
    broker.kill()
    trade(client, "b", 1)
    broker.start()
    await_nats(venue, connected=True, backlog=0)
    names = [body["cl_ord_id"][0] for _, _, body in broker.read("strikeline-executions.>")]
    assert "".join(names) == "aaaalbbbb"


@pytest.mark.parametrize("restarts", [False, True])
def test_a_refused_message_is_published_later_though_others_overtook_it(
    start_venue, broker, tmp_path, restarts
):
    config = nats.js.api.StreamConfig(
        "STRIKELINE_EXECUTIONS", subjects=["strikeline-executions.>"], duplicate_window=0.1
    )
    broker.run(lambda jetstream: jetstream.add_stream(config, max_msg_size=560))
    broker.kill()
    arguments = "--nats", broker.url, "--data", tmp_path / "data"
    venue = start_venue(*arguments, settings=SETTINGS)
    client, names = venue.logon("FIRM"), ["a", '"' * 100, "c"]
    for name in names:
        client.order(name, "buy", 1, "1.20", XYZ)
    client.drain()
    broker.start()
    status = await_nats(venue, error=lambda why: "refused" in (why or ""), backlog=1)["nats"]
    assert "STRIKELINE_EXECUTIONS: message size exceeds" in status["error"]
    if restarts:
        venue.stop(signal.SIGKILL)
    broker.run(lambda jetstream: jetstream.update_stream(config, max_msg_size=-1))
    if restarts:
        venue = start_venue(*arguments, settings=SETTINGS)
    await_nats(venue, connected=True, backlog=0)
    stored = [body["cl_ord_id"] for _, _, body in broker.read("strikeline-executions.>")]
    assert stored == [names[0], names[2], names[1]]


def test_a_message_that_a_new_leader_passed_over_is_missing():
    stream = Stream({}, StreamSettings())
    subjects = ["strikeline.trade", *["strikeline-executions.X"] * 3]
    stream._sent = [OutboxMessage((), at, subject, b"") for at, subject in enumerate(subjects)]
    stream._unanswered = {b"0", b"1", b"2", b"3"}
    stream._note_stored([b"2"])
    assert stream.outcome() == ({(2,)}, {(1,)})


def test_an_answer_is_for_the_latest_message_that_had_its_number():
    stream, count = Stream({}, StreamSettings()), MAX_UNANSWERED + 3
    stream._sent = [OutboxMessage((), at, "strikeline.trade", b"") for at in range(count)]
    stream._unanswered = {b"%d" % (MAX_UNANSWERED - 1), b"0", b"1", b"2"}
    stream._note_refused(b"0", "too large")
    stream._note_stored([b"1"])
    stored, passed_over = stream.outcome()
    assert passed_over == {(MAX_UNANSWERED - 1,), (MAX_UNANSWERED,)}
    assert stored == {(at,) for at in range(count - 1)} - passed_over


@pytest.mark.parametrize("limit", [0, 3, 10])
async def test_what_memory_has_no_room_for_comes_the_same_from_the_journal(tmp_path, limit):
    (tmp_path / "venue.toml").write_text(SETTINGS)
    server = Server(load(tmp_path / "venue.toml"), tmp_path / "data", True)
    sequencer = server.sequencer
    roomy = JournalOutbox(BusStatus(), sequencer, tmp_path / "data")
    small = JournalOutbox(BusStatus(), sequencer, tmp_path / "data", limit)
    sequencer.listeners += [roomy, small]
    series, taken = sequencer.rulebook.listing.find(XYZ), []
    for number in range(20):
        sequencer.execute(NewOrder("FIRM", b"%d" % number, series, number % 2 == 0, 1, 10_000))
        taken += small.take(1)
    while more := small.take(4):
        taken += more
    server.close()
    assert len(taken) == 50
    wanted = [(each.position, each.subject, each.payload) for each in roomy.take(100)]
    assert [(each.position, each.subject, each.payload) for each in taken] == wanted


def test_an_overflow_is_told_as_a_gap_on_the_subject_that_lost_messages(tmp_path):
    (tmp_path / "venue.toml").write_text(SETTINGS)
    rulebook = load(tmp_path / "venue.toml").rulebook
    engine, status = Engine(Market(rulebook)), BusStatus()
    outbox = MemoryOutbox("", status, limit=2)
    for number in range(5):
        order = NewOrder("FIRM", b"%d" % number, rulebook.listing.find(XYZ), True, 1, 10_000)
        outbox.add(engine.apply(order, 1))

    letters = outbox.take(10)
    assert {letter.subject for letter in letters} == {f"strikeline-executions.XYZ.{XYZ}"}
    gap, *kept = [json.loads(letter.payload) for letter in letters]
    assert gap == {"type": "gap", "missed": 3, "root": "XYZ", "series": XYZ}
    assert [body["cl_ord_id"] for body in kept] == ["3", "4"]
    assert (status.dropped, status.backlog) == (3, len(letters))
