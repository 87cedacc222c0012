"""The ENAs that can be simulated. docs/simulator.md says which figures are guesses."""

from ..models import Model

_IF_BANDWIDTHS_HZ = tuple(step * 10**decade for decade in range(7) for step in (1, 1.5, 2, 3, 4, 5, 7))


def _ena(
    name: str,
    identity: tuple[str, str],
    frequency_hz: tuple[float, float],
    power_dbm: tuple[float, float],
    if_bandwidth_hz: tuple[float, float],
    max_points: int,
    channels_and_traces: int = 4,
) -> Model:
    bandwidths_hz = tuple(float(hz) for hz in _IF_BANDWIDTHS_HZ if if_bandwidth_hz[0] <= hz <= if_bandwidth_hz[1])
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


MODELS = (
    _ena("E5061B", ("Agilent Technologies", "B.04.00"), (100e3, 3e9), (-45.0, 10.0), (1, 300e3), 1601),
    _ena("E5063A", ("Keysight Technologies", "A.07.06"), (100e3, 18e9), (-20.0, 0.0), (10, 300e3), 10_001),
    _ena("E5071B", ("Agilent Technologies", "A.09.10"), (300e3, 8.5e9), (-50.0, 10.0), (10, 100e3), 1601, 9),
    _ena("E5071C", ("Agilent Technologies", "B.13.30"), (9e3, 8.5e9), (-55.0, 10.0), (10, 1.5e6), 20_001, 9),
)
