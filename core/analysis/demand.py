"""When each open operation has to end for its order to be on time, if no machine were ever taken."""

from core.analysis.timeline import Key, Timeline
from core.model.calendar import FAR, Calendar
from core.model.precedence import components_first
from core.model.ticks import to_ticks


def needed_by(timeline: Timeline) -> dict[Key, int]:
    """Returns those ends in ticks, counted back from the due dates on the planned machines' calendars.

    A component is needed when the step that waits for it has to start. Work with no due date is left out.
    """
    jobs = timeline.instance.jobs
    limits = {job.name: timeline.clock.ticks(job.due) for job in jobs if job.due is not None}
    ends: dict[Key, int] = {}

    def tighten(names: tuple[str, ...], time: int) -> None:
        for name in names:
            limits[name] = min(time, limits.get(name, time))

    for position in reversed(components_first(jobs)):
        job = jobs[position]
        if job.name not in limits or job.cancelled:
            continue
        time = limits[job.name]
        for step in range(len(job.operations), 0, -1):
            bar = timeline.bars.get((job.name, step))
            if bar is None:
                continue
            trips = timeline.carriages.get((job.name, step + 1), ())
            time -= sum(to_ticks(trip.end) - to_ticks(trip.start) for trip in trips)
            time -= to_ticks(job.operations[step - 1].wait)
            ends[job.name, step] = time
            hours = timeline.running_hours(bar)
            if timeline.shop.worker_stays(job.operations[step - 1], bar.machine):
                hours = timeline.shop.hours(bar.machine, bar.worker)
            work = hours.worked(to_ticks(bar.end)) - hours.worked(max(timeline.now, to_ticks(bar.start)))
            time = start_for(hours, time, max(0, work))
            tighten(job.operations[step - 1].after, time)
        tighten(job.after, time)
    return ends


def start_for(hours: Calendar, end: int, work: int) -> int:
    """Returns the latest start from which so much work is done by `end`. It is negative if there is none."""
    if not work or not 0 <= end < FAR:
        return end
    before = hours.worked(end) - work
    return hours.instant(before) if before >= 0 else -1
