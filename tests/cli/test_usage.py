"""The help, its examples, and what a misplaced argument is told."""

import shlex
import signal
import sys

import pytest

from strikeline_cli import app, main, scenario
from strikeline_cli.usage import EXAMPLES

COMMANDS = [
    [*group, each.callback.__name__ if each.name is None else each.name]
    for group, owner in (([], app), (["scenario"], scenario.app))
    for each in owner.registered_commands
]
ORDER = (
    "strikeline order takes SIDE QUANTITY SYMBOL [PRICE], as in: strikeline order buy 5 XYZ 0.50"
)
# What keeps an example short that would otherwise run on.
BRIEFLY = {"quote": "--seconds 0", "watch": "--seconds 0", "load": "--rate 100 --seconds 0.05"}


@pytest.mark.parametrize("command", COMMANDS, ids=" ".join)
def test_help_has_examples_and_no_types_on_flags(cli, command):
    text = cli(*command, "--help", COLUMNS="100").stdout
    assert f"strikeline {' '.join(command)}" in text.partition("Examples:")[2]
    assert "bool" not in text
    assert "{" not in text


def test_every_example_runs(cli, start_venue, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    for example in EXAMPLES["serve"]:
        # On the manual clock, since some examples name a series that will one day expire.
        venue = start_venue(*shlex.split(example)[1:], "--clock", "manual")
        if example != EXAMPLES["serve"][-1]:
            assert venue.stop(signal.SIGINT) == 0
    for name in [each for each in EXAMPLES if each != "serve"]:
        for example in EXAMPLES[name]:
            arguments = shlex.split(f"{example} {BRIEFLY.get(name, '')}")
            result = cli(*arguments, STRIKELINE_URL=venue.url)
            assert result.exit_code == 0, (example, result.stderr)


@pytest.mark.parametrize(
    ("line", "message"),
    [
        ("order buy XYZ 5", f"QUANTITY must be a whole number. {ORDER}"),
        ("order 5 XYZ", f"SIDE: '5' is not one of 'buy', 'sell'. {ORDER}"),
        ("order buy 5", f"SYMBOL is missing. {ORDER}"),
        ("order buy 5 1.20 XYZ", f"1.20 is a price, where SYMBOL should be. {ORDER}"),
        ("order buy 5 XYZ at 1.20", f"there is no place for '1.20'. {ORDER}"),
        ("order buy 2 buy A, sell B 2.50", "a spread's legs go inside one pair of quotes"),
        ("order buy 5 --wiat XYZ", "No such option: --wiat"),
        ("order buy 5 'buy A, sell B' -1.00 --wiat", "there is no place for '--wiat'"),
        ("orders XYZ", "strikeline orders takes only options"),
        ("chain XYZ January", "EXPIRATION must be a date like 2030-01-18, not 'January'"),
        ("cancel", "give either a ClOrdID or --all"),
        ("cancel A --all", "give either a ClOrdID or --all"),
    ],
)
def test_a_misplaced_argument_is_told_what_goes_where(api, capsys, monkeypatch, line, message):
    monkeypatch.setenv("STRIKELINE_URL", api.url)
    monkeypatch.setattr(sys, "argv", ["strikeline", *shlex.split(line)])
    with pytest.raises(SystemExit) as ended:
        main()
    (said,) = capsys.readouterr().err.splitlines()
    assert (ended.value.code, api.orders()) == (2, [])
    assert message in said
