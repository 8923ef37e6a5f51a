"""Runs the simulation for as long as you like: python -m tests.engine.simulation --seeds 1000"""

import argparse
import sys
from collections import Counter, defaultdict
from functools import partial
from multiprocessing import Pool
from time import perf_counter

from tests.engine.simulation.run import COMMANDS, SPREAD_SEEDS, describe, run

# Of the seeds that breach a principle, this many of the soonest are cut down to find the shortest.
_CUT_DOWN = 4


def main(arguments=None):
    options = _parser().parse_args(arguments)
    started, seeds, commands = perf_counter(), 0, 0
    reached, failing = Counter(), defaultdict(list)
    for outcome in _outcomes(options):
        seeds += 1
        commands += outcome.commands
        reached.update(outcome.reached)
        for principle in outcome.breaches:
            failing[principle].append(outcome)
        if failing and not options.keep_going:
            break
    rate = commands / (perf_counter() - started)
    if options.reached:
        for name, count in sorted(reached.items()):
            print(f"{count:>10,} {name}")
    for principle, outcomes in sorted(failing.items()):
        if options.show in (None, "", principle):
            print(_example(principle, outcomes, options.show is not None), end="\n\n")
    for principle, outcomes in sorted(failing.items()):
        first = ", ".join(str(outcome.seed) for outcome in outcomes[:5])
        print(f"{len(outcomes):>7,} failing: {principle} (seeds {first})")
    print(
        f"{seeds:,} seeds, {commands:,} commands ({rate:,.0f} a second),"
        f" {reached['Trade']:,} trades: {'FAILED' if failing else 'all held'}"
    )
    return 1 if failing else 0


def _parser():
    parser = argparse.ArgumentParser(prog="python -m tests.engine.simulation")
    add = parser.add_argument
    add("--seeds", type=int, default=100, help="how many seeds to run")
    add("--first", type=int, default=0, help=f"the first seed; from {SPREAD_SEEDS}, with spreads")
    add("--commands", type=int, default=COMMANDS, help="commands for each seed")
    add("--jobs", type=int, default=1, help="how many processes to use")
    add("--principles-only", action="store_true", help="leave out the auditor and the twin")
    add("--keep-going", action="store_true", help="count the failing seeds by principle")
    add("--reached", action="store_true", help="count all that the run met")
    add(
        "--show",
        nargs="?",
        const="",
        metavar="PRINCIPLE",
        help="cut a failing seed down and print it, for each principle or for this one",
    )
    return parser


def _outcomes(options):
    one = partial(
        run,
        length=options.commands,
        principles_only=options.principles_only,
        keep_going=options.keep_going,
    )
    seeds = range(options.first, options.first + options.seeds)
    if options.jobs == 1:
        yield from map(one, seeds)
    else:
        with Pool(options.jobs) as pool:
            yield from pool.imap(one, seeds, chunksize=4)


def _example(principle, outcomes, shrunk):
    soonest = sorted(outcomes, key=lambda outcome: outcome.breaches[principle])[:_CUT_DOWN]
    examples = [describe(outcome, principle, shrunk=shrunk) for outcome in soonest]
    return min(examples, key=lambda words: words.count("\n"))


if __name__ == "__main__":
    sys.exit(main())
