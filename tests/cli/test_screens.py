"""`chain`, `book`, `orders`, `positions` and `cancel`, and spreads in `order`."""

import csv
import json

import pytest

CALL, PUT, HIGHER = "XYZ300118C00050000", "XYZ300118P00050000", "XYZ300118C00055000"
DEBIT = "buy XYZ300118C50, sell XYZ300118C55"
CREDIT = "sell xyz300118c50, buy xyz300118c55"


def words(result):
    assert result.exit_code == 0, result.stderr
    return [" ".join(line.split()) for line in result.stdout.splitlines()]


def test_the_chain_has_calls_and_puts_either_side_of_the_strike(cli, api):
    api.set_underlying("XYZ", "49.99", "50.01")
    api.quote("MM1", CALL, "11.80", "11.90", 10)
    api.set_away("CBOE", PUT, "11.00", "11.20", 5)
    api.order("CUST1", CALL, "buy", 3)
    result = cli("chain", "xyz", "2030-01-18")
    assert words(result) == [
        "XYZ 2030-01-18, in 1474 days, open; underlying 49.99 x 50.01",
        "CALLS PUTS",
        "volume iv delta bid ask strike bid ask delta iv volume",
        "0 - - - - 40.00 - - - - 0",
        "0 - - - - 45.00 - - - - 0",
        "3 30.0 0.62 11.80 11.90 50.00 11.00 11.20 -0.39 28.1 0",
        "0 - - - - 55.00 - - - - 0",
        "0 - - - - 60.00 - - - - 0",
        f"A series is named like {CALL}.",
        "Other expirations: 2026-01-16 2026-02-20 2026-03-20",
    ]
    assert max(map(len, result.stdout.splitlines())) <= 80
    rows = csv.DictReader(cli("chain", "XYZ", "2030-01-18", "--format", "csv").stdout.splitlines())
    assert {row["series"]: row["bid"] for row in rows if row["bid"]} == {
        CALL: "11.80",
        PUT: "11.00",
    }


def test_the_chain_shows_the_first_expiration_and_says_when_it_is_halted(cli, api):
    api.halt_class("XYZ")
    assert words(cli("chain", "XYZ"))[0] == "XYZ 2026-01-16, in 11 days, halted; underlying - x -"


def test_a_book_has_its_levels_the_away_quotes_and_the_nbbo(cli, api):
    assert words(cli("book", CALL))[1:] == ["Nothing rests here.", "NBBO - x -"]
    api.quote("MM1", CALL, "1.00", "1.20", 10)
    api.order("CUST1", CALL, "buy", 3, "0.95")
    api.order("CUST1", CALL, "buy", 4)
    api.set_away("CBOE", CALL, "1.05", "1.20", 5)
    assert words(cli("book", "xyz300118c50")) == [
        f"{CALL} is open; last 1.20, volume 4",
        "bid_size bid ask ask_size",
        "10 1.00 1.20 6",
        "3 0.95 - -",
        "CBOE 1.05 (5) x 1.20 (5)",
        "NBBO 1.05 (5) x 1.20 (11)",
    ]


def test_a_spreads_book_has_the_signs_of_the_legs_as_given(cli, api):
    api.quote("MM1", CALL, "2.00", "2.10", 10)
    api.quote("MM1", HIGHER, "1.00", "2.00", 7)
    cli("order", "buy", 5, DEBIT, "1.02")
    assert words(cli("book", DEBIT))[2:] == ["5 1.02 - -", "derived 0.00 (7) x 1.10 (7)"]
    assert words(cli("book", CREDIT))[2:] == ["- - -1.02 5", "derived -1.10 (7) x 0.00 (7)"]


def test_a_spread_for_a_credit_is_sent_listed_and_cancelled(cli, api):
    legs = f"sell {CALL}, buy 2 {HIGHER}"
    sent = words(cli("order", "buy", 5, legs.lower(), "-1.05", "--id", "S"))
    assert sent[0].endswith("at -1.05, receiving at least 1.05 a unit")
    assert words(cli("orders"))[1].endswith(f"CUST1 S {legs} buy 5 -1.05 0 - new")
    assert words(cli("cancel", "S")) == [
        f"cancelled buy 5 '{legs}' at -1.05, receiving at least 1.05 a unit; 0 traded"
    ]


