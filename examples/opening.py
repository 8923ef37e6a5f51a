"""An opening imbalance is published with its Opening Quote Range (Phlx Rule 1017(l))."""

import strikeline
from strikeline import Report, SeriesStatus

SERIES = "XYZ300118C00050000"

with strikeline.launch() as venue:
    venue.preopen_class("XYZ")
    feed, customer = venue.feed("WATCHER", SERIES), venue.trader("CUST1")
    venue.quote("MM1", SERIES, "1.00", "1.20", 10)
    venue.quote("MM2", SERIES, "0.95", "1.15", 10)
    customer.buy(SERIES, 50)

    venue.open_class("XYZ")
    imbalance = feed.next(SeriesStatus, lambda event: event.status == "imbalance").imbalance
    assert imbalance is not None
    print(f"{imbalance.side} imbalance, OQR {imbalance.low} to {imbalance.high}")

    venue.advance(3000)  # three rounds with no new interest
    last = customer.next(Report, lambda report: report.execution == "cancelled")
    print(f"{last.filled} traded at {last.average_price}, and the rest is cancelled")
