import pytest

from loomwave.calibration import KnownMaterial, Quantity, Tolerances
from loomwave.calibration.material import state_material
from loomwave.calibration.study import mean_of
from loomwave.calibration.uncertainty import Budget
from loomwave.simulators.em import InputError


def test_a_budget_adds_in_quadrature_and_lists_the_largest_first():
    budget = Budget({"x": 10.0})
    budget.add("small", {"x": -5})
    budget.add_shifted("large", {"x": 10 - 7.2})
    budget.add("large", {"x": 9.6})
    assert list(budget.quantity("x").budget.items()) == [("large", pytest.approx(12)), ("small", 5)]
    assert budget.quantity("x").u == pytest.approx(13)


def test_a_given_conductivity_and_its_uncertainty_come_back():
    known = KnownMaterial(conductivity=6e5, u=3e4)
    material, _ = state_material(known, Tolerances(), 2e9, Quantity(1.5), Quantity(0.01), "")
    assert (material.conductivity.value, material.conductivity.u) == pytest.approx((6e5, 3e4))
    assert mean_of([material.conductivity] * 4).u == pytest.approx(3e4)


@pytest.mark.parametrize("loss", [0.001, -0.01])
def test_a_loss_that_is_lost_in_its_uncertainty_is_withheld(loss):
    known = KnownMaterial(loss_tangent=0.01)
    material, findings = state_material(known, Tolerances(), 2e9, Quantity(1.5), Quantity(loss, {"a": 0.001}), "")
    assert (material.sheet_resistance, material.conductivity) == (None, None)
    assert [finding.code for finding in findings] == ["loss-unresolved"]


@pytest.mark.parametrize(
    "given",
    [
        {"conductivity": 0},
        {"sheet_resistance": -1},
        {"loss_tangent": float("nan")},
        {"conductivity": 1, "loss_tangent": 0},
    ],
)
def test_impossible_knowns_are_refused(given):
    with pytest.raises(InputError):
        KnownMaterial(**given)
