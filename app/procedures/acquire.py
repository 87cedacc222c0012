"""One sweep, with the record of how it was taken."""

from collections.abc import Sequence
from datetime import datetime

from skrf import Network

from ...calibration import Finding
from ...drivers import Analyzer, Correction
from ...drivers.analyzer import Progress
from ..project import SweepRecord


def acquire(
    analyzer: Analyzer, resource: str, ports: Sequence[int], progress: Progress | None = None
) -> tuple[Network, SweepRecord]:
    network = analyzer.sweep(progress)
    return network, SweepRecord(
        time=datetime.now().astimezone(),
        resource=resource,
        instrument=analyzer.identity,
        simulated=analyzer.identity.simulated,
        ports=tuple(ports),
        settings=analyzer.settings(),
        correction=analyzer.correction(),
    )


def correction_findings(correction: Correction) -> list[Finding]:
    if not correction.on:
        message = "Correction is off, so the data hold the analyzer's and the cables' errors. Calibrate first."
        return [Finding("correction-off", message)]
    if correction.interpolated:
        message = "The calibration was made on other frequencies and is interpolated. Calibrate on this sweep."
        return [Finding("correction-interpolated", message)]
    if correction.changed:
        message = "A setting, such as the power, has changed since the calibration. Calibrate again."
        return [Finding("correction-changed", message)]
    return []
