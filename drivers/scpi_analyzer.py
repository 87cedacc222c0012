"""The `Analyzer` of every dialect: a channel and its calibrator, behind retries."""

from collections.abc import Sequence
from typing import Self

from skrf import Network

from .analyzer import Alteration, Calibrator, Correction, Identity, Progress, SweepSettings
from .channel import Channel


class ScpiAnalyzer:
    def __init__(self, identity: Identity, channel: Channel, calibrator: Calibrator) -> None:
        self.identity, self.channel, self.calibrator = identity, channel, calibrator
        self._link = channel.link

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *exception: object) -> None:
        self.close()

    def notes(self) -> tuple[str, ...]:
        return tuple(self.channel.notes)

    def configure(self, settings: SweepSettings, ports: Sequence[int]) -> SweepSettings:
        return self._link.retrying(lambda: self.channel.configure(settings, ports))

    def settings(self) -> SweepSettings:
        return self._link.retrying(self.channel.settings)

    def correction(self) -> Correction:
        return self._link.retrying(self.channel.correction)

    def alterations(self) -> tuple[Alteration, ...]:
        return self._link.retrying(self.channel.alterations)

    def sweep(self, progress: Progress | None = None) -> Network:
        # Retried apart, so that a block which breaks off does not cost a long sweep.
        self._link.retrying(lambda: self.channel.trigger(progress))
        return self._link.retrying(self.channel.read)

    def reconnect(self) -> None:
        self._link.close()
        self._link.retrying(self._link.identify)

    def close(self) -> None:
        try:
            self.channel.found.restore()
        finally:
            self.channel.forget()
            self._link.close(*self.channel.parting_commands())
