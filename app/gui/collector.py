"""Garbage collection that neither crashes Qt nor holds the window up."""

import gc
import sys

from pyqtgraph.util.garbage_collector import GarbageCollector

_SECONDS = 0.2


class Collector(GarbageCollector):
    """It collects on the GUI thread alone: on a worker's it could destroy a Qt item there.

    Its timer also gives Python the turns that it needs to notice Ctrl-C.
    """

    def __init__(self) -> None:
        super().__init__(_SECONDS)
        self._module_count = 0

    def check(self) -> None:
        # What an import leaves stays for good, and looking through it again and again takes long.
        if len(sys.modules) != self._module_count:
            self._module_count = len(sys.modules)
            gc.freeze()
        super().check()

    def stop(self) -> None:
        self.timer.stop()
        gc.unfreeze()
        gc.collect()
        gc.enable()
