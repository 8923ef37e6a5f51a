"""No order trades through a better away price, except an intermarket sweep."""

import strikeline
from strikeline import Report

SERIES = "XYZ300118C00050000"

with strikeline.launch() as venue:
    venue.trader("MM1").quote(SERIES, "1.00", "1.30", 100)
    venue.trader("AWAY").set_away("CBOE", SERIES, "1.00", "1.20", 100)
    print(f"national best offer: {venue.book(SERIES).nbbo.ask}")

    firm = venue.trader("FIRM1")
    firm.buy(SERIES, 10, "1.30", capacity="firm")
    cancel = firm.next(Report)
    print(f"a firm's order is {cancel.status}: {cancel.code}")

    firm.buy(SERIES, 10, "1.30", capacity="firm", iso=True)
    print(f"a sweep trades at {firm.next_fill().last_price}")
