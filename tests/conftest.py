import pytest
from hypothesis import HealthCheck, settings

from tests.support.process import VenueProcess

settings.register_profile(
    "seeded", derandomize=True, deadline=None, database=None,
    suppress_health_check=[HealthCheck.too_slow],
)  # fmt: skip
settings.load_profile("seeded")


@pytest.fixture
def start_venue(tmp_path):
    """Starts venues that end with the test. `settings` is the text of a settings file."""
    started = []

    def start(*arguments, settings=None, **options):
        if settings is not None:
            path = tmp_path / f"settings-{len(started)}.toml"
            path.write_text(settings)
            arguments = ("--config", path, *arguments)
        started.append(VenueProcess(*arguments, **options))
        return started[-1]

    yield start
    for venue in started:
        venue.close()
