import pytest

from strikeline_config.resolved import load
from strikeline_server.app.server import Server
from tests.journal.support import SETTINGS


@pytest.fixture
def data(tmp_path):
    return tmp_path / "data"


@pytest.fixture
def start(start_venue, data):
    """Starts a venue on the test's data folder, with the manual clock."""
    return lambda settings=SETTINGS, **options: start_venue(
        "--data", data, "--clock", "manual", settings=settings, **options
    )


@pytest.fixture
def recover(tmp_path):
    """Recovers a folder in this process, for sweeps too long to start a process each."""

    def open_server(folder, settings=SETTINGS):
        path = tmp_path / "recovered.toml"
        path.write_text(settings)
        return Server(load(path, [], False), folder, True)

    return open_server
