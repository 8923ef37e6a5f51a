"""Every copy of an order's fields, held against the venue's OpenAPI description.

When a field is added to the HTTP API, give it to each copy that fails here, or list it in that
copy's `omitted` with the reason.
"""

import typing
from contextlib import suppress
from dataclasses import dataclass, field
from unittest.mock import Mock

import msgspec
import pytest
import typer
from typer.testing import CliRunner

from strikeline import AsyncTrader, AsyncVenue, Refused, Report, models
from strikeline_cli import app
from strikeline_cli.scenario.actions import ACTIONS
from strikeline_cli.scenario.checks import CHECKS
from tests.surface import schemas
from tests.surface.commands import choices_of
from tests.surface.python_names import literal_values

ORDER = {"series": "XYZ300118C00050000", "side": "buy", "quantity": 1, "price": "1.00"}
ORDER_COMMAND = typer.main.get_command(app).commands["order"]
NOT_IN_FIX = {"capacity=market-maker": "FIX 4.4 has no value for it"}
LEGS_AS_SERIES = {"legs": "series"}
FIXED_BY_THE_STEP = "the step that sent the order chose it, and nothing that follows changes it"


@dataclass
class Copy:
    """`fields` has each one's values, if it lists them. `omitted` takes `name` or `name=value`."""

    name: str
    schema: str
    fields: dict[str, list[str]]
    renamed: dict[str, str] = field(default_factory=dict)
    omitted: dict[str, str] = field(default_factory=dict)


def fields_of(annotated):
    hints = typing.get_type_hints(annotated)
    for hint in list(hints.values()):
        if typing.get_origin(hint) is typing.Unpack:
            hints |= typing.get_type_hints(*typing.get_args(hint))
    return {name: literal_values(hint) for name, hint in hints.items()}


COPIES = [
    Copy("AsyncVenue.order", "order", fields_of(AsyncVenue.order), renamed=LEGS_AS_SERIES),
    Copy("AsyncTrader.order", "order", fields_of(AsyncTrader.order), renamed=LEGS_AS_SERIES),
    *[
        Copy(
            call.__qualname__,
            "order",
            fields_of(call),
            LEGS_AS_SERIES,
            omitted={"side": "its name says which"},
        )
        for call in (AsyncTrader.buy, AsyncTrader.sell)
    ],
    Copy("do order", "order", fields_of(ACTIONS["order"]), renamed={"cl_ord_id": "id"}),
    Copy(
        "strikeline order",
        "order",
        {each.name: choices_of(each) for each in ORDER_COMMAND.params},
        renamed={"series": "symbol", "legs": "symbol"},
        omitted=NOT_IN_FIX,
    ),
    Copy(
        "AsyncVenue.replace",
        "replace",
        fields_of(AsyncVenue.replace),
        renamed={"cl_ord_id": "new_cl_ord_id"},
    ),
    Copy("AsyncTrader.replace", "replace", fields_of(AsyncTrader.replace)),
    Copy(
        "do replace",
        "replace",
        fields_of(ACTIONS["replace"]),
        omitted={"cl_ord_id": "later steps find the order by its first id"},
    ),
    Copy("AsyncVenue.qcc", "cross", fields_of(AsyncVenue.qcc)),
    Copy("AsyncTrader.qcc", "cross", fields_of(AsyncTrader.qcc)),
    Copy(
        "do qcc",
        "cross",
        fields_of(ACTIONS["qcc"]),
        renamed={"cross_id": "id"},
        omitted=dict.fromkeys(
            ["buy_capacity", "sell_capacity", "stock_leg"], "no `expect` step can see it"
        ),
    ),
    Copy("models.Order", "view", fields_of(models.Order)),
    Copy(
        "strikeline.Report",
        "view",
        fields_of(Report),
        omitted={
            "time_in_force": "the sender knows it; `fix` has whatever the venue echoes",
            "capacity": "the sender knows it; `fix` has whatever the venue echoes",
            "exposed": "no ExecutionReport says so",
        },
    ),
    Copy(
        "expect order",
        "view",
        fields_of(CHECKS["order"]),
        renamed={"participant": "by", "cl_ord_id": "id"},
        omitted={
            "order_id": "the venue makes it up, so a file cannot know it",
            "time": "the file's own steps set the clock",
            **dict.fromkeys(["series", "legs", "capacity"], FIXED_BY_THE_STEP),
        },
    ),
]


