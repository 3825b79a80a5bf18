"""From the model to the arrays of `shop`."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from core.analysis.prices import machine_prices
from core.model.calendar import Calendar, Clock, Span, calendars
from core.model.instance import Instance, Machine
from core.model.remaining import Remaining, remaining
from core.model.ticks import TICKS_PER_UNIT, to_ticks, to_units
from core.model.travel import Travel
from core.solver.graph.shop import (
    CHOICE,
    EVENT,
    JOB,
    MARKER,
    NEVER,
    NODE,
    NOT_PINNED,
    OPERATION,
    RESOURCE,
    SPAN,
    TRIP,
    Indices,
    Records,
    Shop,
)


@dataclass(frozen=True, slots=True)
class Translation:
    """A shop's arrays, with what it takes to turn their nodes back into names."""

    instance: Instance
    left: Remaining
    shop: Shop
    blank: Records
    """The nodes of a plan with nothing in it yet."""
    steps: list[int]
    """Each node's step in its job."""
    places: list[str]
    events: Indices
    operations: Indices
    mean_length: float
    """Of an operation on its fastest machine; at least 1."""
    settled_tardiness: float
    """Of the jobs that are over, in units."""

    def key(self, node: int) -> tuple[str, int]:
        """Its job's name, and its step."""
        return self.left.jobs[self.shop.events["job"][node]].job.name, self.steps[node]


def translate(instance: Instance, objective: str) -> Translation:
    left, clock, travel = remaining(instance), Clock(instance), Travel(instance)
    names = [machine.name for machine in instance.machines]
    places = list(dict.fromkeys([*names, *travel.index]))
    place_number: dict[str | None, int] = {name: at for at, name in enumerate([*places, None])}
    families = [_families(machine) for machine in instance.machines]
    events, choices, jobs, steps = _job_rows(left, clock, travel, place_number, families)
    vehicles = _useful_fleet(travel, left, int((events["kind"] == TRIP).sum()))
    tables = [_travel_table(instance, place_number)]
    tables += [
        _setup_table(machine, known) for machine, known in zip(instance.machines, families, strict=True)
    ]
    hours = list(calendars(instance).values())
    resources, spans = _resource_rows(tables, hours, vehicles)

    anchors = len(events)
    blank = np.zeros(anchors + len(resources), NODE)
    blank["before"] = blank["after"] = len(blank) - 1
    blank["rank"] = (events["kind"] != MARKER).sum()  # markers and anchors lie beyond every event
    blank["resource"] = len(resources) - 1
    blank["end"][jobs["source"]] = [job.ready for job in left.jobs]
    blank["place"][jobs["source"]] = [place_number[job.place] for job in left.jobs]
    blank["place"][jobs["sink"]] = place_number[travel.home]
    ring = blank[anchors:]
    ring["before"] = ring["after"] = np.arange(anchors, len(blank))
    ring["resource"] = np.arange(len(resources))
    for at, name in enumerate(names):
        ring["end"][at], family = left.machines[name]
        ring["exit"][at] = families[at].get(family, 0)
    for vehicle in range(vehicles):
        free, place = left.vehicles.get(vehicle + 1, (0, travel.station))
        anchor = ring[len(names) + vehicle]
        anchor["end"], anchor["exit"], anchor["entry"] = (
            max(free, left.begin),
            place_number[place],
            len(places),
        )

    pinned = np.flatnonzero(events["pin"] != NOT_PINNED)
    shop = Shop(
        events=events,
        choices=choices,
        jobs=jobs,
        resources=resources,
        gaps=np.concatenate([table.ravel() for table in tables]),
        spans=spans,
        pinned=pinned[np.argsort(events["pin"][pinned], kind="stable")].astype(np.uint32),
        places=len(places) + 1,
        machines=len(names),
        vehicles=vehicles,
        anchors=anchors,
        settled_end=max(left.completed.values(), default=0),
        has_calendars=not all(calendar.always_on for calendar in hours),
        by_tardiness=objective == "tardiness" and bool((jobs["due"] < NEVER).any()),
    )
    all_events, operations = (
        np.flatnonzero(mask).astype(np.uint32)
        for mask in (events["kind"] != MARKER, events["kind"] == OPERATION)
    )
    tardiness = sum(
        job.weight * to_units(max(0, left.completed[job.name] - clock.ticks(job.due)))
        for job in instance.jobs
        if job.name in left.completed and job.due is not None and not job.cancelled
    )
    fastest = np.minimum.reduceat(choices["length"], events["first_choice"][operations])
    mean_length = max(1.0, float(fastest.sum()) / max(1, len(fastest)))
    return Translation(
        instance, left, shop, blank, steps, places, all_events, operations, mean_length, tardiness
    )


