"""Whether a program written against one listing still works with another.

A listing maps the name of each public thing to facts about it. A name is a path, such as
`client > strikeline.Venue > order > quantity`. A fact must stay equal unless `_STILL_HOLDS` says
how it may change.
"""

import json

SEPARATOR = " > "


def _kept(old, new):
    return set(old) <= set(new or ())


_STILL_HOLDS = {
    "required": lambda old, new: True,  # what a caller had to give may become optional
    "values": _kept,
    "accepts": _kept,
    "passed": _kept,
    "is_a": _kept,
    "labels": _kept,
    "gives": lambda old, new: bool(new) and set(new) <= set(old),
    "min": lambda old, new: new is None or new <= old,
    "max": lambda old, new: new is None or new >= old,
}
# Each of these, where the release did not have it, refuses something that used to pass.
_RESTRICTIONS = ("required", "min", "max")


def path(*parts):
    return SEPARATOR.join(parts)


def incompatibilities(released, current):
    """One line for each thing that is gone, or has changed in a way that could break a caller."""
    found = []
    for name, facts in released.items():
        if name in current:
            found += [f"{name}: {change}" for change in _changes(facts, current[name])]
        elif _parent(name) in current or _parent(name) not in released:
            found.append(f"{name}: is gone")
    for name, facts in current.items():
        if facts.get("required") and name not in released and _parent(name) in released:
            found.append(f"{name}: is new and required")
    return found


def _changes(old, new):
    for fact, value in old.items():
        if fact in _STILL_HOLDS:
            holds = _STILL_HOLDS[fact](value, new.get(fact))
        else:
            holds = fact in new and new[fact] == value
        if not holds:
            now = json.dumps(new[fact]) if fact in new else "absent"
            yield f"{fact} was {json.dumps(value)}, and is now {now}"
    for fact in _RESTRICTIONS:
        if fact in new and fact not in old:
            yield f"{fact} was absent, and is now {json.dumps(new[fact])}"


def _parent(name):
    return name.rpartition(SEPARATOR)[0]


def write(listing):
    """A line for each name, so that two releases can be compared with diff."""
    return "".join(f"{name}\t{json.dumps(facts)}\n" for name, facts in listing.items())


def read(text):
    lines = (line.split("\t") for line in text.splitlines())
    return {name: json.loads(facts) for name, facts in lines}
