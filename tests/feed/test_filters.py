"""Parts of a class, in each of the three requests that can name one."""

import pytest

from strikeline_engine.reference.rulebook import guest
from strikeline_protocol.fix44.dialect import Fix44
from tests.feed.subscription import Subscriber
from tests.protocol.harness import START_US, listing, read
from tests.support.messages import market_data_request as request
from tests.support.process import VenueProcess
from tests.support.wire import check_messages

SETTINGS = """
[venue]
open_access = true
[[class]]
root = "SPX"
expirations = [2030-01-18]
strikes = [50]
[[class]]
root = "SPXW"
underlying_symbol = "SPX"
expirations = [2030-01-04, 2030-01-11, 2030-02-01]
strikes = [50, 52.5]
[[class]]
root = "BRKB"
underlying_symbol = "BRK.B"
expirations = [2030-02-01]
strikes = [50]
[[class]]
root = "MANY"
expirations = [2031-01-17]
strikes = [1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15, 16, 17]
"""
CALL, PUT = "SPXW300104C00050000", "SPXW300104P00050000"


def names(root, days, rights="CP", strikes=("00050000", "00052500")):
    return {f"{root}30{day}{right}{k}" for day in days.split() for right in rights for k in strikes}


EVERY_DAY, FIFTY = "0104 0111 0201", ["00050000"]
SPX, BRKB = names("SPX", "0118", strikes=FIFTY), names("BRKB", "0201", strikes=FIFTY)


@pytest.fixture(scope="module")
def venue(tmp_path_factory):
    path = tmp_path_factory.mktemp("filters") / "venue.toml"
    path.write_text(SETTINGS)
    with VenueProcess("--config", path, "--clock", "manual") as venue:
        yield venue


@pytest.fixture
def client(venue):
    venue.api("POST", "/api/reset")
    yield Subscriber(venue.logon("C", feed=True))
    venue.hang_up()


def asking(*instruments, name="V1", kind=1):
    return f"262={name}|263={kind}|264=0|267=1|269=0|146={len(instruments)}|" + "|".join(
        instruments
    )


def listed(client):
    found = [name.replace(" ", "") for each in client.take() for name in each.all(48)]
    assert len(found) == len(set(found))
    return set(found)


def bid(venue, series):
    venue.api("POST", "/api/orders/T", series=series, side="buy", quantity=1, price="1.00")


@pytest.mark.parametrize(
    ("fields", "found"),
    [
        ("55=SPXW|200=203001", names("SPXW", "0104 0111")),
        ("55=SPXW|200=203001w2", names("SPXW", "0111")),
        ("55=SPXW|200=20300104", names("SPXW", "0104")),
        ("55=SPXW|200=203001|205=11", names("SPXW", "0111")),
        ("55=SPXW|541=20300201|167=OPT|231=100", names("SPXW", "0201")),
        ("55=SPXW|201=0", names("SPXW", EVERY_DAY, "P")),
        ("55=SPXW|461=OCXXXX", names("SPXW", EVERY_DAY, "C")),
        ("55=SPXW|461=OXXXXX|202=0", names("SPXW", EVERY_DAY)),
        ("55=SPXW|202=50", names("SPXW", EVERY_DAY, strikes=FIFTY)),
        ("55=SPXW|200=203001|201=1|202=50", names("SPXW", "0104 0111", "C", FIFTY)),
        ("55=SPXW|541=20300104|201=1|202=50", {CALL}),
        (f"55={CALL}|200=203001", {CALL}),
        ("55=BRK.B|201=1", names("BRKB", "0201", "C", FIFTY)),
        ("55=BRK|65=B|201=1", names("BRKB", "0201", "C", FIFTY)),
        ("55=SPX", SPX),
        ("55=SPXW|711=1|311=SPX|200=203002", names("SPXW", "0201")),
        ("55=[N/A]|711=1|311=SPX", SPX | names("SPXW", EVERY_DAY)),
        ("55=[N/A]|311=BRK.B", BRKB),
        ("55=[N/A]|711=1|311=[N/A]|309=BRK.B|305=8", BRKB),
        ("55=[N/A]|200=203002|711=2|311=SPXW|311=BRKB", BRKB | names("SPXW", "0201")),
        ("55=[N/A]|541=20300104|201=1|202=50|711=1|311=SPX", {CALL}),
    ],
)
def test_each_term_narrows_each_request(client, fields, found):
    for message in (
        ("V", asking(fields, kind=0)),
        ("e", f"324=E|263=0|{fields}"),
        *[("x", f"320=L|559={kind}|{fields}") for kind in range(5)],
    ):
        client.send(*message)
        assert listed(client) == found, message


