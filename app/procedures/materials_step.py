"""The step that fits a patch's materials, after its efficiency was measured."""

from contextlib import suppress
from typing import Any

from ...calibration.antenna import PatchOptions
from ...simulators.em import PatchGeometry
from ..bench.bench import Bench
from ..bench.captured import Captured
from ..bench.dialogue import GoBack
from ..bench.inputs.fields import Field
from ..bench.inputs.form import MaterialForm
from ..bench.prompts import Choice, Enter
from ..bench.result_step import show_result, store_result
from ..project import Result, Sample
from .solving import EfficiencyInputs, PatchInputs, inputs_of


def materials_step(bench: Bench, sample: Sample, geometry: PatchGeometry, efficiency: Result) -> Result | None:
    """None if the operator skips it."""
    measured, takes = inputs_of(efficiency), Captured.all_of(bench.project, efficiency)
    assert isinstance(measured, EfficiencyInputs)
    if measured.on_plate:
        del takes[1]
    form = MaterialForm(bench.project)
    prompt = Enter(
        text="Fit the field solver to the free-space trace and this efficiency, to find the materials.",
        drawing="patch_dimensions",
        fields=(*form.fields, Field("method", "Method", "direct", options=("direct", "kriging"))),
        choices=(Choice.FIT, Choice.SKIP),
    )

    def fit(values: dict[str, Any]) -> Result:
        options = PatchOptions(form.known(values), form.tolerances(values), values["method"])
        return store_result(bench, sample, takes, PatchInputs(geometry, options, measured.caps, measured.adapter))

    while result := bench.dialogue.enter(prompt, fit):
        with suppress(GoBack):  # to the form, to fit again
            show_result(bench, result)
            return result
    return None
