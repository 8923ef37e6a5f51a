"""The `strikeline` command. Each subcommand imports what it needs only when it runs."""

import io
import os
import signal
import sys
from typing import Annotated

import typer

from strikeline_cli import (
    audit,
    dictionary,
    explain,
    load,
    replay,
    scenario,
    screens,
    serve,
    trading,
    watch,
)
from strikeline_cli.output import printable
from strikeline_cli.usage import Command, Group

app = typer.Typer(
    cls=Group, add_completion=False, no_args_is_help=True, pretty_exceptions_enable=False
)
for _subcommand in (
    serve.serve,
    serve.init,
    trading.order,
    trading.cancel,
    trading.quote,
    screens.chain,
    screens.book,
    screens.orders,
    screens.positions,
    watch.watch,
    explain.explain,
    audit.audit,
    replay.replay,
    load.load,
    dictionary.dictionary,
):
    app.command(cls=Command)(_subcommand)
app.add_typer(scenario.app, name="scenario")


def _show_version(wanted: bool) -> None:
    if wanted:
        from strikeline_server import about

        print(f"strikeline {about.release()} ({about.BUILD})")
        raise typer.Exit


@app.callback()
def _root(
    version: Annotated[
        bool,
        typer.Option("--version", callback=_show_version, help="Show the release and the build."),
    ] = False,
) -> None:
    """A US options exchange that speaks FIX 4.4, to trade on and to test against."""


def _fit_container() -> None:
    # Kubernetes sets such variables for any service that is called strikeline-fix or the like.
    for name in ("STRIKELINE_FIX_PORT", "STRIKELINE_FEED_PORT", "STRIKELINE_HTTP_PORT"):
        if os.environ.get(name, "").startswith("tcp://"):
            del os.environ[name]
    # A container's first process gets no signal that it has no handler for. The image blocks
    # SIGTERM until this point, so that one which comes sooner waits.
    if os.getpid() == 1:
        signal.signal(signal.SIGTERM, lambda number, _: os._exit(128 + number))
    signal.pthread_sigmask(signal.SIG_UNBLOCK, [signal.SIGTERM])


def main() -> None:
    _fit_container()
    # Participants choose their own ids, and not every locale can spell them.
    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(errors="backslashreplace")
    try:
        sys.exit(app(prog_name="strikeline", standalone_mode=False))
    except typer.TyperException as error:
        # One plain line, where typer would draw a box round its usage.
        if message := error.format_message():
            print(f"strikeline: {printable(message)}", file=sys.stderr)
        sys.exit(error.exit_code)
