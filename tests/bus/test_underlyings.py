import json

from tests.bus.broker import PATIENCE_S, await_nats
from tests.bus.market import SETTINGS, XYZ, trade
from tests.support.process import run_command


def await_bid(broker, root, bid):
    async def follow(jetstream):
        subject = f"strikeline-underlyings.{root}"
        subscription = await jetstream.subscribe(subject, ordered_consumer=True)
        while (quote := json.loads((await subscription.next_msg(PATIENCE_S)).data))["bid"] != bid:
            pass
        return quote

    return broker.run(follow)


def test_they_have_a_stream_of_their_own_that_outages_and_resets_leave_right(start_venue, broker):
    venue = start_venue("--nats", broker.url, "--clock", "manual", settings=SETTINGS)
    await_nats(venue, connected=True)
    venue.api("PUT", "/api/underlyings/XYZ", bid="50.00", ask="50.02")
    assert await_bid(broker, "XYZ", "50.00") == {
        "type": "underlying", "time": "2026-01-05T15:00:00.000Z",
        "root": "XYZ", "symbol": "XYZ", "bid": "50.00", "ask": "50.02",
    }  # fmt: skip
    assert {body["type"] for _, _, body in broker.read("strikeline.>")} == {"quote"}

    watched = run_command("watch", XYZ, "--nats", broker.url, "--underlyings", "--count", 2)
    assert watched.stderr == ""
    lines = sorted(line.split()[1:4] for line in watched.stdout.splitlines())
    assert [lines[0], lines[1][:2]] == [["XYZ", "underlying", "50.00"], [XYZ, "quote"]]

    broker.kill()
    venue.api("PUT", "/api/underlyings/XYZ", bid="51.00", ask="51.02")
    broker.start()
    assert await_bid(broker, "XYZ", "51.00")["ask"] == "51.02"
    venue.api("POST", "/api/reset")
    assert await_bid(broker, "XYZ", None)["ask"] is None


def test_an_account_that_may_not_have_them_publishes_all_the_rest(
    start_venue, start_broker, tmp_path
):
    (tmp_path / "nats.conf").write_text(
        "jetstream {}\n"
        "accounts { A { jetstream { max_streams: 2 }, users: [{ user: u, password: p,\n"
        '  permissions { publish { deny: ["strikeline-underlyings.>"] } } }] } }\n'
        "no_auth_user: u\n"
    )
    broker = start_broker("-c", tmp_path / "nats.conf")
    venue = start_venue("--nats", broker.url, "--clock", "manual", settings=SETTINGS)
    await_nats(venue, connected=True)
    venue.api("PUT", "/api/underlyings/XYZ", bid="50.00", ask="50.02")
    trade(venue.logon("FIRM"), "o", 1)
    await_nats(venue, backlog=0, connected=True)
    assert len(broker.read("strikeline.trade.>")) == 1
    assert "does not keep this stream" in venue.log()
    assert "NATS is away" not in venue.log()
