"""Runs a plan as a floor works it, many times, each time with other lengths."""

import numpy as np

from core.model.calendar import Clock
from core.model.cancellation import raise_if_cancelled
from core.model.dispatch_groups import CHANGEOVER_SECONDS, dispatch_groups
from core.model.schedule import Schedule
from core.problem.data import NOT_PINNED, Column
from core.solver.dispatch.priorities import usual_hours
from core.solver.dispatch.simulation import simulate
from core.solver.dispatch.state import new_queues, new_simulation
from core.solver.graph.arrays import ShopArrays
from core.solver.graph.building import build
from core.solver.graph.candidates import Builder
from core.solver.graph.schedules import read_schedule
from core.solver.graph.shop import Cost, Ordering, Shop, completions
from core.solver.simulator.lengths import draw_factors, with_lengths
from core.solver.simulator.running_work import RunningWork

TOOL_WAITING = 10.0
"""A job whose tool is in use counts as planned so many times that wait later."""


class Scenarios:
    """The lengths of each run. Plans that are run on the same scenarios differ only by their own merit."""

    def __init__(self, arrays: ShopArrays, runs: int, variation: float = 0, seed: int = 0) -> None:
        self.arrays = arrays
        self.runs = runs
        problem = arrays.problem
        random = np.random.default_rng(seed % 2**64)
        self.factors = draw_factors(variation, runs, len(arrays.operations), random)
        """By run and task."""
        self.running = RunningWork(arrays, variation, runs, random)
        centres = dispatch_groups(problem.instance)
        numbers = {name: at for at, name in enumerate(dict.fromkeys(centres.values()))}
        self.queues = new_queues(problem, [numbers[centres[machine.name]] for machine in problem.machines])


class FloorSimulator:
    """Simulates the floor on one thread. Give it a plan with `hand_out`, and then `run` it."""

    def __init__(self, scenarios: Scenarios, per_machine: bool = False) -> None:
        """With `per_machine`, every machine, worker and AGV keeps strictly to its own list.

        Otherwise a free machine takes the first job on its work centre's list that is there. One that needs
        a changeover counts as planned four working hours later. AGVs come when they are called.
        """
        self.scenarios = scenarios
        self._arrays = arrays = scenarios.arrays
        self._per_machine = per_machine
        self.builder = Builder(arrays)
        self._hours = usual_hours(arrays.problem)
        # A floor cannot promise a pinned start. It only does not begin sooner, which is in `earliest`.
        events = arrays.shop.events.copy()
        events["pin"] = NOT_PINNED
        self._shop = arrays.shop._replace(events=events, pinned=arrays.shop.pinned[:0], has_earliest=True)
        self._run = new_simulation(arrays, scenarios.queues)
        rule = self._run.rule[0]
        rule["is_floor"] = True
        rule["any_setup"] = Clock(arrays.problem.instance).ticks_in(CHANGEOVER_SECONDS) / arrays.mean_length
        rule["waiting"] = TOOL_WAITING / arrays.mean_length
        self._no_delays = np.zeros(len(arrays.blank), np.int64)
        self._ordering: Ordering | None = None
        self._makespan = 0

    def hand_out(self, ordering: Ordering, starts: Column, held: Column | None = None) -> None:
        """Makes the lists from a plan's starts, by node. The `held` operations are not begun early."""
        arrays = self._arrays
        steps = self._run.steps
        operations = arrays.operations
        self._ordering = ordering
        planned = ordering.mode[operations]
        steps["mode"][operations] = planned
        steps["queue"][operations] = self.scenarios.queues.of_mode[planned]
        steps["is_queued"][operations] = arrays.problem.occupies[planned]
        worked = np.array([self._hours.worked(start) for start in starts[operations].tolist()], np.float64)
        steps["base"][operations] = worked / arrays.mean_length
        steps["base"][arrays.shop.pinned] -= worked.max(initial=0) / arrays.mean_length
        earliest = self._shop.events["earliest"]
        earliest[:] = arrays.shop.events["earliest"]
        if held is not None:
            earliest[held] = np.maximum(earliest[held], starts[held])

    def shop_of(self, run: int) -> Shop:
        """Gives the shop with this run's lengths."""
        return with_lengths(self._arrays, self._shop, self.scenarios.factors[run])

    def run(self, run: int) -> Column:
        """Works the plan off with this run's lengths, and gives each open job's completion."""
        assert self._ordering is not None
        graph = self.builder.graph
        self.builder.shop = shop = self.shop_of(run)
        self.scenarios.running.apply(run, graph.nodes)
        if self._per_machine:
            cost = build(shop, graph, self._ordering, self._no_delays, False)
        else:
            cost = simulate(shop, graph, self._run)
        self._makespan = Cost(*cost).makespan
        return completions(shop, graph.nodes)

    def run_all(self) -> Column:
        """Does every run, and gives the completions by run and open job."""
        completions = []
        for run in range(self.scenarios.runs):
            raise_if_cancelled()
            completions.append(self.run(run))
        return np.array(completions)

    def schedule(self) -> Schedule:
        """Gives what happened in the last run. The work that had begun is shown with its planned length."""
        return read_schedule(self.builder, self._makespan)
