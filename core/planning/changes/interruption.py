"""Takes running work off its machine, as after a breakdown, so that its rest can go to another."""

from dataclasses import replace
from typing import NamedTuple

from core.analysis.timeline import Timeline
from core.i18n import _
from core.model.instance import Instance
from core.model.interruptions import interrupted
from core.model.remaining import remaining
from core.model.schedule import Schedule
from core.model.ticks import to_ticks
from core.planning.edits import change_job, change_operation, job_named, operation_at, refuse, valid
from core.planning.progress.corrections import forget


class Stranded(NamedTuple):
    """Running work whose machine is down at the present, though another machine could do it."""

    job: str
    step: int
    machine: str
    pieces_done: float
    """By the last count and the time worked since."""
    is_worth_moving: bool
    """Another machine works for longer until the repair ends than the new setup takes."""


def stranded_steps(instance: Instance) -> list[Stranded]:
    """Returns the running work of a valid shop that a breakdown has stopped, and that could go elsewhere."""
    timeline = _record_of(instance)
    found = []
    for (job, step), bar in timeline.bars.items():
        operation = timeline.jobs[job].operations[step - 1]
        if not operation.actual or operation.actual.end is not None or timeline.jobs[job].cancelled:
            continue
        repairs = [end for begin, end in timeline.hours[bar.machine].downtime if begin <= timeline.now < end]
        others = [name for name in timeline.shop.machines_for(operation) if name != bar.machine]
        if not repairs or not others or to_ticks(bar.end) <= timeline.now:
            continue
        afresh = replace(operation, new_setup=True)
        is_worth_moving = any(
            timeline.hours[name].worked(max(repairs)) - timeline.hours[name].worked(timeline.now)
            > afresh.fixed_on(name, timeline.machines[name].centre) + timeline.shop.change_time(afresh)
            for name in others
        )
        found.append(Stranded(job, step, bar.machine, pieces_by_now(timeline, job, step), is_worth_moving))
    return found


def take_off_machine(instance: Instance, job: str, step: int, pieces_done: float | None = None) -> Instance:
    """Stops a running step at the present. Its finished pieces stay done, and the rest needs a new setup.

    By default, the pieces follow from the last count and the time worked since.
    """
    operation = operation_at(instance, job, step)
    timeline = _record_of(valid(instance))
    if not operation.actual or operation.actual.end is not None:
        refuse(timeline.step_name(job, step), _("is not running"))
    done = pieces_by_now(timeline, job, step) if pieces_done is None else pieces_done
    if done >= timeline.jobs[job].quantity_of(operation):
        refuse(timeline.step_name(job, step), _("has no pieces left; mark it as finished"))
    later = timeline.operation((job, step + 1))
    if later and later.actual:  # it lives on the pieces that this step sends ahead
        instance = take_off_machine(
            instance, job, step + 1, min(done, pieces_by_now(timeline, job, step + 1))
        )
    result = forget(instance, job, step, step + 1)
    rest = interrupted(replace(operation, actual=None, pieces_done=done))
    needs_change = bool(done and timeline.shop.change_time(replace(rest, new_setup=True)))
    result = change_operation(result, job, step, pieces_done=done, new_setup=rest.new_setup or needs_change)
    was_carried = any(trip.job == job for trip in result.fixed_trips)
    if result.transport and step == 1 and not was_carried:
        result = change_job(result, replace(job_named(result, job), location=operation.actual.machine))
    return valid(result)


def _record_of(instance: Instance) -> Timeline:
    return Timeline(instance, Schedule(0, remaining(instance).operations))


def pieces_by_now(timeline: Timeline, job: str, step: int) -> float:
    """Estimates how many pieces of a running step are done.

    Only whole pieces count, or whole cycles. The last one is never taken to be done.
    """
    bar = timeline.bars[job, step]
    operation = timeline.jobs[job].operations[step - 1]
    machine = timeline.machines[bar.machine]
    uncounted = timeline.jobs[job].quantity_of(operation) - operation.pieces_done
    run_time = operation.run_time(bar.machine, uncounted, machine.centre, bar.worker)
    hours = timeline.running_hours(bar)
    if timeline.shop.worker_stays(operation, bar.machine):
        hours = timeline.shop.hours(bar.machine, bar.worker)
    time_left = max(1, hours.worked(to_ticks(bar.end)) - hours.worked(timeline.now))
    if time_left >= run_time:
        return operation.pieces_done
    made = int(uncounted * (run_time - time_left) / run_time)
    if operation.whole_cycles:
        made -= made % operation.per
    return operation.pieces_done + made
