"""How a search went: its curves and its best chromosome. It is saved with the plan that the search found."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any

from core.model.frozen import EMPTY
from core.model.settings import Stage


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
    extra: Mapping[str, Any] = field(default=EMPTY, repr=False)


@dataclass(frozen=True, slots=True, kw_only=True)
class Point:
    """One generation. Values are the objective's, in the shop's unit."""

    generation: int
    seconds: float = field(compare=False)
    """Not compared, so that two runs with the same seed and generations are equal."""
    best: tuple[float, ...]
    """Of each population. The hybrid has just one, its best so far."""
    mean: tuple[float, ...] = ()
    extra: Mapping[str, Any] = EMPTY


@dataclass(frozen=True, slots=True, kw_only=True)
class Evolution:
    """The curves of one search, with its stages and its best chromosome."""

    algorithm: str
    objective: str
    points: tuple[Point, ...] = ()
    """A long run leaves some out. A chromosome that was only decoded has none."""
    bound: float = 0
    stages: tuple[Stage, ...] = ()
    chromosome: Chromosome | None = None
    extra: Mapping[str, Any] = EMPTY

    def is_drawable(self) -> bool:
        """Whether every point has a value for each curve, which a file edited by hand may lack."""
        shapes = {(len(point.best), len(point.mean)) for point in self.points}
        return len(shapes) == 1 and bool(self.points[0].best)
