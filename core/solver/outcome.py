"""What a run tells its caller, while it goes and when it ends."""

from collections.abc import Callable
from dataclasses import dataclass

from core.model.evolution import Chromosome, Evolution
from core.model.schedule import Schedule
from core.model.settings import RateTable


@dataclass(frozen=True, slots=True, kw_only=True)
class Progress:
    """The state of a run after one generation. Values are the objective's, in the instance's unit."""

    generation: int
    seconds: float
    fraction: float
    """How much of the run is done, from 0 to 1."""
    value: float
    """The best so far."""
    best: tuple[float, ...]
    """Per population, as is `mean`."""
    mean: tuple[float, ...]
    bound: float
    improvements: int
    """Grows whenever `schedule` would give a better plan than before."""
    schedule: Callable[[], Schedule | None]
    """Builds and checks the best plan so far, which is costly. None while it misses a pin."""
    calibrating: bool = False
    """`iga` is still finding its rates; generations count anew when it has."""
    rate_table: RateTable | None = None
    chromosome: Chromosome | None = None
    """The best that `iga` or `ga` has bred."""


@dataclass(frozen=True, slots=True, kw_only=True)
class Result:
    """The checked plan of a run, with its value and how the run went."""

    schedule: Schedule
    value: float
    """The makespan or the weighted tardiness, whichever was the objective."""
    bound: float
    """No plan has a lower value."""
    optimal: bool
    generations: int
    seconds: float
    rate_table: RateTable | None = None
    chromosome: Chromosome | None = None
    """The best that `iga` or `ga` has bred."""
    evolution: Evolution | None = None
    """The run's curves, to plot and to save with the plan."""
    stalled: bool = False
    """It ended before its time limit because it had stopped gaining."""
