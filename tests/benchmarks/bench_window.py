"""How long the window's event loop is held up, how soon the running value comes, and whether memory stays flat.

A timer asks for a turn every 2 ms, and the longest gap between two turns is the hold-up. The simulator runs in the same
process and sweeps at once, which is the hardest case. Without a display it draws off screen. Linux only.
"""

import timing  # noqa: F401  # isort: skip

import os
import sys
import tempfile
import time
from array import array
from contextlib import contextmanager
from pathlib import Path
from unittest.mock import patch

if not os.environ.get("DISPLAY"):
    os.environ["QT_QPA_PLATFORM"] = "offscreen"

import numpy as np
from clicking import Hands, pause
from PyQt6.QtCore import Qt, QTimer

from loomwave.app.bench import bench
from loomwave.app.bench.prompts import Choice
from loomwave.app.gui.application import opened_window

LIMIT_MS, FOLLOW_MS = 100, 150
worst, slowest = [], []


def clocks():
    """Seconds: on the wall, of this thread's own work, and taken from all cores by a virtual machine's host."""
    with Path("/proc/stat").open() as statistics:
        return time.perf_counter(), time.thread_time(), int(statistics.readline().split()[8]) / os.sysconf("SC_CLK_TCK")


@contextmanager
def watched(work):
    turns, heartbeat = array("d", clocks()), QTimer()
    heartbeat.setTimerType(Qt.TimerType.PreciseTimer)
    heartbeat.timeout.connect(lambda: turns.extend(clocks()))
    heartbeat.start(2)
    yield
    pause(1000)  # what it leaves to be drawn counts too
    heartbeat.stop()
    gaps, own, stolen = 1e3 * np.diff(np.reshape(turns, (-1, 3)), axis=0).T
    worst.append(gaps.max())
    print(
        f"{work}: held up {gaps.max():.0f} ms at most, in which the host took {stolen[gaps.argmax()]:.0f} ms of the "
        f"cores; the window's own work took {own.max():.0f} ms at most",
        flush=True,
    )


def resident_megabytes():
    return int(Path("/proc/self/statm").read_text().split()[1]) * os.sysconf("SC_PAGE_SIZE") / 1e6


def sweeps(hands):
    live = hands.window.live
    hands.try_simulator()
    hands.type({"start_hz": "1 GHz", "stop_hz": "9 GHz", "points": "10001", "ports": "1,2"}, live.sweep.form)
    hands.key("Return")
    hands.sweeps(2)
    for label in ("S12", "S22"):
        hands.click(label)
    hands.key("Ctrl+L")
    with watched("Four traces of 10,001 points in each format, with the traffic panel open"):
        for formats in (("Phase", "VSWR"), ("Impedance", "Group delay"), ("Time domain", "dB"), ("dB", "Smith chart")):
            for box, name in zip(live.formats, formats, strict=True):
                box.setCurrentText(name)
                hands.sweeps(10)
    hands.sweeps(100)  # until the traffic panel holds all that it keeps
    memory = [resident_megabytes()]
    with watched("1,000 more sweeps, in dB and on the Smith chart"):
        for _ in range(10):
            hands.sweeps(100)
            memory.append(resident_megabytes())
    print("Memory at each 100th of those (MB):", *(f"{each:.0f}" for each in memory))
    hands.key("Ctrl+L")


def running_value(hands, name):
    """From the moment that a sweep has been read until the page with its value is painted."""
    acquire, read_at, delays = bench.acquire, [], []

    def timed(*arguments):
        sweep = acquire(*arguments)
        read_at.append(time.perf_counter())
        return sweep

    def painted():
        if read_at:
            began = read_at[-1]
            hands.prompts.page.repaint()
            delays.append(1e3 * (time.perf_counter() - began))

    hands.until(lambda: "settled" in hands.prompts.page.reading.text())
    plotted = hands.session.bench.operator.plotted
    with patch.object(bench, "acquire", timed), watched(f"Showing the running {name}"):
        plotted.connect(painted)
        hands.until(lambda: len(delays) >= 100)
        plotted.disconnect(painted)
    slowest.append(max(delays))
    print(f"The running {name} follows its sweep in {np.median(delays):.0f} ms, and {max(delays):.0f} ms at most")


def lines(hands):
    hands.go("Measure")
    hands.click("Measure lines")
    hands.go_on_to("Short line")
    running_value(hands, "εr")
    hands.go_on_to("Material")
    with watched("Solving lines, until their result is drawn"):
        hands.key("F9")
    hands.finish()


def antenna(hands):
    hands.click("Measure an antenna")
    hands.go_on_to("Free space")
    hands.press(Choice.MEASURE, Choice.NEXT)
    running_value(hands, "efficiency")
    hands.go_on_to("Materials")
    for method in ("direct", "kriging"):
        hands.type({"method": method})
        with watched(f"A patch fit, {method}, until its result is drawn"):
            hands.key("F9")
        assert "Permittivity εr" in hands.text
        hands.key("Alt+Left")


with tempfile.TemporaryDirectory() as scratch:
    os.environ.update(XDG_CONFIG_HOME=scratch, XDG_DATA_HOME=scratch)
    with opened_window(time_scale=0) as window:
        window.resize(1366, 700)
        operator = Hands(window)
        with watched("At rest, to compare"):
            pause(3000)
        sweeps(operator)
        operator.session.disconnect_analyzer()  # so that the wizards offer their own sweeps
        operator.settle()
        operator.try_simulator()
        lines(operator)
        antenna(operator)
if max(worst) > LIMIT_MS or max(slowest) > FOLLOW_MS:
    sys.exit(f"Over the limit: {LIMIT_MS} ms for a hold-up, or {FOLLOW_MS} ms for the running value.")
