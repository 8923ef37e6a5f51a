from datetime import UTC, date, datetime, time
from fractions import Fraction

import pytest
from hypothesis import HealthCheck, given, settings
from hypothesis import strategies as st
from msgspec import inspect

from strikeline_config.resolved import load
from strikeline_config.settings import Calendar, Day, Settings, SettingsError
from strikeline_engine.prices import Increments
from strikeline_engine.reference.risk_limit import RiskLimit
from strikeline_engine.reference.rulebook import Participant
from strikeline_engine.reference.series import OQR_AMOUNTS, VALID_WIDTH
from strikeline_engine.terms import Capacity, Role

ROOT = '[[class]]\nroot = "XYZ"\n'
CLASS = ROOT + "expirations = [2030-01-18]\nstrikes = [45, 50, 55]\n"
WHO = CLASS + '[[participant]]\ncomp_id = "A"\n'
MAKER = WHO + 'role = "market-maker"\n'


def test_defaults(resolve_text):
    resolved = resolve_text(WHO)
    rulebook, venue = resolved.rulebook, resolved.settings.venue
    assert (venue.comp_id, venue.open_access, venue.fsync) == ("STRIKELINE", False, False)
    assert venue.clock_start == datetime(2026, 1, 5, 15, tzinfo=UTC)
    assert rulebook.start_open
    assert (rulebook.exposure_ms, rulebook.imbalance_ms) == (1000, 1000)
    assert rulebook.imbalance_rounds == 3
    xyz = rulebook.listing.classes["XYZ"]
    assert (xyz.increments, xyz.primary, xyz.primary_matches_up_to) == (Increments.STANDARD, "", 0)
    assert (xyz.oqr, xyz.valid_width) == (OQR_AMOUNTS, VALID_WIDTH)
    assert rulebook.participants == {
        "A": Participant(
            "A",
            Role.ORDER_ENTRY,
            Capacity.CUSTOMER,
            classes=None,
            on_floor=False,
            cancel_on_disconnect=False,
            risk=None,
        )
    }
    assert not resolved.settings.participants[0].reset_on_logon
    assert resolved.passwords == {}
    assert (resolved.settings.schedule, resolved.settings.simulation, resolved.settings.tls) == (
        None,
    ) * 3


def test_a_call_and_a_put_for_every_expiration_and_strike(resolve_text):
    resolved = resolve_text(
        ROOT + "expirations = [2030-01-18, 2030-02-15]\nstrikes = [47.5, 50, 50]"
    )
    assert {series.osi for series in resolved.rulebook.listing.series} == {
        f"XYZ   {day}{kind}{strike}"
        for day in ("300118", "300215")
        for kind in "CP"
        for strike in ("00047500", "00050000")
    }
    assert len(resolved.rulebook.listing.series) == 8


def test_every_key_reaches_the_rulebook(resolve_text):
    resolved = resolve_text(
        CLASS
        + """
        increments = "penny"
        primary = "MM1"
        primary_matches_up_to = 20
        oqr = 0.15
        valid_width = [[0, 0.30], [2.5, 1]]
        [venue]
        comp_id = "V"
        start = "preopen"
        exposure_ms = 250
        imbalance_ms = 500
        imbalance_rounds = 2
        [[participant]]
        comp_id = "MM1"
        role = "market-maker"
        password = "open sesame"
        classes = ["XYZ"]
        risk = { percentage = 150.5, window_ms = 2000, window = "rolling" }
        [[participant]]
        comp_id = "F"
        capacity = "firm"
        on_floor = true
        reset_on_logon = true
        cancel_on_disconnect = true
        """
    )
    rulebook = resolved.rulebook
    assert (resolved.settings.venue.comp_id, rulebook.start_open) == ("V", False)
    assert (rulebook.exposure_ms, rulebook.imbalance_ms, rulebook.imbalance_rounds) == (250, 500, 2)
    xyz = rulebook.listing.classes["XYZ"]
    assert (xyz.increments, xyz.primary, xyz.primary_matches_up_to) == (Increments.PENNY, "MM1", 20)
    assert (xyz.oqr, xyz.valid_width) == (((0, 1_500),), ((0, 3_000), (25_000, 10_000)))
    limit = RiskLimit(Fraction(301, 2), 2000, True)
    assert list(rulebook.participants.values()) == [
        Participant("MM1", Role.MARKET_MAKER, Capacity.MARKET_MAKER, ["XYZ"], risk=limit),
        Participant(
            "F",
            Role.ORDER_ENTRY,
            Capacity.FIRM,
            classes=None,
            on_floor=True,
            cancel_on_disconnect=True,
        ),
    ]
    assert resolved.settings.participants[1].reset_on_logon
    assert resolved.passwords == {"MM1": "open sesame"}
    assert "sesame" not in repr(resolved)


