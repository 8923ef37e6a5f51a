"""The settings and the trading that the NATS tests share."""

XYZ, ABC = "XYZ300118C00050000", "ABC300118C00100000"
SETTINGS = """
[venue]
open_access = true
snapshot_mb = 1
keep_mb = 1

[[class]]
root = "XYZ"
expirations = [2030-01-18]
strikes = [50]

[[class]]
root = "ABC"
expirations = [2030-01-18]
strikes = [100]
"""


def send_pairs(client, name, count, series=XYZ):
    """Each pair trades once, and makes four executions."""
    for number in range(count):
        client.order(f"{name}{number}s", "sell", 1, "1.20", series)
        client.order(f"{name}{number}b", "buy", 1, "1.20", series)


def trade(client, name, count, series=XYZ):
    send_pairs(client, name, count, series)
    return client.drain()
