"""A patch drawn to scale, with where it should resonate."""

from ....simulators.em import COPPER, Dielectric, PatchGeometry
from ....simulators.em.materials import ISM_HZ
from ....simulators.em.patch_geometry import patch_of
from ...bench.inputs.declared import Values
from ...bench.inputs.form import VARIANT
from ...units import GHZ
from ...views.sketch import USUAL_PERMITTIVITIES, Shape, Sketch, disc, rectangle
from .cutting_pattern import outline_of, pin_of
from .geometry_input import DRAWINGS, GEOMETRY


def sketch_patch(entered: Values) -> Sketch | None:
    if (kind := entered[VARIANT]) not in DRAWINGS:
        return None
    sizes = {key: entered[key] for key in GEOMETRY.variants[kind]}
    if None in sizes.values():
        return Sketch((), (), DRAWINGS[kind])
    patch, (low, high) = patch_of(sizes), USUAL_PERMITTIVITIES
    lowest, highest = (patch.estimated_resonance(each) / GHZ for each in (high, low))
    facts = [
        f"For εr from {low:g} to {high:g}, as of most cloths:",
        f"it resonates at about {lowest:.2f} to {highest:.2f} GHz",
    ]
    shapes = [
        Shape("cloth", rectangle(0, 0, patch.ground_length, patch.ground_width)),
        Shape("metal", outline_of(patch)),
    ]
    if isinstance(patch, PatchGeometry):
        ohms = [float(patch.feed.mode(ISM_HZ, Dielectric(each), COPPER).impedance.real) for each in (high, low)]
        facts[-1] += f", and its feed has {ohms[0]:.0f} to {ohms[1]:.0f} Ω"
    else:
        shapes.append(Shape("cloth", disc(pin_of(patch), 0, patch.probe_diameter)))
    return Sketch(shapes, [facts[0], facts[1] + "."], DRAWINGS[kind])
