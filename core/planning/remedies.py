"""What would help a late order. Each remedy has been tried on the plan, and comes with the checked result."""

from collections import Counter
from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from functools import cached_property, partial
from itertools import islice, pairwise

from core.analysis.components import with_components
from core.analysis.explain import Explanation
from core.analysis.timeline import Timeline
from core.i18n import _, ngettext
from core.model.calendar import DAY, Span
from core.model.instance import Instance, Moment
from core.model.problems import ProblemError
from core.model.project import Plan
from core.model.schedule import Schedule, ScheduledOperation
from core.model.ticks import to_ticks, to_units
from core.planning.effects import Harm, harm_done
from core.planning.insertion import Inserter
from core.planning.new_orders import RUSH_WEIGHT
from core.planning.overtime import add_overtime, this_saturday

BOTTLENECKS_TRIED = 2
EXTRA_HOURS = 2
MOST_LONGER_DAYS = 5
LEAST_GAIN = 0.05
"""Of its lateness. Nobody works a Saturday for a minute."""
LEAST_NIGHT_HOURS = 4
"""A shorter stop is a break, not the end of a day's work."""


@dataclass(frozen=True, slots=True)
class Remedy:
    """Times are units."""

    text: str
    plan: Plan
    finish: float
    gain: float
    on_time: bool
    harmed: tuple[Harm, ...]
    machine_overtime: float
    """The working time that it adds to machines, in all."""
    workers: tuple[str, ...]
    """Those who have to work longer."""


def remedies(plan: Plan, job: str) -> list[Remedy]:
    """Those that end `job` sooner. Of those that bring it in on time the cheapest leads; then by gain."""
    trials = _Trials(plan, job)
    found: list[Remedy] = []
    for remedy in trials.sequencing():
        if trials.beats(remedy, found):
            found.append(remedy)
    # With overtime the order also moves ahead, so it has to gain more than that does for nothing.
    free = [remedy for remedy in found if not remedy.harmed]
    local = [remedy for remedy in trials.overtime() if trials.beats(remedy, free)]
    everywhere = [remedy for remedy in trials.shop_saturday() if trials.beats(remedy, free + local)]
    return sorted(found + local + everywhere, key=_rank)


def _rank(remedy: Remedy) -> tuple[float, ...]:
    cost = len(remedy.harmed), remedy.machine_overtime, len(remedy.workers)
    return (0, *cost) if remedy.on_time else (1, -remedy.gain, *cost)


