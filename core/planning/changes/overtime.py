"""Extra hours for a machine, a work centre or the whole shop, with the workers that they need."""

from collections import Counter, deque
from collections.abc import Collection, Hashable, Iterable, Mapping, Sequence
from dataclasses import dataclass, replace
from datetime import date, datetime, time, timedelta
from functools import partial
from math import ceil
from operator import attrgetter
from typing import TypeVar

from core.i18n import _
from core.model.calendar import DAY, Clock, calendar_of
from core.model.capabilities import Capabilities, capabilities_of
from core.model.instance import DAYS, Instance, Machine, Moment, Shift, Worker
from core.model.limits import MAX_OVERTIME_DAYS
from core.model.schedule import Schedule
from core.model.ticks import to_units
from core.planning.edits import refuse

Owner = TypeVar("Owner", Machine, Worker)
USUAL_BEGIN = timedelta(hours=6)
USUAL_LENGTH = timedelta(hours=8)


@dataclass(frozen=True, slots=True)
class Overtime:
    """The shop with its extra hours, and who does and does not work them."""

    instance: Instance
    machines: tuple[str, ...]
    """Those that were given overtime."""
    workers: tuple[str, ...]
    """Those who were brought in."""
    down: tuple[str, ...]
    """Machines that stay idle, because their downtime covers the whole span."""
    unstaffed: tuple[str, ...]
    """Machines that stay idle, because all their workers are away."""


def add_overtime(
    instance: Instance,
    where: Collection[str] | None,
    begin: Moment,
    end: Moment,
    schedule: Schedule | None = None,
) -> Overtime:
    """Lets these machines or centres of a valid shop work from `begin` to `end`. None is the whole shop.

    The part before the present is left out, and hours that are worked anyway are not added again. With a
    `schedule`, a machine's first choice of worker is the one who has its next operation there.
    """
    clock = Clock(instance)
    shop = capabilities_of(instance)
    if instance.start is None and (isinstance(begin, datetime) or isinstance(end, datetime)):
        refuse(_("Overtime"), _("it is given by date, but the plan has no start"))
    if clock.ticks(end) <= clock.ticks(begin):
        refuse(_("Overtime"), _("it must end after it begins"))
    if clock.ticks(end) - clock.ticks(begin) > clock.ticks_in(MAX_OVERTIME_DAYS * DAY):
        refuse(_("Overtime"), _("the overtime lasts more than a year; make it a shift"))
    begin = max(begin, instance.now or 0, key=clock.ticks)
    if clock.ticks(end) <= clock.ticks(begin):
        refuse(_("Overtime"), _("those hours are already over"))

    hours = _Hours(clock, clock.ticks(begin), clock.ticks(end))
    chosen = _machines_of(shop, where)
    down = [machine.name for machine in chosen if not hours.free(machine)]
    staff = _Staff(instance, shop, hours, schedule)
    unstaffed = [m.name for m in chosen if m.name not in down and not staff.can_run(m.name)]
    running = [machine for machine in chosen if machine.name not in (*down, *unstaffed)]
    workers = staff.needed_for(running)
    # A machine that only lacked its worker gets the span too, so later overtime counts that worker as taken.
    machines = [
        machine.name
        for machine in running
        if not hours.works(machine)
        or (not hours.has_overtime(machine) and not set(workers).isdisjoint(shop.crews[machine.name]))
    ]

    changed = replace(
        instance,
        machines=tuple(_extended(m, begin, end) if m.name in machines else m for m in instance.machines),
        workers=tuple(_extended(w, begin, end) if w.name in workers else w for w in instance.workers),
    )
    return Overtime(changed, tuple(machines), tuple(workers), tuple(down), tuple(unstaffed))


def usual_hours(instance: Instance, where: Collection[str] | None, day: date) -> tuple[datetime, datetime]:
    """Returns one shift on `day`: the one that most of these machines, or else their workers, begin with."""
    shop = capabilities_of(instance)
    machines = _machines_of(shop, where)
    crew = {name for machine in machines for name in shop.crews[machine.name]}
    patterns = [machine.shifts for machine in machines if machine.shifts] or [
        worker.shifts for worker in instance.workers if worker.shifts and worker.name in crew
    ]
    firsts = Counter(min(map(_begin_and_length, shifts)) for shifts in patterns)
    begin, length = max(firsts, key=firsts.__getitem__, default=(USUAL_BEGIN, USUAL_LENGTH))
    first = datetime.combine(day, time()) + begin
    return first, first + min(length, USUAL_LENGTH)


