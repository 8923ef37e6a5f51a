"""Positions, live quotes, and what `explain` says of a quote and of a series that waits."""

from tests.operator.market import CALL, PUT, order, position, quote, trade


def last_step(venue, owner, name):
    return venue.api("GET", f"/api/orders/{owner}/{name}")["steps"][-1]["text"]


def test_a_position_opens_at_average_cost_closes_and_turns(venue):
    trade(venue, "ME", "YOU", 2, "1.00")
    trade(venue, "ME", "YOU", 1, "1.30")
    assert position(venue, "ME") == (3, "1.10", "0.00", "60.00")
    trade(venue, "YOU", "ME", 5, "2.00")
    assert position(venue, "ME") == (-2, "2.00", "270.00", "0.00")
    quote(venue, "MM", "1.00", "1.20")
    assert position(venue, "ME") == (-2, "2.00", "270.00", "180.00")
    assert position(venue, "YOU") == (2, "2.00", "-270.00", "-180.00")
    order(venue, "ME", "buy", 2, "1.20")
    assert position(venue, "ME") == (0, None, "430.00", "0.00")


def test_positions_are_listed_by_participant_and_series(venue):
    trade(venue, "B", "A", 1, "1.00", PUT)
    trade(venue, "A", "B", 2, "1.00", CALL)

    def listed(query):
        rows = venue.api("GET", f"/api/positions?{query}")
        return {(row["participant"], row["series"], row["quantity"]) for row in rows}

    assert listed("") == {("A", CALL, 2), ("A", PUT, -1), ("B", CALL, -2), ("B", PUT, 1)}
    assert listed(f"participant=A&symbol={PUT}") == {("A", PUT, -1)}
    assert listed("participant=NOBODY") == set()


def test_live_quotes_show_what_is_left(venue):
    quote(venue, "MM", quote_id="Q1", account="DESK")
    order(venue, "C", "buy", 10, "1.20")
    assert venue.api("GET", "/api/quotes/MM") == [
        {"quote_id": "Q1", "series": CALL, "bid": "1.00", "bid_size": 10, "ask": None,
         "ask_size": 0, "valid_until": None, "account": "DESK"}
    ]  # fmt: skip
    assert venue.api("GET", f"/api/quotes/MM?symbol={PUT}") == []


def test_a_quote_that_got_nothing_is_told_why(venue):
    quote(venue, "BIG", size=100)
    quote(venue, "MM", size=1, quote_id="Q")
    assert "nobody has bought here since it was quoted" in last_step(venue, "MM", "Q")
    order(venue, "C", "buy", 3, "1.20")
    assert "3 x 1/101, rounds down to 0" in last_step(venue, "MM", "Q")
    order(venue, "C2", "sell", 5, "1.20", capacity="customer")
    order(venue, "C", "buy", 5, "1.20")
    assert "customers at its price go first" in last_step(venue, "MM", "Q")
    trade(venue, "C", "C2", 1, "1.15")
    assert "filled at a better price, 1.15" in last_step(venue, "MM", "Q")
    venue.api("PUT", f"/api/away/BOX/{CALL}", ask="1.10", ask_size=5)
    order(venue, "C", "buy", 1, "1.20")
    venue.advance(1000)
    assert "routed to BOX, at a better price, 1.10" in last_step(venue, "MM", "Q")


def test_a_quote_that_the_opening_passed_by_is_told_its_price(venue):
    venue.api("POST", "/api/classes/XYZ/preopen")
    quote(venue, "MM", quote_id="Q")
    order(venue, "A", "buy", 1, "1.10")
    order(venue, "B", "sell", 1, "1.10")
    venue.api("POST", "/api/classes/XYZ/open")
    assert "since the opening, which traded at 1.10" in last_step(venue, "MM", "Q")


def test_a_quote_is_explained_after_two_spreads_have_traded_in_its_series(venue):
    quote(venue, "MM", quote_id="Q")
    quote(venue, "MM", series=PUT, quote_id="Q")
    legs = [{"series": series, "side": "buy", "ratio": 1} for series in (CALL, PUT)]
    for owner, side in (("A", "buy"), ("B", "sell")):
        venue.api("POST", f"/api/orders/{owner}", legs=legs, side=side, quantity=1, price="2.20")
    assert len(venue.api("GET", "/api/trades")) == 2
    assert "It has got nothing" in last_step(venue, "MM", "Q")


def test_a_series_that_has_not_opened_says_what_it_waits_for(venue):
    venue.api("POST", "/api/classes/XYZ/close")
    venue.api("POST", "/api/classes/XYZ/preopen")
    order(venue, "C", "buy", 1, "0.50", cl_ord_id="A")
    assert "waiting for the operator to tell XYZ to open" in last_step(venue, "C", "A")
    venue.api("POST", "/api/classes/XYZ/open")
    assert "quote of valid width: nobody quotes it" in last_step(venue, "C", "A")
    quote(venue, "MM", "1.00", "2.00", quote_id="Q")
    assert "MM's is 1.00 wide, and 0.25 is allowed" in last_step(venue, "C", "A")
    assert "It takes no part in the opening" in last_step(venue, "MM", "Q")
    venue.api("PUT", f"/api/away/BOX/{CALL}", bid="1.30", bid_size=1)
    venue.api("PUT", f"/api/away/CBOE/{CALL}", ask="1.20", ask_size=1)
    quote(venue, "MM")
    assert "away market to uncross, which is 1.30 x 1.20" in last_step(venue, "C", "A")
