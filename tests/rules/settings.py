"""The venue that the rules' examples run on, and how an example changes it."""

import json
from copy import deepcopy

CALL, CALL2, CALL3, CALL4 = (f"ABC300118C000{strike}000" for strike in (50, 55, 60, 65))
PUT, PUT2 = "ABC300118P00050000", "ABC300118P00055000"
JUNE_CALL, OTHER_CLASS = "ABC300621C00050000", "XYZ300118C00050000"

FIRST_DAY = "2026-01-05"
MINUTE_MS = 60_000
HOUR_MS = 60 * MINUTE_MS

_MAKER = {"role": "market-maker"}
_PARTICIPANTS = {
    **{f"C{number}": {} for number in range(1, 5)},
    **{f"F{number}": {"capacity": "firm"} for number in range(1, 5)},
    **{f"MM{number}": _MAKER for number in range(1, 5)},
    "XYZONLY": _MAKER | {"classes": ["XYZ"]},
    "FLOOR": {"on_floor": True},
    "CAREFUL": {"cancel_on_disconnect": True},
    "GUARDED": {"capacity": "firm", "self_trade": "cancel-resting"},
    "STRICT": {"strict": True},
    "FEED": {"role": "market-data"},
    # The FIX driver's own sessions.
    "AWAY": {"role": "away-market"},
    "COPY": {"role": "drop-copy"},
    "TAPE": {"role": "market-data"},
}
_CLASSES = {
    "ABC": {"expirations": ["2030-01-18", "2030-06-21"], "strikes": [50, 55, 60, 65]},
    "XYZ": {"expirations": ["2030-01-18"], "strikes": [50]},
}


class Settings:
    """An open venue with no schedule, whose clock starts at 2026-01-05 15:00 UTC."""

    def __init__(self):
        self._classes, self._participants = deepcopy(_CLASSES), deepcopy(_PARTICIPANTS)
        self._tables = {}
        self.served = None  # the roots that this process serves, if not all
        self.durable = False

    def change(
        self,
        *,
        venue=None,
        schedule=None,
        participants=None,
        classes=None,
        served=None,
        durable=None,
        **abc,
    ):
        """Takes the settings file's own keys. Those not named above belong to the class ABC."""
        self._classes["ABC"] |= abc
        self._classes |= classes or {}
        for comp_id, keys in (participants or {}).items():
            self._participants[comp_id] = self._participants.get(comp_id, {}) | keys
        for name, keys in (("venue", venue), ("schedule", schedule)):
            if keys is not None:
                self._tables[name] = self._tables.get(name, {}) | keys
        self.served, self.durable = served or self.served, durable or self.durable

    def roots(self):
        return self.served or list(self._classes)

    def toml(self):
        tables = self._tables | {
            "class": [{"root": root} | keys for root, keys in self._classes.items()],
            "participant": [{"comp_id": name} | keys for name, keys in self._participants.items()],
        }
        return "".join(f"{name} = {_inline(value)}\n" for name, value in tables.items())


def _inline(value):
    if isinstance(value, dict):
        return "{" + ", ".join(f"{key} = {_inline(each)}" for key, each in value.items()) + "}"
    if isinstance(value, list):
        return "[" + ", ".join(map(_inline, value)) + "]"
    return json.dumps(value)
