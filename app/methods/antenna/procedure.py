"""The antenna wizard: free space and caps give the efficiency, and then the patch's materials."""

from contextlib import suppress
from dataclasses import replace
from functools import partial

from skrf import Network

from ....calibration import Finding, Tolerances
from ....calibration.efficiency.capture_checks import check_adapter, check_cap_size, check_capped, check_open
from ....calibration.efficiency.glance import CapGlance
from ....simulators.em import COPPER, PatchGeometry
from ....simulators.em.patch_geometry import Patch, patch_of, resized
from ....simulators.vna import Device, ModelledPatch
from ....simulators.vna.devices.pigtail import BehindPigtail
from ...bench.bench import Bench
from ...bench.capture_step import Arrangement
from ...bench.dialogue import GoBack
from ...bench.hand_cutting import HandCut
from ...bench.inputs.declared import Values, updated
from ...bench.inputs.form import VARIANT, InputForm
from ...bench.procedure import SIMULATED_COTTON, MethodProcedure, Simulated
from ...bench.prompts import Choice, Enter
from ...bench.result_step import show_result, solving_step, store_result
from ...bench.runner import Step
from ...bench.running_value import Glance
from ...bench.setup_steps import NARROW_SWEEP
from ...bench.solving import Problem
from ...errors import InputError
from ...project import Result
from ...units import MM
from ...views.elements import Plot
from ...views.sketch import Sketch
from ...views.traces import reflection_plots
from .geometry_input import DRAWINGS, GEOMETRY
from .sketch import sketch_patch
from .solvers import ADAPTER, CAPS, EFFICIENCY_SOLVER, FREE, PATCH_SOLVER, PLATE, caps_by_name

COTTON_PATCH = PatchGeometry(*(size * MM for size in (44.79, 59.68, 24.52, 5.88, 3.78, 6.26, 2.3, 91, 99)))
_STEADY_EFFICIENCY = 0.005
_OTHER = "Another kind (efficiency only)"
_FORM = InputForm([replace(GEOMETRY, variants={**GEOMETRY.variants, _OTHER: ()}), *EFFICIENCY_SOLVER.inputs])
_FIT = Enter(
    text="Fit the field solver to the free-space trace and this efficiency, to find the materials.",
    choices=(Choice.FIT, Choice.SKIP),
)
# By role: the drawing and the instruction.
_UNCOVERED = {
    ADAPTER: (
        "adapter",
        "Connect all that will lie between the calibration plane and the antenna, and leave its far end open. Keep it "
        "connected from now on, also in free space.",
    ),
    FREE: ("free_space", "Connect the antenna. Lay it on foam, facing up, half a metre from metal and from people."),
    PLATE: (
        "on_plate",
        "Tape the antenna to the middle of the plate, by its edges and clear of the patch. Leave it uncovered.",
    ),
}


