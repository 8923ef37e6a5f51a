"""A venue whose every JSON answer is checked against its own OpenAPI description."""

import re
import socket
from functools import cache

from jsonschema import Draft202012Validator

from tests.support.process import PATIENCE_S, VenueProcess

CALL, PUT, OTHER = "XYZ300118C00050000", "XYZ300118P00050000", "ABC300118C00120000"
START = "2026-01-05T15:00:00.000Z"
SETTINGS = """
[venue]
open_access = true

[[class]]
root = "XYZ"
expirations = [2030-01-18]
strikes = [50]

[[class]]
root = "ABC"
expirations = [2030-01-18]
strikes = [120]
increments = "penny"
primary = "MM1"
primary_matches_up_to = 10

[[participant]]
comp_id = "MM1"
role = "market-maker"

[[participant]]
comp_id = "FIRM"
capacity = "firm"

[[participant]]
comp_id = "LOCKED"
password = "hunter2"

[[participant]]
comp_id = "COPY"
role = "drop-copy"
"""


class Api(VenueProcess):
    def __init__(self, *arguments):
        super().__init__(*arguments)
        self.spec = super().request("GET", "/openapi.json")[1]
        self.validator = cache(self._validator)

    def _validator(self, template, method, status):
        response = self.spec["paths"][template][method]["responses"][status]
        schema = response["content"]["application/json"]["schema"]
        return Draft202012Validator({**schema, "components": self.spec["components"]})

    def request(self, method, path, body=None, headers=None):
        status, answer = super().request(method, path, body, headers)
        assert status < 500, (method, path, body, answer, self.log()[-3000:])
        for template, operations in self.spec["paths"].items():
            named = re.fullmatch(re.sub(r"{\w+}", "[^/]+", template), path.partition("?")[0])
            if named and method.lower() in operations and template.startswith("/api"):
                kind = "200" if status == 200 else "4XX"
                self.validator(template, method.lower(), kind).validate(answer)
        return status, answer

    def raw(self, request):
        """All that comes back for these bytes."""
        with socket.create_connection(("127.0.0.1", self.http_port), PATIENCE_S) as connection:
            connection.sendall(request)
            with connection.makefile("rb") as file:
                return file.read().decode("latin-1")

    def get(self, path):
        return self.api("GET", path)

    def refused(self, method, path, **body):
        """The status and the code."""
        status, answer = self.request(method, path, body or None)
        assert status != 200, answer
        return status, answer["code"]

    def order(self, who, side, quantity, price=None, series=CALL, **more):
        terms = {"series": series, "side": side, "quantity": quantity, "price": price}
        return self.api("POST", f"/api/orders/{who}", **terms, **more)

    def quote(self, who, bid, ask, size=10, series=CALL, **more):
        sides = {"bid": bid, "bid_size": size, "ask": ask, "ask_size": size}
        return self.api("POST", f"/api/quotes/{who}", series=series, **sides, **more)

    def away(self, bid, ask, size=100, series=CALL):
        sides = {"bid": bid, "bid_size": size, "ask": ask, "ask_size": size}
        return self.api("PUT", f"/api/away/CBOE/{series}", **sides)

    def metric(self, name):
        return float(re.search(rf"(?m)^{re.escape(name)} (\S+)$", self.get("/metrics"))[1])


def pick(mapping, *keys):
    return tuple(mapping[key] for key in keys)
