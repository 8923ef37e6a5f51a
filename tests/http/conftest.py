import pytest

from tests.http.api import SETTINGS, Api


@pytest.fixture(scope="session")
def shared_api(tmp_path_factory):
    path = tmp_path_factory.mktemp("http") / "venue.toml"
    path.write_text(SETTINGS)
    with Api("--config", path, "--clock", "manual") as venue:
        yield venue


@pytest.fixture
def api(shared_api):
    shared_api.api("POST", "/api/reset")
    logged = len(shared_api.log())
    yield shared_api
    shared_api.hang_up()
    assert "Traceback" not in shared_api.log()[logged:]
