"""`strikeline scenario`."""

from contextlib import closing
from pathlib import Path
from typing import Annotated

import typer

from strikeline_cli.connecting import Ca, trust, venue_token
from strikeline_cli.output import fail, say
from strikeline_cli.usage import Command, Group

app = typer.Typer(cls=Group, no_args_is_help=True, help="Run files of steps and expectations.")
FAILED, UNUSABLE = 1, 2
Port = Annotated[
    int,
    typer.Option(
        min=0, max=65535, help="For its own venue to listen on; with --url, where it is mapped."
    ),
]


@app.command(cls=Command)
def run(
    names: Annotated[
        list[str], typer.Argument(metavar="FILE...", help="Files, or names from `scenario list`.")
    ],
    url: Annotated[str | None, typer.Option(help="Reset and use this running venue.")] = None,
    reset: Annotated[bool, typer.Option(help="With --url, reset before each file.")] = True,
    quiet: Annotated[bool, typer.Option("--quiet", help="Leave out steps that pass.")] = False,
    fix_port: Port = 0,
    feed_port: Port = 0,
    ca: Ca = None,
) -> None:
    """Run scenarios. Exits 0 if all pass, 1 if a step fails, and 2 for a bad file or no venue."""
    from itertools import groupby

    from strikeline import StrikelineError, Venue, launch
    from strikeline_cli.scenario.files import ScenarioError, load
    from strikeline_cli.scenario.runner import play

    def venue_for(config: Path | None) -> Venue:
        if url is None:
            return launch(config, tls=trust(ca), fix_port=fix_port, feed_port=feed_port)
        token = venue_token()
        return Venue(url, token=token, tls=trust(ca), fix_port=fix_port, feed_port=feed_port)

    failed = 0
    try:
        scenarios = [load(name) for name in names]
        for config, alike in groupby(scenarios, lambda scenario: scenario.config):
            with closing(venue_for(config)) as venue:
                for at, scenario in enumerate(alike):
                    if reset if url else at:
                        venue.reset()
                    failed += not play(scenario, venue, quiet)
    except (ScenarioError, StrikelineError, ValueError) as error:
        fail(error, UNUSABLE)
    say(f"{len(scenarios) - failed} passed, {failed} failed")
    raise typer.Exit(FAILED if failed else 0)


@app.command("list", cls=Command)
def list_shipped() -> None:
    """List the scenarios that come with Strikeline."""
    from strikeline_cli.scenario.files import load, shipped

    for name in shipped():
        say(f"{name:<16} {load(name).title}")


@app.command(cls=Command)
def show(name: Annotated[str, typer.Argument(help="A name from `scenario list`.")]) -> None:
    """Print a shipped scenario, to start your own from."""
    from strikeline_cli.scenario.files import shipped

    if name not in shipped():
        fail(f"no scenario is called {name}; there are {', '.join(shipped())}", UNUSABLE)
    print(shipped()[name].read_text(), end="")
