"""What must hold for any input: nothing raises, and all that the venue says is sound FIX."""

import structlog

from strikeline_engine.terms import Role
from strikeline_protocol.core import framing
from strikeline_protocol.core.errors import Rejection
from strikeline_protocol.core.message import Message
from strikeline_protocol.core.session import State
from strikeline_protocol.fix44.dictionary import DICTIONARY
from strikeline_server.core.history import History
from strikeline_server.fix.handlers import Handlers
from strikeline_server.journal.contents import Origin
from tests.protocol.harness import CALL, NOW, ORDER
from tests.protocol.venue import make_gateway
from tests.support.wire import capture, frame, now

# A line is: who sends it (Maker, Away or Feed), its number (or "." for the next), then the rest.
_SESSIONS = {b"M": ("M", False), b"A": ("A", False), b"F": ("M", True)}
_ROLES = {"M": Role.MARKET_MAKER, "A": Role.AWAY_MARKET}
_QUOTE = f"M.S|117=Q|55={CALL}|132=1|133=1.2|134=5|135=5|7001=100|7002=900|7003=R"
_SIDES = "552=2|54=1|11=B|38=1000|54=2|11=S|38=1000|204=1"
_SCRIPTS = f"""
F.V|262=V|263=1|264=0|267=2|269=1|269=2|146=1|55={CALL}
{_QUOTE}
M.D|{ORDER}|59=3

M.D|{ORDER}|1=AC|453=1|448=P
M.G|41=A|{ORDER.replace("11=A", "11=B")}
M.H|11=B|54=1

M.D|{ORDER}
M.AF|584=S|585=7
M.F|41=A|11=C|54=1|60={NOW}
M.q|11=D|530=2|311=XYZ|60={NOW}

M.i|117=Q|293=5|296=1|302=1|311=XYZ|295=2|299=1|541=20300118|202=50|201=1|132=1|299=2|48=X|22=8
M.Z|117=Z|301=1|298=1|295=1|55=XYZ

A.W|55={CALL}|268=1|269=1|270=1.2|271=9|275=AW
M.D|{ORDER}|528=A|18=h
M.S|131=1|117=R|133=1.2|135=5

{_QUOTE}
M.s|548=X|549=1|550=0|{_SIDES}|55={CALL}|711=1|311=XYZ|879=5|60={NOW}|40=2|44=1.1

M.x|320=L|559=0|55=XYZ
F.e|324=E|55=XYZ|200=203001|205=18|202=50|461=OP|263=1
M.g|335=G|263=1

M51|112=T
M24|43=Y|122={NOW}|123=Y|36=5
M.2|7=1|16=0
M04|36=9
M.3|45=1
M.5|354=2|355=a|

M1A|98=0|108=5|141=Y|789=1|95=1|96=x
M.0|627=1|628=H
"""
SEEDS = _SCRIPTS.strip().replace("|", "\x01").encode().split(b"\n\n")
SEEDS.append(frame("35=0|34=2") * 2)


def try_input(data):
    """Gives what the venue said."""
    whole = _frames([data])
    assert _frames([data[at : at + 7] for at in range(0, len(data), 7)]) == whole
    for raw in whole:
        _read(raw)
    with structlog.testing.capture_logs() as logs:
        said = _converse(data.split(b"\n")[:12])
    assert not [entry for entry in logs if entry["log_level"] == "error"]
    for raw in said:
        assert _frames([raw]) == [raw]
        assert _read(raw).rejection is None, raw
        capture(raw)
    return said


def _frames(pieces):
    framer, found = framing.Framer(1 << 16), []
    for piece in pieces:
        framer.feed(piece)
        while (kind := framer.next()) != framing.NEED_MORE:
            if kind == framing.TOO_LARGE:
                return found
            if kind == framing.FRAME:
                found.append(framer.data[framer.start : framer.end])
    return found


def _read(raw, message=Message(DICTIONARY)):  # noqa: B008
    message.read(raw, 0, len(raw))
    return message


def _converse(lines):
    gateway = make_gateway(_ROLES)
    sequencer, sessions = gateway.sequencer, gateway.sessions
    history = History(gateway.sequencer.rulebook.listing)
    handlers, said, stamp = Handlers(gateway, history, Origin("V", "", "run")), [], now().encode()
    for line in lines:
        state = sessions.get(*_SESSIONS.get(line[:1], ("M", False)))
        session = state.protocol
        names = b"\x0149=%b\x0156=V\x0152=%b\x01" % (state.name.encode(), stamp)
        if session.state is State.CLOSING:
            session.disconnected()
        if session.state is State.OFFLINE:
            session.log_on(_read(frame(b"35=A\x0134=1%b98=0\x01108=30\x01" % names)), True)
        number = line[1:2] if line[1:2].isdigit() else b"%d" % session.next_in
        msg_type, _, rest = line[2:].partition(b"\x01")
        raw = frame(b"35=%b\x0134=%b%b%b" % (msg_type, number, names, rest and rest + b"\x01"))
        queued = False
        while raw is not None and session.state is not State.CLOSING:
            message = _read(raw)
            try:
                if session.receive(message, queued):
                    handlers.handle(state, message)
                    list(state.answer or [])
            except Rejection as rejection:
                session.reject(message, rejection)
            raw, queued = session.next_queued(), True
        sequencer.clock.move_to(sequencer.clock.now_us + 600_000)
        sequencer.fire_deadlines()
        gateway.reporter.feed.send_pending()
        said += [raw for each in sessions.all for raw in framing.split(each.sender.take())]
    return said
