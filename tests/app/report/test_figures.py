import io
import re
from xml.etree import ElementTree

import numpy as np
import PIL.Image
import pytest

from loomwave.app.report.figures import render
from loomwave.app.report.scales import limits_of, ticks
from loomwave.app.views.elements import Curve, Image, Plot


def elements(svg, name):
    return list(ElementTree.fromstring(svg).iter(f"{{http://www.w3.org/2000/svg}}{name}"))


@pytest.mark.parametrize(
    "limits",
    [(0.007, 0.0085), (-35, 0.4), (1.60401, 1.60407), (2e5, 9e7), (-3e-7, 4e-7), (-0.3, 0.3), (5, 1), (2.45, 2.45)],
)
def test_each_tick_reads_as_its_whole_value(limits):
    found = ticks(limits_of([limits], 0, limits))
    assert 3 <= len(found) <= 7
    for value, label in found:
        assert float(label.replace("−", "-")) == pytest.approx(value, rel=1e-9, abs=0)
        assert not re.fullmatch(r"−[0.]+", label)


def test_a_curve_passes_through_the_ticks_of_its_values_and_breaks_at_a_gap():
    curve = Curve("", np.array([1, 2, 2.5, 3, 4]), np.array([10, 40, np.nan, 20, 30]))
    (svg,) = render(Plot("", "", "", (curve,)), "")
    labels = {each.text: each for each in elements(svg, "text")}
    (path,) = [each.get("d") for each in elements(svg, "path") if each.get("stroke-width") == "1.10"]
    moves, across, up = zip(*dict.fromkeys(re.findall(r"([ML])([\d.]+) ([\d.]+)", path)), strict=True)
    assert "".join(moves) == "MLML"
    assert list(across) == [labels[each].get("x") for each in ("1.0", "2.0", "3.0", "4.0")]
    # A label's baseline is a little below its tick.
    levels = [float(labels[each].get("y")) - 2.7 for each in ("10", "40", "20", "30")]
    assert list(map(float, up)) == pytest.approx(levels, abs=0.02)


def test_an_image_has_x_across_and_y_upwards():
    highest_at_top_left = Image("depth", np.array([[0, 1], [0, 0.0]]), (0, 1), (0, 1))
    (png,) = render(Plot("", "", "", (), image=highest_at_top_left), "", ("png",))
    picture = PIL.Image.open(io.BytesIO(png))
    assert (picture.size, round(picture.info["dpi"][0])) == ((1050, 825), 300)
    is_yellow = [picture.getpixel((x, y))[0] > 200 for y in (200, 550) for x in (300, 700)]
    assert is_yellow == [True, False, False, False]


def test_gaps_bands_shading_and_empty_curves_are_drawn():
    x, gaps = np.arange(4.0), np.array([1, np.nan, 2, 3])
    curves = (
        Curve("_first", x, gaps, u=gaps / 10),
        Curve("unknown", x, x * np.nan, u=x),
        Curve("none", x[:0], x[:0]),
        Curve("<best>", x, gaps, "points", gaps),
    )
    image = Image("depth", np.outer(gaps, x), (0, 3), (0, 3))
    (svg,) = render(Plot("All", "x", "y", curves, shaded=((1, 2),), image=image), "REPLAY")
    assert {each.text for each in elements(svg, "text")} >= {"_first", "<best>", "left out", "depth", "REPLAY"}
    assert not [each for each in elements(svg, "path") if "nan" in each.get("d")]
    assert elements(render(Plot("Nothing", "x", "y", ()), "")[0], "text")[0].text == "Nothing"
