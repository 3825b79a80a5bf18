"""What can be wrong with workers and tools."""

from core.i18n import _
from core.model.calendar import FAR, Clock
from core.model.limits import MAX_TOOLS, MAX_WORKERS
from core.model.validation.findings import Findings
from core.model.validation.machines import check_hours, check_spans


def check_workers(found: Findings) -> None:
    """Checks every worker's name, hours and machines."""
    workers = found.instance.workers
    shop = found.shop
    if len(workers) > MAX_WORKERS:
        cause = _("{count:,} workers are more than the limit of {limit:,}")
        found.add(("workers",), cause, count=len(workers), limit=MAX_WORKERS)
    found.names((("workers", at, "name"), worker.name) for at, worker in enumerate(workers))
    for at, worker in enumerate(workers):
        path = ("workers", at, "machines")
        check_hours(found, ("workers", at), worker)
        for name in worker.machines:
            found.machine_or_centre(path, name)
            if outside := next((m for m in shop.members(name) if shop.machines[m].unlimited), None):
                found.add(path, _('"{name}" is outside work, which takes no worker'), name=outside)
            if oven := next((m for m in shop.members(name) if m in shop.ovens), None):
                found.add(path, _('"{name}" has a capacity, so it takes no worker'), name=oven)


def check_tools(found: Findings) -> None:
    """Checks every tool's name, count, change time and repairs."""
    tools = found.instance.tools
    found.names((("tools", at, "name"), tool.name) for at, tool in enumerate(tools))
    for at, tool in enumerate(tools):
        found.number(("tools", at, "change"), _("the time of a change"), tool.change)
        check_spans(found, ("tools", at, "downtime"), tool.downtime)
    counted = [
        tool.count
        for at, tool in enumerate(tools)
        if found.count(("tools", at, "count"), _("the count"), tool.count, MAX_TOOLS)
    ]
    if sum(counted) > MAX_TOOLS:
        cause = _("{count:,} tools are more than the limit of {limit:,}")
        found.add(("tools",), cause, count=sum(counted), limit=MAX_TOOLS)


def check_shared_hours(found: Findings) -> None:
    """Checks, in a shop that is otherwise sound, that no work waits for a worker who never comes."""
    instance = found.instance
    shop = found.shop
    for at, worker in enumerate(instance.workers):
        for name in worker.machines:
            if all(_never_meet(found, machine, worker.name) for machine in shop.members(name)):
                cause = _('is never there when "{name}" works: their shifts do not overlap')
                found.add(("workers", at, "machines"), cause, name=name)
    if found.problems or not any(worker.shifts for worker in instance.workers):
        return

    def has_regular(machine: str, workers: tuple[str, ...]) -> bool:
        return not workers or any(shop.hours(machine, worker).has_shifts for worker in workers)

    for at, machine in enumerate(instance.machines):
        if not has_regular(machine.name, shop.crews[machine.name]):
            found.add(("machines", at, "shifts"), _("none of its workers is there during its shifts"))
    clock = Clock(instance)
    for at, job in enumerate(instance.jobs):
        for step, operation in enumerate(job.operations):
            if not (operation.by_worker or operation.pin or operation.actual):
                continue
            path = ("jobs", at, "operations", step)
            for name, times in operation.by_worker.items():
                if not has_regular(name, tuple(times)):
                    cause = _('none of its workers is there during the shifts of "{name}"')
                    found.add((*path, "by_worker", name), cause, name=name)
            for key, mark in (("pin", operation.pin), ("actual", operation.actual)):
                if mark and mark.worker and getattr(mark, "end", None) is None:
                    work = shop.work(job, operation, mark.machine, mark.worker)
                    hours = shop.hours(mark.machine, mark.worker)
                    if hours.finish(clock.ticks(mark.start or 0), work.tended) > FAR:
                        cause = _('"{worker}" is not there long enough while "{name}" works')
                        found.add((*path, key), cause, worker=mark.worker, name=mark.machine)


def _never_meet(found: Findings, machine: str, worker: str) -> bool:
    hours = found.shop.hours(machine, worker)
    return not hours.has_shifts and hours.overtime[0][0] >= FAR
