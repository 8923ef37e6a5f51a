"""Kills a busy venue again and again, and reconciles it with its clients.

    python -m tests.journal.crash --kills 100 [--seed N]

The seed fixes the kinds of kill. Where each one lands also depends on timing.
"""

import argparse
import random
import select
import signal
import sys
import tempfile
import time
from collections import Counter
from contextlib import ExitStack, suppress
from pathlib import Path

from tests.journal.load import SETTINGS, Load
from tests.journal.reconcile import reconcile
from tests.support.process import COMMAND, PATIENCE_S, VenueProcess

MOMENTS = ["load", "write", "roll", "snapshot", "prune", "recovery", "stop"]
# Snapshots grow rarer as a market grows, so a long run keeps starting new ones.
KILLS_A_FOLDER = 7
_LEAST_REQUESTS = 500
_DOOMED = [sys.executable, str(Path(__file__).with_name("doomed.py"))]


class Run:
    """One data folder and its clients, through any number of kills."""

    def __init__(self, folder, seed, keep_mb, fsync=False, command=COMMAND):
        self.random = random.Random(seed)
        self.load = Load(random.Random(seed))
        self.counts = Counter()
        self._data, self._settings = folder / "data", folder / "settings.toml"
        self._settings.write_text(f"{SETTINGS}keep_mb = {keep_mb}\nfsync = {str(fsync).lower()}")
        self._is_pruned = keep_mb < 100
        self._command = command

    def live_and_die(self, moment):
        """Counts a kill under `moment` only if it landed there."""
        with ExitStack() as stack:
            venue = self._start(stack, self._command_for(moment))
            if venue is None:
                self.counts["kills", "recovery"] += 1
                return
            try:
                self._connect(venue)
                # Otherwise the load begins while both sides are still resending.
                if self.random.random() < 0.5:
                    self._reconcile(venue)
                landed = self._work_until(moment, venue)
            except _Died:
                landed = moment
            venue.process.kill()
            code = venue.process.wait()
            assert code in (0, -signal.SIGKILL), venue.log()
            self._check_log(venue)
            self._pump(lambda: not self._connected())
        self.counts[("kills", landed) if code else ("clean stops", "")] += 1

    def finish(self):
        with ExitStack() as stack:
            venue = self._start(stack, self._command)
            self._connect(venue)
            self._reconcile(venue)
            for peer in self.load.peers:
                peer.may_be_pruned = self._is_pruned
                peer.ask_for_everything()
            self._reconcile(venue)
            self._check_log(venue)
        reports = [m for peer in self.load.owners for m in peer.seen.values()]
        self.counts["requests", ""] = len(self.load.requests)
        fills = [m for m in reports if m.get(150) == "F"]
        self.counts["fills", ""] = len(fills)
        self.counts["fills", "of reserve orders"] = sum(bool(m.get(111)) for m in fills)
        self.counts["fills", "of spreads"] = sum(m.get(442) == "3" for m in fills)
        self.counts["elections", ""] = sum(m.get(150) == "D" for m in reports)
        self.counts["expiries", ""] = sum(m.get(150) == "C" for m in reports)
        self.counts["duplicates", ""] = len(self.load.repeated)
        self.counts["exposures", ""] = len({m[131] for m in reports if m[35] == "R"})
        self.counts["resent", "by the venue"] = sum(p.resent_by_venue for p in self.load.peers)
        self.counts["resent", "by clients"] = sum(p.resent_by_us for p in self.load.peers)
        self.counts["generations", ""] = int(max(self._data.glob("journal-????????")).name[-8:])
        return self.counts

    def _command_for(self, moment):
        most = {"write": 300, "roll": 8, "prune": 2, "recovery": 200}.get(moment)
        return [*_DOOMED, moment, str(self.random.randint(1, most))] if most else self._command

    def _start(self, stack, command):
        for peer in self.load.peers:
            stack.callback(peer.close)
        arguments = ["--config", self._settings, "--data", self._data, "--log-level", "warning"]
        try:
            return stack.enter_context(VenueProcess(*arguments, command=command))
        except AssertionError as error:
            said = [line for line in str(error).splitlines()[1:] if "torn tail" not in line]
            if said or command is self._command:
                raise
            return None

    def _connect(self, venue):
        quoting = [each for each in _ask(venue, "/api/risk") if each["quotes"]]
        assert not quoting, f"quotes outlived the venue: {quoting}"
        for peer in self.load.peers:
            peer.connect(venue.fix_port, self.random.randint(0, 40), self.random.random() < 0.3)

    def _work_until(self, moment, venue):
        def work(seconds, until=lambda: False):
            end = time.monotonic() + seconds
            self._pump(lambda: until() or time.monotonic() > end, venue, busy=True)

        def is_snapshotting():
            return any(self._data.glob("snapshot-*.draft"))

        if moment == "load":  # on a slow machine too, there must be something to reconcile
            enough = len(self.load.requests) + _LEAST_REQUESTS
            work(10, lambda: len(self.load.requests) >= enough)
        if moment == "snapshot":
            work(10, is_snapshotting)
            work(self.random.uniform(0, 0.02))
        elif moment in ("load", "stop", "recovery"):
            work(self.random.uniform(0, 0.6))
        else:
            work(10)  # it ends itself
        if moment == "stop":
            venue.process.terminate()
            with suppress(_Died):
                work(self.random.choice([0.01, 5]), is_snapshotting)
            return moment
        return "snapshot" if is_snapshotting() else "load"

    def _reconcile(self, venue):
        peers = self.load.peers
        self._pump(lambda: all(peer.is_logged_on for peer in peers), venue)
        self._catch_up(venue)
        self._pump(lambda: not self.load.has_orders_about_to_expire(), venue)
        self._pump(lambda: not _ask(venue, "/api/exposures"), venue)
        self._catch_up(venue)
        try:
            reconcile(self.load, venue)
        except OSError:
            raise _Died from None
        self.counts["reconciliations", ""] += 1

    def _catch_up(self, venue):
        for peer in self.load.peers:
            peer.ping()
        self._pump(lambda: all(peer.is_in_step() for peer in self.load.peers), venue)

    def _pump(self, until, venue=None, busy=False):
        deadline = time.monotonic() + PATIENCE_S
        while not until():
            assert time.monotonic() < deadline, "the clients waited in vain"
            if venue is not None and venue.process.poll() is not None:
                raise _Died
            if busy:
                self.load.send_some()
            for peer in select.select(self._connected(), [], [], 0.002)[0]:
                peer.read()

    def _connected(self):
        return [peer for peer in self.load.peers if peer.socket is not None]

    def _check_log(self, venue):
        log = venue.log()
        assert "[error" not in log, log
        assert "snapshot failed" not in log, log
        self.counts["torn tails", ""] += log.count("dropped a torn tail")


