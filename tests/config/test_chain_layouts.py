"""Made-up rows in the layouts that people download."""

import pytest

CALL, PUT = "XYZ300118C00047500", "XYZ300118P00047500"
PADDED = "XYZ   300118C00047500"

# Each has the file, what the class XYZ lists, and how many rows it passes over.
LAYOUTS = {
    "Cboe DataShop": (
        """underlying_symbol,quote_date,root,expiration,strike,option_type,open
^XYZ,2026-01-05,XYZ,2030-01-18,47.500,C,1
^XYZ,2026-01-05,XYZW,2030-01-11,47.500,C,1""",
        [CALL],
        1,
    ),
    "Cboe quote table": (
        f"""
XYZ INC,Last: 48,Change:  -1
"Date: March 2, 2026 at 9:45 AM EST",Bid: 47,Ask: 49,Size: 1*1,"Volume: 1,000"
Expiration Date,Calls,Net,IV,Strike,Puts,Net,IV
Fri Jan 18 2030,{CALL},0,0.3,47.50,{PUT},0,0.3
Fri Jan 25 2030,XYZW300125C00040000,0,0.3,40.00,XYZW300125P00040000,0,0.3""",
        [PUT, CALL],
        1,
    ),
    "Cboe's older quote table": (
        """XYZ (XYZ INC),48.00,-1.00,
Mar 02 2026 @ 09:45 ET,Bid,47,Ask,49,Size,1x1,Vol,1000,
Calls,Last Sale,Net,Bid,Ask,Vol,Open Int,Puts,Last Sale,Net,Bid,Ask,Vol,Open Int,
30 Jan 47.50 (XYZ3018A47.5),1,pc,1,2,0,9,30 Jan 47.50 (XYZ3018M47.5),1,pc,1,2,0,9,
30 Jan 47.50 (XYZ3018A47.5-E),1,pc,1,2,0,9,30 Jan 47.50 (XYZ3018M47.5-E),1,pc,1,2,0,9,
30 Jan 20.00 (XYZ13018A20-E),1,pc,1,2,0,9,30 Jan 20.00 (XYZ13018M20-E),1,pc,1,2,0,9,
30 Dec 5.00 (XYZ3020L5-8),1,pc,1,2,0,9,30 Dec 5.00 (XYZ3020X5-8),1,pc,1,2,0,9,""",
        [PUT, CALL, "XYZ301220P00005000", "XYZ301220C00005000"],
        1,
    ),
    "one company's name in descriptions": (
        """description,exp,strike,type
Xylo Inc. Jan 18 2030 47.5 Call,20300118,47.5,C
XYLO January 18 2030 Put,20300118,47.5,P""",
        [PUT, CALL],
        0,
    ),
    "names that are no company's": (
        "name,exp,strike,type\nATM Call,20300118,47.5,C\nmy hedge,20300118,47.5,P",
        [PUT, CALL],
        0,
    ),
    "names that are a month or a side": (
        "name,exp,strike,type\nJan Call,20300118,47.5,C\nShort leg,20300118,47.5,P",
        [PUT, CALL],
        0,
    ),
    "Cboe symbol list": (
        f"Cboe Symbol,OSI Symbol,Underlying,Matching Unit\n000aB1,{PADDED},XYZ,3\n"
        "000aB2,XYZ2  300118C00010000,XYZ,3",
        [CALL],
        1,
    ),
    "yfinance": (
        f""",contractSymbol,lastTradeDate,strike,inTheMoney,contractSize,currency
0,{CALL},2026-03-02 15:00:00+00:00,47.5,True,REGULAR,USD
1,XYZ2300118C00033330,2026-03-02 15:00:00+00:00,33.33,True,REGULAR,USD""",
        [CALL],
        1,
    ),
    "Nasdaq's page": (
        """,Calls,,,,Puts,,
Exp. Date,Last,Bid,Ask,Strike,Last,Bid,Ask
"January 18, 2030",,,,,,,
Jan 18,--,1.00,1.20,47.50,--,0.50,0.60""",
        [PUT, CALL],
        0,
    ),
    "Nasdaq's API": (
        """expirygroup,expiryDate,c_Last,c_Bid,strike,p_Last,p_Bid,drillDownURL
"January 18, 2030",,,,,,,
,Jan 18,--,1,47.50,--,1,/market-activity/stocks/xyz/option-chain/xyz---300118c00047500
,Jan 18,--,1,20.00,--,1,/market-activity/stocks/xyz/option-chain/xyz1--300118c00020000""",
        [PUT, CALL],
        1,
    ),
    "OCC series search": (
        "Series Search Results for XYZ\n\n\t\tSeries/contract\t\tStrike\t\t\tOpen Interest\n"
        "ProductSymbol\tyear\tMonth\tDay\tInteger\tDec\tC/P\tCall\tPut\tPosition Limit\t\n"
        "XYZ   \t\t2030\t01\t18\t47\t500\tC P \t10\t20\t25000000\n"
        "2XYZ  \t\t2030\t01\t18\t47\t010\tC  \t10\t0\t25000000\n",
        [PUT, CALL],
        1,
    ),
    "IBKR contracts": (
        """conId,symbol,secType,lastTradeDateOrContractMonth,strike,right,multiplier,tradingClass
1,XYZ,OPT,20300118,47.5,C,100,XYZ
2,XYZ,OPT,20300118,20.0,C,100,2XYZ""",
        [CALL],
        1,
    ),
    "IBKR basket": (
        """Action,Symbol,SecType,LastTradingDayOrContractMonth,Strike,Right,Multiplier
BUY,XYZ,OPT,20300118,47.5,Put,100
BUY,XYZ,OPT,20300118,45,Put,10
BUY,XYZ,STK,,,,
BUY,ABC,OPT,20300118,20,Put,100""",
        [PUT],
        3,
    ),
    "Schwab's API": (
        f"""putCall,symbol,description,strikePrice,expirationDate,optionRoot
CALL,{PADDED},XYZ 01/18/2030 47.50 C,47.5,2030-01-18T21:00:00.000+00:00,XYZ""",
        [CALL],
        0,
    ),
    "Schwab's positions": (
        '"Positions for account 1"\n\nSymbol,Qty\nXYZ 01/18/2030 47.50 P,1\nXYZ,100\nCash,--',
        [PUT],
        2,
    ),
    "thinkorswim": (
        """Stock quote and option quote for XYZ on 3/2/26 09:45:00

UNDERLYING
LAST,LX,Net Chng,BID,BX,ASK,AX
48,N,-1,47,P,49,Q

18 JAN 30  (1418)  100
,,BID,BX,ASK,AX,Exp,Strike,BID,BX,ASK,AX,,
,,1.00,C,1.20,X,18 JAN 30,47.5,.50,C,.60,X,,

18 JAN 30  (1418)  25/100 (US$ 4.10)
,,BID,BX,ASK,AX,Exp,Strike,BID,BX,ASK,AX,,
,,1.00,C,1.20,X,18 JAN 30,20,.50,C,.60,X,,""",
        [PUT, CALL],
        1,
    ),
    "Tradier": (
        f"""symbol,description,type,underlying,strike,expiration_date,option_type,root_symbol
{PUT},XYZ Jan 18 2030 $47.50 Put,option,XYZ,47.5,2030-01-18,put,XYZ
XYZ1300118P00020000,XYZ Jan 18 2030 $20.00 Put,option,XYZ,20,2030-01-18,put,XYZ1""",
        [PUT],
        1,
    ),
    "Polygon": (
        f"""details.contract_type,details.expiration_date,details.strike_price,details.ticker
call,2030-01-18,47.5,O:{CALL}
call,2030-01-18,9,O:ABC300118C00009000""",
        [CALL],
        1,
    ),
    "Polygon's flat file": (
        f"ticker,volume,window_start\nO:{CALL},4,1772461800000000000",
        [CALL],
        0,
    ),
    "ORATS": (
        """ticker,stkPx,expirDate,strike,cVolu,pVolu,cBidPx,pBidPx,trade_date
XYZ,48,1/18/2030,47.5,1,1,1,1,3/2/2026
ABC,9,1/18/2030,10,1,1,1,1,3/2/2026""",
        [PUT, CALL],
        1,
    ),
    "OptionMetrics": (
        """secid,date,symbol,exdate,cp_flag,strike_price,ticker
1,20260302,XYZ 300118C47500,20300118,C,47500,XYZ
1,20260302,XYZ1 300118C120000,20300118,C,120000,XYZ""",
        [CALL],
        1,
    ),
    "OptionMetrics with no symbols": (
        "date,exdate,cp_flag,strike_price,ticker\n02MAR2026,18JAN2030,P,47500,XYZ",
        [PUT],
        0,
    ),
    "OptionMetrics in dollars": ("exdate,cp_flag,strike_price\n20300118,P,47.5", [PUT], 0),
    "ThetaData's contracts": (
        "root,expiration,strike,right\nXYZ,20300118,47500,C\nABC,20300118,170000,C",
        [CALL],
        1,
    ),
    "ThetaData's quotes": (
        "root,expiration,strike,right,ms_of_day,bid\nXYZ,20300118,47500,P,0,1",
        [PUT],
        0,
    ),
    "ThetaData's headings over dollars": (
        "root,expiration,strike,right\nXYZ,20300118,5000,C",
        ["XYZ300118C05000000"],
        0,
    ),
    "Nasdaq's symbol directory": (
        """Root Symbol|Options Closing Type|Options Type|Expiration Date|Explicit Strike Price
XYZ|N|C|01/18/2030|47.500
XYZ1|N|C|01/18/2030|20.000
File Creation Time: 0302202618:02||||""",
        [CALL],
        2,
    ),
    "the type under Side": ("underlying,expiration,side,strike\nXYZ,1895000400,put,47.5", [PUT], 0),
    "buy or sell under Side": (
        f"symbol,expiration,side,strike\n{CALL},20300118,buy,47.5",
        [CALL],
        0,
    ),
    "Databento": (
        f"""ts_recv,raw_symbol,instrument_class,expiration,strike_price,asset,symbol
1772461800000000000,{PADDED},C,1894924800000000000,47500000000,XYZ,{PADDED}""",
        [CALL],
        0,
    ),
    "Barchart's screener": (
        """Symbol,Price~,Type,Strike,"Exp Date",Bid
XYZ,48,Call,47.50,01/18/30,1
ABC,9,Put,10.00,01/18/30,1
"Downloaded from Barchart.com as of 03-02-2026 09:45am CST"
""",
        [CALL],
        2,
    ),
    "a ticker under any heading": (
        "Wertpapier,exp,strike,type\nABC,20300118,9,C\nxyz,20300118,47.5,C",
        [CALL],
        1,
    ),
    "a symbol under any heading": (f"Kontrakt,Geld\n{CALL},1\n.ABC300118C9,1", [CALL], 2),
    "a root under Symbol": (
        "underlying,symbol,exp,strike,type\nXYZ,XYZ,20300118,47.5,C\nXYZ,XYZW,20300111,9,C",
        [CALL],
        1,
    ),
    "a bare list": (f"{CALL}\n{PUT}\n", [PUT, CALL], 0),
    "the price under Underlying": ("underlying,exp,strike,type\n48.2,20300118,47.5,C", [CALL], 0),
    "a row for each day": (
        "date,exp,strike,type,bid\n20260302,20300118,47.5,C,1\n20260303,20300118,47.5,C,2",
        [CALL],
        0,
    ),
}


