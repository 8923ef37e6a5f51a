"""What a venue meets in a container, as far as a plain process can show it."""

import re
import signal
import subprocess
from pathlib import Path

import pytest

from strikeline_server.app.access import console_link
from strikeline_server.app.options import Options
from strikeline_server.http.guard import Guard
from tests.operator.market import CALL
from tests.support.process import COMMAND, FREE_PORTS, PATIENCE_S, environment, run_command

ROOT = Path(__file__).parents[2]


def test_a_made_up_token_reaches_the_link_the_commands_and_the_script(start_venue, tmp_path):
    inside = {"STRIKELINE_TOKEN_FILE": str(tmp_path / "token")}
    # The venue takes a name for loopback only if it is `localhost` or an address.
    venue = start_venue("--host", "127.1", "--clock", "manual", "--no-sim", env=inside)
    token = (tmp_path / "token").read_text().strip()
    assert (tmp_path / "token").stat().st_mode & 0o077 == 0
    assert re.search(rf"console='http://127\.1:\d+/\?token={token}'", venue.log())

    inside |= {"STRIKELINE_URL": venue.url, "no_proxy": "127.0.0.1"}
    assert run_command("order", "buy", 1, CALL, "1.00", env=inside).returncode == 0
    script = ["sh", ROOT / "examples" / "exposure.sh"]
    assert b"routed" in subprocess.check_output(script, env=environment(**inside))

    for name in ("host.docker.internal:9880", "strikeline"):
        assert venue.request("GET", "/api/clock", headers={"Host": name})[0] in (401, 403)
        headers = {"Host": name, "Authorization": f"Bearer {token}"}
        assert venue.request("GET", "/api/clock", headers=headers)[0] == 200


@pytest.mark.parametrize("host", ["0.0.0.0", "::"])
def test_the_link_has_an_address_that_a_browser_can_open(host):
    link = console_link(Options(host=host), Guard(False, "made-up", []), 9880, has_tls=False)
    assert link == "http://127.0.0.1:9880/?token=made-up"


def test_the_ports_that_kubernetes_puts_in_the_environment_are_passed_over(tmp_path):
    variables = {f"STRIKELINE_{name}_PORT": "tcp://10.0.0.1:9878" for name in ("FIX", "HTTP")}
    done = run_command("serve", "--config", tmp_path / "missing.toml", env=variables)
    assert "missing.toml" in done.stderr


def test_a_sigterm_that_comes_before_python_is_ready_is_not_lost():
    assert '"env", "--block-signal=TERM", "strikeline"' in (ROOT / "Dockerfile").read_text()

    def blocked_and_sent():
        signal.pthread_sigmask(signal.SIG_BLOCK, [signal.SIGTERM])
        signal.raise_signal(signal.SIGTERM)

    done = subprocess.run(
        [*COMMAND, "serve", *FREE_PORTS], preexec_fn=blocked_and_sent, capture_output=True,
        env=environment(), timeout=PATIENCE_S, check=False,
    )  # fmt: skip
    assert (done.returncode, done.stdout) == (-signal.SIGTERM, b"")


def test_no_sim_opens_a_folder_that_the_simulation_used(start_venue, tmp_path):
    settings = (
        'class = [{ root = "XYZ", expirations = [2030-01-18], strikes = [50] }]\n[simulation]'
    )
    flags = ("--clock", "manual", "--data", tmp_path / "data")
    venue = start_venue(*flags, settings=settings)
    while not venue.api("GET", "/api/orders?status=open"):
        venue.advance(1_000)
    trades = venue.api("GET", "/api/trades")
    venue.stop()
    assert start_venue(*flags, "--no-sim", settings=settings).api("GET", "/api/trades") == trades
