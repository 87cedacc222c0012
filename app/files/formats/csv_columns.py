"""What the title of a column in an analyzer's CSV file means."""

import re
from typing import NamedTuple

from .parameters import POWERS_OF_TEN
from .trace_data import PortPair

_PARTS = {
    word: part
    for part, words in {
        "real": "re real",
        "imaginary": "im imag imaginary i",
        "r": "r",  # real beside I, resistance beside X
        "resistance": "rs resistance",
        "reactance": "x xs jx reactance",
        "db": "db log logmag logm mlog",
        "linear": "lin linear linmag linm mlin",
        "magnitude": "mag magnitude abs amplitude modulus",
        "degrees": "deg degree degrees °",
        "radians": "rad radian radians",
        "angle": "ang cang angle arg phase phas",
    }.items()
    for word in words.split()
}
_REFINED_BY = {"magnitude": {"db", "linear"}, "angle": {"degrees", "radians"}, "r": {"resistance"}}
_PARAMETER = r"([sz])[_ ]?([1-9])_?([1-9])(?![0-9])"
_OHMS = {"ohm", "ohms", "ω"}
_IMPEDANCE = {"z", "zin", "impedance"}
_FILLERS = {"of", "in", "part", "u", "unwrapped", "gamma", "γ", "reflection", "coefficient", "data"}
_ROHDE_PARTS = {"re": "real", "im": "imaginary", "db": "db", "mag": "linear", "ang": "degrees"}


class Column(NamedTuple):
    part: str
    kind: str  # s, z, or empty where the title names no parameter
    ports: PortPair
    in_ohms: bool


def frequency_unit(title: str) -> str | None:
    """Empty where the title is a frequency's but has no unit; None where it is no frequency's."""
    words = [word for word in re.findall(r"[^\W\d_]+", title.lower()) if word not in ("in", "data")]
    units = list(POWERS_OF_TEN.keys() & words)
    name = "".join(word for word in words if word not in POWERS_OF_TEN)
    match = re.fullmatch(r"(?:f|freq|frequency|frequenz|fr[eé]quence|stimulus)([kmgt]?hz)?", name)
    if len(units) > 1 or not (match or (units and not name)):
        return None
    return units[0] if units else (match and match[1]) or ""


def column_of(title: str) -> Column | None:
    """None unless every word is understood, since an unknown one (kohm, normalised) may change the meaning."""
    title = title.strip().lower()
    if rohde := re.fullmatch(r"(re|im|db|mag|ang):(?:.*_)?s([1-9])([1-9])", title):
        return Column(_ROHDE_PARTS[rohde[1]], "s", (int(rohde[2]), int(rohde[3])), False)
    title = re.sub(r"(?<![a-z])(?:trc|tr|trace|ch|channel) ?[0-9]+", " ", title).replace("º", "°")
    names = re.findall(_PARAMETER, title)
    words = set(re.findall(r"[^\W_]+|[°%]", re.sub(_PARAMETER, " ", title))) - _FILLERS
    if len(names) > 1 or words - _PARTS.keys() - _OHMS - _IMPEDANCE:
        return None
    parts = {_PARTS[word] for word in words if word in _PARTS}
    if not parts and re.search(r"\|.+\|", title):
        parts = {"magnitude"}
    parts -= {vague for vague, exact in _REFINED_BY.items() if parts & exact}
    if len(parts) != 1:
        return None
    part = parts.pop()
    in_ohms = bool(words & (_OHMS | _IMPEDANCE)) or part in ("resistance", "reactance")
    kind, to, source = names[0] if names else ("", "1", "1")
    part = {"r": "real", "resistance": "real", "reactance": "imaginary"}.get(part, part)
    return Column(part, kind, (int(to), int(source)), in_ohms or kind == "z")
