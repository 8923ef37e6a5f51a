"""What a failed test did and was sent: FIX messages by field name, among its HTTP actions."""

from functools import cache

from strikeline import models
from strikeline._blocking import Venue

_LINES_SHOWN = 40
# The client's own checks that the line is alive would crowd out what the test did.
_PROBES = ("|112=probe-", "|112=sync-")
_ENVELOPE = ("BeginString", "BodyLength", "SenderCompID", "TargetCompID", "SendingTime", "CheckSum")


def story(venue: Venue, before_test: models.Action | None) -> str:
    """Since that action. A full reset in the test has forgotten it, with all that came before."""
    actions, names = venue.actions(), cache(venue.fix_fields)
    start = before_test if before_test in actions else None
    after = start.id if start else 0
    lines = [
        (
            each.id,
            f"test: {each.request}" + (f" was refused: {each.refusal}" if each.refusal else ""),
        )
        for each in actions
        if each.id > after
    ]
    lines += [
        (
            each.id,
            f"{each.session} {'->' if each.direction == 'in' else '<-'} "
            + _named(each, names(each.dialect)),
        )
        for each in venue.messages(after=after, limit=4 * _LINES_SHOWN)
        if not any(probe in each.message for probe in _PROBES)
    ]
    shown = [text for _, text in sorted(lines)][-_LINES_SHOWN:]
    if running := len(venue.exposures()):
        shown.append(f"exposures running: {running}; on a manual clock, advance() ends them")
    shown += [
        f"{each.comp_id} has {each.faults.held} requests held; release() applies them"
        for each in venue.sessions()
        if each.faults.held
    ]
    shown += [
        f"refused logon: {each.reason}"
        for each in venue.refused_logons()[-5:]
        if start is None or each.time >= start.time
    ]
    # Participants choose their own ids, which must not act on a terminal.
    return "\n".join(line if line.isprintable() else ascii(line) for line in shown)


def _named(message: models.FixMessage, names: dict[str, models.FixField]) -> str:
    parts: list[str] = []
    for tag, value in message.fields:
        field = names.get(tag)
        if field is None:
            parts.append(f"{tag}={value}")
        elif field.name not in _ENVELOPE:
            meaning = field.values.get(value)
            parts.append(f"{field.name}({tag})={value}" + (f" [{meaning}]" if meaning else ""))
    return " | ".join(parts)
