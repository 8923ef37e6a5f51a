import json
import signal
import socket

import pytest
import typer

from strikeline_cli import app
from tests.support.process import FREE_PORTS, run_command

CALL = "XYZ300118C00050000"
SETTINGS = """
[venue]
comp_id = "OTHER"
[[class]]
root = "XYZ"
expirations = [2030-01-18]
strikes = [50]
[[class]]
root = "ABC"
expirations = [2030-01-18]
strikes = [50]
[simulation]
"""


def plain_line(result):
    assert result.returncode != 0
    assert result.stdout == ""
    (line,) = result.stderr.splitlines()
    assert line.startswith("strikeline: ")
    return line.removeprefix("strikeline: ")


@pytest.mark.parametrize("number", [signal.SIGINT, signal.SIGTERM], ids=lambda each: each.name)
def test_a_clean_stop_logs_everyone_out(start_venue, number):
    venue = start_venue()
    clients = [venue.logon("C"), venue.logon("F", feed=True)]
    venue.process.send_signal(number)
    for client in clients:
        client.expect("35=5|58=SHUTDOWN*")
        client.send("5")
        assert client.read() is None
    assert venue.process.wait(30) == 0
    assert venue.process.stdout.read() == "", "the ready line is all of standard output"
    assert "stopped" in venue.log().splitlines()[-1]
    assert "Traceback" not in venue.log()


def test_every_flag_has_its_variable_and_the_promised_default():
    flags = {each.opts[0]: each for each in typer.main.get_command(app).commands["serve"].params}
    for name, flag in flags.items():
        assert flag.envvar == "STRIKELINE_" + name[2:].upper().replace("-", "_")
    names = ("--host", "--fix-port", "--feed-port", "--http-port", "--config", "--data")
    assert [flags[name].default for name in names] == ["127.0.0.1", 9878, 9879, 9880, None, None]


def test_variables_set_the_venue_up_and_a_flag_beats_one(start_venue, tmp_path):
    (tmp_path / "venue.toml").write_text(SETTINGS)
    variables = {
        "CONFIG": str(tmp_path / "venue.toml"), "DATA": str(tmp_path / "data"), "CLOCK": "Manual",
        "CLOCK_START": "2027-03-01T09:30-05:00", "NO_SIM": "1", "CLASSES": "abc",
        "LOG_FORMAT": "json", "LOG_LEVEL": "warning", "HTTP_PORT": "1",
    }  # fmt: skip
    venue = start_venue(env={f"STRIKELINE_{name}": value for name, value in variables.items()})
    about = venue.api("GET", "/api/venue")
    assert [about[key] for key in ("comp_id", "durable", "clock", "time", "simulation")] == [
        "OTHER", True, "manual", "2027-03-01T14:30:00.000Z", False,
    ]  # fmt: skip
    assert venue.http_port != 1
    assert [each["root"] for each in venue.api("GET", "/api/classes")] == ["ABC"]
    assert {json.loads(line)["level"] for line in venue.log().splitlines()} == {"warning"}


@pytest.mark.parametrize("name", ["fix", "feed", "http"])
def test_a_port_in_use(name):
    with socket.create_server(("127.0.0.1", 0)) as taken:
        port = taken.getsockname()[1]
        variables = {f"STRIKELINE_{each}_PORT": "0" for each in ("FIX", "FEED", "HTTP")}
        result = run_command(
            "serve", env=variables | {f"STRIKELINE_{name.upper()}_PORT": f"{port}"}
        )
    assert plain_line(result) == (
        f"cannot listen on 127.0.0.1:{port} (--{name}-port): Address already in use"
    )


@pytest.mark.parametrize(
    ("text", "start"),
    [
        ('"a\\nb" = 1', "venue.toml: a\\nb: unknown key"),
        (SETTINGS + '[tls]\ncertificate = "no"\nkey = "no"', "tls: cannot load no and no"),
    ],
    ids=["key", "tls"],
)
def test_a_bad_settings_file(tmp_path, text, start):
    (tmp_path / "venue.toml").write_text(text)
    result = run_command("serve", *FREE_PORTS, "--config", "venue.toml", cwd=tmp_path)
    assert plain_line(result).startswith(start)


@pytest.mark.parametrize(
    ("flag", "value"),
    [
        ("--classes", "NO"), ("--clock-start", "noon"), ("--clock", "fast"),
        ("--fix-port", "70000"), ("--bogus", "1"),
    ],
)  # fmt: skip
def test_a_bad_flag(flag, value):
    assert flag in plain_line(run_command("serve", *FREE_PORTS, flag, value))


@pytest.mark.parametrize("log_format", ["console", "json"])
def test_a_clients_text_cannot_forge_a_log_line(start_venue, log_format):
    venue = start_venue("--no-sim", "--log-format", log_format)
    text = 'x\nFORGED\r\x1b[2J"}'
    client = venue.logon("C")
    client.order(text, "buy", 1, "1.00", text)
    client.drain()
    stranger = venue.connect(text)
    stranger.send("A", "98=0|108=30")
    assert stranger.read() is None
    venue.request("GET", "/api/books/x%0AFORGED%1B")
    venue.request("POST", "/api/orders/C", {text: 1})
    with socket.create_connection(("127.0.0.1", venue.http_port), 20) as connection:
        connection.sendall(b"GET / HTTP/1.1\r\nFORGED\x1b\r\n\r\n")
        assert b" 400 " in connection.recv(100)
    venue.hang_up()
    assert venue.stop() == 0
    lines = venue.log().removesuffix("\n").split("\n")
    assert sum("FORGED" in line for line in lines) >= 4
    assert all(line.isprintable() for line in lines)
    if log_format == "json":
        assert all(json.loads(line).keys() >= {"event", "level", "timestamp"} for line in lines)
    else:
        assert all(line[:4].isdigit() for line in lines)


def test_init_writes_a_file_that_serves_and_never_overwrites_unasked(start_venue, tmp_path):
    path = tmp_path / "strikeline.toml"
    assert "strikeline serve --config strikeline.toml" in run_command("init", cwd=tmp_path).stdout
    client = start_venue("--config", path).logon("CUST1")
    client.order("a", "buy", 1, "1.00", CALL)
    client.expect("150=0")

    path.write_text("mine")
    assert "--force" in plain_line(run_command("init", path))
    assert path.read_text() == "mine"
    assert run_command("init", path, "--force").returncode == 0
    assert "[[class]]" in path.read_text()
    assert plain_line(run_command("init", tmp_path / "no" / "a")).endswith("or directory")


def test_two_processes_share_the_classes_and_no_id(start_venue):
    ids = []
    for root, other in (("XYZ", "ABC"), ("ABC", "XYZ")):
        venue = start_venue("--classes", root, "--no-sim")
        here = venue.api("GET", f"/api/classes/{root}/series")[0]["series"]
        client = venue.logon("C")
        client.order("a", "buy", 1, "1.00", f"{other}300118C00050000")
        client.expect("150=8|58=CLASS_SERVED_ELSEWHERE*")
        status, answer = venue.request("POST", f"/api/classes/{other}/halt")
        assert (status, answer["code"]) == (404, "CLASS_SERVED_ELSEWHERE")
        client.order("b", "buy", 1, "1.00", here)
        client.expect("150=0")
        made = venue.api("POST", "/api/orders/C", series=here, side="sell", quantity=1)["order"]
        ids.append({each.get(tag) for each in client.drain() for tag in (37, 17, 527)} - {None})
        assert made["order_id"] in ids[-1]
        ids[-1].add(made["cl_ord_id"])
    assert ids[0].isdisjoint(ids[1])
