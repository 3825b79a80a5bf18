"""Says everything that is wrong with a shop or with settings, and where."""

from datetime import datetime
from math import ceil

from core.i18n import _
from core.model.capabilities import Capabilities
from core.model.instance import SECONDS_PER_UNIT, Instance, Job, Operation, setup_matrices
from core.model.limits import MAX_HORIZON, MAX_TIME, MAX_VARIATION, size_faults
from core.model.memo import memoized
from core.model.objective import OBJECTIVES
from core.model.problems import Problem
from core.model.settings import ALGORITHMS, RateTable, Settings
from core.model.validation.components import check_components
from core.model.validation.findings import Findings, number_fault
from core.model.validation.jobs import check_jobs
from core.model.validation.machines import check_machines
from core.model.validation.processes import check_processes
from core.model.validation.progress import check_frozen_workers, check_progress
from core.model.validation.transport import check_transport
from core.model.validation.workers import check_shared_hours, check_tools, check_workers


def validate(instance: Instance) -> list[Problem]:
    """Returns everything that is wrong with the shop; nothing if it can be planned."""
    return list(_faults(instance))


@memoized(latest=4)
def _faults(instance: Instance) -> list[Problem]:
    found = Findings(instance)
    transport = instance.transport
    operations = max(sum(len(o.operations) for o in owners) for owners in (instance.jobs, instance.parts))
    places = len(transport.places) if transport else 0
    for fault in size_faults(operations, len(instance.machines), places):
        found.add((), fault)
    if found.problems:
        return found.problems
    found.text(("name",), instance.name)
    if instance.time_unit not in SECONDS_PER_UNIT:
        found.add(
            ("time_unit",), _('the time unit must be s, min or h, not "{unit}"'), unit=instance.time_unit
        )
    if instance.start is not None and (not isinstance(instance.start, datetime) or instance.start.tzinfo):
        found.add(("start",), _("the plan's start must be a date and time with no time zone"))
    found.number(("variation",), _("the variation"), instance.variation, 0, MAX_VARIATION)
    check_machines(found)
    check_workers(found)
    check_tools(found)
    check_jobs(found)
    check_components(found)
    if transport:
        check_transport(found, transport)
    check_progress(found)
    if not found.problems:
        check_processes(found)
    if not found.problems:
        check_shared_hours(found)
        check_frozen_workers(found)
    if not found.problems and _horizon(instance, found.shop) > MAX_HORIZON:
        cause = _("all the work together may take more than the limit of {limit:,} time units")
        found.add(("time_unit",), cause, limit=MAX_HORIZON)
    return found.problems


def validate_settings(settings: Settings) -> list[Problem]:
    """Returns everything that is wrong with the settings."""
    faults: dict[tuple[str, ...], str | None] = {}
    for key, known in (("algorithm", ALGORITHMS), ("objective", tuple(OBJECTIVES))):
        value = getattr(settings, key)
        if value not in known and (key, value) != ("objective", None):
            faults[key,] = _('"{value}" is not one of {known}').format(value=value, known=", ".join(known))
    numbers = (
        (("time_limit",), _("the time limit"), 0.001, MAX_TIME, False),
        (("generations",), _("the number of generations"), 1, MAX_TIME, True),
        (("seed",), _("the seed"), -(2**63), 2**64, True),
        (("threads",), _("the number of threads"), 1, 1024, True),
        (("steadiness",), _("the steadiness"), 0, 1, False),
        (("just_in_time",), _("the margin for just in time"), 0, MAX_TIME, False),
        (("genetic", "population_size"), _("the population size"), 2, 10_000, True),
        (("genetic", "populations"), _("the number of populations"), 1, 64, True),
        (("genetic", "stages"), _("the number of stages"), 1, 1000, True),
        (("genetic", "crossover_rate"), _("the crossover rate"), 0, 1, False),
        (("genetic", "mutation_rate"), _("the mutation rate"), 0, 1, False),
        (("genetic", "migration_interval"), _("the migration interval"), 1, MAX_TIME, True),
    )
    for path, what, least, most, whole in numbers:
        value = getattr(settings.genetic if path[0] == "genetic" else settings, path[-1])
        if value is not None or path[0] in ("seed", "steadiness", "genetic"):
            faults[path] = number_fault(what, value, least, most, whole)
    return [Problem(_("Settings"), fault, ("settings", *path)) for path, fault in faults.items() if fault]


def validate_rate_table(table: RateTable) -> list[Problem]:
    """Returns everything that is wrong with a rate table."""
    faults = [] if table.stages else [_("it has no stages")]
    first = 0
    for stage in table.stages:
        checks = (
            number_fault(_("a stage's first generation"), stage.first_generation, first, MAX_TIME, True),
            number_fault(_("the crossover rate"), stage.crossover_rate, 0, 1),
            number_fault(_("the mutation rate"), stage.mutation_rate, 0, 1),
        )
        faults += filter(None, checks)
        first = stage.first_generation
    return [Problem(_("Rate table"), fault, ("rate_table",)) for fault in faults]


def _horizon(instance: Instance, shop: Capabilities) -> float:
    """The longest a plan can be: every operation in turn, at its slowest, on the thinnest shifts."""
    setups = (max(row.values(), default=0) for matrix in setup_matrices(instance) for row in matrix.values())
    transport = instance.transport
    travel = max(transport.given_times()) + transport.handling if transport else 0
    setup = max(setups, default=0) + max((tool.change for tool in instance.tools), default=0)
    work = 0.0
    for job in instance.jobs:
        for step, operation in enumerate(job.operations, 1):
            work += _longest(job, operation) + setup + 4 * travel * job.loads_to(step)
    if not any(m.shifts for m in instance.machines) and not any(w.shifts for w in instance.workers):
        return work
    hours = set(shop.machine_hours.values())
    # Machines with the same hours and the same crew need looking at only once.
    alike = {(shop.machine_hours[machine], crew): machine for machine, crew in shop.crews.items()}
    for (_hours, crew), machine in alike.items():
        hours.update(shop.hours(machine, worker) for worker in crew)
    return work * max(each.week / each.shift_before[-1] for each in hours if each.has_shifts)


def _longest(job: Job, step: Operation) -> float:
    fixed = step.fixed
    time = max(step.times.values())
    if step.fixed_by_machine or step.by_worker:
        fixed = max([fixed, *step.fixed_by_machine.values()])
        time = max([time, *(own for times in step.by_worker.values() for own in times.values())])
    cycles = job.quantity_of(step) / step.per
    return fixed + time * (ceil(cycles) if step.whole_cycles else cycles) + step.wait
