"""What a shop would lose in a format that cannot hold everything."""

from collections.abc import Mapping

from core.formats.export.flat_steps import numbers_give_the_order
from core.i18n import _
from core.model.capabilities import Capabilities
from core.model.instance import Instance


def table_losses(instance: Instance) -> list[str]:
    """Names what one CSV table, which holds the routings and the orders, would leave out."""
    steps = [operation for job in instance.jobs for operation in job.operations]
    shop = Capabilities(instance)
    used = {machine for operation in steps for place in operation.times for machine in shop.members(place)}
    numbered = [job for job in instance.jobs if any(operation.number for operation in job.operations)]
    found = {
        _("Machines that no job uses"): len(used) < len(instance.machines),
        _("Operation numbers"): not all(map(numbers_give_the_order, numbered)),
        _("The plan's start"): instance.start,
        _("The steps' own quantities"): any(step.quantity for step in steps),
        _("Whole cycles"): any(step.whole_cycles for step in steps),
    }
    return _present(found) + _common(instance)


def fjsplib_losses(instance: Instance) -> list[str]:
    """Names what FJSPLIB text would leave out."""
    jobs = instance.jobs
    steps = [operation for job in jobs for operation in job.operations]
    names = [job.name != f"J{at}" for at, job in enumerate(jobs, 1)] + [step.name != "" for step in steps]
    names += [machine.name != f"M{at}" for at, machine in enumerate(instance.machines, 1)]
    sized = any(job.quantity != 1 for job in jobs) or any(
        step.fixed or step.fixed_by_machine or step.per > 1 or step.quantity or step.whole_cycles
        for step in steps
    )
    found = {
        _("The names of jobs, operations and machines"): any(names),
        _("Quantities and fixed times, which are counted into the operations' times"): sized,
        _("Release and due dates"): any(job.release or job.due is not None for job in jobs),
        _("Priorities"): any(job.weight != 1 for job in jobs),
        _("Families"): any(job.family for job in jobs),
        _("Waits"): any(step.wait for step in steps),
        _("Operation numbers"): any(step.number for step in steps),
        _("Customers"): any(job.customer for job in jobs),
        _("The time unit"): instance.time_unit != "min",
        _("The plan's start"): instance.start,
    }
    return _present(found) + _common(instance)


def _common(instance: Instance) -> list[str]:
    machines = instance.machines
    jobs = instance.jobs
    steps = [operation for job in jobs for operation in job.operations]
    begun = any(step.actual or step.pieces_done for step in steps) or any(
        job.cancelled or job.location for job in jobs
    )
    found = {
        _("Travel times, the station and the fleet"): instance.transport,
        _("Work centres, which are spelt out as their machines"): any(machine.centre for machine in machines),
        _("Outside work, whose machines will take one operation at a time"): any(
            machine.unlimited for machine in machines
        ),
        _("Workers, and their own times"): instance.workers
        or any(machine.tending != "all" for machine in machines),
        _("Tools"): instance.tools,
        _("Assemblies: what waits for which job"): any(row.after for rows in (jobs, steps) for row in rows),
        _("Bills of materials, and which order each component is for"): any(job.made_for for job in jobs)
        or any(part.components for part in instance.parts),
        _("Which order each lot belongs to"): any(job.lot_of for job in jobs),
        _("Further text about the orders"): any(job.details for job in jobs),
        _("The steps' own releases"): any(step.release is not None for step in steps),
        _("The steps' own families"): any(step.family for step in steps),
        _("Ovens: capacities and sizes"): any(machine.capacity for machine in machines)
        or any(step.size != 1 for step in steps),
        _("Unattended work"): any(row.unattended for rows in (machines, steps) for row in rows),
        _("Pieces sent ahead"): any(step.send_ahead for step in steps),
        _("Pieces per trip"): any(job.per_trip for job in jobs),
        _("Holds"): any(step.on_hold for step in steps),
        _("How much real times vary"): instance.variation,
        _("Overtime"): any(machine.overtime for machine in machines),
        _("Shifts"): any(machine.shifts for machine in machines),
        _("Downtime"): any(machine.downtime for machine in machines),
        _("Setups"): any(machine.setups or machine.set_up_for for machine in machines),
        _("Parts"): instance.parts,
        _("Pins"): any(step.pin for step in steps) or instance.frozen_until is not None,
        _("Progress"): begun or instance.now is not None or instance.fixed_trips,
        _("Keys that this version does not know"): instance.extra
        or any(row.extra for rows in (machines, jobs, steps) for row in rows),
    }
    return _present(found)


def _present(found: Mapping[str, object]) -> list[str]:
    return [what for what, there in found.items() if there]
