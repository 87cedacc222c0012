"""The antenna procedure: free space and caps give the efficiency, and then the patch's materials."""

from dataclasses import asdict, fields
from functools import partial
from typing import Any

from skrf import Network

from ....calibration import Finding
from ....calibration.efficiency.capture_checks import check_adapter, check_cap_size, check_capped, check_open
from ....simulators.em import COPPER, Cap, Conductor, Dielectric, PatchGeometry
from ....simulators.vna import Device, ModelledPatch
from ....simulators.vna.devices.pigtail import BehindPigtail
from ...bench.bench import Bench
from ...bench.calibrating.procedure import calibration_step
from ...bench.capture_step import Arrangement, capture_step
from ...bench.captured import Captured
from ...bench.hand_cutting import hand_cut_patch
from ...bench.inputs.fields import Field, label_fields, millimetres
from ...bench.prompts import Choice, Enter
from ...bench.result_step import show_result, store_result
from ...bench.runner import Step
from ...bench.setup_steps import connect_step, sweep_step
from ...errors import InputError
from ...procedures.materials_step import materials_step
from ...procedures.solving import EfficiencyInputs
from ...project import Result, Sample
from ...units import MM, parse_cap
from ...views.elements import Plot
from ...views.traces import reflection_plots

FREE, PLATE, ADAPTER = "free space", "on the plate", "adapter"
PATCH, OTHER = "Inset-fed patch", "Another kind (efficiency only)"
COTTON_PATCH = PatchGeometry(*(size * MM for size in (44.79, 59.68, 24.52, 5.88, 3.78, 6.26, 2.3, 91, 99)))
SIMULATED_COTTON = Dielectric(1.6041, 0.0089)
_GEOMETRY_KEYS = [field.name for field in fields(PatchGeometry)]


def geometry_fields(**more: Any) -> tuple[Field, ...]:
    return tuple(millimetres(key, key.replace("_", " ").capitalize(), **more) for key in _GEOMETRY_KEYS)


_ANTENNA = Enter(
    text="Name the antenna, and enter its dimensions as you measured them.",
    drawing="patch_dimensions",
    fields=(
        Field("name", "Sample"),
        Field("kind", "Antenna", PATCH, options=(PATCH, OTHER)),
        *geometry_fields(shown_if=("kind", (PATCH,))),
        Field(
            "caps",
            "Caps, Ø × height",
            "180x40; 150x40",
            lambda text: [parse_cap(size) for size in text.split(";") if size.strip()],
            "mm",
        ),
        Field("plate", "Also on the open plate", "No", options=("No", "Yes")),
        Field("adapter", "Through a cable or adapter", "No", options=("No", "Yes")),
        *label_fields(),
    ),
)


