"""A patch drawn to scale, with where it should resonate."""

from dataclasses import fields

from ....simulators.em import COPPER, Dielectric, PatchGeometry
from ....simulators.em.materials import ISM_HZ
from ...bench.inputs.declared import Values
from ...units import GHZ
from ...views.sketch import USUAL_PERMITTIVITIES, Shape, Sketch, rectangle
from .cutting_pattern import outline_of


def sketch_patch(entered: Values) -> Sketch | None:
    sizes = {each.name: entered[each.name] for each in fields(PatchGeometry)}
    if None in sizes.values():
        return None
    patch, (low, high) = PatchGeometry(**sizes), USUAL_PERMITTIVITIES
    hertz = [patch.estimated_resonance(each) for each in (low, high)]
    ohms = [float(patch.feed.mode(ISM_HZ, Dielectric(each), COPPER).impedance.real) for each in (low, high)]
    facts = (
        f"For εr from {low:g} to {high:g}, as of most cloths:",
        f"it resonates at about {hertz[1] / GHZ:.2f} to {hertz[0] / GHZ:.2f} GHz;",
        f"its feed has {ohms[1]:.0f} to {ohms[0]:.0f} Ω.",
    )
    board = Shape("cloth", rectangle(0, 0, patch.ground_length, patch.ground_width))
    return Sketch((board, Shape("metal", outline_of(patch))), facts)
