import subprocess
import sys
from xml.etree import ElementTree

from tests.support.process import PATIENCE_S, environment

SETTINGS = '[[class]]\nroot = "OWN"\nexpirations = [2030-01-18]\nstrikes = [50]\n'


def run_pytest(folder, source, *options, **variables):
    (folder / "test_it.py").write_text(f"import pytest\nCALL = 'XYZ300118C00050000'\n{source}")
    command = [sys.executable, "-m", "pytest", "-q", "-rs", "--strict-markers", "-p", "strikeline"]
    return subprocess.run(
        [*command, *options],
        capture_output=True,
        text=True,
        timeout=2 * PATIENCE_S,
        cwd=folder,
        env=environment(PYTEST_DISABLE_PLUGIN_AUTOLOAD="1", **variables),
        check=False,
    ).stdout


def test_it_loads_nothing_for_those_who_do_not_use_it(tmp_path):
    source = """
import sys
def test_it(pytestconfig):
    assert pytestconfig.getoption("strikeline_clock") == "manual"
    ours = {name for name in sys.modules if name.startswith("strikeline")}
    assert ours == {"strikeline", "strikeline.pytest_plugin"}
    assert not {"aiohttp", "msgspec", "simplefix", "asyncio", "ssl"} & sys.modules.keys()
"""
    assert "1 passed" in (out := run_pytest(tmp_path, source)), out


def test_each_test_gets_a_fresh_venue_of_the_kind_it_asks_for(tmp_path):
    (tmp_path / "own.toml").write_text(SETTINGS)
    source = """
import asyncio
urls = set()

@pytest.mark.parametrize("turn", range(2))
def test_fresh(venue, turn):
    urls.add(venue.url)
    assert len(urls) == 1 and venue.now().second == 0 and not venue.book(CALL).bids
    assert venue.trader("CUST1").buy(CALL, 1, "1.00", cl_ord_id="A").order_id == "1"
    venue.advance(5000)

def test_async(venue):
    async def look():
        async with venue.as_async() as handle:
            return await handle.orders()
    assert asyncio.run(look()) == []

@pytest.mark.strikeline(config="own.toml")
def test_config(venue):
    assert [each.root for each in venue.classes()] == ["OWN"]

@pytest.mark.strikeline(sim=True)
class TestMarked:
    @pytest.mark.strikeline(clock="real", seed=7)
    def test_both(self, venue):
        assert (venue.info().clock, venue.info().simulation) == ("real", True)

def test_fails(venue):
    venue.trader("CUST1").buy(CALL, 1, "1.00", cl_ord_id="SHOWN")
    raise AssertionError

@pytest.mark.strikeline(simulation=True)
def test_misspelt(venue):
    pass
"""
    out = run_pytest(tmp_path, source)
    assert "1 failed, 5 passed, 1 error" in out, out
    assert "ClOrdID(11)=SHOWN" in out.partition("Captured FIX messages")[2]
    assert "strikeline: the marker takes only the keywords config, sim, seed, clock" in out


def test_it_attaches_to_a_running_venue(tmp_path, start_venue):
    running = start_venue("--clock", "manual", "--no-sim", env={"STRIKELINE_TOKEN": "t0ken"})
    source = f"""
@pytest.mark.parametrize("turn", range(2))
@pytest.mark.strikeline(clock="manual")
def test_fresh(venue, turn):
    assert venue.url == "{running.url}" and venue.address("feed").port == 7
    assert venue.trader("CUST1").buy(CALL, 1, "1.00", cl_ord_id="A").order_id == "1"

@pytest.mark.strikeline(sim=True)
def test_needs_another_kind(venue):
    raise AssertionError
"""
    options = [f"--strikeline-url={running.url}", "--strikeline-feed-port=7"]
    out = run_pytest(tmp_path, source, *options, STRIKELINE_TOKEN="t0ken")
    assert "2 passed, 1 skipped" in out, out
    assert "needs a venue started with sim=True" in out
    assert "strikeline: TOKEN_REQUIRED" in run_pytest(tmp_path, source, *options)
    unheeded = run_pytest(tmp_path, source, *options, "--strikeline-auto-list")
    assert "to the venue at the URL, not to pytest" in unheeded


def test_a_session_stays_logged_on_from_test_to_test(tmp_path):
    source = """
@pytest.fixture(scope="session")
def firm(session_venue):
    return session_venue.trader("FIRM", reconnect=False)

@pytest.mark.parametrize("turn", [1, 2])
def test_kept(firm, venue, turn):
    assert venue.orders() == [] and venue.now().year == 2027
    assert [each.code for each in firm.drain()] == ["RESET"] * (turn - 1)
    assert firm.buy("AAPL300118C00230000", 1, "1.01", cl_ord_id="A").order_id == str(turn)

@pytest.mark.strikeline(clock_start="2028-03-01T15:00:00Z", classes={"SPY": 590}, auto_list=True)
def test_another_kind(firm, venue):
    assert (venue.now().year, venue.classes()[-1].root) == (2028, "SPY")
    venue.order("C", "IBM300118C00100000", "buy", 1, "1.00")
    firm.sync()

@pytest.mark.strikeline(keep_sessions=False)
def test_a_full_reset(firm, venue):
    assert venue.order("C", CALL, "buy", 1, "1.00").order.order_id == "1"
"""
    options = ["--strikeline-classes=AAPL=230", "--strikeline-clock-start=2027-03-01T15:00:00Z"]
    assert "4 passed" in (out := run_pytest(tmp_path, source, *options)), out


def test_a_failure_tells_its_story_in_the_terminal_and_in_junit(tmp_path):
    source = """
@pytest.fixture
def broken(venue):
    firm = venue.trader("FIRM")
    venue.inject("FIRM", reject=1)
    firm.buy(CALL, 1, "1.00", cl_ord_id="DOOMED")

def test_earlier(venue):
    venue.trader("EARLIER")

def test_in_a_fixture(broken):
    pass
"""
    out = run_pytest(tmp_path, source, "--junit-xml=report.xml")
    in_junit = ElementTree.parse(tmp_path / "report.xml").find(".//error").text
    for text in (out, in_junit):
        story = text.partition("Captured FIX messages and actions")[2]
        fault = story.index('test: POST /api/sessions/FIRM/faults {"reject":1}')
        assert story.index("FIRM -> MsgType(35)=A") < fault < story.index("ClOrdID(11)=DOOMED")
        assert "ExecType(150)=8 [rejected]" in story
        assert "EARLIER" not in story


def test_a_story_is_all_of_its_own_test_and_none_of_the_last(tmp_path):
    source = """
from strikeline import Refused

def test_earlier(venue):
    venue.trader("EARLIER")
    with pytest.raises(Refused):
        venue.trader("EARLIER")

def test_that_resets(venue):
    venue.trader("FIRM").buy(CALL, 1, "1.00", cl_ord_id="FIRST")
    venue.reset(keep_sessions=True)
    raise AssertionError
"""
    out = run_pytest(tmp_path, source, "--strikeline-keep-sessions")
    assert "1 failed, 1 passed" in out, out
    story = out.partition("Captured FIX messages and actions")[2]
    assert story.index("=FIRST") < story.index("POST /api/reset") < story.index("=RESET: ")
    assert "EARLIER" not in story
