"""A calibration kit as a TOML file, in the units of the makers' data sheets."""

from pathlib import Path
from typing import Annotated

from pydantic import Field

from ...calibration.solt import Kit, Offset
from .toml_models import Number, Strict, read_toml, validated

Coefficients = Annotated[tuple[Number, ...], Field(min_length=1, max_length=4)]


class _Offset(Strict):
    delay_ps: Annotated[Number, Field(ge=0, le=1e4)]
    loss_gohm_per_s: Annotated[Number, Field(ge=0, le=100)] = 0
    impedance_ohm: Annotated[Number, Field(gt=0)] = 50

    def in_si(self) -> Offset:
        return Offset(self.delay_ps * 1e-12, self.loss_gohm_per_s * 1e9, self.impedance_ohm)


class _Open(_Offset):
    c: Coefficients


class _Short(_Offset):
    l: Coefficients = (0,)  # noqa: E741


class _Load(_Offset):
    delay_ps: Annotated[Number, Field(ge=0, le=1e4)] = 0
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
        open_capacitance=tuple(
            value * unit for value, unit in zip(kit.open.c, (1e-15, 1e-27, 1e-36, 1e-45), strict=False)
        ),
        short_offset=kit.short.in_si(),
        short_inductance=tuple(
            value * unit for value, unit in zip(kit.short.l, (1e-12, 1e-24, 1e-33, 1e-42), strict=False)
        ),
        load_offset=kit.load.in_si(),
        load_resistance=kit.load.resistance_ohm,
        thru=kit.thru.in_si(),
    )
