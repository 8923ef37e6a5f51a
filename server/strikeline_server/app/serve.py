"""Starting and stopping the process: settings, ports, signals and the ready line."""

import asyncio
import gc
import os
import resource
import signal
import socket
import ssl
import sys
from contextlib import AsyncExitStack
from datetime import UTC, date, datetime, time, timedelta
from functools import partial
from pathlib import Path
from typing import Any, cast

import uvloop
from aiohttp import web

from strikeline_config.demo import demo_settings
from strikeline_config.market_calendar import bells, is_trading_day
from strikeline_config.resolved import ResolvedSettings, load, resolve
from strikeline_config.settings import ScheduleSettings, SettingsError, TlsSettings, VenueSettings
from strikeline_server import about
from strikeline_server.app import access
from strikeline_server.app.options import Options, ServeError
from strikeline_server.app.recovery import DemoIsBehind, OrdersDoNotFit
from strikeline_server.app.server import Server
from strikeline_server.drivers.lister import Unlistable
from strikeline_server.fix.connection import Connection
from strikeline_server.http.app import make_app
from strikeline_server.journal.frames import DataError
from strikeline_server.logs import log
from strikeline_server.nats.address import BusAddress, BusError, StreamSettings
from strikeline_server.nats.outbox import read_cursor
from strikeline_server.nats.status import BusStatus


def run(options: Options) -> None:
    soft, hard = resource.getrlimit(resource.RLIMIT_NOFILE)
    if 0 <= soft < 4096:
        resource.setrlimit(resource.RLIMIT_NOFILE, (4096 if hard < 0 else min(4096, hard), hard))
    uvloop.run(serve(options))


async def serve(options: Options) -> None:
    resolved = _resolve(options)
    _log_chain_files(resolved)
    tls = _tls_context(resolved.settings.tls)
    nats = _nats_options(options)
    try:
        async with AsyncExitStack() as stack:
            sockets = {
                name: stack.enter_context(_listen(options.host, port, name))
                for name, port in options.ports.items()
            }
            cursor = read_cursor(options.data) if options.data else None
            if cursor and not nats:
                log.warning(
                    "this folder has published to NATS; without --nats, this run's messages wait "
                    "for a run that has it, and may be pruned before then"
                )
                cursor = None
            server = _open(options, resolved, cursor[0] if cursor else None)
            stack.callback(server.close)
            bus = _start_bus(server, nats, options.nats_streams, stack) if nats else None
            await _run(
                server=server, options=options, sockets=sockets, tls=tls, bus=bus, stack=stack
            )
        if server.sequencer.failure:
            raise DataError(f"{server.sequencer.failure}; the venue has stopped")
    except DataError as error:
        raise ServeError(f"{options.data or 'temporary files'}: {error}") from None
    log.info("stopped")


async def _run(
    server: Server,
    options: Options,
    sockets: dict[str, socket.socket],
    tls: ssl.SSLContext | None,
    bus: BusStatus | None,
    stack: AsyncExitStack,
) -> None:
    loop, settings = asyncio.get_running_loop(), server.resolved.settings
    for number in (signal.SIGINT, signal.SIGTERM):
        loop.add_signal_handler(number, server.stopping.set)
    server.ports = {name: each.getsockname()[1] for name, each in sockets.items()}
    guard = access.guard_for(options)
    app = make_app(server, guard, bus)
    runner = web.AppRunner(app, access_log=None, shutdown_timeout=1)
    try:
        server.start()
    except Unlistable as error:
        raise ServeError(f"--list: {error}") from None
    await runner.setup()
    stack.push_async_callback(runner.cleanup)
    stack.push_async_callback(server.stop)
    await web.SockSite(runner, sockets["http"], ssl_context=tls).start()
    for name in ("fix", "feed"):
        factory = cast(
            "type[asyncio.Protocol]", partial(Connection, server.acceptor, name == "feed")
        )
        listener = await loop.create_server(
            factory,
            sock=sockets[name],
            ssl=tls,
            backlog=1024,
            ssl_handshake_timeout=settings.limits.logon_ms / 1000 if tls else None,
        )
        stack.callback(listener.close)
    _tune_collector()

    host = f"[{options.host}]" if ":" in options.host else options.host
    addresses = {name: f"{host}:{port}" for name, port in server.ports.items()}
    log.info(
        "started",
        build=about.BUILD,
        series=len(server.sequencer.engine.market.books),
        console=access.console_link(options, guard, server.ports["http"], tls is not None),
    )
    if not settings.participants and not settings.venue.open_access:
        log.warning("nobody can log on: list a [[participant]], or set venue.open_access")
    _warn_of_expired(server)
    if not server.sequencer.failure:
        _say_ready(" ".join(f"{name}={at}" for name, at in addresses.items()))
    await server.stopping.wait()


def _say_ready(addresses: str) -> None:
    """Unbuffered, as it often shares a file with the log and must not stop the venue either."""
    try:
        if sys.stdout is not None:
            os.write(sys.stdout.fileno(), f"strikeline ready {addresses}\n".encode())
    except OSError as error:
        log.warning("the ready line was not written", reason=error.strerror, at=addresses)


