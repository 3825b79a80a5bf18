"""What would help a late order. Each remedy has been tried on the plan, and comes with the checked result."""

from collections import Counter
from collections.abc import Collection, Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import islice, pairwise
from typing import NamedTuple

from core.analysis.changes import Change, changes
from core.analysis.components import with_components
from core.analysis.explain import explanation_of
from core.analysis.setups import worked_time
from core.analysis.timeline import Timeline, timeline_of
from core.i18n import _, ngettext
from core.model.calendar import DAY, Span
from core.model.cancellation import raise_if_cancelled
from core.model.instance import Instance, Moment
from core.model.precedence import awaited_by
from core.model.problems import ProblemError
from core.model.project import Plan
from core.model.schedule import Schedule, ScheduledOperation
from core.model.ticks import to_ticks, to_units
from core.planning.changes.interruption import stranded_steps, take_off_machine
from core.planning.changes.lots import even_quantities, split_into_lots
from core.planning.changes.new_orders import RUSH_WEIGHT
from core.planning.changes.overtime import add_overtime, this_saturday
from core.planning.edits import change_job
from core.planning.effects import Harm, harm_done
from core.planning.retiming.insertion import Inserter

BOTTLENECKS_TRIED = 2
EXTRA_HOURS = 2
MOST_LONGER_DAYS = 5
MOST_LOTS = 4
LEAST_GAIN = 0.05
"""A remedy must win back this share of the order's lateness. Nobody works a Saturday for a minute."""
LEAST_NIGHT_HOURS = 4
"""A shorter stop is a break, not the end of a day's work."""


@dataclass(frozen=True, slots=True)
class Remedy:
    """A change that ends a late order sooner, with its plan and its price. Times are units."""

    text: str
    plan: Plan
    finish: float
    gain: float
    on_time: bool
    harmed: tuple[Harm, ...]
    moved: tuple[Change, ...]
    """Every operation that has another machine, place, worker or time for it."""
    machine_overtime: float
    """The working time that it adds to machines, in all."""
    workers: tuple[str, ...]
    """Those who have to work longer."""


def remedies(plan: Plan, job: str) -> list[Remedy]:
    """Finds changes that end `job` sooner.

    Those that bring it in on time come first, from the cheapest. The others follow by their gain.
    """
    trials = _Trials(plan, job)
    if trials.is_settled:
        return []
    found: list[Remedy] = []
    for trial in trials.sequencing():
        found += trials.remedy(trial, cheaper=found)
    # With the others the order also moves ahead, so they have to gain more than that does for nothing.
    free = [remedy for remedy in found if not remedy.harmed]
    if any(remedy.on_time for remedy in free):
        return sorted(found, key=_rank)
    local: list[Remedy] = []
    for trial in (*trials.leaving_machine(), *trials.splitting(), *trials.overtime()):
        local += trials.remedy(trial, cheaper=free)
    for trial in trials.shop_saturday():
        found += trials.remedy(trial, cheaper=free + local)
    return sorted(found + local, key=_rank)


def _rank(remedy: Remedy) -> tuple[float, ...]:
    cost = len(remedy.harmed), remedy.machine_overtime, len(remedy.workers)
    return (0, *cost) if remedy.on_time else (1, -remedy.gain, *cost)


class _Trial(NamedTuple):
    """A change to try."""

    text: str
    instance: Instance
    schedule: Schedule
    """The plan's, with the jobs named as in `instance`. It need not be feasible."""
    jobs: Collection[str]
    """Those that may go ahead."""
    target: Collection[str]
    """The order, or its lots."""
    harmless: bool = True
    changes_work: bool = False
    """Its operations differ from the plan's, and not only its priorities or its overtime."""
    shared_step: int | None = None
    """The step that a split is meant to put on several machines."""


