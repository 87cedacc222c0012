"""The cap method through ripple, cables and rounded files."""

from contextlib import suppress

import numpy as np
import pytest
from benches import coax, ended, through_bench
from circuits import circuit, pair
from reference import CASES, cap_of, fullwave_names, fullwave_patch, shared, simulated, truth
from synthetic import network

from loomwave.app.files import read_trace
from loomwave.calibration import Tolerances
from loomwave.calibration.efficiency import solve_efficiency
from loomwave.calibration.efficiency.capture_checks import check_capped, check_open
from loomwave.calibration.efficiency.free_space import FreeSpace
from loomwave.calibration.efficiency.glance import CapGlance
from loomwave.calibration.reflection import Reflection
from loomwave.simulators.em import Cap, InputError
from loomwave.simulators.em.findings import worth_telling

FREE, CAPPED = (fullwave_patch(f"cotton_copper_{state}")[0] for state in ("plate", "cap180"))
TRUE = truth("patch_cotton_copper_plate")["efficiency_at_dip"]


def cautions(result):
    return [finding.code for finding in result.findings if finding.level != "note"]


@pytest.mark.parametrize(("grade", "most"), [("lab", 0.015), ("worn", 0.018), ("hobby", 0.028)])
def test_every_cap_answers_on_every_bench_within_its_uncertainty(grade, most):
    errors = []
    for number, name in enumerate(fullwave_names("patch_*_cap*") * 2):
        antenna = name.rpartition("_")[0]
        free, capped = through_bench([fullwave_patch(each)[0] for each in (f"{antenna}_plate", name)], grade, number)
        result = solve_efficiency(free, [capped], [cap_of(name)])
        errors.append(result.efficiency.value - truth(f"patch_{antenna}_plate")["efficiency_at_dip"])
        assert abs(errors[-1]) < 2.5 * result.efficiency.u
        assert set(cautions(result)) <= ({"efficiency-uncertain"} if grade == "hobby" else set())
    assert np.sqrt(np.mean(np.square(errors))) < most


@pytest.mark.parametrize("delay", [1e-9, 3e-9, 6e-9, 10e-9, 25e-9])
@pytest.mark.parametrize("size", [0.005, 0.02j])
def test_an_echo_is_never_taken_for_a_mode(size, delay):
    free, capped = (
        network(t.f, t.s[:, 0, 0] + size * np.exp(-2j * np.pi * t.f * delay))
        for t in (circuit("series", 0.76, capped=state, delay=0.3e-9) for state in (False, True))
    )
    result = solve_efficiency(free, [capped])
    assert result.caps[0].modes == ()
    assert result.efficiency.value == pytest.approx(0.76, abs=abs(size))
    assert result.trust == "good"


def test_the_ripple_terms_are_the_scatter_that_ripple_makes():
    free, [capped] = pair("series", 0.7, delay=0.3e-9, frequency=np.linspace(2e9, 3e9, 1001))
    results = [
        solve_efficiency(each[0], each[1:]) for each in (through_bench([free, capped], "worn", n) for n in range(30))
    ]
    for name in ("efficiency", "resonance_hz", "unloaded_q", "bandwidth_hz"):
        found = [getattr(result, name) for result in results]
        stated = np.sqrt(np.mean([each.budget["ripple"] ** 2 for each in found]))
        assert 0.4 < np.std([each.value for each in found]) / stated < 1.5, name


def test_a_verification_s_ripple_counts_where_the_traces_show_none():
    bare, told = (solve_efficiency(FREE, [CAPPED], tolerances=Tolerances(ripple=level)) for level in (0, 0.03))
    assert told.efficiency.budget["ripple"] > 0.008 > 5 * bare.efficiency.budget["ripple"]
    assert told.efficiency.value == pytest.approx(bare.efficiency.value, abs=0.005)


def test_sweeping_one_cap_again_does_not_shrink_its_uncertainty():
    free, *capped = through_bench([FREE, *[fullwave_patch("cotton_copper_cap150")[0]] * 4], "lab")
    assert solve_efficiency(free, capped).efficiency.u > 0.93 * solve_efficiency(free, capped[:1]).efficiency.u