def set_prices(translation: Translation) -> None:
    """Gives each choice its length weighted by how scarce its machine is; the mean weight is 1."""
    shop, choices = translation.shop, translation.shop.choices
    first = np.append(shop.events["first_choice"][translation.operations], len(choices)).astype(np.int64)
    busy = translation.blank["end"][shop.anchors : shop.anchors + shop.machines]
    prices = machine_prices(first, choices["machine"].astype(np.int64), choices["length"], busy)
    # A machine with room to spare costs nothing in the bound, yet a slow choice still delays its job.
    choices["price"] = choices["length"] * (0.9 * shop.machines * prices + 0.1)[choices["machine"]]


def _job_rows(
    left: Remaining,
    clock: Clock,
    travel: Travel,
    place_number: dict[str | None, int],
    families: list[dict[str | None, int]],
) -> tuple[Records, Records, Records, list[int]]:
    events: list[tuple[int, ...]] = []
    choices: list[tuple[Any, ...]] = []
    jobs: list[tuple[Any, ...]] = []
    steps = []

    def add(kind: int, step: int, count: int = 0, pin: int = NOT_PINNED) -> None:
        events.append((pin, len(choices), count, len(jobs), kind))
        steps.append(step)

    for open_job in left.jobs:
        job, source = open_job.job, len(events)
        add(MARKER, open_job.settled)
        for step, operation in enumerate(job.operations[open_job.settled :], open_job.settled + 1):
            pin = operation.pin
            names = [pin.machine] if pin else sorted(operation.times, key=place_number.__getitem__)
            if travel.fleet:
                add(TRIP, step)
            add(
                OPERATION,
                step,
                len(names),
                NOT_PINNED if pin is None or pin.start is None else clock.ticks(pin.start),
            )
            for name in names:
                machine = place_number[name]
                choices.append(
                    (operation.length(name, job.quantity), 0, machine, families[machine].get(job.family, 0))
                )
        if travel.fleet and travel.home:
            add(TRIP, len(job.operations) + 1)
        add(MARKER, len(job.operations) + 1)
        jobs.append((NEVER if job.due is None else clock.ticks(job.due), job.weight, source, len(events) - 1))
    return np.array(events, EVENT), np.array(choices, CHOICE), np.array(jobs, JOB), steps


def _useful_fleet(travel: Travel, left: Remaining, trips: int) -> int:
    """More AGVs than trips cannot help. The cap is what a node's `resource` can count to."""
    return min(travel.fleet or 0, max(left.vehicles, default=0) + trips, 50_000)


def _families(machine: Machine) -> dict[str | None, int]:
    """The families that its setups name, from 1; 0 stands for all others."""
    named = dict.fromkeys(family for before, row in machine.setups.items() for family in (before, *row))
    return {family: at for at, family in enumerate(named, 1)}


def _setup_table(machine: Machine, families: dict[str | None, int]) -> Records:
    table = np.zeros((len(families) + 1,) * 2, np.int64)
    for before, row in machine.setups.items():
        for after, time in row.items():
            table[families[before], families[after]] = to_ticks(time)
    return table


def _travel_table(instance: Instance, place_number: dict[str | None, int]) -> Records:
    table = np.zeros((len(place_number),) * 2, np.int64)
    if transport := instance.transport:
        rows = [place_number[place] for place in transport.places]
        table[np.ix_(rows, rows)] = np.rint(np.array(transport.times, np.float64) * TICKS_PER_UNIT)
        np.fill_diagonal(table, 0)
    return table


def _resource_rows(tables: list[Records], hours: list[Calendar], vehicles: int) -> tuple[Records, Records]:
    spans: list[tuple[int, int, int]] = []

    def add(own: list[Span], before: list[int], limit: int) -> tuple[int, int]:
        spans.extend((*span, total) for span, total in zip([*own, (limit, limit)], before, strict=True))
        return len(spans) - 1 - len(own), len(spans) - 1

    rows, offset = [], tables[0].size
    for table, calendar in zip(tables[1:], hours, strict=True):
        shifts = add(calendar.shift_spans, calendar.shift_before, calendar.week)
        stops = add(calendar.stops, calendar.stopped_before, NEVER)
        rows.append((offset, len(table), not calendar.always_on, *shifts, *stops))
        offset += table.size
    rows += [(0, len(tables[0]), False, 0, 0, 0, 0)] * (vehicles + 1)
    return np.array(rows, RESOURCE), np.array(spans, SPAN)