def classes(*roots, file="chain.csv", underlying=None):
    more = f'underlying_symbol = "{underlying}"\n' if underlying else ""
    return "".join(f'[[class]]\nroot = "{root}"\nseries = "{file}"\n{more}' for root in roots)


def listed(resolved):
    return [series.symbol for series in resolved.rulebook.listing.series]


@pytest.mark.parametrize(("text", "symbols", "passed_over"), LAYOUTS.values(), ids=LAYOUTS)
def test_a_class_takes_its_own_rows(tmp_path, resolve_text, text, symbols, passed_over):
    (tmp_path / "chain.csv").write_text(text)
    resolved = resolve_text(classes("XYZ"))
    assert (listed(resolved), resolved.selections[0].passed_over) == (symbols, passed_over)


@pytest.mark.parametrize(
    "text",
    [
        "Strike,Moneyness,Bid,Type\n47.50,+1%,1,Call\n47.50,-1%,1,Put\nFrom Barchart.com",
        "Type,Last,Bid,Strike,Type,Last,Bid\nCall,1,1,47.50,Put,1,1",
    ],
)
def test_barchart_has_the_expiration_in_the_name_of_the_file(tmp_path, resolve_text, text):
    file = "xyz-options-exp-2030-01-18-monthly-03-02-2026.csv"
    (tmp_path / file).write_text(text)
    assert listed(resolve_text(classes("XYZ", file=file))) == [PUT, CALL]


