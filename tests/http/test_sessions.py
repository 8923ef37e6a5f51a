from tests.http.api import CALL, pick


def session(api, name):
    return next(each for each in api.get("/api/sessions") if each["comp_id"] == name)


def test_sessions_logged_on_or_not(api):
    api.logon("C")
    assert pick(session(api, "C"), "role", "heartbeat_s", "next_in", "next_out") == (
        "guest", 30, 2, 2,
    )  # fmt: skip
    assert pick(session(api, "MM1"), "role", "peer") == ("market-maker", None)


def test_messages_are_filtered_and_hide_passwords(api):
    client = api.logon("LOCKED", fields="141=Y|554=hunter2")
    api.logon("C")
    client.order("Needle", "buy", 1, "1.00", CALL)
    client.expect("150=0")
    seen = api.get("/api/messages?session=LOCKED")
    assert [(each["direction"], dict(each["fields"])["35"]) for each in seen] == [
        ("in", "A"), ("out", "A"), ("in", "D"), ("out", "8"),
    ]  # fmt: skip
    assert "hunter2" not in str(seen)
    assert api.get("/api/messages?search=11%3Dneedle") == seen[2:]
    assert api.get(f"/api/messages?after={seen[2]['id']}") == seen[3:]
    assert api.get("/api/messages?limit=1") == seen[3:]


def test_refused_logons_give_the_reason(api):
    client = api.connect("LOCKED")
    client.send("A", "98=0|108=30|554=guess-77")
    client.expect("35=5")
    (refused,) = api.get("/api/refused-logons")
    assert refused["reason"].startswith("WRONG_PASSWORD")
    assert "guess-77" not in refused["message"]


def test_a_fault_set_before_logon_counts_down_and_clears(api):
    path = "/api/sessions/C/faults"
    assert api.refused("POST", path, disconnect=True) == (409, "NOT_LOGGED_ON")
    assert api.refused("POST", path, drop=-1) == (400, "INVALID_REQUEST")
    api.api("POST", path, reject=3)
    client = api.logon("C")
    client.order("a", "buy", 1, "1.00", CALL)
    client.expect("150=8|58=INJECTED_FAULT*")
    assert session(api, "C")["faults"]["reject"] == 2
    assert api.api("DELETE", path)["faults"]["reject"] == 0
    client.order("b", "buy", 1, "1.00", CALL)
    client.expect("150=0")
    assert api.api("POST", path, disconnect=True)["peer"] is None
    assert client.read() is None


def test_fix_fields_are_named(api):
    fields = api.get("/api/fix-fields")
    assert (fields["11"]["name"], fields["35"]["values"]["8"]) == ("ClOrdID", "ExecutionReport")
