"""What the title of a column means."""

import re
from collections.abc import Sequence
from typing import NamedTuple

from ...errors import InputError
from .number_rows import Line
from .parameters import POWERS_OF_TEN
from .trace_data import PortPair

REFERENCE = "reference"
_PARTS = {
    word: part
    for part, words in {
        "real": "re real",
        "imaginary": "im imag imaginary i",
        "r": "r",  # real beside I, resistance beside X
        "resistance": "rs resistance",
        "reactance": "x xs jx reactance",
        "db": "db log logmag logm mlog db20",
        "linear": "lin linear linmag linm mlin",
        "magnitude": "mag magn magnitude abs amplitude modulus",
        "loss": "loss rl returnloss",  # in dB, with either sign
        "swr": "swr vswr",
        "degrees": "deg degree degrees ° grad grados derece",
        "radians": "rad radian radians",
        "angle": "ang cang angle arg phase phas pha uphase fase faz",
    }.items()
    for word in words.split()
}
_REFINED_BY = {
    "magnitude": {"db", "linear", "loss", "swr"},
    "db": {"loss"},
    "angle": {"degrees", "radians"},
    "r": {"resistance"},
}
_PARAMETER = r"(?<![a-z])([sz])[_ ]?([1-9])_?([1-9])(?![0-9])"
_OHMS = {"ohm", "ohms", "ω"}
_IMPEDANCE = {"z", "zin", "impedance"}
_FILLERS = {
    *("of", "in", "part", "u", "data", "value", "complex", "smith", "polar", "unwrapped"),
    *("gamma", "γ", "reflection", "coefficient", "return"),
}
# With one of these, the known words of a title do not mean what they say.
_OTHER_QUANTITIES = {
    *("kohm", "kohms", "kω", "mohm", "mω", "mu", "mdb", "db10", "%", "^", "²", "**", "squared"),
    *("norm", "normalise", "normalize", "normalised", "normalized"),
    *("admittance", "conductance", "susceptance", "siemens", "s", "ms", "y", "dbm", "dbi", "power", "gain"),
    *("delay", "time", "ns", "limit", "error", "uncertainty", "std", "difference", "delta", "mismatch"),
}
_FREQUENCY = r"(?:f|freq|frequency|frequencies|frequenz|fr[eé]quence|stimulus)([kmgt]?hz)?"
_OTHER_FREQUENCIES = {"bandwidth", "bw", "if", "ifbw", "span", "step", "start", "stop", "center", "centre", "marker"}
_SUBSCRIPTS = str.maketrans("₁₂₃₄", "1234")
_ROHDE_PARTS = {"re": "real", "im": "imaginary", "db": "db", "mag": "linear", "ang": "degrees"}


class UnclearColumns(InputError):
    """The file does not settle what its numbers mean. The user can."""


class Column(NamedTuple):
    part: str  # empty where the title names the parameter alone
    kind: str  # s, z, reference, or empty where the title names no parameter
    ports: PortPair
    in_ohms: bool
    unknown: frozenset[str] = frozenset()  # words, which may tell one trace from another


def with_plain_names(text: str) -> str:
    """`S(1,1)`, CST's `S1,1` and HFSS's `St(feed,feed)` as `S11`, whose comma would else part two columns."""
    text = re.sub(
        r"(?i)([sz])_?(?:\{([1-9]),?([1-9])\}|\[([1-9])\]\[([1-9])\])", r"\1\2\3\4\5", text.translate(_SUBSCRIPTS)
    )
    text = re.sub(r"(?i)(?<=[(,])port_?([1-9])(?=[,)])", r"\1", text)
    text = re.sub(r"(?i)([sz])t?[\[(]([1-9])(?::1)?, ?([1-9])(?::1)?[\])]", r"\1\2\3", text)
    text = re.sub(r"(?i)(?<![a-z])([sz])([1-9])(?:\(1\))?,([1-9])(?:\(1\))?(?![0-9.])", r"\1\2\3", text)
    return re.sub(r"(?i)(?<![a-z])([sz])t?\((\w{2,40}), ?\2\)", r"\g<1>11 \2", text)


def frequency_unit(title: str, *, loosely: bool = False) -> str | None:
    """Empty where the title is a frequency's but has no unit; None where it is no frequency's.

    `loosely`, a unit of frequency is enough among unknown words.
    """
    words = [word for word in re.findall(r"[^\W\d_]+", title.lower()) if word not in ("in", "data")]
    units = list(POWERS_OF_TEN.keys() & words)
    name = "".join(word for word in words if word not in POWERS_OF_TEN)
    match = re.fullmatch(_FREQUENCY, name)
    loosely = loosely and not re.search("[,;|\t]", title)  # that is several titles, wrongly parted
    is_alone = not name or (loosely and not column_of(title) and _OTHER_FREQUENCIES.isdisjoint(words))
    if len(units) > 1 or not (match or (units and is_alone)):
        return None
    return units[0] if units else (match and match[1]) or ""


