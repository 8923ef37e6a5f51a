import base64
import binascii
import os

import nkeys
import pytest
import trustme

from tests.bus.broker import await_nats
from tests.bus.market import SETTINGS
from tests.support.process import FREE_PORTS, run_command


def test_a_password_in_the_url_works_and_stays_out_of_the_log_and_health(start_venue, start_broker):
    broker = start_broker("--user", "venue", "--pass", "s3cret")
    right = start_venue("--nats", broker.url.replace("//", "//venue:s3cret@"), settings=SETTINGS)
    wrong = start_venue("--nats", broker.url.replace("//", "//venue:s3cret2@"), settings=SETTINGS)
    await_nats(right, connected=True)
    health = await_nats(wrong, error=bool)
    assert "Authorization" in health["nats"]["error"]
    assert "s3cret" not in f"{right.log()}{wrong.log()}{health}"


@pytest.mark.parametrize(
    ("flags", "login"),
    [(["--user", "a@b", "--pass", "p/w:d"], "a%40b:p%2Fw%3Ad"), (["--auth", "t/k"], "t%2Fk")],
)
def test_a_percent_encoded_login_is_decoded(start_venue, start_broker, flags, login):
    url = start_broker(*flags).url.replace("//", f"//{login}@")
    assert await_nats(start_venue("--nats", url, settings=SETTINGS), connected=True)


def test_an_nkey_seed(start_venue, start_broker, tmp_path):
    raw = bytes([nkeys.PREFIX_BYTE_SEED | nkeys.PREFIX_BYTE_USER >> 5, 0]) + os.urandom(32)
    seed = base64.b32encode(raw + binascii.crc_hqx(raw, 0).to_bytes(2, "little")).rstrip(b"=")
    (tmp_path / "user.nk").write_bytes(seed + b"\n")
    public = nkeys.from_seed(bytearray(seed)).public_key.decode()
    (tmp_path / "nats.conf").write_text(f"authorization {{ users = [{{ nkey: {public} }}] }}")
    broker = start_broker("-c", tmp_path / "nats.conf")
    venue = start_venue(
        "--nats", broker.url, "--nats-creds", tmp_path / "user.nk", settings=SETTINGS
    )
    assert await_nats(venue, connected=True)["status"] == "ok"


def test_mutual_tls(start_venue, start_broker, tmp_path):
    authority, ca, pem = trustme.CA(), tmp_path / "ca.pem", tmp_path / "both.pem"
    authority.cert_pem.write_to_path(ca)
    authority.issue_cert("127.0.0.1").private_key_and_cert_chain_pem.write_to_path(pem)
    broker = start_broker("--tlsverify", "--tlscert", pem, "--tlskey", pem, "--tlscacert", ca)
    url = broker.url.replace("nats:", "tls:")
    trusting = start_venue("--nats", url, "--nats-ca", ca, "--nats-cert", pem, settings=SETTINGS)
    assert await_nats(trusting, connected=True)["status"] == "ok"
    wary = start_venue("--nats", url, "--nats-cert", pem, settings=SETTINGS)
    assert "certificate verify failed" in await_nats(wary, error=bool)["nats"]["error"]


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        (["--nats", "http://user:s3cret@127.0.0.1"], "expected a URL"),
        (["--nats", "127.0.0.1:1", "--nats-creds", "absent.creds"], "cannot load absent.creds"),
        (["--nats", "127.0.0.1:1", "--nats-creds", "empty.creds"], "is neither a .creds file"),
    ],
)
def test_what_no_retry_could_mend_stops_the_start(arguments, cause, tmp_path):
    (tmp_path / "empty.creds").touch()
    result = run_command("serve", *FREE_PORTS, *arguments, cwd=tmp_path)
    assert (result.returncode, result.stderr.count("\n")) == (1, 1)
    assert cause in result.stderr
    assert "s3cret" not in result.stderr
