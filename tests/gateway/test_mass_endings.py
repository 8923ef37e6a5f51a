"""The reports of a very large mass cancel or close, as clients get them."""

from concurrent.futures import ThreadPoolExecutor

import pytest

from tests.operator.market import CALL, SETTINGS
from tests.support.messages import now, order_fields

COUNT = 4_000
TIGHT = SETTINGS + "[limits]\nunsent_bytes = 65536\n"


def rest_orders(client, copy):
    for start in range(0, COUNT, 200):
        names = range(start, start + 200)
        orders = [client.encode("D", order_fields(n, "buy", 1, "1.00", CALL)) for n in names]
        client.socket.sendall(b"".join(orders))
        for wire in (client, copy):
            endings(wire, "0")


def endings(wire, exec_type):
    """How many reports of that type come before the answer to a TestRequest."""
    wire.send("1", "112=end")
    count = 0
    while True:
        messages = wire.read_available()
        assert messages is not None, "it was logged out"
        count += sum(each.get(150) == exec_type for each in messages)
        if any(each.get(112) == "end" for each in messages):
            return count


def count_until(wire, exec_type):
    count = 0
    while count < COUNT:
        count += sum(each.get(150) == exec_type for each in wire.read_available())
    return count


@pytest.mark.parametrize("exec_type", ["4", "C"])
def test_clients_that_read_get_every_report_and_stay_on(start_venue, exec_type):
    venue = start_venue(settings=TIGHT)
    client, copy = venue.logon("CUST1"), venue.logon("COPY")
    rest_orders(client, copy)
    with ThreadPoolExecutor() as pool:
        copied = pool.submit(count_until, copy, exec_type)
        if exec_type == "4":
            client.send("q", f"11=M|530=7|60={now()}")
            assert endings(client, exec_type) == COUNT
        else:
            own = pool.submit(count_until, client, exec_type)
            venue.api("POST", "/api/classes/XYZ/close")
            assert (
                venue.api("GET", f"/api/orders/CUST1/{COUNT - 1}")["order"]["status"] == "expired"
            )
            assert own.result() == COUNT
        assert copied.result() == COUNT
    assert client.drain() == copy.drain() == []


def test_a_resent_mass_cancel_tells_only_of_its_own_orders(start_venue):
    venue, count = start_venue(settings=SETTINGS), 3_000
    client, other = venue.logon("CUST1"), venue.logon("CUST2")
    orders = [client.encode("D", order_fields(n, "buy", 1, "1.00", CALL)) for n in range(count)]
    client.socket.sendall(b"".join(orders))
    assert endings(client, "0") == count
    # The other's reports fall between the slices of the mass cancel's.
    request = f"11=M|530=7|60={now()}"
    client.send("q", request)
    client.expect("35=r")
    for name in range(20):
        other.order(f"X{name}", "buy", 1, "1.00", CALL)
    assert endings(client, "4") == count
    client.send("q", request, header="97=Y")
    told = []
    while len(told) < count:
        told += [each[11] for each in client.read_available()]
    assert told == [str(n) for n in range(count)]
