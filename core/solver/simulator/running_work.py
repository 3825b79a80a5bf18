"""When the operations that are running really end. Each has already lasted so long, which tells something."""

from collections import defaultdict
from math import log

import numpy as np

from core.model.calendar import Clock
from core.model.capabilities import Capabilities
from core.model.schedule import ScheduledOperation
from core.model.ticks import to_ticks
from core.problem.data import Column
from core.solver.graph.arrays import ShopArrays
from core.solver.graph.shop import Records
from core.solver.simulator.lengths import NORMAL, log_deviation


class RunningWork:
    """Draws the ends of the running operations in each run. Jobs and resources are free from then on."""

    def __init__(self, arrays: ShopArrays, variation: float, runs: int, random: np.random.Generator) -> None:
        self._arrays = arrays
        problem = arrays.problem
        self._jobs = {job.name: job for job in problem.instance.jobs}
        self._number = {name: at for at, name in enumerate(problem.jobs.names)}
        self._shop = Capabilities(problem.instance)
        self._clock = Clock(problem.instance)
        self.completions: dict[str, Column] = {}
        """In each run, of the jobs whose last operation is running and that then need no trip."""
        self._free: dict[int, Column] = {}
        loads = defaultdict(list)
        if variation:
            for bar in problem.past.operations:
                actual = self._jobs[bar.job].operations[bar.step - 1].actual
                if actual and actual.end is None:
                    load = (bar.machine, bar.start) if bar.machine in self._shop.ovens else bar
                    loads[load].append(bar)
        for bars in loads.values():
            shares = (random.permutation(runs) + 0.5) / runs
            ends = np.max([self._ends(bar, variation, shares.tolist()) for bar in bars], axis=0)
            for bar in bars:
                self._hold_job(bar, ends)
                self._hold_resources(bar, ends)
        self._nodes = np.array(list(self._free), np.int64)
        self._times = np.array(list(self._free.values()), np.int64).reshape(-1, runs).T

    def apply(self, run: int, nodes: Records) -> None:
        """Sets the state that this run starts from."""
        nodes["end"][self._nodes] = self._times[run]

    def _ends(self, bar: ScheduledOperation, variation: float, shares: list[float]) -> Column:
        """At these quantiles of the lengths that are longer than the time worked so far."""
        job = self._jobs[bar.job]
        now = self._arrays.problem.past.begin
        operation = job.operations[bar.step - 1]
        assert operation.actual is not None
        work = self._shop.work(job, operation, bar.machine, bar.worker)
        if not work.length:
            return np.full(len(shares), to_ticks(bar.end))
        hours = self._shop.running_hours(bar.machine, self._shop.is_unattended(operation, bar.machine))
        if work.tended == work.length:
            hours = self._shop.hours(bar.machine, bar.worker)
        since = to_ticks(bar.start)
        if operation.actual.counted_at is not None:
            since = self._clock.ticks(operation.actual.counted_at)
        elif operation.pieces_done:
            since = now
        worked = max(0, hours.worked(now) - hours.worked(since))
        sigma = log_deviation(variation)
        so_far = log(max(1, worked) / work.length) / sigma + sigma / 2
        longer = max(1e-12, NORMAL.cdf(-so_far))
        quantiles = -np.array([NORMAL.inv_cdf(longer * share) for share in shares])
        lengths = work.length * np.exp(sigma * quantiles - sigma**2 / 2)
        left = np.maximum(1, np.ceil(lengths - worked)).astype(np.int64)
        return np.array([hours.finish(now, length) for length in left.tolist()])

    def _hold_job(self, bar: ScheduledOperation, ends: Column) -> None:
        problem = self._arrays.problem
        ready = ends + to_ticks(self._jobs[bar.job].operations[bar.step - 1].wait)
        if bar.job not in self._number:
            self.completions[bar.job] = np.maximum(ready, self.completions.get(bar.job, 0))
        elif problem.jobs.settled[self._number[bar.job]] == bar.step:
            self._free[self._arrays.shop.jobs["source"][self._number[bar.job]]] = ready

    def _hold_resources(self, bar: ScheduledOperation, ends: Column) -> None:
        """Those of its machine, worker and tool that come free just when it ends by the plan."""
        problem = self._arrays.problem
        shop = self._arrays.shop
        tool = self._jobs[bar.job].operations[bar.step - 1].tool
        held = [own.name == bar.machine and not own.unlimited for own in problem.machines]
        held += [False] * shop.vehicles
        held += [own.name == bar.worker for own in problem.workers]
        held += [own.name == tool for own in problem.tools for _copy in own.free_from]
        for anchor in (shop.anchors + np.flatnonzero(held)).tolist():
            if self._arrays.blank["end"][anchor] == to_ticks(bar.end):
                self._free[anchor] = ends
