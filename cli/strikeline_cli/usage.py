"""How the subcommands show their help, and their errors about arguments."""

import re
from typing import Any

import typer
from typer.core import TyperArgument, TyperCommand, TyperGroup, TyperOption

_NEGATIVE = re.compile(r"-[0-9.]+")
# In an order in which they all run, one after another, against the demo.
EXAMPLES = {
    "serve": ["serve", "serve --clock manual --no-sim", "serve --list AAPL=230 --data ./market"],
    "init": ["init venue.toml"],
    "order": [
        "order buy 5 XYZ 0.50",
        "order sell 5 XYZ300118C50",
        "order buy 5 XYZ300118C50 1.20 --tif gtc --id A1",
        "order buy 2 'buy XYZ300118C50, sell XYZ300118C55' 2.50",
        "order buy 2 'sell XYZ300118C50, buy XYZ300118C55' -1.50",
    ],
    "cancel": ["cancel A1", "cancel --all --as FIRM1"],
    "quote": ["quote XYZ", "quote XYZ300118C50 1.00 15.00 --size 50"],
    "chain": ["chain XYZ", "chain XYZ 2030-01-18 --format csv"],
    "book": ["book XYZ", "book XYZ300118C50", "book 'buy XYZ300118C50, sell XYZ300118C55'"],
    "orders": ["orders --open", "orders --participant FIRM1 --symbol XYZ"],
    "positions": ["positions", "positions --participant FIRM1"],
    "watch": ["watch XYZ", "watch --trades --json"],
    "explain": ["explain CUST1 A1"],
    "audit": ["audit trades --participant CUST1", "audit qcc --data ./market --format csv"],
    "replay": ["replay ./market --participant CUST1"],
    "load": ["load --rate 5000 --seconds 10"],
    "dictionary": ["dictionary nasdaq NASDAQ42.xml"],
    "run": ["scenario run exposure"],
    "list": ["scenario list"],
    "show": ["scenario show exposure"],
}


def _tidy(params: list[Any]) -> list[Any]:
    """A flag takes no value, so it has no type to show."""
    for param in params:
        if isinstance(param, TyperOption) and param.is_flag:
            param.metavar = ""
    return params


class Group(TyperGroup):
    def get_params(self, ctx: Any) -> list[Any]:
        return _tidy(super().get_params(ctx))


class Command(TyperCommand):
    allow_extra_args = True  # so that `parse_args` can explain them

    def __init__(self, name: str, **settings: Any) -> None:
        self._examples = [f"strikeline {each}" for each in EXAMPLES[name]]
        settings["epilog"] = "\n".join(["Examples:", *self._examples])
        super().__init__(name, **settings)

    def get_params(self, ctx: Any) -> list[Any]:
        return _tidy(super().get_params(ctx))

    def collect_usage_pieces(self, ctx: Any) -> list[str]:
        return ["[OPTIONS]", *self._form()]

    def parse_args(self, ctx: Any, args: list[str]) -> list[str]:
        # A credit is a negative price, which would otherwise be taken for an option.
        ctx.ignore_unknown_options = self.name == "order" and any(map(_NEGATIVE.fullmatch, args))
        try:
            extra = super().parse_args(ctx, args)
        except typer.BadParameter as error:
            if not isinstance(error.param, TyperArgument):
                raise
            raise self.misplaced(ctx, _problem(error, _name_of(error.param))) from None
        if extra:
            problem = f"there is no place for {' '.join(extra)!r:.60}"
            if {"buy", "sell"} & {each.lower() for each in extra}:
                problem += "; a spread's legs go inside one pair of quotes"
            raise self.misplaced(ctx, problem)
        return extra

    def misplaced(self, ctx: Any, problem: str) -> "BadUsage":
        """An error that goes on to say what goes where."""
        form = " ".join(self._form()) or "only options"
        return BadUsage(f"{problem}. {ctx.command_path} takes {form}, as in: {self._examples[0]}")

    def _form(self) -> list[str]:
        arguments = [each for each in self.params if isinstance(each, TyperArgument)]
        return [_name_of(each) if each.required else f"[{_name_of(each)}]" for each in arguments]


class BadUsage(typer.BadParameter):
    """Shown as it is, with no "Invalid value" before it."""

    def format_message(self) -> str:
        return self.message


def _name_of(argument: TyperArgument) -> str:
    return argument.metavar or (argument.name or "").upper() + "..." * (argument.nargs != 1)


def _problem(error: typer.BadParameter, name: str) -> str:
    """In the place of the validator's words, which are for programmers."""
    if not error.message:
        return f"{name} is missing"
    if "integer" in error.message:
        return f"{name} must be a whole number"
    return f"{name}: {error.message.removeprefix('Value error, ').rstrip('.')}"
