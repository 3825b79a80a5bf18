"""Working time in kernels: `core.model.calendar.Calendar`, on the arrays of `shop`."""

from typing import Any

from core.model.calendar import OFF, ON
from core.solver.compiler.cache import inline, int64, routine, select, uint64
from core.solver.graph.shop import Records, Shop


@routine
def worked(spans: Records, calendar: Any, time: int) -> int:
    """Gives the working time between zero and `time`."""
    low = uint64(calendar["stretches"])
    size = uint64(calendar["stretch_count"])
    while size > 1:
        half = size >> uint64(1)
        low += uint64(select(spans[low + half]["begin"] <= time, int64(half), 0))
        size -= half
    stretch = spans[low]
    if stretch["kind"] == OFF:
        return stretch["before"]
    return stretch["offset"] + (time if stretch["kind"] == ON else _on_shift(spans, calendar, time))


@inline
def _on_shift(spans: Records, calendar: Any, time: int) -> int:
    weeks = time // calendar["week"]
    rest = time - weeks * calendar["week"]
    low = uint64(calendar["shifts"])
    size = uint64(calendar["shift_count"])
    while size > 1:
        half = size >> uint64(1)
        low += uint64(select(spans[low + half]["begin"] <= rest, int64(half), 0))
        size -= half
    shift = spans[low]
    return weeks * calendar["per_week"] + shift["before"] + max(0, min(rest, shift["end"]) - shift["begin"])


@routine
def instant(spans: Records, calendar: Any, work: int) -> int:
    """Gives the time at which work goes on, after so much of it since zero."""
    stretch = spans[_last_begun(spans, calendar["stretches"], calendar["stretch_count"], work)]
    work -= stretch["offset"]
    if stretch["kind"] == ON:
        return work
    weeks = work // calendar["per_week"]
    rest = work - weeks * calendar["per_week"]
    shift = spans[_last_begun(spans, calendar["shifts"], calendar["shift_count"], rest)]
    return weeks * calendar["week"] + shift["begin"] + rest - shift["before"]


@inline
def _last_begun(spans: Records, first: int, count: int, work: int) -> int:
    """The last of these spans that has at most so much work before it."""
    low = uint64(first)
    size = uint64(count)
    while size > 1:
        half = size >> uint64(1)
        low += uint64(select(spans[low + half]["before"] <= work, int64(half), 0))
        size -= half
    return low


@inline
def finish(shop: Shop, resource: int, ready: int, free: int, gap: int, length: int) -> int:
    """Gives when work ends that is `ready`, on a resource that comes `free` and then needs a `gap`."""
    own = shop.resources[resource]
    if shop.has_calendars and own["has_calendar"]:
        begun = worked(shop.spans, own, free if gap else max(ready, free)) + gap
        if gap and ready > free:
            begun = max(begun, worked(shop.spans, own, ready))
        return instant(shop.spans, own, begun + length - 1) + 1
    return max(ready, free + gap) + length


@inline
def done_by(shop: Shop, resource: int, start: int, length: int) -> int:
    """Gives when so much work from `start` on is done, by the resource's calendar."""
    return finish(shop, resource, start, int64(0), int64(0), length) if length else start
