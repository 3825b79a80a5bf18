"""Gathers a run's generations into an `Evolution` that is small enough to draw and to save."""

from dataclasses import replace

from core.model.evolution import Evolution, Point
from core.solver.outcome import Progress

EVERY_GENERATION_UP_TO = 200
"""After these, a genetic algorithm's points lie ever further apart, since its curves change ever less."""
MOST_POINTS_PER_DOUBLING = 100


class EvolutionLog:
    """Keeps some of a run's generations: fewer, the longer it has run."""

    def __init__(self, algorithm: str, objective: str) -> None:
        self._algorithm = algorithm
        self._objective = objective
        self._points: list[Point] = []
        self._last: Progress | None = None

    def add(self, progress: Progress) -> None:
        """Notes a generation. The points of the calibration are dropped once the run itself begins."""
        if self._last and self._last.calibrating != progress.calibrating:
            self._points.clear()
        self._last = progress
        if not self._points or self._is_worth_keeping(progress):
            self._points.append(_point(progress))

    def evolution(self, final_value: float | None = None) -> Evolution | None:
        """Gives the run so far, or None before its first generation.

        The hybrid's curve ends at `final_value`, since finishing a plan may still improve it.
        """
        last = self._last
        if last is None:
            return None
        if final_value is not None:
            last = replace(last, value=final_value)
        points = [point for point in self._points if point.generation < last.generation]
        is_genetic = last.chromosome is not None
        stages = last.rate_table.stages if last.rate_table and is_genetic else ()
        return Evolution(
            # A replan anneals, whatever algorithm is chosen.
            algorithm=self._algorithm if is_genetic else "hybrid",
            objective=self._objective,
            points=(*points, _point(last)),
            bound=last.bound,
            stages=tuple(stage for stage in stages if stage.first_generation <= last.generation),
            chromosome=last.chromosome,
        )

    def _is_worth_keeping(self, progress: Progress) -> bool:
        kept = self._points[-1]
        gap = progress.generation - kept.generation
        is_far_enough = gap >= kept.generation / MOST_POINTS_PER_DOUBLING
        if progress.chromosome is None:
            return is_far_enough and progress.value != kept.best[0]
        return is_far_enough or progress.generation <= EVERY_GENERATION_UP_TO


def _point(progress: Progress) -> Point:
    seconds = round(progress.seconds, 3)
    if progress.chromosome is None:
        return Point(generation=progress.generation, seconds=seconds, best=(progress.value,))
    means = tuple(round(mean, 3) for mean in progress.mean)
    return Point(generation=progress.generation, seconds=seconds, best=progress.best, mean=means)
