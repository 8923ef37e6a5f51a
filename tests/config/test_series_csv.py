import pytest

SETTINGS = '[[class]]\nroot = "XYZ"\nseries = "chain.csv"\n'
CLEAN = "expiration,strike,type\n2030-01-18,47.5,call\n2030-03-01,1250.5,put\n"
SYMBOLS = ["XYZ300118C00047500", "XYZ300301P01250500"]


def dated(first, second):
    return CLEAN.replace("2030-01-18", first).replace("2030-03-01", second)


SAVED = {
    "clean": CLEAN,
    "byte-order mark": CLEAN.encode("utf-8-sig"),
    "UTF-16 with tabs": CLEAN.replace(",", "\t").encode("utf-16"),
    "code page": ("Séries\n" + CLEAN).encode("cp1252"),
    "CRLF": CLEAN.replace("\n", "\r\n"),
    "decimal commas": CLEAN.replace(",", ";").replace(".", ","),
    "separator line": "sep=;\n" + CLEAN.replace(",", ";"),
    "title row": "XYZ chain, as of today\n\n" + CLEAN,
    "empty rows": CLEAN.replace("call\n", "call\n\n,,\n"),
    "a total": CLEAN + "Total,1298,\n",
    "a row of units": CLEAN.replace("type\n", "type\n(date),(USD),\n"),
    "pasted from a chat": f"```csv\n{CLEAN}```\n",
    "header again": CLEAN + CLEAN,
    "C and P": CLEAN.replace("call", "C").replace("put", " Put "),
    "other headings": "Put/Call,Note,Strike Price,Expiry\nC,x,47.5,2030-01-18\nP,,1250.5,20300301",
    "money": CLEAN.replace("47.5", "$47.50").replace("1250.5", '"$1,250.50"'),
    "dots for thousands": "exp;strike;type\n18.01.2030;47,5;C\n01.03.2030;1.250,5;P",
    "month first": dated("1/18/2030", "3/1/2030"),
    "day first": dated("18/01/30", "01/03/30"),
    "month names": dated("18-Jan-30", '"March 1, 2030"'),
    "with times": dated("2030-01-18 00:00:00", "2030/03/01"),
    "serial numbers": dated("47501", "47543"),
    "shared file": "root,exp,strike,type\nxyz,20300118,47.5,C\nABC,,,\nXYZ,20300301,1250.5,P",
    "OSI symbols": "Symbol\nXYZ   300118C00047500\nxyz300301p01250500\nABC300118C00120000",
}


@pytest.fixture
def save(tmp_path):
    return lambda text: (tmp_path / "chain.csv").write_bytes(
        text if isinstance(text, bytes) else text.encode()
    )


@pytest.mark.parametrize("text", SAVED.values(), ids=SAVED)
def test_the_file_as_a_spreadsheet_saves_it(save, resolve_text, text):
    save(text)
    assert [series.symbol for series in resolve_text(SETTINGS).rulebook.listing.series] == SYMBOLS


BAD = [
    (dated("01/02/2030", "03/01/2030"), "row 2: 01/02/2030 could be 2030-02-01 or 2030-01-02"),
    (dated("30-01-18", "30-03-01"), "row 2: 30-01-18 could be 2018-01-30 or 2030-01-18"),
    (dated("18/01/2030", "03/15/2030"), "row 2 has the day first and row 3 has the month first"),
    (dated("2030-02-30", "2030-03-01"), "row 2: expected an expiration such as 2030-01-18"),
    (dated("2030-01-18", "2130-03-01"), "row 3: expected an expiration from 2000 to 2099"),
    ("exp;strike;type\n20300118;1,250;C", "row 2: the strike 1,250 could be 1.250 or 1250"),
    (CLEAN.replace("47.5", "47,5"), "row 2: has more values than the header"),
    (CLEAN.replace("47.5", "#N/A"), "row 2: expected a strike such as 47.5, got '#N/A'"),
    (CLEAN.replace("47.5", "0"), "row 2: expected a strike from 0.001"),
    (CLEAN.replace("put", "future"), "row 3: expected a type of call, put, C or P, got 'future'"),
    ("symbol\nXYZ301318C00050000", "row 2: expected an OSI symbol"),
    ("symbol\nXYZ300118C00050000\nXYZ30011", "row 3: expected an OSI symbol"),
    ("symbol\nABC300118C00050000", "has no series of XYZ"),
    ("exp,strike,strike,type\n", "the header has more than one strike column"),
    ("2030-01-18,50,C", "expected a header row"),
    (b"PK\x03\x04", "is a workbook or an archive"),
]


@pytest.mark.parametrize(("text", "start"), BAD, ids=[start[:40] for _, start in BAD])
def test_what_is_ambiguous_or_wrong_names_the_row_and_the_cause(save, error_of, text, start):
    save(text)
    assert error_of(SETTINGS, file="chain.csv").startswith(start)


def test_a_missing_file(error_of):
    assert error_of(SETTINGS, file="chain.csv") == "No such file or directory"
