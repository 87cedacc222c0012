"""Options that several commands share."""

from typing import Annotated

import typer

Json = Annotated[bool, typer.Option("--json", help="Print one JSON object.")]
Details = Annotated[bool, typer.Option("--details", help="Also print the budget, the other values and the notes.")]
Columns = Annotated[
    str | None,
    typer.Option(metavar="TITLE,...", help="What a table's columns are, if it does not say: Hz,re,im or GHz,dB,skip."),
]


def stated_columns(text: str | None) -> list[str] | None:
    return None if text is None else text.split(",")
