import math

import pytest
from scipy.constants import mu_0

from loomwave.app.report import summarise_study


def groups(project):
    return summarise_study(project).values["groups"]


def warnings(project):
    return {finding.code: finding.message for finding in summarise_study(project).findings}


def test_conductivity_comes_from_the_mean_resistance_and_nulls_are_named(project, add):
    for name, resistance in (("a", 0.05), ("b", 0.15), ("c", None)):
        add(name, resistance=resistance)
    lines = groups(project)[0]["methods"]["lines"]
    assert lines["conductivity_s_per_m"]["mean"]["value"] == pytest.approx(math.pi * 2.45e9 * mu_0 / 0.1**2)
    conductivity, resistance = (lines[key]["mean"] for key in ("conductivity_s_per_m", "sheet_resistance_ohm"))
    assert conductivity["u"] / conductivity["value"] == pytest.approx(2 * resistance["u"] / resistance["value"])
    assert (lines["sheet_resistance_ohm"]["count"], lines["sheet_resistance_ohm"]["undetermined"]) == (2, ["c"])
    assert lines["sheet_resistance_ohm"]["budget"]["held loss tangent"] == pytest.approx(0.01)
    assert "loss_tangent" not in lines
    assert "1 of 3: 'c'" in warnings(project)["values-missing"]


def test_a_quantity_that_no_sample_gave_is_null(project, add):
    add("a", resistance=None)
    add("b", method="patch fit")
    (group,) = groups(project)
    assert group["methods"]["lines"]["conductivity_s_per_m"]["mean"] is None
    assert group["agreement"]["sheet_resistance_ohm"] is None


def test_lines_and_antennas_are_compared_at_stated_frequencies(project, add):
    add("lines", 1.5)
    add("patch", 1.6, method="patch fit", at_hz=2.4e9, material=" Cotton")
    agreement = groups(project)[0]["agreement"]
    assert agreement["permittivity"]["score"] == pytest.approx(-0.1 / math.sqrt(2 * (0.01**2 + 0.005**2)))
    assert agreement["sheet_resistance_ohm"]["agrees"]
    assert "2.45 GHz by lines, 1.600 ± 0.011 at 2.4 GHz" in warnings(project)["lines-antennas-disagree"]


def test_one_bulk_metal_agrees_with_itself_at_another_frequency(project, add):
    add("lines", resistance=0.1, model="bulk", at_hz=2e9)
    add("patch", resistance=0.2, model="bulk", at_hz=8e9, method="patch fit")
    assert groups(project)[0]["agreement"]["sheet_resistance_ohm"]["score"] == pytest.approx(0)
    assert "frequencies-differ" in warnings(project)


def test_unlike_results_are_never_pooled(project, add):
    add("measured")
    add("simulated", sweep={"simulated": True})
    add("replayed", sweep={"replayed": True})
    add("other cloth", material="felt")
    add("other model", model="bulk")
    add("unknown 1", material="")
    add("unknown 2", material="")
    assert [len(group["methods"]["lines"]["results"]) for group in groups(project)] == [1] * 7
    assert {"simulated", "replay", "material-unknown"} <= warnings(project).keys()
    assert sum("[SIMULATED]" in table.title for table in summarise_study(project).tables) == 1


def test_a_sample_counts_once_by_its_newest_result_and_its_corrected_dimensions(project, add):
    def sizes(length):
        return {"lines": {"lengths": [length, 0.04]}}

    first = add("a", 1.9, inputs=sizes(0.2))
    add("b", inputs=sizes(0.1))
    add("c", inputs=sizes(0.1))
    assert "dimension-questioned" in warnings(project)
    add(project.samples()[0], 1.6, inputs=sizes(0.1), supersedes=first)
    permittivity = groups(project)[0]["methods"]["lines"]["permittivity"]
    assert (permittivity["count"], permittivity["mean"]["value"]) == (3, pytest.approx(1.6))
    assert warnings(project) == {}


def test_an_outlier_is_named_and_drawn(project, add):
    for name, permittivity in zip("abcdd", (1.6, 1.9, 1.61, 1.59, 1.6), strict=True):
        add(name, permittivity)
    assert "'b' (1.900" in warnings(project)["outlier"]
    assert "2 samples are named 'd'" in warnings(project)["name-repeated"]
    drawn = summarise_study(project).plots[0].curves[-1]
    assert (drawn.label, drawn.x.tolist(), drawn.y.tolist()) == ("outlier", [2], [1.9])