class AntennaProcedure(MethodProcedure):
    title, solver, sweep, ports, drawing = "Antenna", EFFICIENCY_SOLVER, NARROW_SWEEP, (1,), "patch_dimensions"

    def __init__(self, simulated: Simulated = (SIMULATED_COTTON, COPPER), *, fit: bool = True) -> None:
        """`simulated` is what the patch is made of on a simulated bench. Without `fit`, it ends at the efficiency."""
        super().__init__(simulated)
        self.follows_up, self._fitted = fit, None
        self._values = {"geometry": vars(COTTON_PATCH), "caps": CAPS.kind.parse(CAPS.suggested)}

    def steps(self) -> list[Step]:
        fits = bool(self._geometry and self.follows_up)
        last = [Step("Efficiency", self._solve_efficiency), *[Step("Materials", self._fit)] * fits]
        return [*self._measuring_steps("Antenna"), *last]

    @property
    def _geometry(self) -> Patch | None:
        return self._values["geometry"] and patch_of(self._values["geometry"])

    @property
    def _adapter(self) -> Network | None:
        return self._captured[ADAPTER].network if self._values["adapter"] else None

    def _roles(self) -> list[str]:
        return sorted(super()._roles(), key=lambda role: role != ADAPTER)

    def _describe(self, bench: Bench) -> None:
        def accept(entered: Values) -> None:
            values = _FORM.values(entered)
            if not values["caps"]:
                raise InputError("Caps: give at least one, such as 180x40.")
            if values["geometry"]:
                patch_of(values["geometry"])
            self._save_sample(bench, entered, values, (GEOMETRY, CAPS))

        other = {VARIANT: _OTHER} if self.given and not self.given.get("geometry") else {}
        bench.dialogue.enter(self._sample_form(bench, _FORM.fields), accept, _FORM.presets(self.given) | other)

    def _sketch(self, entered: Values) -> Sketch | None:
        return sketch_patch(entered)

    def _arrangement(self, role: str) -> Arrangement:
        glance = None
        if cap := caps_by_name(self._values).get(role):
            drawing, advice = "capped", check_cap_size(self._captured[FREE].network, cap, self._geometry)
            text = (
                f"Tape the antenna to the middle of the plate. Centre the cap of {cap} over it, and put the weight on."
            )
            text += " This cap has no mode near the antenna's resonance." * (not advice)
            glance = partial(_glance, CapGlance(self._captured[FREE].network, cap, self._adapter))
        else:
            (drawing, text), advice = _UNCOVERED[role], []
        check, plots = partial(self._check, role), partial(self._plots, role)
        return Arrangement(role, text, drawing, check, plots, advice=advice, glance=glance)

    def _check(self, role: str, network: Network) -> list[Finding]:
        if role == ADAPTER:
            return check_adapter(network)
        adapter, caps = self._adapter, caps_by_name(self._values)
        if role not in caps:
            return check_open(network, self._captured[FREE].network if role == PLATE else None, adapter)
        earlier = list(caps)[: list(caps).index(role)]
        traces = [*(self._captured[other].network for other in earlier), network]
        return check_capped(self._captured[FREE].network, traces, [caps[each] for each in (*earlier, role)], adapter)

    def _plots(self, role: str, network: Network) -> tuple[Plot, ...]:
        shown = {role: network} | ({} if role in (FREE, ADAPTER) else {FREE: self._captured[FREE].network})
        return reflection_plots(
            [(name, trace.f, trace.s[:, 0, 0], "line" if name == role else "dashed") for name, trace in shown.items()]
        )

    def _devices(self, role: str, cut_as: str | None) -> dict[str, Device]:
        antenna = ModelledPatch.of(_as_cut(self._geometry or COTTON_PATCH, HandCut(cut_as)), *self._simulated)
        if role == ADAPTER:
            return {role: BehindPigtail(), "antenna still on": BehindPigtail(antenna)}
        devices: dict[str, Device] = {role: antenna}
        if cap := caps_by_name(self._values).get(role):
            leaky = antenna.under(cap, poor_contact=True)
            devices = {role: antenna.under(cap), "poor contact": leaky, "no cap": antenna}
        return {name: BehindPigtail(each) if self._values.get("adapter") else each for name, each in devices.items()}

    def _solve_efficiency(self, bench: Bench) -> None:
        assert self._sample
        values = updated(self.solver.inputs, {}, self._values)
        self.result = store_result(bench, Problem.of(self._sample, self.solver, self._by_role(), values, self.result))
        show_result(bench, self.result, Choice.NEXT if self._geometry else Choice.FINISH)

    def _fit(self, bench: Bench) -> None:
        assert self._sample
        values = updated(PATCH_SOLVER.inputs, self.given, self._values)
        prompt = replace(_FIT, drawing=DRAWINGS[GEOMETRY.variant_of(values["geometry"])])
        while result := solving_step(bench, prompt, PATCH_SOLVER, self._sample, self._by_role(), values, self._fitted):
            self._fitted: Result | None = result
            with suppress(GoBack):  # to the form, to fit again
                return show_result(bench, result)
        return None


def _glance(at_cap: CapGlance, network: Network) -> list[Glance]:
    return [Glance("η", at_cap.efficiency(network), _STEADY_EFFICIENCY, "{:.3f}")]


def _as_cut(typed: Patch, cut: HandCut) -> Patch:
    usual = Tolerances()
    spreads = (
        dict.fromkeys(("length", "feed_length", "inset_depth", "probe_inset"), usual.length)
        | dict.fromkeys(("width", "feed_width", "inset_gap"), usual.width)
        | {"height": usual.height * typed.height}
    )
    return resized(
        typed, **{key: cut(getattr(typed, key), spread) for key, spread in spreads.items() if key in vars(typed)}
    )
