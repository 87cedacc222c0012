"""The line procedure: two or more lines give the permittivity, and the substrate's or the conductor's loss."""

import re
from dataclasses import asdict
from functools import partial
from typing import Any

import numpy as np
from skrf import Network

from ....calibration import Finding
from ....calibration.lines import LineOptions, LineSet
from ....calibration.lines.checks.captures import check_against_longer, check_line
from ....simulators.em import COPPER, Conductor, Dielectric
from ....simulators.vna import Connector, Device, ModelledLine
from ...bench.bench import Bench
from ...bench.calibrating.procedure import calibration_step
from ...bench.capture_step import Arrangement, capture_step
from ...bench.captured import Captured
from ...bench.hand_cutting import hand_cut_lines
from ...bench.inputs.fields import Field, label_fields, millimetres
from ...bench.inputs.form import MaterialForm
from ...bench.prompts import Choice, Enter
from ...bench.result_step import onlooker_at, show_result, store_result
from ...bench.runner import Step
from ...bench.setup_steps import connect_step, sweep_step
from ...errors import InputError
from ...files.marks import SIMULATED_MARK
from ...procedures.solving import LineInputs
from ...project import Result, Sample
from ...units import MM, parse_band, parse_frequency, parse_integer, parse_number
from .exports import write_line_curves, write_line_section
from .summary import summarise_lines

LONG, SHORT = "long line", "short line"
SIMULATED_COTTON = Dielectric(1.4836, 0.0082, causal=True)


def _parse_more_lines(text: str) -> list[tuple[float, float]]:
    sizes = [re.split(r"[xX×*]", line) for line in text.split(";") if line.strip()]
    if any(len(size) != 2 for size in sizes):
        raise InputError("write each as length x width, with semicolons between them: 70x6.6; 55x6.7")
    return [(parse_number(length) * MM, parse_number(width) * MM) for length, width in sizes]


_SAMPLE = Enter(
    text="Name the sample, and enter its dimensions as you measured them.",
    drawing="line_dimensions",
    fields=(
        Field("name", "Sample"),
        millimetres("long_length", "Long line, length"),
        millimetres("long_width", "Long line, width"),
        millimetres("short_length", "Short line, length"),
        millimetres("short_width", "Short line, width"),
        Field(
            "more_lines",
            "Lines between",
            parse=_parse_more_lines,
            unit="mm",
            optional=True,
            hint="optional: 70x6.6; 55x6.7",
        ),
        millimetres("height", "Substrate height h"),
        millimetres("thickness", "Conductor thickness t", "0.035"),
        *label_fields(),
    ),
)
_METHOD_FIELDS = (
    Field("method", "Method", "direct", options=("direct", "kriging", "pointwise")),
    Field("dielectric", "Dielectric model", "auto", options=("auto", "causal", "constant")),
    Field("at_hz", "Values at", parse=parse_frequency, optional=True, hint="2.45 GHz, or mid-band"),
    Field("band_hz", "Band", parse=parse_band, optional=True, hint="automatic, or 1GHz:5GHz"),
    Field("pencil_order", "Pencil order", parse=parse_integer, optional=True, hint="automatic"),
)


