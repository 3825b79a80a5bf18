"""How to solve: the choices that are saved with a shop."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

from core.model.frozen import EMPTY
from core.model.instance import Instance
from core.model.objective import MAKESPAN, OBJECTIVES, TARDINESS, Objective

ALGORITHMS = ("hybrid", "iga", "ga")
DEFAULT_TIME_LIMIT = 10.0
DEFAULT_GENERATIONS = 60
DEFAULT_STEADINESS = 0.5


@dataclass(frozen=True, slots=True, kw_only=True)
class GeneticSettings:
    """The settings of `iga` and `ga`. The defaults are those of the paper's section 4."""

    population_size: int = 100
    populations: int = 2
    stages: int = 10
    crossover_rate: float = 0.6
    mutation_rate: float = 0.01
    migration_interval: int = 10
    scaled_fitness: bool = False
    """Subtract from the generation's worst, not from equation 12's Cmax."""
    extra: Mapping[str, Any] = EMPTY


@dataclass(frozen=True, slots=True, kw_only=True)
class Settings:
    """The algorithm, the goal and the limits of a search."""

    algorithm: str = "hybrid"
    objective: str | None = None
    """The goal that the user chose, if any. Ask `goal_for` for the one that holds."""
    time_limit: float | None = None
    generations: int | None = None
    seed: int = 0
    threads: int | None = None
    """None uses every core."""
    genetic: GeneticSettings = GeneticSettings()
    extra: Mapping[str, Any] = EMPTY
    steadiness: float = DEFAULT_STEADINESS
    """What a replan gives `solve`: from 0, the best plan, to 1, as little change as possible."""
    just_in_time: float | None = None
    """If set, the commands start work as late as they can, to finish so long before the due dates."""

    def goal_for(self, instance: Instance) -> Objective:
        """Returns the goal that was chosen or saved, or else tardiness if the shop has due dates."""
        if self.objective is not None:
            return OBJECTIVES[self.objective]
        if instance.loaded_from and (saved := instance.loaded_from.project.settings.objective):
            return OBJECTIVES[saved]
        has_due_dates = any(job.due is not None for job in instance.jobs)
        return TARDINESS if has_due_dates else MAKESPAN

    def limits(self) -> tuple[float | None, int | None]:
        """Returns the limits in seconds and generations: the algorithm's default if neither is given."""
        if self.time_limit is not None or self.generations is not None:
            return self.time_limit, self.generations
        return (DEFAULT_TIME_LIMIT, None) if self.algorithm == "hybrid" else (None, DEFAULT_GENERATIONS)


@dataclass(frozen=True, slots=True)
class Stage:
    """The crossover and mutation rates from one generation on."""

    first_generation: int
    crossover_rate: float
    mutation_rate: float
    extra: Mapping[str, Any] = EMPTY


@dataclass(frozen=True, slots=True)
class RateTable:
    """The paper's staged pc and pm. The last stage holds to the end of a run."""

    stages: tuple[Stage, ...]
    fingerprint: str = ""
    """Of the shop it was calibrated on, to tell when that has changed."""
    extra: Mapping[str, Any] = EMPTY
