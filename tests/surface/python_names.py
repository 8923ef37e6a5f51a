"""Listings of Python modules: names, parameters, fields and the values that they take."""

import dataclasses
import enum
import inspect
import types
import typing

from tests.surface.compatibility import path

_PROTOCOLS = ("__enter__", "__exit__", "__iter__", "__aenter__", "__aexit__", "__aiter__")
_PASSED = {
    inspect.Parameter.POSITIONAL_ONLY: ["position"],
    inspect.Parameter.POSITIONAL_OR_KEYWORD: ["position", "name"],
    inspect.Parameter.KEYWORD_ONLY: ["name"],
    inspect.Parameter.VAR_POSITIONAL: ["*"],
    inspect.Parameter.VAR_KEYWORD: ["**"],
}


def members_of(hint):
    """The members of a union, or else the one type."""
    is_union = typing.get_origin(hint) in (typing.Union, types.UnionType)
    return typing.get_args(hint) if is_union else (hint,)


def literal_values(hint):
    literals = [each for each in members_of(hint) if typing.get_origin(each) is typing.Literal]
    return sorted(value for each in literals for value in typing.get_args(each))


def of_module(module):
    for name in module.__all__:
        yield from of_object(f"{module.__name__}.{name}", getattr(module, name))


def of_object(name, thing):
    if inspect.isclass(thing):
        yield from _of_class(name, thing)
    elif inspect.isfunction(thing):
        yield name, _result(thing)
        yield from _of_parameters(name, inspect.signature(thing), typing.get_type_hints(thing))
    elif isinstance(thing, property):
        yield name, {"property": True}
    else:
        yield name, _values(thing)


def _of_class(name, kind):
    facts = {}
    if issubclass(kind, Exception):
        facts["is_a"] = [base.__name__ for base in kind.__mro__[1:-2]]
    if issubclass(kind, tuple):
        facts["length"] = len(kind._fields)  # callers unpack it, so it cannot grow
    if issubclass(kind, enum.Enum):
        yield name, {"values": [f"{each.name}={each.value}" for each in kind]}
        return
    yield name, facts
    # The constructor's parameters are a record's fields, in order.
    if _is_record(kind):
        hints = typing.get_type_hints(kind)
        for key, facts in _of_parameters(name, inspect.signature(kind), hints):
            yield key, facts | {"gives": _type_names(hints[key.rpartition(" ")[2]])}
    elif inspect.isfunction(kind.__init__):
        hints = typing.get_type_hints(kind.__init__)
        yield from _of_parameters(name, inspect.signature(kind), hints)
    for key, member in inspect.getmembers(kind):
        is_public = not key.startswith("_") or key in _PROTOCOLS
        if is_public and (inspect.isfunction(member) or isinstance(member, property)):
            yield from of_object(path(name, f".{key}"), member)


def _is_record(kind):
    has_fields = hasattr(kind, "__struct_fields__") or hasattr(kind, "_fields")
    return has_fields or dataclasses.is_dataclass(kind)


def _of_parameters(name, signature, hints):
    parameters = [each for each in signature.parameters.values() if each.name != "self"]
    for position, each in enumerate(parameters):
        hint = hints.get(each.name)
        if typing.get_origin(hint) is typing.Unpack:
            (options,) = typing.get_args(hint)
            for key, option in typing.get_type_hints(options).items():
                required = {"required": True} if key in options.__required_keys__ else {}
                yield path(name, key), {"passed": ["name"], **required, **_values(option)}
            continue
        facts = {"passed": _PASSED[each.kind]}
        if each.kind not in (each.KEYWORD_ONLY, each.VAR_KEYWORD):
            facts["position"] = position
        if each.default is not each.empty:
            facts["default"] = repr(each.default)
        elif each.kind not in (each.VAR_POSITIONAL, each.VAR_KEYWORD):
            facts["required"] = True
        yield path(name, each.name), facts | _values(hint)


def _result(function):
    facts = {"awaited": inspect.iscoroutinefunction(function)}
    if hint := typing.get_type_hints(function).get("return"):
        facts["gives"] = _type_names(hint)
    return facts


def _values(hint):
    return {"values": values} if (values := literal_values(hint)) else {}


def _type_names(hint):
    """A class of the client's is only an "object": it has its own entry, and may be renamed."""

    def name_of(each):
        kind = typing.get_origin(each) or each
        if kind is typing.Literal:
            return "str"
        is_standard = inspect.isclass(kind) and not kind.__module__.startswith("strikeline")
        return kind.__name__ if is_standard else "object"

    return sorted({name_of(each) for each in members_of(hint)})