class _Trials:
    """Thinks up the changes that might help one order, and tries them."""

    def __init__(self, plan: Plan, job: str) -> None:
        self._plan = plan
        self._timeline = timeline_of(plan.instance, plan.schedule)
        self._job = self._timeline.jobs[job]
        self._finish = self._timeline.completion(self._job) or 0
        self._due = self._timeline.clock.ticks(self._job.due or 0)
        self._names = {own.name for own in with_components(plan.instance.jobs, self._job)}
        self.is_settled = self._finish <= self._timeline.now

    def remedy(self, trial: _Trial, cheaper: Sequence[Remedy]) -> list[Remedy]:
        """Tries a change. It gives nothing if it moves a pin, or gains too little over the plan and these."""
        raise_if_cancelled()
        if any(other.on_time for other in cheaper):
            return []
        to_beat = min([self._finish, *(to_ticks(other.finish) for other in cheaper)])
        try:
            inserter = self._inserter_for(trial)
            finish = inserter.soonest_end(trial.jobs, trial.target, trial.harmless)
            if not self._gains_enough(finish, to_beat):
                return []
            schedule = inserter.sparingly(trial.jobs, trial.target, trial.harmless, self._due)
        except ProblemError:
            return []
        plan = replace(self._plan, instance=trial.instance, schedule=schedule)
        timeline = timeline_of(plan.instance, schedule)
        finish = max(timeline.completion(timeline.jobs[name]) or 0 for name in trial.target)
        if not self._gains_enough(finish, to_beat):
            return []
        moved = changes(trial.schedule, schedule, plan.instance)
        before = self._plan.instance
        workers = zip(before.workers, plan.instance.workers, strict=True)
        remedy = Remedy(
            self._text(trial, timeline),
            plan,
            to_units(finish),
            gain=to_units(self._finish - finish),
            on_time=self._job.due is not None and finish <= self._due,
            harmed=harm_done(self._plan, plan),
            moved=tuple(
                change for change in moved if not change.after or to_ticks(change.after.end) > timeline.now
            ),
            machine_overtime=to_units(self._added_hours(timeline, before)),
            workers=tuple(new.name for old, new in workers if old != new),
        )
        return [remedy]

    @cached_property
    def _inserter(self) -> Inserter:
        return Inserter(self._plan.instance, self._plan.schedule, keep_starts=False)

    def _inserter_for(self, trial: _Trial) -> Inserter:
        if trial.changes_work:
            return Inserter(trial.instance, trial.schedule, keep_starts=False)
        old = self._plan.instance
        if (trial.instance.machines, trial.instance.workers) == (old.machines, old.workers):
            return self._inserter
        return self._inserter.with_hours_of(trial.instance)

    def _text(self, trial: _Trial, timeline: Timeline) -> str:
        step = trial.shared_step
        if step is None or len({timeline.bars[lot, step].machine for lot in trial.target}) == 1:
            return trial.text
        text = _("Split {step} over machines, in {count} lots")
        return text.format(step=self._timeline.step_name(self._job.name, step), count=len(trial.target))

    def _gains_enough(self, finish: int, to_beat: int) -> bool:
        gain = to_beat - finish
        return gain > 0 and (finish <= self._due or gain >= LEAST_GAIN * (self._finish - self._due))

    def _trial(self, text: str, instance: Instance) -> _Trial:
        return _Trial(text, instance, self._plan.schedule, self._names, [self._job.name])

    def sequencing(self) -> list[_Trial]:
        """Changes to the sequences alone, from the least to the most."""
        instance = self._plan.instance
        job = self._job
        raised = replace(job, weight=max([RUSH_WEIGHT, *(own.weight for own in instance.jobs)]))
        urgent = change_job(instance, raised)
        return [
            self._trial(_("Close the gaps in the plan"), instance)._replace(jobs=()),
            self._trial(_("Move it ahead where that makes no order late"), instance),
            self._trial(_("Give it the highest priority"), urgent)._replace(harmless=False),
        ]

    def leaving_machine(self) -> Iterator[_Trial]:
        """Takes its running work, or a component's, off a machine that is being repaired."""
        instance = self._plan.instance
        for step in stranded_steps(instance):
            if step.job in self._names:
                text = _("Take {step} off {machine}, and do the rest with a new setup")
                name = self._timeline.step_name(step.job, step.step)
                freed = take_off_machine(instance, step.job, step.step)
                yield self._trial(text.format(step=name, machine=step.machine), freed)._replace(
                    changes_work=True
                )

    def splitting(self) -> Iterator[_Trial]:
        """Splits it into lots, so that several machines share its longest step that has a choice of them."""
        timeline = self._timeline
        job = self._job
        instance = self._plan.instance
        shared = [
            bar
            for step, operation in enumerate(job.operations, 1)
            if (bar := timeline.bars.get((job.name, step)))
            and to_ticks(bar.end) > timeline.now
            and any(operation.times.values())
            and len(timeline.shop.machines_for(operation)) > 1
        ]
        is_awaited = any(job.name in awaited_by(other) for other in instance.jobs)
        if not shared or is_awaited:
            return
        longest = max(shared, key=lambda bar: worked_time(timeline, bar))
        machines = len(timeline.shop.machines_for(job.operations[longest.step - 1]))
        for count in sorted({2, min(machines, MOST_LOTS)}):
            try:
                split = split_into_lots(instance, job.name, even_quantities(job.quantity, count))
            except ProblemError:
                return
            lots = [own.name for own in split.jobs if own.name == job.name or own.name not in timeline.jobs]
            text = _("Split it into {count} lots that overlap").format(count=count)
            schedule = _side_by_side(self._plan.schedule, job.name, lots)
            yield _Trial(
                text,
                split,
                schedule,
                {*self._names, *lots},
                lots,
                changes_work=True,
                shared_step=longest.step,
            )

    @cached_property
    def _path(self) -> list[ScheduledOperation]:
        """What overtime could speed up on the order's critical path."""
        timeline = self._timeline
        instance = self._plan.instance
        if instance.start is None:
            return []
        return [
            entry
            for entry in explanation_of(instance, self._plan.schedule).critical_path(self._job.name)
            if isinstance(entry, ScheduledOperation)
            and to_ticks(entry.end) > timeline.now
            and not timeline.machines[entry.machine].unlimited
        ]

    def overtime(self) -> Iterator[_Trial]:
        """Adds evenings or a Saturday to the machines that have most of the order's critical path."""
        timeline = self._timeline
        path = self._path
        shares: Counter[str] = Counter()
        for bar in path:
            shares[bar.machine] += to_ticks(bar.end) - max(timeline.now, to_ticks(bar.start))
        for machine, _ticks in shares.most_common(BOTTLENECKS_TRIED):
            bars = [bar for bar in path if bar.machine == machine]
            if evenings := self._evenings(bars):
                text = ngettext(
                    "Work {hours} h longer on {machine} on {date}",
                    "Work {hours} h longer on {machine} on {count} days from {date}",
                    len(evenings),
                ).format(
                    hours=EXTRA_HOURS, machine=machine, count=len(evenings), date=self._day(evenings[0][0])
                )
                spans = [(to_units(begin), to_units(end)) for begin, end in evenings]
                yield from self._with_overtime(text, [machine], spans)
            # A bar that begins on a Monday morning may have been waiting since before the weekend.
            since = to_ticks(bars[0].start) - timeline.clock.ticks_in(2 * DAY)
            text = _("Work Saturday {date} on {machine}")
            yield from self._saturday(text, [machine], since, to_ticks(bars[-1].end))

    def shop_saturday(self) -> Iterator[_Trial]:
        """Has the whole shop work the last Saturday before the order ends.

        What an earlier one gains is often lost in waiting for a release.
        """
        if self._path:
            end = to_ticks(self._path[-1].end)
            since = end - self._timeline.clock.ticks_in(7 * DAY)
            machines = [name for name, machine in self._timeline.machines.items() if not machine.unlimited]
            yield from self._saturday(_("Work Saturday {date} in the whole shop"), machines, since, end)

    def _saturday(self, text: str, machines: list[str], since: int, until: int) -> Iterator[_Trial]:
        """Works the first Saturday in this span that is still to come, if there is one."""
        clock = self._timeline.clock
        since = max(self._timeline.now, since)
        hours = this_saturday(replace(self._plan.instance, now=to_units(since)), machines)
        if (begin := clock.ticks(hours[0])) < until:
            text = text.format(date=self._day(begin), machine=machines[0])
            yield from self._with_overtime(text, machines, [hours])

    def _evenings(self, bars: Sequence[ScheduledOperation]) -> list[Span]:
        """The hours after the day's work, on the first days that these bars of one machine run over."""
        timeline = self._timeline
        hour = self._timeline.clock.ticks_in(3600)
        hours = timeline.shop.hours(bars[0].machine, bars[0].worker)
        spans = hours.working_spans(max(timeline.now, to_ticks(bars[0].start)), to_ticks(bars[-1].end))
        stops = (
            end
            for (_begin, end), (resumed, _end) in pairwise(spans)
            if resumed - end >= LEAST_NIGHT_HOURS * hour
        )
        return [(stop, stop + EXTRA_HOURS * hour) for stop in islice(stops, MOST_LONGER_DAYS)]

    def _with_overtime(
        self, text: str, machines: list[str], spans: Sequence[tuple[Moment, Moment]]
    ) -> list[_Trial]:
        instance = self._plan.instance
        try:
            for begin, end in spans:
                instance = add_overtime(instance, machines, begin, end, self._plan.schedule).instance
        except ProblemError:
            return []
        return [self._trial(text, instance)]

    def _added_hours(self, timeline: Timeline, before: Instance) -> int:
        added = 0
        for old, new in zip(before.machines, timeline.instance.machines, strict=True):
            for begin, end in new.overtime[len(old.overtime) :]:
                worked = timeline.hours[new.name].worked
                added += worked(timeline.clock.ticks(end)) - worked(timeline.clock.ticks(begin))
        return added

    def _day(self, ticks: int) -> str:
        return self._timeline.clock.date(to_units(ticks)).date().isoformat()


def _side_by_side(schedule: Schedule, job: str, lots: Sequence[str]) -> Schedule:
    """A pattern in which every lot has the job's places."""
    bars = [bar for bar in schedule.operations if bar.job != job]
    trips = [trip for trip in schedule.trips if trip.job != job]
    for lot in lots:
        bars += [replace(bar, job=lot) for bar in schedule.operations if bar.job == job]
        trips += [replace(trip, job=lot) for trip in schedule.trips if trip.job == job]
    return replace(schedule, operations=tuple(bars), trips=tuple(trips))
