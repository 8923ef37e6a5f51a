"""What a participant holds in one series, at its average cost, and what it has made there."""

from typing import final


@final
class Position:
    """`quantity` is negative when short. `cost` and `realised` are prices times contracts."""

    def __init__(self, owner: bytes, series: int) -> None:
        self.owner = owner
        self.series = series
        self.quantity = 0
        self.cost = 0
        self.realised = 0
        self.is_unsaved = False

    def set_to(self, quantity: int, cost: int | str, realised: int | str) -> None:
        """From a stored row."""
        self.quantity, self.cost, self.realised = quantity, int(cost), int(realised)

    def add_fill(self, buy: bool, quantity: int, price: int) -> None:
        """It closes what it can, and opens with the rest."""
        held = -self.quantity if buy else self.quantity
        closed = min(quantity, held) if held > 0 else 0
        if closed:
            # What rounding leaves stays in the cost, so the sum is exact once the position is flat.
            released = self.cost if closed == held else self.cost * closed // held
            self.realised += released - closed * price if buy else closed * price - released
            self.cost -= released
        self.cost += (quantity - closed) * price
        self.quantity += quantity if buy else -quantity

    def unrealised(self, mark: int) -> int:
        worth = self.quantity * mark
        return worth - self.cost if self.quantity > 0 else worth + self.cost
