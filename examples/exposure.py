"""A customer order is exposed to makers for a second before it is routed (ISE Rule 803)."""

import strikeline
from strikeline import Exposure

SERIES = "XYZ300118C00050000"

with strikeline.launch() as venue:
    maker, customer = venue.trader("MM1"), venue.trader("CUST1")
    maker.quote(SERIES, "1.00", "1.30", 100)
    venue.set_away("AWAY", SERIES, "1.00", "1.20", 100)

    customer.buy(SERIES, 50, "1.30")
    exposure = maker.next(Exposure)
    print(f"exposed: {exposure.side} {exposure.quantity} at {exposure.price}")
    maker.respond(exposure, 10, "1.15")

    venue.advance(1000)
    for _ in range(2):
        fill = customer.next_fill()
        print(f"filled: {fill.last_quantity} at {fill.last_price} on {fill.venue or 'this venue'}")
