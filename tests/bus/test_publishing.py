import asyncio
import subprocess

import nats.js.api
import pytest

from strikeline_server.nats.address import StreamSettings
from strikeline_server.nats.outbox import OutboxMessage
from strikeline_server.nats.stream import Stream
from tests.bus.broker import PATIENCE_S, await_nats
from tests.bus.market import ABC, SETTINGS, XYZ, trade
from tests.complex.market import SETTINGS as SPREADS
from tests.complex.market import spread
from tests.support.process import COMMAND, environment, run_command


def start(start_venue, broker, *arguments):
    venue = start_venue("--nats", broker.url, "--clock", "manual", *arguments, settings=SETTINGS)
    await_nats(venue, connected=True)
    return venue


def test_two_venues_make_one_stream_with_distinct_ids(start_venue, broker):
    for root, series in (("XYZ", XYZ), ("ABC", ABC)):
        venue = start(start_venue, broker, "--classes", root)
        trade(venue.logon("FIRM"), "o", 2, series)
        await_nats(venue, backlog=0)

    trades = broker.read("strikeline.trade.>")
    assert [(subject, body["match_id"]) for subject, _, body in trades] == [
        (f"strikeline.trade.XYZ.{XYZ}", "XYZ-1"),
        (f"strikeline.trade.XYZ.{XYZ}", "XYZ-2"),
        (f"strikeline.trade.ABC.{ABC}", "ABC-1"),
        (f"strikeline.trade.ABC.{ABC}", "ABC-2"),
    ]
    executions = broker.read("strikeline-executions.>")
    assert len({body["exec_id"] for _, _, body in executions}) == len(executions) == 16
    assert {body["participant"] for _, _, body in executions} == {"FIRM"}
    assert not {"account", "legs", "post_only"} & set(executions[0][2])
    feed = broker.read("strikeline.>")
    assert "FIRM" not in str(feed)
    assert len({message_id for _, message_id, _ in feed}) == len(feed)


def test_statuses_and_exposures_are_published_and_routed_fills_are_only_executions(
    start_venue, broker
):
    venue = start(start_venue, broker)
    venue.api("PUT", f"/api/away/CBOE/{XYZ}", ask="1.20", ask_size=10)
    venue.api("POST", "/api/orders/C", series=XYZ, side="buy", quantity=5, price="1.20")
    venue.advance(1000)
    venue.api("POST", "/api/classes/ABC/halt")
    await_nats(venue, backlog=0)

    exposures = broker.read(f"strikeline.exposure.XYZ.{XYZ}")
    assert [body["state"] for _, _, body in exposures] == ["started", "ended"]
    assert [body["status"] for _, _, body in broker.read("strikeline.status.ABC.*")] == [
        "halted"
    ] * 2
    assert broker.read("strikeline.trade.>") == []
    assert broker.read("strikeline-executions.>")[-1][2]["venue"] == "CBOE"


def test_a_late_watcher_starts_from_each_last_quote_and_then_sees_both_venues(start_venue, broker):
    xyz = start(start_venue, broker, "--classes", "XYZ")
    abc = start(start_venue, broker, "--classes", "ABC")
    trade(xyz.logon("EARLY"), "o", 1)
    xyz.api("POST", "/api/quotes/MM", series=XYZ, bid="0.85", bid_size=7)
    assert xyz.stop() == 0  # which publishes what is waiting

    command = [*COMMAND, "watch", "--nats", broker.url]
    with subprocess.Popen(command, stdout=subprocess.PIPE, text=True, env=environment()) as watch:
        try:
            lines = iter(watch.stdout.readline, "")
            assert next(line for line in lines if XYZ in line).count("0.85")
            trade(abc.logon("LATE"), "o", 1, ABC)
            assert ABC in next(line for line in lines if "trade" in line.lower())
        finally:
            watch.kill()


def test_quotes_come_back_when_retention_takes_them(start_venue, broker):
    venue = start(start_venue, broker)
    published = await_nats(venue, published=4)["nats"]["published"]
    broker.run(lambda jetstream: jetstream.purge_stream("STRIKELINE"))
    await_nats(venue, published=lambda count: count > published)
    assert len(broker.read("strikeline.quote.>")) == 4


def test_new_streams_are_bounded_and_existing_ones_keep_their_limits(start_venue, broker):
    own = nats.js.api.StreamConfig("STRIKELINE", subjects=["strikeline.>"], max_msgs=1234)
    broker.run(lambda jetstream: jetstream.add_stream(own))
    start(start_venue, broker)
    assert "does not change a stream" in start(start_venue, broker, "--nats-replicas", 3).log()
    feed = broker.run(lambda jetstream: jetstream.stream_info("STRIKELINE")).config
    made = broker.run(lambda jetstream: jetstream.stream_info("STRIKELINE_EXECUTIONS")).config
    assert (feed.max_msgs, feed.max_bytes) == (1234, -1)
    assert (made.max_bytes, made.max_age) == (1 << 30, 7 * 86_400)


