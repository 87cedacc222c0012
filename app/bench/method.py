"""The one record through which the fronts, plans, replay, the browser and the report know a method."""

from collections.abc import Callable, Iterable, Mapping
from dataclasses import KW_ONLY, dataclass, field
from pathlib import Path
from typing import NamedTuple

from ...simulators.vna import Device
from ..views.elements import Summary
from .inputs.declared import Input, Values
from .procedure import MethodProcedure
from .solver import Solver


class Leeway(NamedTuple):
    """How far from its siblings' a dimension may lie: a share of it, and in any case `floor` metres."""

    share: float
    floor: float


HAND_CUT, HEIGHT = Leeway(0.1, 1.5e-3), Leeway(0.15, 0.1e-3)


class Design(NamedTuple):
    summary: Summary
    files: Mapping[str, str] = {}  # their text, by the name of each `DesignFile`
    sample: tuple[str, Values] | None = None  # the method that would measure it, and its sizes


class DesignFile(NamedTuple):
    name: str  # that a dialog offers
    label: str
    flags: tuple[str, ...]
    check: Callable[[Path], None] = lambda _: None


@dataclass(frozen=True, eq=False)
class Designer:
    """From typed values alone to a model's answer. The later `files` go beside the first, unless they are named."""

    name: str
    purpose: str
    inputs: tuple[Input, ...]
    design: Callable[[Values], Design]
    files: tuple[DesignFile, ...] = ()


@dataclass(frozen=True, eq=False)
class Method:
    """`procedure` must be callable with no argument. Its own solver is the first of `solvers`."""

    procedure: Callable[..., MethodProcedure]
    solvers: tuple[Solver, ...]
    action: str  # its button and menu entry, with & before the menu's key
    purpose: str
    _: KW_ONLY
    drawing: str = "connect"
    manual: str = "window.md#measure"  # its page
    demo: Mapping[str, str] = field(default_factory=dict)  # what the demo types; without, it is left out
    check_sample: Callable[[Values], object] = lambda _: None  # of a sample that is to be measured
    compared_sizes: Callable[[Values], Iterable[tuple[str, float, Leeway]]] = lambda _: ()  # with its siblings'
    live_devices: Callable[[], dict[str, Device]] = dict  # for the simulated bench's live view
    designers: tuple[Designer, ...] = ()

    @property
    def name(self) -> str:
        """That of its wizard, and the kind of its samples."""
        return self.solvers[0].sample_kind

    @property
    def inputs(self) -> list[Input]:
        return list({each.key: each for solver in self.solvers for each in solver.inputs}.values())
