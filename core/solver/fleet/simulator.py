"""Runs plans through the floor simulator with a fleet on call, and reads what the AGVs did."""

from dataclasses import replace
from typing import NamedTuple

import numpy as np

from core.analysis.call_off import call_offs
from core.model.fleet_run import Activity, FleetRun, Move
from core.model.instance import Instance
from core.model.objective import TARDINESS
from core.model.schedule import Schedule, Trip
from core.model.ticks import TICKS_PER_UNIT, to_units
from core.problem.data import Column
from core.solver.compiler.warm_up import load_fleet_kernel
from core.solver.dispatch.state import new_queues
from core.solver.finishing.warm_start import carry_over
from core.solver.fleet.batteries import set_battery
from core.solver.fleet.roads import NO_WAY, Roads, fine
from core.solver.fleet.state import FINE, NONE, new_fleet
from core.solver.graph.arrays import arrays_of
from core.solver.graph.shop import MARKER, NEVER, TRIP, Indices, after_in_job, before_in_job
from core.solver.simulator.floor import FloorSimulator, Scenarios

MOVES_PER_TRIP = 16
"""A first guess. A run that needs more room is repeated."""


class RunTotals(NamedTuple):
    """The weighted tardiness and the makespan of one run, in units."""

    tardiness: float
    makespan: float


