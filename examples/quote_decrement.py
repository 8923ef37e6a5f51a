"""Each execution takes its size off a quote at once (Phlx Rule 1082)."""

import strikeline

SERIES = "XYZ300118C00050000"

with strikeline.launch() as venue:
    maker, customer = venue.trader("MM1"), venue.trader("CUST1")
    feed = venue.feed("WATCHER", SERIES)
    maker.quote(SERIES, "1.00", "1.20", 100)

    for quantity in (99, 100):
        customer.sell(SERIES, quantity, "1.00", time_in_force="ioc")
        bid_size = sum(level.size for level in feed.book(SERIES).bids)
        print(f"a sell of {quantity} trades {maker.next_fill().last_quantity}, leaving {bid_size}")
