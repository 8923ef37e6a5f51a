"""A FIX session that outlives the venue's crashes, and objects if the venue changes its story."""

from contextlib import suppress

from tests.support.messages import now
from tests.support.wire import Received, Wire

SESSION_TYPES = {"0", "1", "2", "4", "5", "A"}


original = Received.original


class Peer:
    def __init__(self, comp_id):
        self.comp_id = comp_id
        self._wire = None
        self.seen = {}  # application messages, by number
        self.unanswered = {}  # a request's id, and its number
        self.on_message = lambda message: None
        self.resent_by_venue = self.resent_by_us = 0
        self.may_be_pruned = False
        self._sent = {}
        self._next_out = self._next_in = 1
        self._highest_in = self._highest_answered = 0
        self._arrived = set()
        self._ping = None
        self.is_logged_on = False

    def connect(self, port, rewind, next_expected):
        """Asks for the last `rewind` messages again, as if it had not stored them."""
        self._next_in = max(1, self._next_in - rewind)
        self._arrived.clear()
        self._ping = None
        self._asks_in_logon = next_expected
        with suppress(ConnectionError):
            self._wire = Wire(port, self.comp_id)
            self.send("A", "98=0|108=0" + f"|789={self._next_in}" * next_expected)

    def send(self, kind, body, request_id=None):
        number, self._next_out = self._next_out, self._next_out + 1
        if kind not in SESSION_TYPES:
            self._sent[number] = kind, body
        if request_id:
            self.unanswered[request_id] = number
        self._write(kind, number, body)

    def answered(self, request_id):
        self._highest_answered = max(self._highest_answered, self.unanswered.pop(request_id, 0))

    def ping(self):
        self._ping = f"ping-{self._next_out}"
        self.send("1", f"112={self._ping}")

    def ask_for_everything(self):
        self._next_in = 1
        self.send("2", "7=1|16=0")

    def is_in_step(self):
        return self.is_logged_on and self._ping is None and self._next_in > self._highest_in

    @property
    def socket(self):
        return self._wire and self._wire.socket

    def fileno(self):
        return self.socket.fileno()

    def read(self):
        messages = self._wire.read_available()
        if messages is None:
            self.close()
        for message in messages or []:
            self._receive(message)

    def close(self):
        if self._wire is not None:
            self._wire.close()
        self._wire, self.is_logged_on = None, False

    def _receive(self, message):
        kind, number = message[35], int(message[34])
        assert kind not in ("3", "j"), f"the venue refused a message: {message}"
        if not message.get(43):
            assert number > self._highest_in, f"a sequence number was used again: {message}"
        numbers = range(number, int(message[36]) if kind == "4" else number + 1)
        self._highest_in = max(self._highest_in, numbers[-1])
        if kind in SESSION_TYPES:
            lost = [each for each in numbers if each in self.seen]
            assert self.may_be_pruned or not lost, f"{message} skips reports {lost}"
            self._session_message(message, kind, number)
        elif number in self.seen:
            self.resent_by_venue += 1
            before = self.seen[number]
            assert message.original() == before.original(), f"{before} came back as {message}"
        else:
            self.resent_by_venue += bool(message.get(43))
            self.seen[number] = message
            self.on_message(message)
        self._arrived.update(each for each in numbers if each >= self._next_in)
        while self._next_in in self._arrived:
            self._arrived.remove(self._next_in)
            self._next_in += 1

    def _session_message(self, message, kind, number):
        if kind == "A":
            self.is_logged_on = True
            if not self._asks_in_logon and number > self._next_in:
                self.send("2", f"7={self._next_in}|16=0")
            elif self._asks_in_logon and int(message[789]) < self._next_out:
                self._resend(int(message[789]))
        elif kind == "2":
            self._resend(int(message[7]))
        elif kind == "5":
            assert message[58].startswith("SHUTDOWN"), f"the venue logged us out: {message}"
            self.is_logged_on = False
            self.send("5", "")
        elif kind == "0" and message.get(112) == self._ping:
            self._ping = None

    def _resend(self, first):
        assert first > self._highest_answered, (
            f"{self.comp_id}'s message {self._highest_answered} was answered, "
            f"and the venue now asks for {first}"
        )
        for number in range(first, self._next_out):
            kind, body = self._sent.get(number, ("4", f"123=Y|36={number + 1}"))
            self.resent_by_us += kind != "4"
            self._write(kind, number, body, duplicate=True)
        if self._ping:
            self.ping()

    def _write(self, kind, number, body, duplicate=False):
        header = f"43=Y|122={now()}" if duplicate else ""
        with suppress(ConnectionError):  # reading will find the end
            self._wire.send(kind, body, number, header)
