"""The HTTP port: the JSON API, the WebSocket feed, metrics and the console."""
