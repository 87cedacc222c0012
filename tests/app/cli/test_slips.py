"""Decimal commas, options that do nothing, and names that a terminal would obey."""

import re

import pytest
from command import codes, refusal, run, run_json
from reference import CASES, FULLWAVE

from loomwave.app.bench.inputs.kinds import MILLIMETRES
from loomwave.app.errors import InputError
from loomwave.app.files.kit import read_kit

PAIR = ("lines", FULLWAVE / "line_cotton_copper_long.s2p", FULLWAVE / "line_cotton_copper_short.s2p")
LINES = (*PAIR, "--lengths", "107.68,41.78")
FIT = ("patch", "fit", CASES / "edge.s1p", "--geometry", CASES / "edge.toml")
PLAN = 'name="x"\n[[sample]]\nname="a"\nlengths=[108,42]\nheight=2,3\nwidths={}\n[[step]]\ndo="lines"\n{}\n'


def messages(answer):
    return " ".join(each["message"] for each in answer["warnings"])


def test_a_comma_in_an_option_is_shown_as_it_was_read():
    told = messages(run_json(*LINES, "--widths", "7,5", "--height", "2,3"))
    assert "two values, 7 and 5 mm" in told
    assert "--height 2,3 was read as 2.3 mm" in told
    assert "decimal commas" in refusal(*PAIR, "--lengths", "107,68, 41,78")
    assert codes(run_json(*PAIR, "--lengths", "108,42", "--widths", "6.65 mm", "--height", "2.3")) == []


@pytest.mark.parametrize("text", ["6,5 mm", "6.5mm", "0,65 cm", "6500 µm", " 6,5 "])
def test_a_size_may_have_its_unit(text):
    assert MILLIMETRES.parse(text) == pytest.approx(6.5e-3)


@pytest.mark.parametrize(
    ("plan", "cause"),
    [("comma-lengths", "line 4.*decimal commas"), ("use-kit-si", "3e-11 in SI units"), ("mixed", "step 2.*twice")],
)
def test_the_check_of_a_plan_finds_its_slip(plan, cause):
    assert re.search(cause, refusal("run", CASES / f"{plan}.toml", "--dry-run"))


def test_a_kit_with_decimal_commas_in_a_list_is_questioned():
    with pytest.raises(InputError, match=r"\[49,4, -310\] have decimal commas"):
        read_kit(CASES / "kit-comma.toml")


@pytest.mark.parametrize(
    ("widths", "more", "told"), [("[7,5]", "", ["decimal-comma"]), ("7,5", "seed=3", ["no-effect"]), ("[7, 7]", "", [])]
)
def test_a_plan_is_told_of_commas_and_idle_keys(tmp_path, widths, more, told):
    (tmp_path / "plan.toml").write_text(PLAN.format(widths, more))
    assert codes(run_json("run", tmp_path / "plan.toml", "--dry-run")) == told


@pytest.mark.parametrize(
    ("command", "options"),
    [
        (LINES, ("--method", "kriging", "--thickness", "0.1", "--dielectric", "causal", "--weights", "1,3")),
        ((*LINES, "--widths", "6.65", "--height", "2.3"), ("--seed", "4")),
        ((*LINES, "--widths", "6.65", "--height", "2.3", "--method", "pointwise"), ("--weights", "1,3")),
        (FIT, ("--weights", "1,3", "--seed", "4")),
    ],
)
def test_an_option_is_remarked_on_where_it_truly_has_no_effect(command, options):
    plain, answer = run_json(*command), run_json(*command, *options)
    assert [each["message"].split()[0] for each in answer["warnings"] if each["code"] == "no-effect"] == sorted(
        options[::2], key=messages(answer).index
    )
    key = "permittivity" if plain.get("permittivity") else "effective_permittivity"
    assert (answer[key], answer.get("loss_tangent")) == (plain[key], plain.get("loss_tangent"))


def test_a_dialect_and_a_material_that_do_nothing_are_told(tmp_path):
    (plan := tmp_path / "plan.toml").write_text('name="x"\n[[step]]\ndo="sweep"\npoints=11\n')
    running = ("run", plan, "--resource", "sim", "--project", tmp_path / "p", "--dialect")
    assert "Unknown dialect" in refusal(*running, "bogus")
    assert "--dialect has no effect" in run(*running, "ena").stderr
    assert "--permittivity has no effect" in refusal("sim", "--dut", tmp_path / "none.s2p", "--permittivity", "2")


def test_a_wizard_that_measures_nothing_fails(tmp_path):
    assert "Nothing was measured" in refusal("measure", "lines", "--headless", "--project", tmp_path, status=1)


def test_control_characters_do_not_reach_the_terminal(project):
    name = "a\x1b]0;title\x07\x9b2J\u202eb"
    shown = [
        run("import", project.folder, *PAIR[1:], "--sample", name, "--material", name),
        run("solve", project.folder, "other"),
        run("solve", project.folder, name, "--lengths", "108,42", "--widths", "6.65", "--height", "2.3"),
        *(run(command, project.folder) for command in ("list", "summary", "check", "replay")),
    ]
    assert "title" in (text := "".join(each.output for each in shown))
    assert not set(text) & set("\x1b\x07\x9b\u202e")
