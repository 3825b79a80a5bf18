"""Why an order is late: it had too little time, or it waited. Times are ticks."""

from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from typing import NamedTuple

from core.analysis.components import with_components
from core.analysis.reasons import Reason, Wait
from core.analysis.waits import Waits
from core.i18n import N_, _
from core.model.instance import Instance, Job
from core.model.memo import memoized
from core.model.schedule import ScheduledOperation
from core.model.ticks import to_ticks, to_units
from core.model.wording import duration, when
from core.problem.data import ProblemData
from core.problem.derive import derive_once
from core.problem.paths import job_paths

DELAYS_NAMED = 3
_DELAYS = {
    Reason.MACHINE: N_("{time} in the queue at {name}"),
    Reason.SETUP: N_("{time} for a setup on {name}"),
    Reason.SHIFT: N_("{time} outside the shifts of {name}"),
    Reason.WORKER_SHIFT: N_("{time} outside the shifts of {name}"),
    Reason.DOWNTIME: N_("{time} while {name} is down"),
    Reason.ABSENCE: N_("{time} while {name} is absent"),
    Reason.WORKER: N_("{time} for the worker {name}"),
    Reason.SETTER: N_("{time} for the setter {name}"),
    Reason.TOOL: N_("{time} for the tool {name}"),
    Reason.COMPONENT: N_("{time} for the work on {name}"),
    Reason.REPAIR: N_("{time} while the tool {name} is away for repair"),
    Reason.MATERIAL: N_("{time} for its material"),
    Reason.LOAD: N_("{time} for the rest of its load in {name}"),
    Reason.LAST_PIECES: N_("{time} for pieces from its previous step"),
    Reason.AGV: N_("{time} for an AGV"),
    Reason.PIN: N_("{time} for its pinned start on {name}"),
    Reason.PRESENT: N_("{time} without being started"),
    Reason.HELD: N_("{time} although {name} is free"),
}


class Delay(NamedTuple):
    """All of an order's waiting for one thing."""

    reason: Reason
    name: str
    ticks: int
    component: str = ""
    """The one that waited so, if the order meanwhile waited for that."""

    def text(self, instance: Instance) -> str:
        """Returns the delay in a few words, such as "3 h in the queue at Mill"."""
        return _(_DELAYS[self.reason]).format(time=duration(instance, to_units(self.ticks)), name=self.name)


def _listed(instance: Instance, delays: Sequence[Delay]) -> str:
    """A component is named once, after all of its waits."""
    groups: dict[str, list[str]] = defaultdict(list)
    for delay in delays:
        groups["" if delay.reason is Reason.COMPONENT else delay.component].append(delay.text(instance))
    text = _("{wait} (component {name})")
    parts = [text.format(wait=_(", ").join(waits), name=name) for name, waits in groups.items() if name]
    return _("; ").join([*parts, *groups[""]])


@dataclass(frozen=True, slots=True)
class Lateness:
    """How late an order is, how soon it could have been done, and what it waits for."""

    job: str
    due: int
    finish: int
    soonest_ever: int
    """No plan could end it sooner, even with the shop to itself and its components from their release."""
    soonest_now: int
    """The same from the present, with its progress and its pins."""
    delays: tuple[Delay, ...]
    """Before its due date, the largest first."""

    @property
    def never_on_time(self) -> bool:
        """Whether it would be late even with the shop to itself."""
        return self.soonest_ever > self.due

    def verdict(self, instance: Instance) -> str:
        """Says how late it is, and whether that could have been helped, or still can."""
        late = duration(instance, to_units(self.finish - self.due))
        opening = _("{job} is {time} late.").format(job=self.job, time=late)
        if self.due < 0:
            return f"{opening} " + _("It was already overdue when the plan started.")
        if self.never_on_time:
            text = _(
                "It could never have been on time. Even with no other order in the way, it would end at "
                "{time}."
            )
            return f"{opening} {text.format(time=when(instance, self.soonest_ever))}"
        if self.due < self.soonest_now < self.finish:
            text = _("As things stand, it can end at {time} at best.")
            return f"{opening} {text.format(time=when(instance, self.soonest_now))}"
        return opening

    def cause(self, instance: Instance) -> str:
        """Gives the main cause in a few words, for a table's cell."""
        if self.due < 0:
            return _("Overdue when the plan started")
        if self.never_on_time:
            return _("Too little time, even if no other order were in the way")
        waits = [delay for delay in self.delays if delay.reason is not Reason.COMPONENT]
        return _listed(instance, waits[:DELAYS_NAMED]) or _("Its own work and travel")

    def causes(self, instance: Instance) -> str:
        """Says in a sentence what it waits for longest before it is due."""
        if not self.delays:
            return _("It does not wait anywhere before its due date. Its own work and travel take too long.")
        waits = _listed(instance, self.delays[:DELAYS_NAMED])
        return _("Before its due date it loses {waits}.").format(waits=waits)


