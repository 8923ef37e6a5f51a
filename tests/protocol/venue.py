"""The FIX side of a venue in this process, with no socket."""

from strikeline_engine.reference.rulebook import Participant, Rulebook
from strikeline_protocol.dialects import Dialects
from strikeline_server.core.clock import Clock
from strikeline_server.core.sequencer import Sequencer
from strikeline_server.fix.gateway import Gateway
from strikeline_server.fix.sessions import Sessions
from strikeline_server.journal.folder import ScratchFolder
from strikeline_server.journal.journal import Journal
from tests.protocol.harness import START_US, listing


def make_gateway(roles):
    """Its journal is never opened, so take from the senders and do not flush."""
    participants = {name: Participant(name, role) for name, role in roles.items()}
    rulebook, clock = Rulebook(listing(), participants), Clock(True, START_US)
    journal = Journal(ScratchFolder(), None, fsync=False, snapshot_mb=1, keep_mb=1)
    sequencer = Sequencer(rulebook, "", clock, journal)
    dialects = Dialects(rulebook.listing, "", {})
    gateway = Gateway(sequencer, Sessions("V", clock.wall, participants, dialects))
    sequencer.listeners.append(gateway)
    return gateway
