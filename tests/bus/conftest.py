import pytest

from tests.bus.broker import SERVER, Broker


@pytest.fixture
def start_broker(tmp_path):
    if SERVER is None:
        pytest.skip("nats-server is not installed")
    started = []

    def start(*arguments):
        started.append(Broker(tmp_path / "jetstream", *arguments))
        return started[-1]

    yield start
    for broker in started:
        broker.kill()


@pytest.fixture
def broker(start_broker):
    return start_broker()