def properties_of(description, schema):
    """Found by route, since a schema's own name may change."""
    paths, definitions = description["paths"], description["components"]["schemas"]
    found = {
        "order": schemas.json_of(paths["/api/orders/{comp_id}"]["post"]["requestBody"]),
        "replace": schemas.json_of(
            paths["/api/orders/{comp_id}/{cl_ord_id}"]["put"]["requestBody"]
        ),
        "cross": schemas.json_of(paths["/api/crosses/{comp_id}"]["post"]["requestBody"]),
        "view": schemas.json_of(paths["/api/orders"]["get"]["responses"]["200"])["items"],
    }[schema]
    return schemas.alternatives(found, definitions)[0]["properties"]


def lacking(copy, description):
    found = set()
    for name, schema in properties_of(description, copy.schema).items():
        own = copy.fields.get(copy.renamed.get(name, name))
        if own is None:
            found.add(name)
        else:
            values = schemas.values_of(schema, description["components"]["schemas"])
            found |= {f"{name}={value}" for value in values if value not in own}
    return found


@pytest.mark.parametrize("copy", COPIES, ids=lambda copy: copy.name)
def test_a_copy_has_every_field_or_says_why_not(copy, description):
    assert lacking(copy, description) == {name for name, why in copy.omitted.items() if why}


@pytest.mark.parametrize("copy", COPIES, ids=lambda copy: copy.name)
def test_a_field_that_only_the_venue_has_is_noticed(copy, description):
    properties_of(description, copy.schema)["novelty"] = {"type": "boolean"}
    assert lacking(copy, description) - copy.omitted.keys() == {"novelty"}


def test_a_value_that_only_the_venue_has_is_noticed(description):
    properties_of(description, "order")["side"] = {"enum": ["buy", "sell", "short"]}
    assert lacking(COPIES[0], description) == {"side=short"}


def options_to_try(description):
    """Each optional field of an order, with each value but its default."""
    definitions = description["components"]["schemas"]
    samples = {"boolean": True, "integer": 2, "string": "2"}
    samples |= {"date": "2030-01-02", "date-time": "2030-01-02 15:00:00+00:00"}
    found = []
    for name, schema in properties_of(description, "order").items():
        if name in LEGS_AS_SERIES:
            continue
        kinds = [each.get("format") for each in schemas.alternatives(schema, definitions)]
        kinds = [kind for kind in kinds + schemas.types_of(schema, definitions) if kind in samples]
        values = schemas.values_of(schema, definitions) or [samples[kinds[0]]]
        found += [(name, v) for v in values if name not in ORDER and v != schema.get("default")]
    assert found
    return found


def sent_over_fix(api, comp_id):
    """The last order's fields, less those that differ from one message to the next."""
    order = api.messages(comp_id, "|35=D|")[-1]
    varying = ("9", "10", "34", "49", "52", "60")
    return [(tag, value) for tag, value in order.fields if tag not in varying]


def test_each_option_changes_what_a_trader_sends(api, description):
    trader = api.trader("CUST1")
    sent = {}
    for name, value in [("cl_ord_id", "A"), *options_to_try(description)]:
        if f"{name}={value}" not in NOT_IN_FIX:
            with suppress(Refused):
                trader.order(**ORDER, **{"cl_ord_id": "A", name: value})
            fields = sent_over_fix(api, "CUST1")
            assert fields not in sent.values(), f"{name}={value} is not sent"
            sent[name, value] = fields


def test_each_option_of_the_command_reaches_the_client(description, monkeypatch):
    reach_venue = Mock()
    monkeypatch.setattr("strikeline_cli.trading.with_venue", reach_venue)
    flags = {each.name: each.opts[0] for each in ORDER_COMMAND.params}
    for name, value in options_to_try(description):
        if f"{name}={value}" not in NOT_IN_FIX:
            flag = [flags[name]] if value is True else [flags[name], str(value)]
            CliRunner().invoke(app, ["order", "buy", "1", "XYZ", *flag], catch_exceptions=False)
            assert reach_venue.call_args.args[0].keywords["ticket"].options[name] == value


def test_each_key_of_a_scenario_step_reaches_the_client(description):
    for name, value in options_to_try(description):
        keys, venue = {"by": "C", **ORDER, "id" if name == "cl_ord_id" else name: value}, Mock()
        msgspec.convert(keys, ACTIONS["order"]).do(venue)
        assert str(venue.order.call_args.kwargs[name]) == str(value)
