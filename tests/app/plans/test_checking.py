import contextlib
import re
import tomllib

import pytest
from command import codes, refusal, run, run_json
from hypothesis import given
from hypothesis import strategies as st
from plans import SMALL_PLAN
from wire import unused_resource

from loomwave.app.errors import InputError
from loomwave.app.files.geometry import geometry_mm
from loomwave.app.methods.antenna.procedure import COTTON_PATCH
from loomwave.app.plans import plan_from_table, read_plan
from loomwave.app.plans.samples import read_sample_table

TABLE = "name,material,height,length_1,length_2,width_1\nçorap,felt,2.5,100.5,40,7\n"


@pytest.mark.parametrize(
    ("old", "new", "cause"),
    [
        ("points = 201", "ponts = 201", r"step 1 \(calibrate\): the key 'ponts' is unknown. Is it 'points'"),
        ('do = "cap"', 'do = "caps"', "step 5: 'do' cannot be 'caps'. Is it 'cap'"),
        ("{ min", "{ minimum", "'limits.permittivity.minimum' is unknown. Is it 'min'"),
        ("limits.permittivity", "limits.permitivity", "Is it 'permittivity'"),
        ("min = 1.5", "min = 1.8", "in that order"),
        ('from = "first"', 'from = "frist"', "no earlier step has the id 'frist'. Is it 'first'"),
        ('from = "first"', 'from = "first"\nconductivity = 1e6', "one known value"),
        ('samples = "patch"', 'samples = "pach"', "step 6.1 .* Is it 'patch'"),
        ('conductor = "fabric"\nloss', 'conductor = "fabrik"\nloss', "Is it 'fabric'"),
        ("inset_depth = 5.88", "inset_depth = 58.8", r"sample 3 \('patch'\): This patch cannot be built"),
        ("inset_gap = 3.78", "", "'inset_gap' is missing"),
        ("[108, 42]", "[42, 42]", "equal lengths"),
        ('name = "fabric lines"', 'name = "copper lines"', "two samples are named"),
        ('"180x40"', '"180"', "not a cap's size"),
        ('do = "cap"\ncaps = "180x40"', 'do = "wait"\ntime = 0', "no 'cap' step has measured 'patch'"),
        ('stop = "3 GHz"', 'stop = "1 GHz"', "stops above its start"),
        ("points = 201", "points = 1000000", "100001"),
        ("points = 201", 'points = "__import__(1)"', "not a whole number"),
        ("points = 201", "ports = 1", "a thru needs two ports"),
        ("count = 2", "count = 1000000000", "20000"),
        ("count = 2", 'every = "1s"\nduration = "300d"', "20000"),
        ("count = 2", "", "give 'count'"),
        ('method = "mechanical"', 'method = "software"', "must not be corrected twice"),
        ("points = 201", 'method = "software"\nkit = "lost.toml"', "No such file"),
    ],
)
def test_a_mistake_is_named_before_anything_is_touched(tmp_path, old, new, cause):
    assert old in SMALL_PLAN
    (tmp_path / "plan.toml").write_text(SMALL_PLAN.replace(old, new))
    message = refusal("run", tmp_path / "plan.toml", "--resource", "sim", "--project", tmp_path / "project")
    assert re.search(cause, message), message
    assert not (tmp_path / "project").exists()


def test_repeats_within_repeats_are_bounded_too():
    inner = {"do": "repeat", "count": 1000, "step": [{"do": "wait", "time": 0}]}
    with pytest.raises(InputError, match="more than 20000 tasks"):
        plan_from_table({"name": "a", "step": [{"do": "repeat", "count": 1000, "step": [inner]}]})


def test_unattended_on_an_instrument_hands_are_an_error(tmp_path):
    (tmp_path / "plan.toml").write_text(SMALL_PLAN)
    assert "needs hands" in refusal(
        "run", tmp_path / "plan.toml", "--resource", unused_resource(), "--project", tmp_path
    )


