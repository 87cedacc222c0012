"""The inputs that say what is known of a material, and how well the sample was measured."""

from collections.abc import Mapping
from dataclasses import asdict, replace

from ....calibration import Tolerances
from ...errors import InputError
from ...files.toml_models import Number
from ...units import parse_number
from .declared import Input, Values
from .kinds import INTEGER, MILLIMETRES, NUMBER, YES_NO, Kind, number, one_of

_PERCENT = number("%", scale=0.01)
_TOLERANCE_KINDS = {
    **dict.fromkeys(("length", "width"), MILLIMETRES),
    **dict.fromkeys(("height", "cloth", "held"), _PERCENT),
    **dict.fromkeys(("connector", "efficiency", "ripple"), NUMBER),
}
USUAL_TOLERANCES, NO_TOLERANCES = asdict(Tolerances()), asdict(Tolerances.exact())


def _in_si(given: Mapping[str, float]) -> dict[str, float]:
    if unknown := given.keys() - _TOLERANCE_KINDS.keys():
        raise InputError(f"There is no tolerance '{min(unknown)}'. The names are {', '.join(_TOLERANCE_KINDS)}.")
    return {name: _TOLERANCE_KINDS[name].from_plan(value) for name, value in given.items()}


def _parse_tolerances(text: str) -> dict[str, float]:
    return _in_si({name: parse_number(size) for name, _, size in (item.partition("=") for item in text.split(";"))})


def tolerances(*names: str) -> Input:
    """A form asks for those named, which are those that the method heeds."""
    parts = tuple(
        Input(
            f"tolerance_{name}",
            f"u of {'the assumed value' if name == 'held' else name}",
            _TOLERANCE_KINDS[name],
            USUAL_TOLERANCES[name],
            path=name,
        )
        for name in names
    )
    return Input(
        "tolerances",
        "Tolerances",
        Kind(_parse_tolerances, str, dict[str, Number], _in_si, metavar="NAME=U", repeats=True),
        help="A standard uncertainty; repeat it for more.",
        hint=", ".join(f"{part.path}={part.default_text} {part.kind.unit}".strip() for part in parts),
        path="options.tolerances",
        flags=("--tolerance",),
        plan_key="tolerances",
        parts=parts,
        expert=True,
    )


EXACT = Input(
    "exact",
    "Exact",
    YES_NO,
    False,
    help="Take dimensions, connectors and given values as exact, as for simulated data.",
    path=None,
    implies={"tolerances": NO_TOLERANCES},
)
SEED = Input(
    "seed",
    "Seed",
    INTEGER,
    0,
    help="Of the Kriging search.",
    path="options.seed",
    shown_if=("method", ("kriging",)),
    expert=True,
)

CONDUCTIVITY = Input("conductivity", "Conductivity", number("S/m", "S/M"), hint="copper")
SHEET_RESISTANCE = Input("sheet_resistance", "Sheet resistance", number("Ω/sq", "OHM"))
CONDUCTOR = Input(
    "conductor",
    "Conductor model",
    one_of({"auto": None, "bulk": "bulk", "sheet": "sheet"}),
    help="bulk: skin effect. sheet: the same resistance at all frequencies.",
    hint="bulk; sheet with a sheet resistance; in step 2, from the data",
    plan_key="conductor_model",
)
# A new known value takes the place of the old one, and of all that was said about that.
_FORGOTTEN = dict.fromkeys(("conductivity", "sheet_resistance", "loss_tangent", "known_u", "conductor"))
KNOWN = (
    *(
        replace(each, help=told, path=f"options.known.{each.key}", implies=_FORGOTTEN)
        for each, told in (
            (CONDUCTIVITY, "Step 1: the known conductivity."),
            (SHEET_RESISTANCE, "Step 1: the known sheet resistance."),
            (Input("loss_tangent", "Loss tangent", NUMBER), "Step 2: the known loss tangent; the conductor is found."),
        )
    ),
    Input("known_u", "u of the known value", NUMBER, help="Its uncertainty, in its own unit.", path="options.known.u"),
    replace(CONDUCTOR, path="options.known.conductor"),
)


def found_loss_tangent(result_values: Values) -> dict[str, float]:
    """What a step 1 result found, as the inputs of a step 2. Empty if it found none."""
    found = result_values.get("step") == 1 and result_values.get("loss_tangent")
    return {"loss_tangent": found["value"], "known_u": found["u"]} if found else {}