def test_a_weekly_root_takes_the_rows_that_the_standard_one_leaves(tmp_path, resolve_text):
    (tmp_path / "chain.csv").write_text(LAYOUTS["Cboe quote table"][0])
    resolved = resolve_text(classes("XYZ", "XYZW", underlying="XYZ"))
    assert listed(resolved) == [PUT, CALL, "XYZW300125P00040000", "XYZW300125C00040000"]


@pytest.mark.parametrize(
    ("root", "underlying", "ticker"), [("BRKB", None, "BRK.B"), ("SPXW", "SPX", "^SPX")]
)
def test_a_ticker_may_be_spelled_otherwise(tmp_path, resolve_text, root, underlying, ticker):
    text = f"ticker,exp,strike,type\n{ticker},20300118,47.5,C\nBRK.A,20300118,9,C"
    (tmp_path / "chain.csv").write_text(text)
    assert listed(resolve_text(classes(root, underlying=underlying))) == [CALL.replace("XYZ", root)]


@pytest.mark.parametrize(
    ("day", "strikes", "more", "price", "dollars"),
    [
        ("20300118", [9000, 9500, 10000], "", None, [9, 9.5, 10]),
        ("20300118", [47500], "", 48, [47.5]),
        ("20300118", [47500], ",bid_condition", None, [47.5]),
        ("20300118", [5000, 5500, 6000], "", 5600, [5000, 5500, 6000]),
        ("20300118", [5000, 5025, 5050], "", None, [5000, 5025, 5050]),
        ("2030-01-18", [5000, 5500, 6000], "", None, [5000, 5500, 6000]),
    ],
)
def test_the_unit_of_a_small_theta_data_file(
    tmp_path, resolve_text, day, strikes, more, price, dollars
):
    rows = "".join(f"XYZ,{day},{strike},C\n" for strike in strikes)
    (tmp_path / "chain.csv").write_text(f"root,expiration,strike,right{more}\n{rows}")
    resolved = resolve_text(classes("XYZ") + (f"underlying = {price}\n" if price else ""))
    assert [int(symbol[-8:]) / 1000 for symbol in listed(resolved)] == dollars


