"""The limits on a session's subscriptions, which bound what it adds to the cost of a command."""

from typing import Final, final

from strikeline_engine.reasons import Code, Reason
from strikeline_engine.reference.series import Listing, Series
from strikeline_protocol.requests import ClassPart, NamedStrategy, Target, Underlying, series_of

# A session may watch each series four times over, and at least this many in all.
MIN_WATCHED: Final = 10_000
MAX_VIEWS: Final = 16  # of one series, class, underlying or strategy


@final
class Coverage:
    """What one session's subscriptions cover. Parts of a class add up only where they overlap."""

    def __init__(self, listing: Listing) -> None:
        self._listing = listing
        self._watched = 0  # but for whole classes, which can grow
        self._class_views: dict[str, int] = {}
        self._views: dict[Series | str, int] = {}  # an underlying by its root, a strategy by its id
        self._part_views: dict[str, dict[Series, int]] = {}

    def refusal(self, targets: list[Target]) -> Reason | None:
        limit = max(MIN_WATCHED, 4 * len(self._listing.series))
        in_classes = [count * self._size(root) for root, count in self._class_views.items()]
        if self._watched + sum(in_classes) + sum([self._size(each) for each in targets]) > limit:
            text = f"a session's subscriptions may cover {limit} series"
            return Reason(Code.LIMIT_EXCEEDED, text)
        if any(self._views_of(each) >= MAX_VIEWS for each in targets):
            text = f"a session may have {MAX_VIEWS} subscriptions to one series or class"
            return Reason(Code.LIMIT_EXCEEDED, text)
        return None

    def count(self, target: Target, change: int) -> None:
        """`change` is 1 as a subscription starts, and -1 as it ends."""
        if isinstance(target, str):
            self._class_views[target] = self._class_views.get(target, 0) + change
            return
        self._watched += change * self._size(target)
        if isinstance(target, ClassPart):
            views = self._part_views.setdefault(target.root, {})
            for series in target.series:
                views[series] = views.get(series, 0) + change
        else:
            count = self._views.pop(_key_of(target), 0) + change
            if count:
                self._views[_key_of(target)] = count

    def _size(self, target: Target) -> int:
        return len(series_of(self._listing, target)) or 1

    def _views_of(self, target: Target) -> int:
        if not isinstance(target, (str, ClassPart)):
            return self._views.get(_key_of(target), 0)
        root = target if isinstance(target, str) else target.root
        whole, parts = self._class_views.get(root, 0), self._part_views.get(root)
        if parts is None:
            return whole
        return whole + max([parts.get(each, 0) for each in series_of(self._listing, target)])


def _key_of(target: Series | Underlying | NamedStrategy) -> Series | str:
    if isinstance(target, Series):
        return target
    return target.root if isinstance(target, Underlying) else target.strategy_id