class _Died(Exception):
    """The venue's process has ended."""


def _ask(venue, path):
    try:
        return venue.api("GET", path)
    except OSError:
        raise _Died from None


def main():
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("--kills", type=int, default=100)
    parser.add_argument("--seed", type=int, default=random.randrange(10**9))
    arguments = parser.parse_args()
    print(f"seed {arguments.seed}", flush=True)
    chance, totals = random.Random(arguments.seed), Counter()
    while (done := _kills(totals)) < arguments.kills:
        with tempfile.TemporaryDirectory() as folder:
            keep_mb = chance.choice([1, 1, 3, 512])
            run = Run(Path(folder), chance.getrandbits(32), keep_mb, chance.random() < 0.2)
            moments = [each for each in MOMENTS if each != "prune" or keep_mb == 1]
            print(f"a new folder with keep_mb = {keep_mb}: ", end="", flush=True)
            while _kills(run.counts) < min(KILLS_A_FOLDER, arguments.kills - done):
                run.live_and_die(chance.choice(moments))
            totals += run.finish()
        print(f"{_kills(totals)} kills reconciled", flush=True)
    for name, count in sorted(totals.items()):
        print(f"{count:>9,} {': '.join(filter(None, name))}")


def _kills(counts):
    return sum(count for (what, _), count in counts.items() if what == "kills")


if __name__ == "__main__":
    main()
