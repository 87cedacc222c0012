import pytest
from hypothesis import given
from hypothesis import strategies as st

from loomwave.simulators.em import Cap, InputError
from loomwave.simulators.em.cap import clear_cap


def by_name(cap, highest_hz):
    return {mode.name: mode.hz for mode in cap.modes(highest_hz)}


def test_cylinder_modes():
    low = by_name(Cap((0.15,), 0.04), 4e9)
    assert (low["TM010"], low["TM110"]) == pytest.approx((1.530e9, 2.438e9), rel=5e-4)
    assert by_name(Cap((0.1,), 0.2), 2e9) == pytest.approx({"TE111": 1.910e9}, rel=5e-4)


def test_box_modes():
    modes = by_name(Cap((0.2, 0.15), 0.1), 2e9)
    assert modes == pytest.approx(
        {"TM110": 1.249e9, "TE101": 1.676e9, "TM210": 1.802e9, "TE011": 1.802e9, "TM111": 1.951e9, "TE111": 1.951e9},
        rel=5e-4,
    )


@given(frequency=st.floats(0.5e9, 10e9), wavelengths=st.floats(0, 1.8))
def test_the_advised_cap_is_large_enough_and_clear(frequency, wavelengths):
    least = wavelengths * 3e8 / frequency
    cap = clear_cap(frequency, least)
    assert cap.across[0] >= least - 5e-4
    assert cap.nearest_mode(frequency).distance(frequency) > 0.03


def test_a_cap_in_the_wrong_unit_is_refused():
    with pytest.raises(InputError, match="millimetres"):
        Cap((180,), 40).modes(3e9)
