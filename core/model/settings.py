"""How to solve: the choices that are saved with a shop."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

from core.model.frozen import EMPTY, loads_old_pickles
from core.model.objective import MAKESPAN, OBJECTIVES, Objective

ALGORITHMS = ("hybrid", "iga", "ga")
DEFAULT_TIME_LIMIT = 10.0
DEFAULT_GENERATIONS = 60
DEFAULT_STEADINESS = 0.5


@loads_old_pickles
@dataclass(frozen=True, slots=True, kw_only=True)
class GeneticSettings:
    """For `iga` and `ga`. The defaults are those of the paper's section 4."""

    population_size: int = 100
    populations: int = 2
    stages: int = 10
    crossover_rate: float = 0.6
    mutation_rate: float = 0.01
    migration_interval: int = 10
    scaled_fitness: bool = False
    """Subtract from the generation's worst, not from equation 12's Cmax."""
    extra: Mapping[str, Any] = EMPTY


@loads_old_pickles
@dataclass(frozen=True, slots=True, kw_only=True)
class Settings:
    algorithm: str = "hybrid"
    objective: str = MAKESPAN.name
    time_limit: float | None = None
    generations: int | None = None
    seed: int = 0
    threads: int | None = None
    """None uses every core."""
    genetic: GeneticSettings = GeneticSettings()
    extra: Mapping[str, Any] = EMPTY
    steadiness: float = DEFAULT_STEADINESS
    """What a replan gives `solve`: from 0, the best plan, to 1, as little change as possible."""

    @property
    def goal(self) -> Objective:
        return OBJECTIVES[self.objective]

    def limits(self) -> tuple[float | None, int | None]:
        """Seconds and generations; with neither given, the algorithm's default."""
        if self.time_limit is not None or self.generations is not None:
            return self.time_limit, self.generations
        return (DEFAULT_TIME_LIMIT, None) if self.algorithm == "hybrid" else (None, DEFAULT_GENERATIONS)


@loads_old_pickles
@dataclass(frozen=True, slots=True)
class Stage:
    first_generation: int
    crossover_rate: float
    mutation_rate: float
    extra: Mapping[str, Any] = EMPTY


@loads_old_pickles
@dataclass(frozen=True, slots=True)
class RateTable:
    """The paper's staged pc and pm. The last stage holds to the end of a run."""

    stages: tuple[Stage, ...]
    fingerprint: str = ""
    """Of the shop it was calibrated on, to tell when that has changed."""
    extra: Mapping[str, Any] = EMPTY
