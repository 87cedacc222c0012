"""Commands whose options are made only when they are wanted, since that loads the methods, and NumPy with them."""

from functools import cached_property
from typing import Any

import typer
from typer.core import TyperCommand

from .exits import with_exit_status


class _ListsCommand(TyperCommand):
    """Lets a varying number of files or captures follow one option, which the option parser alone cannot."""

    def parse_args(self, ctx: Any, args: list[str]) -> list[str]:
        shapes = {flag: each.metavar or "" for each in self.params for flag in each.opts if flag.startswith("-")}
        spread: list[str] = []
        for argument in [*args, "--"]:
            shape = shapes.get(spread[-2], "") if len(spread) > 1 else ""
            if shape in ("FILE...", "CAPTURE...") and not argument.startswith("-"):
                spread.append(spread[-2])
            elif shape.endswith(("[FILE]", "[CAPTURE]")) and _holds_both(spread[-1], argument):
                spread.append(spread[-1])
            spread.append(argument)
        return super().parse_args(ctx, spread[:-1])


def _holds_both(first: str, following: str) -> bool:
    return following.startswith("-") or (first.lower().endswith(".s2p") and following != first)


def add_deferred(group: typer.Typer, word: str, name: str, purpose: str) -> None:
    """`name` is that of a solver or a designer, or 'solve'."""

    class Deferred(TyperCommand):
        params = property(lambda self: self.whole.params, lambda _self, _params: None)  # pyright: ignore[reportAssignmentType]

        @cached_property
        def whole(self) -> Any:
            from .method_commands import command_named

            alone = typer.Typer(add_completion=False, rich_markup_mode=None)
            alone.command(word, cls=_ListsCommand, help=purpose)(with_exit_status(command_named(name)))
            return typer.main.get_command(alone)

        def make_context(self, *arguments: Any, **options: Any) -> Any:
            return self.whole.make_context(*arguments, **options)

    group.command(word, cls=Deferred, help=purpose)(lambda: None)
