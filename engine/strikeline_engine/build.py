"""Which build is running.

Compiled, a loop over bytes beats a call into the interpreter; interpreted, it is the other way
round. The busiest functions therefore have one line for each.
"""

from types import FunctionType
from typing import Final


def _probe() -> None:
    """Once compiled, this is no longer a Python function."""


# The compiler writes this value into the code that uses it, which then spends no time asking.
# It is not True, because mypyc 2.5 then takes every other constant that is 1 for a bool.
COMPILED: Final = 1
if isinstance(_probe, FunctionType):
    globals()["COMPILED"] = 0
