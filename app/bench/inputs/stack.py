"""What the designers share: a guess at the substrate, and the conductor on it."""

from dataclasses import replace

from ....calibration import KnownMaterial
from ....simulators.em import Dielectric
from ....simulators.em.materials import ISM_HZ
from .declared import Input, Values
from .kinds import FREQUENCY, MILLIMETRES, NUMBER
from .material import CONDUCTIVITY, CONDUCTOR, SHEET_RESISTANCE

_OF_THE_SUBSTRATE = "Of the substrate."
PERMITTIVITY = Input("permittivity", "Permittivity εr", NUMBER, help=_OF_THE_SUBSTRATE, required=True, suggested="1.6")
LOSS_TANGENT = Input("loss_tangent", "Loss tangent", NUMBER, help=_OF_THE_SUBSTRATE, required=True, suggested="0.009")
HEIGHT = Input("height", "Substrate height", MILLIMETRES, help=_OF_THE_SUBSTRATE, required=True, suggested="2.3")
METAL = tuple(replace(each, expert=True) for each in (CONDUCTIVITY, SHEET_RESISTANCE, CONDUCTOR))
DESIGN_FREQUENCY = Input("at_hz", "Frequency", FREQUENCY, ISM_HZ, flags=("--frequency", "--at"))


def substrate_of(values: Values) -> Dielectric:
    substrate = Dielectric(values["permittivity"], values["loss_tangent"])
    substrate.check()
    return substrate


def metal_of(values: Values) -> KnownMaterial:
    return KnownMaterial(values["conductivity"], values["sheet_resistance"], conductor=values["conductor"])
