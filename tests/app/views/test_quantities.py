import pytest

from loomwave.app.views.quantities import format_quantity
from loomwave.calibration import Quantity


@pytest.mark.parametrize(
    ("value", "u", "text"),
    [
        (1.48361, 0.0213, "1.484 ± 0.021"),
        (0.0082, 0.000996, "0.0082 ± 0.0010"),
        (659990, 123000, "(6.6 ± 1.2)e5"),
        (1234.5, 170, "1230 ± 170"),
        (0.0131, 0, "0.0131"),
    ],
)
def test_values_are_rounded_to_their_uncertainty(value, u, text):
    assert format_quantity(Quantity(value, {"noise": u})) == text
