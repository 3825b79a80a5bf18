"""Why a schedule is as it is: what each operation waited for, the critical path and the bottleneck."""

from collections import Counter
from collections.abc import Iterator
from dataclasses import replace

from core.analysis.lateness import Lateness, LateOrders
from core.analysis.reasons import Entry, Reason, Wait, hold_sentence, sentence
from core.analysis.timeline import timeline_of
from core.analysis.trip_rules import vehicle_name
from core.analysis.waits import Waits
from core.i18n import N_, _
from core.model.instance import Instance, Job
from core.model.memo import memoized
from core.model.schedule import Schedule, ScheduledOperation, Trip
from core.model.ticks import to_ticks

BREAKDOWNS_NAMED = 2
_BOTTLENECKS = {
    Reason.MACHINE: N_(
        "The bottleneck is {name}: {percent}% of the chain of work that decides the plan's end."
    ),
    Reason.WORKER: N_(
        "The bottleneck is the worker {name}: {percent}% of the chain of work that decides the plan's end."
    ),
    Reason.TOOL: N_(
        "The bottleneck is the tool {name}: {percent}% of the chain of work that decides the plan's end."
    ),
    Reason.OUTSIDE_WORK: N_(
        "The bottleneck is outside work at {name}: {percent}% of the chain of work that decides the "
        "plan's end."
    ),
    Reason.WAIT: N_(
        "The bottleneck is waiting time after steps: {percent}% of the chain of work that decides the "
        "plan's end."
    ),
    Reason.AGV: N_(
        "The bottleneck is the AGV fleet: {percent}% of the chain of work that decides the plan's end."
    ),
    Reason.TRAVEL: N_(
        "The bottleneck is travel: {percent}% of the chain of work that decides the plan's end."
    ),
}
_RESOURCES = {Reason.MACHINE, Reason.SETUP, Reason.WORKER, Reason.SETTER, Reason.TOOL}


