"""The trips on each aisle, the largest queue at each place, and where AGVs on call lose time."""

from collections import Counter, defaultdict
from dataclasses import dataclass, field
from itertools import pairwise
from typing import NamedTuple

from core.analysis.call_off import call_offs
from core.analysis.shuttles import legs
from core.floor.replay import Replay, State
from core.layout.ways import Network
from core.model.fleet_run import Activity, FleetRun
from core.model.ticks import to_ticks


class Queue(NamedTuple):
    """The most jobs that ever wait at one place."""

    jobs: int
    time: int
    """When it is first that long, in ticks."""


@dataclass(frozen=True)
class Traffic:
    """How the aisles and places are used over a whole plan or run."""

    loaded: Counter[tuple[str, str]]
    """Trips from one point to the next: along an aisle, or straight where no aisles lead there."""
    empty: Counter[tuple[str, str]]
    queues: dict[str, Queue]
    """Of the places where any job waits."""
    lost: dict[tuple[str, ...], float] = field(default_factory=dict)
    """The ticks that AGVs on call were blocked, the most first: by an aisle's two ends, or by one stop."""

    def stretches(self) -> Counter[tuple[str, str]]:
        """Returns all trips between two points, in both directions together."""
        trips: Counter[tuple[str, str]] = Counter()
        for ends, count in (self.loaded + self.empty).items():
            trips[min(ends), max(ends)] += count
        return trips


def traffic(replay: Replay, network: Network) -> Traffic:
    """Counts the trips and queues of the plan or the run that the replay shows."""
    ways: Counter[tuple[tuple[str, ...], bool]] = Counter()
    if replay.run:
        for move in replay.run.moves:
            if move.activity in (Activity.LOADED, Activity.EMPTY):
                ways[move.way, move.is_loaded] += 1
    else:
        timeline = replay.timeline
        driven = (leg for trip in timeline.schedule.trips for leg in legs(timeline, trip))
        trips = Counter((leg.origin, leg.destination, leg.job is not None) for leg in driven)
        for (origin, destination, is_loaded), count in trips.items():
            if origin != destination:
                ways[tuple(network.way(origin, destination)), is_loaded] += count
    lost = _time_lost(replay.run) if replay.run else {}
    result = Traffic(Counter(), Counter(), largest_queues(replay), lost)
    for (way, is_loaded), count in ways.items():
        for stretch in pairwise(way):
            (result.loaded if is_loaded else result.empty)[stretch] += count
    return result


def _time_lost(run: FleetRun) -> dict[tuple[str, ...], float]:
    """A wait for a run of aisles counts for the first of them."""
    lost: dict[tuple[str, ...], float] = defaultdict(float)
    for move in run.moves:
        if move.activity is Activity.BLOCKED:
            lost[tuple(sorted(move.way[:2]))] += move.end - move.begin
    return dict(sorted(lost.items(), key=lambda item: -item[1]))


def largest_queues(replay: Replay) -> dict[str, Queue]:
    """Returns the most jobs that lie at each place without being on its machine.

    A plan may deliver a raw part hours early. It counts at its machine only from when it would be called off.
    """
    timeline = replay.timeline
    called = {} if replay.run else call_offs(timeline.instance, timeline.schedule.operations)
    changes: dict[str, Counter[int]] = defaultdict(Counter)
    for stay in replay.job_stays:
        if stay.state is not State.WAITING:
            continue
        start = stay.start
        if stay.step == 1 and stay.job in called:
            start = max(start, to_ticks(called[stay.job].time))
        if start < stay.end:
            changes[stay.place][start] += 1
            changes[stay.place][stay.end] -= 1
    queues = {}
    for place, by_time in changes.items():
        jobs = 0
        largest = Queue(0, 0)
        for time in sorted(by_time):
            if (jobs := jobs + by_time[time]) > largest.jobs:
                largest = Queue(jobs, time)
        queues[place] = largest
    return queues