UNCLEAR = "cannot tell whose rows are whose: "
BAD = {
    "secid,exdate,cp_flag,strike_price\n1,20300118,C,47500\n2,20300118,C,9000": (
        f"{UNCLEAR}the column secid has 2 values"
    ),
    "ticker,exp,strike,type\nABC,20300118,9,C\nXYZ,20300118,47.5,C\n,20300118,50,C": (
        f"{UNCLEAR}row 4 names no root"
    ),
    "symbol,exp,strike,type\nXYZ3018A47.5,20300118,47.5,C\nABC3018A9,20300118,9,C": (
        f"{UNCLEAR}the column symbol has 2 values"
    ),
    "Name,exp,strike,type\nApple Inc.,20300118,230,C\n3M Co,20300118,150,C": (
        f"{UNCLEAR}the column name names 3M CO and APPLE INC"
    ),
    "Description,exp,strike,type\nMarriott 230 Call,20300118,230,C\nFord 9 Put,20300118,9,P": (
        f"{UNCLEAR}the column description names FORD and MARRIOTT"
    ),
    "stock,exp,strike,type\nGeneral Mills,20300118,60,C\nGeneral Motors,20300118,50,C": (
        f"{UNCLEAR}the column stock names GENERAL MILLS and GENERAL MOTORS"
    ),
    "Calls,Puts\n30 Jan 5.00 (XYZ3018A5),\n30 Feb 5.00 (XYZ3031B5),": "row 3: expected an OSI",
    "exp,strike,type,bid\n20300118,50,C,1.00\n20300118,50,C,31.00": (
        f"{UNCLEAR}rows 2 and 3 have the same terms and other values"
    ),
    f"symbol,exp,strike,type\n{CALL},20300118,50,C": "row 2: the strike 50 does not agree",
    f"symbol,exp,strike,type\n{CALL},20300118,47.5,P": "row 2: the type P does not agree",
    f"symbol,exp,strike,type\n{CALL},20300215,47.5,C": "row 2: the expiration 20300215 does not",
    f"contractSymbol,bid\nXYZ301318C00047500,1\n{CALL},1": "row 2: expected an OSI symbol",
    f"Calls,Puts\n{CALL},ABC300118P00047500": "row 2: its symbols have the roots ABC and XYZ",
    "exp,strike,type\n20300118,47.5,C\n2030-02-15": "row 3: expected a strike",
    f'{{"options": [{{"option": "{CALL}"}}]}}': "is JSON; save it as CSV",
    "ticker,exp,strike,type\nABC,20300118,9,C": "has no series of XYZ; it has ABC",
}


@pytest.mark.parametrize(("text", "start"), BAD.items(), ids=[each[-30:] for each in BAD.values()])
def test_a_file_that_is_unclear_stops_the_start(tmp_path, error_of, text, start):
    (tmp_path / "chain.csv").write_text(text)
    assert error_of(classes("XYZ"), file="chain.csv").startswith(start)


def test_a_ticker_cannot_tell_two_classes_on_it_apart(tmp_path, error_of):
    (tmp_path / "chain.csv").write_text(LAYOUTS["ORATS"][0])
    problem = error_of(classes("XYZ", "XYZW", underlying="XYZ"), file="chain.csv")
    assert problem.startswith(f"{UNCLEAR}those of XYZ could be in the class XYZ or XYZW")


def test_the_log_counts_the_rows_passed_over(tmp_path, start_venue):
    (tmp_path / "chain.csv").write_text(LAYOUTS["IBKR basket"][0])
    venue = start_venue(settings=classes("XYZ"))
    (line,) = [line for line in venue.log().splitlines() if "chain read" in line]
    assert {"root='XYZ'", "series=1", "rows_passed_over=3"} <= set(line.split())
    assert [each["series"] for each in venue.api("GET", "/api/classes/XYZ/series")] == [PUT]
