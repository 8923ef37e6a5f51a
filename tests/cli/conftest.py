import subprocess

import pytest
from typer.testing import CliRunner

from strikeline import Venue
from strikeline_cli import app
from tests.support.process import COMMAND, VenueProcess, environment


@pytest.fixture(scope="module")
def process():
    with VenueProcess("--clock", "manual", "--no-sim") as running:
        yield running


@pytest.fixture
def api(process):
    with Venue(process.url) as handle:
        handle.reset()
        yield handle


@pytest.fixture
def cli(api):
    """Runs a command in this process, against the module's venue."""

    def invoke(*arguments, **variables):
        unset = dict.fromkeys(["STRIKELINE_TOKEN", "STRIKELINE_PASSWORD", "STRIKELINE_CA"])
        env = unset | {"STRIKELINE_URL": api.url} | variables
        return CliRunner().invoke(app, list(map(str, arguments)), env=env, catch_exceptions=False)

    return invoke


@pytest.fixture
def spawn(api):
    """Starts a command that stays running."""
    started = []

    def start(*arguments):
        started.append(
            subprocess.Popen(
                [*COMMAND, *map(str, arguments)],
                stdout=subprocess.PIPE,
                stderr=subprocess.PIPE,
                text=True,
                env=environment(STRIKELINE_URL=api.url),
            )
        )
        return started[-1]

    yield start
    for each in started:
        with each:
            each.kill()
