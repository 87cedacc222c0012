"""The analyzers that can be simulated. docs/simulator.md says which figures are guesses."""

from collections.abc import Mapping
from dataclasses import dataclass
from types import MappingProxyType

PORTS = (1, 2)

_PNA_IF_BANDWIDTHS_HZ = (
    *(1, 2, 3, 5, 7),
    *(step * decade for decade in (1, 10, 100, 1000) for step in (10, 15, 20, 30, 50, 70)),
    *(100e3, 150e3, 200e3, 280e3, 360e3, 600e3, 1e6, 1.5e6, 2e6, 3e6, 5e6, 7e6, 10e6, 15e6),
)


@dataclass(frozen=True)
class Model:
    """Identity and limits. `dialect` names the command set."""

    name: str
    maker: str
    firmware: str
    dialect: str
    frequency_hz: tuple[float, float]
    power_dbm: tuple[float, float]
    if_bandwidths_hz: tuple[float, ...]
    max_points: int


def _pna(
    name: str,
    frequency_hz: tuple[float, float],
    max_if_bandwidth_hz: float,
    power_dbm: tuple[float, float] = (-30.0, 13.0),
) -> Model:
    keysight_era = name.endswith("B")
    return Model(
        name=name,
        maker="Keysight Technologies" if keysight_era else "Agilent Technologies",
        firmware="A.13.50.09" if keysight_era else "A.10.49.08",
        dialect="PNA",
        frequency_hz=frequency_hz,
        power_dbm=power_dbm,
        if_bandwidths_hz=tuple(float(hz) for hz in _PNA_IF_BANDWIDTHS_HZ if hz <= max_if_bandwidth_hz),
        max_points=100_001,
    )


MODELS: Mapping[str, Model] = MappingProxyType(
    {
        model.name: model
        for model in (
            _pna("N5222B", (10e6, 26.5e9), 15e6),
            _pna("N5230C", (300e3, 13.5e9), 600e3, (-90.0, 13.0)),
            _pna("N5232B", (300e3, 20e9), 15e6, (-90.0, 13.0)),
            _pna("N5241A", (10e6, 13.5e9), 5e6),
            _pna("N5242A", (10e6, 26.5e9), 5e6),
            _pna("N5244A", (10e6, 43.5e9), 5e6),
            _pna("N5245A", (10e6, 50e9), 5e6),
            _pna("N5249A", (10e6, 8.5e9), 5e6),
            _pna("P5002B", (9e3, 9e9), 15e6, (-100.0, 20.0)),
            _pna("P5004B", (9e3, 20e9), 15e6, (-100.0, 20.0)),
        )
    }
)
