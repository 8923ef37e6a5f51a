import argparse
import os
import platform
from collections.abc import Callable

from benchmarks import (
    crowds,
    deadlines,
    footprint,
    growth,
    profiling,
    publishing,
    speed,
    spreads,
    stalls,
)
from strikeline_server import about

MEASURES: dict[str, Callable[[int], None]] = {
    "throughput": speed.throughput,
    "latency": speed.latency,
    "resting": growth.resting_orders,
    "series": growth.listed_series,
    "spreads": spreads.spreads,
    "stalls": stalls.stalls,
    "subscribers": crowds.subscribers,
    "sessions": crowds.sessions,
    "deadlines": deadlines.exposure_deadlines,
    "memory": footprint.memory,
    "start": footprint.start,
    "reset": footprint.reset,
    "nats": publishing.publishing,
}

parser = argparse.ArgumentParser(prog="python -m benchmarks", description="Measure Strikeline.")
parser.add_argument("measures", nargs="*", help=f"any of {', '.join(MEASURES)}; all by default")
parser.add_argument("--rounds", type=int, default=5, help="how many runs a median is of")
parser.add_argument("--profile", choices=speed.FLOWS, help="profile this flow instead")
arguments = parser.parse_args()
if unknown := set(arguments.measures) - set(MEASURES):
    parser.error(f"unknown measure: {', '.join(sorted(unknown))}")
print(
    f"strikeline {about.release()} ({about.BUILD}), Python {platform.python_version()}, "
    f"{os.cpu_count()} cores"
)
if arguments.profile:
    profiling.profile(arguments.profile)
    parser.exit()
for name in arguments.measures or MEASURES:
    print(f"\n# {name}", flush=True)
    MEASURES[name](max(arguments.rounds, 1))
