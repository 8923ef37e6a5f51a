from decimal import Decimal

SERIES = "XYZ300118C00050000"


def test_exposed_order_is_routed(venue):
    venue.set_away("AWAY", SERIES, "1.00", "1.20", 100)
    customer = venue.trader("CUST1")
    order = customer.buy(SERIES, 50, "1.30")
    assert venue.exposures()[0].cl_ord_id == order.cl_ord_id
    venue.advance(1000)
    fill = customer.next_fill()
    assert (fill.last_quantity, fill.last_price, fill.venue) == (50, Decimal("1.20"), "AWAY")
