"""The FIX ports: connections, the members behind them, and the feed."""
