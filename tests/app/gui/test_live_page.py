import errno
import socket
import threading

import numpy as np
import pytest
from clicking import pause
from PyQt6.QtCore import QPoint, QPointF, Qt
from PyQt6.QtTest import QTest
from PyQt6.QtWidgets import QMessageBox
from reference import FULLWAVE
from wire import relay

from loomwave.app.bench.prompts import Choice
from loomwave.app.gui.state.preferences import Preferences
from loomwave.app.project import Project
from loomwave.app.views.trace_formats import FORMATS
from loomwave.simulators.vna import Simulator


def front_panel(simulator, message):
    """Another hand on the analyzer."""
    with socket.create_connection(("127.0.0.1", int(simulator.resource.split("::")[2]))) as link:
        link.sendall(f"{message};*OPC?\n".encode())
        return link.makefile().readline().strip()


@pytest.fixture
def live(hands):
    hands.try_simulator()
    hands.key("F5")
    return hands.window.live


def test_the_sweep_takes_units_and_decimal_commas_and_refuses_what_the_analyzer_cannot_do(hands, live):
    hands.type({"start_hz": "2,2GHz", "stop_hz": "2800 MHz", "points": "301", "power_dbm": "-7,5"}, live.sweep.form)
    assert "Not applied yet" in hands.text
    hands.key("Return")
    assert hands.session.live.sweep.network.f == pytest.approx(np.linspace(2.2e9, 2.8e9, 301))
    assert (live.sweep.form.typed()["stop_hz"], hands.session.bench.status.settings.power_dbm) == ("2.8 GHz", -7.5)
    assert "Not applied yet" not in hands.text
    for text, told in (("fast", "is not a frequency"), ("90 GHz", "26.5 GHz")):
        hands.type({"stop_hz": text}, live.sweep.form)
        hands.key("Return")
        assert told in hands.text
    hands.key("F5")
    assert hands.session.live.sweep.network.f[-1] == 2.8e9


def test_centre_and_span_go_with_start_and_stop(hands, live):
    form = live.sweep.form

    def band():
        return [form.typed()[key] for key in ("start_hz", "stop_hz", "centre_hz", "span_hz")]

    hands.type({"stop_hz": "4G"}, form)
    assert band() == ["2 GHz", "4G", "3 GHz", "2 GHz"]
    hands.type({"centre_hz": "2,45 GHz", "span_hz": "6G"}, form)
    assert not form.submit()
    hands.type({"span_hz": "100M"}, form)
    hands.key("Return")
    assert band() == ["2.4 GHz", "2.5 GHz", "2.45 GHz", "100 MHz"]
    assert list(hands.session.live.sweep.network.f[[0, -1]]) == [2.4e9, 2.5e9]


def test_a_trace_has_one_colour_in_both_plots(hands, live):
    hands.type({"ports": "1,2"}, live.sweep.form)
    hands.key("Return")
    hands.click("S22")
    for _ in range(2):
        hands.session.display.overlay("twin", hands.session.live.sweep.network)
    in_db, on_chart = (
        {
            curve.label: drawn.opts["pen"].color().name()
            for curve, drawn in zip(pane.plot.curves, pane._curves, strict=True)
        }
        for pane in live.panes
    )
    assert on_chart.items() < in_db.items()
    assert (len(in_db), len(set(list(in_db.values())[:6]))) == (9, 6)


def test_markers_and_limit_lines_are_there_on_the_next_day(window_opened):
    with window_opened() as hands:
        hands.session.display.place_marker(2.2e9)
        hands.window.live.limits.form.submit()
        assert len(Preferences.load().limit_lines) == 1
        hands.session.display.place_marker(2.3e9)
    with window_opened() as hands:
        hands.try_simulator()
        live = hands.window.live
        assert live.markers.table.rows[0][:2] == ("M1", "2.3 GHz")
        assert list(live.limits.list.rows) == [("fail", "S11 ≤ −10 dB, 2.4–2.5 GHz")]
    Preferences.path().write_text(Preferences.path().read_text().replace("-10.0", "NaN"))
    assert not Preferences.load().limit_lines