class AntennaProcedure:
    title = "Antenna"

    def __init__(
        self, simulated: tuple[Dielectric, Conductor] = (SIMULATED_COTTON, COPPER), *, fit: bool = True
    ) -> None:
        """`simulated` is what the patch is made of on a simulated bench. Without `fit`, it ends at the efficiency."""
        self._simulated, self._fit = simulated, fit
        self._sample: Sample | None = None
        self._geometry: PatchGeometry | None = COTTON_PATCH
        self._caps = cap_roles([parse_cap("180x40"), parse_cap("150x40")])
        self._on_plate = self._has_adapter = False
        self._takes: dict[str, Captured] = {}
        self._efficiency: Result | None = None

    def steps(self) -> list[Step]:
        roles = [*[ADAPTER] * self._has_adapter, FREE, *[PLATE] * self._on_plate, *self._caps]
        return [
            Step("Connect", connect_step),
            Step("Antenna", self._describe),
            Step("Sweep", partial(sweep_step, start="2 GHz", stop="3 GHz", points=1001, ports=(1,))),
            Step("Calibration", calibration_step),
            *(Step(role.capitalize(), partial(self._measure, role=role)) for role in roles),
            Step("Efficiency", self._solve_efficiency),
            *([Step("Materials", self._solve_materials)] if self._geometry and self._fit else []),
        ]

    def _describe(self, bench: Bench) -> None:
        def accept(values: dict[str, Any]) -> None:
            if not values["caps"]:
                raise InputError("Caps: give at least one, such as 180x40.")
            geometry = PatchGeometry(*(values[key] for key in _GEOMETRY_KEYS)) if values["kind"] == PATCH else None
            self._geometry, self._caps, self._on_plate = geometry, cap_roles(values["caps"]), values["plate"] == "Yes"
            self._has_adapter = values["adapter"] == "Yes"
            dimensions = {"geometry": geometry and asdict(geometry), "caps": [asdict(cap) for cap in values["caps"]]}
            self._sample = bench.save_sample(
                values["name"],
                "antenna",
                dimensions,
                values["notes"],
                values["material"],
                values["made_of"],
                self._sample,
            )

        bench.dialogue.enter(_ANTENNA, accept)

    def _measure(self, bench: Bench, role: str) -> None:
        assert self._sample
        cap = self._caps.get(role)
        if cap:
            drawing, advice = "capped", check_cap_size(self._takes[FREE].network, cap, self._geometry)
            text = (
                f"Tape the antenna to the middle of the plate. Centre the cap of {cap} over it, and put the weight on."
            )
            text += " This cap has no mode near the antenna's resonance." * (not advice)
        elif role == ADAPTER:
            drawing, advice = "adapter", []
            text = (
                "Connect all that will lie between the calibration plane and the antenna, and leave its far end open. "
                "Keep it connected from now on, also in free space."
            )
        elif role == PLATE:
            drawing, advice = "on_plate", []
            text = (
                "Tape the antenna to the middle of the plate, by its edges and clear of the patch. Leave it uncovered."
            )
        else:
            drawing, advice = "free_space", []
            text = "Connect the antenna. Lay it on foam, facing up, half a metre from metal and from people."
        arrangement = Arrangement(
            role,
            text,
            drawing,
            partial(self._check, role),
            partial(self._devices_offered, role, self._sample.name if bench.cuts_by_hand else None),
            partial(self._plots, role),
            advice=tuple(advice),
        )
        capture_step(bench, self._sample, arrangement, self._takes)

    def _check(self, role: str, network: Network) -> list[Finding]:
        if role == ADAPTER:
            return check_adapter(network)
        adapter = self._takes[ADAPTER].network if self._has_adapter else None
        if role not in self._caps:
            return check_open(network, self._takes[FREE].network if role == PLATE else None, adapter)
        earlier = list(self._caps)[: list(self._caps).index(role)]
        traces = [*(self._takes[other].network for other in earlier), network]
        return check_capped(self._takes[FREE].network, traces, [self._caps[each] for each in (*earlier, role)], adapter)

    def _plots(self, role: str, network: Network) -> tuple[Plot, ...]:
        shown = {role: network} | ({} if role in (FREE, ADAPTER) else {FREE: self._takes[FREE].network})
        return reflection_plots(
            [(name, trace.f, trace.s[:, 0, 0], "line" if name == role else "dashed") for name, trace in shown.items()]
        )

    def _devices_offered(self, role: str, cut_as: str | None) -> dict[str, Device]:
        """`cut_as` is the name of a sample that is cut by hand."""
        typed, cap = self._geometry or COTTON_PATCH, self._caps.get(role)
        antenna = ModelledPatch.of(hand_cut_patch(typed, cut_as) if cut_as else typed, *self._simulated)
        if role == ADAPTER:
            return {role: BehindPigtail(), "antenna still on": BehindPigtail(antenna)}
        devices: dict[str, Device] = {role: antenna}
        if cap:
            devices = {
                role: antenna.under(cap),
                "poor contact": antenna.under(cap, poor_contact=True),
                "no cap": antenna,
            }
        return {name: BehindPigtail(each) for name, each in devices.items()} if self._has_adapter else devices

    def _solve_efficiency(self, bench: Bench) -> None:
        assert self._sample
        roles = (FREE, *[PLATE] * self._on_plate, *self._caps, *[ADAPTER] * self._has_adapter)
        inputs = EfficiencyInputs(tuple(self._caps.values()), self._on_plate, self._has_adapter)
        self._efficiency = store_result(bench, self._sample, [self._takes[role] for role in roles], inputs)
        show_result(bench, self._efficiency, Choice.NEXT if self._geometry else Choice.FINISH)

    def _solve_materials(self, bench: Bench) -> None:
        if self._sample and self._geometry and self._efficiency:
            materials_step(bench, self._sample, self._geometry, self._efficiency)


def cap_roles(caps: list[Cap]) -> dict[str, Cap]:
    """A cap's size is part of its role, so that a trace is never taken for another cap's."""
    return {f"cap {number}, {cap}": cap for number, cap in enumerate(caps, 1)}
