"""The resources of a problem as arrays: their gaps, their calendars and the state that they start in."""

import numpy as np

from core.model.calendar import Calendar
from core.problem.data import ProblemData, Vehicle
from core.solver.graph.shop import RESOURCE, SPAN, Records, Shop, table

MOST_VEHICLES = 50_000
"""Leaves room for the other resources within what a node's `resource` can count to."""


def useful_fleet(problem: ProblemData, trips: int) -> int:
    """More AGVs than trips cannot help."""
    return min(problem.routes.fleet, max(problem.routes.vehicles, default=0) + trips, MOST_VEHICLES)


def resource_tables(problem: ProblemData, vehicles: int) -> tuple[Records, Records, Records]:
    """A shop's `resources`, `gaps` and `spans`."""
    routes, machines = problem.routes, problem.machines
    gaps = [routes.loaded, routes.empty, *(machine.setups for machine in machines)]
    offsets = np.cumsum([0, *(square.size for square in gaps)])
    rows = table(RESOURCE, len(machines) + vehicles + 1, gaps=offsets[1], gap_width=len(routes.empty))
    rows["gaps"][: len(machines)] = offsets[2:-1]
    rows["gap_width"][: len(machines)] = [len(machine.setups) for machine in machines]
    spans = _set_calendars(rows, dict(enumerate(machine.calendar for machine in machines)))
    return rows, np.concatenate([square.ravel() for square in gaps]), spans


def set_anchors(problem: ProblemData, shop: Shop, anchors: Records) -> None:
    anchors["before"] = anchors["after"] = shop.anchors + np.arange(len(anchors))
    anchors["resource"] = np.arange(len(anchors))
    for anchor, machine in zip(anchors, problem.machines, strict=False):
        anchor["end"], anchor["exit"] = machine.free_from, machine.set_up_for
    routes = problem.routes
    for number, anchor in enumerate(anchors[shop.machines :][: shop.vehicles], 1):
        vehicle = routes.vehicles.get(number, Vehicle(0, routes.station))
        anchor["end"] = max(vehicle.free_from, problem.past.begin)
        anchor["exit"], anchor["entry"] = vehicle.place, routes.nowhere


def _set_calendars(rows: Records, calendars: dict[int, Calendar]) -> Records:
    """Gives these rows their calendars, and returns the spans that they point into."""
    parts, first, size = [table(SPAN, 0)], dict[Calendar, int](), 0
    for at, calendar in calendars.items():
        if calendar.always_on:
            continue
        shifts, stretches = len(calendar.shift_spans), len(calendar.begins)
        if calendar not in first:
            begins, ends = np.array(calendar.shift_spans).T
            parts.append(table(SPAN, shifts, begin=begins, end=ends, before=calendar.shift_before[:-1]))
            columns = {"before": calendar.worked_before, "offset": calendar.offsets, "kind": calendar.kinds}
            parts.append(table(SPAN, stretches, begin=calendar.begins, **columns))
            first[calendar], size = size, size + shifts + stretches
        row = rows[at]
        row["has_calendar"], row["week"], row["per_week"] = True, calendar.week, calendar.shift_before[-1]
        row["shifts"], row["shift_count"] = first[calendar], shifts
        row["stretches"], row["stretch_count"] = first[calendar] + shifts, stretches
    return np.concatenate(parts)