def test_the_example_is_sound_and_the_printed_slips_are_questioned(tmp_path):
    assert run("example", tmp_path).exit_code == 0
    answer = run_json("run", tmp_path / "study.toml", "--dry-run")
    assert len(answer["tasks"]) == 2 + 3 * 12
    assert len(codes(answer)) == 1
    table = tmp_path / "antennas.csv"
    table.write_text(table.read_text().replace("15.65", "45.65"))
    warnings = run_json("run", tmp_path / "study.toml", "--dry-run")["warnings"]
    assert [size in str(warnings) for size in ("45.65", "69.57")] == [True] * len(warnings)
    assert "exists already" in refusal("example", tmp_path)


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "cp1252"])
def test_a_plan_as_windows_saves_it_is_the_same_plan(tmp_path, encoding):
    typed = SMALL_PLAN.replace("2.3", "2,3").replace("points", "  Points").replace('"patch fit"', '"Patch Fit"')
    (tmp_path / "plan.toml").write_bytes(f"# 23 °C\n{typed}".replace("\n", "\r\n").encode(encoding))
    plan = read_plan(tmp_path / "plan.toml")
    assert plan.tasks == plan_from_table(tomllib.loads(SMALL_PLAN)).tasks
    assert [finding.code for finding in plan.findings] == ["encoding-guessed"] * (encoding == "cp1252")


@pytest.mark.parametrize(
    "saved",
    [
        TABLE.replace(",", ";").replace(".", ",").encode("cp1252"),
        TABLE.replace(",", "\t").replace("\n", "\r\n").encode("utf-16"),
        ("Our samples,,\n,,\n" + TABLE.replace("height", " Height (mm)") + ",,,\n").encode("utf-8-sig"),
        ("sep=,\n" + TABLE.replace("2.5", '"2,5"').replace("ç", "c\u0327")).encode(),
    ],
    ids=["semicolons", "tabs", "title", "quoted"],
)
def test_a_table_as_a_spreadsheet_saves_it(tmp_path, saved):
    (tmp_path / "clean.csv").write_text(TABLE, encoding="utf-8")
    (tmp_path / "saved.csv").write_bytes(saved)
    [sample] = read_sample_table(tmp_path / "saved.csv")
    assert [sample] == read_sample_table(tmp_path / "clean.csv")
    assert (sample.record.name, sample.record.dimensions["lengths"]) == ("çorap", pytest.approx((0.1005, 0.04)))


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        (TABLE.replace("2.5", "2,5"), "line 2: .* more cells"),
        (
            TABLE.replace("2.5", "2,5").replace("width_1", "width_1,notes").replace(",7\n", ",7,\n"),
            "line 2: .* more cells",
        ),
        (TABLE.replace("height", "hieght"), "Is it 'height'"),
        (TABLE.replace("material", "height"), "twice"),
        (TABLE.replace("name", "label"), "no header row"),
        (TABLE + "Total,,2.5,100.5,40,7\n", "row of sums"),
    ],
)
def test_an_ambiguous_table_is_refused(tmp_path, text, cause):
    (tmp_path / "a.csv").write_text(text, encoding="utf-8")
    with pytest.raises(InputError, match=cause):
        read_sample_table(tmp_path / "a.csv")


@given(
    st.sampled_from(["sample", "step"]),
    st.integers(0, 2),
    st.sampled_from(
        ["do", "lengths", "widths", "height", "points", "ports", "limits", "samples", "id", "step", "band"]
    ),
    st.recursive(
        st.booleans() | st.integers() | st.floats() | st.text(max_size=4),
        lambda inner: st.lists(inner, max_size=3) | st.dictionaries(st.text(max_size=3), inner, max_size=2),
    ),
)
def test_any_value_gives_a_plan_or_a_clear_error(part, index, key, value):
    table = tomllib.loads(SMALL_PLAN)
    table[part][index][key] = value
    with contextlib.suppress(InputError):
        assert plan_from_table(table).tasks


def test_tasks_keep_their_released_keys_so_that_an_older_run_can_be_resumed():
    samples = [
        {"name": "l", "lengths": [108, 42], "widths": 6, "height": 2},
        {"name": "p", **geometry_mm(COTTON_PATCH)},
    ]
    first = {"do": "lines", "id": "x", "points": 201, "conductivity": 1e7, "known_u": 1e5, "method": "direct"}
    steps = [
        first | {"tolerances": {"length": 0.1}, "dielectric": "causal", "at": "3GHz", "band": ["1GHz", "5GHz"]},
        {"do": "lines", "loss_tangent_from": "x", "conductor_model": "Sheet", "start": "2GHz", "method": "kriging"},
        {"do": "cap", "caps": "180x40", "plate": True, "ports": 1},
        {"do": "patch fit", "method": "kriging", "loss_tangent": 0.01},
    ]
    keys = [task.key for task in plan_from_table({"name": "a", "sample": samples, "step": steps}).tasks]
    assert keys == ["lines-da72d9680dde-1", "lines-afd37737067d-1", "cap-e9e3ba10998a-1", "patch-fit-87168183768b-1"]
