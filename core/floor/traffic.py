"""A plan's trips on each aisle, and its largest queue at each place."""

from collections import Counter, defaultdict
from dataclasses import dataclass
from itertools import pairwise
from typing import NamedTuple

from core.floor.replay import Replay, State
from core.layout.ways import Network


class Queue(NamedTuple):
    jobs: int
    time: int
    """When it is first that long, in ticks."""


@dataclass(frozen=True)
class Traffic:
    loaded: Counter[tuple[str, str]]
    """Trips from one point to the next: along an aisle, or straight where no aisles lead there."""
    empty: Counter[tuple[str, str]]
    queues: dict[str, Queue]
    """Of the places where any job waits."""

    def stretches(self) -> Counter[tuple[str, str]]:
        """All trips between two points, in both directions together."""
        trips: Counter[tuple[str, str]] = Counter()
        for ends, count in (self.loaded + self.empty).items():
            trips[min(ends), max(ends)] += count
        return trips


def traffic(replay: Replay, network: Network) -> Traffic:
    result = Traffic(Counter(), Counter(), largest_queues(replay))
    trips = Counter((trip.origin, trip.destination, trip.job is None) for trip in replay.line.schedule.trips)
    for (origin, destination, is_empty), count in trips.items():
        if origin != destination:
            for stretch in pairwise(network.way(origin, destination)):
                (result.empty if is_empty else result.loaded)[stretch] += count
    return result


def largest_queues(replay: Replay) -> dict[str, Queue]:
    """Jobs that lie at a place without being on its machine, whether before their operation or after it."""
    changes: dict[str, Counter[int]] = defaultdict(Counter)
    for stay in replay.job_stays:
        if stay.state is State.WAITING:
            changes[stay.place][stay.start] += 1
            changes[stay.place][stay.end] -= 1
    queues = {}
    for place, by_time in changes.items():
        jobs, largest = 0, Queue(0, 0)
        for time in sorted(by_time):
            if (jobs := jobs + by_time[time]) > largest.jobs:
                largest = Queue(jobs, time)
        queues[place] = largest
    return queues
