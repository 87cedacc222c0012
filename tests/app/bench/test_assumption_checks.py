from command import codes, run, run_json
from reference import simulated, truth


def solve(folder, name, *options, labels=(), stretch=1):
    known = truth(f"line_{name}")
    run(
        "import",
        folder,
        *(simulated(f"line_{name}_{each}.s2p") for each in ("long", "short")),
        "--sample",
        name,
        *labels,
    )
    sizes = ["--lengths", ",".join(str(each * stretch) for each in known["lengths_mm"]), "--height", known["height_mm"]]
    return run_json("solve", folder, name, *sizes, "--widths", ";".join(map(str, known["widths_mm"])), *options)


def test_a_fabric_that_is_solved_as_copper_is_questioned(tmp_path):
    assert "not-copper" in codes(solve(tmp_path, "cotton_flectron", labels=("--made-of", "Flectron")))
    assert run_json("solve", tmp_path, "cotton_flectron", "--sheet-resistance", 0.14)["trust"] == "good"


def test_step_two_questions_a_loss_tangent_from_another_cloth_or_a_doubtful_result(tmp_path):
    step_two = (
        "--loss-tangent",
        repr(solve(tmp_path, "cotton_copper", labels=("--material", "cotton"))["loss_tangent"]["value"]),
    )
    assert solve(tmp_path, "cotton_flectron", *step_two, labels=("--material", "Cotton"))["trust"] == "good"
    assert "other-cloth" in codes(solve(tmp_path, "cotton_unequal", *step_two, labels=("--material", "wool")))
    assert "other-cloth" in codes(solve(tmp_path, "foam_fabric", *step_two))
    doubtful = run_json("solve", tmp_path, "cotton_copper", "--lengths", "97.68,41.78")
    again = run_json("solve", tmp_path, "cotton_flectron", "--loss-tangent", repr(doubtful["loss_tangent"]["value"]))
    assert (doubtful["trust"], "step-one-doubtful" in codes(again)) == ("check", True)
