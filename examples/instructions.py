"""Orders that hide their size, wait for a price, insist on a minimum, only post, or expire."""

from datetime import timedelta

import strikeline
from strikeline import Report

SERIES = "XYZ300118C00050000"

with strikeline.launch() as venue:
    firm, customer = venue.trader("FIRM1"), venue.trader("CUST1")

    def next_report(execution: str) -> Report:
        return customer.next(Report, lambda report: report.execution == execution)

    firm.sell(SERIES, 100, "1.20", display_quantity=10)
    print(f"a reserve order for 100 shows {venue.book(SERIES).asks[0].size}")

    customer.buy(SERIES, 30, stop_price="1.10")
    firm.buy(SERIES, 1, "1.10")
    print(f"a stop is elected: {next_report('elected').message}")
    filled = customer.next(Report, lambda report: report.status == "filled")
    print(f"it buys {filled.filled} at {filled.average_price}")

    customer.buy(SERIES, 100, "1.20", time_in_force="ioc", min_quantity=80)
    print(f"an IOC is cancelled: {next_report('cancelled').message}")

    customer.buy(SERIES, 5, "1.20", post_only=True)
    print(f"a post-only order is cancelled: {next_report('cancelled').message}")

    soon = venue.now() + timedelta(seconds=5)
    customer.buy(SERIES, 5, "1.00", time_in_force="gtd", expire_time=soon)
    venue.advance(5000)
    print(f"five seconds later: {next_report('expired').code}")