def _open(options: Options, resolved: ResolvedSettings, needed_from: int | None) -> Server:
    open_with = partial(
        Server,
        data=options.data,
        manual_clock=options.manual_clock,
        needed_from=needed_from,
        sets_real_clock=options.clock_start is not None,
        tickers=options.tickers,
        auto_list=options.auto_list,
    )
    try:
        try:
            return open_with(resolved)
        except DemoIsBehind as behind:
            # Market time goes on from where the folder had got to, so the expirations must too.
            resolved = _resolve(options, behind.reached)
            return open_with(resolved)
    except OrdersDoNotFit:
        if options.config is not None:
            raise
        # The demo of format 1 listed expirations on holidays, and the orders in them live on.
        return open_with(_resolve(options, resolved.demo_day, on_holidays=True))


def _log_chain_files(resolved: ResolvedSettings) -> None:
    for each in resolved.selections:
        log.info(
            "chain read",
            file=str(each.path),
            root=each.root,
            series=len(resolved.rulebook.listing.chains[each.root]),
            rows_passed_over=each.passed_over,
        )


def _warn_of_expired(server: Server) -> None:
    market = server.sequencer.engine.market
    roots = market.listing.classes
    if spent := [root for root in roots if all(book.expired for book in market.chain(root))]:
        first = min(roots[root].contracts[0][0] for root in spent)
        start = _while_trading(server.resolved.settings.schedule, first)
        # Market time never goes back on a folder.
        where = "" if server.data is None else "on a new --data folder "
        log.warning(
            "every series in these classes has expired, so nothing trades there; to go back, "
            f"start {where}with --clock-start {start:%Y-%m-%dT%H:%M:%SZ}",
            classes=",".join(spent),
        )


def _while_trading(schedule: ScheduleSettings | None, expiration: date) -> datetime:
    """A time, in UTC, at which a series of that date is open."""
    if schedule is None:
        return datetime.combine(expiration, time(15), UTC)
    day = expiration
    while not is_trading_day(schedule, day):
        day -= timedelta(days=1)
    return bells(schedule, day)[1].astimezone(UTC)


def _resolve(
    options: Options, today: date | None = None, on_holidays: bool = False
) -> ResolvedSettings:
    try:
        if options.config is not None:
            resolved = load(options.config, options.classes, options.simulate)
        else:
            start = VenueSettings().clock_start if options.manual_clock else datetime.now(UTC)
            today = today or (options.clock_start or start).date()
            demo = demo_settings(today, on_holidays, lively=not options.manual_clock)
            resolved = resolve(demo, Path(), options.classes, options.simulate)
            resolved.demo_day = today
    except (SettingsError, ValueError) as error:
        raise ServeError(str(error)) from None
    if options.clock_start is not None:
        resolved.settings.venue.clock_start = options.clock_start
    if options.seed is not None and resolved.settings.simulation is not None:
        resolved.settings.simulation.seed = options.seed
    return resolved


def _listen(host: str, port: int, name: str) -> socket.socket:
    family = socket.AF_INET6 if ":" in host else socket.AF_INET
    try:
        return socket.create_server((host, port), family=family, backlog=1024)
    except (OSError, UnicodeError, TypeError) as error:
        number = getattr(error, "errno", None) or 0
        why = os.strerror(number) if number > 0 else "it is not an address of this machine"
        raise ServeError(f"cannot listen on {host}:{port} (--{name}-port): {why}") from None


def _tls_context(settings: TlsSettings | None) -> ssl.SSLContext | None:
    if settings is None:
        return None
    context = ssl.create_default_context(ssl.Purpose.CLIENT_AUTH)
    try:
        # An empty password, so that a locked key is an error and not a prompt.
        context.load_cert_chain(settings.certificate, settings.key, password="")
    except OSError as error:
        why = "expected a PEM certificate and its unencrypted key"
        why = why if isinstance(error, ssl.SSLError) else str(error.strerror)
        raise ServeError(
            f"tls: cannot load {settings.certificate} and {settings.key}: {why}"
        ) from None
    return context


def _nats_options(options: Options) -> dict[str, Any] | None:
    if not options.nats:
        return None
    files = options.nats_credentials, options.nats_ca, options.nats_certificate, options.nats_key
    try:
        return BusAddress(options.nats, *files, inbox=options.nats_inbox).connect_options()
    except BusError as error:
        raise ServeError(str(error)) from None


def _start_bus(
    server: Server, nats: dict[str, Any], streams: StreamSettings, stack: AsyncExitStack
) -> BusStatus:
    from strikeline_server.nats.publisher import Publisher

    publisher = Publisher(server.sequencer, server.data, server.origin.run_id, nats, streams)
    server.observers.append(publisher.follow)
    stack.push_async_callback(publisher.stop)
    return publisher.status


def _tune_collector() -> None:
    """Orders and events make no garbage cycles, so a collection finds little and can be rare."""
    gc.freeze()
    gc.set_threshold(20_000, 20, 1_000)
    gc.enable()
