"""Where the venue's time goes in one flow, by Linux's `perf`, which sees inside compiled code."""

import shutil
import signal
import subprocess
import sys

from benchmarks.servers import running, scratch
from benchmarks.speed import FLOWS, venue_for

_SHOWN_FROM = "0.4"  # percent


def profile(flow: str) -> None:
    if shutil.which("perf") is None:
        sys.exit("profiling needs perf, which Debian has in linux-perf")
    with scratch() as folder:
        samples = str(folder / "perf.data")
        with venue_for(flow) as venue:
            command = ["perf", "record", "--quiet", "--output", samples, "--pid", str(venue.pid)]
            with running(command) as perf:
                print(f"{flow}: {FLOWS[flow](venue):,.0f} a second, while profiled", flush=True)
                perf.send_signal(signal.SIGINT)
                perf.wait()
        report = ["perf", "report", "--quiet", "--stdio", "--input", samples]
        for by in ("dso", "symbol"):
            subprocess.run([*report, "--percent-limit", _SHOWN_FROM, "--sort", by], check=True)