def this_saturday(instance: Instance, where: Collection[str] | None = None) -> tuple[datetime, datetime]:
    """Returns the usual hours of the first Saturday on which they are not over yet."""
    if instance.start is None:
        refuse(_("Overtime"), _("it is given by date, but the plan has no start"))
    now = instance.now if isinstance(instance.now, datetime) else Clock(instance).date(instance.now or 0)
    day = now.date() + timedelta(days=(DAYS.index("sat") - now.weekday()) % 7)
    begin, end = usual_hours(instance, where, day)
    return (begin, end) if end > now else usual_hours(instance, where, day + timedelta(weeks=1))


def _extended(owner: Owner, begin: Moment, end: Moment) -> Owner:
    return replace(owner, overtime=(*owner.overtime, (begin, end)))


def _machines_of(shop: Capabilities, where: Collection[str] | None) -> list[Machine]:
    """The whole shop leaves out outside work, whose hours are the supplier's."""
    if where is None:
        return [machine for machine in shop.machines.values() if not machine.unlimited]
    for name in where:
        if not shop.members(name):
            refuse(_("Overtime"), _('there is no machine or work centre "{name}"').format(name=name))
    named = {member for name in where for member in shop.members(name)}
    return [machine for machine in shop.machines.values() if machine.name in named]


def _begin_and_length(shift: Shift) -> tuple[timedelta, timedelta]:
    begin, end = (timedelta(hours=int(t[:-3]), minutes=int(t[-2:])) for t in (shift.begin, shift.end))
    if end <= begin:
        end += timedelta(days=1)
    return begin, end - begin


class _Hours:
    """The span of the overtime, in ticks."""

    def __init__(self, clock: Clock, begin: int, end: int) -> None:
        self.clock = clock
        self.begin = begin
        self.end = end
        self._worked_by_hours: dict[Hashable, int] = {}

    def free(self, owner: Machine | Worker) -> int:
        """How much of the span its downtime leaves."""
        if not owner.downtime:
            return self.end - self.begin
        return self._worked(replace(owner, shifts=(), overtime=()))

    def works(self, owner: Machine | Worker) -> bool:
        """Whether overtime would add nothing."""
        return self._worked(owner) == self.free(owner)

    def has_overtime(self, owner: Machine) -> bool:
        ticks = self.clock.ticks
        return any(ticks(begin) < self.end and ticks(end) > self.begin for begin, end in owner.overtime)

    def _worked(self, owner: Machine | Worker) -> int:
        hours = (owner.shifts, owner.downtime, owner.overtime)
        if hours not in self._worked_by_hours:
            calendar = calendar_of(owner, self.clock)
            self._worked_by_hours[hours] = calendar.worked(self.end) - calendar.worked(self.begin)
        return self._worked_by_hours[hours]


