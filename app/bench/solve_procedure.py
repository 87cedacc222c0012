"""Solving stored captures as a procedure: again with corrected dimensions, or for the first time."""

from collections.abc import Mapping, Sequence
from dataclasses import asdict, fields, replace
from typing import Any

from ...calibration.antenna import PatchOptions
from ...calibration.lines import LineOptions, LineSet
from ...simulators.em import Cap, PatchGeometry
from ..errors import InputError
from ..methods.antenna.procedure import ADAPTER, FREE, PLATE, cap_roles, geometry_fields
from ..methods.lines.procedure import LONG, SHORT
from ..procedures.presets import cap_preset
from ..procedures.solving import EfficiencyInputs, Inputs, LineInputs, PatchInputs, inputs_of
from ..procedures.superseding import store_superseding
from ..project import Capture, Project, Result, Sample
from ..units import exact_millimetres, parse_cap
from .bench import Bench
from .inputs.fields import Field, millimetres
from .inputs.form import MaterialForm, material_presets
from .prompts import Choice, Enter
from .result_step import onlooker_at, show_result
from .runner import Step

SOLVABLE_METHODS = (LineInputs.method, EfficiencyInputs.method, PatchInputs.method)
_LEFT_OUT, _CAPPED = "left out", "under a cap"
_EFFICIENCY, _MATERIALS = "Efficiency", "Materials (inset-fed patch)"
_MOST_CAPTURES = 24


