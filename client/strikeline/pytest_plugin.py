"""The `venue` fixture. pytest loads this in every run, so it imports the client only when used."""

from __future__ import annotations

import os
from collections.abc import Iterator
from typing import TYPE_CHECKING, Any

import pytest

if TYPE_CHECKING:
    from strikeline import Venue
    from strikeline._pool import Pool

__all__ = ["venue"]

_MARKER_KEYS = ("config", "sim", "seed", "clock")
_MESSAGES_SHOWN = 30


def pytest_addoption(parser: pytest.Parser) -> None:
    add = parser.getgroup("strikeline", "the Strikeline venue fixture").addoption
    add("--strikeline-config", metavar="FILE", help="the venue's settings file (default: the demo)")
    add("--strikeline-sim", action="store_true", help="turn the simulated participants on")
    add("--strikeline-seed", metavar="N", type=int, help="the simulation's seed")
    add("--strikeline-clock", choices=("manual", "real"), default="manual", help="default: manual")
    add(
        "--strikeline-url",
        metavar="URL",
        help="use this running venue, and reset it before each test; its token is STRIKELINE_TOKEN",
    )
    add("--strikeline-fix-port", metavar="N", type=int, help="its FIX port, if mapped elsewhere")
    add("--strikeline-feed-port", metavar="N", type=int, help="its feed port, if mapped elsewhere")
    add("--strikeline-ca", metavar="FILE", help="the CA to trust, for a venue with TLS")


def pytest_configure(config: pytest.Config) -> None:
    config.addinivalue_line(
        "markers",
        "strikeline(config=None, sim=False, seed=None, clock='manual'): "
        "the kind of venue that the `venue` fixture gives this test",
    )


@pytest.fixture(scope="session")
def _strikeline_pool() -> Iterator[Pool]:
    from strikeline._pool import Pool

    pool = Pool()
    yield pool
    pool.close()


@pytest.fixture
def venue(request: pytest.FixtureRequest, _strikeline_pool: Pool) -> Iterator[Venue]:
    """A Strikeline venue in its starting state: by default the demo, with a manual clock."""
    from contextlib import suppress

    from simplefix.constants import TAG_TESTREQID

    from strikeline import StrikelineError

    try:
        handle = _fresh_venue(request, _strikeline_pool)
    except (StrikelineError, OSError, ValueError) as error:
        raise pytest.fail.Exception(f"strikeline: {error}", pytrace=False) from None
    with handle:
        yield handle
        # pytest shows this section only if the test failed.
        with suppress(StrikelineError):
            lines = [
                f"{each.session} {'->' if each.direction == 'in' else '<-'} {each.message!a}"
                for each in handle.messages(limit=4 * _MESSAGES_SHOWN)
                if f"|{int(TAG_TESTREQID)}=probe-" not in each.message
            ][-_MESSAGES_SHOWN:]
            if running := len(handle.exposures()):
                lines.append(
                    f"exposures running: {running}; on a manual clock, advance() ends them"
                )
            lines += [f"refused logon: {each.reason!a}" for each in handle.refused_logons()]
            request.node.add_report_section("teardown", "FIX messages", "\n".join(lines))


def _fresh_venue(request: pytest.FixtureRequest, pool: Pool) -> Venue:
    import ssl

    from strikeline import Venue

    def option(name: str) -> Any:
        return request.config.getoption(f"strikeline_{name}")

    marked, here = _marked(request), request.config.invocation_params.dir
    tls = ssl.create_default_context(cafile=here / option("ca")) if option("ca") else None
    if option("url") is None:
        wanted = {key: option(key) for key in _MARKER_KEYS}
        wanted["config"] = wanted["config"] and here / wanted["config"]
        return Venue(pool.fresh(tls=tls, **wanted | marked), tls=tls)
    if getattr(request.config, "workerinput", {}).get("workercount", 1) > 1:
        raise ValueError("workers would reset one venue under each other; drop -n or the URL")
    attached = Venue(
        option("url"),
        token=os.environ.get("STRIKELINE_TOKEN"),
        tls=tls,
        fix_port=option("fix_port"),
        feed_port=option("feed_port"),
    )
    try:
        info = attached.info()
        has = {"clock": info.clock, "sim": info.simulation}
        if unmet := [f"{key}={value}" for key, value in marked.items() if has.get(key) != value]:
            pytest.skip(f"needs a venue started with {', '.join(unmet)}, not {attached.url}")
        attached.reset()
    except BaseException:
        attached.close()
        raise
    return attached


def _marked(request: pytest.FixtureRequest) -> dict[str, Any]:
    """The nearest marker wins, key by key. A settings file is relative to the test's file."""
    marked: dict[str, Any] = {}
    for marker in request.node.iter_markers("strikeline"):
        if marker.args or marker.kwargs.keys() - _MARKER_KEYS:
            raise ValueError(f"the marker takes only the keywords {', '.join(_MARKER_KEYS)}")
        marked = {**marker.kwargs, **marked}
    if marked.get("config"):
        marked["config"] = request.path.parent / marked["config"]
    return marked
