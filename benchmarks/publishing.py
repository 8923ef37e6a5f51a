"""What publishing to NATS costs the venue."""

from statistics import median

from benchmarks import servers
from benchmarks.speed import NATS_ORDERS, entries_a_second, venue_for
from benchmarks.traffic import published_a_second


def publishing(rounds: int) -> None:
    if servers.nats_server() is None:
        print("nats-server is not installed")
        return
    messages, entries = [], []
    for _ in range(rounds):
        with venue_for("nats") as venue:
            messages.append(published_a_second(venue, NATS_ORDERS)[1])
        # A venue of their own, or the quotes would trade with the orders that rest.
        with venue_for("nats") as venue:
            entries.append(entries_a_second(venue))
    print(f"messages stored by JetStream, while trading: {median(messages):,.0f} a second")
    print(f"quote entries, publishing: {median(entries):,.0f} a second")
