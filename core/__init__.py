"""Scheduling without a window. The names in `__all__` are the public API; all else may change.

`formats` reads a file into the `model`, `problem` derives what is left to plan, `solver` searches for a
schedule, and `analysis` checks and explains it. `planning` and `update` change a planned shop, and `floor`
follows its AGVs.
"""

from typing import TYPE_CHECKING, Any

from core.analysis.feasibility import check
from core.formats.files import load, load_schedule, save
from core.model.instance import Instance, Job, Machine, Operation, Pin, Shift, Tool, Transport, Worker
from core.model.problems import InputError, PinsMissedError, Problem
from core.model.schedule import Schedule, ScheduledOperation, Trip
from core.model.settings import Settings
from core.solver.outcome import Progress, Result

if TYPE_CHECKING:
    from core.solver.run import solve

__all__ = [
    "InputError",
    "Instance",
    "Job",
    "Machine",
    "Operation",
    "Pin",
    "PinsMissedError",
    "Problem",
    "Progress",
    "Result",
    "Schedule",
    "ScheduledOperation",
    "Settings",
    "Shift",
    "Tool",
    "Transport",
    "Trip",
    "Worker",
    "check",
    "load",
    "load_schedule",
    "save",
    "solve",
]


def __getattr__(name: str) -> Any:
    # The solver brings in numba, which takes longer to load than the window does to open.
    if name == "solve":
        from core.solver.run import solve

        return solve
    raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
