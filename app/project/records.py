"""What a project stores, one JSON file each."""

from datetime import datetime
from typing import Annotated, Any, Literal

from pydantic import BaseModel, ConfigDict, StringConstraints

from ...drivers import Correction, Identity, SweepSettings
from ..files.traces import SIMULATED_MARK
from ..views.elements import Summary

# An id is a file name, so it must never be able to leave its folder.
Id = Annotated[str, StringConstraints(pattern=r"^[0-9A-Za-z][0-9A-Za-z-]*$")]
Kind = Literal["lines", "antenna"]


class Record(BaseModel):
    model_config = ConfigDict(frozen=True)


class Conditions(Record):
    operator: str = ""
    temperature_c: float | None = None
    humidity_percent: float | None = None


class SweepRecord(Record):
    """How a sweep was taken, as read back from the instrument."""

    time: datetime
    resource: str
    instrument: Identity
    simulated: bool
    ports: tuple[int, ...]
    settings: SweepSettings
    correction: Correction

    def comments(self) -> list[str]:
        """The essentials, for the head of a Touchstone file that may travel without its sidecar."""
        instrument, settings, correction = self.instrument, self.settings, self.correction
        state = "OFF" if not correction.on else "on, interpolated" if correction.interpolated else "on"
        return [
            *([SIMULATED_MARK] if self.simulated else []),
            f"Loomwave, {self.time.isoformat(timespec='seconds')}",
            f"Instrument: {instrument.maker}, {instrument.model}, {instrument.serial}, {instrument.firmware}",
            f"Ports {','.join(map(str, self.ports))}; IF bandwidth {settings.if_bandwidth_hz:g} Hz; "
            f"power {settings.power_dbm:g} dBm; averages {settings.averages}",
            f"Correction: {state}",
        ]


class Stored(Record):
    id: Id
    program_version: str


class Sample(Stored):
    name: str
    kind: Kind
    dimensions: dict[str, Any]  # metres
    notes: str = ""


class Capture(Stored):
    """The sidecar of a Touchstone file."""

    sample: Id
    role: str
    sweep: SweepRecord
    conditions: Conditions
    sha256: str

    @property
    def file_name(self) -> str:
        return f"{self.id}.s{len(self.sweep.ports)}p"


class Result(Stored):
    time: datetime
    sample: Id
    method: str
    captures: tuple[Id, ...]
    simulated: bool
    inputs: dict[str, Any]
    summary: Summary
