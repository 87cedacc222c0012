"""The PNAs that can be simulated. docs/simulator.md says which figures are guesses."""

from dataclasses import replace

from ..models import Model

_IF_BANDWIDTHS_HZ = (
    *(1, 2, 3, 5, 7),
    *(step * decade for decade in (1, 10, 100, 1000) for step in (10, 15, 20, 30, 50, 70)),
    *(100e3, 150e3, 200e3, 280e3, 360e3, 600e3, 1e6, 1.5e6, 2e6, 3e6, 5e6, 7e6, 10e6, 15e6),
)


def _pna(
    name: str,
    firmware: str,
    frequency_hz: tuple[float, float],
    max_if_bandwidth_hz: float,
    power_dbm: tuple[float, float] = (-30.0, 13.0),
) -> Model:
    return Model(
        name=name,
        maker="Keysight Technologies" if name.endswith("B") else "Agilent Technologies",
        firmware=firmware,
        dialect="PNA",
        frequency_hz=frequency_hz,
        power_dbm=power_dbm,
        if_bandwidths_hz=tuple(float(hz) for hz in _IF_BANDWIDTHS_HZ if hz <= max_if_bandwidth_hz),
        max_points=100_001,
    )


def _early(model: Model) -> Model:
    return replace(model, max_points=20_001, channels=32)


def _e836x(name: str, max_frequency_hz: float) -> Model:
    model = _early(_pna(name, "A.09.42.12", (10e6, max_frequency_hz), 40e3, (-27.0, 5.0)))
    return replace(model, if_bandwidths_hz=(*model.if_bandwidths_hz, 35e3, 40e3))


MODELS = (
    _pna("N5222B", "A.13.50.09", (10e6, 26.5e9), 15e6),
    _early(_pna("N5230A", "A.07.50.67", (300e3, 13.5e9), 600e3, (-90.0, 13.0))),
    _pna("N5230C", "A.09.42.18", (300e3, 13.5e9), 600e3, (-90.0, 13.0)),
    _pna("N5232B", "A.13.50.09", (300e3, 20e9), 15e6, (-90.0, 13.0)),
    _pna("N5241A", "A.10.49.08", (10e6, 13.5e9), 5e6),
    _pna("N5242A", "A.10.49.08", (10e6, 26.5e9), 5e6),
    _pna("N5244A", "A.10.49.08", (10e6, 43.5e9), 5e6),
    _pna("N5245A", "A.10.49.08", (10e6, 50e9), 5e6),
    _pna("N5249A", "A.10.49.08", (10e6, 8.5e9), 5e6),
    _pna("P5002B", "A.19.30.21", (9e3, 9e9), 15e6, (-100.0, 20.0)),
    _pna("P5004B", "A.19.30.21", (9e3, 20e9), 15e6, (-100.0, 20.0)),
    _e836x("E8361C", 67e9),
    _e836x("E8362C", 20e9),
    _e836x("E8363C", 40e9),
    _e836x("E8364C", 50e9),
)
