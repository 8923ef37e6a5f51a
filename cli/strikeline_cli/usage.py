"""How the subcommands show their help, and their errors about arguments."""

from typing import Any

import typer
from typer.core import TyperArgument, TyperCommand, TyperGroup, TyperOption

EXAMPLES = {
    "serve": ["serve", "serve --clock manual --no-sim", "serve --list AAPL=230 --data ./market"],
    "init": ["init venue.toml"],
    "order": [
        "order buy 5 XYZ300118C50 1.20",
        "order sell 5 XYZ",
        "order buy 2 'buy XYZ300118C50, sell XYZ300118C55' 2.50",
    ],
    "cancel": ["cancel A1", "cancel --all --as FIRM1"],
    "quote": ["quote XYZ300118C50 1.00 1.20 --size 50", "quote XYZ"],
    "chain": ["chain XYZ", "chain XYZ 2030-01-18 --format csv"],
    "book": ["book XYZ300118C50", "book XYZ"],
    "orders": ["orders --open", "orders --participant FIRM1 --symbol XYZ"],
    "positions": ["positions", "positions --participant FIRM1"],
    "watch": ["watch XYZ", "watch --trades --json"],
    "explain": ["explain CUST1 A1"],
    "audit": ["audit trades --participant CUST1", "audit qcc --data ./market --format csv"],
    "replay": ["replay ./market --participant CUST1"],
    "load": ["load --rate 5000 --seconds 10"],
    "dictionary": ["dictionary nasdaq NASDAQ42.xml"],
    "run": ["scenario run first.toml"],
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
    def __init__(self, name: str, **settings: Any) -> None:
        self._examples = [f"strikeline {each}" for each in EXAMPLES[name]]
        settings["epilog"] = "\n\n".join(["Examples:", *self._examples])
        super().__init__(name, **settings)

    def get_params(self, ctx: Any) -> list[Any]:
        return _tidy(super().get_params(ctx))

    def parse_args(self, ctx: Any, args: list[str]) -> list[str]:
        try:
            return super().parse_args(ctx, args)
        except typer.BadParameter as error:
            if not isinstance(error.param, TyperArgument):
                raise
            form = " ".join(_name_of(p) for p in self.params if isinstance(p, TyperArgument))
            where = f"{ctx.command_path} takes {form}, as in: {self._examples[0]}"
            raise _Misplaced(f"{error.format_message().rstrip('.')}. {where}") from None


class _Misplaced(typer.BadParameter):
    def format_message(self) -> str:
        return self.message


def _name_of(argument: TyperArgument) -> str:
    name = argument.metavar or (argument.name or "").upper()
    return name if argument.required else f"[{name}]"
