"""A real venue in a process of its own, on free loopback ports."""

import http.client
import json
import os
import re
import select
import signal
import subprocess
import sys
import tempfile

from tests.support.wire import Wire

COMMAND = [sys.executable, "-m", "strikeline_cli"]
FREE_PORTS = ["--fix-port", "0", "--feed-port", "0", "--http-port", "0"]
PATIENCE_S = 30
READY = re.compile(r"strikeline ready fix=\S+:(\d+) feed=\S+:(\d+) http=\S+:(\d+)\n")


def environment(**variables):
    """Without any STRIKELINE_ variable of the person running the tests."""
    kept = {name: value for name, value in os.environ.items() if not name.startswith("STRIKELINE_")}
    return kept | variables


def run_command(*arguments, cwd=None, env=None):
    """Runs `strikeline` to its end."""
    return subprocess.run(
        [*COMMAND, *map(str, arguments)],
        capture_output=True,
        text=True,
        timeout=PATIENCE_S,
        cwd=cwd,
        env=environment(**(env or {})),
        check=False,
    )


class VenueProcess:
    def __init__(self, *arguments, env=None, command=COMMAND, log=None, **popen):
        self._log = tempfile.TemporaryFile("a+b")  # noqa: SIM115
        self._wires = []
        self.process = subprocess.Popen(
            [*command, "serve", *FREE_PORTS, *map(str, arguments)],
            stdin=subprocess.DEVNULL,
            stdout=subprocess.PIPE,
            stderr=log or self._log,
            text=True,
            env=environment(**(env or {})),
            **popen,
        )
        started = select.select([self.process.stdout], [], [], PATIENCE_S)[0]
        ready = READY.fullmatch(self.process.stdout.readline()) if started else None
        if ready is None:
            why = self.log()
            self.close()
            raise AssertionError(f"the venue did not start:\n{why}")
        self.fix_port, self.feed_port, self.http_port = map(int, ready.groups())
        self.url = f"http://127.0.0.1:{self.http_port}"

    def connect(self, comp_id, feed=False, **options):
        """A connection that has not logged on."""
        wire = Wire(self.feed_port if feed else self.fix_port, comp_id, **options)
        self._wires.append(wire)
        return wire

    def logon(self, comp_id, feed=False, fields="141=Y", **options):
        wire = self.connect(comp_id, feed, **options)
        wire.logon(fields)
        return wire

    def request(self, method, path, body=None, headers=None):
        """The status, and the body: decoded if it is JSON."""
        connection = http.client.HTTPConnection("127.0.0.1", self.http_port, timeout=PATIENCE_S)
        try:
            payload = body if isinstance(body, bytes | None) else json.dumps(body)
            connection.request(method, path, payload, headers or {})
            response = connection.getresponse()
            text = response.read().decode()
            is_json = response.getheader("Content-Type", "").startswith("application/json")
            return response.status, json.loads(text) if is_json else text
        finally:
            connection.close()

    def api(self, method, path, **body):
        """A request that must succeed."""
        status, answer = self.request(method, path, body or None)
        assert status == 200, (status, answer)
        return answer

    def advance(self, ms):
        return self.api("POST", "/api/clock/advance", ms=ms)

    def log(self):
        return os.pread(self._log.fileno(), 1 << 24, 0).decode(errors="replace")

    def stop(self, number=signal.SIGTERM):
        """Gives the exit code."""
        self.process.send_signal(number)
        return self.process.wait(PATIENCE_S)

    def hang_up(self):
        while self._wires:
            self._wires.pop().close()

    def close(self):
        self.hang_up()
        self.process.kill()
        self.process.wait()
        self.process.stdout.close()
        self._log.close()

    def __enter__(self):
        return self

    def __exit__(self, *_):
        self.close()


class VenuePool:
    """Venues on a manual clock that tests share, one for each text of settings.

    A start takes about a second and a reset a few milliseconds.
    """

    MOST_RUNNING = 4

    def __init__(self, folder):
        self._path = folder / "settings.toml"
        self._running = {}  # the one last used comes last

    def fresh(self, settings, *arguments):
        """A venue as at its start."""
        key = settings, *arguments
        if venue := self._running.pop(key, None):
            venue.hang_up()
            venue.api("POST", "/api/reset")
        else:
            if len(self._running) == self.MOST_RUNNING:
                self._running.pop(next(iter(self._running))).close()
            self._path.write_text(settings)
            venue = VenueProcess("--config", self._path, "--clock", "manual", *arguments)
        self._running[key] = venue
        return venue

    def close(self):
        while self._running:
            self._running.popitem()[1].close()