class _Staff:
    """Chooses as few workers as keep the machines going."""

    def __init__(
        self, instance: Instance, shop: Capabilities, hours: _Hours, schedule: Schedule | None
    ) -> None:
        self._instance = instance
        self._shop = shop
        self._hours = hours
        self._free = {worker.name: hours.free(worker) for worker in instance.workers}
        self._there = {w.name for w in instance.workers if self._free[w.name] and hours.works(w)}
        self._range = Counter(name for crew in shop.crews.values() for name in crew)
        self._planned = _next_workers(schedule, to_units(hours.begin)) if schedule else {}

    def can_run(self, machine: str) -> bool:
        crew = self._shop.crews[machine]
        return not crew or any(self._free[name] for name in crew)

    def needed_for(self, machines: Sequence[Machine]) -> list[str]:
        """Those who would not be there otherwise."""
        names = {machine.name for machine in machines}
        coming = set(self._there)
        for machine, allowed in self._demands(names):
            if coming.isdisjoint(allowed):
                coming.update(self._ranked(machine, allowed)[:1])
        busy = [
            machine
            for machine in self._instance.machines
            if machine.name not in names
            and (machine.shifts or self._hours.has_overtime(machine))
            and self._hours.free(machine)
            and self._hours.works(machine)
        ]
        self._add_operators(machines, busy, coming)
        self._add_setters(machines, busy, coming)
        return [w.name for w in self._instance.workers if w.name in coming and w.name not in self._there]

    def _demands(self, machines: Collection[str]) -> list[tuple[str, tuple[str, ...]]]:
        """Open steps that only some workers may do, as each one's machine and those workers. Fewest first."""
        demands: dict[tuple[str, tuple[str, ...]], None] = {}
        for job in self._instance.jobs:
            for step in job.operations:
                if not (step.actual or step.pin or step.by_worker):
                    continue
                if (step.actual and step.actual.end is not None) or (job.cancelled and not step.actual):
                    continue
                mark = step.actual or step.pin
                if mark and mark.worker and (step.actual or self._begins_in_time(mark.start)):
                    demands[mark.machine, (mark.worker,)] = None
                for machine, times in step.by_worker.items():
                    if times and (mark is None or mark.machine == machine):
                        demands[machine, tuple(times)] = None
        wanted = [(machine, allowed) for machine, allowed in demands if machine in machines]
        return sorted(wanted, key=lambda demand: len(demand[1]))

    def _begins_in_time(self, start: Moment | None) -> bool:
        return start is None or self._hours.clock.ticks(start) < self._hours.end

    def _add_operators(self, machines: Sequence[Machine], busy: Sequence[Machine], coming: set[str]) -> None:
        """One each for the machines that are tended throughout, as far as there are workers."""
        crews = {
            machine.name: self._ranked(machine.name, self._shop.crews[machine.name])
            for machine in (*busy, *machines)
            if machine.tending == "all"
        }
        at_hand = {machine: [name for name in crew if name in coming] for machine, crew in crews.items()}
        posts: dict[str, str] = {}
        short = {machine for machine in crews if not _assign(machine, at_hand, posts)}
        for machine in machines:
            if machine.name in short:
                _assign(machine.name, crews, posts)
        coming.update(posts)

    def _add_setters(self, machines: Sequence[Machine], busy: Sequence[Machine], coming: set[str]) -> None:
        """A setter serves several machines, so a crew comes in the share of its machines that work."""
        crews = self._shop.crews
        working = [crews[machine.name] for machine in (*busy, *machines) if machine.tending == "fixed"]
        for crew, machine in {crews[m.name]: m.name for m in machines if m.tending == "fixed"}.items():
            served = partial(_count_served, set(crew))
            share = served(working) / max(1, served(crews.values()))
            wanted = min(served(working), ceil(len(crew) * share))
            absent = [name for name in self._ranked(machine, crew) if name not in coming]
            coming.update(absent[: max(0, wanted - len(coming.intersection(crew)))])

    def _ranked(self, machine: str, workers: Iterable[str]) -> list[str]:
        """Those who can come: the least away first, then the plan's choice, then the least versatile."""
        return sorted(
            (name for name in workers if self._free[name]),
            key=lambda name: (-self._free[name], name != self._planned.get(machine), self._range[name]),
        )


def _next_workers(schedule: Schedule, time: float) -> dict[str, str | None]:
    """The worker of each machine's first tended operation that is not over by `time`."""
    coming = [bar for bar in schedule.operations if bar.worker and bar.end > time]
    coming.sort(key=attrgetter("start"))
    return {bar.machine: bar.worker for bar in reversed(coming)}


def _count_served(crew: set[str], crews: Iterable[Sequence[str]]) -> int:
    return sum(1 for other in crews if not crew.isdisjoint(other))


def _assign(machine: str, crews: Mapping[str, Sequence[str]], posts: dict[str, str]) -> bool:
    """Gives `machine` a worker in `posts`, moving others along an augmenting path if need be."""
    wanted_at: dict[str, str] = {}
    holder = {post: worker for worker, post in posts.items()}
    queue = deque([machine])
    while queue:
        post = queue.popleft()
        for worker in crews[post]:
            if worker in wanted_at:
                continue
            wanted_at[worker] = post
            if worker in posts:
                queue.append(posts[worker])
                continue
            moving: str | None = worker
            while moving is not None:
                posts[moving] = wanted_at[moving]
                moving = holder.get(wanted_at[moving])
            return True
    return False
