"""`python doomed.py POINT N serve ...`: a venue that sends itself SIGKILL at its Nth such point.

A kill from outside would almost never land between two particular system calls.
"""

import os
import signal
import sys

from strikeline_cli import main

POINTS = {
    "write": ["write"],
    "roll": ["rename", "fork", "fsync"],
    "prune": ["unlink"],
    "recovery": ["pread", "ftruncate"],
}


def doom(point, count):
    venue = os.getpid()

    def wrap(name, real):
        def call(*arguments, **options):
            nonlocal count
            counts = os.getpid() == venue and (name != "unlink" or os.path.exists(arguments[0]))
            if counts and (count := count - 1) == 0:
                if name == "write":
                    real(arguments[0], arguments[1][: len(arguments[1]) // 2])
                os.kill(venue, signal.SIGKILL)
            return real(*arguments, **options)

        return call

    for name in POINTS[point]:
        setattr(os, name, wrap(name, getattr(os, name)))


if __name__ == "__main__":
    doom(sys.argv.pop(1), int(sys.argv.pop(1)))
    main()
