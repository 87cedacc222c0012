"""A patch's sizes as an input: those of an inset-fed one, or of a probe-fed one."""

from dataclasses import asdict, fields

from ....simulators.em import PatchGeometry, ProbePatchGeometry
from ...bench.inputs.declared import Input
from ...bench.inputs.kinds import MILLIMETRES, Kind
from ...files.geometry import read_geometry

INSET_FED, PROBE_FED = "Inset-fed patch", "Probe-fed patch"
DRAWINGS = {INSET_FED: "patch_dimensions", PROBE_FED: "probe_dimensions"}
SMA_PIN = "1.27"  # mm
_SIZES = {
    name: tuple(size.name for size in fields(kind))
    for name, kind in ((INSET_FED, PatchGeometry), (PROBE_FED, ProbePatchGeometry))
}
GEOMETRY = Input(
    "geometry",
    "Antenna",
    Kind(lambda path: asdict(read_geometry(path)), metavar="GEOMETRY.toml"),
    help="The patch's sizes.",
    required=True,
    place="sample",
    parts=tuple(
        Input(
            key, key.replace("_", " ").capitalize(), MILLIMETRES, required=True, suggested=SMA_PIN * ("diameter" in key)
        )
        for key in dict.fromkeys((*_SIZES[PROBE_FED][:4], *_SIZES[INSET_FED]))
    ),
    variants=_SIZES,
)
