import numpy as np
import pytest
from skrf import Frequency
from skrf.media import DefinedGammaZ0
from synthetic import BAND, COTTON, STRIP

from loomwave.simulators.em import COPPER
from loomwave.simulators.vna import Connector, ModelledLine


def test_equals_the_same_circuit_cascaded_by_scikit_rf():
    frequency = Frequency.from_f(BAND, unit="Hz")
    coax = DefinedGammaZ0(frequency, z0=50, gamma=2j * np.pi * BAND)
    mode = STRIP.mode(BAND, COTTON, COPPER)

    def circuit(c):
        launch = coax.resistor(c.resistance) ** coax.inductor(c.inductance) ** coax.shunt_capacitor(c.capacitance)
        return coax.line(c.delay, "m") ** launch

    near, far = Connector(), Connector(30e-12, 0.4, 0.6e-9, 0.1e-12)
    line = DefinedGammaZ0(frequency, z0_port=50, z0=mode.impedance, gamma=mode.gamma).line(0.1, "m")
    expected = circuit(near) ** line ** circuit(far).flipped()
    assert ModelledLine(STRIP, 0.1, COTTON, COPPER, (near, far)).s_parameters(BAND) == pytest.approx(expected.s)
