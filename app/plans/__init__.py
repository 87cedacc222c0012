"""Work without a wizard: plans, replay, and solving again. See docs/plans.md and docs/replay.md."""

from .checking import Plan, plan_from_table, read_plan
from .importing import import_trace
from .replaying import ReplayOutcome, replay
from .running import RunOutcome, run_plan
from .solving_again import solve_again

__all__ = [
    "Plan",
    "ReplayOutcome",
    "RunOutcome",
    "import_trace",
    "plan_from_table",
    "read_plan",
    "replay",
    "run_plan",
    "solve_again",
]
