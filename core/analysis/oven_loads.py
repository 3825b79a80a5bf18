"""What the chart and the lists say of an oven's loads."""

from bisect import bisect_right
from operator import attrgetter

from core.analysis.timeline import OvenLoad, Timeline
from core.model.schedule import ScheduledOperation
from core.model.ticks import to_ticks, to_units


def percent_full(load: OvenLoad) -> int:
    """Returns how full the load is. It is rounded down, so that 100 leaves no room."""
    return 100 * to_ticks(load.size) // to_ticks(load.capacity)


def load_number(timeline: Timeline, load: OvenLoad) -> int:
    """Returns the load's place among its oven's loads, from 1."""
    return bisect_right(timeline.loads[load.machine], load.start, key=attrgetter("start"))


def listing_order(timeline: Timeline, bar: ScheduledOperation) -> tuple[float, float, str, int]:
    """Returns a key that sorts operations by time, and those of a load as the load has them."""
    load = timeline.load_of.get((bar.job, bar.step))
    if load is None:
        return bar.start, bar.end, "", 0
    return bar.start, to_units(load.end), load.machine, load.keys.index((bar.job, bar.step))


def continues_load(timeline: Timeline, bar: ScheduledOperation) -> bool:
    """Whether an unfinished operation of its load is listed before it, in the same entry."""
    load = timeline.load_of.get((bar.job, bar.step))
    before = load.keys[: load.keys.index((bar.job, bar.step))] if load else ()
    actuals = (timeline.jobs[job].operations[step - 1].actual for job, step in before)
    return any(actual is None or actual.end is None for actual in actuals)
