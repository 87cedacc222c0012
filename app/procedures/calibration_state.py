"""Which calibration a bench's sweeps stand on."""

from dataclasses import dataclass, replace

from skrf import Network

from ...calibration.solt import SoftwareCalibration, connections
from ...drivers import Correction
from ..project import Calibration, Project, SweepRecord


@dataclass
class CalibrationState:
    record: Calibration | None = None
    verified: bool | None = None
    _software: SoftwareCalibration | None = None

    @classmethod
    def of(cls, project: Project, record: Calibration) -> "CalibrationState":
        if record.kit is None:
            return cls(record)
        traces = [project.trace(capture) for capture in project.captures_of(record)]
        raw = dict(zip(connections(len(record.sweep.ports)), traces, strict=True))
        return cls(record, None, SoftwareCalibration(record.kit, raw))

    def applies_in_software(self, sweep: SweepRecord) -> bool:
        """Never on top of the instrument's own correction, nor on other frequencies or ports."""
        if not (self.record and self._software) or sweep.correction.on or sweep.correction.partly_on:
            return False
        made, now = self.record.sweep, sweep.settings
        same_points = (made.settings.start_hz, made.settings.stop_hz, made.settings.points) == (
            now.start_hz,
            now.stop_hz,
            now.points,
        )
        return same_points and (made.instrument, made.ports) == (sweep.instrument, sweep.ports)

    def stamped(self, sweep: SweepRecord) -> SweepRecord:
        """The instrument's account, completed with what we know."""
        record = self.record
        if record and self.applies_in_software(sweep):
            changed = record.sweep.settings.power_dbm != sweep.settings.power_dbm
            correction = Correction(on=True, changed=changed, name=record.name, time=record.sweep.time)
            known = {"correction": correction, "in_software": True, "calibration": record.id}
        elif record and record.kit is None and sweep.correction.on and sweep.correction.name in (record.name, None):
            known = {
                "correction": replace(sweep.correction, name=record.name, time=record.sweep.time),
                "calibration": record.id,
            }
        else:
            known = {}
        return sweep.model_copy(update=known | {"verified": self.verified})

    def corrected(self, network: Network, sweep: SweepRecord) -> Network:
        """`sweep` is the stamped record."""
        return self._software.correct(network) if self._software and sweep.in_software else network
