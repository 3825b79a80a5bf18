"""A step that a first export calls started is running, so it goes on at once."""

from collections import Counter
from dataclasses import replace

from core.formats.guesses import Guesses, listed
from core.formats.report import ExportReport, State, StepReport, step_key
from core.i18n import _
from core.model.capabilities import Capabilities
from core.model.instance import Actual, Instance, Job
from core.model.interruptions import interrupted


def with_running(instance: Instance, report: ExportReport, guesses: Guesses) -> Instance:
    """Started steps run from the present, where their machine is known and free. Others need a new setup."""
    if not report.has_progress:
        return instance
    floor = _Floor(instance)
    jobs = []
    waiting = []
    for job in instance.jobs:
        order = report.orders.get(job.name)
        started = (
            {step_key(step.number): step for step in order.steps if step.state == State.STARTED}
            if order
            else {}
        )
        steps = list(job.operations)
        if (said := started.get(step_key(steps[0].number or "1"))) and not steps[0].actual:
            steps[0] = replace(steps[0], actual=floor.begin(job, said))
            if steps[0].actual:
                steps[0] = replace(steps[0], pin=None, new_setup=False)
            elif not steps[0].on_hold:
                waiting.append(job.name)
        has_status = order is not None and order.state is not None
        jobs.append(replace(job, operations=tuple(map(interrupted, steps))) if has_status else job)
    if waiting:
        text = _(
            "These orders are started on no machine that is known and free, so they are set up anew: {names}"
        )
        guesses.note("", text, names=listed(waiting))
    if instance.now is None and any(job.operations[0].actual for job in jobs):
        instance = replace(instance, now=0)
    return replace(instance, jobs=tuple(jobs))


class _Floor:
    """What running work holds."""

    def __init__(self, instance: Instance) -> None:
        self._shop = Capabilities(instance)
        self._now = instance.now or 0
        self._copies = {tool.name: tool.count for tool in instance.tools}
        running = [
            step
            for job in instance.jobs
            for step in job.operations
            if step.actual and step.actual.end is None
        ]
        self._machines = {step.actual.machine for step in running if step.actual}
        self._workers = {step.actual.worker for step in running if step.actual}
        self._tools = Counter(step.tool for step in running)

    def begin(self, job: Job, said: StepReport) -> Actual | None:
        """The record of the job's first step, if there is room for it."""
        step = job.operations[0]
        choices = self._shop.machines_for(step)
        machine = choices[0] if len(choices) == 1 else said.machine
        if step.on_hold or machine is None or machine not in choices or machine in self._machines:
            return None
        if step.tool and self._tools[step.tool] >= self._copies[step.tool]:
            return None
        worker = None
        if self._shop.work(job, step, machine).tended:
            free = [name for name in self._shop.workers_for(step, machine) if name not in self._workers]
            if not free:
                return None
            worker = min(free, key=lambda name: self._shop.hours(machine, name).next_working(0))
        if not self._shop.machines[machine].unlimited:
            self._machines.add(machine)
        self._workers.add(worker)
        self._tools[step.tool] += 1
        return Actual(machine, self._now, worker=worker)