def test_single_holds_and_continuous_goes_on_only_in_sight(hands, live):
    state = hands.session.live
    held = state.sweep_count
    pause(200)
    assert (state.sweep_count, live.caption.text()[:4]) == (held, "Held")
    hands.key("F6")
    hands.sweeps(3)
    hands.go("Design")
    hands.until(lambda: not hands.session.is_busy)
    unseen = state.sweep_count
    pause(200)
    assert state.sweep_count == unseen
    hands.go("Live")
    hands.sweeps()


@pytest.mark.parametrize("theme", ["light", "dark"])
def test_every_format_is_drawn_with_its_unit_and_a_reading(hands, live, theme):
    hands.type({"ports": "1,2"}, live.sweep.form)
    hands.key("Return")
    hands.window.set_theme(theme)
    for name, unit in zip(FORMATS, ("(dB)", "(°)", "(ratio)", "(Ω)", "(ns)", "", "(dB)"), strict=True):
        live.formats[0].setCurrentText(name)
        hands.settle()
        pane = live.panes[0]
        assert pane.plot.y_label.endswith(unit)
        assert pane.handles[0].isVisible()
        assert any(character.isdigit() for character in live.markers.table.rows[0][2])
        corner = pane.canvas.grab().toImage().pixelColor(0, 0)
        assert (corner.lightness() < 100) == (theme == "dark")
    live.formats[0].setCurrentText("VSWR")
    hands.click("S11")
    assert "VSWR belongs to a reflection" in hands.text


def test_markers_by_key_and_by_mouse(hands, live):
    display, pane, rows = hands.session.display, live.panes[0], lambda: live.markers.table.rows
    hands.key("Shift+Right")
    assert rows()[0][1] == "2.46 GHz"
    for keys in ("Ctrl+D", "Ctrl+J", "Ctrl+B"):
        hands.key(keys)
    dip = hands.session.live.sweep.network.f[display.marked.db.argmin()]
    assert rows()[1][:2] == ("M2 min", f"{dip / 1e9:g} GHz")
    assert rows()[1][-1].startswith(f"+{(dip - 2.46e9) / 1e6:g} MHz, −")
    assert "−10 dB bandwidth of S11: 6" in hands.text
    assert pane.hasFocus()

    def pixel(x, y):
        return pane.canvas.mapFromScene(pane.item.getViewBox().mapViewToScene(QPointF(x, y)))

    pause(50)
    screen, start = pane.canvas.viewport(), pixel(*pane.handles[0].pos())
    end = pixel(2.2, -5)
    QTest.mouseMove(screen, start)
    QTest.mousePress(screen, Qt.MouseButton.LeftButton, pos=start)
    for place in (start + QPoint(-8, 0), (start + end) / 2, end):
        pause(30)
        QTest.mouseMove(screen, place)
    QTest.mouseRelease(screen, Qt.MouseButton.LeftButton, pos=end)
    assert display.markers[0].hz == pytest.approx(2.2e9, abs=5e6)
    assert pane.handles[0].pos().y() == display.marked.db[display.markers[0].point(display.marked)]


def test_overlays_and_limit_lines(hands, live, picks):
    hands.key("Ctrl+H")
    live.tabs.setCurrentIndex(2)
    picks.append([FULLWAVE / "patch_cotton_copper_finite.s1p"])
    hands.click("From file…")
    assert [curve.style for curve in live.panes[0].plot.curves] == ["line", "dashed", "dashed"]
    assert "(simulated)" in live.panes[0].plot.curves[1].label
    assert live.panes[0].plot.shaded == ((2.4, 2.5),)
    live.tabs.setCurrentIndex(3)
    for band, verdict in ((("2,5 GHz", "2,54 GHz"), "pass"), (("3.1G", "4G"), "inconclusive"), (("2G", "3G"), "fail")):
        hands.type({"start_hz": band[0], "stop_hz": band[1]}, live.limits.form)
        hands.key("Return")
        assert live.verdict.text().endswith(verdict)


