"""Verifying the bench's calibration with known standards."""

from typing import Any

from ....calibration.solt import Connection, connections
from ....calibration.verification import VerificationLimits
from ...procedures.solving import VerificationInputs
from ...project import Result
from ...units import parse_number
from ..bench import Bench
from ..inputs.fields import Field
from ..prompts import Choice, Enter
from ..result_step import show_result, store_result
from .standards import capture_standard

_USUAL = VerificationLimits()


def verify_calibration(bench: Bench) -> Result:
    each_port = range(len(bench.ports))
    loads: list[Connection] = [("load", port) for port in each_port]
    thru: list[Connection] = [("thru", None)] if len(bench.ports) == 2 else []
    sets = {"All": connections(len(bench.ports)), "Load": loads} | ({"Thru": thru} if thru else {})
    form = Enter(
        text="Verify with other standards than those of the calibration, if you can. A load or a thru alone cannot "
        "show that the open or the short was wrong; 'All' measures those too.",
        drawing="standard",
        fields=(
            Field("verify_with", "Standards", "All", options=tuple(sets)),
            Field("match_db", "Reflection, at most", f"{_USUAL.match_db:g}", parse_number, "dB"),
            Field("ripple_db", "Magnitude error, at most", f"{_USUAL.ripple_db:g}", parse_number, "dB"),
            Field("phase_deg", "Phase error, at most", f"{_USUAL.phase_deg:g}", parse_number, "°"),
        ),
    )
    values: dict[str, Any] = bench.dialogue.enter(form, dict) or {}
    wanted, limits = sets[values.pop("verify_with")], VerificationLimits(**values)
    sample = bench.save_sample("Verification", "standards", {})
    takes = [
        capture_standard(bench, sample, each, f"{number} of {len(wanted)}") for number, each in enumerate(wanted, 1)
    ]
    result = store_result(bench, sample, takes, VerificationInputs(tuple(wanted), limits))
    bench.note_verification(passed := result.summary.values["passed"], result.summary.values["ripple"])
    show_result(bench, result, Choice.NEXT, lead=f"The calibration {'passed' if passed else 'failed'}.")
    return result
