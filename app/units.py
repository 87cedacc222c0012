"""Numbers as people type them. Millimetres and gigahertz end here; the rest of the program is in SI."""

import math
import re
from decimal import Decimal

from ..simulators.em import Cap
from .errors import InputError

MM = 1e-3
GHZ = 1e9

_NUMBER = r"[+-]?(?:[0-9]+[.,]?[0-9]*|[.,][0-9]+)(?:[eE][+-]?[0-9]{1,3})?"
_POWERS_OF_TEN = {"": 0, "k": 3, "m": 6, "g": 9}
_MILLIMETRES_IN = {"mm": "1", "cm": "10", "µm": "0.001", "μm": "0.001", "um": "0.001", "mil": "0.0254"}
_OTHER_SPELLINGS = {"Ω/sq": ("ohm/sq", "Ω", "ohm"), "°C": ("C",), "µm": ("um", "\N{GREEK SMALL LETTER MU}m")}


def parse_number(text: str) -> float:
    """A finite number, with a decimal point or a decimal comma."""
    return _scaled(text.strip(), 0)


def parse_with_unit(text: str, unit: str) -> float:
    """In `unit`, which may follow the number. A length may have another."""
    factors = _MILLIMETRES_IN if unit == "mm" else dict.fromkeys((unit, *_OTHER_SPELLINGS.get(unit, ())), 1)
    written = next((each for each in factors if each and text.strip().lower().endswith(each.lower())), None)
    if written is None:
        return parse_number(text)
    return float(Decimal(repr(parse_number(text.strip()[: -len(written)]))) * Decimal(factors[written]))


def parse_integer(text: str) -> int:
    if not re.fullmatch(r"[+-]?[0-9]{1,12}", text.strip()):
        raise InputError(f"{text!r} is not a whole number.")
    return int(text)


def parse_list(text: str, unit: str = "") -> list[float]:
    """Numbers between commas; or between semicolons, which allows decimal commas."""
    if ";" not in text and mixes_commas(text):
        raise InputError(f"{text!r} may have decimal commas. Write it with points, or part the numbers by semicolons.")
    return [parse_with_unit(item, unit) for item in text.split(";" if ";" in text else ",")]


def mixes_commas(text: str) -> bool:
    """As in `107,68, 41,78`, where only the spaces hint at two numbers."""
    return "." not in text and bool(re.search(r"[0-9],[0-9]", text) and re.search(r",\s+[-+0-9]", text))


def parse_pair(text: str) -> tuple[float, float]:
    values = parse_list(text)
    if len(values) != 2:
        raise InputError(f"{text!r} is not two numbers, such as 1,1.")
    return values[0], values[1]


def parse_range(text: str) -> tuple[float, float]:
    low, colon, high = text.partition(":")
    if not colon:
        raise InputError(f"{text!r} is not a range. Write it like 1.5:2.6.")
    return parse_number(low), parse_number(high)


def parse_cap(text: str) -> Cap:
    """Millimetres: `180x40` for a cylinder, `200x150x40` for a box."""
    parts = re.split(r"[xX×*]", text.strip().removesuffix("mm"))
    if len(parts) not in (2, 3):
        raise InputError(
            f"{text.strip()!r} is not a cap's size. Write diameter x height, like 180x40, or a box like 200x150x40."
        )
    *across, height = (parse_number(part) * MM for part in parts)
    return Cap(tuple(across), height)


def parse_frequency(text: str) -> float:
    """Hertz, from `2.45GHz`, `900 MHz`, `1k` or a bare number of hertz."""
    match = re.fullmatch(rf"({_NUMBER})\s*([kmg]?)(?:hz)?", text.strip(), re.IGNORECASE | re.ASCII)
    if not match:
        raise InputError(f"{text!r} is not a frequency. Write it like 2.45GHz, 900MHz or 1000.")
    value = _scaled(match[1], _POWERS_OF_TEN[match[2].lower()])
    if value <= 0:
        raise InputError(f"A frequency must be above 0 Hz, which {text!r} is not.")
    return value


def parse_band(text: str) -> tuple[float, float]:
    low, colon, high = text.partition(":")
    if not colon:
        raise InputError(f"{text!r} is not a band. Write it like 1GHz:5GHz.")
    band = parse_frequency(low), parse_frequency(high)
    if band[0] >= band[1]:
        raise InputError(f"The band {text!r} must end above its start. Give each end its unit: 1GHz:5GHz.")
    return band


def format_frequency(hertz: float) -> str:
    for scale, unit in ((1e9, "GHz"), (1e6, "MHz"), (1e3, "kHz")):
        if hertz >= scale:
            return f"{hertz / scale:.6g} {unit}"
    return f"{hertz:.6g} Hz"


def exact_frequency(hertz: float) -> str:
    """With its unit, and every digit that `parse_frequency` needs to give the same number back."""
    power, unit = next(((p, u) for p, u in ((9, "GHz"), (6, "MHz"), (3, "kHz")) if hertz >= 10**p), (0, "Hz"))
    return f"{Decimal(repr(float(hertz))).scaleb(-power).normalize():f} {unit}"


def exact_number(value: float) -> str:
    return repr(value).removesuffix(".0")


def exact_millimetres(metres: float) -> str:
    return f"{metres / MM:.12g}"


def _scaled(text: str, power_of_ten: int) -> float:
    if not re.fullmatch(_NUMBER, text):
        raise InputError(f"{text!r} is not a number.")
    if re.fullmatch(r"[+-]?[1-9][0-9]{0,2},000", text):
        raise InputError(f"{text!r} could be thousands or a decimal comma. Write it without the comma.")
    # In decimal, so that 2.45GHz is exactly 2450000000.
    value = float(Decimal(text.replace(",", ".")).scaleb(power_of_ten))
    if not math.isfinite(value):
        raise InputError(f"{text!r} is too large.")
    return value