@pytest.mark.parametrize(
    ("fields", "words"),
    [
        ("55=SPXW|200=203003", "no series of SPXW has MaturityMonthYear(200) 203003"),
        ("55=SPXW|200=203002|541=20300104", "MaturityDate(541) 20300104"),
        ("55=SPXW|201=1|461=OPXXXX", "CFICode(461) OPXXXX"),
        ("55=SPXW|202=50.00001", "StrikePrice(202)"),
        ("55=SPXW|461=FXXXXX", "CFICode(461)"),
        ("55=SPXW|167=FUT", "SecurityType(167)"),
        ("55=SPXW|231=10", "ContractMultiplier(231)"),
        ("55=SPXW|167=CS|200=203001", "SecurityType(167)"),
        (f"55={CALL}|200=203002", "MaturityMonthYear(200)"),
        (f"55={CALL}|167=CS", "SecurityType(167)"),
        ("55=SPXW|711=1|311=BRK.B", "UnderlyingSymbol(311) does not agree"),
        ("55=[N/A]|711=1|311=NOPE", "NOPE is not listed"),
        ("55=NOPE|200=203001", "NOPE is not listed"),
    ],
)
def test_what_matches_nothing_is_refused_by_name(client, fields, words):
    client.send("V", asking(fields))
    client.send("e", f"324=E|263=1|{fields}")
    client.send("x", f"320=L|559=4|{fields}")
    *refusals, _ = client.hears("35=Y|281=0|58=UNKNOWN_SERIES: *", "35=j|380=2", "35=y|560=2")
    assert all(words in each[58] for each in refusals), refusals


def test_a_list_of_everything_is_narrowed_by_terms_and_not_by_a_placeholder(client):
    for fields in ("559=4", "559=4|55=NA", "559=1|167=OPT|55=[N/A]", "559=2|460=5"):
        client.send("x", f"320=L|{fields}|200=203002")
        assert listed(client) == BRKB | names("SPXW", "0201")
    client.send("x", "320=L|559=0")
    client.send("x", "320=L|559=1|167=CS")
    client.hears("35=y|560=2", "35=y|560=2")


def test_a_list_gives_the_multiplier_and_the_underlying(client):
    client.send("x", "320=L|559=0|55=BRKB")
    (answer,) = client.take()
    assert [(e[55], e[231], e[711], e[311]) for e in answer.entries(55)] == [
        ("BRKB", "100", "1", "BRK.B")
    ] * 2


def test_overlapping_parts_give_each_series_once_and_updates_only_for_those(venue, client):
    client.send("V", asking("55=SPXW|200=203001|201=1", "55=SPXW|202=52.5|201=1", f"55={CALL}"))
    assert listed(client) == names("SPXW", "0104 0111", "C") | {"SPXW300201C00052500"}
    client.send("e", "324=E|263=1|55=SPXW|541=20300104|202=50")
    client.take()
    for series in (CALL, PUT):
        bid(venue, series)
    assert listed(client) == {CALL}
    venue.api("POST", "/api/classes/SPXW/halt")
    assert sorted(each.get(324) or "" for each in client.take()) == [""] * 5 + ["E"] * 2


def test_subscribers_to_one_part_outlive_each_other(venue, client):
    client.send("V", asking("55=SPXW|201=1", name="A"))
    client.send("V", asking("55=SPXW|461=OCXXXX", name="B"))
    client.take()
    bid(venue, CALL)
    client.send("V", asking("55=SPXW", name="A", kind=2))
    bid(venue, CALL)
    client.hears("35=X|262=A", "35=X|262=B", "35=X|262=B|271=2")


def test_one_part_is_one_target_however_it_is_asked_for_so_it_is_encoded_once():
    dialect = Fix44(listing(), "")

    def targets(*instruments):
        query = dialect.read(read("V", asking(*instruments)), guest("C"), START_US)
        return frozenset(query.selection.targets)

    assert targets("55=XYZ|201=1") == targets("55=XYZ|461=OCXXXX") != targets("55=XYZ|201=0")
    assert targets("55=XYZ|201=1", "55=XYZ") == {"XYZ"}


def test_parts_count_toward_the_limit_where_they_overlap(client):
    for strike in range(1, 18):
        client.send("V", asking(f"55=MANY|202={strike}", name=strike))
    for number in range(15):
        client.send("V", asking("55=MANY|202=1", name=f"again{number}"))
    assert {each[35] for each in client.take()} == {"W"}
    client.send("V", asking("55=MANY|201=1"))
    client.send("V", request("MANY"))
    client.hears(*["35=Y|281=2|58=LIMIT_EXCEEDED: *"] * 2)
    client.send("V", asking("55=MANY", name=1, kind=2))
    client.send("V", request("MANY"))
    assert len(listed(client)) == 34


def test_a_request_has_a_limited_number_of_filters(client):
    client.send("V", asking(*["55=SPX|201=1"] * 500, kind=0))
    client.send("V", asking(*["55=SPX|201=1"] * 501, kind=0))
    check_messages(client.take(), "35=W", "35=Y|281=2|58=LIMIT_EXCEEDED: *")


def test_an_underlying_is_named_in_answers_as_it_was_asked_for(venue, client):
    venue.api("PUT", "/api/underlyings/BRKB", bid="400.10", ask="400.20")
    for name in ("BRKB", "BRK.B"):
        client.send("V", asking(f"55={name}|167=CS", kind=0))
        client.hears(f"35=W|55={name}|167=CS|268=1|270=400.10")
    assert venue.api("GET", "/api/underlyings/BRKB")["symbol"] == "BRK.B"
