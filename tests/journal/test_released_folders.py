"""Today's release shows of each fixture what the release that wrote it showed.

See fixtures/README.md before changing anything here.
"""

import gzip
import json
import re
import shutil
import signal
from pathlib import Path

import pytest

from tests.bus.broker import SERVER, Broker, await_nats
from tests.journal.fixtures import observe
from tests.support.process import COMMAND

FIXTURES = sorted(each.parent for each in Path(__file__).parent.glob("fixtures/*/seen.json.gz"))
FIGURE = re.compile(r"\d+(?:\.\d+)?")


@pytest.fixture(params=FIXTURES, ids=lambda path: path.name)
def fixture(request, data):
    """The test's data folder starts as a copy of this fixture's."""
    shutil.copytree(request.param / "data", data)
    return request.param


@pytest.fixture
def then(fixture):
    return json.loads(gzip.decompress((fixture / "seen.json.gz").read_bytes()))


@pytest.fixture
def broker(fixture, tmp_path):
    """An empty one, for a fixture that was publishing."""
    if not (fixture / "data" / "published").exists():
        yield None
        return
    if SERVER is None:
        pytest.skip("nats-server is not installed")
    started = Broker(tmp_path / "jetstream")
    yield started
    started.kill()


def assert_holds(now, then, where):
    """Equal, but that a later release may add keys."""
    if isinstance(then, dict):
        for key, value in then.items():
            assert key in now, f"{where} has lost {key}"
            assert_holds(now[key], value, f"{where}[{key!r}]")
    elif isinstance(then, list):
        for at, (row, earlier) in enumerate(zip(now, then, strict=False)):
            assert_holds(row, earlier, f"{where}[{at}]")
        assert len(now) == len(then), where
    else:
        assert now == then, where


def assert_same(now, then):
    for key, answer in now.items():
        assert_holds(answer, then[key], key)


def assert_same_history(data, then):
    """Gives the entries of the replay that follow the fixture's own."""
    now = observe.history(COMMAND, data)
    replay = now.pop("replay")
    assert_same(now, then)
    for entry, earlier in zip(replay, then["replay"], strict=False):
        # The sentences may be reworded, and say more.
        keys = ("time", "event", "participants", "symbols")
        assert [entry[key] for key in keys] == [earlier[key] for key in keys]
        missing = set(FIGURE.findall(earlier["text"])) - set(FIGURE.findall(entry["text"]))
        assert not missing, (entry, earlier)
    assert len(replay) >= len(then["replay"])
    return replay[len(then["replay"]) :]


def test_audit_and_replay_read_it_and_change_nothing(fixture, data, then):
    assert assert_same_history(data, then) == []
    assert {each.name: each.read_bytes() for each in data.iterdir()} == {
        each.name: each.read_bytes() for each in (fixture / "data").iterdir()
    }


@pytest.mark.parametrize(
    "earlier_run",
    [None, signal.SIGTERM, signal.SIGKILL],
    ids=["first-start", "after-a-stop", "after-a-kill"],
)
def test_a_venue_goes_on_from_it(fixture, data, then, broker, earlier_run):
    if earlier_run:
        with observe.serve(COMMAND, fixture, data, broker) as venue:
            if broker:
                await_nats(venue, connected=True, backlog=0)
            code = venue.stop(earlier_run)
    if earlier_run == signal.SIGTERM:
        assert code == 0
        later = assert_same_history(data, then)
        assert [entry["event"] for entry in later].count("restart") == 1

    with observe.serve(COMMAND, fixture, data, broker) as venue:
        assert "warning" not in venue.log()
        assert_same(observe.views(venue, fixture), then)
        if broker:
            assert_same(observe.published(venue, broker), then)
        sessions = observe.sessions(venue, then["sent until"])
        assert sessions.keys() == {key for key in then if key.startswith(("resent", "statuses"))}
        for key, messages in sessions.items():
            if key.startswith("resent"):
                assert messages == then[key]
            else:
                assert_holds(fields_of(messages), fields_of(then[key]), key)
        assert_same(observe.sweeps(venue), then)


def fields_of(messages):
    return [dict(field.split("=", 1) for field in message.split("|")) for message in messages]
