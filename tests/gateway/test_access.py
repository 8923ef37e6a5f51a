"""Logons, passwords and TLS."""

import json
import ssl
from urllib.request import HTTPSHandler, ProxyHandler, build_opener

import pytest
import trustme

from tests.gateway.market import CALL, PASSWORD, SETTINGS, last_refusal, rest
from tests.support.messages import now
from tests.support.wire import frame


def logon(more="", name="LOCKED", begin="FIX.4.4", target="STRIKELINE", seq=1):
    return frame(f"35=A|34={seq}|49={name}|56={target}|52={now()}|98=0|108=30|{more}", begin)


@pytest.mark.parametrize(
    ("first", "why"),
    [
        (lambda: logon(begin="FIX.4.3"), "is FIX.4.3, and this session speaks FIX.4.4"),
        (lambda: logon(name="NOBODY"), "NOBODY is not a listed participant"),
        (lambda: logon(target="CBOE"), "TargetCompID(56) is CBOE"),
        (lambda: frame("35=0|34=1"), "must be a Logon"),
        (lambda: b"GET / HTTP/1.1\r\n\r\n", "garbled"),
        (lambda: b"\x16\x03\x01\x02\x00\x01", "it looks like TLS"),
        (lambda: logon("58=" + "x" * 8_192), "over the limit of 8192 bytes for a Logon"),
    ],
)
def test_a_bad_first_message_is_closed_on_and_the_log_says_why(venue, first, why):
    wire = venue.connect("")
    wire.socket.sendall(first())
    assert wire.read() is None
    assert why in last_refusal(venue)
    assert why in venue.new_log()


def test_a_second_connection_does_not_disturb_the_first(venue, customer):
    second = venue.connect("CUST1")
    second.send("A", "98=0|108=30|141=Y")
    assert second.read() is None
    assert "logged on already" in last_refusal(venue)
    assert rest(customer)[34] == "2"


def test_the_feed_port_has_numbers_of_its_own(venue, customer):
    rest(customer)
    assert venue.connect("CUST1", feed=True).logon("")[34] == "1"


def test_reset_on_logon(venue):
    for _ in range(2):
        wire = venue.connect("FRESH")
        assert wire.logon("")[34] == "1"
        wire.log_out()


@pytest.mark.parametrize("given", ["", "554=wrong", f"554={PASSWORD}x"])
def test_a_wrong_password_changes_nothing(venue, given):
    venue.logon("LOCKED", fields=f"554={PASSWORD}").log_out()
    for feed in (False, True):
        wire = venue.connect("LOCKED", feed)
        wire.send("A", f"98=0|108=30|141=Y|{given}")
        wire.expect("35=5|58=WRONG_PASSWORD: *")
        assert wire.read() is None
    assert venue.connect("LOCKED", next_out=3).logon(f"554={PASSWORD}")[34] == "3"


def leaky_messages(seq):
    secret, good = f"554={PASSWORD}", logon(f"554={PASSWORD}", seq=seq)
    return [
        *[
            logon(fields, seq=seq)
            for fields in (
                f"{secret}x|925={PASSWORD}",
                f"0{secret}x",
                f"553=bob{secret}",
                f"55x={PASSWORD}",
                f"554{PASSWORD}",
                f"554=a|{PASSWORD}",
                f"9554={PASSWORD}",
                f"{secret}|{secret}",
                f"95={len(PASSWORD) + 4}|96=|49={PASSWORD}",
            )
        ],
        logon(secret, begin="FIX.4.3", seq=seq),
        logon(name=f"LOCKED{secret}", seq=seq),
        frame(f"35=BE|34={seq}|49=LOCKED|56=STRIKELINE|52={now()}|923=1|924=3|553=a|{secret}"),
        good[:-4] + b"999\x01",
        good.replace(b"\x019=", b"\x019=0\x01"),
        good.replace(b"\x01", b"|"),
        good[3:],
    ]


def test_passwords_are_never_shown_or_kept(start_venue, tmp_path):
    venue = start_venue("--data", tmp_path / "data", "--log-level", "debug", settings=SETTINGS)
    other = venue.logon("CUST1")
    for raw in leaky_messages(1):
        wire = venue.connect("LOCKED")
        wire.socket.sendall(raw)
        list(iter(wire.read, None))
    for raw in leaky_messages(2):
        # Whole; then cut before, inside and after the tag, and inside the value.
        at = raw.index(PASSWORD.encode())
        for cut in (0, at - 4, at - 2, at, at + 3):
            wire = venue.logon("LOCKED", fields=f"141=Y|554={PASSWORD}")
            wire.socket.sendall(raw[:cut])
            other.drain()
            wire.socket.sendall(raw[cut:] + wire.encode("5", seq=3))
            list(iter(wire.read, None))
            wire.close()
    messages = json.dumps(venue.api("GET", "/api/messages?session=LOCKED&limit=1000"))
    refusals = json.dumps(venue.api("GET", "/api/refused-logons"))
    assert "554=***" in messages
    assert "554=***" in refusals
    other.close()
    assert venue.stop() == 0
    shown = {"messages": messages, "refusals": refusals, "log": venue.log()}
    shown |= {path.name: path.read_text("latin-1") for path in (tmp_path / "data").iterdir()}
    assert [place for place, text in shown.items() if PASSWORD[-6:] in text] == []


def test_tls_on_all_three_ports(start_venue, tmp_path):
    authority, context = trustme.CA(), ssl.create_default_context()
    authority.configure_trust(context)
    issued = authority.issue_cert("localhost", "127.0.0.1")
    issued.cert_chain_pems[0].write_to_path(tmp_path / "venue.crt")
    issued.private_key_pem.write_to_path(tmp_path / "venue.key")
    venue = start_venue(settings=SETTINGS + '[tls]\ncertificate = "venue.crt"\nkey = "venue.key"')

    plain = venue.connect("CUST1")
    plain.send("A", "98=0|108=30")
    assert plain.read() is None

    customer, feed = venue.logon("CUST1", tls=context), venue.logon("DATA", True, tls=context)
    rest(customer)
    feed.send("V", f"262=V|263=0|264=1|267=1|269=0|146=1|55={CALL}")
    feed.expect("35=W|270=1.20")
    customer.send("2", "7=2|16=0")
    customer.expect("35=8|43=Y")
    customer.log_out()
    opener = build_opener(ProxyHandler({}), HTTPSHandler(context=context))
    with opener.open(f"https://127.0.0.1:{venue.http_port}/healthz", timeout=20) as response:
        assert response.status == 200
    assert "Traceback" not in venue.log()
