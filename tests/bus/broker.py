"""A real nats-server on loopback, and a way to read a whole stream from it."""

import asyncio
import json
import re
import shutil
import subprocess
import threading
import time
from contextlib import suppress

import nats

# Debian puts it in a folder that only root has on its PATH.
SERVER = shutil.which("nats-server") or shutil.which("/usr/sbin/nats-server")
PATIENCE_S = 60


class Broker:
    def __init__(self, folder, *arguments):
        self._arguments = ["-a", "127.0.0.1", "-js", "-sd", str(folder), *map(str, arguments)]
        self.port = -1  # any free one, the first time
        self.start()

    @property
    def url(self):
        return f"nats://127.0.0.1:{self.port}"

    def start(self):
        command = [SERVER, "-p", str(self.port), *self._arguments]
        self._process = subprocess.Popen(command, stderr=subprocess.PIPE, text=True)
        for line in self._process.stderr:
            if listening := re.search(r"client connections on 127\.0\.0\.1:(\d+)", line):
                self.port = int(listening[1])
            if "Server is ready" in line:
                threading.Thread(target=self._process.stderr.read, daemon=True).start()
                return
        raise AssertionError("nats-server did not start")

    def kill(self):
        self._process.kill()
        self._process.wait()

    def read(self, subject, **options):
        """Every stored message that matches: its subject, id and JSON."""
        return self.run(lambda jetstream: _read(jetstream, subject), **options)

    def run(self, action, **options):
        async def connected():
            client = await nats.connect(self.url, **options)
            try:
                return await action(client.jetstream(timeout=PATIENCE_S))
            finally:
                await client.close()

        return asyncio.run(connected())


async def _read(jetstream, subject):
    stream = await jetstream.find_stream_name_by_subject(subject)
    counts = (await jetstream.stream_info(stream, subjects_filter=subject)).state.subjects or {}
    subscription = await _subscribe(jetstream, subject)
    messages = [await subscription.next_msg(PATIENCE_S) for _ in range(sum(counts.values()))]
    return [(each.subject, each.headers["Nats-Msg-Id"], json.loads(each.data)) for each in messages]


async def _subscribe(jetstream, subject):
    """A cluster may give the consumer to a node that has just been killed, which never answers."""
    for _ in range(PATIENCE_S // 2):
        with suppress(TimeoutError):
            return await asyncio.wait_for(jetstream.subscribe(subject, ordered_consumer=True), 2)
    raise AssertionError("JetStream made no consumer")


def await_nats(venue, **wanted):
    """Asks for the venue's health until its NATS status is as wanted; gives the health."""
    deadline = time.monotonic() + PATIENCE_S
    while True:
        health = venue.api("GET", "/healthz")
        if all(want(health["nats"][key]) if callable(want) else health["nats"][key] == want
               for key, want in wanted.items()):  # fmt: skip
            return health
        assert time.monotonic() < deadline, health
        time.sleep(0.02)
