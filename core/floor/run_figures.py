"""How a fleet on call spent its time, how far it drove, and how long jobs waited for it."""

from bisect import bisect_left
from collections import Counter
from collections.abc import Sequence
from dataclasses import fields
from statistics import fmean

from core.layout.ways import Network
from core.model.calendar import Clock
from core.model.fleet_run import Activity, FleetRun, Move
from core.model.fleet_study import RunFigures
from core.model.ticks import TICKS_PER_UNIT, to_ticks


def run_figures(run: FleetRun, network: Network) -> RunFigures:
    """Returns the figures of one run on this floor."""
    pickups = [move for move in run.moves if move.activity is Activity.HANDLING and not move.is_loaded]
    starts = sorted(move.begin for move in pickups)
    hour = Clock(network.instance).ticks_in(3600)
    first_pickups = {(move.job, move.step): move for move in reversed(pickups)}
    waits = [(move.begin - move.called) / TICKS_PER_UNIT for move in first_pickups.values()]
    charges = {move.vehicle: move.charge for move in run.moves if move.charge is not None}
    return RunFigures(
        shares=_shares(run),
        loaded_trips=len(pickups),
        empty_trips=_empty_trips(run.moves),
        loaded_metres=_metres(run.moves, Activity.LOADED, network),
        empty_metres=_metres(run.moves, Activity.EMPTY, network),
        peak_trips=max((bisect_left(starts, time + hour) - at for at, time in enumerate(starts)), default=0),
        mean_wait=fmean(waits or [0]),
        longest_wait=max(waits, default=0),
        lowest_charge=min((move.charge for move in run.moves if move.charge is not None), default=1),
        final_charge=fmean(charges.values() or [1]),
    )


def mean_figures(runs: Sequence[RunFigures]) -> RunFigures:
    """Returns each figure's mean, but the worst of the longest waits and of the lowest charges."""
    names = [field.name for field in fields(RunFigures) if field.name not in ("shares", "extra")]
    means = {name: fmean(getattr(run, name) for run in runs) for name in names}
    means["longest_wait"] = max(run.longest_wait for run in runs)
    means["lowest_charge"] = min(run.lowest_charge for run in runs)
    shares = tuple(round(fmean(each), 5) for each in zip(*(run.shares for run in runs), strict=True))
    return RunFigures(shares=shares, extra={}, **{name: round(mean, 3) for name, mean in means.items()})


def whole_percentages(shares: Sequence[float]) -> list[int]:
    """Rounds shares to whole percentages that still add up to 100."""
    percentages = [int(100 * share) for share in shares]
    by_remainder = sorted(range(len(shares)), key=lambda at: percentages[at] - 100 * shares[at])
    for at in by_remainder[: 100 - sum(percentages)]:
        percentages[at] += 1
    return percentages


def from_to(run: FleetRun) -> Counter[tuple[str, str]]:
    """Returns the loads that were carried from each place to each other."""
    loads: Counter[tuple[str, str]] = Counter()
    origins: dict[int, str] = {}
    for move in run.moves:
        if move.activity is Activity.HANDLING and move.is_loaded:
            loads[origins[move.vehicle], move.way[0]] += 1
        elif move.activity is Activity.HANDLING:
            origins[move.vehicle] = move.way[0]
    return loads


def _shares(run: FleetRun) -> tuple[float, ...]:
    end = to_ticks(run.schedule.makespan)
    whole = run.vehicles * (end - run.begin)
    shares = [0.0] * len(Activity)
    if whole > 0:
        for move in run.moves:
            shares[move.activity] += max(0, min(end, move.end) - move.begin) / whole
    shares[Activity.IDLE] = max(0, 1 - sum(shares))
    return tuple(shares)


def _empty_trips(moves: Sequence[Move]) -> int:
    """A trip is a move for each of its aisles, and may be held up between them."""
    count = 0
    last: dict[int, Move] = {}
    for move in moves:
        if move.activity is Activity.BLOCKED:
            continue
        before = last.get(move.vehicle)
        goes_on = before is not None and before.activity is Activity.EMPTY and before.job == move.job
        if move.activity is Activity.EMPTY and not goes_on:
            count += 1
        last[move.vehicle] = move
    return count


def _metres(moves: Sequence[Move], activity: Activity, network: Network) -> float:
    if not network.is_drawn:
        return 0
    ways = Counter(move.way for move in moves if move.activity is activity)
    return sum(count * network.metres_along(way) for way, count in ways.items())
