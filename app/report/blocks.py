"""A report's contents as plain data, which one template sets as HTML and another as PDF."""

import itertools
import re
from collections.abc import Iterable, Iterator, Mapping, Sequence
from typing import Any

from ...calibration import Finding
from ...simulators.em.findings import worth_telling
from ..views.elements import Answer, Table
from .parts import printable

Block = dict[str, Any]  # its "kind" tells a template which other keys it has

_HALF_PAGE_CHARACTERS = 62
_BAD_CELLS = ("fail", "FAIL", "OFF", "inconclusive", "unreliable")


def box(kind: str, blocks: Iterable[Block], label: str = "") -> Block:
    """An "article", a "row", a "stack", a "gallery" of figures, or a "fold" that opens at its label."""
    return {"kind": kind, "blocks": list(blocks), "label": label}


def heading(level: int, title: str, name: str = "", marks: Sequence[str] = ()) -> Block:
    return {"kind": "heading", "level": level, "text": printable(title), "name": name, "marks": marks}


def text(words: str, style: str = "", lead: str = "") -> Block:
    """`lead` comes first, in bold. The style is a trust, "quiet", "origin" or "alert"."""
    return {"kind": "text", "text": _unbroken(words), "style": style, "lead": lead}


def links(lead: str, labels: Iterable[tuple[str, str]]) -> Block:
    return {"kind": "links", "lead": lead, "links": [(name, printable(label)) for name, label in labels]}


def answer(found: Answer) -> Block:
    return {"kind": "answer", "found": [each._asdict() for each in found.found]}


def figure(svg: bytes, description: str) -> Block:
    return {"kind": "figure", "svg": svg.decode(), "text": printable(description)}


def findings(found: Iterable[Finding]) -> list[Block]:
    """One for each code, the gravest first."""
    messages: dict[tuple[str, str], list[str]] = {}
    for each in worth_telling(dict.fromkeys(found)):
        messages.setdefault((each.level, each.code), []).append(each.message)
    return [
        {"kind": "finding", "level": level, "lead": f"{level.capitalize()} ({code})", "messages": _merged(told)}
        for (level, code), told in messages.items()
    ]


def _merged(messages: Iterable[str]) -> list[str]:
    """What is said alike of several subjects, each before a colon, is said once."""
    subjects: dict[str, list[str]] = {}
    for message in messages:
        subject, colon, said = message.partition(": ")
        subjects.setdefault(colon + said or message, []).append(subject * bool(colon))
    return [_unbroken("; ".join(each) + said) for said, each in subjects.items()]


def table(shown: Table, marks: Sequence[str] = (), targets: Mapping[str, str] | None = None) -> Block:
    """A cell that is a key of `targets` links to the part of that name."""
    # A first column with gaps heads runs of rows, and is shown as subheadings.
    skip = int(bool(shown.header) and any(not row[0] for row in shown.rows))

    def cell(words: str) -> dict[str, Any]:
        is_bad = words in _BAD_CELLS or words.startswith("NO:")
        return {"text": _unbroken(words), "bad": is_bad, "link": (targets or {}).get(words, "")}

    return {
        "kind": "table",
        "text": printable(shown.title),
        "marks": marks,
        "header": [printable(each) for each in shown.header[skip:]],
        "rows": [{"above": printable(row[0]) * skip, "cells": list(map(cell, row[skip:]))} for row in shown.rows],
    }


def tables(shown: Iterable[Table], marks: Sequence[str]) -> Iterator[Block]:
    """Narrow ones stand in two columns."""
    for is_wide, run in itertools.groupby((each for each in shown if each.rows), _is_wide):
        blocks = [table(each, marks) for each in run]
        if is_wide:
            yield from blocks
        else:
            heights = [0, *itertools.accumulate(len(each["rows"]) + 3 for each in blocks)]
            cut = min(range(1, len(heights)), key=lambda count: abs(2 * heights[count] - heights[-1]))
            yield box("row", [box("stack", blocks[:cut]), box("stack", blocks[cut:])])


def _is_wide(shown: Table) -> bool:
    """A table of names and values wraps well in half a page; one with a header does not."""
    columns = itertools.zip_longest(shown.header, *shown.rows, fillvalue="")
    return bool(shown.header) and sum(max(map(len, column)) + 2 for column in columns) > _HALF_PAGE_CHARACTERS


def _unbroken(words: str) -> str:
    """A value stays on one line with its uncertainty."""
    return re.sub(r" ([±=]) ", "\u00a0\\1\u00a0", printable(words))
