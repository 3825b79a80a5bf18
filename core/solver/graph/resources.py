"""The resources of a problem as arrays: their gaps, their calendars and the state that they start in."""

from functools import cached_property

import numpy as np

from core.model.calendar import Calendar
from core.problem.data import Column, ProblemData, Resource, Vehicle
from core.solver.graph.shop import OPTION, RESOURCE, SPAN, Records, table

MOST_VEHICLES = 50_000
"""Leaves room for the other resources within what a node's `resource` can count to."""


def useful_fleet(problem: ProblemData, trips: int) -> int:
    """Gives the number of AGVs to plan with. More than there are trips cannot help."""
    return min(problem.routes.fleet, max(problem.routes.vehicles, default=0) + trips, MOST_VEHICLES)


class Resources:
    """Numbers the machines, AGVs, workers, copies of tools, `unoccupied`, and then bare calendars."""

    def __init__(self, problem: ProblemData, vehicles: int) -> None:
        self._problem = problem
        self.vehicles = vehicles
        machines = problem.machines
        self._first_worker = len(machines) + vehicles
        copies = [len(tool.free_from) for tool in problem.tools]
        self.first_copy = np.cumsum([self._first_worker + len(problem.workers), *copies])
        """By tool, and one more."""
        self.unoccupied = int(self.first_copy[-1])
        self._calendars: dict[Calendar, int] = {}
        self.of_machine = np.array(
            [self._bare_calendar(own.calendar) if own.unlimited else at for at, own in enumerate(machines)]
        )
        self.unattended = np.array(
            [
                self._bare_calendar(own.unattended_calendar) if own.unattended_calendar else 0
                for own in machines
            ]
        )
        """By machine, the hours of its unattended work."""
        options = problem.options
        _pairs, first, pair_of = np.unique(_calendar_pairs(problem), return_index=True, return_inverse=True)
        hours = np.array([self._bare_calendar(problem.shared_hours(at)) for at in first.tolist()], np.int64)
        self.options = table(
            OPTION,
            len(pair_of),
            length=options.length,
            hours=hours[pair_of],
            resource=self._first_worker + options.worker,
        )

    @cached_property
    def of_modes(self) -> Column:
        """Each mode's resource."""
        modes = self._problem.modes
        return np.where(modes.length > 0, self.of_machine[modes.machine], self.unoccupied)

    @property
    def count(self) -> int:
        """How many resources there are, the bare calendars included."""
        return self.unoccupied + 1 + len(self._calendars)

    def _bare_calendar(self, calendar: Calendar) -> int:
        return self._calendars.setdefault(calendar, self.unoccupied + 1 + len(self._calendars))

    def tables(self) -> tuple[Records, Records, Records]:
        """Makes a shop's `resources`, `gaps` and `spans`."""
        routes = self._problem.routes
        machines = self._problem.machines
        # Machines that share a setup matrix share its square too.
        setups = {id(machine.setups): machine.setups for machine in machines}
        gaps = [routes.loaded, routes.empty, *setups.values()]
        offsets = np.cumsum([0, *(square.size for square in gaps)])
        rows = table(RESOURCE, self.count, gaps=offsets[1], gap_width=len(routes.empty))
        offset_of = dict(zip(setups, offsets[2:-1].tolist(), strict=True))
        rows["gaps"][: len(machines)] = [offset_of[id(machine.setups)] for machine in machines]
        rows["gap_width"][: len(machines)] = [len(machine.setups) for machine in machines]
        calendars = dict(enumerate(machine.calendar for machine in machines))
        spans = _set_calendars(rows, calendars | {at: calendar for calendar, at in self._calendars.items()})
        return rows, np.concatenate([square.ravel() for square in gaps]), spans

    def set_anchors(self, anchors: Records, first: int) -> None:
        """Gives each resource's anchor the state that it starts in.

        `first` is the node of the first anchor.
        """
        problem = self._problem
        routes = self._problem.routes
        anchors["before"] = anchors["after"] = first + np.arange(len(anchors))
        anchors["resource"] = np.arange(len(anchors))
        for anchor, machine in zip(anchors, problem.machines, strict=False):
            anchor["end"] = machine.free_from
            anchor["exit"] = machine.set_up_for
        for number, anchor in enumerate(anchors[len(problem.machines) : self._first_worker], 1):
            vehicle = routes.vehicles.get(number, Vehicle(0, routes.station))
            anchor["end"] = max(vehicle.free_from, problem.past.begin)
            anchor["exit"] = vehicle.place
            anchor["entry"] = routes.nowhere
        free = [worker.free_from for worker in problem.workers]
        anchors["end"][self._first_worker : -1] = free + [t for tool in problem.tools for t in tool.free_from]


def _calendar_pairs(problem: ProblemData) -> Column:
    """Gives each option a number that stands for its machine's and its worker's calendars."""
    numbers: dict[Calendar, int] = {}

    def numbered(owners: tuple[Resource, ...]) -> Column:
        return np.array([numbers.setdefault(owner.calendar, len(numbers)) for owner in owners], np.int64)

    machines = numbered(problem.machines)[problem.options.machine]
    workers = numbered(problem.workers)[problem.options.worker]
    return machines * len(numbers) + workers


def _set_calendars(rows: Records, calendars: dict[int, Calendar]) -> Records:
    """Gives these rows their calendars, and returns the spans that they point into."""
    parts = [table(SPAN, 0)]
    first = dict[Calendar, int]()
    size = 0
    for at, calendar in calendars.items():
        if calendar.always_on:
            continue
        shifts = len(calendar.shift_spans)
        stretches = len(calendar.begins)
        if calendar not in first:
            begins, ends = np.array(calendar.shift_spans).T
            parts.append(table(SPAN, shifts, begin=begins, end=ends, before=calendar.shift_before[:-1]))
            columns = {"before": calendar.worked_before, "offset": calendar.offsets, "kind": calendar.kinds}
            parts.append(table(SPAN, stretches, begin=calendar.begins, **columns))
            first[calendar] = size
            size = size + shifts + stretches
        row = rows[at]
        row["has_calendar"] = True
        row["week"] = calendar.week
        row["per_week"] = calendar.shift_before[-1]
        row["shifts"] = first[calendar]
        row["shift_count"] = shifts
        row["stretches"] = first[calendar] + shifts
        row["stretch_count"] = stretches
    return np.concatenate(parts)
