"""Which build is running.

Compiled, a loop over bytes beats a call into the interpreter; interpreted, it is the other way
round. The busiest functions therefore have one line for each.
"""

from types import FunctionType
from typing import Final


def _probe() -> None:
    """Once compiled, this is no longer a Python function."""


COMPILED: Final = not isinstance(_probe, FunctionType)
