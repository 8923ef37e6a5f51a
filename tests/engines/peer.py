"""A third-party FIX engine with a file store, in a process of its own.

It sends a resting order for each ClOrdID on its standard input, and prints a line for each logon,
logout and application message. Its settings are its defaults, but for a quick reconnection.
"""

import asyncio
import sys
from datetime import UTC, datetime
from pathlib import Path

SETTINGS = """
[DEFAULT]
ConnectionType=initiator
SocketConnectHost=127.0.0.1
SocketConnectPort={port}
HeartBtInt=30
ReconnectInterval=1
StartTime=00:00:00
EndTime=00:00:00
FileStorePath=store
FileLogPath=log
DataDictionary={dictionary}

[SESSION]
BeginString=FIX.4.4
SenderCompID=FIRM
TargetCompID=STRIKELINE
"""


def order_fields(cl_ord_id):
    sent = datetime.now(UTC).strftime("%Y%m%d-%H:%M:%S")
    return {11: cl_ord_id, 55: "XYZ300118C00050000", 54: "1", 38: "1", 40: "2", 44: "1", 60: sent}


def say(text):
    print(text.replace("\x01", "|"), flush=True)


def write_settings(port, dictionary):
    Path("peer.cfg").write_text(SETTINGS.format(port=port, dictionary=dictionary))
    return "peer.cfg"


def run_quickfix(port):
    import quickfix as fix

    class Application(fix.Application):
        def onCreate(self, session): ...
        def toAdmin(self, message, session): ...
        def fromAdmin(self, message, session): ...
        def toApp(self, message, session): ...

        def onLogon(self, session):
            say("logon")

        def onLogout(self, session):
            say("logout")

        def fromApp(self, message, session):
            say(message.toString())

    dictionary = Path(sys.prefix, "share/quickfix/FIX44.xml")
    settings, application = fix.SessionSettings(write_settings(port, dictionary)), Application()
    store, log = fix.FileStoreFactory(settings), fix.FileLogFactory(settings)
    initiator = fix.SocketInitiator(application, store, settings, log)
    initiator.start()
    for line in sys.stdin:
        message = fix.Message()
        message.getHeader().setField(35, "D")
        for tag, value in order_fields(line.strip()).items():
            message.setField(tag, value)
        fix.Session.sendToTarget(message, fix.SessionID("FIX.4.4", "FIRM", "STRIKELINE"))
    initiator.stop()


async def run_fixcore(port):
    from fixcore.application import Application
    from fixcore.message import Message
    from fixcore.session import SessionSettings
    from fixcore.transport import SocketInitiator

    class Printer(Application):
        def on_logon(self, session_id):
            say("logon")

        def on_logout(self, session_id):
            say("logout")

        def from_app(self, message, session_id):
            say(message.encode().decode())

    settings = SessionSettings.from_file(write_settings(port, "FIX44.xml"))
    async with SocketInitiator(settings, Printer()) as initiator:
        (session,) = initiator.sessions.values()
        while line := await asyncio.to_thread(sys.stdin.readline):
            message = Message()
            message.header.set(35, "D")
            for tag, value in order_fields(line.strip()).items():
                message.set_field(tag, value)
            await session.send_app(message)


if __name__ == "__main__":
    engine, port = sys.argv[1:]
    if engine == "quickfix":
        run_quickfix(port)
    else:
        asyncio.run(run_fixcore(port))
