"""Which release this is, and which build."""

from importlib.metadata import PackageNotFoundError, version

from strikeline_protocol.wire import COMPILED

BUILD = "compiled" if COMPILED else "pure Python"


def release() -> str:
    try:
        return version("strikeline")
    except PackageNotFoundError:
        return "unreleased"
