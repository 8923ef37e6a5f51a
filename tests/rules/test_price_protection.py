"""Price protection: a limit too far through the NBBO is refused."""

import pytest

from tests.rules.scenes import preopen


def protected(market, quote):
    market.configure(price_protection=True)
    market.quote("MM1", quote)
    return market


@pytest.mark.parametrize("at_home", [True, False])
@pytest.mark.parametrize(
    ("quote", "side", "passes", "fails"),
    [
        ("- x 0.80 (10)", "buy", "1.60", "1.65"),
        ("- x 1.00 (10)", "buy", "2.00", "2.05"),
        ("- x 1.05 (10)", "buy", "1.55", "1.60"),
        ("- x 4.00 (10)", "buy", "6.00", "6.10"),
        ("1.05 (10) x -", "sell", "0.55", "0.50"),
        ("4.00 (10) x -", "sell", "2.00", "1.95"),
    ],
)
def test_the_furthest_limit_that_passes(market, at_home, quote, side, passes, fails):
    protected(market, quote if at_home else "- x -").away("- x -" if at_home else quote)
    assert market.order("C1", f"{side} 1 at {fails}") == ["C1 rejected: PRICE_PROTECTION"]
    market.check_fix("C1", "150=8|39=8|103=99")
    market.check_feed()
    assert "C2 accepted" in market.order("C2", f"{side} 1 at {passes}")


@pytest.mark.parametrize(
    ("quote", "order"),
    [
        ("1.00 (10) x -", "sell 1 at 0.05"),
        ("1.00 (10) x -", "buy 1 at 9.00"),
        ("- x 4.00 (10)", "sell 1 at 0.05"),
        ("- x 0.80 (10)", "buy 1 at market"),
    ],
)
def test_it_passes_a_low_bid_a_missing_far_side_and_a_market_order(market, quote, order):
    assert "C1 accepted" in protected(market, quote).order("C1", order)


def test_it_is_off_unless_the_class_turns_it_on(market):
    market.quote("MM1", "- x 0.80 (10)")
    assert market.order("C1", "buy 1 at 9.00") == ["C1 accepted", "C1 buys 1 at 0.80 from MM1"]


def test_it_applies_only_in_an_open_series(market):
    preopen(market, "0.70 x 0.80 (10)", away="0.70 x 0.80 (10)", price_protection=True)
    assert market.order("C1", "buy 1 at 9.00") == ["C1 accepted"]
    assert market.phase("open") == ["opening", "C1 buys 1 at 0.80 from MM1 (opening)", "open"]


def test_a_refused_replace_leaves_the_order_and_its_place(market):
    protected(market, "- x 0.80 (10)").order("C1", "buy 5 at 0.70")
    market.order("C2", "buy 5 at 0.70")
    assert market.replace("C1", "buy 5 at 1.65") == ["replace of C1 refused: PRICE_PROTECTION"]
    market.check_fix("C1", "35=9|434=2|39=0|102=99")
    assert market.order("F1", "sell 5 at 0.70")[1:] == ["F1 sells 5 at 0.70 to C1"]


def test_a_refused_replace_leaves_an_exposure_running(market):
    protected(market, "- x -").away("- x 0.80 (10)")
    market.order("C1", "buy 5 at 0.80")
    assert market.replace("C1", "buy 5 at 1.65") == ["replace of C1 refused: PRICE_PROTECTION"]
    assert market.exposures() == ["buy 5 at 0.80 until 15:00:01.000"]


def test_under_a_crossed_abbo_it_measures_against_home(market):
    protected(market, "- x 0.80 (10)")
    market.away_quotes({"CBOE": "- x 0.40 (10)", "ISE": "0.50 (10) x -"})
    assert market.order("C1", "buy 1 at 1.65") == ["C1 rejected: PRICE_PROTECTION"]
    assert market.order("C2", "buy 1 at 1.60") == ["C2 accepted", "C2 buys 1 at 0.80 from MM1"]


def test_it_applies_to_a_sweep_but_not_to_a_quote_or_a_qcc(market):
    protected(market, "- x 0.80 (10)")
    assert market.order("C1", "buy 1 at 1.65 iso") == ["C1 rejected: PRICE_PROTECTION"]
    assert market.quote("MM2", "1.65 (1) x -") == ["MM2 quoted", "MM2 buys 1 at 0.80 from MM1"]
    assert "cross recorded: QCC_OUTSIDE_NBBO" in market.cross(1_000, "1.65")
