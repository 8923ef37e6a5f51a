"""A vertical spread rests, and trades with its legs once they reach its price."""

import strikeline
from strikeline import spreads

with strikeline.launch() as venue:
    maker, customer = venue.trader("MM1"), venue.trader("CUST1")
    vertical = spreads.vertical("XYZ", "2030-01-18", buy=50, sell=55)
    bought, sold = (leg.series for leg in vertical)
    maker.quote(bought, "2.00", "2.10", 10)
    maker.quote(sold, "1.00", "1.05", 10)
    derived = venue.strategy(vertical).derived
    print(f"The legs make the spread {derived.bid} x {derived.ask}.")

    order = customer.buy(vertical, 5, "1.05")
    maker.quote(sold, "1.05", "1.10", 10)
    print(venue.explain("CUST1", order.cl_ord_id))
