import pytest


@pytest.fixture
def start_at(start_venue, request):
    """On a manual clock, by default with the module's SETTINGS."""

    def start_at(instant, *flags, settings=None):
        settings = settings or request.module.SETTINGS
        return start_venue("--clock", "manual", "--clock-start", instant, *flags, settings=settings)

    return start_at
