"""Commands whose options are made only when they are wanted, since that loads the methods, and NumPy with them."""

from functools import cached_property
from typing import Any

import typer
from typer.core import TyperCommand

from .exits import with_exit_status


class _ListsCommand(TyperCommand):
    """Lets several files follow one option that takes a list of them, which the option parser alone cannot."""

    def parse_args(self, ctx: Any, args: list[str]) -> list[str]:
        lists = {flag for each in self.params if each.multiple and each.metavar == "FILE..." for flag in each.opts}
        spread: list[str] = []
        for argument in args:
            if len(spread) > 1 and spread[-2] in lists and not argument.startswith("-"):
                spread.append(spread[-2])
            spread.append(argument)
        return super().parse_args(ctx, spread)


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
