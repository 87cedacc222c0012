"""A calibration's verification, as it is shown."""

from collections.abc import Sequence
from dataclasses import asdict

from skrf import Network

from ...calibration import Finding
from ...calibration.verification import Check, failure_level
from .elements import Summary, Table
from .traces import trace_plot

_FAILURES = {
    "unreliable": "A standard does not read as it should. Check that each was the right one and tight, and calibrate "
    "again.",
    "caution": "The calibration leaves more ripple than the limits allow. An antenna's uncertainty will include it. "
    "For less, check the cables and connectors, and calibrate again.",
}


def summarise_checks(checks: Sequence[Check], traces: Sequence[Network], ripple: float | None) -> Summary:
    rows = tuple(
        (each.what, f"{each.worst:.2f} {each.unit}", f"{each.limit:g}", "pass" if each.passed else "FAIL")
        for each in checks
    )
    passed = all(each.passed for each in checks)
    return Summary(
        values={
            "passed": passed,
            "ripple": ripple,
            "checks": [asdict(each) | {"passed": each.passed} for each in checks],
        },
        findings=()
        if passed
        else (Finding("verification-failed", _FAILURES[failure_level(ripple)], failure_level(ripple)),),
        tables=(Table("Verification", rows, ("Check", "Worst", "Limit", "")),),
        plots=tuple(trace_plot(trace, str(trace.name).capitalize()) for trace in traces),
    )