def test_a_probe_fed_patch_whose_cap_has_strong_modes_beside_the_band():
    clean = [read_trace(simulated(f"probe_felt_{state}.s1p")) for state in ("plate", "cap180")]
    for free, capped in (clean, *(through_bench(clean, "lab", seed) for seed in range(3))):
        assert solve_efficiency(free, [capped]).efficiency.value == pytest.approx(0.7, abs=0.015)


def test_a_reflection_a_little_above_one_is_borne():
    free, capped = (network(t.f, 1.04 * t.s) for t in (FREE, CAPPED))
    result = solve_efficiency(free, [capped])
    assert np.abs(capped.s).max() > 1
    assert result.unloaded_q.value == pytest.approx(solve_efficiency(FREE, [CAPPED]).unloaded_q.value, rel=0.01)


@pytest.mark.parametrize("every", [1, 5, 10])
def test_the_measured_patch_s_q_is_known(every):
    trace = read_trace(shared("measured/fr4-patch/patch.s1p"))[::every]
    q = FreeSpace.of(Reflection.of(trace, "patch")).budget(Tolerances()).quantity("q")
    # FR-4's tanδ of about 0.017, copper, and a radiation Q of about 75 give 30.
    assert q.value == pytest.approx(30, rel=0.1)
    assert q.u < 0.05 * q.value


@pytest.mark.parametrize("grade", ["lab", "worn", "hobby"])
def test_ripple_on_an_open_port_is_no_antenna(grade):
    for seed in range(10):
        free, nothing = through_bench([FREE, network(FREE.f, np.ones(len(FREE.f), complex))], grade, seed)
        found = check_open(nothing) + check_capped(free, [nothing], [None])
        assert [each.level for each in found[:2]] == ["unreliable"] * 2


@pytest.mark.parametrize("length", [0.1, 0.25, 0.4])
@pytest.mark.parametrize("given_as", ["two-port", 1, -1])
def test_a_cable_is_noticed_and_can_be_taken_off(length, given_as):
    cable = coax(FREE.f, length)
    alone = cable if given_as == "two-port" else ended(cable, given_as)
    free, capped, adapter = through_bench([cable**FREE, cable**CAPPED, alone], "lab", 1)
    unaware = solve_efficiency(free, [capped])
    assert cautions(unaware) == ["cable"]
    assert unaware.efficiency.value < TRUE - 0.15 * length
    result = solve_efficiency(free, [capped], adapter=adapter)
    assert (result.efficiency.value, result.trust) == (pytest.approx(TRUE, abs=0.02), "good")
    assert "adapter" in result.efficiency.budget


def test_an_unlike_ended_adapter_comes_off_exactly():
    step = network(FREE.f, np.tile([[0.2, 0.9], [0.9, -0.1j]], (len(FREE.f), 1, 1)))
    adapter = step ** coax(FREE.f, 0.2)
    found = solve_efficiency(adapter**FREE, [adapter**CAPPED], adapter=adapter).efficiency
    assert found.value == pytest.approx(solve_efficiency(FREE, [CAPPED]).efficiency.value, abs=1e-6)


def test_an_adapter_that_was_not_there_or_only_under_the_cap_is_questioned():
    cable = coax(FREE.f, 0.15)
    assert "adapter-mismatch" in cautions(solve_efficiency(FREE, [CAPPED], adapter=cable))
    assert cautions(solve_efficiency(FREE, [cable**CAPPED])) == ["feed-differs"]


@pytest.mark.parametrize(
    ("adapter", "cause"),
    [
        (FREE, "does not look like an adapter"),
        (ended(coax(FREE.f, 0.2), 0), "does not look like an adapter"),
        (coax(FREE.f[:500], 0.2), "covers 2 to 2.499 GHz"),
    ],
    ids=["antenna", "load", "band"],
)
def test_what_is_no_adapter_is_refused(adapter, cause):
    with pytest.raises(InputError, match=cause):
        solve_efficiency(FREE, [CAPPED], adapter=adapter)


