import numpy as np
import pytest
from synthetic import network

from loomwave.calibration.verification import tells_open_from_short, verify
from loomwave.simulators.vna import Standard, Thru
from loomwave.simulators.vna.bench_errors import BENCHES, BenchErrors

BANDS = [
    (0.4, 0.45),
    (0.9, 0.95),
    (2.4, 2.45),
    (2.4, 2.5),
    (2, 3),
    (5.75, 5.8),
    (8.95, 9),
    (7.5, 9),
    (1, 9),
    (0.01, 20),
]


def passes(connection, device, band, seed):
    frequency = np.linspace(*band, 201) * 1e9
    s = BenchErrors(BENCHES["lab"], seed).seen(device.s_parameters(frequency), frequency, "", through_adapter=False)
    return all(check.passed for check in verify(connection, network(frequency, s)))


@pytest.mark.parametrize("band", BANDS)
def test_a_lab_calibration_passes_in_any_band(band):
    for seed in range(15):
        assert all(passes((kind, 0), Standard(kind, 1), band, seed) for kind in ("open", "short", "load"))
        assert passes(("thru", None), Thru(), band, seed)


# In a narrow band above 7 GHz, an open and a short differ by no more than two kits do.
@pytest.mark.parametrize("band", [band for band in BANDS if band != (8.95, 9)])
def test_a_swapped_standard_fails(band):
    for seed in range(5):
        for meant, connected in (("open", "short"), ("short", "open"), ("load", "open"), ("short", "load")):
            assert not passes((meant, 0), Standard(connected, 1), band, seed)


def test_a_long_offset_passes_where_the_band_can_show_it():
    frequency = np.linspace(1e9, 9e9, 201)
    assert all(
        each.passed for each in verify(("short", 0), network(frequency, -np.exp(-2j * np.pi * frequency * 4e-10)))
    )


@pytest.mark.parametrize(("db", "passed"), [(-36, True), (-34, False)])
def test_the_load_s_limit(db, passed):
    frequency = np.linspace(1e9, 2e9, 11)
    assert verify(("load", 0), network(frequency, np.full(11, 10 ** (db / 20), complex)))[0].passed == passed


@pytest.mark.parametrize(
    ("reflection_db", "loss_db", "passed"), [(-30, 0.25, True), (-28, 0.25, False), (-30, 0.35, False)]
)
def test_the_thru_s_limits(reflection_db, loss_db, passed):
    reflection, transmission = 10 ** (reflection_db / 20), 10 ** (-loss_db / 20)
    s = np.tile([[reflection, transmission], [transmission, reflection]], (11, 1, 1)).astype(complex)
    assert all(each.passed for each in verify(("thru", None), network(np.linspace(1e9, 2e9, 11), s))) == passed


def test_it_is_known_in_which_bands_a_swap_would_pass():
    assert [band for band in BANDS if not tells_open_from_short(np.array(band) * 1e9)] == [(8.95, 9)]
