"""Which captures `solve` takes."""

import shutil

import pytest
from command import codes, refusal, run, run_json
from reference import CASES, FULLWAVE, simulated

SIZES = ("--lengths", "107.68,41.78")
FILES = {
    "long": "line_cotton_copper_long.s2p",
    "short": "line_cotton_copper_short.s2p",
    "other": "line_denim_copper_short.s2p",
    "free": "patch_cotton_copper_plate.s1p",
    "cap": "patch_cotton_copper_cap180.s1p",
    "small": "patch_cotton_copper_cap150.s1p",
}


@pytest.fixture
def add(project, tmp_path):
    def add(*names):
        """`long2` is a copy of `long`."""
        for name in names:
            source = simulated(FILES[name.rstrip("2")])
            path = tmp_path / f"{name}{source.suffix}"
            assert run("import", project.folder, shutil.copy(source, path), "--sample", "s").exit_code == 0

    return add


@pytest.fixture
def solve(project):
    def solve(*options):
        answer = run_json("solve", project.folder, "s", *options)
        assert [each["id"] for each in answer["captures"]] == list(project.results()[-1].captures)
        return [each["name"].partition(".")[0] for each in answer["captures"]], answer

    return solve


@pytest.mark.parametrize(
    ("retakes", "used", "solved_before"),
    [
        *((["long2", "short2"], ["long2", "short2"], solved) for solved in (True, False)),
        *((["short2"], ["long", "short2"], solved) for solved in (True, False)),
        *((["long"], ["long", "short"], solved) for solved in (True, False)),
        (["short2", "long2"], ["long2", "short2"], True),
    ],
)
def test_retakes_of_lines_are_used(project, add, solve, retakes, used, solved_before):
    add("long", "short")
    if solved_before:
        solve(*SIZES)
    add(*retakes)
    names, answer = solve(*SIZES * (not solved_before))
    assert (names, answer["trust"]) == (used, "good")
    assert project.captures()[-1].id in project.results()[-1].captures


@pytest.mark.parametrize(
    ("names", "options"),
    [
        (("long", "long2", "short2"), SIZES),
        (("short", "long2", "short2"), SIZES),
        (("long", "short", "short2", "long2"), SIZES),
        (("free", "free2", "cap2"), ()),
        (("cap", "free2", "cap2"), ("--cap", "180x40")),
    ],
)
def test_a_false_start_is_not_mixed_with_the_new_set(add, solve, names, options):
    add(*names)
    assert solve(*options)[0] in (["long2", "short2"], ["free2", "cap2"])


def test_a_retake_that_waits_is_told_and_a_magnitude_is_not_taken(project, add, solve):
    add("free", "cap")
    solve()
    assert "name-repeated" in run("import", project.folder, CASES / "rs_db_only.csv", "--sample", "S").stdout
    run("import", project.folder, CASES / "rs_db_only.csv", "--sample", "s")
    assert "captures-unused" in codes(run_json("summary", project.folder))
    assert solve()[0] == ["free", "cap"]


def test_captures_can_be_chosen_and_the_choice_stays(project, add, solve):
    add("long", "short", "long2", "short2")
    assert solve(*SIZES, "--captures", "long.s2p", "short2")[0] == ["long", "short2"]
    names, answer = solve("--at", "2GHz")
    assert (names, codes(answer)[1]) == (["long", "short2"], "captures-unused")
    assert "long.s2p" in run("solve", project.folder, "s").stdout
    assert "Is it 'long.s2p'" in refusal("solve", project.folder, "s", "--captures", "lung.s2p", "short")


def test_a_line_that_is_no_retake_is_questioned(add, solve):
    add("long", "short")
    solve(*SIZES)
    add("other")
    names, answer = solve()
    assert (names, answer["trust"]) == (["long", "short"], "check")


@pytest.mark.parametrize(
    ("before", "later", "after", "used", "doubted"),
    [
        ((), ["small"], (), ["free", "cap", "small"], False),
        ((), ["free2", "cap2"], (), ["free2", "cap2"], False),
        ((), ["free2"], (), ["free2", "cap"], False),
        (("--cap", "180x40"), ["small"], ("--cap", "180x40", "--cap", "150x40"), ["free", "cap", "small"], False),
        (("--cap", "180x40"), ["cap2", "free2"], (), ["free2", "cap2"], False),
        (("--cap", "180x40"), ["small"], (), ["free", "small"], True),
    ],
)
def test_an_antennas_later_captures_are_used(add, solve, before, later, after, used, doubted):
    add("free", "cap")
    solve(*before)
    add(*later)
    names, answer = solve(*after)
    assert (names, "captures-guessed" in codes(answer)) == (used, doubted)


def test_files_of_one_name_keep_their_folders_and_the_sample_its_labels(project, tmp_path, solve):
    paths = [tmp_path / "a rather long name for the long line" / "trace.s2p", tmp_path / "short" / "trace.s2p"]
    for name, path in zip(("long", "short"), paths, strict=True):
        path.parent.mkdir()
        shutil.copy(FULLWAVE / FILES[name], path)
    run("import", project.folder, *paths, "--sample", "s", "--material", "cotton", "--made-of", "copper")
    assert solve(*SIZES)[0] == ["a rather long name for the long line/trace", "short/trace"]
    assert [(each.material, each.conductor) for each in project.samples()] == [("cotton", "copper")]
