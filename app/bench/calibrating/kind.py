"""The kinds of calibration, and how each is named to the operator."""

from collections.abc import Sequence

from ...project import Calibration, SweepRecord

ECAL, MECHANICAL, SOFTWARE = "ECal", "Mechanical kit", "In software"
_IN_SHORT = {MECHANICAL: "kit", SOFTWARE: "software"}


def record_for(sweep: SweepRecord, record: Calibration | None) -> Calibration | None:
    """`record`, if that stamped sweep stands on it."""
    return record if record and sweep.calibration == record.id else None


def ports_in_words(ports: Sequence[int]) -> str:
    return f"port{'s' * (len(ports) > 1)} {' and '.join(map(str, sorted(ports)))}"


def kind_of(record: Calibration) -> str:
    """Such as "one-port on port 2, ECal". The usual pair of ports goes without saying."""
    ports = record.sweep.ports
    where = f" on {ports_in_words(ports)}" * (sorted(ports) != [1, 2])
    return f"{'one' if len(ports) == 1 else 'two'}-port{where}, {_IN_SHORT.get(record.method, record.method)}"
