"""Listings of the `strikeline` command and of the pytest plugin."""

import ast
import enum
import re
import subprocess
import sys
import tempfile
import typing
from pathlib import Path
from unittest.mock import Mock

import typer

from tests.surface.compatibility import path
from tests.surface.python_names import literal_values, members_of


def of_app(app):
    return _of_command("strikeline", typer.main.get_command(app))


def choices_of(parameter):
    hint = parameter.type_descriptor.annotation
    enums = [each for each in members_of(hint) if isinstance(each, enum.EnumType)]
    return literal_values(hint) or sorted(member.value for each in enums for member in each)


def _of_command(name, command):
    yield name, {}
    arguments = [each for each in command.params if each.param_type_name == "argument"]
    for position, each in enumerate(arguments):
        yield path(name, each.name.upper()), {"position": position, **_facts(each)}
    for each in command.params:
        for flag in [] if each in arguments else each.opts + each.secondary_opts:
            yield path(name, flag), _facts(each)
    for key, subcommand in getattr(command, "commands", {}).items():
        yield from _of_command(path(name, key), subcommand)


def _facts(parameter):
    default, hint = parameter.default, parameter.type_descriptor.annotation
    facts = {"required": True}
    if not parameter.required:
        facts = {"default": str(default) if isinstance(default, Path | str) else default}
    if choices := choices_of(parameter):
        facts["values"] = choices
    else:
        facts["type"] = (typing.get_origin(hint) or hint).__name__
    if parameter.envvar:
        facts["variable"] = parameter.envvar
    limits = {key: getattr(parameter, key, None) for key in ("min", "max")}
    return facts | {key: limit for key, limit in limits.items() if limit is not None}


def of_plugin(plugin):
    parser, config = Mock(), Mock()
    plugin.pytest_addoption(parser)
    for call in parser.getgroup().addoption.call_args_list:
        given = call.kwargs
        facts = {"default": given.get("default"), "action": given.get("action", "store")}
        facts |= {"values": sorted(given["choices"])} if "choices" in given else {}
        yield from ((f"option {flag}", facts) for flag in call.args)
    plugin.pytest_configure(config)
    for call in config.addinivalue_line.call_args_list:
        marker = ast.parse(call.args[1].partition(": ")[0], mode="eval").body
        name = f"marker {marker.func.id}"
        yield name, {}
        for each in marker.keywords:
            yield path(name, each.arg), {"default": ast.unparse(each.value)}
    with tempfile.TemporaryDirectory() as empty:
        command = [sys.executable, "-m", "pytest", "--fixtures", "-p", "no:cacheprovider"]
        shown = subprocess.check_output(command, cwd=empty, text=True, stderr=subprocess.STDOUT)
    fixture = r"(?m)^(\w+)(?: \[(\w+) scope\])? -- \S*strikeline/pytest_plugin\.py"
    for name, scope in re.findall(fixture, shown):
        yield f"fixture {name}", {"scope": scope or "function"}
