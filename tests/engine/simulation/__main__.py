"""Runs the simulation for as long as you like: python -m tests.engine.simulation --seeds 1000"""

import argparse
import sys
from collections import Counter

from tests.engine.simulation.run import COMMANDS, Failure, run


def main():
    parser = argparse.ArgumentParser(prog="python -m tests.engine.simulation")
    parser.add_argument("--seeds", type=int, default=100, help="how many seeds to run")
    parser.add_argument("--first", type=int, default=0, help="the first seed")
    parser.add_argument("--commands", type=int, default=COMMANDS, help="commands for each seed")
    parser.add_argument("--reached", action="store_true", help="count all that the run met")
    options = parser.parse_args()
    reached = Counter()
    try:
        for seed in range(options.first, options.first + options.seeds):
            reached += run(seed, options.commands)
    except Failure as failure:
        sys.exit(str(failure))
    if options.reached:
        for name, count in sorted(reached.items()):
            print(f"{count:>10,} {name}")
    commands = options.seeds * options.commands
    print(f"{options.seeds:,} seeds, {commands:,} commands, {reached['Trade']:,} trades: all held")


if __name__ == "__main__":
    main()
