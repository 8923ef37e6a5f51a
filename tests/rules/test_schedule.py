from tests.rules.market import GTC, SETTINGS, Market

MINUTE_MS = 60_000
HOUR_MS = 60 * MINUTE_MS
# 09:00 in New York on the day before the series expire.
THURSDAY = "[venue]\nclock_start = 2030-01-17T14:00:00Z\n[schedule]\n"


def test_two_trading_days_to_an_expiration(start_venue):
    market = Market(start_venue("--clock", "manual", settings=SETTINGS + THURSDAY))
    market.mm1.quote("1.00 x 1.20 (10)")
    market.set_away("0.95 x 1.25 (10)")
    market.cust1.buy(5, "1.20")
    market.cust1.buy(3, "0.95")
    market.cust2.buy(2, "0.90", GTC)
    assert market.status() == "preopen"

    market.advance(30 * MINUTE_MS - 1)
    assert market.cust1.outcomes() == []
    market.advance(1)
    assert market.cust1.outcomes() == ["5@1.20"]

    market.advance(6 * HOUR_MS + 30 * MINUTE_MS)
    assert (market.status(), market.cust1.outcomes()) == ("closed", ["expired 3"])

    market.advance(15 * HOUR_MS + 30 * MINUTE_MS)
    assert (market.status(), market.book(), market.best("abbo")) == (
        "preopen", "2@0.90 x -", "- x -",
    )  # fmt: skip

    market.advance(8 * HOUR_MS + 30 * MINUTE_MS)
    market.cust2.hears("150=0", "150=C|58=SERIES_EXPIRED: *")
    market.tell("open")
    market.cust2.buy(1, "1.00")
    assert market.cust2.outcomes() == ["rejected SERIES_EXPIRED"]