class _Stretch(NamedTuple):
    begin: int
    end: int
    reason: Reason
    name: str = ""
    component: str = ""


@memoized(latest=1)
def soonest_completions(problem: ProblemData) -> dict[str, int]:
    """Returns the tick at which each job could be complete, if it had the shop to itself from now on."""
    completion = job_paths(problem, only_forwards=True).completion
    return dict(zip(problem.jobs.names, completion.tolist(), strict=True))


class LateOrders:
    """Works out the `Lateness` of a schedule's orders."""

    def __init__(self, waits: Waits) -> None:
        self._waits = waits
        self._timeline = waits.timeline

    def of(self, name: str) -> Lateness | None:
        """Returns the order's lateness, or None if it is not late."""
        timeline = self._timeline
        job = self._timeline.jobs[name]
        finish = timeline.completion(job)
        if job.due is None or job.cancelled or finish is None:
            return None
        due = timeline.clock.ticks(job.due)
        if finish <= due:
            return None
        waited: Counter[tuple[Reason, str, str]] = Counter()
        for stretch in self._root_stretches(job, due):
            waited[stretch.reason, stretch.name, stretch.component] += stretch.end - stretch.begin
        delays = tuple(
            Delay(reason, at, ticks, of) for (reason, at, of), ticks in waited.most_common() if ticks
        )
        soonest_now = soonest_completions(self._waits.problem).get(name, finish)
        # Work that has happened may have been quicker than its routing says.
        return Lateness(name, due, finish, min(soonest_now, self._soonest_ever(job)), soonest_now, delays)

    def _soonest_ever(self, job: Job) -> int:
        instance = self._timeline.instance
        jobs = with_components(instance.jobs, job)
        names = {own.name for own in jobs}

        def known(name: str) -> bool:
            return name in names

        def afresh(own: Job) -> Job:
            steps = tuple(
                replace(step, pin=None, actual=None, after=tuple(filter(known, step.after)))
                for step in own.operations
            )
            return replace(own, operations=steps, after=tuple(filter(known, own.after)))

        alone = replace(instance, jobs=tuple(map(afresh, jobs)), now=None, frozen_until=None, fixed_trips=())
        problem = derive_once(alone)
        return int(job_paths(problem, only_forwards=True).completion[problem.jobs.names.index(job.name)])

    def _root_stretches(self, job: Job, due: int) -> Iterator[_Stretch]:
        """The job's waits, where one for a component is split into that component's waits and work."""
        todo = [(job, 0, due)]
        while todo:
            owner, since, until = todo.pop()
            component = "" if owner is job else owner.name
            worked = until - since
            for stretch in self._stretches(owner, until):
                begin = max(since, stretch.begin)
                end = min(until, stretch.end)
                if begin >= end:
                    continue
                worked -= end - begin
                if stretch.reason is Reason.COMPONENT:
                    todo.append((self._timeline.jobs[stretch.name], begin, end))
                else:
                    yield stretch._replace(begin=begin, end=end, component=component)
            if component:
                yield _Stretch(0, worked, Reason.COMPONENT, component)

    def _stretches(self, job: Job, due: int) -> Iterator[_Stretch]:
        """The spans in which the job is neither worked on, carried, nor in a wait of its routing."""
        timeline = self._timeline
        for step in range(1, len(job.operations) + 2):
            time = timeline.ready(job, step)
            bar = timeline.bars.get((job.name, step))
            if time >= due:
                return
            for trip in timeline.carriages.get((job.name, step), ()):
                start = to_ticks(trip.start)
                component = self._for_component(job, step, time, start, for_trip=True)
                present = _Stretch(
                    component.end, max(component.end, min(timeline.begin, start)), Reason.PRESENT
                )
                if not timeline.travel.fleet:
                    yield from (component, present._replace(end=start))
                elif start < timeline.begin:
                    yield from (component, _Stretch(component.end, start, Reason.AGV))
                else:
                    yield from (component, present, _Stretch(present.end, start, Reason.AGV))
                time = max(time, to_ticks(trip.end))
            if bar:
                component = self._for_component(job, step, time, to_ticks(bar.start), for_trip=False)
                yield component
                yield from self._at_machine(bar, component.end, min(due, to_ticks(bar.start)))
                yield from self._pauses(bar, due)

    def _for_component(self, job: Job, step: int, begin: int, end: int, for_trip: bool) -> _Stretch:
        """The first part of this span, until the last of the job's components is complete."""
        timeline = self._timeline
        names = job.after
        if not for_trip and step <= len(job.operations):
            names += job.operations[step - 1].after
        awaited = (timeline.jobs[name] for name in names if not timeline.jobs[name].cancelled)
        complete, name = max(((timeline.completion(own) or 0, own.name) for own in awaited), default=(0, ""))
        return _Stretch(begin, max(begin, min(complete, end)), Reason.COMPONENT, name)

    def _at_machine(self, bar: ScheduledOperation, time: int, until: int) -> Iterator[_Stretch]:
        while time < until:
            wait = self._obstacle(bar, time)
            yield _Stretch(time, min(wait.until, until), wait.reason, wait.name)
            time = wait.until

    def _obstacle(self, bar: ScheduledOperation, time: int) -> Wait:
        """What keeps an operation from starting at `time`. A night in the middle of a queue is queueing."""
        waits = self._waits
        timeline = self._timeline
        start = to_ticks(bar.start)
        release = timeline.jobs[bar.job].operations[bar.step - 1].release
        if release is not None and time < timeline.clock.ticks(release):
            return Wait(Reason.MATERIAL, timeline.clock.ticks(release))
        worker = waits.worker_of(bar)
        works = timeline.shop.hours(bar.machine, worker).next_working(time) if bar.end > bar.start else time
        ahead = self._queues_ahead(bar, time)
        if ahead:
            since, queue = min(ahead, key=lambda other: other[0])
            # A machine that stands idle through its own shift is held up by its worker, not by a queue.
            is_unmanned = timeline.hours[bar.machine].next_working(time) == time < min(since, works)
            return self._stop(bar, time, min(since, works)) if is_unmanned else queue
        if works >= start:
            return self._stop(bar, time, start)
        if time < min(timeline.begin, start):
            return Wait(Reason.PRESENT, min(timeline.begin, start))
        wait = waits.of(bar)
        if Reason.SETUP in (wait.reason, wait.first and wait.first.reason):
            return Wait(Reason.SETUP, start, name=bar.machine)
        if wait.origin.reason in (Reason.LOAD, Reason.LAST_PIECES):
            return Wait(wait.origin.reason, start, name=bar.machine)
        return Wait(Reason.PIN if wait.reason is Reason.PIN else Reason.HELD, start, name=bar.machine)

    def _queues_ahead(self, bar: ScheduledOperation, time: int) -> list[tuple[int, Wait]]:
        """For its machine, worker and tool: when other work next takes it, if that is over before `bar`."""
        if bar.end <= bar.start:
            return []
        waits = self._waits
        worker = waits.worker_of(bar) or ""
        tool = waits.tool_of(bar) or ""
        resources = [
            (Reason.MACHINE, bar.machine, waits.machines.get(bar.machine)),
            (waits.worker_reason(bar), worker, waits.workers.get(worker)),
            (Reason.TOOL, tool, waits.tools.get(tool)),
        ]
        ahead = []
        for reason, name, occupancy in resources:
            span = occupancy.first_after(time) if occupancy else None
            if span and span.end <= to_ticks(bar.start):
                is_repair = span.key not in self._timeline.bars
                wait = Wait(Reason.REPAIR if is_repair else reason, span.end, name=name)
                ahead.append((max(time, span.start), wait))
        return ahead

    def _pauses(self, bar: ScheduledOperation, due: int) -> Iterator[_Stretch]:
        timeline = self._timeline
        start = to_ticks(bar.start)
        released = self._timeline.tended_until(bar)
        together = timeline.shop.hours(bar.machine, self._waits.worker_of(bar))
        for hours, time, end in (
            (together, start, released),
            (timeline.running_hours(bar), released, to_ticks(bar.end)),
        ):
            for resumed, stopped in [*hours.working_spans(time, min(end, due)), (min(end, due), 0)]:
                if time < resumed:
                    stop = self._stop(bar, time, min(end, hours.next_working(time)))
                    yield _Stretch(time, resumed, stop.reason, stop.name)
                time = stopped

    def _stop(self, bar: ScheduledOperation, since: int, until: int) -> Wait:
        stop = self._waits.stop(bar, since, until)
        return replace(stop, name=stop.name or bar.machine)
