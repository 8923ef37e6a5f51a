import json
import subprocess
import sys
from pathlib import Path

import pytest

from tests.support.process import PATIENCE_S, environment

EXAMPLES = Path(__file__).parents[1] / "examples"
PRINTS = {
    "first_trade": [
        "CUST1: buy 4 at 1.20",
        "MM1: sell 4 at 1.20",
        "feed: 4 traded at 1.20, 6 still offered",
    ],
    "quote_decrement": ["a sell of 99 trades 99, leaving 1", "a sell of 100 trades 1, leaving 0"],
    "risk_monitor": ["after the call: 60%", "120%", "quotes left: 0"],
    "away_markets": [
        "national best offer: 1.20",
        "a firm's order is cancelled: CROSSES_AWAY",
        "a sweep trades at 1.30",
    ],
    "exposure": [
        "exposed: buy 50 at 1.20",
        "filled: 10 at 1.15 on this venue",
        "filled: 40 at 1.20 on AWAY",
    ],
    "qcc": ["QCC_BELOW_MINIMUM", "QCC_OUTSIDE_NBBO", "crossed 1000 at 1.20", "records kept: 3"],
    "opening": ["buy imbalance, OQR 0.90 to 1.25", "20 traded at 1.25, and the rest is cancelled"],
    "spread": ["0.95 x 1.10", "pays at most 1.05 a unit", "and paid 1.05 a unit"],
    "instructions": [
        "a reserve order for 100 shows 10",
        "reached the stop price 1.10",
        "it buys 30 at 1.20",
        "only 70 of the minimum of 80",
        "it would have traded with the best offer 1.20",
        "five seconds later: ORDER_EXPIRED",
    ],
}


def run(*command, cwd=None, **variables):
    done = subprocess.run(
        command, capture_output=True, text=True, timeout=6 * PATIENCE_S, cwd=cwd,
        env=environment(**variables), check=False,
    )  # fmt: skip
    assert (done.returncode, done.stderr) == (0, ""), done.stdout
    return done.stdout.splitlines()


@pytest.mark.parametrize(
    "name", sorted(path.stem for path in EXAMPLES.glob("*.py") if not path.stem.startswith("test_"))
)
def test_example_prints_its_outcome(name):
    lines = run(sys.executable, "-W", "error::ResourceWarning", EXAMPLES / f"{name}.py")
    for line, expected in zip(lines, PRINTS[name], strict=True):
        assert expected in line


@pytest.mark.parametrize("name", ["test_exposure.py", "test_order_system.py"])
def test_the_pytest_examples_pass_without_pytest_asyncio(tmp_path, name):
    source = (EXAMPLES / name).read_text()
    (tmp_path / "test_it.py").write_text(source)
    pytest_alone = [sys.executable, "-m", "pytest", "-q", "-p", "strikeline.pytest_plugin"]
    lines = run(*pytest_alone, cwd=tmp_path, PYTEST_DISABLE_PLUGIN_AUTOLOAD="1")
    assert lines[-1].startswith(f"{source.count('def test_')} passed")


def test_each_recipe_for_an_order_system_is_the_one_that_is_tested():
    page = (EXAMPLES.parent / "docs" / "order-systems.md").read_text()
    _, *recipes = (EXAMPLES / "test_order_system.py").read_text().strip().split("\n\n\n")
    assert [recipe for recipe in recipes if recipe not in page] == []


def test_the_manual_shows_the_examples_as_they_are():
    page = (EXAMPLES.parent / "docs" / "testing.md").read_text()
    assert (EXAMPLES / "test_exposure.py").read_text() in page
    assert (EXAMPLES / "exposure.sh").read_text().partition("set -eu\n")[2] in page


def test_the_curl_example_sees_the_exposure_and_the_routed_fill(start_venue):
    venue = start_venue("--clock", "manual", "--no-sim")
    lines = run("sh", EXAMPLES / "exposure.sh", STRIKELINE_URL=venue.url, no_proxy="127.0.0.1")
    (exposure,), _, (trade,) = map(json.loads, lines[3:])
    assert (exposure["quantity"], exposure["price"]) == (50, "1.20")
    assert (trade["kind"], trade["seller"], trade["quantity"]) == ("routed", "AWAY", 50)
