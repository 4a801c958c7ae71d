"""Help for people who do not program: no `<bool>` beside a switch, and no `<str>` beside PROJECT."""

from typing import Any, cast

from typer.core import TyperArgument, TyperGroup

from rumodel.cli.options import Command


def _without_types(parameters: list[Any]) -> list[Any]:
    for parameter in parameters:
        if isinstance(parameter, TyperArgument) or parameter.is_flag:
            cast(Any, parameter).display_type = lambda ctx: ""  # Typer has no setting for this
    return parameters


class PlainCommand(Command):
    def get_params(self, ctx: Any) -> list[Any]:
        return _without_types(super().get_params(ctx))


class PlainGroup(TyperGroup):
    def get_params(self, ctx: Any) -> list[Any]:
        return _without_types(super().get_params(ctx))
