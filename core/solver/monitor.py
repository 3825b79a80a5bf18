"""What every algorithm needs around it: limits, threads, the best plan so far, and reports to the caller."""

import os
import time
from collections.abc import Callable, Sequence
from concurrent.futures import ThreadPoolExecutor
from functools import partial
from threading import Event, Thread
from types import TracebackType
from typing import Self, TypeVar

import numpy as np

from core.model.evolution import Chromosome
from core.model.objective import Totals
from core.model.schedule import Schedule
from core.model.settings import DEFAULT_TIME_LIMIT, RateTable, Settings
from core.model.ticks import TICKS_PER_UNIT, to_ticks
from core.solver.evolution_log import EvolutionLog
from core.solver.finishing.checking import checked_schedule
from core.solver.graph.arrays import ShopArrays
from core.solver.graph.candidates import Candidate
from core.solver.graph.shop import NEVER, Cost
from core.solver.outcome import Progress

R = TypeVar("R")
POLL_SECONDS = 0.01
TINY_SHOP = 40
"""Operations. In a larger shop, gains still come after long pauses."""
PATIENCE = 15
"""Generations that a tiny shop is searched for at least, under the default time limit."""


class Monitor:
    """Watches over one run, as a context manager. It raises `stop` when time is up or the caller asks."""

    def __init__(
        self,
        arrays: ShopArrays,
        settings: Settings,
        bound: Totals,
        began: float,
        on_progress: Callable[[Progress], object] | None,
        should_stop: Callable[[], bool] | None,
    ) -> None:
        self.arrays = arrays
        self.settings = settings
        self.time_limit, self.generations = settings.limits()
        self.threads = settings.threads or _cores()
        self.stop = np.zeros(1, np.bool_)
        self.best: Candidate | None = None
        self.cost = Cost(NEVER, 0.0, NEVER)
        self.chromosome: Chromosome | None = None
        self.chromosome_cost = self.cost
        self.generation = 0
        self.rate_table: RateTable | None = None
        self.stops_at_bound = settings.algorithm == "hybrid"
        self.goal = settings.goal_for(arrays.problem.instance)
        self.bound = self.goal.value(bound)
        self.log = EvolutionLog(settings.algorithm, self.goal.name)
        self.may_stall = False
        """Whether a tiny shop's search ends once it has stopped gaining."""
        self.on_offer: Callable[[Candidate], object] | None = None
        """Sees every plan that is offered, and not only the best."""
        self._last_gain = 0
        self.tightens_bound = False
        """Whether time is kept back for a bound that counts queues."""
        self._bounds = bound
        self._began = began
        self._improvements = 0
        self._on_progress = on_progress
        self._should_stop = should_stop
        self._pool = ThreadPoolExecutor(max(1, self.threads - 1), "solver")
        self._over = Event()
        self._watch = Thread(target=self._watch_limits, name="solver limits")

    def __enter__(self) -> Self:
        self._watch.start()
        return self

    def __exit__(self, kind: object, error: BaseException | None, trace: TracebackType | None) -> None:
        self.stop[0] = True
        self._over.set()
        self._watch.join()
        self._pool.shutdown()

    @property
    def least_makespan(self) -> int:
        """Gives the lower bound on the makespan, in ticks. A search for due dates seldom needs it."""
        return to_ticks(self._bounds.makespan)

    def seconds(self) -> float:
        """Gives the time since the run began."""
        return time.perf_counter() - self._began

    def fraction(self, generation: int) -> float:
        """Gives how much of the run is over, from 0 to 1."""
        by_time = self.seconds() / self.time_limit if self.time_limit else 0
        if not self.generations:
            return min(1.0, by_time)
        # The clock takes over only when it is about to end the run, which keeps other runs repeatable.
        return min(1.0, max(generation / self.generations, 4 * by_time - 3))

    def fraction_after(self, share: float) -> float:
        """The `fraction` that is over once this share of what is left has gone by."""
        over = self.fraction(self.generation)
        return over + share * (1 - over)

    def share_until(self, fraction: float) -> float:
        """Of what is left of the run, the share that comes before this `fraction` of the whole."""
        over = self.fraction(self.generation)
        return max(0.0, fraction - over) / max(1e-9, 1 - over)

    def in_parallel(self, tasks: Sequence[Callable[[], R]]) -> list[R]:
        """Runs the tasks on the run's threads, and gives their results in order."""
        if self.threads == 1 or len(tasks) == 1:
            return [task() for task in tasks]
        # This thread works too: waking another and waiting for it costs as much as a short task.
        futures = [self._pool.submit(task) for task in tasks[1:]]
        results = [tasks[0]()]
        for task, future in zip(tasks[:0:-1], reversed(futures), strict=True):
            results.insert(1, task() if future.cancel() else future.result())
        return results

    def offer(self, candidate: Candidate) -> None:
        """Makes a plan the best one if it costs less than that."""
        if self.on_offer:
            self.on_offer(candidate)
        if candidate.cost < self.cost:
            self.settle_on(candidate)

    def settle_on(self, candidate: Candidate) -> None:
        """Makes a plan the best one, whatever it costs."""
        self.best = candidate
        self.cost = candidate.cost
        self._improvements += 1
        self._last_gain = self.generation

    def value(self, cost: Cost) -> float:
        """Gives the objective's value in units, as the user sees it."""
        return self._in_units(self.objective(cost))

    def objective(self, cost: Cost) -> float:
        """Gives the objective's value as kernels count it: in ticks, and without the jobs that are over."""
        return self.arrays.objective.value(cost)

    def _in_units(self, objective: float) -> float:
        if not self.goal.counts_tardiness:
            return objective / TICKS_PER_UNIT
        open_jobs = objective / TICKS_PER_UNIT if self.arrays.objective.counts_tardiness else 0
        return round(open_jobs + self.arrays.problem.past.tardiness, 6)

    def bound_is_met(self) -> bool:
        """Whether the best plan keeps its pins and reaches the lower bound."""
        return not self.cost.missed and self.value(self.cost) <= self.bound + 1e-7

    def report(
        self, generation: int, populations: Sequence[Sequence[float]], calibrating: bool = False
    ) -> bool:
        """Tells the caller each population's best and mean. False when the run is over."""
        self.generation = generation
        progress = Progress(
            generation=generation,
            seconds=self.seconds(),
            fraction=self.fraction(0 if calibrating else generation),
            value=self.value(self.cost),
            best=tuple(self._in_units(best) for best, _mean in populations),
            mean=tuple(self._in_units(mean) for _best, mean in populations),
            bound=self.bound,
            improvements=self._improvements,
            schedule=partial(_live_schedule, self.arrays, self.best),
            calibrating=calibrating,
            rate_table=self.rate_table,
            chromosome=self.chromosome,
        )
        self.log.add(progress)
        if self._on_progress:
            self._on_progress(progress)
        optimal = self.stops_at_bound and self.bound_is_met() and self.cost.makespan <= self.least_makespan
        out_of_generations = not calibrating and generation >= (self.generations or NEVER)
        return not (optimal or out_of_generations or self.has_stalled() or self._must_stop())

    def has_stalled(self) -> bool:
        """Whether a tiny shop has gained nothing for twice as long as it took to find its best plan.

        Generations are counted, so that a slow computer searches as thoroughly as a fast one.
        """
        if not self.may_stall or self.generations or self.cost.missed or self.chromosome:
            return False
        patience = PATIENCE * max(1, (self.time_limit or 0) / DEFAULT_TIME_LIMIT)
        return len(self.arrays.operations) <= TINY_SHOP and self.generation > patience + 3 * self._last_gain

    def is_stopped_by_caller(self) -> bool:
        """Whether the caller has asked for the run to end."""
        return bool(self._should_stop and self._should_stop())

    def _must_stop(self) -> bool:
        if self.is_stopped_by_caller() or self.seconds() >= (self.time_limit or NEVER):
            self.stop[0] = True
        return bool(self.stop[0])

    def _watch_limits(self) -> None:
        while not self._must_stop() and not self._over.wait(POLL_SECONDS):
            pass


def _live_schedule(arrays: ShopArrays, candidate: Candidate | None) -> Schedule | None:
    return None if candidate is None or candidate.cost.missed else checked_schedule(arrays, candidate)


def _cores() -> int:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1
