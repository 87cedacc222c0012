"""A two-port capture of 1,601 points, beside scikit-rf's PNA driver on the same simulator. Exits with 1 if slower."""

from timing import best_of

# isort: split
import sys
from contextlib import closing

import numpy as np
from skrf import Frequency
from skrf.vi.vna.keysight import PNA
from synthetic import one_way_device
from wire import simulated

from loomwave.drivers import SweepSettings, connect
from loomwave.simulators.vna import RecordedDevice

SWEEP = SweepSettings(1e9, 3e9, 1601)
DEVICE = one_way_device(np.linspace(SWEEP.start_hz, SWEEP.stop_hz, SWEEP.points))
REPEATS = 30


def ours(resource):
    with connect(resource) as analyzer:
        analyzer.configure(SWEEP, (1, 2))
        return best_of(REPEATS, analyzer.sweep)


def theirs(resource):
    pna = PNA(resource)
    with closing(pna._resource):
        pna.ch1.frequency = Frequency(SWEEP.start_hz, SWEEP.stop_hz, SWEEP.points, "Hz")
        return best_of(REPEATS, lambda: pna.ch1.get_snp_network((1, 2)))


def main():
    ratios = []
    for transport in ("socket", "vxi11"):
        with simulated("N5242A", transport, device=RecordedDevice(DEVICE, "device"), ideal=True) as (_, resource):
            (our_seconds, our_trace), (their_seconds, their_trace) = ours(resource), theirs(resource)
        np.testing.assert_allclose(our_trace.s, DEVICE.s, atol=1e-6)
        # scikit-rf takes the columns in another order than the simulator sends them, which swaps S21 and S12.
        np.testing.assert_allclose(their_trace.s.transpose(0, 2, 1), DEVICE.s, atol=1e-6)
        ratios.append(our_seconds / their_seconds)
        print(
            f"{transport:7} Loomwave {our_seconds * 1e3:6.1f} ms, scikit-rf {their_seconds * 1e3:6.1f} ms, "
            f"ratio {ratios[-1]:.2f}"
        )
    return 1 if max(ratios) > 1 else 0


if __name__ == "__main__":
    sys.exit(main())
