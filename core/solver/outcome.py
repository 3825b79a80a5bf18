"""What a run tells its caller, while it goes and when it ends."""

from collections.abc import Callable
from dataclasses import dataclass

from core.model.schedule import Schedule
from core.model.settings import RateTable


@dataclass(frozen=True, slots=True, kw_only=True)
class Chromosome:
    """An individual of `iga` or `ga` in its three segments. Machines and jobs count from 1."""

    machines: tuple[int, ...]
    """The machine of each operation that is still to plan, in the fixed order O11, O12, ..."""
    jobs: tuple[int, ...]
    """The k-th occurrence of a job stands for the k-th of those operations."""
    terminal: float
    """The terminal gene, in the generation that bred it."""
    value: float
    """The objective's, as decoded."""


@dataclass(frozen=True, slots=True, kw_only=True)
class Progress:
    """One generation. Values are the objective's, in the instance's unit."""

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
