"""What the venue's operator did, in plain words."""

from typing import assert_never

from strikeline_engine.events import Report, SeriesListed, TradeAmended
from strikeline_engine.prices import format_price
from strikeline_engine.reasons import readable

BUSTS = "Busts and corrections"
OPERATOR = "The operator"


def tell(event: TradeAmended | SeriesListed, prefix: str) -> tuple[str, str, str]:
    if isinstance(event, SeriesListed):
        count = len(event.series)
        what = (
            f"{event.series[0].symbol} was"
            if count == 1
            else f"{count} series of {event.root} were"
        )
        return "listed", OPERATOR, f"{what} listed."
    if isinstance(event, TradeAmended):
        trade = (
            f"Trade {prefix}{event.match_id}, in which {event.buyer} bought {event.old_quantity} "
            f"{event.series.symbol} at {format_price(event.old_price)} from {event.seller},"
        )
        if not event.quantity:
            return "bust", BUSTS, f"{trade} was busted."
        now = f"{event.quantity} at {format_price(event.price)}"
        return "correction", BUSTS, f"{trade} was corrected to {now}."
    assert_never(event)


def restated(report: Report) -> tuple[str, str, str]:
    assert report.reason is not None
    text = (
        f"{report.reason.text()}. So {readable(report.cl_ord_id)} has {report.filled} of "
        f"{report.quantity} filled, and {report.leaves} left; nothing is reopened."
    )
    return report.execution.value, BUSTS, text
