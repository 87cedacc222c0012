"""A Touchstone file sorted into its option line, keywords, data and comments."""

import re
from dataclasses import dataclass, field, replace

from ...errors import InputError
from .csv_columns import UnclearColumns
from .number_rows import (
    MOST_PORTS,
    NUMBER,
    Line,
    TraceText,
    require_no_error_cell,
    require_within_limits,
    shown,
    split_rows,
)
from .parameters import POWERS_OF_TEN

_FIELDS = (
    dict.fromkeys(POWERS_OF_TEN, "unit") | dict.fromkeys("syzhg", "kind") | dict.fromkeys(("ri", "ma", "db"), "form")
)
_VALUE_KEYWORDS = (
    "version",
    "number of ports",
    "two port data order",
    "number of frequencies",
    "number of noise frequencies",
    "matrix format",
    "reference",
)
_SECTION_KEYWORDS = ("network data", "noise data", "begin information", "end information", "end")
_STARTS_WITH_NUMBER = re.compile(r"[+-]?[.,]?[0-9]")
_ONLY_NUMBERS = re.compile(r'[0-9eE+\-.,;"\s]+')
_LINES_BETWEEN_COUNTS = 50_000


@dataclass(frozen=True)
class Options:
    """The defaults are the specification's."""

    unit: str = "ghz"
    kind: str = "s"
    form: str = "ma"
    reference_ohm: tuple[complex, ...] = ()


@dataclass
class Sections:
    options: Options | None = None
    keywords: dict[str, Line] = field(default_factory=dict)
    data: list[Line] = field(default_factory=list)
    comments: list[Line] = field(default_factory=list)
    left_out: list[str] = field(default_factory=list)


def has_touchstone_header(text: str) -> bool:
    word = "|".join(_FIELDS)
    return bool(re.search(rf'(?im)^[ \t"]*(\[version\]|#[ \t,;]*({word}|r[ \t]+[0-9.]+)[ \t,;]+({word}|r)\b)', text))


def sections_of(text: TraceText) -> Sections:
    found, section = Sections(), ""
    for number, whole in text:
        content, bang, comment = whole.partition("!")
        content = content.strip().strip(' \t,;"')
        if not content:
            if bang:
                found.comments.append(Line(number, comment))
        elif section == "begin information":
            section = "" if re.match(r"\[\s*end[ _]+information", content, re.IGNORECASE) else section
        elif content[0] == "#":
            if found.options:
                require_no_error_cell(Line(number, whole))
            _take_options(found, Line(number, content))
        elif content[0] == "[":
            section = _take_keyword(found, Line(number, content))
        elif section == "reference":
            start = found.keywords[section]
            if number > start.number + 4 * MOST_PORTS:
                raise InputError(f"[Reference] on line {start.number} does not end. Put [Network Data] after it")
            found.keywords[section] = Line(start.number, f"{start.text} {content}")
        elif section == "end":
            if _STARTS_WITH_NUMBER.match(content):
                raise InputError(f"line {number} has data after [End]. Keep one set of data in a file")
        elif section == "noise data":
            continue
        elif found.options:
            # The first row of words can only be the columns' titles.
            if found.data or not re.match(r"freq", content, re.IGNORECASE):
                found.data.append(Line(number, whole.partition("!")[0]))
                if len(found.data) % _LINES_BETWEEN_COUNTS == 1:
                    require_within_limits(points=_points_in(found.data))
        elif _ONLY_NUMBERS.fullmatch(content) and len(NUMBER.findall(content)) > 2 and re.search(r"[\s,;]", content):
            raise UnclearColumns(
                f"line {number} has data, {shown(content)}, with no option line (such as '# GHz S RI R 50') above it"
            )
    return found


def impedance_in(word: str, line: int) -> complex:
    """The specification has only real ones; scikit-rf has written them as `(50+10j)`."""
    try:
        value = complex(word.replace(",", "."))
    except ValueError:
        value = 0j
    if not (value.real > 0 and abs(value.real) + abs(value.imag) < 1e12) or re.fullmatch(r"[0-9]{1,3},000", word):
        raise InputError(f"line {line} has {shown(word)} as a reference impedance. Write it in ohms, such as 50")
    return value


def _points_in(data: list[Line]) -> int:
    """At least so many, judged by the first lines. Only a point's first line has an odd count of values."""
    first = split_rows(data[:1000])
    odd = sum(len(row.cells) % 2 or len(row.cells) == len(first[0].cells) == 2 for row in first)
    return len(data) * (odd if odd == len(first) else odd - 1) // len(first)


def _take_options(found: Sections, line: Line) -> None:
    options = _options_in(line)
    if options is None or options == found.options:
        return
    if found.options is None:
        found.options = options
    elif found.data or replace(options, reference_ohm=found.options.reference_ohm) != found.options:
        raise InputError(
            f"line {line.number}, {shown(line.text)}, is a second option line that contradicts the first. "
            "Keep the right one, and one set of data in a file"
        )
    else:
        found.left_out.append(f"the second option line (line {line.number}), as the specification says")


def _options_in(line: Line) -> Options | None:
    """None for a remark that only happens to start with `#`."""
    spaced = re.sub(r'[;"=]|(?<![0-9]),|,(?![0-9])', " ", line.text[1:].lower())
    words = re.sub(r"\br(?=[0-9])", "r ", re.sub(r"ohms?\b", "", spaced)).split()
    if words and words[0] not in (*_FIELDS, "r") and sum(word in _FIELDS for word in words) < 2:
        return None
    fields, reference, after_r = {}, [], False
    for word in words:
        if word == "r" and "r" not in fields:
            fields["r"] = word
        elif word in _FIELDS and _FIELDS[word] not in fields:
            fields[_FIELDS[word]] = word
        elif after_r:
            reference.append(impedance_in(word, line.number))
            continue
        else:
            raise InputError(
                f"the option line (line {line.number}) has {shown(word)}, which is unknown or says something twice. "
                "Write it like '# GHz S RI R 50'"
            )
        after_r = word == "r"
    if fields.pop("r", None) and not reference:
        raise InputError(f"the option line (line {line.number}) has no value after R. Write it like 'R 50'")
    return Options(**fields, reference_ohm=tuple(reference))


def _take_keyword(found: Sections, line: Line) -> str:
    written, _, value = line.text[1:].partition("]")
    name = " ".join(re.split(r"[\s_-]+", written.strip().lower()))
    if name == "mixed mode order":
        raise InputError(f"it holds mixed-mode parameters (line {line.number}). Save single-ended S-parameters")
    if name not in (*_VALUE_KEYWORDS, *_SECTION_KEYWORDS):
        raise InputError(f"line {line.number} has {shown(line.text)}, which is no Touchstone keyword that is read")
    if name in found.keywords:
        raise InputError(f"line {line.number} repeats [{written}]. Keep one set of data in a file")
    found.keywords[name] = Line(line.number, value.strip(' \t,;"').lower())
    return name
