"""A step that a first export calls started is running, so it goes on at once."""

from dataclasses import replace

from core.formats.guesses import Guesses, listed
from core.formats.report import ExportReport, OrderReport, State, step_key
from core.i18n import _
from core.model.capabilities import Capabilities
from core.model.instance import Actual, Instance, Job, Operation
from core.model.interruptions import interrupted
from core.model.occupancy import Occupancy


def with_running(instance: Instance, report: ExportReport, guesses: Guesses) -> Instance:
    """Lets started steps run from the present, if their machine is known and free. Others are set up anew."""
    if not report.has_progress:
        return instance
    floor = _Floor(instance)
    jobs = [
        floor.started(job, report.orders[job.name]) if job.name in report.orders else job
        for job in instance.jobs
    ]
    if floor.waiting:
        text = _(
            "These orders have started, but it is not known on which free machine, so they get a new "
            "setup: {names}"
        )
        guesses.note("", text, names=listed(floor.waiting))
    if instance.now is None and any(job.operations[0].actual for job in jobs):
        instance = replace(instance, now=0)
    return replace(instance, jobs=tuple(jobs))


class _Floor:
    def __init__(self, instance: Instance) -> None:
        self._shop = Capabilities(instance)
        self._now = instance.now or 0
        self._taken = Occupancy(instance)
        self.waiting: list[str] = []
        """The jobs with a started step that could be next, but has found no machine."""
        for job in instance.jobs:
            for step in job.operations:
                if step.actual and step.actual.end is None:
                    self._taken.add(job, step, step.actual.machine, step.actual.worker)

    def started(self, job: Job, order: OrderReport) -> Job:
        """With its first step running, and any that pieces are sent ahead to."""
        if order.state is None:
            return job
        machines = {
            step_key(step.number): step.machine for step in order.steps if step.state == State.STARTED
        }
        steps = list(job.operations)
        for at, step in enumerate(job.operations):
            key = step_key(step.number or str(at + 1))
            if key not in machines or step.actual or step.on_hold:
                break
            actual = self._begin(job, step, machines[key])
            if actual is None:
                self.waiting.append(job.name)
                break
            steps[at] = replace(step, actual=actual, pin=None, new_setup=False)
            if not step.send_ahead:
                break
        return replace(job, operations=tuple(map(interrupted, steps)))

    def _begin(self, job: Job, step: Operation, named: str | None) -> Actual | None:
        """The step's record, if there is room for it."""
        choices = self._shop.machines_for(step)
        machine = choices[0] if len(choices) == 1 else named
        if machine is None or machine not in choices:
            return None
        if self._taken.in_the_way(job, step, machine) or self._taken.lacks_tool(step):
            return None
        worker = None
        if self._shop.work(job, step, machine).tended:
            free = [name for name in self._shop.workers_for(step, machine) if name not in self._taken.workers]
            if not free:
                return None
            worker = min(free, key=lambda name: self._shop.hours(machine, name).next_working(0))
        self._taken.add(job, step, machine, worker)
        return Actual(machine, self._now, worker=worker)
