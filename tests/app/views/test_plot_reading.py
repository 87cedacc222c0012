import numpy as np
from pydantic import TypeAdapter

from loomwave.app.bench.solving import SIMULATED_FINDING
from loomwave.app.views.cursor import reading_at
from loomwave.app.views.elements import Curve, Image, Plot, Summary
from loomwave.app.views.plot_data import data_rows

X = np.array([1.0, 2.0, 3.0])
CURVES = (Curve("a", X, np.array([-1, np.nan, -3]), u=X / 10), Curve("b", X, 10 * X))
PLOT = Plot("", "f", "y", CURVES, shaded=((2.5, 4),))
SURFACE = Plot("", "x", "y", (), image=Image("z", np.array([[1, 2, 3], [4, 5, np.nan]]), (0, 1), (10, 30)))
SMITH = Plot("", "", "", (Curve("S11", np.array([0.0, 1]), np.array([-1.0, 0]), ghz=X[:2]),), smith=True)


def test_the_cursor_reads_the_point_that_is_nearest_on_the_screen_and_never_a_gap():
    assert reading_at(PLOT, (2.1, -2), (0.01, 1)).lines == ("b", "f: 2", "y: 20")
    assert reading_at(PLOT, (2.1, -2), (0.01, 0.01)).lines == ("a", "f: 3", "y: −3 ± 0.3")
    assert reading_at(Plot("", "", "", ()), (0, 0), (1, 1)) is None


def test_the_cursor_reads_an_image_and_a_smith_chart():
    assert reading_at(SURFACE, (0.9, 20), (1, 1)).lines == ("x: 0.9", "y: 20", "z: 5")
    assert [reading_at(SURFACE, place, (1, 1)) for place in ((0.9, 29), (-0.1, 20))] == [None, None]
    capacitor, open_end = (reading_at(SMITH, place, (1, 1)).lines[1:] for place in ((0, -1), (1, 0)))
    assert capacitor == ("Frequency (GHz): 1", "Γ: 1.0000 at −90.0°", "Z: 0.0 − j50.0 Ω")
    assert open_end == ("Frequency (GHz): 2", "Γ: 1.0000 at 0.0°")


def test_the_data_keep_their_gaps_their_uncertainty_and_what_was_left_out():
    assert data_rows(PLOT) == [
        ["f", "Left out", "a: y", "a: standard uncertainty", "b: y"],
        [1, "no", -1, 0.1, 10],
        [2, "no", None, 0.2, 20],
        [3, "yes", -3, 0.3, 30],
    ]
    assert data_rows(SMITH)[:2] == [["Frequency (GHz)", "S11: real", "S11: imaginary"], [1, 0, -1]]
    assert data_rows(SURFACE)[3:6] == [[0, 30, 3], [1, 10, 4], [1, 20, 5]]


def test_the_plots_of_a_simulated_result_are_marked_though_the_mark_is_not_stored():
    adapter = TypeAdapter(Summary)
    stored = adapter.dump_json(Summary({}, (SIMULATED_FINDING,), plots=(PLOT,)))
    assert not any(key in stored for key in (b'"mark"', b'"colour"', b'"ghz"'))
    assert [row[-1] for row in data_rows(adapter.validate_json(stored).plots[0])] == ["Data", *["SIMULATED"] * 3]
