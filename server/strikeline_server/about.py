"""Which release this is, and which build."""

from functools import cache
from importlib.metadata import PackageNotFoundError, version

from strikeline_engine.build import COMPILED

BUILD = "compiled" if COMPILED else "pure Python"


@cache
def release() -> str:
    try:
        return version("strikeline")
    except PackageNotFoundError:
        return "unreleased"
