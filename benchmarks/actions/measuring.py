"""Runs the actions of one way, and prints what each took."""

import resource
from collections.abc import Callable, Iterable
from importlib import import_module
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import NamedTuple

from benchmarks.actions.scenario import Scenario

WAYS = {"window": "window", "fjsp": "command_line", "api": "api"}
"""The module of each. It has `ACTIONS`, by name, and a function `run`."""
HEADER = "| Plant | Operations | Way | Action | Seconds | Processor, s | Longest stall, ms | Peak MB |"


class Timing(NamedTuple):
    """What one action took."""

    action: str
    seconds: float
    """Without the time that its search was allowed."""
    processor_seconds: float
    """Of all threads, the search included."""
    peak_megabytes: float
    stall_seconds: float | None = None


Report = Callable[[Timing], None]


def peak_megabytes() -> float:
    """Return the most memory that this process has held so far."""
    return resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1024


def measure(way: str, folder: Path, wanted: Iterable[str] | None) -> None:
    """Time those of the wanted actions that this way has, on the scenario in the folder."""
    module = import_module(f"benchmarks.actions.{WAYS[way]}")
    scenario = Scenario.read(folder)
    names = [name for name in wanted or module.ACTIONS if name in module.ACTIONS]

    def report(timing: Timing) -> None:
        stall = "" if timing.stall_seconds is None else f"{1000 * timing.stall_seconds:.0f}"
        print(
            f"| {folder.name} | {scenario.operations:,} | {way} | {timing.action} | {timing.seconds:.2f} "
            f"| {timing.processor_seconds:.2f} | {stall} | {timing.peak_megabytes:.0f} |",
            flush=True,
        )

    with TemporaryDirectory() as outputs:
        module.run(scenario, names, Path(outputs), report)
