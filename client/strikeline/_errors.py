"""What the client raises."""


class StrikelineError(Exception):
    """The base of the client's errors."""


class Refused(StrikelineError):
    """The venue said no. `code` is stable, such as INVALID_INCREMENT; `message` has the numbers."""

    def __init__(self, code: str, message: str) -> None:
        super().__init__(code, message)
        self.code = code
        self.message = message

    def __str__(self) -> str:
        return f"{self.code}: {self.message}"


class Disconnected(StrikelineError, ConnectionError):
    """The venue could not be started or reached, or the session has ended."""


class HungUp(Disconnected):
    """The venue closed the connection without answering the Logon."""


class TimedOut(StrikelineError, TimeoutError):
    """What was awaited did not come. A request that timed out may still take effect."""
