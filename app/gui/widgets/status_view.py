"""The instrument, whether it is real, and whether its calibration applies."""

from PyQt6.QtWidgets import QWidget

from ..state.bench_state import BenchState
from .basics import plain_label, restate, row

SIGNS = {"good": "✓", "doubtful": "⚠", "bad": "✕", "unknown": "?"}


class StatusView(QWidget):
    def __init__(self, bench: BenchState) -> None:
        super().__init__()
        self.instrument, self.origin, self.calibration = (plain_label(wrap=False) for _ in range(3))
        self._bench = bench
        row(self.instrument, self.origin, self.calibration, on=self, margin=4)
        bench.status_changed.connect(self._show)
        self._show()

    def _show(self) -> None:
        status = self._bench.status
        level, calibration = status.calibration.level, status.calibration
        restate(
            self.instrument,
            status.instrument or "No analyzer connected",
            "value" if status.origin else "muted",
            status.resource,
        )
        restate(self.origin, (status.origin or "").upper(), "real" if status.origin == "real" else "badge")
        restate(
            self.calibration,
            f"{SIGNS[level]} {calibration.headline}" if status.origin else "",
            level,
            calibration.advice,
        )
