"""An antenna's efficiency by Wheeler cap, and a patch's materials."""

from collections.abc import Iterator
from functools import cache

from ....simulators.em.patch_geometry import patch_of
from ....simulators.vna import Device, ModelledPatch
from ...bench.inputs.declared import Values
from ...bench.method import HAND_CUT, HEIGHT, Leeway, Method
from ...bench.procedure import SIMULATED_COTTON
from ...files.geometry import geometry_mm
from ...units import parse_cap
from .design import DESIGNERS
from .procedure import COTTON_PATCH, AntennaProcedure
from .solvers import EFFICIENCY_SOLVER, PATCH_SOLVER

_GROUND = HAND_CUT._replace(share=0.35)  # cut from whatever cloth is left


def _compared_sizes(dimensions: Values) -> Iterator[tuple[str, float, Leeway]]:
    for key, metres in (dimensions.get("geometry") or {}).items():
        name = "patch " * (key in ("length", "width")) + key.replace("_", " ")
        yield name, metres, HEIGHT if key == "height" else _GROUND if key.startswith("ground") else HAND_CUT


@cache
def _live_devices() -> dict[str, Device]:
    patch = ModelledPatch.of(COTTON_PATCH, SIMULATED_COTTON)
    return {"cotton patch": patch, "patch under a cap": patch.under(parse_cap("150x40"))}


ANTENNA = Method(
    AntennaProcedure,
    (EFFICIENCY_SOLVER, PATCH_SOLVER),
    "Measure an &antenna",
    "Free space and a cap give the efficiency. For a patch, the field solver then finds the materials.",
    drawing="capped",
    manual="cap.md",
    demo={"name": "Cotton patch, copper (demo)", "material": "cotton", "made_of": "copper"}
    | {key: f"{mm:g}" for key, mm in geometry_mm(COTTON_PATCH).items()},
    check_sample=lambda values: values["geometry"] and patch_of(values["geometry"]),
    compared_sizes=_compared_sizes,
    live_devices=_live_devices,
    designers=DESIGNERS,
)
