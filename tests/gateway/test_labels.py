"""What an order or a quote is labelled with comes back on its every report and drop copy."""

from tests.gateway.market import CALL, PUT, book, mass_quote, quote, rest, terms
from tests.support.messages import cancel_fields, now, quote_fields
from tests.support.wire import Wire, check_messages

PARTIES = "453=2|448=DESK|447=D|452=12|802=1|523=Jo|803=2|448=CLR|447=C|452=4"
BODY = f"1=ACCT|77=C|526=PARENT|{PARTIES}"
HEADER = "50=TRADER|115=CLIENT"
BACK = "1=ACCT|77=C|526=PARENT|57=TRADER|128=CLIENT"
AS_OWNER = "448=CUST1|447=D|452=1"


def parties(message):
    tags = (453, 448, 447, 452, 802, 523, 803)
    return "|".join(f"{tag}={value}" for tag, value in message.pairs if tag in tags)


def test_every_report_and_copy_of_an_order(venue, customer, maker):
    copy = venue.logon("COPY")
    customer.send("D", f"{terms()}|{BODY}", header=HEADER)
    reports = customer.drain()
    maker.order("S", "sell", 4, "1.20", CALL)
    maker.drain()
    customer.send("G", f"41=A|{terms('B', quantity=8)}")
    customer.send("H", "11=B|54=1")
    customer.send("AF", "584=M|585=7")
    customer.cancel("C", "B", CALL)
    customer.send("D", f"{terms('D', price='1.23')}|{BODY}", header=HEADER)
    reports += customer.drain()
    check_messages(reports, *[f"150={kind}|{BACK}" for kind in "0F5II48"])
    assert {parties(each) for each in reports} == {PARTIES}

    copies = [each for each in copy.drain() if each.all(448)[0] == "CUST1"]
    check_messages(copies, *[f"150={kind}|797=Y|{BACK}" for kind in "0F548"])
    assert {parties(each) for each in copies} == {PARTIES.replace("453=2", f"453=3|{AS_OWNER}")}


def test_a_cancel_reject_reaches_whoever_sent_the_order(customer):
    customer.send("D", f"{terms()}|{BODY}", header=HEADER)
    customer.send("G", f"41=A|{terms('B', price='1.23')}")
    check_messages(customer.drain(), "150=0", "35=9|1=ACCT|526=PARENT|57=TRADER|128=CLIENT")


def test_a_replace_changes_the_labels_that_it_gives(customer):
    customer.send("D", f"{terms()}|{BODY}", header=HEADER)
    customer.send("G", f"41=A|{terms('B')}|1=OTHER|77=O|453=1|448=X", header="50=NEXT")
    _, replaced = check_messages(
        customer.drain(), "150=0", "150=5|1=OTHER|77=O|526=PARENT|57=NEXT|128=CLIENT"
    )
    assert parties(replaced) == "453=1|448=X"


def test_a_value_that_the_stock_dictionaries_lack_is_not_echoed(customer):
    customer.send("D", f"{terms()}|77=N|453=1|448=X|447=P|452=76|802=1|523=Y|803=4001")
    assert parties(customer.expect("150=0|77=")) == "453=1|448=X|802=1|523=Y"


def test_the_order_s_sub_id_takes_the_place_of_the_logon_s_and_is_resent(venue):
    wire = Wire(venue.fix_port, "CUST1")
    wire.send("A", "98=0|108=30|141=Y", header="50=GATEWAY|57=BOOK")
    wire.expect("35=A|50=BOOK|57=GATEWAY")
    for name, header in (("A", HEADER), ("B", ""), ("C", "50=GATEWAY")):
        wire.send("D", terms(name), header=header)
    sent = check_messages(wire.drain(), "50=BOOK|57=TRADER|128=CLIENT", "57=GATEWAY", "57=GATEWAY")
    assert [len(each.all(57)) for each in sent] == [1, 1, 1]
    wire.send("2", "7=2|16=2")
    assert wire.expect("43=Y|57=TRADER|128=CLIENT").original() == sent[0].original()
    wire.close()


def test_each_side_of_a_cross_has_its_own(venue, customer, maker):
    quote(maker)
    maker.drain()
    sides = "552=2|54=1|11=B|453=1|448=ONE|1=X|38=1000|77=O|54=2|11=S|1=Y|38=1000|77=C"
    customer.send(
        "s", f"548=Q|549=1|550=0|{sides}|55={CALL}|60={now()}|40=2|44=1.10", header=HEADER
    )
    buy, sell = "11=B|1=X|77=O|448=ONE|57=TRADER", "11=S|1=Y|77=C|448=|128=CLIENT"
    check_messages(customer.drain(), buy, sell, f"150=F|{buy}", f"150=F|{sell}")


def test_too_many_parties_are_refused(customer):
    customer.send("D", f"{terms()}|453=101" + "|448=P" * 101)
    customer.expect("35=3|371=453|58=LIMIT_EXCEEDED: NoPartyIDs(453) is over the limit of 100*")
    customer.send("D", f"{terms()}|453=100" + "|448=P" * 100)
    customer.expect("150=0|453=100")


def test_a_quote_s_account_is_on_its_fills_and_copies(venue, customer, maker):
    copy = venue.logon("COPY")
    quote(maker, more="1=ONE")
    entry = quote_fields(PUT, "1.00", 10, "1.20", 10)
    maker.send("i", mass_quote(("XYZ", entry)).replace("296=", "1=TWO|296="))
    check_messages(maker.drain(), "35=AI|1=ONE", "35=b|297=0")
    rest(customer, "A", "buy", 1, "1.20", CALL)
    customer.order("B", "buy", 1, "1.20", PUT)
    customer.drain()
    check_messages(maker.drain(), "150=F|1=ONE", "150=F|1=TWO|526=XYZ0")
    assert [each[1] for each in copy.drain() if each[448] == "MM1"] == ["ONE", "TWO"]


def test_an_account_narrows_a_mass_status_and_a_mass_cancel(venue, customer):
    for name, account in (("A", "1=X"), ("B", "1=Y"), ("C", ""), ("D", "1=X")):
        customer.send("D", f"{terms(name)}|{account}")
    customer.drain()
    customer.send("AF", "584=M|585=7|1=Y")
    customer.send("q", f"11=M|530=7|1=X|60={now()}")
    check_messages(customer.drain(), "11=B|911=1", "35=r|533=2", "150=4|11=A", "150=4|11=D")
    assert book(venue) == ([("1.20", 20)], [])


def test_an_account_narrows_a_quote_cancel(venue, maker):
    quote(maker, CALL, "1=X")
    quote(maker, PUT, "1=Y")
    maker.send("Z", "117=Z|298=4|1=X")
    maker.drain()
    assert (book(venue, CALL), book(venue, PUT)) == (([], []), ([("1.00", 10)], [("1.20", 10)]))


def test_an_id_is_limited_in_characters(customer):
    rest(customer, "é".encode().decode("latin-1") * 128)
    customer.send("F", cancel_fields("x" * 129, "A", CALL))
    customer.expect("35=3|371=11|58=LIMIT_EXCEEDED: *")
