"""500 seeded faults, over every dialect and transport. Exits with 1 if any ends otherwise than it should."""

import timing  # noqa: F401

# isort: split
import faulthandler
import sys
import time
from collections import Counter
from concurrent.futures import ThreadPoolExecutor

from wire import fault_trial

TRIALS = 500
# Most of a trial is spent waiting for a time-out.
AT_ONCE = 4
TIMEOUT_SECONDS = 1.0
HANG_SECONDS = 30 * TIMEOUT_SECONDS


def timed_trial(seed):
    started = time.monotonic()
    fault, struck, outcome = fault_trial(seed, TIMEOUT_SECONDS)
    seconds = time.monotonic() - started
    return fault, "hang" if seconds > HANG_SECONDS else outcome if struck else "did not strike", seconds


def main():
    # A trial that never ends fails the run, and shows where it is.
    faulthandler.dump_traceback_later(TRIALS * HANG_SECONDS / AT_ONCE, exit=True)
    with ThreadPoolExecutor(AT_ONCE) as pool:
        trials = list(pool.map(timed_trial, range(TRIALS)))
    for (fault, outcome), count in sorted(Counter(trial[:2] for trial in trials).items()):
        print(f"{fault:18}{count:4} {outcome}")
    totals = Counter(outcome for _, outcome, _ in trials)
    print(f"Of {TRIALS}: " + ", ".join(f"{count} {outcome}" for outcome, count in totals.most_common()))
    bad = [seed for seed, trial in enumerate(trials) if trial[1] not in ("right", "error")]
    print(f"Longest trial: {max(trial[2] for trial in trials):.1f} s. Seeds that ended badly: {bad or 'none'}")
    return 1 if bad else 0


if __name__ == "__main__":
    sys.exit(main())
