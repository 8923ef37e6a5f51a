"""The recipe in examples/nats/permissions.conf lets the public watch, and no more."""

import asyncio
import json
import subprocess
from pathlib import Path

import nats
import pytest

from tests.bus.broker import await_nats
from tests.bus.market import SETTINGS, XYZ, trade
from tests.support.process import COMMAND, environment

RECIPE = Path(__file__).parents[2] / "examples/nats/permissions.conf"
EXECUTIONS = "STRIKELINE_EXECUTIONS"


@pytest.fixture
def broker(start_broker):
    return start_broker("-c", RECIPE)


def url_for(broker, user):
    return broker.url.replace("//", f"//{user}:change-me@")


@pytest.fixture
def venue(start_venue, broker):
    venue = start_venue(
        "--nats", url_for(broker, "venue"), "--nats-inbox", "_VENUE", settings=SETTINGS
    )
    trade(venue.logon("FIRM"), "o", 1)
    await_nats(venue, connected=True, backlog=0)
    return venue


def test_the_public_can_watch_and_the_back_office_reads_executions(venue, broker):
    command = [
        *COMMAND,
        "watch",
        "--nats",
        url_for(broker, "public"),
        "--underlyings",
        "--strategies",
    ]
    with subprocess.Popen(command, stdout=subprocess.PIPE, text=True, env=environment()) as watch:
        try:
            assert any(XYZ in line for line in iter(watch.stdout.readline, ""))
        finally:
            watch.kill()
    login = {"user": "back-office", "password": "change-me", "inbox_prefix": "_BACK_OFFICE"}
    assert len(broker.read("strikeline-executions.>", **login)) == 4
    assert "warning" not in venue.log()


async def test_the_public_is_refused_every_way_to_the_executions(venue, broker):
    refusals = asyncio.Queue()
    client = await nats.connect(url_for(broker, "public"), error_cb=refusals.put)
    subjects = ["strikeline-executions.>", "_VENUE.>", "_BACK_OFFICE.>", ">"]
    requests = [
        f"$JS.API.{action}.{EXECUTIONS}"
        for action in ("STREAM.MSG.GET", "DIRECT.GET", "CONSUMER.CREATE", "STREAM.SNAPSHOT")
    ]
    requests += [f"$JS.API.CONSUMER.CREATE.{EXECUTIONS}.mine", "$JS.API.STREAM.CREATE.MIRROR"]
    async with asyncio.timeout(20):
        for subject in subjects:
            await client.subscribe(subject)
            assert subject.lower() in str(await refusals.get())
        for subject in [*requests, f"strikeline.trade.XYZ.{XYZ}"]:
            await client.publish(subject, b"{}", client.new_inbox())
            assert subject.lower() in str(await refusals.get())
        disguised = json.dumps({"stream_name": EXECUTIONS, "config": {}}).encode()
        answer = await client.request("$JS.API.CONSUMER.CREATE.STRIKELINE", disguised, timeout=20)
    await client.close()
    assert "error" in json.loads(answer.data)
