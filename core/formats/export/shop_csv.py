"""Writes a shop's routings and orders as one CSV table, with a row for each machine that can do a step."""

from core.formats.export.spelt_out import choices, numbers_give_the_order
from core.formats.sheets.writing import Value, csv_bytes
from core.formats.tables.vocabulary import header_for
from core.model.calendar import Clock
from core.model.capabilities import Capabilities
from core.model.instance import Instance, Operation
from core.model.ticks import to_units

_COLUMNS = (
    "job",
    "step",
    "operation",
    "machine",
    "time",
    "fixed",
    "quantity",
    "release",
    "due",
    "weight",
    "family",
)
_TIMED = ("time", "fixed", "release", "due", "wait")


def shop_csv(instance: Instance) -> bytes:
    """Work centres are spelt out, and times are for one piece. Dates become times since the plan's start."""
    clock = Clock(instance)
    can = Capabilities(instance)
    rows: list[dict[str, Value]] = []
    for job in instance.jobs:
        release, due = (None if at is None else to_units(clock.ticks(at)) for at in (job.release, job.due))
        order: dict[str, Value] = {"job": job.name, "quantity": job.quantity, "release": release, "due": due}
        order |= {"weight": job.weight, "family": job.family, "customer": job.customer}
        numbered = numbers_give_the_order(job)
        for position, step in enumerate(job.operations, 1):
            about = order | {"step": step.number if numbered else position, "operation": step.name}
            rows += [about | _on(step, place, machine, can) for place, machine in choices(step, can)]
    columns = [*_COLUMNS, *(role for role in ("wait", "customer") if any(row[role] for row in rows))]
    header: list[Value] = [
        header_for(role) + f" ({instance.time_unit})" * (role in _TIMED) for role in columns
    ]
    return csv_bytes([header, *([row[role] for role in columns] for row in rows)])


def _on(step: Operation, place: str, machine: str, can: Capabilities) -> dict[str, Value]:
    time = step.times[place]
    own = step.fixed_by_machine
    fixed = own.get(machine, own.get(can.machines[machine].centre or machine, step.fixed))
    return {
        "machine": machine,
        # With all its digits, since the quantity multiplies whatever is rounded off.
        "time": f"{time / step.per:.15g}",
        "fixed": fixed if own else fixed or None,
        "wait": step.wait or None,
    }
