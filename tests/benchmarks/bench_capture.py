"""A two-port capture of 1,601 points, beside scikit-rf's PNA driver on the same simulator. Exits with 1 if slower.

It also prints how far a sweep lies from the device before and after calibrating, with the noise off.
"""

from timing import best_of

# isort: split
import sys
from contextlib import closing

import numpy as np
from skrf import Frequency
from skrf.vi.vna.keysight import PNA
from synthetic import one_way_device
from wire import calibrate_by_ecal, measure_standards, simulated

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


def largest_errors(model):
    """In any S-parameter: uncorrected, after ECal and after SOLT."""
    device = RecordedDevice(DEVICE, "device")
    with simulated(model, calibrated=False) as (simulator, resource), connect(resource) as analyzer:

        def error():
            simulator.attach(device)
            return np.abs(analyzer.sweep().s - DEVICE.s).max()

        analyzer.configure(SWEEP, (1, 2))
        uncorrected = error()
        calibrate_by_ecal(simulator, analyzer, "BY_ECAL")
        after_ecal = error()
        measure_standards(simulator, analyzer.calibrator)
        analyzer.calibrator.finish("BY_KIT")
        return uncorrected, after_ecal, error()


def main():
    for model in ("N5242A", "E8362C", "E5071C"):
        raw, ecal, solt = largest_errors(model)
        print(f"{model:7} largest error in S: {raw:.1f} uncorrected, {ecal:.1e} after ECal, {solt:.1e} after SOLT")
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