class _Trials:
    def __init__(self, plan: Plan, job: str) -> None:
        self._plan, self._line = plan, Timeline(plan.instance, plan.schedule)
        self._job = self._line.jobs[job]
        self.finish = to_units(self._line.completion(self._job) or 0)
        self._names = {own.name for own in with_components(plan.instance.jobs, self._job)}

    def beats(self, remedy: Remedy, cheaper: Sequence[Remedy]) -> bool:
        """Whether it gains enough over the plan as it is, and over these."""
        if any(other.on_time for other in cheaper):
            return False
        lateness = self.finish - to_units(self._line.clock.ticks(self._job.due or 0))
        gain = min([self.finish, *(other.finish for other in cheaper)]) - remedy.finish
        return gain > 0 and (remedy.on_time or gain >= LEAST_GAIN * lateness)

    def sequencing(self) -> list[Remedy]:
        """From the least change to the most."""
        instance, job, names = self._plan.instance, self._job, self._names
        inserter = Inserter(instance, self._plan.schedule, keep_starts=False)
        raised = replace(job, weight=max([RUSH_WEIGHT, *(own.weight for own in instance.jobs)]))
        urgent = replace(instance, jobs=tuple(raised if own is job else own for own in instance.jobs))
        trials = {
            _("Close the gaps in the plan"): lambda: self._planned(instance, inserter.retimed()),
            _("Move it ahead where that makes no order late"): lambda: self._planned(
                instance, inserter.ahead(names, True)
            ),
            _("Give it the highest priority"): lambda: self._planned(urgent, inserter.ahead(names, False)),
        }
        return [remedy for text, trial in trials.items() for remedy in self._try(text, trial)]

    @cached_property
    def _path(self) -> list[ScheduledOperation]:
        """What overtime could speed up on the order's critical path."""
        line, instance = self._line, self._plan.instance
        if instance.start is None:
            return []
        return [
            entry
            for entry in Explanation(instance, self._plan.schedule).critical_path(self._job.name)
            if isinstance(entry, ScheduledOperation)
            and to_ticks(entry.end) > line.now
            and not line.machines[entry.machine].unlimited
        ]

    def overtime(self) -> Iterator[Remedy]:
        """Where most of the order's critical path lies."""
        line, path = self._line, self._path
        shares: Counter[str] = Counter()
        for bar in path:
            shares[bar.machine] += to_ticks(bar.end) - max(line.now, to_ticks(bar.start))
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
                yield from self._try(text, partial(self._with_overtime, [machine], spans))
            # A bar that begins on a Monday morning may have been waiting since before the weekend.
            since = to_ticks(bars[0].start) - line.clock.ticks_in(2 * DAY)
            text = _("Work Saturday {date} on {machine}")
            yield from self._saturday(text, [machine], since, to_ticks(bars[-1].end))

    def shop_saturday(self) -> Iterator[Remedy]:
        """The last before the order ends. What an earlier one gains is often lost waiting for a release."""
        if self._path:
            end = to_ticks(self._path[-1].end)
            since = end - self._line.clock.ticks_in(7 * DAY)
            machines = [name for name, machine in self._line.machines.items() if not machine.unlimited]
            yield from self._saturday(_("Work Saturday {date} in the whole shop"), machines, since, end)

    def _saturday(self, text: str, machines: list[str], since: int, until: int) -> Iterator[Remedy]:
        """The first one in this span that is still to come, if any."""
        clock, since = self._line.clock, max(self._line.now, since)
        hours = this_saturday(replace(self._plan.instance, now=to_units(since)), machines)
        if (begin := clock.ticks(hours[0])) < until:
            text = text.format(date=self._day(begin), machine=machines[0])
            yield from self._try(text, partial(self._with_overtime, machines, [hours]))

    def _evenings(self, bars: Sequence[ScheduledOperation]) -> list[Span]:
        """The hours after the day's work, on the first days that these bars of one machine run over."""
        line, hour = self._line, self._line.clock.ticks_in(3600)
        hours = line.shop.hours(bars[0].machine, bars[0].worker)
        spans = hours.working_spans(max(line.now, to_ticks(bars[0].start)), to_ticks(bars[-1].end))
        stops = (
            end
            for (_begin, end), (resumed, _end) in pairwise(spans)
            if resumed - end >= LEAST_NIGHT_HOURS * hour
        )
        return [(stop, stop + EXTRA_HOURS * hour) for stop in islice(stops, MOST_LONGER_DAYS)]

    def _with_overtime(self, machines: list[str], spans: Sequence[tuple[Moment, Moment]]) -> Plan:
        instance, schedule = self._plan.instance, self._plan.schedule
        for begin, end in spans:
            instance = add_overtime(instance, machines, begin, end, schedule).instance
        return self._planned(
            instance, Inserter(instance, schedule, keep_starts=False).ahead(self._names, True)
        )

    def _planned(self, instance: Instance, schedule: Schedule) -> Plan:
        return replace(self._plan, instance=instance, schedule=schedule)

    def _try(self, text: str, trial: Callable[[], Plan]) -> Iterator[Remedy]:
        """Nothing, if it cannot be done, as when it would move a pin."""
        with suppress(ProblemError):
            plan = trial()
            line, before = Timeline(plan.instance, plan.schedule), self._plan.instance
            finish, due = line.completion(self._job) or 0, self._job.due
            workers = zip(before.workers, plan.instance.workers, strict=True)
            yield Remedy(
                text,
                plan,
                to_units(finish),
                gain=to_units(to_ticks(self.finish) - finish),
                on_time=due is not None and finish <= line.clock.ticks(due),
                harmed=harm_done(self._plan, plan),
                machine_overtime=to_units(self._added_hours(line, before)),
                workers=tuple(new.name for old, new in workers if old != new),
            )

    def _added_hours(self, line: Timeline, before: Instance) -> int:
        added = 0
        for old, new in zip(before.machines, line.instance.machines, strict=True):
            for begin, end in new.overtime[len(old.overtime) :]:
                worked = line.hours[new.name].worked
                added += worked(line.clock.ticks(end)) - worked(line.clock.ticks(begin))
        return added

    def _day(self, ticks: int) -> str:
        return self._line.clock.date(to_units(ticks)).date().isoformat()
