"""Plays a scenario against a venue, up to the first step that fails."""

import time

from strikeline import Refused, Venue
from strikeline_cli.output import say
from strikeline_cli.scenario.actions import Action, Reset
from strikeline_cli.scenario.checks import Check, Progress
from strikeline_cli.scenario.files import Scenario

_POLL_S = 0.02


def play(scenario: Scenario, venue: Venue, quiet: bool) -> bool:
    say(f"{scenario.name}: {scenario.title}" if scenario.title else scenario.name)
    progress = Progress(next((trade.match_id for trade in venue.trades(limit=1)), None))
    if any(step.wait_s for step in scenario.steps):
        fix, feed = (":".join(map(str, venue.address(port))) for port in ("fix", "feed"))
        say(f"  connect to fix={fix} feed={feed} http={venue.url}")
    for number, step in enumerate(scenario.steps, 1):
        if step.what is None or step.wait_s:
            say(f"  {'...' if step.what else '':<4} {number:>2}  {step.text}")
        if step.what is None:
            continue
        if isinstance(step.what, Action):
            differences = _act(step.what, venue)
            if isinstance(step.what, Reset):
                progress.last_match_id = None
        else:
            differences = _check(step.what, venue, progress, step.wait_s)
        if differences or not quiet:
            say(f"  {'FAIL' if differences else 'ok':<4} {number:>2}  {step.text}")
        for line in differences:
            say(f"           {line}")
        if differences:
            return False
    return True


def _act(action: Action, venue: Venue) -> list[str]:
    wanted = f"refused with {action.refused}" if action.refused else "accepted"
    try:
        action.do(venue)
    except Refused as refusal:
        return [] if refusal.code == action.refused else [f"expected it {wanted}, got {refusal}"]
    except ValueError as error:
        return [str(error)]
    return [f"expected it {wanted}, but it was accepted"] if action.refused else []


def _check(check: Check, venue: Venue, progress: Progress, wait_s: float) -> list[str]:
    deadline = time.monotonic() + wait_s
    try:
        while (differences := check.differences(venue, progress)) and time.monotonic() < deadline:
            time.sleep(_POLL_S)
    except (Refused, ValueError) as error:
        return [str(error)]
    return (
        [f"still so after {wait_s:g} s:", *differences] if differences and wait_s else differences
    )