@pytest.mark.parametrize(
    "role", ["order-entry", "market-maker", "away-market", "drop-copy", "market-data"]
)
def test_roles(resolve_text, role):
    assert resolve_text(f'{WHO}role = "{role}"').rulebook.participants["A"].role.value == role


def test_a_risk_limit_needs_only_its_percentage(resolve_text):
    resolved = resolve_text(MAKER + "risk = { percentage = 100 }")
    assert resolved.rulebook.participants["A"].risk == RiskLimit(Fraction(100), 15_000, False)


def test_the_protections_are_off_until_their_keys_turn_them_on(resolve_text):
    plain = resolve_text(MAKER).rulebook
    assert not plain.listing.classes["XYZ"].price_protection
    assert not plain.participants["A"].prevents_self_trades
    text = MAKER.replace("strikes", "price_protection = true\nstrikes")
    text += 'self_trade = "Cancel Resting"\n'
    text += "risk = { volume = 30, delta = 20, vega = 10, reentry = true }"
    rulebook = resolve_text(text).rulebook
    assert rulebook.listing.classes["XYZ"].price_protection
    assert rulebook.participants["A"].prevents_self_trades
    assert rulebook.participants["A"].risk == RiskLimit(volume=30, delta=20, vega=10, reentry=True)


def test_a_calendar_and_early_closes_as_people_write_them(resolve_text):
    text = EARLY % '"Nov 27, 2026" = "1:00 pm", 2026-12-24 = 12:15:00' + '\ncalendar = "xnys"'
    schedule = resolve_text(text).settings.schedule
    assert schedule.calendar is Calendar.XNYS
    assert schedule.early_closes == {date(2026, 11, 27): time(13), date(2026, 12, 24): time(12, 15)}


def test_a_password_from_the_environment(resolve_text, monkeypatch):
    monkeypatch.setenv("A_SECRET", "hunter2")
    assert resolve_text(WHO + 'password_env = "A_SECRET"').passwords == {"A": "hunter2"}


def test_schedule_as_people_write_it(resolve_text):
    text = '[schedule]\npreopen = 08:00:00\nopen = "9:30"\nclose = "4:15 pm"\ndays = ["Monday"]'
    schedule = resolve_text(CLASS + text).settings.schedule
    assert (schedule.preopen, schedule.open, schedule.close) == (time(8), time(9, 30), time(16, 15))
    assert schedule.days == [Day.MON]


def test_tls_files_are_relative_to_the_settings(resolve_text, tmp_path):
    tls = resolve_text(CLASS + '[tls]\ncertificate = "a.crt"\nkey = "a.key"').settings.tls
    assert (tls.certificate, tls.key) == (str(tmp_path / "a.crt"), str(tmp_path / "a.key"))


