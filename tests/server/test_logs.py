import subprocess
import sys


def logged(code):
    start = "from strikeline_server import logs\nlogs.configure('info', False)\n"
    command = [sys.executable, "-c", start + code]
    return subprocess.run(command, capture_output=True, text=True, check=True).stderr.splitlines()


def test_an_exceptions_text_cannot_pass_for_a_log_line():
    first, *rest = logged("logs.log.error('failed', exc_info=ValueError('a\\nFORGED\\x1b[2J'))")
    assert "failed" in first
    assert "FORGED" in rest[-1]
    assert all(line.startswith("    ") and line.isprintable() for line in rest)


def test_a_flood_of_refusals_is_counted_and_not_logged():
    lines = logged(
        "logs.time.monotonic = lambda: 1\n"
        "for _ in range(250): logs.refusals.log('refused')\n"
        "logs.time.monotonic = lambda: 2\n"
        "logs.refusals.catch_up()"
    )
    assert len(lines) == 201
    assert lines[-1].endswith("count=50")