def frequency_units(titles: Sequence[str]) -> dict[int, str]:
    """By the place of each column of frequencies."""
    for loosely in (False, True):
        units = {
            n: unit for n, title in enumerate(titles) if (unit := frequency_unit(title, loosely=loosely)) is not None
        }
        if units:
            return units
    return {}


def column_of(title: str) -> Column | None:
    """Unknown words are let pass only beside a parameter's name, for 'Gain (dB)' is not S11."""
    title = with_plain_names(title).strip().lower()
    if rohde := re.fullmatch(r"(re|im|db|mag|ang)(?::(.*_)?|((?:trc|mem).*_))s([1-9])([1-9])", title):
        is_memory = "mem" in (rohde[2] or rohde[3] or "")
        return Column(
            _ROHDE_PARTS[rohde[1]], "s", (int(rohde[4]), int(rohde[5])), False, frozenset(["mem"] * is_memory)
        )
    title = re.sub(r"(?<![a-z])(?:trc|tr|trace|ch|channel) ?[0-9]+", " ", title).replace("º", "°")
    title = re.sub(rf"(?<![a-z])({'|'.join(_PARTS)})(?=[sz]_?[1-9][1-9])", r"\1 ", title)
    title, is_reference = re.subn(r"ref(?:erence)?\W*imp(?:edance)?|(?<![a-z])z_?0(?![0-9])", " ohm ", title)
    names = re.findall(_PARAMETER, title)
    told = set(re.findall(r"db[12]0|[^\W\d_²]+|[0-9]+|[°%^²]|\*\*", re.sub(_PARAMETER, " ", title)))
    words = told - _FILLERS
    unknown = words - _PARTS.keys() - _OHMS - _IMPEDANCE
    is_named = bool(names or is_reference or told & {"reflection", "return", "rl", "returnloss", "swr", "vswr"})
    if len(names) > 1 or unknown & _OTHER_QUANTITIES or not (is_named or all(map(str.isdecimal, unknown))):
        return None
    parts = {_PARTS[word] for word in words if word in _PARTS}
    if not parts and re.search(r"\|.+\|", title):
        parts = {"magnitude"}
    parts -= {vague for vague, exact in _REFINED_BY.items() if parts & exact}
    if len(parts) > 1 or not (is_named or parts - {"loss"} or "complex" in told):
        return None
    part = parts.pop() if parts else ""
    in_ohms = bool(words & (_OHMS | _IMPEDANCE)) or part in ("resistance", "reactance")
    kind, to, source = names[0] if names else (REFERENCE * bool(is_reference), "1", "1")
    part = {"r": "real", "resistance": "real", "reactance": "imaginary"}.get(part, part)
    return Column(part, kind, (int(to), int(source)), in_ohms or kind == "z", frozenset(unknown))


def completed(titles: Sequence[str], above: Sequence[Line]) -> list[str]:
    """With the unit, the parameter and the format that FieldFox, Anritsu and Siglent state on lines of their own."""

    def stated(label: str) -> str:
        found = (re.match(rf'(?i)[\s!#%"]*(?:{label})[\s:=,;"]+(.*)', line.text) for line in reversed(above))
        return next((match[1].strip(' \t,;"') for match in found if match), "")

    parameters = re.findall(r"[^\s,;\"]+", stated(r"parameters?|meas(?:urement)?[ .]type"))
    form, units, whole = stated("format|data unit"), frequency_units(titles), []
    for place, title in enumerate(titles):
        if place in units:
            whole.append(title if units[place] else f"{title} {stated(r'freq(?:uency)? unit')}".strip())
            continue
        column = column_of(title)
        if (column and not column.part) or title.lower() in ("value", "data"):
            title = f"{title} {form}".strip()
        number = re.search(r"(?i)[a-z]([0-9]{1,2})(?![0-9])", title) if len(parameters) > 1 else None
        named = parameters[int(number[1]) - 1 :][:1] if number else parameters * (len(parameters) == 1)
        if named and (column := column_of(title)) and not column.kind:
            title = f"{named[0]} {title}" if re.fullmatch(r"(?i)[sab][1-9]/?[ab]?[1-9]", named[0]) else title
        whole.append(title)
    return whole