def test_publishing_goes_on_after_a_reset(start_venue, broker):
    venue = start(start_venue, broker)
    for _ in range(2):
        trade(venue.logon("FIRM"), "o", 1)
        venue.api("POST", "/api/reset")
    await_nats(venue, backlog=0)
    assert [body["match_id"] for _, _, body in broker.read("strikeline.trade.>")] == ["1", "1"]


def test_watching_with_no_stream_or_no_broker_says_so(broker):
    assert "no STRIKELINE stream" in run_command("watch", "--nats", broker.url).stderr
    broker.kill()
    result = run_command("watch", "--nats", broker.url)
    assert (result.returncode, result.stderr.count("\n")) == (1, 1)
    assert "cannot connect to NATS" in result.stderr


def test_a_new_class_and_a_bust_in_it_are_published(start_venue, broker, tmp_path):
    apple = "AAPL300118C00230000"
    venue = start_venue("--nats", broker.url, "--data", tmp_path / "data", settings=SETTINGS)
    venue.api("POST", "/api/classes", root="AAPL", expirations=["2030-01-18"], strikes=[230])
    trade(venue.logon("FIRM"), "o", 1, apple)
    venue.api("POST", "/api/trades/1/bust")
    await_nats(venue, backlog=0, connected=True)
    told = [body for _, _, body in broker.read(f"strikeline.trade.AAPL.{apple}")]
    assert [(each["type"], each["quantity"]) for each in told] == [("trade", 1), ("amendment", 0)]
    executions = [body["execution"] for _, _, body in broker.read("strikeline-executions.>")]
    assert executions[-2:] == ["busted"] * 2
    assert broker.read("strikeline.quote.AAPL.*")


async def test_a_plain_subscriber_that_acknowledges_holds_nothing_up(start_venue, broker):
    seen = asyncio.Queue()

    async def acknowledge(message):
        await message.ack()
        await message.respond(b'{"error": {"description": "not for me"}}')
        await seen.put(message)

    client = await nats.connect(broker.url)
    await client.subscribe("strikeline-executions.>", cb=acknowledge)
    await client.flush()
    venue = start(start_venue, broker)
    for name in "abc":
        await asyncio.to_thread(trade, venue.logon(name), name, 25)
        await asyncio.to_thread(await_nats, venue, backlog=0)
    await client.flush()
    await client.drain()
    assert seen.qsize() == 300
    assert "NATS is away" not in venue.log()


async def test_this_server_s_acknowledgements_are_read_in_bulk(broker):
    """The library's own parser would give the same results, at several times the cost."""
    stream = Stream({"servers": [broker.url]}, StreamSettings())
    await stream.open()
    before = stream._client.stats["in_msgs"]
    await stream.send("id", [OutboxMessage((), n, "strikeline.x", b"{}") for n in range(200)])
    assert await stream.confirm() == 200
    assert stream._client.stats["in_msgs"] - before < 100  # those that a read cut in two
    await stream.close()


@pytest.mark.parametrize("retention", ["interest", "workqueue"])
async def test_a_stream_that_reading_empties_is_not_sent_its_quotes_again(
    start_venue, broker, retention
):
    async def acknowledge(message):
        await message.ack_sync()
        await quotes.put(message)

    client, quotes = await nats.connect(broker.url), asyncio.Queue()
    jetstream = client.jetstream(timeout=PATIENCE_S)
    await jetstream.add_stream(name="STRIKELINE", subjects=["strikeline.>"], retention=retention)
    await jetstream.subscribe("strikeline.>", durable="reader", cb=acknowledge, manual_ack=True)
    venue = await asyncio.to_thread(start, start_venue, broker)
    async with asyncio.timeout(PATIENCE_S):
        for _ in range(4):
            await quotes.get()
    # Each second the venue looks at the stream. By a second look, it has acted on the first.
    looks = await client.subscribe("$JS.API.STREAM.INFO.STRIKELINE")
    for _ in range(2):
        await looks.next_msg(PATIENCE_S)
    await client.close()
    assert await_nats(venue)["nats"]["published"] == 4


def test_a_server_with_little_room_is_met_by_a_smaller_size(start_venue, start_broker, tmp_path):
    (tmp_path / "nats.conf").write_text("jetstream { max_file_store: 100MB }")
    broker = start_broker("-c", tmp_path / "nats.conf")
    venue = start_venue("--nats", broker.url, settings=SETTINGS)
    assert "see --nats-max-mb" in await_nats(venue, error=bool)["nats"]["error"]
    start(start_venue, broker, "--nats-max-mb", 16)


def test_a_strategy_s_book_is_published(start_venue, broker):
    venue = start_venue("--nats", broker.url, settings=SPREADS)
    await_nats(venue, connected=True)
    name = spread(venue, "CUST1", "buy", 2, "1.05", "+A -B")["series"]
    assert venue.stop() == 0
    subject = f"strikeline-strategies.XYZ.{name}"
    last = broker.run(lambda jetstream: jetstream.get_last_msg("STRIKELINE_STRATEGIES", subject))
    assert b'"1.05"' in last.data
