"""Seeded faults, over every firmware and transport: 567, or as many as the argument says.

Exits with 1 if any ends otherwise than it should.
"""

import timing  # noqa: F401

# isort: split
import faulthandler
import sys
import time
from collections import Counter
from concurrent.futures import ProcessPoolExecutor

from wire import fault_case, fault_trial

# Three of each fault, for each firmware on each transport.
TRIALS = 567
# Most of a trial is spent waiting for a time-out.
AT_ONCE = 8
TIMEOUT_SECONDS = 1.0
HANG_SECONDS = 60 * TIMEOUT_SECONDS


def timed_trial(seed):
    # A trial that hangs ends the run, and shows where it is.
    faulthandler.dump_traceback_later(HANG_SECONDS, exit=True)
    started = time.monotonic()
    try:
        _, struck, outcome = fault_trial(seed, TIMEOUT_SECONDS)
    except Exception as error:
        struck, outcome = True, f"failed before or after the fault: {error!r}"
    faulthandler.cancel_dump_traceback_later()
    return outcome if struck else f"did not strike; {outcome}", time.monotonic() - started


def main(count=TRIALS):
    with ProcessPoolExecutor(AT_ONCE) as pool:
        outcomes, seconds = zip(*pool.map(timed_trial, range(count)), strict=True)
    # By fault, by analyzer and by transport.
    for column in zip(*map(fault_case, range(count)), strict=True):
        for (name, outcome), times in sorted(Counter(zip(column, outcomes, strict=True)).items()):
            print(f"{name:18}{times:5} {outcome}")
        print()
    print(f"Of {count}: " + ", ".join(f"{times} {outcome}" for outcome, times in Counter(outcomes).most_common()))
    bad = [seed for seed, outcome in enumerate(outcomes) if outcome not in ("right", "error")]
    print(f"Longest trial: {max(seconds):.1f} s. Seeds that ended badly: {bad or 'none'}")
    return 1 if bad else 0


if __name__ == "__main__":
    sys.exit(main(*map(int, sys.argv[1:2])))
