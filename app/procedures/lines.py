"""The line procedure: a long and a short line give permittivity and loss tangent."""

from dataclasses import asdict
from functools import partial
from typing import Any

import numpy as np
from skrf import Network

from ...calibration import Finding
from ...calibration.lines import LineOptions, LineSet, solve_lines
from ...calibration.lines.slips import check_against_longer, check_line
from ...simulators.em import Dielectric
from ...simulators.vna import Connector, Device, ModelledLine
from ..errors import InputError
from ..project import Result, Sample
from ..views.lines import summarise_lines
from .bench import Bench, Take
from .capture_step import Arrangement, capture_step
from .fields import Field, millimetres
from .prompts import Choice, Enter
from .result_step import show_result, store_result
from .runner import Step
from .setup_steps import calibration_step, connect_step, sweep_step

LONG, SHORT = "long line", "short line"
SIMULATED_COTTON = Dielectric(1.4836, 0.0082, causal=True)

_SAMPLE = Enter(
    text="Name the sample, and enter its dimensions as you measured them. The conductor is copper foil.",
    drawing="line_dimensions",
    fields=(
        Field("name", "Sample"),
        millimetres("long_length", "Long line, length"),
        millimetres("long_width", "Long line, width"),
        millimetres("short_length", "Short line, length"),
        millimetres("short_width", "Short line, width"),
        millimetres("height", "Substrate height h"),
        millimetres("thickness", "Conductor thickness t", "0.035"),
        Field("notes", "Notes", optional=True),
    ),
)


class LineProcedure:
    title = "Lines"

    def __init__(self) -> None:
        self.result: Result | None = None
        self._sample: Sample | None = None
        self._lines: LineSet
        self._takes: dict[str, Take] = {}

    def steps(self) -> list[Step]:
        return [
            Step("Connect", connect_step),
            Step("Sample", self._describe),
            Step("Sweep", partial(sweep_step, start="1 GHz", stop="9 GHz", points=801, ports=(1, 2))),
            Step("Calibration", calibration_step),
            Step("Long line", partial(self._measure, role=LONG)),
            Step("Short line", partial(self._measure, role=SHORT)),
            Step("Result", self._solve),
        ]

    def _describe(self, bench: Bench) -> None:
        def accept(values: dict[str, Any]) -> None:
            lengths = (values["long_length"], values["short_length"])
            widths = (values["long_width"], values["short_width"])
            lines = LineSet(lengths, widths, values["height"], values["thickness"])
            if lengths[0] < lengths[1]:
                raise InputError("The long line must be the longer one.")
            self._lines = lines
            self._sample = bench.project.save_sample(
                values["name"], "lines", asdict(lines), values["notes"] or "", replacing=self._sample
            )

        bench.dialogue.enter(_SAMPLE, accept)

    def _measure(self, bench: Bench, role: str) -> None:
        assert self._sample
        length = self._lines.lengths[role == SHORT]
        arrangement = Arrangement(
            role=role,
            instruction=f"Connect the {role} ({length * 1e3:g} mm) between the two ports. Tighten both connectors, "
            "lay the line flat on foam, and keep your hands away from it.",
            drawing=role.replace(" ", "_"),
            check=partial(self._check, role),
            stand_ins=self._stand_ins,
            remedies={"lines-swapped": Choice.SWAP},
        )
        if capture_step(bench, self._sample, arrangement, self._takes) is Choice.SWAP:
            self._takes = {LONG: self._takes[SHORT], SHORT: self._takes[LONG]}

    def _check(self, role: str, network: Network) -> list[Finding]:
        long, short = self._lines.lengths
        if role == LONG:
            return check_line(network, long)
        return check_against_longer(network, short, self._takes[LONG].network, long)

    def _stand_ins(self) -> dict[str, Device]:
        random = np.random.default_rng(0)
        return {
            role: ModelledLine(
                strip,
                length,
                SIMULATED_COTTON,
                connectors=(Connector().soldered(random, 0.02), Connector().soldered(random, 0.02)),
            )
            for role, strip, length in zip((LONG, SHORT), self._lines.strips, self._lines.lengths, strict=True)
        }

    def _solve(self, bench: Bench) -> None:
        assert self._sample
        bench.operator.show_progress("Solving", None)
        takes, options = [self._takes[LONG], self._takes[SHORT]], LineOptions()
        solved = solve_lines([take.network for take in takes], self._lines, options)
        inputs = {"lines": asdict(self._lines), "options": asdict(options)}
        self.result = store_result(bench, self._sample, "lines", takes, inputs, summarise_lines(solved))
        show_result(bench, self.result)
