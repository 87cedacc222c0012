"""What a plan types into the wizards' forms for one task."""

from dataclasses import replace
from pathlib import Path

from ..bench.calibrating.ways import ECAL, MECHANICAL, RECALL, SOFTWARE
from ..bench.inputs.form import material_presets
from ..bench.setup_steps import sweep_presets
from ..errors import InputError
from ..procedures.presets import sample_presets
from ..project import Result
from . import schema
from .tasks import Task, known_material, tolerances_of

_WAYS = {"ecal": ECAL, "mechanical": MECHANICAL, "software": SOFTWARE, "recall": RECALL}


def task_presets(task: Task, folder: Path, step_one: Result | None) -> dict[str, str]:
    """A kit file is looked for in `folder`. `step_one` is the result that supplies the loss tangent, if one does."""
    step, typed = task.step, {}
    typed |= sweep_presets(*task.sweep) if task.sweep else {}
    typed |= sample_presets(task.sample.record) if task.sample else {}
    if isinstance(step, schema.CalibrateStep):
        typed |= {
            "calibration_method": _WAYS[step.method],
            "verify_with": (step.verify or "").capitalize(),
            "kit": step.kit or "",
            "kit_file": str(folder / (step.kit or "")),
            "stored_calibration": step.name or "",
        }
    if isinstance(step, schema.CapStep):
        typed |= {"caps": "; ".join(step.caps), "plate": "Yes" if step.plate else "No"}
        typed["adapter"] = "Yes" if step.adapter else "No"
    if isinstance(step, schema.LinesStep):
        band = ":".join(map(repr, step.band or ()))
        typed |= {"dielectric": step.dielectric, "at_hz": str(step.at or ""), "band_hz": band}
    if isinstance(step, schema.LinesStep | schema.PatchFitStep):
        known = known_material(step)
        if step_one:
            if (found := step_one.summary.values["loss_tangent"]) is None:
                raise InputError(f"{task.title}: the step '{step.loss_tangent_from}' could not give a loss tangent.")
            known = replace(known, loss_tangent=found["value"], u=found["u"])
        typed |= material_presets(known, tolerances_of(step)) | {"method": step.method}
    return typed
