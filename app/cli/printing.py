"""Tables and warnings in the terminal. Nothing is read as markup, so users' text stays text."""

import json
import sys
from collections.abc import Iterable, Iterator, Mapping, Sequence
from contextlib import contextmanager

import rich.table
from rich import box
from rich.console import Console
from skrf import Network

from ...calibration import Finding
from ...calibration.kriging import Trial, Watcher
from ...drivers import Correction
from ...simulators.em.findings import worth_telling
from ..bench.acquire import correction_findings
from ..bench.solving import SIMULATED_FINDING
from ..files.marks import is_simulated, is_uncorrected
from ..views.elements import Summary, Table
from .plain_text import as_printed, harmless

_STYLES = {"note": "dim", "caution": "yellow", "unreliable": "red"}


def _console() -> Console:
    return Console(markup=False, highlight=False, emoji=False)


def say(text: str, style: str = "") -> None:
    _console().print(harmless(text), style=style, soft_wrap=True)


def print_tables(tables: Iterable[Table]) -> None:
    encoding = _console().encoding
    for table in (table for table in tables if table.rows):
        header, *rows = ([as_printed(cell, encoding) for cell in row] for row in (table.header, *table.rows))
        drawn = rich.table.Table(*header, show_header=bool(header), box=box.SIMPLE_HEAD, show_edge=False)
        for row in rows:
            drawn.add_row(*row)
        say(f"\n{table.title}", "bold")
        _console().print(drawn)


def print_findings(findings: Iterable[Finding]) -> None:
    for finding in worth_telling(findings):
        say(f"\n{finding.level.capitalize()} ({finding.code}): {finding.message}", _STYLES[finding.level])


def remark_idle(options: Mapping[str, object], cause: str) -> None:
    """Of those that were given. On standard error, since scripts read the rest."""
    for name in (name for name, value in options.items() if value is not None and value is not False):
        print(f"Caution (no-effect): {name} has no effect {cause}.", file=sys.stderr)


@contextmanager
def showing_trials() -> Iterator[Watcher]:
    """A search's progress, on standard error if that is a terminal."""
    errors = []
    with Console(stderr=True).status("Fitting") as status:

        def watch(trial: Trial) -> None:
            errors.append(trial.error)
            status.update(f"Fitting: trial {len(errors)}, least error {min(errors):.3g}")

        yield watch


def print_summary(
    summary: Summary, as_json: bool, traces: Sequence[Network] = (), *, raw_is_fine: bool = False
) -> None:
    """`traces` are the files behind the result, which may be marked as simulated or as uncorrected."""
    if not raw_is_fine and any(map(is_uncorrected, traces)):
        summary = summary.with_findings(correction_findings(Correction(on=False)))
    if any(map(is_simulated, traces)):
        summary = summary.with_findings([SIMULATED_FINDING])
    if as_json:
        print(json.dumps(summary.as_json(), allow_nan=False))
    else:
        print_tables([*summary.tables, *summary.details])
        print_findings(summary.findings)
        if summary.trust_sentence:
            say(f"\n{summary.trust_sentence}", "bold")
