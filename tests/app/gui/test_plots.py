import csv
import re
from dataclasses import replace

import numpy as np
import pytest
from clicking import pause
from PyQt6.QtCore import QPointF, Qt
from PyQt6.QtTest import QTest
from PyQt6.QtWidgets import QApplication, QDialog, QMenu

from loomwave.app.gui.theme import DARK, LIGHT, apply_theme
from loomwave.app.gui.widgets.drawing import Drawing
from loomwave.app.gui.widgets.plots.grid import PlotGrid
from loomwave.app.gui.widgets.plots.view import PlotView
from loomwave.app.views.elements import Curve, Plot

LOSS = Plot("Error", "εr", "tanδ", (Curve("trials", np.array([1.5, 1.6]), np.array([0.007, 0.0085]), "points"),))


@pytest.fixture
def pane(hands):
    hands.try_simulator()
    hands.key("F5")
    return hands.window.live.panes[0]


def choose(hands, view, entry):
    QTest.mouseClick(view.menu_button, Qt.MouseButton.LeftButton)
    menu = QApplication.activePopupWidget()
    assert isinstance(menu, QMenu)
    (action,) = (each for each in menu.actions() if entry in each.text())
    QTest.mouseClick(menu, Qt.MouseButton.LeftButton, pos=menu.actionGeometry(action).center())
    pause(10)
    hands.settle()


def rows_of(path):
    return list(csv.reader(path.read_text(encoding="utf-8-sig").splitlines()))


def test_the_cursor_reads_the_trace_and_typed_limits_hold_until_it_is_fitted(hands, pane):
    box, curve = pane.item.getViewBox(), pane.plot.curves[0]
    pause(30)
    QTest.mouseMove(pane.canvas.viewport(), pane.canvas.mapFromScene(box.mapViewToScene(QPointF(2.3, curve.y[300]))))
    hands.until(lambda: pane.cross_hair.read_out)
    name, ghz, db = (line.rpartition(": ")[2] for line in pane.cross_hair.read_out.text().splitlines())
    assert (name, float(ghz)) == ("S11", pytest.approx(2.3, abs=0.003))
    assert float(db.replace("−", "-")) == pytest.approx(np.interp(float(ghz), curve.x, curve.y), abs=1e-3)

    choose(hands, pane, "Set limits")
    dialog = pane.findChild(QDialog)
    hands.type({"x_from": "2,2", "y_from": "0", "y_to": "-30"}, dialog.form)
    assert not dialog.form.submit()
    hands.type({"y_from": "-30", "y_to": "0"}, dialog.form)
    assert dialog.form.submit()
    hands.session.live.single()
    hands.settle()
    assert box.viewRange() == [[2.2, 3], [-30, 0]]
    hands.session.display.place_marker(3e9)
    pause(30)
    assert box.sceneBoundingRect().contains(pane.handles[0].label().sceneBoundingRect())
    choose(hands, pane, "Fit")
    assert box.viewRange() == [[2, 3], [-16, 1]]


def test_what_is_saved_is_marked_holds_no_formula_and_spares_the_records(hands, pane, picks, tmp_path):
    network = hands.session.live.sweep.network
    hands.session.display.overlay("=1+1", network)
    for kind in ("CSV", "SVG", "PNG"):
        picks.append(tmp_path / f"plot.{kind.lower()}")
        choose(hands, pane, kind)
    header, *rows = rows_of(tmp_path / "plot.csv")
    assert header == ["Frequency (GHz)", "S11: Magnitude (dB)", "'=1+1 S11: Magnitude (dB)", "Data"]
    assert [float(row[1]) for row in rows] == pytest.approx(network.s_db[:, 0, 0])
    assert {row[-1] for row in rows} == {"SIMULATED"}
    drawn = (tmp_path / "plot.svg").read_text(encoding="utf-8")
    assert ("SIMULATED" in drawn, "M1: −" in drawn, "left out" in drawn) == (True, True, False)
    assert b"SIMULATED" in (tmp_path / "plot.png").read_bytes()

    picks.append(among_records := hands.session.project.project.folder / "captures" / "plot.csv")
    choose(hands, pane, "CSV")
    assert ("among the records" in hands.text, among_records.exists()) == (True, False)


def test_a_wizards_plot_and_a_stored_one_are_marked_too(hands, pane, picks, tmp_path):
    def saved_mark(page):
        hands.until(lambda: any(view.isVisible() for view in page.findChildren(PlotView)))
        picks.append(tmp_path / "plot.csv")
        choose(hands, next(view for view in page.findChildren(PlotView) if view.isVisible()), "CSV")
        return rows_of(tmp_path / "plot.csv")[1][-1]

    hands.key("F9")
    hands.session.wizards.measure("calibration", {"calibration_method": "Mechanical kit"})
    hands.settle()
    hands.go_on_to("Calibration")
    assert hands.status.endswith("✓ Calibrated on port 1")
    for label in ("Calibrate", "Next", "Next", "Measure", "Measure", "Measure"):
        hands.click(label)
    assert saved_mark(hands.window.measure) == "SIMULATED"
    hands.session.bench.stop()
    hands.until(lambda: not hands.session.bench.activity)
    hands.session.disconnect_analyzer()
    hands.window.show_page(hands.window.project)
    hands.settle()
    hands.choose("Live captures / cotton patch")
    assert saved_mark(hands.window.project) == "SIMULATED"


def test_small_numbers_are_never_scaled_on_an_axis(qtbot):
    qtbot.addWidget(view := PlotView())
    view.show_plot(replace(LOSS, y_range=(0.007, 0.0085)))
    view.show_plot(replace(LOSS, curves=LOSS.curves * 2))
    axis = view.item.getAxis("left")
    assert axis.tickStrings([0.007], axis.autoSIPrefixScale, 0.0005) == ["0.0070"]


def test_the_tabs_of_standards_are_short_enough_to_tell_apart(qtbot):
    qtbot.addWidget(grid := PlotGrid([replace(LOSS, title=f"Open on port {port}") for port in (1, 2, 3)]))
    assert [grid.tabs.tabText(number) for number in (1, 2)] == ["Open 1", "Open 2"]


@pytest.mark.parametrize(("name", "colours"), [("dark", DARK), ("light", LIGHT)])
def test_a_drawing_has_the_themes_colours_a_greatest_size_and_the_cable_on_its_port(qtbot, name, colours):
    apply_theme(name)
    qtbot.addWidget(drawing := Drawing("standard:2"))
    drawing.resize(1625, 900)
    picture = drawing.grab().toImage()
    left, right = (picture.pixelColor(500 + round(1.25 * x), round(1.25 * 175)).name() for x in (90, 410))
    assert (left, right, picture.pixelColor(490, 100).name()) == (colours.panel, colours.accent, colours.paper)
    qtbot.addWidget(other := Drawing("thru:1,3"))
    assert re.findall(r">(\d)</text>", other.source) == ["1", "3"]
