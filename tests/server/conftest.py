import pytest

from tests.server import simulated


@pytest.fixture
def start_at(start_venue, request):
    """On a manual clock, by default with the module's SETTINGS."""

    def start_at(instant, *flags, settings=None):
        settings = settings or request.module.SETTINGS
        return start_venue("--clock", "manual", "--clock-start", instant, *flags, settings=settings)

    return start_at


@pytest.fixture
def simulate(start_venue):
    """Starts a venue with a simulation, on the manual clock."""

    def start(
        simulation="",
        venue="",
        option_class="",
        expirations="2030-01-18",
        strikes="45, 50, 55",
        flags=(),
    ):
        text = simulated.SETTINGS.format(
            simulation=simulation,
            venue=venue,
            option_class=option_class,
            expirations=expirations,
            strikes=strikes,
        )
        return start_venue("--clock", "manual", *flags, settings=text)

    return start
