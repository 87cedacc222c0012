import csv
from importlib.resources import files

from loomwave.app.project import Sample
from loomwave.app.report import dimension_findings

PATCH = ("length", "width", "feed_length", "inset_depth", "inset_gap", "feed_width", "ground_length", "ground_width")


def sample(name, kind, dimensions, material="cotton"):
    return Sample(id="a", program_version="1", name=name, kind=kind, dimensions=dimensions, material=material)


def rows(name):
    """As printed: the example has mended one feed's width."""
    text = (files("loomwave.app.plans") / "example" / name).read_text("utf-8")
    return csv.DictReader(text.replace("15.65", "45.65").splitlines())


def metres(row, *keys):
    return [float(row[key]) / 1e3 for key in keys]


def test_of_the_thesis_only_its_two_slips_are_questioned():
    samples = [
        sample(
            row["name"], "antenna", {"geometry": dict(zip(PATCH, metres(row, *PATCH), strict=True))}, row["material"]
        )
        for row in rows("antennas.csv")
    ]
    for row in rows("lines.csv"):
        sizes = {"lengths": metres(row, "length_1", "length_2"), "widths": metres(row, "width_1", "width_2")}
        samples.append(sample(row["name"], "lines", sizes, row["material"]))
    assert len(samples) == 24
    width, feed = (finding.message for finding in dimension_findings(samples))
    assert "'Azurri Flectron 1 patch' has a patch width of 69.57 mm" in width
    assert "'Azurri Flectron 5 patch' has a feed width of 45.65 mm" in feed


def test_the_order_of_the_lines_is_no_slip_but_a_wrong_height_is():
    lengths = [(0.1, 0.04), (0.041, 0.101), (0.099, 0.04)]
    heights = (2.3e-3, 2.3e-3, 3.2e-3)
    samples = [sample("s", "lines", {"lengths": a, "height": b}) for a, b in zip(lengths, heights, strict=True)]
    (finding,) = dimension_findings(samples)
    assert "height of 3.2 mm" in finding.message
    assert dimension_findings([each.model_copy(update={"material": ""}) for each in samples]) == []


def test_samples_without_dimensions_raise_no_question():
    assert dimension_findings([sample("a", "antenna", {"geometry": None}), sample("b", "other", {})] * 3) == []
