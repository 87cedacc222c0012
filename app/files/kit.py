"""A calibration kit as a TOML file, in the units of the makers' data sheets."""

from pathlib import Path
from typing import Annotated

from pydantic import AfterValidator, Field

from ...calibration.solt import Kit, Offset
from ..errors import InputError
from .toml_models import Number, Strict, read_toml, validated


def _not_in_si(unit: str) -> AfterValidator:
    def check(value: float) -> float:
        if 0 < abs(value) < _LEAST_IN_A_DATA_SHEET:
            raise InputError(f"is {value:g} in SI units? Give it as the kit's data sheet does, in {unit}.")
        return value

    return AfterValidator(check)


_LEAST_IN_A_DATA_SHEET = 1e-7
_ONE_TO_FOUR = Field(min_length=1, max_length=4)
_Picoseconds = Annotated[Number, Field(ge=0, le=1e4), _not_in_si("ps")]
_Capacitance = Annotated[Number, _not_in_si("1e-15 F, 1e-27 F/Hz, 1e-36 F/Hz² and 1e-45 F/Hz³")]
_Inductance = Annotated[Number, _not_in_si("1e-12 H, 1e-24 H/Hz, 1e-33 H/Hz² and 1e-42 H/Hz³")]
# Of C0 to C3 in F/Hzⁿ, and of L0 to L3 in H/Hzⁿ.
_CAPACITANCE_UNITS = (1e-15, 1e-27, 1e-36, 1e-45)
_INDUCTANCE_UNITS = (1e-12, 1e-24, 1e-33, 1e-42)


class _Offset(Strict):
    delay_ps: _Picoseconds
    loss_gohm_per_s: Annotated[Number, Field(ge=0, le=100)] = 0
    impedance_ohm: Annotated[Number, Field(gt=0)] = 50

    def in_si(self) -> Offset:
        return Offset(self.delay_ps * 1e-12, self.loss_gohm_per_s * 1e9, self.impedance_ohm)


class _Open(_Offset):
    c: Annotated[tuple[_Capacitance, ...], _ONE_TO_FOUR]


class _Short(_Offset):
    l: Annotated[tuple[_Inductance, ...], _ONE_TO_FOUR] = (0,)  # noqa: E741


class _Load(_Offset):
    delay_ps: _Picoseconds = 0
    resistance_ohm: Annotated[Number, Field(gt=0)] = 50


class _KitFile(Strict):
    name: str
    open: _Open
    short: _Short
    load: _Load = _Load()
    thru: _Offset = _Offset(delay_ps=0)


def read_kit(path: Path | str) -> Kit:
    kit = validated(_KitFile, read_toml(Path(path)), str(path))
    return Kit(
        name=kit.name,
        open_offset=kit.open.in_si(),
        open_capacitance=_in_si(kit.open.c, _CAPACITANCE_UNITS),
        short_offset=kit.short.in_si(),
        short_inductance=_in_si(kit.short.l, _INDUCTANCE_UNITS),
        load_offset=kit.load.in_si(),
        load_resistance=kit.load.resistance_ohm,
        thru=kit.thru.in_si(),
    )


def _in_si(coefficients: tuple[float, ...], units: tuple[float, ...]) -> tuple[float, ...]:
    return tuple(value * unit for value, unit in zip(coefficients, units, strict=False))
