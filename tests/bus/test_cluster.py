"""Streams with three replicas."""

import socket

import pytest

from tests.bus.broker import SERVER, Broker, await_nats
from tests.bus.market import SETTINGS, send_pairs, trade
from tests.bus.test_outages import assert_once_and_in_order


@pytest.fixture
def nodes(tmp_path):
    if SERVER is None:
        pytest.skip("nats-server is not installed")
    probes = [socket.create_server(("127.0.0.1", 0)) for _ in range(3)]
    routes = [f"nats://127.0.0.1:{probe.getsockname()[1]}" for probe in probes]
    for probe in probes:
        probe.close()
    started = {}
    for number, route in enumerate(routes):
        name = f"node{number}"
        flags = (
            "-n",
            name,
            "--cluster_name",
            "test",
            "--cluster",
            route,
            "--routes",
            ",".join(routes),
        )
        started[name] = Broker(tmp_path / name, *flags)
    yield started
    for node in started.values():
        node.kill()


def test_losing_the_leader_of_three_loses_and_doubles_nothing(start_venue, nodes, tmp_path):
    urls = ",".join(node.url for node in nodes.values())
    flags = "--nats", urls, "--nats-replicas", 3, "--nats-max-mb", 64, "--data", tmp_path / "data"
    venue = start_venue(*flags, settings=SETTINGS)
    client = venue.logon("FIRM")
    trade(client, "a", 100)
    await_nats(venue, connected=True, backlog=0)
    info = nodes["node0"].run(lambda jetstream: jetstream.stream_info("STRIKELINE_EXECUTIONS"))
    assert (info.config.num_replicas, info.config.max_bytes) == (3, 64 << 20)
    send_pairs(client, "b", 300)
    nodes.pop(info.cluster.leader).kill()
    trade(client, "c", 100)
    await_nats(venue, connected=True, backlog=0)
    assert_once_and_in_order(next(iter(nodes.values())), 500)
