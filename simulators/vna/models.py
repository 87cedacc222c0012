"""The analyzers that can be simulated. docs/simulator.md says which figures are guesses."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from types import MappingProxyType

PORTS = (1, 2)

_PNA_IF_BANDWIDTHS_HZ = (
    *(1, 2, 3, 5, 7),
    *(step * decade for decade in (1, 10, 100, 1000) for step in (10, 15, 20, 30, 50, 70)),
    *(100e3, 150e3, 200e3, 280e3, 360e3, 600e3, 1e6, 1.5e6, 2e6, 3e6, 5e6, 7e6, 10e6, 15e6),
)
_ENA_IF_BANDWIDTHS_HZ = tuple(step * 10**decade for decade in range(7) for step in (1, 1.5, 2, 3, 4, 5, 7))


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
    min_points: int = 1
    max_averages: int = 65536
    clamps: bool = False
    """Whether a number out of range is taken as the nearest limit, without an error."""
    min_log_ratio: float = 1.0
    """The least ratio of stop to start in a logarithmic sweep."""
    channels: int = 200
    traces_per_channel: int = 2000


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


def _older_pna(name: str, max_frequency_hz: float) -> Model:
    modern = _pna(name, (10e6, max_frequency_hz), 40e3, (-27.0, 5.0))
    return replace(
        modern,
        firmware="A.09.42.12",
        dialect="older PNA",
        if_bandwidths_hz=(*modern.if_bandwidths_hz, 35e3, 40e3),
        max_points=20_001,
        channels=32,
    )


def _ena(
    name: str,
    identity: tuple[str, str],
    frequency_hz: tuple[float, float],
    power_dbm: tuple[float, float],
    if_bandwidth_hz: tuple[float, float],
    max_points: int,
    channels_and_traces: int = 4,
) -> Model:
    bandwidths_hz = tuple(float(hz) for hz in _ENA_IF_BANDWIDTHS_HZ if if_bandwidth_hz[0] <= hz <= if_bandwidth_hz[1])
    return Model(
        name,
        *identity,
        "ENA",
        frequency_hz,
        power_dbm,
        bandwidths_hz,
        max_points,
        min_points=2,
        max_averages=999,
        clamps=True,
        min_log_ratio=4.0,
        channels=channels_and_traces,
        traces_per_channel=channels_and_traces,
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
            _older_pna("E8361C", 67e9),
            _older_pna("E8362C", 20e9),
            _older_pna("E8363C", 40e9),
            _older_pna("E8364C", 50e9),
            _ena("E5061B", ("Agilent Technologies", "B.04.00"), (100e3, 3e9), (-45.0, 10.0), (1, 300e3), 1601),
            _ena("E5063A", ("Keysight Technologies", "A.07.06"), (100e3, 18e9), (-20.0, 0.0), (10, 300e3), 10_001),
            _ena("E5071C", ("Agilent Technologies", "B.13.30"), (9e3, 8.5e9), (-55.0, 10.0), (10, 1.5e6), 20_001, 9),
        )
    }
)
"""By the name that `Simulator` takes. Each has its limits in `frequency_hz`, `power_dbm` and `max_points`."""
