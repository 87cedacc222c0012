import numpy as np
import pytest
from skrf import Frequency
from skrf.media import DefinedGammaZ0

from loomwave.app.errors import InputError
from loomwave.app.files.kit import read_kit

KIT = """name = "3.5 mm"
[open]
delay_ps = 29,243
loss_gohm_per_s = 2.2
c = [49.433, -310.13, 23.168, -0.15966]
[short]
Delay_ps = 31.785
l = [2.0765, -108.54]
[thru]
delay_ps = 50
impedance_ohm = 52
"""
F = np.linspace(1e8, 9e9, 30)


def test_a_kit_s_standards_equal_the_same_circuits_in_scikit_rf(tmp_path):
    (tmp_path / "kit.toml").write_text(KIT)
    kit, frequency = read_kit(tmp_path / "kit.toml"), Frequency.from_f(F, unit="Hz")
    air = DefinedGammaZ0(frequency, z0=50, gamma=2j * np.pi * F)
    capacitance = 49.433e-15 - 310.13e-27 * F + 23.168e-36 * F**2 - 0.15966e-45 * F**3
    lossless_open = (air.line(29.243e-12, "m") ** air.shunt_capacitor(capacitance) ** air.open()).s[:, 0, 0]
    short = air.line(31.785e-12, "m") ** air.inductor(2.0765e-12 - 108.54e-24 * F) ** air.short()
    thru = DefinedGammaZ0(frequency, z0_port=50, z0=52, gamma=2j * np.pi * F).line(50e-12, "m")
    assert kit.reflection("short", F) == pytest.approx(short.s[:, 0, 0])
    assert kit.thru_s(F) == pytest.approx(thru.s)
    assert kit.reflection("load", F) == pytest.approx(0)
    assert kit.reflection("open", F) == pytest.approx(lossless_open, abs=0.01)
    assert (np.abs(kit.reflection("open", F)) < 1).all()


@pytest.mark.parametrize(
    ("old", "new", "cause"),
    [
        ("loss_gohm_per_s", "loss_gohm", "'open.loss_gohm' is unknown. Is it 'loss_gohm_per_s'"),
        ("Delay_ps = 31.785", "", "'short.delay_ps' is missing"),
        ("= 50", "= -50", "thru.delay_ps"),
    ],
)
def test_a_mistake_names_its_key(tmp_path, old, new, cause):
    (tmp_path / "kit.toml").write_text(KIT.replace(old, new))
    with pytest.raises(InputError, match=cause):
        read_kit(tmp_path / "kit.toml")