def test_one_key_stores_a_new_sweep_with_its_conditions(hands, live):
    project = hands.session.project.project
    live.tabs.setCurrentIndex(1)
    hands.type({"sample": "../felt", "humidity": "140"}, live.capture.form)
    hands.key("F9")
    assert "between 0 and 100" in hands.text
    hands.type({"humidity": "45,5"}, live.capture.form)
    hands.key("F9")
    live.panes[0].setFocus()
    hands.key("Space")
    first, second = project.captures()
    assert (first.conditions.humidity_percent, first.sweep.simulated, first.run_key) == (45.5, True, None)
    assert [sample.name for sample in project.samples()] == ["../felt"]
    assert (project.trace(second).s == hands.session.live.sweep.network.s).all()
    assert (project.trace(second).s != project.trace(first).s).any()
    assert hands.is_live


def test_a_capture_that_cannot_be_written_is_held_until_it_can(hands, live, monkeypatch):
    def full(*_):
        raise OSError(errno.ENOSPC, "No space left on device")

    with monkeypatch.context() as disk:
        disk.setattr(Project, "add_capture", full)
        hands.key("F9")
    assert "A copy of the sweep is in" in hands.text
    hands.press(Choice.RETRY)
    assert len(hands.session.project.project.captures()) == 1
    assert hands.is_live


def test_the_status_follows_the_front_panel_even_while_nothing_sweeps(simulator, hands, tmp_path):
    hands.connect(simulator.resource, tmp_path)
    hands.key("F5")
    assert hands.status.endswith("✓ Calibrated on ports 1 and 2")
    front_panel(simulator, "SENS1:CORR:STAT OFF")
    hands.session.bench.read_status()
    hands.settle()
    assert hands.status.endswith("✕ Not calibrated")
    assert "Calibrate first" in hands.window.live.warning.text()


def test_a_real_analyzer_is_named_so_and_a_dead_link_shows_until_it_is_mended(window_opened, simulator, tmp_path):
    dead = threading.Event()

    def tamper(line):
        if dead.is_set():
            return b"garbage\n"
        return b"Keysight Technologies,N5242A,MY123,A.13\n" if "*IDN?" in line else None

    with relay(simulator.resource, tamper) as resource, window_opened() as hands:
        hands.connect(resource, tmp_path)
        hands.sweeps()
        assert hands.status == "Keysight N5242A | REAL | ✓ Calibrated on ports 1 and 2"
        dead.set()
        hands.until(lambda: hands.window.banner.messages)
        assert "Sweeping has stopped" in hands.text
        assert hands.status.endswith("✕ Analyzer fault")
        dead.clear()
        hands.key("F5")
        assert hands.status.endswith("✓ Calibrated on ports 1 and 2")
        assert "Sweeping has stopped" not in hands.text


def test_closing_in_mid_sweep_puts_the_analyzer_back(window_opened, tmp_path):
    with Simulator() as simulator:
        found = front_panel(simulator, "SENS1:BWID?;:SENS1:SWE:MODE?;:TRIG:SOUR?")
        with window_opened() as hands:
            hands.connect(simulator.resource, tmp_path)
            hands.type({"if_bandwidth_hz": "1 Hz"}, hands.window.live.sweep.form)
            hands.key("Return", wait=False)
            hands.until(lambda: hands.session.bench.status.settings.if_bandwidth_hz == 1)
            pause(300)
            assert hands.session.bench.worker.is_busy
            hands.close()
        assert front_panel(simulator, "SENS1:BWID?;:SENS1:SWE:MODE?;:TRIG:SOUR?") == found


def test_an_analyzer_that_cannot_be_put_back_is_told_of_before_the_window_goes(window_opened, tmp_path, monkeypatch):
    told = []
    monkeypatch.setattr(QMessageBox, "exec", lambda box: told.append(box.text()))
    with window_opened() as hands, Simulator(time_scale=0) as simulator:
        hands.connect(simulator.resource, tmp_path)
        hands.key("F5")
    assert ["could not be put back" in text for text in told] == [True]


def test_the_panel_shows_the_traffic_and_saves_it(hands, live, picks, tmp_path):
    hands.key("Ctrl+L")
    hands.until(lambda: "< block of 8008 bytes" in hands.window.journal.texts["traffic"].toPlainText())
    picks.append(tmp_path / "log.txt")
    hands.click("Save…")
    assert "< Agilent Technologies,N5242A" in (tmp_path / "log.txt").read_text()
