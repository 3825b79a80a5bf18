"""From a schedule, which may be for other data, to the ordering closest to it."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from core.model.schedule import Schedule
from core.model.ticks import to_ticks
from core.solver.graph.arrays import Translation
from core.solver.graph.shop import ANY_VEHICLE, MARKER, NEVER, OPERATION, TRIP, Ordering


class Carried(NamedTuple):
    ordering: Ordering
    starts: NDArray[np.int64]
    """Each node's in the schedule; 0 if it had none."""


def carry_over(translation: Translation, schedule: Schedule) -> Carried:
    """Steps that the schedule lacks, or has on a machine that no longer can do them, take their fastest."""
    shop, has_fleet = translation.shop, bool(translation.shop.vehicles)
    bars = {(bar.job, bar.step): bar for bar in schedule.operations}
    trips = {(trip.job, trip.step): (at, trip) for at, trip in enumerate(schedule.trips) if has_fleet}
    machines, lengths = shop.choices["machine"].tolist(), shop.choices["length"].tolist()
    names = [open_job.job.name for open_job in translation.left.jobs]
    count = len(translation.blank)
    choice, starts, keys = [ANY_VEHICLE] * count, [0] * count, [(0, 0, 0)] * count
    key = (0, 0, 0)
    for node, (_pin, first, choices, job, kind) in enumerate(shop.events.tolist()):
        name = names[job], translation.steps[node]
        if kind == MARKER:
            key = (-NEVER, 0, 0)
        elif kind == OPERATION:
            bar, options = bars.get(name), range(first, first + choices)
            same = [at for at in options if bar and translation.places[machines[at]] == bar.machine]
            choice[node] = same[0] if same else min(options, key=lengths.__getitem__)
            if bar:
                starts[node] = to_ticks(bar.start)
            # New work queues behind the old plan, which so stays as it was.
            key = max(key, (starts[node], to_ticks(bar.end), 0) if bar else (NEVER, 0, 0))
        elif kind == TRIP and name in trips:
            at, trip = trips[name]
            if 1 <= trip.vehicle <= shop.vehicles:
                choice[node] = shop.machines + trip.vehicle - 1
            starts[node] = to_ticks(trip.start)
            key = max(key, (starts[node], to_ticks(trip.end), at))
        elif name not in bars and shop.events[node + 1]["kind"] == OPERATION:
            key = (NEVER, 0, 0)
        keys[node] = key
    order = sorted(translation.events.tolist(), key=keys.__getitem__)
    return Carried(
        Ordering(np.array(order, np.uint32), np.array(choice, np.uint32)), np.array(starts, np.int64)
    )
