from datetime import UTC, datetime

import numpy as np
import pytest
from skrf import Frequency, Network

from loomwave.app.project import Conditions, SweepRecord
from loomwave.app.views.elements import Summary
from loomwave.app.views.quantities import material_json, material_quantities, material_table, quantities_json
from loomwave.app.views.traces import reflection_plots
from loomwave.calibration import Material, Quantity
from loomwave.drivers import Correction, Identity, SweepSettings


@pytest.fixture
def add(project):
    """Stores a capture and a step 2 result with the given values; on a new sample, if given a name."""

    def add(
        sample,
        permittivity=1.6,
        resistance=0.1,
        *,
        method="lines",
        at_hz=2.45e9,
        model="sheet",
        material="cotton",
        conductor="fabric",
        sweep=None,
        inputs=None,
        plots=None,
        findings=(),
        **options,
    ):
        if isinstance(sample, str):
            kind = "lines" if method == "lines" else "antenna"
            sample = project.save_sample(
                sample, kind, inputs["lines"] if inputs else {}, sample, material=material, conductor=conductor
            )
        network = Network(frequency=Frequency(2, 3, 11, "GHz"), s=0.5 * np.exp(1j * np.arange(11)))
        record = {
            "time": datetime(2025, 1, 1, tzinfo=UTC),
            "resource": "bench",
            "instrument": Identity("Maker", "VNA-7", "123", "1.0"),
            "simulated": False,
            "ports": (1,),
            "settings": SweepSettings(2e9, 3e9, 11, 1e3, 0, 1),
            "correction": Correction(True),
        }
        conditions = Conditions(temperature_c=21.5)
        capture = project.add_capture(sample, "long", network, SweepRecord(**record | (sweep or {})), conditions)
        found = Material(
            at_hz,
            2,
            model,
            Quantity(permittivity, {"noise": 0.01, "height": 0.005}),
            Quantity(0.009, {"given": 0.001}),
            resistance and Quantity(resistance, {"noise": 0.002, "held loss tangent": 0.01}),
        )
        summary = Summary(
            material_json(found) | quantities_json(material_quantities(found)),
            findings,
            tables=(material_table(found),),
            plots=plots or reflection_plots([(sample.name, network.f, network.s[:, 0, 0], "line")]),
        )
        return project.add_result(sample, method, [capture], inputs or {}, summary, **options)

    return add
