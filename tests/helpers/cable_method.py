"""A whole method in one file, from outside the package: a cable's loss per metre, from its S21."""

from dataclasses import dataclass

import numpy as np

from loomwave.app.bench.inputs.declared import Input
from loomwave.app.bench.inputs.kinds import FREQUENCY, MILLIMETRES
from loomwave.app.bench.method import Method
from loomwave.app.bench.procedure import MethodProcedure
from loomwave.app.bench.setup_steps import WIDE_SWEEP
from loomwave.app.bench.solver import Role, Solver
from loomwave.app.errors import InputError
from loomwave.app.views.elements import Summary, Table
from loomwave.app.views.quantities import budget_table, format_quantity, quantities_json
from loomwave.app.views.traces import decibels, trace_plot
from loomwave.calibration import Quantity
from loomwave.simulators.em import COPPER, Dielectric, Microstrip
from loomwave.simulators.vna import Connector, ModelledLine


@dataclass(frozen=True)
class CableInputs:
    cable_length: float
    at_hz: float

    def __post_init__(self):
        if self.cable_length <= 0:
            raise InputError("The cable's length must be above zero.")


def solve(inputs, traces, monitor):
    [network] = traces["cable"]
    near = np.abs(network.f / inputs.at_hz - 1) < 0.1
    per_metre = -decibels(network.s[near, 1, 0]) / inputs.cable_length
    loss = Quantity(float(per_metre.mean()), {"noise": float(per_metre.std() / np.sqrt(near.sum()))})
    return Summary(
        {"at_hz": inputs.at_hz} | quantities_json({"loss_db_per_m": loss}),
        tables=(Table("Cable", (("Loss", format_quantity(loss, "dB/m")),)),),
        details=(budget_table({"loss": loss}),),
        plots=(trace_plot(network),),
    )


SOLVER = Solver(
    "cable loss",
    CableInputs,
    solve,
    (Role("cable", "file", "The cable, as a two-port."),),
    (
        Input("cable_length", "Cable length", MILLIMETRES, required=True, place="sample"),
        Input("at_hz", "Loss at", FREQUENCY, 2.45e9, flags=("--at",)),
    ),
    sample_kind="cable",
    plan_step="cable",
    limit_keys=("loss_db_per_m",),
    in_study="cables",
    averaged={"loss_db_per_m": ("α (dB/m)", "cable loss")},
)


class CableProcedure(MethodProcedure):
    title, solver, sweep, ports = "Cable", SOLVER, WIDE_SWEEP, (1, 2)

    def __init__(self, simulated=(Dielectric(1.6041, 0.0089), COPPER)):
        super().__init__(simulated)

    def _devices(self, role, cut_as):
        strip, plain = Microstrip(8.3e-3, 2.3e-3), Connector(0, 0, 0, 0)
        return {role: ModelledLine(strip, self._values["cable_length"], *self._simulated, (plain, plain))}


CABLE = Method(CableProcedure, (SOLVER,), "Measure a ca&ble", "One sweep of a cable gives its loss per metre.")
