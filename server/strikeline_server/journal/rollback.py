"""The market as the journal has it, for a running venue whose engine failed half way."""

from strikeline_engine.market import Market
from strikeline_engine.reference.rulebook import Rulebook
from strikeline_engine.stored.image import MarketImage
from strikeline_engine.stored.restore import restore
from strikeline_server.journal.contents import Batch
from strikeline_server.journal.journal import Journal
from strikeline_server.journal.reading import Recording


def journaled_market(journal: Journal, rulebook: Rulebook) -> Market:
    first, listing = journal.latest_snapshot(), rulebook.listing
    if first:
        image = Recording(journal.folder, first).market()
    else:
        # With no data folder, the first generation starts from nothing.
        image = MarketImage(listing.symbols()[: listing.first_added], list(rulebook.participants))
    for generation in range(max(first, 1), journal.generation + 1):
        for _, batch in journal.read(generation):
            assert isinstance(batch, Batch)  # a start on format 1 ends in a snapshot
            image.update(batch.state)
    return restore(rulebook, image)