VENUE, SCHEDULE = CLASS + "[venue]\n", CLASS + "[schedule]\n"
DATED, STRUCK = ROOT + "expirations = [2030-01-18]\n", ROOT + "strikes = [50]\n"
EARLY = SCHEDULE + "early_closes = { %s }"
BAD = [
    ("", "class: is missing; expected tables headed [[class]]"),
    ("class = []", "class: expected at least one table"),
    ('[class]\nroot = "XYZ"', "class: expected tables headed [[class]], got a table"),
    ("[[class]]\nstrikes = [1]", "class[1].root: is missing; expected 1 to 6 letters or digits"),
    ('[[class]]\nroot = "TOOLONG"', "class[1].root: expected 1 to 6 letters or digits"),
    (CLASS + CLASS, "class[2].root: XYZ is listed twice"),
    (ROOT, "class[1].expirations: is missing; expected a list, or series"),
    (DATED, "class[1].strikes: is missing"),
    (DATED + "strikes = 50", "class[1].strikes: expected a list in [ ], got '50'"),
    (DATED + "strikes = [0]", "class[1].strikes: expected a strike from 0.001 to 99999.999, got 0"),
    (DATED + "strikes = [1e5]", "class[1].strikes: expected a strike from"),
    (DATED + "strikes = [1.0005]", "class[1].strikes: expected a strike from"),
    (DATED + "strikes = [1, nan]", "class[1].strikes[2]: expected a number, got 'NaN'"),
    (DATED + "strikes = [1e-999999999]", "class[1].strikes[1]: expected a number"),
    (DATED + "strikes = [1e99999999999999999999]", "a number has an exponent that is out of range"),
    (STRUCK + "expirations = [1999-01-15]", "class[1].expirations: expected an expiration from"),
    (STRUCK + 'expirations = ["soon"]', "class[1].expirations[1]: expected a date such as"),
    (
        STRUCK + 'expirations = ["01/02/2030"]',
        "class[1].expirations[1]: '01/02/2030' could be 2030-01-02 or 2030-02-01",
    ),
    (CLASS + 'series = "a.csv"', "class[1].series: expected this or expirations and strikes"),
    (CLASS + 'increments = "x"', 'class[1].increments: expected one of "standard", "penny"'),
    (CLASS + 'primary = "MM9"', "class[1].primary: expected a listed market maker in XYZ"),
    (CLASS + "primary_matches_up_to = 5", "class[1].primary_matches_up_to: expected only with"),
    (CLASS + "oqr = -1", "class[1].oqr: expected dollar amounts"),
    (CLASS + "oqr = [[1, 0.1]]", "class[1].oqr: expected [from this bid, amount] rows that rise"),
    (CLASS + "valid_width = [[0]]", "class[1].valid_width[1]: expected a [from, amount] pair"),
    (CLASS + "underlying = 0", "class[1].underlying: expected 1 to 50000"),
    (CLASS + "volatility = 30", "class[1].volatility: expected a number from 0.01 to 5"),
    (CLASS + "strike = 1", "class[1].strike: unknown key; did you mean strikes?"),
    (CLASS + "[venu]", "venu: unknown key; did you mean venue?"),
    (CLASS + 'ROOT = "A"', "class[1].root: is given twice"),
    (VENUE + 'comp_id = ""', "venue.comp_id: expected 1 to 64 printable ASCII characters"),
    (VENUE + 'comp_id = "A\\nB"', "venue.comp_id: expected 1 to 64 printable ASCII characters"),
    (VENUE + 'start = "shut"', """venue.start: expected one of "open", "preopen", got 'shut'"""),
    (VENUE + "exposure_ms = 1001", "venue.exposure_ms: expected a whole number from 1 to 1000"),
    (VENUE + "exposure_ms = 1.5", "venue.exposure_ms: expected a whole number"),
    (VENUE + "exposure_ms = true", "venue.exposure_ms: expected a whole number"),
    (VENUE + "imbalance_ms = 0", "venue.imbalance_ms: expected a whole number from 1"),
    (VENUE + "imbalance_rounds = 0", "venue.imbalance_rounds: expected a whole number from 1"),
    (VENUE + 'fsync = "maybe"', "venue.fsync: expected true or false"),
    (VENUE + 'clock_start = "noon"', "venue.clock_start: expected a time such as"),
    (CLASS + "[[participant]]", "participant[1].comp_id: is missing"),
    (WHO + '[[participant]]\ncomp_id = "A"', "participant[2].comp_id: A is listed twice"),
    (WHO + 'role = "boss"', 'participant[1].role: expected one of "order-entry"'),
    (WHO + 'capacity = "x"', 'participant[1].capacity: expected one of "customer"'),
    (WHO + 'password = ""', "participant[1].password: expected 1 to 256 characters"),
    (WHO + 'password_env = "NOT_SET_"', "participant[1].password_env: expected NOT_SET_ to be set"),
    (WHO + "risk = { percentage = 100 }", "participant[1].risk: expected only with role"),
    (MAKER + "risk = { percentage = 99.9 }", "participant[1].risk.percentage: expected at least"),
    (MAKER + "risk = { window_ms = 1 }", "participant[1].risk.percentage: is missing"),
    (
        MAKER + "risk = { percentage = 100, window_ms = 15001 }",
        "participant[1].risk.window_ms: expected a whole number from 1 to 15000",
    ),
    (MAKER + 'classes = ["ABC"]', "participant[1].classes: expected roots among XYZ, got ABC"),
    (SCHEDULE + 'time_zone = "Mars"', "schedule.time_zone: expected a zone such as"),
    (SCHEDULE + 'time_zone = "America"', "schedule.time_zone: expected a zone such as"),
    (SCHEDULE + 'close = "09:00"', "schedule.close: expected a time after schedule.open"),
    (SCHEDULE + "open = 10.30", "schedule.open: expected a time of day"),
    (SCHEDULE + 'open = "09:30-05:00"', "schedule.open: expected a time of day"),
    (SCHEDULE + "days = []", "schedule.days: expected at least one day"),
    (CLASS + 'price_protection = "50%"', "class[1].price_protection: expected true or false"),
    (
        WHO + 'self_trade = "cancel"',
        'participant[1].self_trade: expected one of "allow", "cancel-resting"',
    ),
    (MAKER + "risk = { reentry = true }", "participant[1].risk.percentage: is missing; expected"),
    (MAKER + "risk = { volume = 0 }", "participant[1].risk.volume: expected a whole number from 1"),
    (MAKER + "risk = { delta = 1.5 }", "participant[1].risk.delta: expected a whole number"),
    (MAKER + "risk = { vega = 1000000001 }", "participant[1].risk.vega: expected a whole number"),
    (MAKER + "risk = { vega = 1, reentry = 2 }", "participant[1].risk.reentry: expected true or"),
    (SCHEDULE + 'calendar = "NYSE"', """schedule.calendar: expected one of "XNYS", got 'NYSE'"""),
    (SCHEDULE + "early_closes = [2026-11-27]", "schedule.early_closes: expected a table such as"),
    (EARLY % 'soon = "13:00"', "schedule.early_closes: expected a date such as"),
    (EARLY % '2026-11-27 = "noon"', "schedule.early_closes.2026-11-27: expected a time of day"),
    (EARLY % '2026-11-27 = "1:00"', "schedule.early_closes.2026-11-27: expected a time after"),
    (EARLY % '2026-11-28 = "13:00"', "schedule.early_closes.2026-11-28: expected a day on which"),
    (
        EARLY % '2026-11-26 = "13:00"' + '\ncalendar = "XNYS"',
        "schedule.early_closes.2026-11-26: expected a day on which",
    ),
    (
        CLASS + '[[participant]]\ncomp_id = "A"\nrole = "drop-copy"\nself_trade = "cancel-resting"',
        "participant[1].self_trade: expected only for a participant that trades",
    ),
    (EARLY % '2026-11-27 = "16:01"', "schedule.early_closes.2026-11-27: expected a time after"),
    (
        EARLY % '2026-11-27 = "13:00", 20261127 = "12:00"',
        "schedule.early_closes.2026-11-27: is given twice",
    ),
    (CLASS + "[simulation]\nmakers = 21", "simulation.makers: expected a whole number from 0"),
    (
        CLASS + '[simulation]\n[[participant]]\ncomp_id = "SIM-X"',
        "participant[1].comp_id: expected a name that does not start with SIM-",
    ),
    (CLASS + "[limits]\nconnections = 0", "limits.connections: expected a whole number from 1"),
    (CLASS + '[tls]\nkey = "k"', "tls.certificate: is missing"),
    (CLASS + "oops", "Expected '=' after a key in a key/value pair (at end of document)"),
]


