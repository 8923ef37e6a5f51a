"""Routes that list classes and series while the venue runs."""

import re
from collections.abc import Callable
from typing import Annotated

from msgspec import Meta, Struct
from msgspec.structs import replace

from strikeline_config.settings import ROOT_PATTERN, ClassSettings
from strikeline_config.usual_chain import usual_increments
from strikeline_engine.prices import Increments
from strikeline_engine.reference.spellings import read_root
from strikeline_server.drivers.lister import MAX_LISTED_AT_ONCE, Unlistable
from strikeline_server.http.backend import Backend
from strikeline_server.http.inputs import Input, class_named
from strikeline_server.http.routing import ApiError, Routes, refusal

routes = Routes()


class ClassInput(ClassSettings, forbid_unknown_fields=True):
    """The keys of a [[class]] table, but for `series`.

    With no `strikes` or no `expirations` it gets the usual ones, around the price `underlying`.
    """

    root: Annotated[str, Meta(min_length=1, max_length=16)]
    increments: Increments | None = None  # type: ignore[assignment]


class SeriesInput(Input):
    series: Annotated[list[str], Meta(min_length=1, max_length=MAX_LISTED_AT_ONCE)]


class Listed(Struct):
    """`series` are those that are new."""

    root: str
    series: list[str]


@routes.on("POST", "/api/classes")
def list_class(server: Backend, body: ClassInput) -> Listed:
    """Lists a new class. The same request again lists only the series that are missing."""
    root = read_root(body.root)
    if not re.search(ROOT_PATTERN, root):
        raise ApiError(400, "INVALID_REQUEST", "in the body: root must be 1 to 6 letters or digits")
    if body.series is not None:
        message = "in the body: series names a file, so give expirations and strikes in its place"
        raise ApiError(400, "INVALID_REQUEST", message)
    usual = Increments.STANDARD if body.strikes else usual_increments(root)
    settings = replace(body, root=root, increments=body.increments or usual)
    return _listed(server, root, lambda: server.lister.list_new_class(settings))


@routes.on("POST", "/api/classes/{root}/series")
def add_series(server: Backend, root: str, body: SeriesInput) -> Listed:
    """Adds series to a class. One that is listed already is passed over."""
    root = class_named(server, root)
    return _listed(server, root, lambda: server.lister.list_series(root, body.series))


def _listed(server: Backend, root: str, work: Callable[[], None]) -> Listed:
    listing = server.sequencer.rulebook.listing
    first = len(listing.series)
    try:
        work()
    except Unlistable as error:
        raise refusal(error.reason) from None
    except (ValueError, ArithmeticError) as error:
        raise ApiError(400, "INVALID_REQUEST", f"in the body: {error!s:.200}") from None
    server.scheduler.run_due()  # so that the simulation has quoted them by now
    return Listed(root, [series.symbol for series in listing.series[first:]])
