"""Calls do not offset puts, and a trip removes the class's quotes (Phlx Rule 1093)."""

import strikeline
from strikeline import Quote, Risk, RiskTrip

CALL, PUT = "XYZ300118C00050000", "XYZ300118P00050000"

with strikeline.launch() as venue:
    maker, customer = venue.trader("MM1"), venue.trader("CUST1")
    maker.mass_quote(
        [Quote(CALL, "1.00", "1.20", 100), Quote(PUT, "2.00", "2.20", 100)],
        risk=Risk(percentage=100, window_ms=15_000),
    )

    customer.sell(CALL, 60, "1.00")
    print(f"after the call: {venue.risk()[0].count}%")
    customer.sell(PUT, 60, "2.00")
    print(f"after the put: {maker.next(RiskTrip).message}")
    print(f"quotes left: {venue.risk()[0].quotes}")
