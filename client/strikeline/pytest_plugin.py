"""The venue fixtures. pytest loads this in every run, so it imports the client only when used."""

from __future__ import annotations

import os
from collections.abc import Callable, Generator, Iterator
from contextlib import contextmanager, suppress
from functools import partial
from typing import TYPE_CHECKING, Any

import pytest

if TYPE_CHECKING:
    from strikeline import Venue
    from strikeline._pool import Pool
    from strikeline.models import Action

__all__ = ["session_venue", "venue"]

_KIND_KEYS = ("config", "sim", "seed", "clock", "clock_start", "classes", "auto_list")
_MARKER_KEYS = (*_KIND_KEYS, "keep_sessions")
# How to get a new handle on the venue of a test, or of the whole run, for a failure's report.
_OPEN = pytest.StashKey[Callable[[], "Venue"]]()
# The fixture's own last request, where the story of a test begins.
_BEFORE_TEST: pytest.StashKey[Action | None] = pytest.StashKey()


def pytest_addoption(parser: pytest.Parser) -> None:
    add = parser.getgroup("strikeline", "the Strikeline venue fixture").addoption
    add("--strikeline-config", metavar="FILE", help="the venue's settings file (default: the demo)")
    add("--strikeline-sim", action="store_true", help="turn the simulated participants on")
    add("--strikeline-seed", metavar="N", type=int, help="the simulation's seed")
    add("--strikeline-clock", choices=("manual", "real"), default="manual", help="default: manual")
    add("--strikeline-clock-start", metavar="TIME", help="where market time starts")
    add(
        "--strikeline-classes",
        metavar="AAPL=230,SPY=590",
        type=_tickers,
        help="list these classes too, around these prices",
    )
    add("--strikeline-auto-list", action="store_true", help="list any series that an order names")
    add(
        "--strikeline-keep-sessions",
        action="store_true",
        help="leave FIX sessions logged on through the reset between tests",
    )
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
        "strikeline(config=None, sim=False, seed=None, clock='manual', clock_start=None, "
        "classes=None, auto_list=False, keep_sessions=False): "
        "the kind of venue that the `venue` fixture gives this test",
    )


@pytest.hookimpl(wrapper=True)
def pytest_runtest_makereport(
    item: pytest.Item,
) -> Generator[None, pytest.TestReport, pytest.TestReport]:
    """Puts the story in the failure itself, which is all that JUnit XML is sure to have."""
    report = yield
    open_venue = item.stash.get(_OPEN, None)
    if open_venue is None and "session_venue" in getattr(item, "fixturenames", ()):
        open_venue = item.config.stash.get(_OPEN, None)
    if report.failed and open_venue is not None:
        from strikeline import StrikelineError
        from strikeline._story import story

        with suppress(StrikelineError), open_venue() as handle:
            title = "Captured FIX messages and actions"
            text = story(handle, item.stash.get(_BEFORE_TEST, None))
            if add_section := getattr(report.longrepr, "addsection", None):
                add_section(title, text)
            else:
                report.longrepr = f"{report.longrepr}\n{title}\n{text}"
    return report


@pytest.fixture(scope="session")
def _strikeline_pool() -> Iterator[Pool]:
    from strikeline._pool import Pool

    pool = Pool()
    yield pool
    pool.close()


@pytest.fixture(scope="session")
def session_venue(pytestconfig: pytest.Config, _strikeline_pool: Pool) -> Iterator[Venue]:
    """The venue that the command line asks for, for an engine that stays logged on all run.

    From then on, `venue` resets that venue's market and leaves its sessions up.
    """
    with _explained():
        open_venue = _fresh_venue(pytestconfig, _strikeline_pool, {})
    if pytestconfig.getoption("strikeline_url") is None:
        _strikeline_pool.keep_last()
    pytestconfig.stash[_OPEN] = open_venue
    with open_venue() as handle:
        yield handle


@pytest.fixture
def venue(request: pytest.FixtureRequest, _strikeline_pool: Pool) -> Iterator[Venue]:
    """A Strikeline venue in its starting state: by default the demo, with a manual clock."""
    with _explained():
        open_venue = _fresh_venue(request.config, _strikeline_pool, _marked(request))
    request.node.stash[_OPEN] = open_venue
    with open_venue() as handle:
        request.node.stash[_BEFORE_TEST] = next(reversed(handle.actions()), None)
        yield handle


@contextmanager
def _explained() -> Iterator[None]:
    from strikeline import StrikelineError

    try:
        yield
    except (StrikelineError, OSError, ValueError) as error:
        raise pytest.fail.Exception(f"strikeline: {error}", pytrace=False) from None


def _fresh_venue(config: pytest.Config, pool: Pool, marked: dict[str, Any]) -> Callable[[], Venue]:
    import ssl

    from strikeline import Venue

    def option(name: str) -> Any:
        return config.getoption(f"strikeline_{name}")

    here = config.invocation_params.dir
    tls = ssl.create_default_context(cafile=here / option("ca")) if option("ca") else None
    usual = {key: option(key) for key in _KIND_KEYS}
    usual["config"] = usual["config"] and here / usual["config"]
    asked = {key: value for key, value in marked.items() if key in _KIND_KEYS}
    is_the_session_s = _OPEN in config.stash and (option("url") or usual | asked == usual)
    keep = marked.get("keep_sessions", bool(option("keep_sessions") or is_the_session_s))
    if option("url") is None:
        return partial(Venue, pool.fresh(usual | asked, tls, keep), tls=tls)
    if option("clock_start") or option("auto_list"):
        raise ValueError("give --clock-start or --auto-list to the venue at the URL, not to pytest")
    if getattr(config, "workerinput", {}).get("workercount", 1) > 1:
        raise ValueError("workers would reset one venue under each other; drop -n or the URL")
    open_venue = partial(
        Venue,
        option("url"),
        token=os.environ.get("STRIKELINE_TOKEN"),
        tls=tls,
        fix_port=option("fix_port"),
        feed_port=option("feed_port"),
    )
    with open_venue() as attached:
        info = attached.info()
        has = {"clock": info.clock, "sim": info.simulation}
        classes = asked.pop("classes", usual["classes"]) or {}
        if unmet := [f"{key}={value}" for key, value in asked.items() if has.get(key) != value]:
            pytest.skip(f"needs a venue started with {', '.join(unmet)}, not {attached.url}")
        attached.reset(keep_sessions=keep)
        listed = {each.root for each in attached.classes()}
        for root in classes.keys() - listed:
            attached.list_class(root, classes[root])
    return open_venue


def _marked(request: pytest.FixtureRequest) -> dict[str, Any]:
    """The nearest marker wins, key by key. A settings file is relative to the test's file."""
    marked: dict[str, Any] = {}
    for marker in request.node.iter_markers("strikeline"):
        if marker.args or marker.kwargs.keys() - _MARKER_KEYS:
            raise ValueError(f"the marker takes only the keywords {', '.join(_MARKER_KEYS)}")
        marked = {**marker.kwargs, **marked}
    if marked.get("config"):
        marked["config"] = request.path.parent / marked["config"]
    if not isinstance(marked.get("classes") or {}, dict):
        raise ValueError('classes are tickers with their prices, such as {"AAPL": 230}')
    return marked


def _tickers(text: str) -> dict[str, str]:
    return dict(each.strip().partition("=")[::2] for each in text.split(","))