@pytest.mark.parametrize(("text", "start"), BAD, ids=[start[:40] for _, start in BAD])
def test_a_bad_value_names_the_file_the_key_and_what_was_expected(error_of, text, start):
    assert error_of(text).startswith(start)


@pytest.mark.parametrize(
    "text",
    [
        WHO + "password = 778899",
        WHO + "Password = [778899]",
        WHO + f'password = "778899{"x" * 300}"',
        WHO + 'password = "778899',
        WHO + "password = x778899",
        WHO + 'pasword = "778899"',
        WHO + 'password = "778899"\npassword_env = "X"',
        CLASS + '[participant]\ncomp_id = "A"\npassword = "778899"',
        CLASS + '[[venue]]\npassword = "778899"',
    ],
)
def test_no_error_echoes_a_password(error_of, text):
    assert "778899" not in error_of(text)


def test_a_file_that_cannot_be_read(tmp_path):
    with pytest.raises(SettingsError, match=r"absent\.toml: No such file"):
        load(tmp_path / "absent.toml")
    with pytest.raises(SettingsError, match="Is a directory"):
        load(tmp_path)


def test_serving_some_classes(resolve_text, error_of):
    both = CLASS + CLASS.replace("XYZ", "ABC")
    resolved = resolve_text(both, classes=["ABC"])
    listing = resolved.rulebook.listing
    assert (list(listing.classes), listing.elsewhere, resolved.id_prefix) == (
        ["ABC"],
        ["XYZ"],
        "ABC-",
    )
    assert error_of(both, classes=["Q"]) == "--classes: expected roots among XYZ, ABC, got 'Q'"