class LineProcedure:
    title = "Lines"

    def __init__(self, simulated: tuple[Dielectric, Conductor] = (SIMULATED_COTTON, COPPER)) -> None:
        """`simulated` is what the lines are made of on a simulated bench."""
        self._simulated = simulated
        self.result: Result | None = None
        self._sample: Sample | None = None
        self._lines: LineSet
        self._roles = [LONG, SHORT]
        self._takes: dict[str, Captured] = {}

    def steps(self) -> list[Step]:
        return [
            Step("Connect", connect_step),
            Step("Sample", self._describe),
            Step("Sweep", partial(sweep_step, start="1 GHz", stop="9 GHz", points=801, ports=(1, 2))),
            Step("Calibration", calibration_step),
            *(Step(role.capitalize(), partial(self._measure, role=role)) for role in self._roles),
            Step("Material", self._solve),
            Step("Result", self._show),
        ]

    def _describe(self, bench: Bench) -> None:
        def accept(values: dict[str, Any]) -> None:
            sizes = [(values[f"{line}_length"], values[f"{line}_width"]) for line in ("long", "short")]
            lengths, widths = zip(*sizes, *(values["more_lines"] or []), strict=True)
            lines = LineSet(lengths, widths, values["height"], values["thickness"])
            if not all(lengths[0] > length >= lengths[1] > 0 for length in lengths[1:]):
                raise InputError(
                    "The long line must be the longer one, the short line above zero, and any other between them."
                )
            self._lines = lines
            self._roles = [
                LONG,
                SHORT,
                *(f"line {number}, {length / MM:g} mm" for number, length in enumerate(lengths[2:], 3)),
            ]
            self._sample = bench.save_sample(
                values["name"],
                "lines",
                asdict(lines),
                values["notes"],
                values["material"],
                values["made_of"],
                self._sample,
            )

        bench.dialogue.enter(_SAMPLE, accept)

    def _measure(self, bench: Bench, role: str) -> None:
        assert self._sample
        length = self._lines.lengths[self._roles.index(role)]
        name = f"the {role} ({length / MM:g} mm)" if role in (LONG, SHORT) else role
        arrangement = Arrangement(
            role=role,
            instruction=f"Connect {name} between the two ports. Tighten both connectors, lay the line flat on foam, "
            "and keep your hands away from it.",
            drawing="long_line" if role == LONG else "short_line",
            check=partial(self._check, role),
            devices_offered=partial(self._devices_offered, self._sample.name if bench.cuts_by_hand else None),
            remedies={"lines-swapped": Choice.SWAP} if role == SHORT else None,
        )
        if capture_step(bench, self._sample, arrangement, self._takes) is Choice.SWAP:
            self._takes |= {LONG: self._takes[SHORT], SHORT: self._takes[LONG]}

    def _check(self, role: str, network: Network) -> list[Finding]:
        lengths = dict(zip(self._roles, self._lines.lengths, strict=True))
        if role == LONG:
            return check_line(network, lengths[LONG])
        found = check_against_longer(network, lengths[role], self._takes[LONG].network, lengths[LONG])
        if not found and lengths[role] > lengths[SHORT]:
            return check_against_longer(self._takes[SHORT].network, lengths[SHORT], network, lengths[role])
        return found

    def _devices_offered(self, cut_as: str | None) -> dict[str, Device]:
        """`cut_as` is the name of a sample that is cut by hand."""
        random, lines = np.random.default_rng(0), hand_cut_lines(self._lines, cut_as) if cut_as else self._lines
        return {
            role: ModelledLine(
                strip,
                length,
                *self._simulated,
                connectors=(Connector().soldered(random, 0.02), Connector().soldered(random, 0.02)),
            )
            for role, strip, length in zip(self._roles, lines.strips, lines.lengths, strict=True)
        }

    def _solve(self, bench: Bench) -> None:
        form = MaterialForm(bench.project)

        def solve(values: dict[str, Any]) -> Result:
            assert self._sample
            chosen = {field.key: values[field.key] for field in _METHOD_FIELDS}
            inputs = LineInputs(self._lines, LineOptions(form.known(values), form.tolerances(values), **chosen))
            takes = [self._takes[role] for role in self._roles]
            solved = inputs.solve([take.network for take in takes], onlooker_at(bench))
            result = store_result(bench, self._sample, takes, inputs, summarise_lines(solved))
            write_line_curves(bench.project.export_path(result, ".csv"), solved, simulated=result.simulated)
            write_line_section(bench.project.export_path(result, ".s2p"), solved, [SIMULATED_MARK] * result.simulated)
            return result

        prompt = Enter(
            text="One sample cannot tell the substrate's loss from the conductor's. Lines of copper foil give the loss "
            "tangent (step 1). With that held, lines of conductive fabric give its conductivity (step 2).",
            drawing="line_dimensions",
            fields=(*form.fields, *_METHOD_FIELDS),
        )
        self.result = bench.dialogue.enter(prompt, solve)

    def _show(self, bench: Bench) -> None:
        assert self.result
        show_result(
            bench, self.result, note="The curves (CSV) and the de-embedded line (Touchstone) are in its exports folder."
        )
