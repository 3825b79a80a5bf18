"""Working time in kernels: `core.model.calendar.Calendar`, on the arrays of `shop`."""

from typing import Any

from core.solver.compiler.cache import inline, routine
from core.solver.graph.shop import Records


@inline
def _covered(spans: Records, first: int, last: int, time: int) -> int:
    low, high = first, last
    while low < high:
        middle = (low + high) >> 1
        if spans[middle]["end"] <= time:
            low = middle + 1
        else:
            high = middle
    return spans[low]["before"] + max(0, time - spans[low]["begin"])


@routine
def worked(spans: Records, machine: Any, time: int) -> int:
    """Working time between zero and `time`."""
    week = spans[machine["shifts_end"]]
    weeks = time // week["begin"] if time >= week["begin"] else 0
    in_week = _covered(spans, machine["shifts"], machine["shifts_end"], time - weeks * week["begin"])
    on_shift = weeks * week["before"] + in_week
    return on_shift - _covered(spans, machine["stops"], machine["stops_end"], on_shift)


@routine
def instant(spans: Records, machine: Any, work: int) -> int:
    """When the machine goes on working, having worked so much since zero."""
    low, high = machine["stops"], machine["stops_end"]
    while low < high:
        middle = (low + high) >> 1
        if spans[middle]["begin"] - spans[middle]["before"] <= work:
            low = middle + 1
        else:
            high = middle
    on_shift = work + spans[low]["before"]
    week = spans[machine["shifts_end"]]
    weeks = on_shift // week["before"] if on_shift >= week["before"] else 0
    rest, span = on_shift - weeks * week["before"], machine["shifts"]
    while spans[span + 1]["before"] <= rest:
        span += 1
    return weeks * week["begin"] + spans[span]["begin"] + rest - spans[span]["before"]
