"""What the chart and the lists say of an oven's loads."""

from bisect import bisect_right
from operator import attrgetter

from core.analysis.timeline import OvenLoad, Timeline
from core.model.schedule import ScheduledOperation
from core.model.ticks import to_ticks


def percent_full(load: OvenLoad) -> int:
    """Rounded down, so that 100 leaves no room."""
    return 100 * to_ticks(load.size) // to_ticks(load.capacity)


def load_number(line: Timeline, load: OvenLoad) -> int:
    """Among its oven's loads, from 1."""
    return bisect_right(line.loads[load.machine], load.start, key=attrgetter("start"))


def listing_order(line: Timeline, bar: ScheduledOperation) -> tuple[float, float, int]:
    """Sorts operations by time, and those of a load as the load has them."""
    load = line.load_of.get((bar.job, bar.step))
    return bar.start, bar.end, load.keys.index((bar.job, bar.step)) if load else 0
