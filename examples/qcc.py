"""A qualified contingent cross trades whole and at once, or not at all (Phlx Rule 1080(o))."""

import strikeline
from strikeline import Refused, StockLeg

SERIES = "XYZ300118C00050000"

with strikeline.launch() as venue:
    venue.trader("MM1").quote(SERIES, "1.00", "1.30", 10)
    firm = venue.trader("FIRM1")

    for quantity, price in ((999, "1.20"), (1000, "1.35"), (1000, "1.20")):
        try:
            cross = firm.qcc(SERIES, quantity, price, stock_leg=StockLeg("XYZ", 50_000, "50.00"))
            print(f"crossed {cross.buy.last_quantity} at {cross.buy.last_price}")
        except Refused as refusal:
            print(refusal)
    print(f"records kept: {len(venue.qcc_records())}")