def test_a_cable_that_was_bent_between_the_sweeps_does_not_matter():
    free, [capped] = pair("series", 0.6, match=2.5)
    bent = network(capped.f, capped.s * np.exp(0.3j))
    assert solve_efficiency(free, [bent]).efficiency.value == pytest.approx(0.6, abs=0.002)


def test_frequencies_that_a_spreadsheet_rounded_are_put_back():
    result = solve_efficiency(read_trace(CASES / "excel-free.csv"), [read_trace(CASES / "excel-cap.csv")])
    assert result.resonance_hz.value == pytest.approx(2515e6, abs=2e6)
    assert result.bandwidth_hz.value == pytest.approx(65e6, abs=2e6)
    assert ([each.code for each in result.findings], result.trust) == (["frequencies-rounded"], "good")


def test_the_wrong_unit_of_frequency_is_named():
    for factor in (1e-9, 1e-6, 1e9):
        with pytest.raises(InputError, match="unit of frequency"):
            solve_efficiency(network(FREE.f * factor, FREE.s), [network(FREE.f * factor, CAPPED.s)])
    result = solve_efficiency(network(FREE.f / 1e3, FREE.s), [network(FREE.f / 1e3, CAPPED.s)])
    assert "frequency-unit" in [each.code for each in worth_telling(result.findings)]


@pytest.mark.parametrize("antenna", ["cotton_copper", "cotton_flectron", "azurri_copper", "denim"])
@pytest.mark.parametrize(
    "states", [("finite", "plate"), ("plate", "finite"), ("cap180", "cap150"), ("cap150", "cap180")]
)
def test_two_open_or_two_capped_traces_never_pass(antenna, states):
    first, second = (fullwave_patch(f"{antenna}_{state}")[0] for state in states)
    with suppress(InputError):
        assert solve_efficiency(first, [second]).trust != "good"


def test_a_mode_that_the_cap_must_have_and_does_not_show_is_a_leak():
    free, capped = pair("series", 0.76, mode=(2.44e9, 0.02, 20))
    free, *capped = through_bench([free, *capped], "worn")
    assert cautions(solve_efficiency(free, capped, [Cap((0.147,), 0.04)])) == ["cap-leak"]


def test_a_cable_is_noticed_at_900_mhz():
    cable = coax(FREE.f * 0.36, 0.12)
    free, capped = (cable ** network(cable.f, each.s) for each in (FREE, CAPPED))
    assert cautions(solve_efficiency(free, [capped])) == ["cable"]


def test_a_sweep_too_narrow_to_show_its_ripple_is_taken_to_have_some():
    clean = pair("series", 0.7, q=150, frequency=np.linspace(2.42e9, 2.48e9, 801))
    for seed in range(8):
        free, capped = through_bench([clean[0], *clean[1]], "worn", seed)
        found = solve_efficiency(free, [capped]).resonance_hz
        assert abs(found.value - 2.45e9) < 3 * found.u < 1e6


def test_a_very_efficient_antenna_on_a_coarse_sweep():
    free, capped = pair("series", 0.97, match=0.5, q=12, frequency=np.linspace(2e9, 3e9, 51))
    assert solve_efficiency(free, capped).efficiency.value == pytest.approx(0.97, abs=0.005)


def test_the_running_efficiency_follows_a_cap_that_changes():
    free, tight = (fullwave_patch(f"cotton_copper_{state}")[0] for state in ("finite", "cap180"))
    lossier = fullwave_patch("cotton_flectron_cap180")[0]
    glance = CapGlance(through_bench([free], "lab")[0], cap := cap_of("cotton_copper_cap180"), None)
    for seed, trace in enumerate((tight, tight, lossier, tight)):
        [seen] = through_bench([trace], "lab", seed)
        afresh = CapGlance(through_bench([free], "lab")[0], cap, None).efficiency(seen)
        assert glance.efficiency(seen) == pytest.approx(afresh, abs=0.005)