CLEAN = MAKER + 'classes = ["XYZ"]\non_floor = true\n[venue]\nexposure_ms = 500\n# café\n'
SAVED = {
    "byte-order mark": CLEAN.encode("utf-8-sig"),
    "UTF-16": CLEAN.encode("utf-16"),
    "UTF-16 with no mark": CLEAN.encode("utf-16-be"),
    "CRLF": CLEAN.replace("\n", "\r\n"),
    "CR": CLEAN.replace("\n", "\r"),
    "quoted date": CLEAN.replace("2030-01-18", '"2030-01-18"'),
    "spelt date": CLEAN.replace("2030-01-18", '"Fri, Jan 18th 2030"'),
    "quoted number": CLEAN.replace("500", '"500"').replace("45", '"45.0"'),
    "quoted flag": CLEAN.replace("true", '"True"'),
    "letter case": CLEAN.title().replace("True", "true").replace("Xyz", "xyz"),
    "hyphens": CLEAN.replace("_", "-").replace("market-maker", "market_maker"),
}


@pytest.mark.parametrize("saved", SAVED.values(), ids=SAVED)
def test_the_file_as_people_save_it(resolve_text, saved):
    loaded = resolve_text(saved).settings
    assert loaded == resolve_text(CLEAN).settings
    assert loaded.classes[0].expirations == [date(2030, 1, 18)]


def test_a_code_page_is_not_guessed(error_of):
    assert error_of(CLEAN.encode("cp1252")) == "line 12 is not utf-8; save it as UTF-8"


def keys():
    for table in inspect.type_info(Settings).fields:
        kind = getattr(table.type, "item_type", None) or getattr(table.type, "types", [table.type])
        for field in (kind[0] if isinstance(kind, list | tuple) else kind).fields:
            yield table.encode_name, field.encode_name


ODD = [
    "0",
    "-1",
    "1e30",
    "inf",
    "nan",
    "true",
    '""',
    '"x"',
    '"\\u0000"',
    '"../x"',
    "[]",
    "[[]]",
    "{}",
    "[1, 2]",
    "[[1, 2]]",
    '["x"]',
    "[{}]",
    "2030-01-18",
    "10:00:00",
    "9999-12-31T23:59:59Z",
]


@settings(max_examples=400, suppress_health_check=list(HealthCheck))
@given(st.sampled_from(list(keys())), st.sampled_from(ODD))
def test_any_value_for_any_key_loads_or_names_its_table(resolve_text, place, value):
    table, key = place
    tables = {
        "class": {"root": '"XYZ"', "expirations": "[2030-01-18]", "strikes": "[50]"},
        "participant": {"comp_id": '"A"', "role": '"market-maker"'},
    }
    tables.setdefault(table, {})[key] = value
    text = ""
    for name, values in tables.items():
        text += f"[[{name}]]\n" if name in ("class", "participant") else f"[{name}]\n"
        text += "".join(f"{key} = {value}\n" for key, value in values.items())
    try:
        outcome = resolve_text(text).rulebook.listing.series[0].symbol
    except SettingsError as error:
        outcome = str(error)
    assert f"venue.toml: {table}" in outcome or outcome.endswith("000")


def test_a_character_that_only_looks_like_a_space_is_named(error_of):
    assert "column 7): there is a no-break space" in error_of('[[class]]\nroot =\u00a0"XYZ"')