def test_orders_are_listed_oldest_first_and_filtered(cli, api):
    api.order("FIRM1", CALL, "sell", 2, "1.20", cl_ord_id="A")
    api.advance(1500)
    api.order("CUST1", CALL, "buy", 5, "1.25", cl_ord_id="B")
    api.order("CUST1", PUT, "buy", 1, stop_price="2.00", cl_ord_id="C")
    assert words(cli("orders")) == [
        "time participant cl_ord_id series side quantity price filled average_price status",
        f"2026-01-05T15:00:00.000Z FIRM1 A {CALL} sell 2 1.20 2 1.20 filled",
        f"2026-01-05T15:00:01.500Z CUST1 B {CALL} buy 5 1.25 2 1.20 partially-filled",
        f"2026-01-05T15:00:01.500Z CUST1 C {PUT} buy 1 - 0 - waiting",
    ]

    def ids(*options):
        rows = json.loads(cli("orders", "--format", "json", *options).stdout)
        return "".join(row["cl_ord_id"] for row in rows)

    assert (ids("--open"), ids("--limit", 1)) == ("BC", "C")
    assert (ids("--participant", "FIRM1"), ids("--symbol", CALL.lower())) == ("A", "AB")


def test_positions_have_their_profit(cli, api):
    api.quote("MM1", CALL, "1.00", "1.20", 10)
    api.order("CUST1", CALL, "buy", 5)
    api.order("CUST1", CALL, "sell", 2)
    assert words(cli("positions")) == [
        "participant series quantity average_price mark realised unrealised",
        f"CUST1 {CALL} 3 1.20 1.10 -40.00 -30.00",
        f"MM1 {CALL} -3 1.20 1.10 40.00 30.00",
    ]
    assert len(words(cli("positions", "--participant", "MM1"))) == 2
    assert cli("positions", "--symbol", "abc").stderr == "No records match.\n"


def test_the_simulation_is_left_out_unless_it_is_named(cli, start_venue):
    demo = start_venue("--clock", "manual", "--classes", "XYZ")
    demo.api("POST", "/api/orders/C", series=CALL, side="buy", quantity=1, price="20.00", iso=True)
    demo.advance(3000)

    def owners(*command):
        return {
            line["participant"]
            for line in json.loads(cli(*command, "--format", "json", "--url", demo.url).stdout)
        }

    assert owners("orders", "--limit", 1) == owners("positions") == {"C"}
    for command in ("orders", "positions"):
        assert owners(command, "--participant", "SIM-CUSTOMER") == {"SIM-CUSTOMER"}


def test_cancel_reaches_an_order_whose_owner_is_logged_on(cli, api):
    with api.trader("FIRM1") as firm:
        firm.buy(CALL, 5, "1.00", cl_ord_id="A")
        api.order("CUST1", CALL, "sell", 2)
        firm.next_fill()
        assert cli("cancel", "A").stderr.endswith("name that with --as\n")
        assert words(cli("cancel", "A", "--as", "FIRM1")) == [
            f"cancelled buy 3 {CALL} at 1.00; 2 traded"
        ]
        assert [each.execution for each in firm.drain()] == ["cancelled"]
    assert cli("cancel", "A", "--as", "FIRM1").stderr.startswith("strikeline: TOO_LATE")


def test_cancel_all_leaves_the_orders_of_others(cli, api):
    for owner in ("CUST1", "CUST1", "FIRM1"):
        api.order(owner, CALL, "buy", 1, "1.00")
    assert words(cli("cancel", "--all")) == ["cancelled 2 orders of CUST1"]
    assert [each.participant for each in api.orders(open_only=True)] == ["FIRM1"]


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (["chain", "XYZ", "2030-01-19"], "the nearest is 2030-01-18"),
        (["chain", "NOPE"], "UNKNOWN_CLASS"),
        (["book", "XYZ300118C51"], "UNKNOWN_SERIES"),
        (["book", "buy XYZ300118C50, XYZ300118C55"], "leg 2 must be like"),
        (["orders", "--symbol", "NOPE"], "UNKNOWN_CLASS"),
    ],
)
def test_a_refusal_is_one_plain_line(cli, arguments, message):
    result = cli(*arguments)
    (line,) = result.stderr.splitlines()
    assert (result.exit_code, result.stdout, message in line) == (1, "", True)


def test_cancel_takes_the_clordid_from_before_a_replace(cli, api):
    api.order("CUST1", CALL, "buy", 5, "1.00", cl_ord_id="A")
    assert api.replace("CUST1", "A", quantity=4, price="1.05").order.cl_ord_id != "A"
    assert words(cli("cancel", "A")) == [f"cancelled buy 4 {CALL} at 1.05; 0 traded"]
