import pytest
from hypothesis import given
from hypothesis import strategies as st
from synthetic import BAND

from loomwave.calibration import KnownMaterial
from loomwave.calibration.lines.pointwise import invert_line
from loomwave.simulators.em import Conductor, Dielectric, Microstrip


@given(
    permittivity=st.floats(1, 10),
    loss_tangent=st.floats(0, 0.1),
    resistance=st.floats(0, 1),
    width=st.floats(0.5e-3, 30e-3),
    kind=st.sampled_from(["bulk", "sheet"]),
)
def test_both_steps_invert_the_line_model(permittivity, loss_tangent, resistance, width, kind):
    strip, conductor, frequency = Microstrip(width, 2e-3, 5e-5), Conductor(resistance, kind), BAND[::50]
    gamma = strip.mode(frequency, Dielectric(permittivity, loss_tangent), conductor).gamma
    first = invert_line(frequency, gamma, strip, KnownMaterial(sheet_resistance=resistance, conductor=kind), 2.45e9)
    second = invert_line(frequency, gamma, strip, KnownMaterial(loss_tangent=loss_tangent, conductor=kind), 2.45e9)
    assert (first[0], second[0]) == (pytest.approx(permittivity), pytest.approx(permittivity))
    assert first[1] == pytest.approx(loss_tangent, abs=1e-7)
    assert second[1] == pytest.approx(conductor.surface_impedance(frequency).real, abs=1e-6)