class Explanation:
    """Answers why one feasible schedule is as it is. `explanation_of` makes one for all to share."""

    def __init__(self, instance: Instance, schedule: Schedule) -> None:
        self._timeline = timeline_of(instance, schedule)
        self._waits = Waits(self._timeline)
        self._late_orders = LateOrders(self._waits)

    def critical_path(self, job: str | None = None) -> list[Entry]:
        """Returns the chain that decides when `job` ends, or else the makespan, in time order."""
        timeline = self._timeline
        last: Job | None
        if job:
            last = timeline.jobs[job]
        else:
            last = max(timeline.instance.jobs, key=lambda own: timeline.last_end(own) or 0, default=None)
        entry = last and self._waits.last_of(last.name)
        path: dict[int, Entry] = {}
        while entry and id(entry) not in path:
            path[id(entry)] = entry
            entry = self.wait(entry).blocker
        return [*reversed(path.values())]

    def bottleneck(self) -> str:
        """Says which machine, worker, tool or fleet has most of the critical path."""
        shares: Counter[tuple[Reason, str]] = Counter()
        path = self.critical_path()
        for entry, next_entry in zip(path, [*path[1:], None], strict=False):
            for kind, name, ticks in self._shares(entry, next_entry):
                shares[kind, name] += ticks
        if not shares.total():
            return _("Nothing holds this plan up.")
        (kind, name), ticks = shares.most_common(1)[0]
        return _(_BOTTLENECKS[kind]).format(name=name, percent=round(100 * ticks / shares.total()))

    def why(self, job: str, step: int) -> str:
        """Says what an operation waited for."""
        timeline = self._timeline
        bar = self._timeline.bars[job, step]
        wait = self._root_wait(bar)
        other = wait.blocker
        return sentence(
            wait,
            step=timeline.step_name(job, step),
            machine=bar.machine,
            other=timeline.step_name(other.job, other.step) if isinstance(other, ScheduledOperation) else "",
            vehicle=vehicle_name(other.vehicle) if isinstance(other, Trip) else "",
        )

    def lateness(self, job: str) -> Lateness | None:
        """Returns how late a job is and why, or None if it is not late."""
        return self._late_orders.of(job)

    def why_late(self, job: str) -> str:
        """Says how late a job is, and that it never had the time or else what it waits for."""
        late = self.lateness(job)
        instance = self._timeline.instance
        if job in self._timeline.held:
            return hold_sentence(self._timeline, self._timeline.jobs[job])
        if late is None:
            return _("{job} is not late.").format(job=job)
        causes = "" if late.never_on_time else late.causes(instance)
        return " ".join(filter(None, (late.verdict(instance), self.breakdowns(job), causes)))

    def breakdowns(self, job: str) -> str:
        """Names the longest repairs on the job's critical path that are not over. Empty if there are none."""
        timeline = self._timeline
        ticks = timeline.clock.ticks
        downtime = {
            name: {(ticks(begin), ticks(end)) for begin, end in machine.downtime}
            for name, machine in timeline.machines.items()
        }
        stops = [downtime[name] for name, machine in timeline.machines.items() if not machine.unlimited]
        holidays = set.intersection(*stops) if len(stops) > 1 else set()
        lost: Counter[tuple[str, int, int]] = Counter()
        since = timeline.now
        for entry in self.critical_path(job):
            until = to_ticks(entry.end)
            if isinstance(entry, ScheduledOperation):
                for begin, end in downtime[entry.machine] - holidays:
                    lost[entry.machine, begin, end] += max(0, min(end, until) - max(begin, since))
            since = max(since, until)
        text = _("It is held up because {machine} is down from {begin} to {end}.")
        return " ".join(
            text.format(machine=machine, begin=timeline.when(begin), end=timeline.when(end))
            for (machine, begin, end), delay in lost.most_common(BREAKDOWNS_NAMED)
            if delay
        )

    def wait(self, entry: Entry) -> Wait:
        """Returns the last thing that an operation or a trip had to wait for."""
        return self._waits.of(entry)

    def _shares(self, entry: Entry, next_entry: Entry | None) -> Iterator[tuple[Reason, str, int]]:
        """An entry's ticks on the critical path. They count for the resource that ties it into the path."""
        timeline = self._timeline
        start = to_ticks(entry.start)
        end = to_ticks(entry.end)
        if isinstance(entry, Trip):
            yield Reason.AGV if timeline.travel.fleet else Reason.TRAVEL, "", end - start
            return
        link = self.wait(next_entry).origin if next_entry else None
        if link is None or link.reason not in _RESOURCES:
            yield Reason.WAIT, "", timeline.ready(timeline.jobs[entry.job], entry.step + 1) - end
            link = self.wait(entry).origin
        elif link.reason in (Reason.WORKER, Reason.SETTER):
            end = link.until
        if link.reason is Reason.TOOL:
            yield Reason.TOOL, link.name, end - start
            return
        if link.reason in (Reason.WORKER, Reason.SETTER):
            yield Reason.WORKER, link.name, timeline.tended_until(entry) - start
            start = timeline.tended_until(entry)
        is_outside = timeline.machines[entry.machine].unlimited
        yield Reason.OUTSIDE_WORK if is_outside else Reason.MACHINE, entry.machine, end - start

    def _root_wait(self, bar: ScheduledOperation) -> Wait:
        """Looks through the trip that brought the job, where the real delay came before it."""
        wait = self.wait(bar)
        if wait.reason is not Reason.TRAVEL or wait.blocker is None:
            return wait
        earlier = self.wait(wait.blocker)
        if earlier.reason is Reason.AGV:
            return replace(earlier, blocker=wait.blocker)
        left_at_once = earlier.until == to_ticks(wait.blocker.start)
        return earlier if left_at_once and earlier.reason is not Reason.NOTHING else wait


@memoized(latest=2)
def explanation_of(instance: Instance, schedule: Schedule) -> Explanation:
    """Returns the schedule's explanation, which all who ask about this plan share."""
    return Explanation(instance, schedule)