class SolveProcedure:
    """It needs no analyzer. With an `old` result it takes that one's captures; else the operator says what each is."""

    def __init__(self, project: Project, sample: Sample, old: Result | None, captures: Sequence[Capture] = ()) -> None:
        if old and old.method not in SOLVABLE_METHODS:
            raise InputError(f"A {old.method} has no dimensions to correct. Choose a result of lines or an antenna.")
        self.title = f"Solve: {sample.name}"
        self._sample, self._old = sample, old
        self._captures = project.captures_of(old) if old else list(captures)
        if not 0 < len(self._captures) <= _MOST_CAPTURES:
            raise InputError(f"Select the captures to solve: from one to {_MOST_CAPTURES}, of one sample.")
        if len({len(capture.sweep.ports) for capture in self._captures}) > 1:
            raise InputError("Select either two-port captures, of lines, or one-port captures, of an antenna.")
        self._is_lines = len(self._captures[0].sweep.ports) == 2
        self._inputs = inputs_of(old) if old else None
        self._result: Result | None = None

    def steps(self) -> list[Step]:
        return [Step("Dimensions", self._solve), Step("Result", self._show)]

    def _solve(self, bench: Bench) -> None:
        form = MaterialForm(bench.project)
        bench.dialogue.typed = self._presets() | bench.dialogue.typed

        def solve(values: dict[str, Any]) -> Result:
            captures, inputs = (self._lines if self._is_lines else self._antenna)(values, form)
            old = self._old if self._old and self._old.method == inputs.method else None
            self._old = store_superseding(bench.project, self._sample, captures, inputs, old, onlooker_at(bench))
            return self._old

        prompt = Enter(
            text="Correct what was entered. The old result stays in the project, marked as superseded."
            if self._inputs
            else "Say what each capture is." + " Leave a length empty to leave that capture out." * self._is_lines,
            drawing="line_dimensions" if self._is_lines else "patch_dimensions",
            fields=(*self._line_fields(), *form.fields) if self._is_lines else self._antenna_fields(form),
            choices=(Choice.SOLVE,),
        )
        self._result = bench.dialogue.enter(prompt, solve)

    def _show(self, bench: Bench) -> None:
        assert self._result
        show_result(bench, self._result)

    def _labels(self) -> list[str]:
        return [f"{number}. {capture.role[:22]}" for number, capture in enumerate(self._captures, 1)]

    def _line_fields(self) -> list[Field]:
        each_line = [
            millimetres(f"{size}_{index}", f"{label}, {size}", optional=True)
            for index, label in enumerate(self._labels())
            for size in ("length", "width")
        ]
        return [
            *each_line,
            millimetres("height", "Substrate height h", optional=True),
            millimetres("thickness", "Conductor thickness t", "0.035"),
        ]

    def _lines(self, values: Mapping[str, Any], form: MaterialForm) -> tuple[list[Capture], Inputs]:
        used = [index for index in range(len(self._captures)) if values[f"length_{index}"] is not None]
        widths = tuple(width for index in used if (width := values[f"width_{index}"]) is not None)
        if 0 < len(widths) < len(used):
            raise InputError("Give the width of every line that has a length.")
        lengths = tuple(values[f"length_{index}"] for index in used)
        lines = LineSet(lengths, widths or None, values["height"], values["thickness"])
        options = self._inputs.options if isinstance(self._inputs, LineInputs) else LineOptions()
        options = replace(options, known=form.known(values), tolerances=form.tolerances(values))
        return [self._captures[index] for index in used], LineInputs(lines, options)

    def _antenna_fields(self, form: MaterialForm) -> tuple[Field, ...]:
        each_capture = []
        for index, label in enumerate(self._labels()):
            state = Field(
                f"state_{index}", label, _CAPPED if index else FREE, options=(FREE, PLATE, _CAPPED, ADAPTER, _LEFT_OUT)
            )
            size = Field(f"cap_{index}", "Cap, Ø × height", "", parse_cap, "mm", optional=True, hint="180x40")
            each_capture += [state, replace(size, shown_if=(state.key, (_CAPPED,)))]
        of_patch = (*geometry_fields(), *form.fields)
        return (
            *each_capture,
            Field("find", "Find", _EFFICIENCY, options=(_EFFICIENCY, _MATERIALS)),
            *(replace(field, shown_if=field.shown_if or ("find", (_MATERIALS,))) for field in of_patch),
        )

    def _antenna(self, values: Mapping[str, Any], form: MaterialForm) -> tuple[list[Capture], Inputs]:
        free, plate, capped, adapter = (
            [index for index in range(len(self._captures)) if values[f"state_{index}"] == state]
            for state in (FREE, PLATE, _CAPPED, ADAPTER)
        )
        if len(free) != 1 or max(len(plate), len(adapter)) > 1:
            raise InputError("Name one capture as free space, and at most one each as on the plate and as the adapter.")
        caps = tuple(cap for index in capped if (cap := values[f"cap_{index}"]))
        if 0 < len(caps) < len(capped):
            raise InputError("Give the size of every cap, or of none.")
        if values["find"] == _EFFICIENCY:
            used = [self._captures[index] for index in (*free, *plate, *capped, *adapter)]
            return used, EfficiencyInputs(caps, bool(plate), bool(adapter))
        geometry = PatchGeometry(*(values[field.name] for field in fields(PatchGeometry)))
        options = self._inputs.options if isinstance(self._inputs, PatchInputs) else PatchOptions()
        options = replace(options, known=form.known(values), tolerances=form.tolerances(values))
        used = [self._captures[index] for index in (*free, *capped, *adapter)]
        return used, PatchInputs(geometry, options, caps, bool(adapter))

    def _presets(self) -> dict[str, str]:
        """What the old result used; else what the sample's record knows."""
        inputs, sizes = self._inputs, self._sample.dimensions
        typed = {} if inputs else self._presets_by_role()
        if isinstance(inputs, LineInputs | PatchInputs):
            typed |= material_presets(inputs.options.known, inputs.options.tolerances)
        if isinstance(inputs, LineInputs):
            sizes = asdict(inputs.lines)
            typed |= {f"length_{n}": exact_millimetres(length) for n, length in enumerate(inputs.lines.lengths)}
            typed |= {f"width_{n}": exact_millimetres(strip.width) for n, strip in enumerate(inputs.lines.strips)}
        elif isinstance(inputs, EfficiencyInputs | PatchInputs):
            first_capped = 1 + (isinstance(inputs, EfficiencyInputs) and inputs.on_plate)
            typed |= {f"cap_{n}": cap_preset(asdict(cap)) for n, cap in enumerate(inputs.caps, first_capped)}
            typed |= {"state_1": PLATE} if first_capped == 2 else {}
            typed |= {f"state_{len(self._captures) - 1}": ADAPTER} if inputs.adapter else {}
        if isinstance(inputs, PatchInputs):
            sizes, typed["find"] = {"geometry": asdict(inputs.geometry)}, _MATERIALS
        known = sizes.get("geometry") or {key: sizes.get(key) for key in ("height", "thickness")}
        return typed | {key: exact_millimetres(size) for key, size in known.items() if size is not None}

    def _presets_by_role(self) -> dict[str, str]:
        """For a wizard that was left early: the last capture of each role, with the size that it was asked for."""
        sizes, typed = self._sample.dimensions, {}
        last = {capture.role: index for index, capture in enumerate(self._captures)}
        for role, length, width in zip(
            (LONG, SHORT), sizes.get("lengths") or (), sizes.get("widths") or (), strict=False
        ):
            if role in last and len(sizes["lengths"]) == len(sizes["widths"]) == 2:
                typed |= {
                    f"length_{last[role]}": exact_millimetres(length),
                    f"width_{last[role]}": exact_millimetres(width),
                }
        if FREE in last:
            caps = cap_roles([Cap(tuple(cap["across"]), cap["height"]) for cap in sizes.get("caps") or ()])
            states = {FREE: FREE, PLATE: PLATE, ADAPTER: ADAPTER} | dict.fromkeys(caps, _CAPPED)
            typed |= {f"state_{index}": _LEFT_OUT for index in range(len(self._captures))}
            typed |= {f"state_{index}": states[role] for role, index in last.items() if role in states}
            typed |= {f"cap_{last[role]}": cap_preset(asdict(cap)) for role, cap in caps.items() if role in last}
        return typed
