"""The listed name that is most like an unknown one, at a cost that the listing's size leaves flat.

A mass quote may hold thousands of unknown names, so nothing here walks a chain or all the roots.
"""

from bisect import bisect_left
from datetime import date
from typing import Final, final

from strikeline_engine.reference.spellings import Contract

# How many contracts on each side of a strike are tried, to find one of the same kind.
_REACH: Final = 8


@final
class NearestRoot:
    """`names` gives the root that each root or underlying symbol stands for."""

    def __init__(self, names: dict[str, str]) -> None:
        self._names = names
        self._sorted = sorted(names)
        # Two names that are one slip apart are the same once each has lost at most a letter.
        self._by_slip: dict[str, str] = {}
        for name in self._sorted:
            for shorter in _less_a_letter(name):
                self._by_slip.setdefault(shorter, name)

    def to(self, name: str) -> str:
        """Empty if no root is at all like it."""
        for form in [name, *_less_a_letter(name)]:
            found = form if form in self._names else self._by_slip.get(form)
            if found:
                return self._names[found]
        at = bisect_left(self._sorted, name)
        for size in (3, 2, 1):
            for neighbour in self._sorted[max(at - 1, 0) : at + 1]:
                if neighbour[:size] == name[:size]:
                    return self._names[neighbour]
        return ""


def nearest_contract(contracts: list[Contract], wanted: Contract) -> int:
    """A place in the sorted `contracts`: the nearest date, then the same kind, then the strike."""
    expiration, strike, call = wanted
    at = bisect_left(contracts, (expiration, 0, False))
    days: list[date] = [each[0] for each in contracts[max(at - 1, 0) : at + 1]]
    day = days[0] if expiration - days[0] < days[-1] - expiration else days[-1]
    at = bisect_left(contracts, (day, strike, call))
    ranked = [
        (contracts[place][2] != call, abs(contracts[place][1] - strike), place)
        for place in range(max(at - _REACH, 0), min(at + _REACH, len(contracts)))
        if contracts[place][0] == day
    ]
    return min(ranked)[2]


def _less_a_letter(name: str) -> list[str]:
    return [name[:at] + name[at + 1 :] for at in range(len(name))] if len(name) > 1 else []
