"""A shop's jobs by order, to be changed in place while components are brought into step."""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import replace
from itertools import count
from typing import Any

from core.model.instance import Instance, Job
from core.model.precedence import awaited_by


class OrderBook:
    """A shop's jobs, by order and by the order that they are made for. `instance` gives the outcome."""

    def __init__(self, instance: Instance) -> None:
        self._instance = instance
        self.parts = {part.name: part for part in instance.parts}
        self.jobs = {job.name: job for job in instance.jobs}
        self.orders: dict[str, list[str]] = {}
        """The names of each order's lots, or of its one job."""
        self._made_for: dict[str, dict[str, None]] = defaultdict(dict)
        self._added: dict[str, list[str]] = defaultdict(list)
        self._taken = {*self.jobs, *(job.order for job in instance.jobs)}
        for job in instance.jobs:
            self._enter(job)

    def lots(self, order: str) -> list[Job]:
        """Returns the order's jobs, cancelled ones included, or an empty list if there is no such order."""
        return [self.jobs[name] for name in self.orders.get(order, ()) if name in self.jobs]

    def live(self, order: str) -> list[Job]:
        """Returns the order's jobs that are not cancelled."""
        return [lot for lot in self.lots(order) if not lot.cancelled]

    def quantity(self, order: str) -> float:
        """Returns the order's pieces, without cancelled lots unless the whole order is cancelled."""
        return round(sum(lot.quantity for lot in self.live(order) or self.lots(order)), 3)

    def components(self, order: str) -> dict[str, list[Job]]:
        """Returns the jobs that are made for the order, by their part. One with no part goes by its name."""
        found = defaultdict(list)
        for name in self._made_for.get(order, ()):
            if (job := self.jobs.get(name)) and job.made_for == order:
                found[job.part or job.order].append(job)
        return dict(found)

    def awaited(self, order: str) -> list[Job]:
        """Returns the jobs that any of its lots waits for."""
        names = dict.fromkeys(name for lot in self.lots(order) for name in awaited_by(lot))
        return [self.jobs[name] for name in names if name in self.jobs]

    def bill(self, order: str) -> dict[str, float]:
        """Returns the pieces of each component that is made, and not bought, for one piece of the order."""
        lots = self.lots(order)
        part = self.parts.get(lots[0].part or "") if lots else None
        components = part.components if part else {}
        made = [name for name in components if name in self.parts and self.parts[name].operations]
        return {name: components[name] for name in made if components[name] > 0}

    def has_begun(self, job: Job) -> bool:
        """Whether work on the job has begun, also if a period or an export has dropped its finished steps."""
        if any(step.actual or step.pieces_done for step in job.operations):
            return True
        part = self.parts.get(job.part or "")
        if part is None or len(job.operations) >= len(part.operations):
            return False
        first = part.operations[0]
        return all((step.number, step.times) != (first.number, first.times) for step in job.operations)

    def change(self, job: Job, **fields: Any) -> None:
        """Sets these fields of the job as it now stands."""
        changed = replace(self.jobs[job.name], **fields)
        if changed != self.jobs[job.name]:
            self.jobs[job.name] = changed
            self._enter(changed)

    def wait_for(self, order: str, components: Iterable[Job]) -> None:
        """Makes each of the order's lots wait for these jobs too."""
        names = [job.name for job in components]
        for lot in self.lots(order):
            self.change(lot, after=tuple(dict.fromkeys((*lot.after, *names))))

    def add(self, component: Job) -> Job:
        """Adds it under a name that is free, and returns it so."""
        assert component.made_for
        job = replace(component, name=free_name(component.name, self._taken))
        self.jobs[job.name] = job
        self._added[component.made_for].append(job.name)
        self._enter(job)
        return job

    def remove(self, job: Job) -> None:
        """Removes the job, and with it every wait for it."""
        del self.jobs[job.name]

    def instance(self) -> Instance:
        """Returns the shop as changed. A new component stands before its order."""
        names: dict[str, None] = {}

        def place(name: str, order: str) -> None:
            for added in self._added.get(order, ()):
                place(added, added)
            names.setdefault(name)

        for job in self._instance.jobs:
            place(job.name, job.order)
        gone = names.keys() - self.jobs.keys()
        jobs = tuple(_not_waiting(self.jobs[name], gone) for name in names if name not in gone)
        return self._instance if jobs == self._instance.jobs else replace(self._instance, jobs=jobs)

    def _enter(self, job: Job) -> None:
        lots = self.orders.setdefault(job.order, [])
        if job.name not in lots:
            lots.append(job.name)
        if job.made_for:
            self._made_for[job.made_for][job.name] = None


def free_name(wanted: str, taken: set[str]) -> str:
    """Returns the wanted name, with a number if it is taken, and adds that to `taken`."""
    names = (f"{wanted} ({number})" if number > 1 else wanted for number in count(1))
    name = next(name for name in names if name not in taken)
    taken.add(name)
    return name


def _not_waiting(job: Job, gone: set[str]) -> Job:
    if not gone or gone.isdisjoint(awaited_by(job)):
        return job

    def rest(names: Sequence[str]) -> tuple[str, ...]:
        return tuple(name for name in names if name not in gone)

    steps = tuple(replace(step, after=rest(step.after)) for step in job.operations)
    return replace(job, after=rest(job.after), operations=steps)
