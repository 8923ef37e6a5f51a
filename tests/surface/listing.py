"""Lists the public surface of a checkout. At each release, commit what this prints:

    python -m tests.surface.listing > tests/surface/releases/NAME.txt

To list another checkout, put its packages on PYTHONPATH and name its folder as the argument.
"""

import ast
import fnmatch
import re
import sys
import tempfile
import tomllib
import typing
from contextlib import contextmanager
from importlib import import_module
from pathlib import Path

from prometheus_client.parser import text_string_to_metric_families

from tests.bus.broker import Broker, await_nats
from tests.support.process import VenueProcess
from tests.surface import commands, python_names, schemas
from tests.surface.compatibility import path, write

ROOT = Path(__file__).parents[2]
_NOT_CODES = {"CONSOLE", "DELETE"}
_SERIES = "XYZ300118C00050000"


class Surface:
    """Each public method lists one part."""

    def __init__(self, checkout=ROOT):
        self._checkout = checkout
        project = tomllib.loads((checkout / "pyproject.toml").read_text())["project"]
        self._cli, _, self._main = project["scripts"]["strikeline"].partition(":")
        self._plugin = project["entry-points"]["pytest11"]["strikeline"]

    def client(self):
        client = import_module("strikeline")
        yield from python_names.of_module(client)
        yield from python_names.of_module(client.models)
        # Callers meet these two without importing them.
        address = typing.get_type_hints(client.AsyncVenue.address)["return"]
        yield from python_names.of_object("address", address)
        for kind in (client.AsyncTrader, client.AsyncFeed):
            for key, default in vars(kind("ANY")._session.settings).items():
                yield f"{kind.__name__} option {key}", {"default": repr(default)}

    def pytest(self):
        return commands.of_plugin(import_module(self._plugin))

    def command(self):
        yield from commands.of_app(import_module(self._cli).app)
        # Secrets have a variable and no flag.
        for name in sorted(_capitals_in(self._cli)):
            if re.fullmatch(r"STRIKELINE_\w*(TOKEN|PASSWORD)", name):
                yield f"variable {name}", {}

    def http(self):
        with self._venue() as venue:
            return list(schemas.of_openapi(venue.api("GET", "/openapi.json")))

    def metrics(self):
        with self._venue() as venue:
            venue.request("POST", "/api/orders/C", {"series": "NO", "side": "buy", "quantity": 1})
            return _metrics(venue, "strikeline_")

    def settings(self):
        return schemas.of_struct("file", import_module("strikeline_config.settings").Settings)

    def scenario(self):
        for verb, module, table in (("do", "actions", "ACTIONS"), ("expect", "checks", "CHECKS")):
            steps = getattr(import_module(f"{self._cli}.scenario.{module}"), table)
            for name, step in steps.items():
                yield from schemas.of_struct(f"{verb} {name}", step)
        # The other keys have no declared type, but the reader's errors list them.
        for place, text in (("file", "unknown = 1"), ("step", "steps = [{}]")):
            keys = re.search(r"one of (?:the keys )?(.*)", self._scenario_error(text))[1]
            yield place, {"values": keys.split(", ")}
        if not self._scenario_error('steps = [{ wait = "session", by = "C", timeout_s = 1 }]'):
            yield "wait timeout_s", {}

    def codes(self):
        """A reason code is public if the docs name it and the venue's source has it."""
        pages = "".join(page.read_text() for page in (self._checkout / "docs").rglob("*.md"))
        patterns = set(re.findall(r"`(?!STRIKELINE)([A-Z][A-Z_]{4,}\*?)`", pages)) - _NOT_CODES
        in_source = _capitals_in("strikeline_engine", "strikeline_protocol", "strikeline_server")
        with self._venue() as venue:  # these two are made from the HTTP status
            in_source |= {venue.request("PUT", route)[1]["code"] for route in ("/no", "/api/venue")}
        return [
            (code, {})
            for code in sorted({c for p in patterns for c in fnmatch.filter(in_source, p)})
        ]

    def nats(self):
        with tempfile.TemporaryDirectory() as folder:
            broker = Broker(folder)
            try:
                with self._venue("--nats", broker.url) as venue:
                    await_nats(venue, connected=True)
                    _cause_every_message(venue)
                    await_nats(venue, backlog=0)
                    metrics = _metrics(venue, "strikeline_nats_")
                    venue.stop()
                return [*broker.run(_subjects), *metrics]
            finally:
                broker.kill()

    @contextmanager
    def _venue(self, *arguments):
        command = [sys.executable, "-c", f"import {self._cli} as cli; cli.{self._main}()"]
        with VenueProcess("--clock", "manual", "--no-sim", *arguments, command=command) as venue:
            yield venue

    def _scenario_error(self, text):
        files = import_module(f"{self._cli}.scenario.files")
        with tempfile.NamedTemporaryFile("w", suffix=".toml") as file:
            print(text, file=file, flush=True)
            try:
                files.load(file.name)
            except files.ScenarioError as error:
                return str(error)
        return ""


PARTS = [name for name in vars(Surface) if not name.startswith("_")]


def listing_of(part, checkout=ROOT):
    return {path(part, name): facts for name, facts in getattr(Surface(checkout), part)()}


def _metrics(venue, prefix):
    families = text_string_to_metric_families(venue.api("GET", "/metrics"))
    return [
        (sample.name, {"type": family.type, "labels": sorted(sample.labels)})
        for family in families
        for sample in family.samples
        if sample.name.startswith(prefix)
    ]


def _cause_every_message(venue):
    venue.api("PUT", f"/api/away/AWAY/{_SERIES}", ask="1.20", ask_size=10)
    venue.api("POST", "/api/orders/C", series=_SERIES, side="buy", quantity=1, price="1.20")
    venue.api("POST", "/api/quotes/MM", series=_SERIES, ask="1.15", ask_size=10)
    venue.advance(1000)
    venue.api("POST", "/api/classes/XYZ/halt")


async def _subjects(jetstream):
    found = set()
    for stream in await jetstream.streams_info():
        name = stream.config.name
        stored = (await jetstream.stream_info(name, subjects_filter=">")).state.subjects
        for subject in stored or ():
            if _SERIES in subject:
                pattern = subject.replace(_SERIES, "SERIES").replace("XYZ", "ROOT")
                found.add(f"{pattern} in {name}")
    return [(each, {}) for each in sorted(found)]


def _capitals_in(*packages):
    """The capitals that start a string, and the members of classes such as enums."""
    found = set()
    for package in packages:
        folder = Path(import_module(package).__file__).parent
        for file in folder.rglob("*.py"):
            # What reads old data folders has the old codes, whether or not the venue does.
            if "upgrade" in file.relative_to(folder).parts:
                continue
            for node in ast.walk(ast.parse(file.read_text())):
                if isinstance(node, ast.Constant) and isinstance(node.value, str):
                    found.update(re.findall(r"^([A-Z_]+)(?::|$)", node.value))
                elif isinstance(node, ast.ClassDef):
                    assigned = [each for each in node.body if isinstance(each, ast.Assign)]
                    found.update(ast.unparse(each.targets[0]) for each in assigned)
    return found


if __name__ == "__main__":
    for part in PARTS:
        print(write(listing_of(part, *map(Path, sys.argv[1:2]))), end="")
