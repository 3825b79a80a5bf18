"""For a fleet that is not the bottleneck: plan the machines first, as if AGVs were unlimited.

With routes in the graph, nearly every move upsets one. Without them the search is far freer, and the annealer
then only has to fit the trips in.
"""

import numpy as np

from core.model.instance import UNLIMITED, with_fleet
from core.problem.rules import Rule
from core.solver.graph.arrays import ShopArrays, arrays_of
from core.solver.graph.candidates import Builder, Candidate
from core.solver.graph.random import Rng
from core.solver.graph.shop import ANY, Indices, Ordering, before_in_job, ready_times
from core.solver.hybrid.annealing_improver import AnnealingImprover
from core.solver.hybrid.improver import Flag, Improver
from core.solver.hybrid.tabu_improver import TabuImprover, suits_tabu

LIGHT_LOAD = 0.7
"""Of the fleet's time, the most that loaded driving may take."""
TABU_SHARE = 0.2
ANNEALING_SHARE = 0.6
"""The share of a child's work that goes to the relaxed shop, by the search that suits it."""
TABU_PATIENCE = 300
FITTING_HEAT = 0.3
"""Low enough for the machines' order to survive."""


def without_fleet(arrays: ShopArrays, plan: Candidate, bound: int) -> ShopArrays | None:
    """Gives the shop with unlimited AGVs, or None if planning that first would not help."""
    shop = arrays.shop
    if not shop.vehicles or not len(arrays.operations):
        return None
    if arrays.rules & (Rule.OVENS | Rule.OVERLAP):  # a relaxed plan is carried over by its starts alone
        return None
    places = shop.modes["machine"][plan.ordering.mode[arrays.operations]].astype(np.int64)
    driving = shop.gaps[places[:-1] * shop.places + places[1:]].sum(dtype=np.float64)
    if driving > LIGHT_LOAD * shop.vehicles * (bound - arrays.problem.past.begin):
        return None
    relaxed = arrays_of(with_fleet(arrays.problem.instance, UNLIMITED), arrays.objective)
    relaxed.shop.modes["price"] = shop.modes["price"]
    return relaxed


class RelaxedFleetImprover(AnnealingImprover):
    """Improves each child without the fleet first, and then anneals it with the fleet."""

    def __init__(self, arrays: ShopArrays, relaxed: ShopArrays, rng: Rng) -> None:
        super().__init__(arrays, rng)
        self._relaxed = relaxed
        self._relaxed_builder = Builder(relaxed)
        self._relaxed_improver: Improver
        if suits_tabu(relaxed):
            self._relaxed_improver = TabuImprover(relaxed, rng, TABU_PATIENCE)
            self._share = TABU_SHARE
        else:
            self._relaxed_improver = AnnealingImprover(relaxed, rng)
            self._share = ANNEALING_SHARE
            self._relaxed_improver.effort = self._share * self.effort
        self._relaxed_work = 0
        self._is_relaxed = False

    def start(self, child: Candidate, heat: float) -> None:
        super().start(child, heat)
        own = self.builder.arrays
        relaxed = self._relaxed
        mode = _modes(child, own, relaxed)
        order = relaxed.operations[np.argsort(child.starts[own.operations], kind="stable")]
        self._relaxed_improver.start(self._relaxed_builder.candidate(Ordering(order, mode)), heat)
        self._relaxed_work = 0
        self._is_relaxed = True

    def advance(self, work: int, work_left_in_run: float, stop: Flag) -> tuple[int, bool]:
        if not self._is_relaxed:
            return super().advance(work, work_left_in_run, stop)
        allowed = max(
            1.0, self._share * min(self.effort, self._relaxed_work + work_left_in_run) - self._relaxed_work
        )
        given = min(work, int(allowed))
        unused, done = self._relaxed_improver.advance(given, allowed, stop)
        self._relaxed_work += given - unused
        if done or given - unused + 1 > allowed:
            self._is_relaxed = False
            super().start(
                self._with_trips(self._relaxed_builder.candidate(self._relaxed_improver.best)), FITTING_HEAT
            )
            self._work_left *= 1 - self._share
        return work - given + unused, False

    def _with_trips(self, relaxed_plan: Candidate) -> Candidate:
        """Adds the trips to a plan of the relaxed shop. Each is asked for when its job is ready."""
        own = self.builder.arrays
        relaxed = self._relaxed
        times = np.zeros(len(own.blank), np.int64)
        times[own.operations] = relaxed_plan.starts[relaxed.operations]
        ready = ready_times(relaxed.shop, self._relaxed_builder.graph.nodes)
        times[before_in_job(own.operations)] = ready[relaxed.operations]
        goes_home = own.problem.jobs.home != own.problem.routes.nowhere
        times[before_in_job(own.shop.jobs["sink"][goes_home])] = ready[relaxed.shop.jobs["sink"][goes_home]]
        order = own.events[np.argsort(times[own.events], kind="stable")]
        return self.builder.candidate(Ordering(order, _modes(relaxed_plan, relaxed, own)))


def _modes(plan: Candidate, source: ShopArrays, target: ShopArrays) -> Indices:
    """The plan's machines and workers, for the same shop with or without its fleet."""
    mode = np.full(len(target.blank), ANY, np.uint32)
    mode[target.operations] = plan.ordering.mode[source.operations]
    if len(source.shop.side_constraints):
        bookings = source.shop.side_constraints["worker_booking"][source.operations]
        mode[target.shop.side_constraints["worker_booking"][target.operations]] = plan.ordering.mode[bookings]
    return mode
