"""The FIX ports: connections, the sessions behind them, and the feed."""
