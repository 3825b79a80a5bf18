"""Pins that plainly cannot all be kept, found without a search."""

from collections import defaultdict
from collections.abc import Iterator

from core.analysis.timeline import Key, Timeline, step_name
from core.i18n import _
from core.model.instance import Instance
from core.model.problems import Problem
from core.model.remaining import OpenJob, remaining
from core.model.schedule import Schedule
from core.model.ticks import to_ticks


def pin_conflicts(instance: Instance) -> list[Problem]:
    if not any(op.pin and op.pin.start is not None for job in instance.jobs for op in job.operations):
        return []
    left = remaining(instance)
    line = Timeline(instance, Schedule(0, left.operations))
    blocks: dict[str, list[tuple[int, int, Key]]] = defaultdict(list)
    for bar in left.operations:
        blocks[bar.machine].append((to_ticks(bar.start), to_ticks(bar.end), (bar.job, bar.step)))
    found = [conflict for job in left.jobs for conflict in _along_job(line, job, blocks)]
    found += _on_machines(line, blocks)
    number = {job.name: at for at, job in enumerate(instance.jobs)}
    return [
        Problem(step_name(job, step), cause, ("jobs", number[job], "operations", step - 1, "pin"))
        for (job, step), cause in found
    ]


def _along_job(
    line: Timeline, open_job: OpenJob, blocks: dict[str, list[tuple[int, int, Key]]]
) -> Iterator[tuple[Key, str]]:
    """Follows the job as if it had the shop to itself, and adds its pinned spans to `blocks`."""
    job, last_pin = open_job.job, None
    ends = {open_job.place: open_job.ready}
    for step, operation in enumerate(job.operations[open_job.settled :], open_job.settled + 1):
        pin, key, before, ends = operation.pin, (job.name, step), ends, {}
        for machine in [pin.machine] if pin else operation.times:
            hours, length = line.hours[machine], operation.length(machine, job.quantity)
            start = min(end + line.travel.ticks(place, machine) for place, end in before.items())
            if pin and pin.start is not None:
                soonest, start = start, line.clock.ticks(pin.start)
                times = {"time": line.when(start), "soonest": line.when(soonest)}
                if start < soonest and last_pin:
                    text = _(
                        "is pinned to {time}, but after the pin of {other} it cannot start before {soonest}"
                    )
                    yield key, text.format(other=step_name(*last_pin), **times)
                elif start < soonest:
                    yield key, _("is pinned to {time}, but cannot start before {soonest}").format(**times)
                elif length and hours.next_working(start) != start:
                    yield (
                        key,
                        _("is pinned to {time}, when {machine} does not work").format(
                            machine=machine, **times
                        ),
                    )
                blocks[machine].append((start, hours.finish(start, length), key))
                last_pin = key
            ends[machine] = hours.finish(start, length)


def _on_machines(line: Timeline, blocks: dict[str, list[tuple[int, int, Key]]]) -> Iterator[tuple[Key, str]]:
    for machine, spans in blocks.items():
        free, last = 0, None
        for start, end, key in sorted(span for span in spans if span[1] > span[0]):
            if last and start < free and not line.jobs[key[0]].operations[key[1] - 1].actual:
                text = _("is pinned to {time} on {machine}, which {other} holds until {end}")
                yield (
                    key,
                    text.format(
                        time=line.when(start), machine=machine, other=step_name(*last), end=line.when(free)
                    ),
                )
            if end > free:
                free, last = end, key