class FleetSimulator(FloorSimulator):
    """Simulates the floor with AGVs on call.

    A load goes to its planned machine, so each machine has its own list.
    """

    def __init__(self, instance: Instance, roads: Roads, runs: int = 1, seed: int = 0) -> None:
        """The shop must have a fleet. A single run has the planned lengths."""
        assert instance.transport is not None and instance.transport.vehicles
        arrays = arrays_of(instance, TARDINESS)
        load_fleet_kernel(arrays.shop.special_rules is not None)
        scenarios = Scenarios(arrays, runs, instance.variation if runs > 1 else 0, seed)
        scenarios.queues = new_queues(arrays.problem, range(arrays.shop.machines))
        super().__init__(scenarios)
        self._instance = instance
        self._roads = roads
        self._trips = np.flatnonzero(arrays.shop.events["kind"] == TRIP)
        self._fleet = new_fleet(arrays.shop, roads.tables, MOVES_PER_TRIP * len(self._trips) + 1)
        self._fleet.manager["handling"] = fine(instance.transport.handling / 2)
        self._call_offs = self._fleet.call_offs.copy()
        self._first_raw = np.full(arrays.shop.machines, NONE)
        self._anchors = arrays.blank[arrays.shop.anchors + arrays.shop.machines :][: arrays.shop.vehicles]
        places = self._anchors["exit"].astype(np.int64)
        self._parking_places = np.where(places == arrays.problem.routes.nowhere, NONE, places)

    def follow(self, plan: Schedule) -> None:
        """Takes the machines' lists from a plan, for whatever fleet it was made. Raises InputError."""
        ordering, starts = carry_over(self._arrays, plan)
        self.hand_out(ordering, starts)
        self._set_urgency(starts)
        self._set_call_offs(plan)
        trip_ends = self._trip_ends(ordering.mode)
        set_battery(self._fleet.manager[0], self._roads, trip_ends, self._parking_places)

    def run(self, run: int) -> Column:
        """Works the plan off with this run's lengths, and gives each open job's completion."""
        while True:
            self._reset()
            completions = super().run(run)
            manager = self._fleet.manager[0]
            needed = int(max(manager["moves"], manager["reservations"]))
            if needed <= len(self._fleet.moves):
                assert not manager["waiting"] and not manager["shuttling"], "every load arrives"
                return completions
            self._fleet = self._fleet._replace(
                moves=np.zeros(2 * needed, self._fleet.moves.dtype),
                reservations=np.zeros(2 * needed, self._fleet.reservations.dtype),
            )

    def totals(self, run: int) -> RunTotals:
        """Works the plan off with this run's lengths. Jobs that were over before count too."""
        problem = self._arrays.problem
        late = np.maximum(0, self.run(run) - problem.jobs.due)
        tardiness = problem.past.tardiness + float(late @ problem.jobs.weight) / TICKS_PER_UNIT
        return RunTotals(tardiness, to_units(self._makespan))

    def last_run(self) -> FleetRun:
        """Gives the schedule and the AGVs' moves of the last run."""
        moves = tuple(map(self._move, self._fleet.moves[: self._fleet.manager[0]["moves"]].tolist()))
        trips: dict[tuple[str, int | None], Trip] = {}
        for move in moves:
            if move.activity is Activity.HANDLING and move.job:
                place = move.way[0]
                begin = to_units(round(move.begin))
                first = Trip(move.job, move.step, move.vehicle, place, place, begin, begin)
                trip = trips.get((move.job, move.step), first)
                trips[move.job, move.step] = replace(trip, destination=place, end=to_units(round(move.end)))
        schedule = replace(self.schedule(), trips=(*self._instance.fixed_trips, *trips.values()))
        problem = self._arrays.problem
        return FleetRun(schedule, moves, problem.routes.fleet, problem.past.begin)

    def _move(self, row: tuple[int, ...]) -> Move:
        vehicle, kind, begin, end, origin, goal, arc, trip, called, is_loaded, charge = row
        names = self._roads.names
        way = self._roads.ways[arc] if arc != NONE else tuple(dict.fromkeys([names[origin], names[goal]]))
        job = None
        step = None
        if trip != NONE:
            job, step = self._arrays.key(trip)
        capacity = int(self._fleet.manager[0]["capacity"])
        share = charge / capacity if capacity else None
        times = begin / FINE, end / FINE
        return Move(
            vehicle + 1, Activity(kind), *times, way, job, step, bool(is_loaded), called / FINE, share
        )

    def _trip_ends(self, modes: Indices) -> Column:
        """The two places of each trip that is needed."""
        arrays = self._arrays
        places = arrays.blank["place"].astype(np.int64)
        places[arrays.operations] = arrays.shop.modes["machine"][modes[arrays.operations]]
        trips = self._trips[~arrays.is_sent(self._trips)]
        origins = places[before_in_job(trips)]
        goals = places[after_in_job(trips)]
        is_needed = (origins != goals) & (origins != arrays.problem.routes.nowhere)
        return np.column_stack([origins, goals])[is_needed]

    def _set_urgency(self, starts: Column) -> None:
        """A load is needed at its planned start. One that goes home can wait, unless due or awaited."""
        shop = self._arrays.shop
        goals = after_in_job(self._trips)
        needed = starts[goals]
        goes_home = shop.events["kind"][goals] == MARKER
        due = shop.jobs["due"][shop.events["job"][self._trips[goes_home]]]
        needed[goes_home] = np.minimum(due, starts.max() + 1)
        self._fleet.urgency[self._trips] = needed
        np.minimum.at(self._fleet.urgency, shop.links["last"], starts[shop.links["operation"]])

    def _set_call_offs(self, plan: Schedule) -> None:
        """Links each machine's raw parts in the order in which they are called."""
        problem = self._arrays.problem
        jobs = {name: at for at, name in enumerate(problem.jobs.names)}
        machines = {machine.name: at for at, machine in enumerate(problem.machines)}
        bars = [bar for bar in plan.operations if (bar.job, bar.step) in problem.task_of]
        found = call_offs(self._instance, bars)
        self._call_offs["starts"] = 0
        self._first_raw[:] = NONE
        for name, call_off in sorted(found.items(), key=lambda item: -item[1].starts):
            machine = machines[call_off.machine]
            self._call_offs[jobs[name]] = machine, call_off.starts, self._first_raw[machine], False
            self._first_raw[machine] = jobs[name]

    def _reset(self) -> None:
        fleet = self._fleet
        manager = fleet.manager[0]
        for counter in ("waiting", "shuttling", "reservations", "moves"):
            manager[counter] = 0
        manager["next_turn"] = NEVER
        fleet.first_reservation[:] = NONE
        fleet.vehicles[:] = NONE
        fleet.vehicles["is_low"] = False
        fleet.vehicles["point"] = self._parking_places
        fleet.vehicles["free"] = self._anchors["end"] * FINE
        fleet.vehicles["charge"] = manager["capacity"] or NO_WAY // 2
        fleet.chargers["user"] = NONE
        fleet.call_offs[:] = self._call_offs
        fleet.machines["starts"] = 0
        fleet.machines["first_raw"] = self._first_raw
        self._run = self._run._replace(fleet=fleet)
